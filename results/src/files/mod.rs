//! Results folders: writing them as a take goes on, and reading them back.

mod exports;
mod folder;
mod held;
mod lines;
mod load;
mod markers;
mod regions;
mod settle;
mod table;

use std::fs;
use std::path::Path;

pub use folder::Folder;
pub use held::rename_patiently;
pub use load::{load, load_summary};

use crate::Error;
use crate::error::Context;

const SUMMARY: &str = "summary.json";
pub(crate) const REPORT: &str = "report.html";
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
];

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
