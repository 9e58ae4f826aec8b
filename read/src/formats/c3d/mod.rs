//! The analog channels of a C3D file. The crate for C3D loads a whole file with its markers, and
//! these can be most of it. This streams the channels alone.

mod extent;
mod parameters;

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use super::pcm::bytes_at;
use super::{Format, Open};
use crate::error::{Error, Result, require};
use crate::limits::{MOST_CHANNELS, check_channel_count, rates_agree};
use crate::names::full;
use crate::recording::{BLOCK_SAMPLES, Reader, Recording};
use crate::role::Role;
use crate::second_look;
use crate::signal::Signal;
use extent::Extent;
use parameters::{Parameters, Processor, unsigned};

const BLOCK_BYTES: u64 = 512;
/// Their length is stated in one byte.
const MOST_PARAMETER_BLOCKS: u64 = 255;
/// A marker has three coordinates and a residual.
const VALUES_PER_POINT: usize = 4;

pub const FORMAT: Format = Format { recognizes, open: Open::Signals(open) };

/// The first byte is the block where the parameters begin. If that could be a letter, the zeros
/// among the header's numbers tell it from text.
fn recognizes(start: &[u8]) -> bool {
    match start {
        [1..=8, 0x50, ..] => true,
        [9..=255, 0x50, rest @ ..] => rest.iter().take(22).filter(|&&byte| byte == 0).count() >= 3,
        _ => false,
    }
}

fn damaged(problem: &str) -> Error {
    Error::Damaged(format!("its C3D header is damaged: {problem}. Export it again"))
}

/// The fields of the first block that are needed.
struct Header {
    points: usize,
    /// Of all channels together.
    analog_values_per_frame: usize,
    first_frame: u16,
    last_frame: u16,
    has_floats: bool,
    data_block: u64,
    frame_rate_hz: f64,
}

impl Header {
    fn read(bytes: [u8; 24], processor: Processor) -> Self {
        let word = |at: usize| processor.word([bytes[at], bytes[at + 1]]);
        let float = |at: usize| processor.float(std::array::from_fn(|index| bytes[at + index]));
        Self {
            points: word(2).into(),
            analog_values_per_frame: word(4).into(),
            first_frame: word(6),
            last_frame: word(8),
            has_floats: float(12) < 0.0,
            data_block: word(16).into(),
            frame_rate_hz: float(20).into(),
        }
    }

    /// `None` if there are more than the file can state.
    fn frames(&self, parameters: &Parameters) -> Option<u64> {
        let long = |name: &str| match parameters.numbers(name)[..] {
            [low, high] => Some(unsigned(low) + 65_536.0 * unsigned(high)),
            _ => None,
        };
        let in_header = (u64::from(self.last_frame) + 1).saturating_sub(self.first_frame.into());
        // Makers have three ways to count past 16 bits, and the header may then be full or wrap.
        let trial = long("TRIAL:ACTUAL_START_FIELD").zip(long("TRIAL:ACTUAL_END_FIELD"));
        let longer = [
            trial.filter(|&(_, end)| end >= u16::MAX.into()).map(|(start, end)| end - start + 1.0),
            parameters.number("POINT:LONG_FRAMES"),
            parameters.number("POINT:FRAMES").filter(|&frames| frames > u16::MAX.into()),
        ];
        let longer = longer.into_iter().flatten().map(|frames| frames as u64).max();
        longer.map(|it| it.max(in_header)).or((self.last_frame < u16::MAX).then_some(in_header))
    }

    fn value_bytes(&self) -> usize {
        if self.has_floats { 4 } else { 2 }
    }

    fn point_bytes(&self) -> usize {
        self.value_bytes() * VALUES_PER_POINT * self.points
    }

    fn frame_bytes(&self, analog_values: usize) -> u64 {
        (self.point_bytes() + self.value_bytes() * analog_values) as u64
    }

