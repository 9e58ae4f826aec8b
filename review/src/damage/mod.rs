//! Stretches of a signal that are not the muscle's: where they are, and what stands in for them.

pub mod drop_outs;
pub mod knocks;
mod outline;
mod patch;
pub mod spikes;

use std::ops::Range;

use myobench_dsp::internal::Span;
use myobench_results::Reason;
pub use patch::patch;

#[derive(Clone, Debug, PartialEq)]
pub struct Damage {
    pub samples: Range<usize>,
    pub reason: Reason,
    /// Whether it is so short that the patch does. If not, the frames that touch it are left out.
    pub is_repaired: bool,
}

impl Span for Damage {
    fn reach_to(&mut self, next: &Self) {
        self.samples.reach_to(&next.samples);
    }
}

impl Damage {
    fn left_out(samples: Range<usize>, reason: Reason) -> Self {
        Self { samples, reason, is_repaired: false }
    }

    /// Whether it reaches into any of `all`, which are in order.
    pub fn touches(&self, all: &[Self]) -> bool {
        let next = all.partition_point(|it| it.samples.end <= self.samples.start);
        all.get(next).is_some_and(|it| it.samples.start < self.samples.end)
    }
}

#[cfg(test)]
mod test_signals {
    use myobench_reference::{add, rest, steady};

    pub const RATE_HZ: f64 = 2000.0;
    pub const RMS: f64 = 0.05;

    /// 5 s of rest 30 dB down, a hold of 20 s, and 5 s of rest.
    pub fn hold(seed: u64, median_hz: f64) -> Vec<f32> {
        let mut samples = rest(seed, 30.0, RMS / 30.0);
        add(&mut samples, 10_000, &steady(seed + 1000, median_hz, 20.0, RMS));
        samples
    }
}
