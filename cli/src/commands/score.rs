//! The flags of `score`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use myobench_results::Trial;
use myobench_take::Destination;
use myobench_take::file::{LoggedTake, Recording};
use myobench_take::folders::folder_name;
use myobench_take::score::Scoring;

use crate::arguments::{finite, set};
use crate::hints::HintFlags;
use crate::output::{show, tell};
use crate::remedies::with_flags;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// A recording with the generator's signal and its reference tone, or a logged take of them
    #[arg(value_name = "TRACK.wav")]
    track: PathBuf,
    #[command(flatten)]
    flags: ScoreFlags,
    /// Where the scorecard goes [default: the track's name with "-score", in the current folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace an earlier scorecard
    #[arg(long)]
    force: bool,
}

/// What is scored.
#[derive(clap::Args)]
pub struct ScoreFlags {
    /// A meter's readings: a table of time and MDF, or of onsets, or a results folder [default: Myobench's own]
    #[arg(long, value_name = "FILE")]
    answers: Option<PathBuf>,
    /// Where on the track that meter's clock read zero [default: found from its readings]
    #[arg(long, value_name = "S", value_parser = finite, requires = "answers")]
    offset: Option<f64>,
    /// The track as it was played. Its noise is the same, so the difference is the chain's own
    #[arg(long, value_name = "FILE")]
    played: Option<PathBuf>,
    /// The signal's channel [default: 1]
    #[arg(long, value_name = "NUMBER|NAME")]
    channel: Option<String>,
    /// The reference tone's [default: 2]
    #[arg(long, value_name = "NUMBER|NAME")]
    reference: Option<String>,
    /// How the track is read.
    #[command(flatten)]
    pub hints: HintFlags,
}

impl ScoreFlags {
    /// What they ask for.
    pub fn scoring(&self) -> Scoring {
        let mut scoring = Scoring {
            answers: self.answers.clone(),
            offset_s: self.offset,
            played: self.played.clone(),
            ..Scoring::default()
        };
        set(&mut scoring.channel, self.channel.clone());
        set(&mut scoring.reference, self.reference.clone());
        scoring
    }
}

pub fn run(Arguments { track, flags, out, force }: &Arguments) -> Result<()> {
    let named = || format!("{}-score", folder_name(track, &Trial::default())).into();
    let destination = Destination { folder: out.clone().unwrap_or_else(named), replaces: *force };
    let scored = match LoggedTake::is_at(track) {
        true => LoggedTake::open(track)
            .and_then(|take| flags.scoring().run(Recording::Take(&take), &destination)),
        false => flags.scoring().run(Recording::File(&flags.hints.source(track)), &destination),
    };
    let card = scored.map_err(with_flags).with_context(|| track.display().to_string())?;
    show(&card.in_words());
    show(&format!("  report: {}", destination.folder.join("report.html").display()));
    card.warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
    Ok(())
}
