//! Splits a signal into octaves that add up to it again, each at a rate that suits it: a Laplacian
//! pyramid (Burt and Adelson 1983).

use crate::correlate::correlated;
use crate::series::{Series, mirrored};
use crate::sinc::low_pass_taps;

/// The filter before each halving of the rate. It cuts early, so that nothing aliases and each
/// octave can be interpolated closely.
const CUTOFF_SHARE: f64 = 0.125;
const REACH: usize = 10;
/// An octave starts at about this share of its rate.
const BOTTOM_SHARE: f64 = 0.1;
/// Below this is drift.
const LOWEST_HZ: f64 = 1.2;

/// About where an octave starts, which is also its width.
pub(super) fn bottom_hz(octave: &Series) -> f64 {
    BOTTOM_SHARE * octave.rate_hz
}

/// The sum of what `change` makes of each octave. The highest reaches up to half the rate.
pub(super) fn map(signal: &Series, change: &impl Fn(Series) -> Series) -> Series {
    let taps = low_pass_taps(CUTOFF_SHARE, REACH);
    let lower = signal.decimated(2, &taps);
    let len = signal.values.len();
    let mut changed = change(signal.minus(&doubled(&lower, &taps, len)));
    if bottom_hz(&lower) >= LOWEST_HZ {
        let below = doubled(&map(&lower, change), &taps, len);
        changed.values.iter_mut().zip(below.values).for_each(|(sum, part)| *sum += part);
    }
    changed
}

/// `len` samples at twice the rate. Every other tap meets a sample, and so counts twice.
fn doubled(lower: &Series, taps: &[f32], len: usize) -> Series {
    let extended = mirrored(&lower.values, REACH / 2);
    let [even, odd] = [0, 1].map(|phase| {
        let taps: Vec<f32> = taps[phase..].iter().step_by(2).map(|it| 2.0 * it).collect();
        correlated(&extended[phase..], &taps)
    });
    let pairs: Vec<[f32; 2]> = even.into_iter().zip(odd).map(Into::into).collect();
    let mut values = pairs.into_flattened();
    values.truncate(len);
    Series { values, rate_hz: 2.0 * lower.rate_hz }
}
