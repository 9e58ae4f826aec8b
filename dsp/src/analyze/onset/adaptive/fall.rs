//! The test for a fall: a sum of how far each sample's power lies below a threshold.
//!
//! In a burst it finds the offset. Outside one it finds that what was taken for rest was activity.

use crate::analyze::onset::Rest;
use crate::analyze::onset::cusum::{Cusum, Watch};
use crate::analyze::samples;

/// What was taken for rest was activity if the power falls to this share of it.
const DEEPER_REST_SHARE: f32 = 0.2;
/// It must stay there this long, and longer if that rest has been seen to lie below activity.
const DEEPER_REST_S: f64 = 0.15;
const DEEPER_THAN_CONFIRMED_REST_S: f64 = 1.0;
/// The sum must reach this share of what silence would give in the shortest time.
const LEAST_DEPTH: f32 = 0.6;

#[derive(Clone, Copy)]
struct Threshold {
    /// The reciprocal of the power below which the sum grows.
    per_power: f32,
    least_len: u64,
    least_sum: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Fall {
    rate_hz: f64,
    shortest_gap_len: u64,
    sum: Cusum,
    threshold: Option<Threshold>,
}

impl Fall {
    pub fn new(shortest_gap_s: f64, rate_hz: f64) -> Self {
        let shortest_gap_len = samples(shortest_gap_s, rate_hz);
        Self { rate_hz, shortest_gap_len, sum: Cusum::default(), threshold: None }
    }

    pub fn restart(&mut self, now: u64) {
        self.sum = Cusum::at(now);
    }

    pub fn switch_off(&mut self) {
        self.threshold = None;
    }

    pub fn watch_for_offset(&mut self, most_power: f32) {
        self.watch(most_power, self.shortest_gap_len);
    }

    pub fn watch_for_deeper_rest(&mut self, rest: &Rest, is_confirmed: bool) {
        let least_s = if is_confirmed { DEEPER_THAN_CONFIRMED_REST_S } else { DEEPER_REST_S };
        let least_len = samples(least_s, self.rate_hz).max(self.shortest_gap_len);
        self.watch(DEEPER_REST_SHARE * rest.power, least_len);
    }

    fn watch(&mut self, most_power: f32, least_len: u64) {
        let least_sum = LEAST_DEPTH * least_len as f32;
        self.threshold = Some(Threshold { per_power: 1.0 / most_power, least_len, least_sum });
    }

    /// Takes the next sample's power.
    #[inline]
    pub fn has_fallen(&mut self, power: f32, now: u64) -> bool {
        let Some(threshold) = self.threshold else {
            self.restart(now);
            return false;
        };
        let sum = self.sum.add(1.0 - power * threshold.per_power, now);
        sum > threshold.least_sum && now - self.sum.since >= threshold.least_len
    }

    /// [`Self::has_fallen`] for many samples at once.
    pub fn as_watch(&mut self) -> Watch<'_> {
        let (step, most_sum) = match self.threshold {
            Some(threshold) => ([-threshold.per_power, 1.0], threshold.least_sum),
            None => ([0.0, f32::NEG_INFINITY], 0.0),
        };
        Watch { sum: &mut self.sum, step, most_sum }
    }

    /// Roughly where the fall began.
    pub fn since(&self) -> u64 {
        self.sum.since
    }
}
