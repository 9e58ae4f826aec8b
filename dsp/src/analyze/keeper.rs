//! The input at about 2 kHz with nothing else done to it, so that a take can be measured again.

use super::Event;
use super::conditioner::LEAST_RATE_HZ;
use super::settings::HIGHEST_BAND_HZ;
use crate::numerics::SteepDecimator;

/// A piece of the kept signal. It has the rate of [`Design::analysis_rate_hz`], and is true to the
/// input up to 900 Hz. Where the input was no number, it is none.
///
/// [`Design::analysis_rate_hz`]: super::Design::analysis_rate_hz
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kept {
    start: u64,
    samples: [f32; Self::LONGEST],
    len: u32,
}

impl Kept {
    /// Only the last piece of a take is shorter. This keeps an [`Event`] as small as a spectrum.
    pub const LONGEST: usize = 48;

    /// The index of its first sample in the kept signal.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// Its samples.
    pub fn samples(&self) -> &[f32] {
        &self.samples[..self.len as usize]
    }

    /// The rate of the kept signal for an input of `input_rate_hz`.
    pub fn rate_hz(input_rate_hz: f64) -> f64 {
        input_rate_hz / (input_rate_hz / LEAST_RATE_HZ).floor().max(1.0)
    }

    fn at(start: u64) -> Self {
        Self { start, samples: [0.0; Self::LONGEST], len: 0 }
    }
}

/// The analyzer's own decimator is short, for the sake of a quick onset, and so is true only within
/// the band in force. This one has the time to be true within any band.
pub(super) struct Keeper {
    factor: u64,
    /// `None` if the input is kept as it is.
    decimator: Option<SteepDecimator<{ Kept::LONGEST }>>,
    /// How many more outputs are centred before the first input sample.
    early_outputs: usize,
    input_count: u64,
    last_input: f32,
    piece: Kept,
}

impl Keeper {
    pub fn new(input_rate_hz: f64) -> Self {
        let rate_hz = Kept::rate_hz(input_rate_hz);
        let factor = (input_rate_hz / rate_hz).round() as usize;
        Self {
            factor: factor as u64,
            decimator: (factor > 1).then(|| SteepDecimator::new(factor, HIGHEST_BAND_HZ / rate_hz)),
            early_outputs: 0,
            input_count: 0,
            last_input: 0.0,
            piece: Kept::at(0),
        }
    }

    pub fn reset(&mut self) {
        self.piece = Kept::at(0);
        self.input_count = 0;
    }

    #[inline]
    pub fn process(&mut self, mut input: &[f32], emit: &mut dyn FnMut(Event)) {
        let (Some(&first), Some(&last)) = (input.first(), input.last()) else { return };
        if let Some(decimator) = self.decimator.as_mut().filter(|_| self.input_count == 0) {
            // As if the first sample had always been there, so that an offset is no step.
            self.early_outputs = decimator.restart(first);
        }
        self.input_count += input.len() as u64;
        self.last_input = last;
        while !input.is_empty() {
            let Some(decimator) = &mut self.decimator else { return self.keep(input, emit) };
            if let Some(outputs) = decimator.feed(&mut input) {
                self.keep_outputs(&outputs, emit);
            }
        }
    }

    /// Holds the last sample until the filter's content is out, and starts a new take.
    pub fn finish(&mut self, emit: &mut dyn FnMut(Event)) {
        let held = [self.last_input; 256];
        while self.missing() > 0
            && let Some(decimator) = &mut self.decimator
        {
            if let Some(outputs) = decimator.feed(&mut &held[..]) {
                self.keep_outputs(&outputs, emit);
            }
        }
        if self.piece.len > 0 {
            emit(Event::Kept(self.piece));
        }
        self.reset();
    }

    /// How many more samples the input so far will give.
    fn missing(&self) -> u64 {
        (self.input_count / self.factor)
            .saturating_sub(self.piece.start + u64::from(self.piece.len))
    }

    /// Leaves out those of the decimator's outputs that lie before or after the input.
    fn keep_outputs(&mut self, outputs: &[f32], emit: &mut dyn FnMut(Event)) {
        let (early, outputs) = outputs.split_at(self.early_outputs.min(outputs.len()));
        self.early_outputs -= early.len();
        self.keep(&outputs[..self.missing().min(outputs.len() as u64) as usize], emit);
    }

    fn keep(&mut self, mut samples: &[f32], emit: &mut dyn FnMut(Event)) {
        while !samples.is_empty() {
            let room = &mut self.piece.samples[self.piece.len as usize..];
            let (taken, rest) = samples.split_at(room.len().min(samples.len()));
            samples = rest;
            room[..taken.len()].copy_from_slice(taken);
            self.piece.len += taken.len() as u32;
            if self.piece.len as usize == Kept::LONGEST {
                emit(Event::Kept(self.piece));
                self.piece.start += Kept::LONGEST as u64;
                self.piece.len = 0;
            }
        }
    }
}
