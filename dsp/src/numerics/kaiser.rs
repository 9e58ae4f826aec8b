//! Low-pass FIR filters by Kaiser's (1974) window and formulas.

use std::f64::consts::PI;

/// The Bessel function's series is exact to rounding after this many terms.
const BESSEL_TERMS: i32 = 20;

#[derive(Clone, Copy)]
pub(crate) struct Kaiser {
    pub stop_band_db: f64,
}

impl Kaiser {
    pub const USUAL: Self = Self { stop_band_db: 80.0 };

    /// The windowed sinc at `offset` samples from its centre; `cutoff` is in cycles per sample.
    pub fn sinc(self, offset: f64, cutoff: f64, half_len: f64) -> f64 {
        let bessel = |quarter_square: f64| {
            (1..BESSEL_TERMS)
                .rev()
                .fold(1.0, |sum, k| 1.0 + sum * quarter_square * (1.0 / f64::from(k * k)))
        };
        let reach = 1.0 - (offset / half_len).powi(2);
        if reach <= 0.0 {
            return 0.0;
        }
        let beta = 0.1102 * (self.stop_band_db - 8.7);
        let quarter_beta_square = (beta / 2.0).powi(2);
        let angle = 2.0 * PI * cutoff * offset;
        let sinc = if angle == 0.0 { 1.0 } else { libm::sin(angle) / angle };
        2.0 * cutoff * sinc * bessel(quarter_beta_square * reach) / bessel(quarter_beta_square)
    }

    /// An estimate of half the filter's length, for a transition in cycles per sample.
    pub fn half_len_for(self, transition: f64) -> usize {
        let len_times_radians = (self.stop_band_db - 7.95) / 2.285;
        (len_times_radians / (2.0 * PI * transition) / 2.0).ceil() as usize
    }
}
