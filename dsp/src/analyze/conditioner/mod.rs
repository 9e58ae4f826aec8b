//! From the input to the clean signal at about 2 kHz that every measure is taken from.

mod batch;
mod filters;

pub(super) use batch::Skimmer;

use super::guard::Guard;
use super::mains::Canceller;
use super::marks::Mark;
use super::settings::HIGHEST_BAND_HZ;
use super::signal::Signal;
use super::{AnalyzerSettings, samples};
use crate::numerics::{BandPass, Decimator, vector};
use batch::Batch;
use filters::Filters;

pub(super) type Edges = BandPass<2>;

pub(super) const LEAST_RATE_HZ: f64 = 2000.0;
/// How many of the edges' time constants a repaired stretch of input takes to die away.
const SETTLING_TIME_CONSTANTS: f64 = 5.0;

pub(super) struct Conditioner {
    guard: Guard,
    decimator: Decimator,
    /// The decimator's output waits one step, so that the processor can work on both filters at once.
    decimated: f32,
    filters: Filters,
    batch: Batch,
    /// The delay of both filters, in samples of the signal. That many first outputs are dropped.
    delay: u64,
    settling: u64,
    chunks: u64,
    /// The largest input magnitude since it was last taken.
    pub input_peak: f32,
    pub canceller: Canceller,
    pub signal: Signal,
}

impl Conditioner {
    /// Must be restarted before use.
    pub fn new(input_rate_hz: f64) -> Self {
        let decimator = Decimator::new(input_rate_hz, LEAST_RATE_HZ, HIGHEST_BAND_HZ);
        let rate_hz = decimator.output_rate_hz();
        Self {
            guard: Guard::default(),
            decimator,
            decimated: 0.0,
            filters: Filters::new(&AnalyzerSettings::default(), rate_hz),
            batch: Batch::new(),
            delay: 0,
            settling: 0,
            chunks: 0,
            input_peak: 0.0,
            canceller: Canceller::new(rate_hz),
            signal: Signal::new(rate_hz),
        }
    }

    pub fn restart(&mut self, settings: &AnalyzerSettings) {
        let rate_hz = self.signal.rate_hz;
        self.guard = Guard::new(settings.full_scale_known);
        self.decimator.restart(settings.band.high_hz);
        self.filters = Filters::new(settings, rate_hz);
        self.delay = self.decimator.delay_outputs() + 1 + self.filters.delay_samples();
        let settling_s = SETTLING_TIME_CONSTANTS * Edges::time_constant_s(settings.band);
        self.settling = samples(settling_s, rate_hz) + self.delay;
        self.chunks = 0;
        self.input_peak = 0.0;
        self.decimated = 0.0;
        self.canceller.restart(settings.mains, settings.band);
        self.signal.restart(settings.full_scale_known);
    }

    pub fn decimator(&self) -> &Decimator {
        &self.decimator
    }

    /// How many samples the signal is behind the input.
    pub fn delay(&self) -> u64 {
        self.delay
    }

    /// The length that the signal has once all input so far has come through.
    pub fn final_count(&self) -> u64 {
        self.chunks
    }

    /// Takes samples off the front of `input`, and returns whether the signal grew by one.
    #[inline(always)]
    pub fn feed(&mut self, input: &mut &[f32]) -> bool {
        let Some(chunk) = self.decimator.fill(input) else { return false };
        let sample = self.filters.process(self.decimated);
        let seen = self.guard.inspect(chunk);
        self.input_peak = vector::greater(self.input_peak, seen.peak);
        self.signal.input_means.push(seen.mean);
        self.signal.input_powers.push(seen.power);
        self.signal.input_offset = self.guard.offset();
        self.note_mark(seen.mark);
        self.decimated = self.decimator.output();
        if self.chunks <= self.delay {
            return false;
        }
        self.signal.uncancelled.push(sample);
        self.signal.clean.push(self.canceller.cancel(sample));
        self.canceller.follow(&mut self.signal);
        true
    }

    /// Repeats the last input sample to push the filters' content out, like [`Self::feed`].
    pub fn flush(&mut self) -> bool {
        let held = [self.guard.last_input(); 32];
        self.feed(&mut &held[..])
    }

    /// Counts a chunk, of which the guard has made `mark`.
    #[inline(always)]
    fn note_mark(&mut self, mut mark: Mark) {
        self.chunks += 1;
        let marks = &mut self.signal.marks;
        marks.input_was_negative |= mark.contains(Mark::NEGATIVE);
        if mark.contains(Mark::INVALID) {
            marks.invalid = self.chunks + self.settling;
        }
        if mark.contains(Mark::CHANGING) {
            marks.changing = self.chunks;
        }
        mark.set(Mark::INVALID, marks.invalid >= self.chunks);
        self.signal.track.push(mark);
    }

    /// Overwrites `output` with the clean signal at the input's rate. `missing` is what the
    /// decimator lacked before the matching input went in, which it must not have gone past.
    pub fn interpolate(&self, missing: usize, output: &mut [f32]) {
        let factor = self.decimator.factor();
        let taps = self.decimator.taps();
        let clean = &self.signal.clean;
        // A sample that this very input completed belongs to the next chunk of output.
        let count = clean.count().saturating_sub(u64::from(output.len() == missing));
        output.fill(0.0);
        for (index, taps) in (0..count).rev().zip(taps.chunks_exact(factor)) {
            let weight = clean.get(index) * factor as f32;
            for (sample, tap) in output.iter_mut().zip(&taps[factor - missing..]) {
                *sample += weight * tap;
            }
        }
    }

    /// How many input samples [`Self::interpolate`] is behind.
    pub fn interpolation_delay(&self) -> u64 {
        let factor = self.decimator.factor();
        let taps = self.decimator.taps();
        (self.delay + 1) * factor as u64 + taps.len() as u64 / 2
    }
}
