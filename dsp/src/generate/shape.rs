use std::f64::consts::SQRT_2;

use crate::numerics::{OnePole, Svf};

/// The dampings of the two low-passes.
const BUTTERWORTH: f64 = SQRT_2;
const TWO_REAL_POLES: f64 = 2.0;
/// Shwedyk's high-pass lies an octave under the low-pass.
const HIGH_PASS_RATIO: f64 = 0.5;

/// The kind of signal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// Flat, then falling as a second-order Butterworth low-pass (DeAngelis et al. 1990).
    #[default]
    DeAngelis,
    /// A hump that compresses as a whole: a first-order high-pass, and two real low-pass poles an
    /// octave above it (Shwedyk, Balasubramanian and Scott 1977).
    Shwedyk,
    /// No noise, but a sine at the target.
    Sine,
    /// Thirty motor units, recruited by force. The target sets the length of their action
    /// potentials and the level is the RMS at full force, both roughly; the truth is exact. Firings
    /// depend on the past, so they repeat only from the same starting position.
    MotorUnits,
    /// Stimulus artefacts and M-waves. The level is an M-wave's peak, the target the median of its
    /// whole spectrum. The truth is that of the M-waves alone.
    MWaves,
}

impl Shape {
    /// The power gain of the shaping filter at a frequency `ratio` times its cutoff.
    #[inline]
    pub(super) fn power_gain(self, ratio: f64) -> f64 {
        let square = ratio * ratio;
        match self {
            Self::Shwedyk => {
                let high_pass = square + HIGH_PASS_RATIO * HIGH_PASS_RATIO;
                square / (high_pass * (1.0 + square) * (1.0 + square))
            }
            _ => 1.0 / (1.0 + square * square),
        }
    }
}

/// The filter whose response is [`Shape::power_gain`].
#[derive(Default)]
pub(super) struct Shaper {
    shape: Shape,
    low_pass: Svf,
    high_pass: OnePole,
}

impl Shaper {
    pub fn tune(&mut self, shape: Shape, warped_cutoff: f64) {
        self.shape = shape;
        let damping = if shape == Shape::Shwedyk { TWO_REAL_POLES } else { BUTTERWORTH };
        self.low_pass.tune(warped_cutoff, damping);
        self.high_pass.tune(HIGH_PASS_RATIO * warped_cutoff);
    }

    pub fn clear(&mut self) {
        self.low_pass.clear();
        self.high_pass.clear();
    }

    #[inline]
    pub fn process(&mut self, input: f64) -> f64 {
        let low = self.low_pass.split(input).low;
        if self.shape == Shape::Shwedyk { low - self.high_pass.low_pass(low) } else { low }
    }
}
