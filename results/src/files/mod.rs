//! Results folders: the journal of a take that runs, its final results, and reading them back.

mod folder;
mod load;
mod markers;
mod publish;
mod regions;
mod staging;
mod swap;
mod table;

use std::fs;
use std::path::Path;

pub use folder::Folder;
pub use load::{holds_results, load, load_summary};
pub use staging::{Destination, Staging, abandon_all};
pub use swap::rename_patiently;

use crate::error::Context;
use crate::rows::Columns;
use crate::{
    ArRow, BurstRow, EnvelopeRow, Error, EvokedRow, ForceRow, FrameRow, ReferenceRow, Settings,
    Summary, Trial, VelocityRow, write_report,
};

/// The name of a logged take's signal in its folder.
pub const SIGNAL_FILE: &str = "signal.wav";
/// The name of the cleaned signal, in the results that were asked for it.
pub const CLEANED_FILE: &str = "cleaned.csv";
/// In a logged folder that could not be completed, it says why, and ends with where the take is.
pub const UNFINISHED_NOTE: &str = "unfinished.txt";
const SUMMARY: &str = "summary.json";
/// The name of the report in a folder.
pub const REPORT: &str = "report.html";
const FRAMES: &str = "frames.csv";
const BURSTS: &str = "bursts.csv";
const ENVELOPE: &str = "envelope.csv";
const AR: &str = "ar.csv";
const VELOCITY: &str = "velocity.csv";
const EVOKED: &str = "evoked.csv";
const EPOCHS: &str = "epochs.csv";
const TREND: &str = "trend.csv";
const FORCE: &str = "force.csv";
const FORCE_LEVEL: &str = "force_level.csv";
const REFERENCE: &str = "reference.csv";
const MARKERS: &str = "markers.csv";
const LABELS: &str = "bursts.audacity.txt";
const REGIONS: &str = "bursts.reaper.csv";

/// The name of every file that a results folder may hold.
pub const RESULT_FILES: &[&str] = &[
    SUMMARY,
    REPORT,
    FRAMES,
    BURSTS,
    ENVELOPE,
    AR,
    VELOCITY,
    EVOKED,
    EPOCHS,
    TREND,
    FORCE,
    LABELS,
    REGIONS,
    FORCE_LEVEL,
    MARKERS,
    CLEANED_FILE,
    REFERENCE,
];

/// The names and the columns of the tables of rows that a take with these settings has.
fn tables(settings: &Settings) -> impl Iterator<Item = (&'static str, &'static [&'static str])> {
    let all = [
        (FRAMES, FrameRow::COLUMNS, true),
        (BURSTS, BurstRow::COLUMNS, true),
        (ENVELOPE, EnvelopeRow::COLUMNS, true),
        (AR, ArRow::COLUMNS, settings.ar.is_some()),
        (VELOCITY, VelocityRow::COLUMNS, settings.velocity.is_some()),
        (EVOKED, EvokedRow::COLUMNS, settings.evoked.is_some()),
        (FORCE_LEVEL, ForceRow::COLUMNS, settings.force_channel.is_some()),
        (REFERENCE, ReferenceRow::COLUMNS, settings.reference_channel.is_some()),
    ];
    all.into_iter().filter_map(|(name, columns, is_there)| is_there.then_some((name, columns)))
}

/// Gives the finished take in `folder` another trial, in its summary and its report.
pub fn relabel(folder: &Path, change: impl FnOnce(&mut Trial)) -> Result<Summary, Error> {
    let (mut take, mut summary) = load(folder)?;
    change(&mut summary.setup.trial);
    take.setup.trial.clone_from(&summary.setup.trial);
    write_report(folder, &take, &summary)?;
    publish::write_summary(folder, &summary).map(|()| summary)
}

/// Replaces a file in one step, so that a crash leaves the old one or the new.
pub(crate) fn replace(
    path: &Path,
    write: impl Fn(&Path) -> std::io::Result<()>,
) -> Result<(), Error> {
    let by_way_of = |extension: &str, rename: fn(&Path, &Path) -> std::io::Result<()>| {
        let unfinished = path.with_added_extension(extension);
        let written = write(&unfinished).and_then(|()| rename(&unfinished, path));
        written.inspect_err(|_| _ = fs::remove_file(&unfinished))
    };
    // Another program may hold what is left of an earlier attempt.
    by_way_of("part", |from, to| fs::rename(from, to))
        .or_else(|_| by_way_of("part2", rename_patiently))
        .cannot("write", path)
}
