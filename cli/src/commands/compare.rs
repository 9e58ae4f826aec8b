//! The flags of `compare`.

use std::path::PathBuf;

use anyhow::Result;
use myobench_take::Destination;

use super::print;
use crate::inputs::results_named;
use crate::output::show;
use crate::remedies::with_flags;

#[derive(clap::Args)]
pub struct Arguments {
    /// Results folders, or folders that hold them
    #[arg(required = true, value_name = "RESULTS")]
    results: Vec<PathBuf>,
    /// The folder for the tables, the figure and report.html
    #[arg(long, value_name = "DIR", default_value = "myobench-comparison")]
    out: PathBuf,
    /// Replace an earlier comparison
    #[arg(long)]
    force: bool,
}

pub fn run(Arguments { results, out, force }: &Arguments) -> Result<()> {
    let destination = Destination { folder: out.clone(), replaces: *force };
    let comparison =
        myobench_take::compare(&results_named(results)?, &destination).map_err(with_flags)?;
    for ((title, summary), number) in comparison.takes().zip(1_usize..) {
        show(&format!("take {number}: {title}"));
        summary.hold_in_words().inspect(|hold| show(&format!("  {hold}")));
        for channel in &summary.channels {
            show(&format!(
                "  {} {}: {}",
                channel.info.channel,
                channel.info.name,
                channel.finding_with_verdict()
            ));
        }
    }
    print::comparison(&comparison, out);
    Ok(())
}
