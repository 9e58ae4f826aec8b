//! EDF, BDF and their "plus" forms.

use std::fs::File;
use std::io::{BufReader, Read};

use super::{Format, Open};
use crate::caution::{Caution, CautionKind};
use crate::error::{Error, Result, require};
use crate::limits::check_channel_count;
use crate::names::{filters, full, plain};
use crate::recording::{BLOCK_SAMPLES, Reader, Recording};
use crate::role::Role;
use crate::second_look;
use crate::signal::{Address, Signal};

const HEADER_BYTES: usize = 256;
/// The standard recommends 61,440.
const LARGEST_RECORD_BYTES: u64 = 64 << 20;

struct SignalLayout {
    samples: usize,
    gain: f64,
    offset: f64,
    is_annotation: bool,
}

struct Edf {
    file: BufReader<File>,
    layouts: Vec<SignalLayout>,
    sample_bytes: usize,
    record: Vec<u8>,
    record_s: f64,
    records_left: u64,
    /// When the next record should start, in a file that may have gaps.
    next_start_s: Option<f64>,
    may_have_gaps: bool,
    is_truncated: bool,
}

pub const FORMAT: Format = Format { recognizes: is_header, open: Open::Signals(open) };

fn is_header(start: &[u8]) -> bool {
    let header = &start[..start.len().min(HEADER_BYTES)];
    let is_one_line = !header.contains(&b'\n') && !header.contains(&b'\r');
    let has_count = header.len() == HEADER_BYTES && number(&header[252..]).is_some();
    // "dd.mm.yyhh.mm.ss" shows a header whose fields have slipped out of place.
    let has_date = header.windows(16).any(|date| {
        let is_in_place =
            |(byte, form): (&u8, &u8)| byte == form || (byte.is_ascii_digit() && *form == b'0');
        date.iter().zip(b"00.00.0000.00.00").all(is_in_place)
    });
    start.starts_with(b"\xffBIOSEMI")
        || (is_one_line && start.starts_with(b"0       ") && has_count)
        || (is_one_line && start.starts_with(b"0 ") && has_date)
}

fn damaged(problem: &str) -> Error {
    Error::Damaged(format!("its EDF header is damaged: {problem}. Export it again"))
}

/// Whether a number has lost its start to the field before, or gained that of the next. The
/// standard puts numbers at the left of their fields, and fills those with spaces.
fn has_slipped(field: &[u8]) -> bool {
    let text = text(field);
    let has_lost_digit = text.len() > 1
        && text.len() < field.len()
        && text.starts_with('0')
        && text.bytes().all(|it| it.is_ascii_digit());
    has_lost_digit || text.split_whitespace().nth(1).is_some()
}

fn text(field: &[u8]) -> String {
    crate::table::decode(field).trim_matches([' ', '\0']).into()
}

