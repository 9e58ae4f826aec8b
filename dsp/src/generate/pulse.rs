//! An action potential as the first two derivatives of a Gaussian, whose spectrum is known exactly.

use std::f64::consts::{PI, TAU};

use super::Truth;
use super::spline::Spline;
use crate::Band;

/// A pulse is zero to within 2e-5 beyond this many widths from its centre.
const REACH_WIDTHS: f64 = 3.7;
const WIDEST_S: f64 = 0.012;
const NARROWEST_S: f64 = 0.0005;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Pulse {
    width_s: f64,
    /// The weights of the two-phase and the three-phase part.
    odd: f64,
    even: f64,
}

impl Pulse {
    pub fn new(width_s: f64, odd: f64, even: f64) -> Self {
        Self { width_s: width_s.clamp(NARROWEST_S, WIDEST_S), odd, even }
    }

    pub fn reach_s(&self) -> f64 {
        REACH_WIDTHS * self.width_s
    }

    #[inline]
    pub fn at(&self, from_centre_s: f64) -> f64 {
        let u = from_centre_s / self.width_s;
        if u.abs() > REACH_WIDTHS {
            return 0.0;
        }
        (self.odd * u + self.even * (1.0 - 2.0 * u * u)) * libm::exp(-u * u)
    }

    /// The integral of its square.
    pub fn energy(&self) -> f64 {
        (PI / 2.0).sqrt() * self.width_s * (self.odd.powi(2) + 3.0 * self.even.powi(2)) / 4.0
    }

    /// Its energy per hertz.
    pub fn density(&self, hz: f64) -> f64 {
        let square = (TAU * hz * self.width_s).powi(2);
        let weights = self.odd.powi(2) + self.even.powi(2) * square;
        PI / 2.0 * self.width_s.powi(2) * square * weights * libm::exp(-square / 2.0)
    }
}

const BAND_SLICES: usize = 240;
const SKIRT_SLICES: usize = 20;
/// The narrowest pulse has no power to speak of above this.
const HIGHEST_HZ: f64 = 2000.0;

/// The power in each slice of the band, and then in those of both skirts.
pub(super) type Powers = [f64; BAND_SLICES + 2 * SKIRT_SLICES];

/// The frequency axis, in the slices over which a spectrum of pulses is summed.
pub(super) struct Slices {
    pub band: Band,
    /// The middle of each, and its width times the spline's gain there.
    hz_and_weights: [[f64; 2]; BAND_SLICES + 2 * SKIRT_SLICES],
}

impl Slices {
    pub fn new(band: Band) -> Self {
        let slice = |index: usize| {
            let (from_hz, to_hz, count, index) = match index.checked_sub(BAND_SLICES) {
                None => (band.low_hz, band.high_hz, BAND_SLICES, index),
                Some(index) if index < SKIRT_SLICES => (0.0, band.low_hz, SKIRT_SLICES, index),
                Some(index) => (band.high_hz, HIGHEST_HZ, SKIRT_SLICES, index - SKIRT_SLICES),
            };
            let width_hz = (to_hz - from_hz) / count as f64;
            let middle_hz = from_hz + (index as f64 + 0.5) * width_hz;
            [middle_hz, width_hz * Spline::power_gain(middle_hz)]
        };
        Self { band, hz_and_weights: std::array::from_fn(slice) }
    }

    /// Of a signal whose power per hertz at the source is `density`.
    pub fn powers(&self, density: impl Fn(f64) -> f64) -> Powers {
        self.hz_and_weights.map(|[hz, weight]| weight * density(hz))
    }

    pub fn truth(&self, powers: &Powers, target_hz: f64) -> Truth {
        let width_hz = (self.band.high_hz - self.band.low_hz) / BAND_SLICES as f64;
        let (inside, skirts) = powers.split_at(BAND_SLICES);
        let in_band: f64 = inside.iter().sum();
        let mut left = in_band / 2.0;
        let mut moment = 0.0;
        let mut mdf_hz = f64::NAN;
        for (&power, &[middle_hz, _]) in inside.iter().zip(&self.hz_and_weights) {
            if left > 0.0 && left <= power {
                mdf_hz = middle_hz + width_hz * (left / power - 0.5);
            }
            left -= power;
            moment += power * middle_hz;
        }
        let rms = (in_band + skirts.iter().sum::<f64>()).sqrt();
        Truth { mdf_hz, mnf_hz: moment / in_band, rms, target_hz, in_reach: true }
    }
}
