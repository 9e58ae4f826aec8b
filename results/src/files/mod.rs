//! Results folders: writing them as a take goes on, and reading them back.

mod exports;
mod folder;
mod load;

use std::fs;
use std::path::Path;

pub use exports::spreadsheet_text;
pub use folder::Folder;
pub use load::load;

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
const LABELS: &str = "bursts.audacity.txt";
const REGIONS: &str = "bursts.reaper.csv";

/// The name of every file that a results folder may hold.
pub const RESULT_FILES: &[&str] = &[
    SUMMARY, REPORT, FRAMES, BURSTS, ENVELOPE, AR, VELOCITY, EVOKED, EPOCHS, TREND, FORCE, LABELS,
    REGIONS,
];

/// Replaces a file in one step, so that a crash leaves the old one or the new.
pub(crate) fn replace(
    path: &Path,
    write: impl FnOnce(&Path) -> std::io::Result<()>,
) -> Result<(), Error> {
    let unfinished = path.with_added_extension("part");
    let written = write(&unfinished).and_then(|()| fs::rename(&unfinished, path));
    written.inspect_err(|_| _ = fs::remove_file(&unfinished)).cannot("write", path)
}
