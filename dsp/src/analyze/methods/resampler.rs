//! Takes any sample rate to one exact rate, with the whole spectrum up to half of it kept.

use std::ops::Range;

use crate::analyze::guard::Guard;
use crate::analyze::marks::{Mark, MarkTrack};
use crate::numerics::{Decimator, Kaiser, vector};
use crate::ring::Ring;

/// The filter is tabulated at this many fractions of a sample, and interpolated between them.
const PHASES: usize = 32;
/// The filter falls from 0.43 to 0.57 of the lower rate.
const TRANSITION: f64 = 0.14;
/// The decimator ahead of it passes this share of the output rate, which is past that fall.
const PASSED_SHARE: f64 = 0.6;

pub(super) struct Resampler {
    guard: Guard,
    decimator: Decimator,
    pass_hz: f64,
    coarse: Ring<f32>,
    /// Coarse samples per output sample.
    step: f64,
    half_len: usize,
    taps: Box<[f32]>,
    pub output: Ring<f32>,
    /// One for each coarse sample, counted from the start of the input.
    marks: MarkTrack,
    /// How many coarse samples to either side of its own time an output is made from.
    reach: u64,
}

impl Resampler {
    pub fn new(input_rate_hz: f64, rate_hz: f64, capacity: usize) -> Self {
        let pass_hz = PASSED_SHARE * rate_hz;
        let decimator = Decimator::new(input_rate_hz, 2.0 * rate_hz, pass_hz);
        let step = decimator.output_rate_hz() / rate_hz;
        let lower_rate = step.recip().min(1.0);
        let half_len =
            Kaiser::USUAL.half_len_for(TRANSITION * lower_rate).next_multiple_of(vector::LANES);
        let tap = |phase: usize, index: usize| {
            let offset = (index + 1) as f64 - half_len as f64 - phase as f64 / PHASES as f64;
            Kaiser::USUAL.sinc(offset, lower_rate / 2.0, half_len as f64) as f32
        };
        let taps = (0..=PHASES).flat_map(|phase| (0..2 * half_len).map(move |i| tap(phase, i)));
        let reach = half_len as u64 + decimator.delay_outputs() + 1;
        Self {
            guard: Guard::default(),
            decimator,
            pass_hz,
            coarse: Ring::new(4 * half_len),
            step,
            half_len,
            taps: taps.collect(),
            output: Ring::new(capacity),
            marks: MarkTrack::new((capacity as f64 * step) as usize + 4 * reach as usize),
            reach,
        }
    }

    pub fn restart(&mut self) {
        self.guard = Guard::new(false);
        self.decimator.restart(self.pass_hz);
        self.coarse.clear();
        // Zeros stand for the time before the start.
        (0..self.half_len).for_each(|_| self.coarse.push(0.0));
        self.output.clear();
        self.marks.clear();
    }

    /// Whether a span of the output comes from input that moves, and from no invalid sample.
    pub fn has_signal(&self, span: &Range<u64>) -> bool {
        let [start, end] = [span.start, span.end].map(|index| (index as f64 * self.step) as u64);
        let reached = start.saturating_sub(self.reach)..end + self.reach;
        self.marks.within(&(start..end)).contains(Mark::CHANGING)
            && !self.marks.within(&reached).contains(Mark::INVALID)
    }

    /// Takes samples off the front of `input` until the output may have grown by a few.
    #[inline]
    pub fn feed(&mut self, input: &mut &[f32]) {
        let Some(chunk) = self.decimator.fill(input) else { return };
        let seen = self.guard.inspect(chunk);
        self.coarse.push(self.decimator.output());
        self.marks.push(seen.mark);
        loop {
            let place = self.output.count() as f64 * self.step;
            let from = place as u64 + self.decimator.delay_outputs() + 1;
            let len = 2 * self.half_len;
            if from + len as u64 > self.coarse.count() {
                return;
            }
            let phase = (place - place as u64 as f64) * PHASES as f64;
            let [first, second] = self.coarse.slices(from, from + len as u64);
            let [below, above] = [phase as usize, phase as usize + 1].map(|phase| {
                let taps = &self.taps[phase.min(PHASES) * len..][..len];
                vector::dot(taps, first) + vector::dot(&taps[first.len()..], second)
            });
            self.output.push(below + (above - below) * (phase - phase as usize as f64) as f32);
        }
    }
}