    /// How many values of `channels` a frame has by the parameters, if that is a whole number.
    fn analog_values_by(&self, parameters: &Parameters, channels: usize) -> Option<usize> {
        let ratio = parameters.number("ANALOG:RATE")? / self.frame_rate_hz;
        let is_whole =
            (1.0..=u16::MAX.into()).contains(&ratio.round()) && rates_agree(ratio, ratio.round());
        is_whole.then(|| channels * ratio.round() as usize)
    }
}

/// A sample is (value − offset) × gain.
struct Scaling {
    offset: f64,
    gain: f64,
}

struct C3d {
    file: BufReader<File>,
    processor: Processor,
    has_floats: bool,
    is_unsigned: bool,
    scalings: Vec<Scaling>,
    frame: Vec<u8>,
    /// The markers come first in each frame.
    point_bytes: usize,
    frames_left: u64,
    is_truncated: bool,
}

fn open(mut file: File) -> Result<Recording> {
    let file_len = file.metadata()?.len();
    let header: [u8; 24] = bytes_at(&mut file, 0).ok_or_else(Error::cut_in_header)?;
    let parameters_start = BLOCK_BYTES * u64::from(header[0].saturating_sub(1));
    let mut section = Vec::new();
    file.seek(SeekFrom::Start(parameters_start))?;
    file.by_ref().take(BLOCK_BYTES * MOST_PARAMETER_BLOCKS).read_to_end(&mut section)?;
    let [.., code] = *section.first_chunk::<4>().ok_or_else(Error::cut_in_header)?;
    let processor =
        Processor::from_code(code).ok_or_else(|| damaged("it names no known processor"))?;
    let header = Header::read(header, processor);
    let data_start = BLOCK_BYTES * header.data_block.saturating_sub(1);
    require!(data_start <= file_len, Damaged, "it ends inside its header");
    if data_start == 0 || data_start == parameters_start {
        return Err(damaged("its samples begin inside it"));
    }
    // Each of the two sections ends where the other begins, whichever comes first.
    let data_end = if parameters_start > data_start { parameters_start } else { file_len };
    section
        .truncate(data_start.checked_sub(parameters_start).map_or(usize::MAX, |len| len as usize));
    let parameters = Parameters::read(&section[4..], processor);
    let parameters = parameters.ok_or_else(|| damaged("a parameter is cut short"))?;
    let extent = Extent::new(data_start..data_end, header.frames(&parameters), &parameters);

    let count = parameters.number("ANALOG:USED").map_or(0, |it| unsigned(it) as usize);
    // Where the header and the parameters disagree, the length of the data shows which is right.
    let by_parameters = header.analog_values_by(&parameters, count.min(MOST_CHANNELS + 1));
    let analog_values = by_parameters
        .filter(|&values| values > 0 && extent.is_filled_by(header.frame_bytes(values)))
        .unwrap_or(header.analog_values_per_frame);
    require!(
        analog_values > 0,
        Unsupported,
        "it has no analog channels, so it holds no EMG. Export it with them"
    );
    check_channel_count(count)?;
    if !analog_values.is_multiple_of(count) {
        return Err(damaged("its channels do not fill its frames"));
    }
    let samples_per_frame = analog_values / count;
    let rate_hz = rate_hz(header.frame_rate_hz * samples_per_frame as f64, &parameters)?;

    let frame_bytes = header.frame_bytes(analog_values);
    let (frames, is_truncated) = extent.frames(&mut file, frame_bytes)?;
    let is_unsigned = parameters.texts("ANALOG:FORMAT").first().is_some_and(|it| it == "UNSIGNED");
    file.seek(SeekFrom::Start(data_start))?;
    let c3d = C3d {
        file: BufReader::new(file),
        processor,
        has_floats: header.has_floats,
        is_unsigned,
        scalings: scalings(&parameters, count, is_unsigned),
        frame: vec![0; frame_bytes as usize],
        point_bytes: header.point_bytes(),
        frames_left: frames,
        is_truncated,
    };
    let duration_s = frames as f64 * samples_per_frame as f64 / rate_hz;
    let mut signals = signals(&parameters, count, rate_hz);
    second_look::at_names(&mut signals);
    Ok(Recording::new(signals, Some(duration_s), Box::new(c3d)))
}

