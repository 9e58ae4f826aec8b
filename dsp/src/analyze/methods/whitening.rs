//! An amplitude estimate in which every part of the band has an equal say. Plain RMS rests on the
//! few strongest parts, so it scatters more.

use crate::analyze::Spectrum;

/// The spectrum's shape is the mean over about this long.
const MEMORY_S: f64 = 10.0;
/// Slices weaker than this share of the mean are not raised further: they are mostly noise.
const WEAKEST_SHARE: f32 = 0.02;

pub(in crate::analyze) struct Whitener {
    least_weight: f32,
    frames: u32,
    mean_slices: [f32; Spectrum::SLICES],
    mean_power: f32,
    mean_whitened: f32,
}

impl Whitener {
    pub fn new(hop_s: f64) -> Self {
        let least_weight = (hop_s / MEMORY_S) as f32;
        Self {
            least_weight,
            frames: 0,
            mean_slices: [0.0; Spectrum::SLICES],
            mean_power: 0.0,
            mean_whitened: 0.0,
        }
    }

    /// Scaled to equal the plain RMS on average.
    pub fn rms(&mut self, slices: &[f32; Spectrum::SLICES], plain_rms: f32) -> f32 {
        self.frames = self.frames.saturating_add(1);
        let weight = self.least_weight.max(1.0 / self.frames as f32);
        self.mean_power += weight * (plain_rms * plain_rms - self.mean_power);
        self.mean_slices
            .iter_mut()
            .zip(slices)
            .for_each(|(mean, new)| *mean += weight * (new - *mean));
        let weakest =
            WEAKEST_SHARE * self.mean_slices.iter().sum::<f32>() / Spectrum::SLICES as f32;
        let whitened = |slices: &[f32]| -> f32 {
            slices.iter().zip(self.mean_slices).map(|(power, mean)| power / (mean + weakest)).sum()
        };
        let power = self.mean_power * whitened(slices) / whitened(&self.mean_slices);
        // The mean shape lags behind a spectrum that compresses, which would read too low.
        self.mean_whitened += weight * (power - self.mean_whitened);
        (power * (self.mean_power / self.mean_whitened)).sqrt()
    }
}
