use std::f64::consts::PI;

use super::{Svf, warp};
use crate::Band;

/// Butterworth edges of `2 * SECTIONS` poles each, 3 dB down at the band's edges.
#[derive(Clone, Copy)]
pub(crate) struct BandPass<const SECTIONS: usize> {
    high_passes: [Svf; SECTIONS],
    low_passes: [Svf; SECTIONS],
    warped_low: f64,
    warped_high: f64,
}

impl<const SECTIONS: usize> BandPass<SECTIONS> {
    pub fn new(band: Band, rate_hz: f64) -> Self {
        let sections = [Svf::default(); SECTIONS];
        let mut filter =
            Self { high_passes: sections, low_passes: sections, warped_low: 0.0, warped_high: 0.0 };
        filter.tune(band, rate_hz);
        filter
    }

    pub fn tune(&mut self, band: Band, rate_hz: f64) {
        self.warped_low = warp(band.low_hz, rate_hz);
        self.warped_high = warp(band.high_hz, rate_hz);
        for section in 0..SECTIONS {
            let damping = Self::damping(section);
            self.high_passes[section].tune(self.warped_low, damping);
            self.low_passes[section].tune(self.warped_high, damping);
        }
    }

    fn damping(section: usize) -> f64 {
        2.0 * libm::sin(PI * (2 * section + 1) as f64 / (4 * SECTIONS) as f64)
    }

    /// The time constant of the slowest pole.
    pub fn time_constant_s(band: Band) -> f64 {
        1.0 / (PI * band.low_hz * Self::damping(0))
    }

    /// The delay of the low-pass edge, which is what holds back the start of a burst.
    pub fn delay_samples(&self) -> f64 {
        (0..SECTIONS).map(Self::damping).sum::<f64>() / (2.0 * self.warped_high)
    }

    /// The power gain at a frequency that went through [`warp`].
    pub fn power_gain(&self, warped: f64) -> f64 {
        let skirt = |ratio: f64| 1.0 + ratio.powi(4 * SECTIONS as i32);
        1.0 / (skirt(self.warped_low / warped) * skirt(warped / self.warped_high))
    }

    pub fn clear(&mut self) {
        self.sections().for_each(Svf::clear);
    }

    fn sections(&mut self) -> impl Iterator<Item = &mut Svf> {
        self.high_passes.iter_mut().chain(&mut self.low_passes)
    }

    /// The high-pass sections, and the low-pass ones.
    pub(super) fn edges(&self) -> [[Svf; SECTIONS]; 2] {
        [self.high_passes, self.low_passes]
    }

    #[inline(always)]
    pub fn process(&mut self, input: f64) -> f64 {
        let high_passed = self.high_passes.iter_mut().fold(input, |x, svf| svf.split(x).high);
        self.low_passes.iter_mut().fold(high_passed, |x, svf| svf.split(x).low)
    }
}