fn number(field: &[u8]) -> Option<f64> {
    text(field).replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

fn open(file: File) -> Result<Recording> {
    let file_len = file.metadata()?.len();
    let mut file = BufReader::new(file);
    let mut header = [0; HEADER_BYTES];
    file.read_exact(&mut header).map_err(|_| Error::cut_in_header())?;
    let count = number(&header[252..])
        .ok_or_else(|| damaged("the number of signals is not a number"))? as usize;
    check_channel_count(count)?;
    let record_s = number(&header[244..252]).filter(|&seconds| seconds > 0.0);
    let record_s = record_s.ok_or_else(|| {
        Error::damaged("its header gives its records no duration, so it holds no signal")
    })?;
    let mut table = vec![0; HEADER_BYTES * count];
    file.read_exact(&mut table).map_err(|_| Error::cut_in_header())?;
    // The header ends in spaces. If a byte of it was lost, it ends in a sample.
    if matches!(table[..], [.., b' ', 1..=31 | 127..]) {
        return Err(damaged("it is shorter than it says"));
    }
    let (mut signals, layouts): (Vec<_>, Vec<SignalLayout>) =
        (0..count).map(|index| describe(&table, index, record_s)).collect::<Result<_>>()?;
    second_look::at_names(&mut signals);
    let sample_bytes = if header[0] == 0xff { 3 } else { 2 };
    let record_bytes =
        layouts.iter().map(|layout| (layout.samples * sample_bytes) as u64).sum::<u64>();
    if record_bytes == 0 {
        return Err(damaged("its records hold no samples"));
    }
    require!(
        record_bytes <= LARGEST_RECORD_BYTES,
        PastLimit,
        "its header claims records of {record_bytes} bytes, and the limit is {LARGEST_RECORD_BYTES}"
    );
    let present = file_len.saturating_sub((HEADER_BYTES * (count + 1)) as u64) / record_bytes;
    require!(present > 0, Damaged, "it ends before its first whole record");
    // A recorder writes -1, or sometimes 0, until it closes the file.
    let stated =
        number(&header[236..244]).filter(|&records| records >= 1.0).map(|records| records as u64);
    let edf = Edf {
        file,
        layouts,
        sample_bytes,
        record: vec![0; record_bytes as usize],
        record_s,
        records_left: present,
        next_start_s: None,
        may_have_gaps: header[195..].starts_with(b"+D"),
        is_truncated: stated.is_none_or(|stated| stated > present),
    };
    let mut recording = Recording::new(signals, Some(present as f64 * record_s), Box::new(edf));
    if let Some(stated) = stated.filter(|&stated| stated < present) {
        let message = format!(
            "The header counts {stated} records, but the file holds {present}, so it was not \
             closed properly. All were read."
        );
        recording.cautions.push(Caution::new(CautionKind::Truncated, message));
    }
    Ok(recording)
}

/// The header lists one field of all signals after another.
fn describe(table: &[u8], index: usize, record_s: f64) -> Result<(Signal, SignalLayout)> {
    let count = table.len() / HEADER_BYTES;
    let field = |offset: usize, len: usize| &table[offset * count + index * len..][..len];
    let name = text(field(0, 16));
    let mut unit = plain::tidy_unit(&text(field(96, 8)));
    let samples =
        number(field(216, 8)).filter(|it| (0.0..1e8).contains(it) && !has_slipped(field(216, 8)));
    let samples =
        samples.ok_or_else(|| damaged(&format!("signal {name:?} has no number of samples")))?;
    let [low, high, digital_low, digital_high] =
        [104, 112, 120, 128].map(|offset| number(field(offset, 8)).unwrap_or(f64::NAN));
    let gain = (high - low) / (digital_high - digital_low);
    let is_annotation = name.ends_with("DF Annotations");
    let mut layout = SignalLayout {
        samples: samples as usize,
        gain,
        offset: low - gain * digital_low,
        is_annotation,
    };
    if !gain.is_normal() {
        layout.gain = 1.0;
        layout.offset = 0.0;
        unit = "counts".into();
    }
    let rate_hz = samples / record_s;
    let signal = Signal {
        left_out: full::role(&name, &unit).or(Role::by_rate(rate_hz)),
        address: Address::Plain {
            heading: name.clone(),
            is_emg: plain::role(&name, &unit).is_none(),
            has_own_rate: true,
        },
        cautions: filters::cautions(&text(field(136, 80)), rate_hz),
        ..Signal::new(name, &unit, rate_hz)
    };
    Ok((signal, layout))
}

impl Edf {
    fn check_for_gap(&mut self) -> Result<()> {
        let before: usize = self
            .layouts
            .iter()
            .take_while(|layout| !layout.is_annotation)
            .map(|layout| layout.samples)
            .sum();
        let annotations = &self.record[before * self.sample_bytes..];
        let start_s = annotations.split(|&byte| byte == 20).next().and_then(number);
        let start_s = start_s.ok_or_else(|| {
            Error::damaged("it is marked as having gaps, and a record does not say when it starts")
        })?;
        if let Some(expected_s) = self.next_start_s.replace(start_s + self.record_s) {
            require!(
                (start_s - expected_s).abs() < 1e-3,
                Unsupported,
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
            self.file.read_exact(&mut self.record)?;
            if self.may_have_gaps {
                self.check_for_gap()?;
            }
            let mut samples =
                self.record.chunks_exact(self.sample_bytes).map(|bytes| match *bytes {
                    [a, b, c] => i32::from_le_bytes([0, a, b, c]) >> 8,
                    _ => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
                });
            for (layout, block) in self.layouts.iter().zip(blocks.iter_mut()) {
                let physical =
                    |digital: i32| (layout.offset + layout.gain * f64::from(digital)) as f32;
                block.extend(samples.by_ref().take(layout.samples).map(physical));
            }
        }
        Ok(records > 0)
    }

    fn is_truncated(&self) -> bool {
        self.is_truncated
    }
}
