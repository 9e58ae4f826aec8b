//! The standard test of a fatigue meter (DeAngelis, Gilmore and De Luca 1990).

mod answers;
mod measures;
mod reaper;
mod scorecard;
mod tracks;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use crate::commands::render;
use crate::output::{Staging, show, tell};
use answers::Meter;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write the test tracks with their truth, and two Reaper projects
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
    let (tests, projects) = (tracks::all(), reaper::projects()?);
    let tracks = tests.iter().flat_map(|test| render::paths(&test.wav(Path::new(""))));
    let names: Vec<_> = tracks.chain(projects.iter().map(|(name, _)| name.into())).collect();
    let staging = Staging::new(folder, &names, force)?;
    tests.par_iter().try_for_each(|test| {
        render::write(&test.wav(staging.path()), &test.track, rate_hz).map(drop)
    })?;
    projects.iter().try_for_each(|(name, text)| std::fs::write(staging.path().join(name), text))?;
    staging.commit()?;
    let (count, folder) = (tests.len(), folder.display());
    show(&format!(
        "wrote {count} tracks and two Reaper projects in {folder}\n\
         Play each TRACK.wav into your meter, and save its readings as TRACK.csv: time and MDF, or \
         onsets for the bursts.\nThen run: myobench protocol score {folder} --answers YOUR_FOLDER"
    ));
    Ok(())
}

fn score(folder: &Path, answers: Option<&Path>, out: &Path, force: bool) -> Result<()> {
    let staging = Staging::new(out, &scorecard::FILES, force)?;
    let tests = tracks::all();
    let truths =
        tests.iter().map(|test| answers::truth(test, folder)).collect::<Result<Vec<_>>>()?;
    let meters = match answers {
        Some(answers) => vec![Meter::read(answers, &tests)?],
        None => Meter::own(folder, &tests)?,
    };
    meters
        .iter()
        .flat_map(|meter| &meter.problems)
        .for_each(|problem| tell(&format!("warning: {problem}")));
    let has_answer = meters.iter().any(|meter| meter.answers.iter().any(Option::is_some));
    ensure!(has_answer, "there is no answer to score");
    show(&scorecard::write(staging.path(), &tests, &truths, &meters)?);
    staging.commit()?;
    show(&format!("report: {}", out.join("report.html").display()));
    Ok(())
}
