//! Held samples that no longer repeat, since the signal was filtered or decimated after the hold.
//!
//! Holding at a rate `r` copies each frequency `f` to `r - f`, with `f² / (r - f)²` of its power. So
//! the spectrum times `f²` is its own mirror image about `r / 2`, down to its chance ripple.

use super::spectrum::Spectrum;

const LOWEST_RATE_HZ: f64 = 100.0;
/// Up to this many times the highest frequency seen, the upper half of the original has an image.
const HIGHEST_RATE_OVER_TOP: f64 = 4.0 / 3.0;
/// Pairs of frequencies are compared from here up, where an amplifier passes the muscle's signal.
const LOWEST_HZ: f64 = 20.0;
/// The ripple is what is left of the spectrum's logarithm after a mean over this many blurs.
const SMOOTHING_BLURS: f64 = 2.0;
/// Ripple is cut off at this many times its median size, so that a few lines decide nothing.
const LARGEST_OVER_MEDIAN_RIPPLE: f64 = 2.0;
const LEAST_CORRELATION: f64 = 0.7;
/// The correlation must be this many standard errors, since a thousand rates are tried.
const LEAST_STANDARD_ERRORS: f64 = 6.0;
const FISHER_LOST_PAIRS: f64 = 3.0;
/// The two halves may differ by this much on average. Evenly spaced lines are mirrored too, but not
/// with these sizes.
const MOST_MISMATCH_DB: f64 = 2.0;

pub(super) fn true_rate_hz(spectrum: &Spectrum) -> Option<f64> {
    let bins = spectrum.bins(LOWEST_HZ, spectrum.highest_hz);
    let level_db = |(bin, share): (usize, &f64)| {
        10.0 * (share * (bin * bin) as f64).max(f64::MIN_POSITIVE).log10()
    };
    let levels_db: Vec<_> = spectrum.shares.iter().enumerate().map(level_db).collect();
    let blur_bins = spectrum.blur_hz() / spectrum.bin_hz;
    let ripple = ripple_of(&levels_db, (SMOOTHING_BLURS * blur_bins).round() as usize);

    let is_mirrored_by = |rate_bin: usize| {
        // Bins within a blur of the middle are like their images in any spectrum.
        let from = bins.start.max((rate_bin + 1).saturating_sub(bins.end));
        let lower = from..(rate_bin / 2).saturating_sub(blur_bins as usize);
        let count = lower.len() as f64;
        let mut mismatch_db = 0.0;
        let is_mismatched = lower.clone().any(|bin| {
            mismatch_db += (levels_db[bin] - levels_db[rate_bin - bin]).abs();
            mismatch_db > MOST_MISMATCH_DB * count
        });
        if lower.is_empty() || is_mismatched {
            return false;
        }
        let [mut product, mut lower_energy, mut upper_energy] = [0.0; 3];
        for bin in lower {
            product += ripple[bin] * ripple[rate_bin - bin];
            lower_energy += ripple[bin].powi(2);
            upper_energy += ripple[rate_bin - bin].powi(2);
        }
        let correlation = product / f64::sqrt(lower_energy * upper_energy);
        // After Fisher's transform, a correlation's standard error is one over the root of its pairs.
        let standard_errors =
            correlation.min(1.0).atanh() * (count / blur_bins - FISHER_LOST_PAIRS).sqrt();
        correlation > LEAST_CORRELATION && standard_errors > LEAST_STANDARD_ERRORS
    };
    // Multiples of the rate are mirrors too, so the lowest is the one.
    let mut rate_bins = (LOWEST_RATE_HZ / spectrum.bin_hz) as usize
        ..(HIGHEST_RATE_OVER_TOP * bins.end as f64) as usize;
    let rate_bin = rate_bins.find(|&rate_bin| is_mirrored_by(rate_bin))?;
    Some(rate_bin as f64 * spectrum.bin_hz)
}

fn ripple_of(levels_db: &[f64], reach: usize) -> Vec<f64> {
    let ripple_at = |bin: usize| {
        let near = &levels_db[bin.saturating_sub(reach)..(bin + reach + 1).min(levels_db.len())];
        levels_db[bin] - near.iter().sum::<f64>() / near.len() as f64
    };
    let ripple: Vec<_> = (0..levels_db.len()).map(ripple_at).collect();
    let median = myobench_results::median(ripple.iter().map(|db| db.abs())).unwrap_or(0.0);
    let largest = LARGEST_OVER_MEDIAN_RIPPLE * median;
    ripple.into_iter().map(|db| db.min(largest).max(-largest)).collect()
}
