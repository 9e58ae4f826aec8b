//! How far a perfect meter would be off, since a second of noise does not pin its median down.

use std::collections::BTreeMap;

use myobench_dsp::{Band, Spectrum};
use myobench_results::internal::TrueCourse;
use myobench_results::median;

/// The track's own spectra are averaged over true medians this far apart.
const GROUP_HZ: f64 = 20.0;
/// The density at the median is taken over this share of the power around it.
const MIDDLE_SHARE: f64 = 0.2;
/// A spectrum with this share of its power in two slices is a sine's, which does not scatter.
const SINE_SHARE: f64 = 0.9;

/// The standard deviation of the median of an untapered periodogram of 1 s, at each true median.
pub struct NoiseFloor(BTreeMap<i64, f64>);

/// The errors that the noise alone gives, as standard deviations.
#[derive(Clone, Copy)]
pub struct OwnErrors {
    /// Of one reading.
    pub scatter_hz: f64,
    /// Of the mean of all.
    pub bias_hz: f64,
}

fn group(mdf_hz: f64) -> i64 {
    (mdf_hz / GROUP_HZ).round() as i64
}

impl NoiseFloor {
    pub fn of(spectra: &[Spectrum], band: Band, truth: &TrueCourse) -> Self {
        let mut sums = BTreeMap::new();
        for spectrum in spectra {
            let total: f64 = spectrum.power.iter().copied().map(f64::from).sum();
            let shares = spectrum.power.map(|power| f64::from(power) / total);
            let is_noise = shares.windows(2).all(|pair| pair[0] + pair[1] < SINE_SHARE);
            if let Some(mdf_hz) = truth.at(spectrum.time_s).filter(|_| is_noise) {
                let sum = sums.entry(group(mdf_hz)).or_insert([0.0; Spectrum::SLICES]);
                sum.iter_mut().zip(shares).for_each(|(sum, share)| *sum += share);
            }
        }
        let slice_hz = (band.high_hz - band.low_hz) / Spectrum::SLICES as f64;
        Self(sums.into_iter().map(|(group, sum)| (group, scatter_hz(&sum, slice_hz))).collect())
    }

    /// For readings at which the truth sounds. `None` unless most of them are of noise.
    pub fn of_readings(&self, readings: &[[f64; 2]], truth: &TrueCourse) -> Option<OwnErrors> {
        let floor = |point: &[f64; 2]| self.0.get(&group(truth.at(point[0])?));
        let floors: Vec<_> = readings.iter().filter_map(floor).collect();
        let squares: f64 = floors.iter().map(|floor| floor.powi(2)).sum();
        let scatter_hz = (squares / floors.len() as f64).sqrt();
        let bias_hz = scatter_hz / covered_s(readings).max(1.0).sqrt();
        (2 * floors.len() > readings.len()).then_some(OwnErrors { scatter_hz, bias_hz })
    }
}

/// The seconds of signal that readings in order stand for, if none has a window over 1 s.
pub fn covered_s(readings: &[[f64; 2]]) -> f64 {
    let step_s = median(readings.windows(2).map(|pair| pair[1][0] - pair[0][0]));
    readings.len() as f64 * step_s.map_or(1.0, |step_s| step_s.min(1.0))
}

/// The power under the true median varies by half of the root of ∫S², for a total of 1. The density
/// there turns that into hertz.
fn scatter_hz(powers: &[f64], slice_hz: f64) -> f64 {
    let total: f64 = powers.iter().sum();
    let quantile_hz = |share: f64| {
        let mut left = share * total;
        let filled = powers.iter().map(|&power| {
            let part = (left / power.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            left -= power;
            part
        });
        slice_hz * filled.sum::<f64>()
    };
    let width_hz = quantile_hz(0.5 + MIDDLE_SHARE / 2.0) - quantile_hz(0.5 - MIDDLE_SHARE / 2.0);
    let squares: f64 = powers.iter().map(|power| (power / total).powi(2) / slice_hz).sum();
    squares.sqrt() / 2.0 * width_hz / MIDDLE_SHARE
}
