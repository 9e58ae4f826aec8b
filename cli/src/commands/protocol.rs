//! The flags of `protocol`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use myobench_take::protocol;

use crate::output::{show, tell};
use crate::remedies::with_flags;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write the test tracks with their truth, and three Reaper projects
    Write {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Samples per second
        #[arg(long, value_name = "HZ", default_value_t = 8000, value_parser = clap::value_parser!(u32).range(2000..=192_000))]
        rate: u32,
        /// Replace an earlier protocol
        #[arg(long)]
        force: bool,
    },
    /// Score Myobench's own trackers on the tracks, or another meter's answers
    Score {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// A folder with a table TRACK.csv for each TRACK.wav: time and MDF, or onsets for bursts
        #[arg(long, value_name = "DIR")]
        answers: Option<PathBuf>,
        /// Where the scorecard goes [default: a new folder "score" in DIR]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Replace an earlier scorecard in --out
        #[arg(long)]
        force: bool,
    },
}

pub fn run(command: &Command) -> Result<()> {
    match command {
        Command::Write { folder, rate, force } => write(folder, *rate, *force),
        Command::Score { folder, answers, out, force } => {
            let numbered = (2..).map(|number| format!("score-{number}"));
            let fresh = || {
                ["score".into()]
                    .into_iter()
                    .chain(numbered)
                    .map(|it| folder.join(it))
                    .find(|it| !it.exists())
            };
            score(
                folder,
                answers.as_deref(),
                &out.clone().or_else(fresh).context("no name is free")?,
                *force,
            )
        }
    }
}

fn write(folder: &Path, rate_hz: u32, force: bool) -> Result<()> {
    let count = protocol::write(folder, rate_hz, force).map_err(with_flags)?;
    let folder = folder.display();
    show(&format!(
        "wrote {count} tracks and three Reaper projects in {folder}\n\
         Play each TRACK.wav into your meter, and save its readings as TRACK.csv: time and MDF, or \
         onsets for the bursts.\nThen run: myobench protocol score {folder} --answers YOUR_FOLDER"
    ));
    Ok(())
}

fn score(folder: &Path, answers: Option<&Path>, out: &Path, force: bool) -> Result<()> {
    let warn = |problem: &String| tell(&format!("warning: {problem}"));
    show(&protocol::score(folder, answers, out, force, warn).map_err(with_flags)?);
    show(&format!("report: {}", out.join("report.html").display()));
    Ok(())
}
