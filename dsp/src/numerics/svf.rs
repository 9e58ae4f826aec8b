//! Trapezoidal state-variable filters. They equal the bilinear transform, stay accurate at low
//! cutoffs, and can be retuned while running without a click.

use std::f64::consts::PI;
use std::ops::{Add, Mul, Sub};

/// Just under half the rate, where the tangent has its pole.
const HIGHEST_CYCLES_PER_SAMPLE: f64 = 0.499;
/// Far under any signal, and far above the subnormal numbers.
pub(super) const TINY_STATE: f64 = 1e-18;

/// The analog frequency, in the filters' own scale, that the bilinear transform maps to `hz`.
pub(crate) fn warp(hz: f64, rate_hz: f64) -> f64 {
    libm::tan(PI * (hz / rate_hz).min(HIGHEST_CYCLES_PER_SAMPLE))
}

/// Subnormal numbers are slow, and a decaying filter would end in them.
pub(super) fn flushed(state: f64) -> f64 {
    if state.abs() < TINY_STATE { 0.0 } else { state }
}

/// A sample on either side of a cutoff.
pub(crate) struct Split<T> {
    pub low: T,
    pub high: T,
}

/// A second-order section with low-pass and high-pass outputs, or one in each lane of a vector.
#[derive(Clone, Copy, Default)]
pub(crate) struct Svf<T = f64> {
    pub(super) damping: T,
    pub(super) gains: [T; 3],
    band_state: T,
    low_state: T,
}

impl Svf {
    /// `damping` is 1/Q.
    pub fn tune(&mut self, warped_cutoff: f64, damping: f64) {
        self.damping = damping;
        let feedback = 1.0 / (1.0 + warped_cutoff * (warped_cutoff + damping));
        self.gains = [1.0, warped_cutoff, warped_cutoff * warped_cutoff].map(|it| it * feedback);
    }

    pub fn flush_tiny_state(&mut self) {
        self.band_state = flushed(self.band_state);
        self.low_state = flushed(self.low_state);
    }
}

impl<T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<Output = T>> Svf<T> {
    pub fn clear(&mut self) {
        self.band_state = T::default();
        self.low_state = T::default();
    }

    #[inline(always)]
    pub fn split(&mut self, input: T) -> Split<T> {
        // Arranged so that each result is few operations from the input and the old state.
        let [feedback, once, twice] = self.gains;
        let drive = input - self.low_state;
        let band = once * drive + feedback * self.band_state;
        let low = twice * drive + (self.low_state + once * self.band_state);
        let high = input - low - self.damping * band;
        self.band_state = band + band - self.band_state;
        self.low_state = low + low - self.low_state;
        Split { low, high }
    }
}

/// A first-order section.
#[derive(Clone, Copy, Default)]
pub(crate) struct OnePole {
    gain: f64,
    state: f64,
}

impl OnePole {
    pub fn tune(&mut self, warped_cutoff: f64) {
        self.gain = warped_cutoff / (1.0 + warped_cutoff);
    }

    pub fn clear(&mut self) {
        self.state = 0.0;
    }

    pub fn flush_tiny_state(&mut self) {
        self.state = flushed(self.state);
    }

    #[inline]
    pub fn low_pass(&mut self, input: f64) -> f64 {
        let step = (input - self.state) * self.gain;
        let low = step + self.state;
        self.state = low + step;
        low
    }
}
