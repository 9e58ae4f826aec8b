use std::path::PathBuf;

use anyhow::Result;
use myobench_results::{load, write_report};

#[derive(clap::Args)]
pub struct Arguments {
    /// A results folder. Only its report.html is written
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(Arguments { folder }: &Arguments) -> Result<()> {
    let (take, summary) = load(folder)?;
    write_report(folder, &take, &summary)?;
    super::print::results(&summary, folder, false)
}
