//! The flags of `report`.

use std::path::PathBuf;

use anyhow::Result;
use myobench_take::file::rebuild_report;

use super::print;
use crate::remedies::with_flags;

#[derive(clap::Args)]
pub struct Arguments {
    /// A results folder. Only its report.html is written, unless it is a take that still awaits its
    /// review
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(Arguments { folder }: &Arguments) -> Result<()> {
    let summary = rebuild_report(folder).map_err(with_flags)?;
    print::results(&summary, folder, false)
}
