//! The mean spectrum of a take's activity.

use std::ops::Range;

use myobench_dsp::Band;

use super::evidence::Level;

/// Under a Hann window, frequencies are independent this many cycles per segment apart.
const INDEPENDENT_CYCLES: f64 = 2.0;

pub(super) struct Spectrum {
    /// Each bin's power as a share of that in the band.
    pub shares: Vec<f64>,
    pub bin_hz: f64,
    pub band: Band,
    /// Above this, what is left is the work of a converter's or a decimator's filter.
    pub highest_hz: f64,
    /// How many segments it is the mean of, and their mean length.
    pub segments: f64,
    pub segment_s: f64,
}

impl Spectrum {
    /// How far a pure line spreads to either side.
    pub fn blur_hz(&self) -> f64 {
        INDEPENDENT_CYCLES / self.segment_s
    }

    /// The bins nearest to two frequencies and those between them: always at least one.
    pub fn bins(&self, from_hz: f64, to_hz: f64) -> Range<usize> {
        let nearest = |hz: f64| ((hz / self.bin_hz).round() as usize).min(self.shares.len() - 1);
        nearest(from_hz)..nearest(to_hz.max(from_hz)) + 1
    }

    pub fn mean(&self, from_hz: f64, to_hz: f64) -> Level {
        let shares = &self.shares[self.bins(from_hz, to_hz)];
        self.level(shares.iter().sum::<f64>() / shares.len() as f64, shares.len())
    }

    /// Within the band, to the nearest bin.
    pub fn median_hz(&self) -> f64 {
        let mut bins = self.bins(self.band.low_hz, self.band.high_hz);
        let mut left = self.shares[bins.clone()].iter().sum::<f64>() / 2.0;
        let middle = bins.find(|&bin| {
            left -= self.shares[bin];
            left <= 0.0
        });
        middle.map_or(self.band.high_hz, |bin| bin as f64 * self.bin_hz)
    }

    /// The level that a quarter of the bins stay under.
    pub fn lower_quartile(&self, from_hz: f64, to_hz: f64) -> Level {
        let mut shares = self.shares[self.bins(from_hz, to_hz)].to_vec();
        shares.sort_unstable_by(f64::total_cmp);
        self.level(shares[shares.len() / 4], shares.len())
    }

    fn level(&self, power: f64, bins: usize) -> Level {
        let independent_bins = (bins as f64 * self.bin_hz / self.blur_hz()).max(1.0);
        Level { power, estimates: self.segments * independent_bins }
    }
}
