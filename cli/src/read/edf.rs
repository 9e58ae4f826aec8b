//! EDF, BDF and their "plus" forms.

use std::fs::File;
use std::io::{BufReader, Read};

use anyhow::{Context, Result, ensure};

use super::{BLOCK_SAMPLES, Reader, Recording, Signal, check_channel_count, roles};

const HEADER_BYTES: usize = 256;
/// The standard recommends 61,440.
const LARGEST_RECORD_BYTES: u64 = 64 << 20;

struct Lane {
    samples: usize,
    gain: f64,
    offset: f64,
    is_annotation: bool,
}

struct Edf {
    file: BufReader<File>,
    lanes: Vec<Lane>,
    sample_bytes: usize,
    record: Vec<u8>,
    record_s: f64,
    records_left: u64,
    /// When the next record should start, in a file that may have gaps.
    next_start_s: Option<f64>,
    may_have_gaps: bool,
    is_truncated: bool,
}

pub fn is_header(start: &[u8]) -> bool {
    let has_one_line =
        start.len() == HEADER_BYTES && !start.contains(&b'\n') && !start.contains(&b'\r');
    start.starts_with(b"\xffBIOSEMI")
        || (start.starts_with(b"0       ") && has_one_line && number(&start[252..]).is_some())
}

fn text(field: &[u8]) -> String {
    super::table::decode(field).trim_matches([' ', '\0']).into()
}

fn number(field: &[u8]) -> Option<f64> {
    text(field).replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

pub fn open(file: File) -> Result<Recording> {
    let file_len = file.metadata()?.len();
    let mut file = BufReader::new(file);
    let mut header = [0; HEADER_BYTES];
    file.read_exact(&mut header).context("it ends inside its header")?;
    let count =
        number(&header[252..]).context("its header's number of signals is not a number")? as usize;
    check_channel_count(count)?;
    let record_s = number(&header[244..252]).filter(|&seconds| seconds > 0.0);
    let record_s =
        record_s.context("its header gives its records no duration, so it holds no signal")?;
    let mut table = vec![0; HEADER_BYTES * count];
    file.read_exact(&mut table).context("it ends inside its header")?;
    let (signals, lanes): (Vec<_>, Vec<Lane>) =
        (0..count).map(|index| describe(&table, index, record_s)).collect::<Result<_>>()?;
    let sample_bytes = if header[0] == 0xff { 3 } else { 2 };
    let record_bytes = lanes.iter().map(|lane| (lane.samples * sample_bytes) as u64).sum::<u64>();
    ensure!(
        (1..=LARGEST_RECORD_BYTES).contains(&record_bytes),
        "its header claims records of {record_bytes} bytes, and the limit is {LARGEST_RECORD_BYTES}"
    );
    let present = file_len.saturating_sub((HEADER_BYTES * (count + 1)) as u64) / record_bytes;
    ensure!(present > 0, "it ends before its first whole record");
    // A recorder writes -1, or sometimes 0, until it closes the file.
    let stated =
        number(&header[236..244]).filter(|&records| records >= 1.0).map(|records| records as u64);
    let records_left = stated.map_or(present, |stated| stated.min(present));
    let edf = Edf {
        file,
        lanes,
        sample_bytes,
        record: vec![0; record_bytes as usize],
        record_s,
        records_left,
        next_start_s: None,
        may_have_gaps: header[195..].starts_with(b"+D"),
        is_truncated: stated.is_none_or(|stated| stated > present),
    };
    let duration_s = Some(records_left as f64 * record_s);
    Ok(Recording {
        signals,
        is_audio: false,
        passed_over: Vec::new(),
        duration_s,
        reader: Box::new(edf),
    })
}

/// The header lists one field of all signals after another.
fn describe(table: &[u8], index: usize, record_s: f64) -> Result<(Signal, Lane)> {
    let count = table.len() / HEADER_BYTES;
    let field = |offset: usize, len: usize| &table[offset * count + index * len..][..len];
    let (name, unit) = (text(field(0, 16)), roles::tidy_unit(&text(field(96, 8))));
    let samples = number(field(216, 8)).filter(|samples| (0.0..1e8).contains(samples));
    let samples = samples
        .with_context(|| format!("its header gives signal {name:?} no number of samples"))?;
    let [low, high, digital_low, digital_high] =
        [104, 112, 120, 128].map(|offset| number(field(offset, 8)).unwrap_or(f64::NAN));
    let gain = (high - low) / (digital_high - digital_low);
    let is_annotation = name.ends_with("DF Annotations");
    let mut lane =
        Lane { samples: samples as usize, gain, offset: low - gain * digital_low, is_annotation };
    let mut signal = Signal { name, unit, rate_hz: samples / record_s, left_out: None };
    if !gain.is_normal() {
        (lane.gain, lane.offset, signal.unit) = (1.0, 0.0, "counts".into());
    }
    signal.left_out = roles::by_name(&signal.name, &signal.unit).or(roles::by_rate(signal.rate_hz));
    if signal.unit.is_empty() {
        signal.unit = roles::NO_UNIT.into();
    }
    Ok((signal, lane))
}

impl Edf {
    fn check_for_gap(&mut self) -> Result<()> {
        let before: usize =
            self.lanes.iter().take_while(|lane| !lane.is_annotation).map(|lane| lane.samples).sum();
        let annotations = &self.record[before * self.sample_bytes..];
        let start_s = annotations.split(|&byte| byte == 20).next().and_then(number);
        let start_s = start_s
            .context("it is marked as having gaps, and a record does not say when it starts")?;
        if let Some(expected_s) = self.next_start_s.replace(start_s + self.record_s) {
            ensure!(
                (start_s - expected_s).abs() < 1e-3,
                "the recording pauses from {expected_s} to {start_s} s. Export each part as a file of its own"
            );
        }
        Ok(())
    }
}

impl Reader for Edf {
    fn read(&mut self, blocks: &mut [Vec<f32>]) -> Result<bool> {
        let records = (BLOCK_SAMPLES * self.sample_bytes).div_ceil(self.record.len()) as u64;
        let records = records.min(self.records_left);
        self.records_left -= records;
        for _ in 0..records {
            self.file.read_exact(&mut self.record).context("cannot read it")?;
            if self.may_have_gaps {
                self.check_for_gap()?;
            }
            let mut samples =
                self.record.chunks_exact(self.sample_bytes).map(|bytes| match *bytes {
                    [a, b, c] => i32::from_le_bytes([0, a, b, c]) >> 8,
                    _ => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
                });
            for (lane, block) in self.lanes.iter().zip(blocks.iter_mut()) {
                let physical = |digital: i32| (lane.offset + lane.gain * f64::from(digital)) as f32;
                block.extend(samples.by_ref().take(lane.samples).map(physical));
            }
        }
        Ok(records > 0)
    }

    fn is_truncated(&self) -> bool {
        self.is_truncated
    }
}
