//! Prints results on the terminal.

use std::path::Path;

use anyhow::Result;
use myobench_results::{Comparison, Level, Summary};

use crate::output::{show, tell};
use crate::short_summary;

pub fn results(summary: &Summary, folder: &Path, as_json: bool) -> Result<()> {
    if as_json {
        show(&serde_json::to_string_pretty(summary)?);
    } else {
        findings(summary, folder);
    }
    warnings(summary);
    Ok(())
}

pub fn findings(summary: &Summary, folder: &Path) {
    show(&short_summary::findings(summary));
    show(&format!("  report: {}", folder.join("report.html").display()));
}

pub fn warnings(summary: &Summary) {
    for warning in short_summary::warnings(summary) {
        let lead = if warning.level == Level::Note { "note" } else { "warning" };
        tell(&format!("{lead} {}", warning.text));
    }
}

/// Its finding, where it was written, and its warnings.
pub fn comparison(comparison: &Comparison, folder: &Path) {
    comparison.findings().iter().for_each(|paragraph| show(paragraph));
    for name in Comparison::FILES {
        show(&format!("written: {}", folder.join(name).display()));
    }
    comparison.warnings().iter().for_each(|warning| tell(&format!("warning: {warning}")));
}
