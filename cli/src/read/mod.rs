//! Opens recordings of any supported kind as a stream of blocks. The kind is told from the
//! content, never from the name.

mod aiff;
mod edf;
mod flac;
#[cfg(test)]
mod fuzz;
mod pcm;
mod roles;
mod select;
mod table;
mod wave;

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
pub use select::{Pick, Selection};
pub use table::{Decimal, read_columns};

const MOST_CHANNELS: usize = 1024;
const LOWEST_RATE_HZ: f64 = 250.0;
const HIGHEST_RATE_HZ: f64 = 768_000.0;
/// A block holds about this many samples of all channels together.
const BLOCK_SAMPLES: usize = 1 << 17;
/// Two statements of a rate agree if they differ by less than this share.
const RATE_TOLERANCE: f64 = 0.002;

/// What a file may leave unsaid.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct Hints {
    /// Samples per second, for a table that does not state them or contradicts itself
    #[arg(long = "rate", value_name = "HZ", value_parser = crate::arguments::positive)]
    pub rate_hz: Option<f64>,
    /// The decimal mark, for a table in which it is ambiguous
    #[arg(long, value_enum)]
    pub decimal: Option<Decimal>,
}

#[derive(Clone, Debug)]
pub struct Signal {
    pub name: String,
    pub unit: String,
    pub rate_hz: f64,
    /// Why it is not analyzed unless asked for.
    pub left_out: Option<&'static str>,
}

trait Reader: Send {
    /// Appends the next samples of each signal. Returns false if there are none.
    fn read(&mut self, blocks: &mut [Vec<f32>]) -> Result<bool>;

    /// Once all is read: whether the file ended before it should have.
    fn is_truncated(&self) -> bool {
        false
    }
}

pub struct Recording {
    pub signals: Vec<Signal>,
    /// Whether 1.0 is full scale.
    pub is_audio: bool,
    /// Parts of the file that are no signal and were passed over.
    pub passed_over: Vec<String>,
    /// The expected length, for a progress bar.
    pub duration_s: Option<f64>,
    reader: Box<dyn Reader>,
}

impl Recording {
    fn audio(
        channels: usize,
        rate_hz: f64,
        frames: Option<u64>,
        reader: Box<dyn Reader>,
    ) -> Result<Self> {
        check_channel_count(channels)?;
        let signal = |number| Signal {
            name: format!("Channel {number}"),
            unit: "FS".into(),
            rate_hz,
            left_out: None,
        };
        let (signals, duration_s) =
            ((1..=channels).map(signal).collect(), frames.map(|it| it as f64 / rate_hz));
        Ok(Self { signals, is_audio: true, passed_over: Vec::new(), duration_s, reader })
    }
}

fn check_channel_count(channels: usize) -> Result<()> {
    ensure!(channels > 0, "its header states no channels, so the file is damaged");
    ensure!(
        channels <= MOST_CHANNELS,
        "it has {channels} channels, and the limit is {MOST_CHANNELS}"
    );
    Ok(())
}

fn agree(a_hz: f64, b_hz: f64) -> bool {
    (a_hz - b_hz).abs() <= RATE_TOLERANCE * b_hz
}

pub fn open(path: &Path, hints: Hints) -> Result<Recording> {
    let kind = path.metadata().context("cannot open it")?.file_type();
    ensure!(!kind.is_dir(), "it is a folder. Name the files in it");
    ensure!(kind.is_file(), "it is a pipe or a device. Save it as a file first");
    let mut file = File::open(path).context("cannot open it")?;
    let mut start = Vec::new();
    file.by_ref().take(256).read_to_end(&mut start).context("cannot read it")?;
    file.rewind()?;
    let recording = match &start[..] {
        [] => bail!("it is empty"),
        [b'R', b'I', b'F', b'F' | b'X', ..]
        | [b'R', b'F', b'6', b'4', ..]
        | [b'B', b'W', b'6', b'4', ..] => wave::open(file)?,
        [b'r', b'i', b'f', b'f', 0x2e, 0x91, ..] => wave::open_w64(file)?,
        [b'F', b'O', b'R', b'M', _, _, _, _, b'A', b'I', b'F', ..] => aiff::open(file)?,
        [b'f', b'L', b'a', b'C', ..] | [b'I', b'D', b'3', 2..=4, ..] => flac::open(file)?,
        _ if edf::is_header(&start) => edf::open(file)?,
        _ => match unsupported(&start) {
            Some(what) => bail!("it is {what}"),
            None => return table::open(path, hints),
        },
    };
    let stated = recording.signals.iter().find(|signal| signal.left_out.is_none());
    if let Some((given_hz, signal)) = hints.rate_hz.zip(stated) {
        let stated_hz = signal.rate_hz;
        ensure!(
            agree(given_hz, stated_hz),
            "it states {stated_hz} samples/s, not {given_hz}. Leave --rate out"
        );
    }
    Ok(recording)
}

const LOSSY: &str =
    "compressed audio, whose spectrum is not the recording's. Export the original as WAV or FLAC";

fn unsupported(start: &[u8]) -> Option<&'static str> {
    Some(match start {
        [b'O', b'g', b'g', b'S', ..]
        | [0xff, 0xf1..=0xfb, ..]
        | [_, _, _, _, b'f', b't', b'y', b'p', ..] => LOSSY,
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "a spreadsheet or an archive. Save the sheet as CSV, or unpack it"
        }
        [0x1f, 0x8b, ..] => "compressed with gzip. Unpack it first",
        [0x89, b'H', b'D', b'F', ..]
        | [b'M', b'A', b'T', b'L', b'A', b'B', b' ', b'5' | b'7', ..] => {
            "an HDF5 or MATLAB file. Export it as CSV or EDF"
        }
        [b'c', b'a', b'f', b'f', ..] | [b'w', b'v', b'p', b'k', ..] => {
            "CAF or WavPack audio. Export it as WAV"
        }
        _ => return None,
    })
}