fn rate_hz(by_frames_hz: f64, parameters: &Parameters) -> Result<f64> {
    let rate_hz = parameters.number("ANALOG:RATE").filter(|&it| it > 0.0).unwrap_or(by_frames_hz);
    if !rate_hz.is_normal() || (by_frames_hz > 0.0 && !rates_agree(by_frames_hz, rate_hz)) {
        return Err(damaged(&format!("it states both {rate_hz} and {by_frames_hz} samples/s")));
    }
    // It was stored with seven digits.
    Ok((rate_hz * 1e3).round() / 1e3)
}

fn scalings(parameters: &Parameters, count: usize, is_unsigned: bool) -> Vec<Scaling> {
    let offsets = parameters.numbers("ANALOG:OFFSET");
    let scales = parameters.numbers("ANALOG:SCALE");
    let common_scale = parameters.number("ANALOG:GEN_SCALE").unwrap_or(1.0);
    let scaling = |index: usize| Scaling {
        offset: offsets.get(index).map_or(0.0, |&it| if is_unsigned { unsigned(it) } else { it }),
        gain: common_scale * scales.get(index).unwrap_or(&1.0),
    };
    (0..count).map(scaling).collect()
}

fn signals(parameters: &Parameters, count: usize, rate_hz: f64) -> Vec<Signal> {
    let [labels, units, descriptions] =
        ["ANALOG:LABELS", "ANALOG:UNITS", "ANALOG:DESCRIPTIONS"].map(|it| parameters.texts(it));
    let has_plates = parameters.number("FORCE_PLATFORM:USED").is_some_and(|plates| plates > 0.0);
    let plate_channels = parameters.numbers("FORCE_PLATFORM:CHANNEL");
    let signal = |index: usize| {
        let text = |texts: &[String]| texts.get(index).cloned().unwrap_or_default();
        let name = Some(text(&labels))
            .filter(|it| !it.is_empty())
            .unwrap_or(format!("Channel {}", index + 1));
        let unit = full::tidy_unit(&text(&units));
        let is_plate = has_plates && plate_channels.contains(&(index as f64 + 1.0));
        // A description is prose, so only a word for motion in it counts.
        let is_motion = is_plate
            || full::role(&format!("{name} {}", text(&descriptions)), &unit) == Some(Role::Motion);
        let role = full::role(&name, &unit).or(is_motion.then_some(Role::Motion));
        Signal { left_out: role.or(Role::by_rate(rate_hz)), ..Signal::new(name, &unit, rate_hz) }
    };
    (0..count).map(signal).collect()
}

impl C3d {
    fn value(&self, bytes: &[u8]) -> f64 {
        match *bytes {
            [a, b, c, d] => self.processor.float([a, b, c, d]).into(),
            [a, b] if self.is_unsigned => self.processor.word([a, b]).into(),
            [a, b] => (self.processor.word([a, b]) as i16).into(),
            _ => f64::NAN,
        }
    }
}

impl Reader for C3d {
    fn read(&mut self, blocks: &mut [Vec<f32>]) -> Result<bool> {
        let value_bytes = if self.has_floats { 4 } else { 2 };
        let frames = (BLOCK_SAMPLES * value_bytes).div_ceil(self.frame.len()) as u64;
        let frames = frames.min(self.frames_left);
        self.frames_left -= frames;
        for _ in 0..frames {
            self.file.read_exact(&mut self.frame)?;
            for (index, bytes) in
                self.frame[self.point_bytes..].chunks_exact(value_bytes).enumerate()
            {
                let channel = index % self.scalings.len();
                let Scaling { offset, gain } = self.scalings[channel];
                blocks[channel].push(((self.value(bytes) - offset) * gain) as f32);
            }
        }
        Ok(frames > 0)
    }

    fn is_truncated(&self) -> bool {
        self.is_truncated
    }
}
