//! A module for each file format. To add one, give it a [`Format`] and list that in [`FORMATS`].

mod aiff;
mod c3d;
mod edf;
mod flac;
mod foreign;
mod matlab;
mod pcm;
mod wave;
mod xlsx;

pub use xlsx::sheets_of_numbers;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result, refuse, require};
use crate::hints::Hints;
use crate::limits::rates_agree;
use crate::recording::Recording;
use crate::table;

/// How much of a file a format sees to tell whether it is its own.
const START_BYTES: u64 = 512;

/// How a format is told and opened.
struct Format {
    /// Whether a file that starts so is of this format.
    recognizes: fn(start: &[u8]) -> bool,
    open: Open,
}

#[derive(Clone, Copy)]
enum Open {
    /// The format states its rate beyond doubt, and has no parts to choose from.
    Signals(fn(File) -> Result<Recording>),
    /// The format holds rows and columns, and leaves much unsaid.
    Numbers(fn(File, &Hints) -> Result<Recording>),
}

/// They are asked in this order. What none of them knows may be a table of text.
const FORMATS: [Format; 8] = [
    wave::FORMAT,
    wave::WAVE64,
    aiff::FORMAT,
    flac::FORMAT,
    edf::FORMAT,
    matlab::FORMAT,
    c3d::FORMAT,
    xlsx::FORMAT,
];

/// Tells a file's kind from its content, and opens it.
pub fn open(path: &Path, hints: &Hints) -> Result<Recording> {
    let start = read_start(path)?;
    let file = File::open(path).map_err(Error::Open)?;
    let opened = match FORMATS.iter().find(|format| (format.recognizes)(&start)).map(|it| it.open) {
        Some(Open::Signals(open)) => return checked(open(file)?, hints),
        Some(Open::Numbers(open)) => open(file, hints),
        None => match foreign::by_content(&start) {
            Some(what) => refuse!(Unsupported, "it is {what}"),
            None => table::open(file, hints),
        },
    };
    // A name can only make a refusal more helpful. It never decides how a file is read.
    match (opened, foreign::by_name(path)) {
        (Err(Error::Unsupported(_) | Error::NoNumbers { .. }), Some(what)) => {
            refuse!(Unsupported, "it seems to be {what}")
        }
        (opened, _) => opened,
    }
}

/// False if the start of a file shows that it is plainly no recording. True also for a recording
/// that is damaged or of a format that is not read, whose refusal its owner should see.
pub fn may_be_recording(path: &Path) -> bool {
    let start = match read_start(path) {
        Ok(start) => start,
        Err(error) => return !matches!(error, Error::Unsupported(_)),
    };
    FORMATS.iter().any(|format| (format.recognizes)(&start))
        || foreign::by_content(&start).is_some()
        || foreign::by_name(path).is_some()
        || File::open(path).map_or(true, table::may_hold_rows)
}

/// Refuses hints that the file contradicts.
fn checked(recording: Recording, hints: &Hints) -> Result<Recording> {
    if let Some(block) = hints.block.filter(|&block| block != 1) {
        return Err(Error::no_such_block(block, 1));
    }
    let emg = recording.signals.iter().find(|signal| signal.left_out.is_none());
    let stated_hz = emg.or(recording.signals.first()).map(|signal| signal.rate_hz);
    match stated_hz.zip(hints.rate_hz) {
        Some((stated_hz, given_hz)) if !rates_agree(given_hz, stated_hz) => {
            Err(Error::RateContradicted { stated_hz, given_hz })
        }
        _ => Ok(recording),
    }
}

fn read_start(path: &Path) -> Result<Vec<u8>> {
    let kind = path.metadata().map_err(Error::Open)?.file_type();
    require!(!kind.is_dir(), Unsupported, "it is a folder. Name the files in it");
    require!(kind.is_file(), Unsupported, "it is a pipe or a device. Save it as a file first");
    let mut start = Vec::new();
    File::open(path).map_err(Error::Open)?.take(START_BYTES).read_to_end(&mut start)?;
    require!(!start.is_empty(), Damaged, "it is empty");
    Ok(start)
}
