//! One input on its way to about 8 kHz, with no high-pass that could bend a response.

use std::ops::Range;

use crate::analyze::guard::Guard;
use crate::analyze::marks::{Mark, MarkTrack};
use crate::analyze::samples;
use crate::numerics::Decimator;
use crate::ring::Ring;

const LEAST_RATE_HZ: f64 = 8000.0;
const PASS_HZ: f64 = 1500.0;
/// A input_history holds the longest response, its baseline, and the wait for a next stimulus.
const KEPT_S: f64 = 0.25;

pub(super) fn len_of(ms: f64, rate_hz: f64) -> u64 {
    samples(ms / 1000.0, rate_hz)
}

pub(super) struct RecentInput {
    pub guard: Guard,
    decimator: Decimator,
    pub samples: Ring<f32>,
    /// Under the same indices as the samples, which puts them ahead by the decimator's delay.
    pub marks: MarkTrack,
}

impl RecentInput {
    pub fn new(input_rate_hz: f64) -> Self {
        let decimator = Decimator::new(input_rate_hz, LEAST_RATE_HZ, PASS_HZ);
        let capacity = samples(KEPT_S, decimator.output_rate_hz()) as usize;
        let marks = MarkTrack::new(capacity + 2 * decimator.delay_outputs() as usize);
        Self { guard: Guard::default(), decimator, samples: Ring::new(capacity), marks }
    }

    pub fn restart(&mut self, full_scale_known: bool) {
        self.guard = Guard::new(full_scale_known);
        self.decimator.restart(PASS_HZ);
        self.samples.clear();
        self.marks.clear();
        (0..self.delay()).for_each(|_| self.marks.push(Mark::empty()));
    }

    pub fn rate_hz(&self) -> f64 {
        self.decimator.output_rate_hz()
    }

    /// In samples of the input_history.
    pub fn delay(&self) -> u64 {
        self.decimator.delay_outputs()
    }

    /// Takes samples off the front of `input`. Returns whether the input_history grew by one.
    #[inline]
    pub fn feed(&mut self, input: &mut &[f32]) -> bool {
        let Some(chunk) = self.decimator.fill(input) else { return false };
        let seen = self.guard.inspect(chunk);
        self.samples.push(self.decimator.output());
        self.marks.push(seen.mark);
        true
    }

    /// Whether an invalid sample lies in `span`, or near enough for the decimator to reach it.
    pub fn is_spoilt(&self, span: Range<u64>) -> bool {
        let reached = span.start.saturating_sub(self.delay())..span.end + self.delay();
        self.marks.within(&reached).contains(Mark::INVALID)
    }
}
