//! The test for an onset: a sum of how far each sample's power lies above a threshold.
//!
//! For Gaussian noise of two known variances the log-likelihood ratio of a sample is linear in its
//! power, so this sum is that ratio, to a factor (Page 1954).

use super::resting_level::RestingLevel;
use crate::analyze::onset::Rest;
use crate::analyze::onset::cusum::{Cusum, Watch};

/// The log-likelihood ratio at which an onset is declared. By chance that takes about e^18 tries.
const ONSET_EVIDENCE: f32 = 18.0;
/// The log-likelihood ratio of one independent sample, per unit of power over the threshold.
const EVIDENCE_PER_SAMPLE: f32 = 0.8;
/// The threshold clears nine tenths of rest by this factor, for rest that is not steady.
const OVER_HIGH_REST: f32 = 1.5;
/// A level from a few blocks is itself uncertain, so threshold and evidence are raised by this.
const UNSETTLED_CAUTION: f32 = 1.5;

#[derive(Clone, Copy)]
struct Threshold {
    /// The reciprocal of the power above which the sum grows.
    per_power: f32,
    most_sum: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Rise {
    rate_hz: f32,
    sum: Cusum,
    threshold: Option<Threshold>,
}

impl Rise {
    pub fn new(rate_hz: f64) -> Self {
        Self { rate_hz: rate_hz as f32, sum: Cusum::default(), threshold: None }
    }

    pub fn restart(&mut self, now: u64) {
        self.sum = Cusum::at(now);
    }

    pub fn switch_off(&mut self) {
        self.threshold = None;
    }

    /// Watches for a power above `least_power`, and above the louder moments of `rest`.
    pub fn watch(&mut self, least_power: f32, rest: &Rest, level: &RestingLevel) {
        let caution = if level.is_settled() { 1.0 } else { UNSETTLED_CAUTION };
        let high_power = OVER_HIGH_REST.min(level.over_rest) * rest.high_power;
        // A band of B Hz holds 2 B independent samples a second.
        let independent_share = 2.0 * rest.bandwidth_hz / self.rate_hz;
        self.threshold = Some(Threshold {
            per_power: 1.0 / (caution * least_power.max(high_power)),
            most_sum: caution * ONSET_EVIDENCE / (EVIDENCE_PER_SAMPLE * independent_share),
        });
    }

    /// Takes the next sample's power.
    #[inline]
    pub fn has_risen(&mut self, power: f32, now: u64) -> bool {
        let Some(threshold) = self.threshold else {
            // What evidence there was drains away, as it would in silence.
            self.sum.add(-1.0, now);
            return false;
        };
        self.sum.add(power * threshold.per_power - 1.0, now) > threshold.most_sum
    }

    /// [`Self::has_risen`] for many samples at once.
    pub fn as_watch(&mut self) -> Watch<'_> {
        let Threshold { per_power, most_sum } =
            self.threshold.unwrap_or(Threshold { per_power: 0.0, most_sum: f32::INFINITY });
        Watch { sum: &mut self.sum, step: [per_power, -1.0], most_sum }
    }

    /// Roughly where the rise began.
    pub fn since(&self) -> u64 {
        self.sum.since
    }
}
