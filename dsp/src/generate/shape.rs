use std::f64::consts::SQRT_2;

use crate::filter::{OnePole, Svf};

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
            Self::Shwedyk => square / ((square + 0.25) * (1.0 + square) * (1.0 + square)),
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
        self.low_pass.tune(warped_cutoff, if shape == Shape::Shwedyk { 2.0 } else { SQRT_2 });
        self.high_pass.tune(warped_cutoff / 2.0);
    }

    pub fn clear(&mut self) {
        self.low_pass.clear();
        self.high_pass.clear();
    }

    #[inline]
    pub fn process(&mut self, input: f64) -> f64 {
        let low = self.low_pass.split(input).0;
        if self.shape == Shape::Shwedyk { low - self.high_pass.low_pass(low) } else { low }
    }
}
