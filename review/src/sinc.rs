//! Windowed sincs, as low-passes and to interpolate between samples.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::correlate::correlated;
use super::vector::padded;

/// Interpolation uses this many samples on each side.
const INTERPOLATION_REACH: usize = 4;

/// The taps of a windowed sinc with unit gain, whose cutoff is a share of the rate.
pub(super) fn low_pass_taps(cutoff_share: f64, reach: usize) -> Vec<f32> {
    let tap = |index: usize| {
        let offset = index as f64 - reach as f64;
        let angle = 2.0 * PI * cutoff_share * offset;
        let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
        sinc * blackman((PI * offset / (reach as f64 + 1.0)).cos())
    };
    let taps: Vec<f64> = (0..=2 * reach).map(tap).collect();
    let sum: f64 = taps.iter().sum();
    taps.iter().map(|it| (it / sum) as f32).collect()
}

/// Blackman's window, from the cosine of an angle that is ±π at its ends.
fn blackman(cosine: f64) -> f64 {
    0.34 + 0.5 * cosine + 0.16 * cosine * cosine
}

/// Like [`padded`], from a place between two values.
pub(super) fn interpolated(values: &[f32], first: f64, len: usize) -> Vec<f32> {
    let before = first.floor();
    let taps = interpolation_taps(first - before);
    let start = before as isize + 1 - INTERPOLATION_REACH as isize;
    let needed = len + taps.len() - 1;
    match usize::try_from(start).ok().and_then(|start| values.get(start..start + needed)) {
        Some(within) => correlated(within, &taps),
        None => correlated(&padded(values, start, needed), &taps),
    }
}

/// A windowed sinc, for a place `fraction` of a step after a sample. From tap to tap the sine only
/// changes its sign, and the window's angle turns by a fixed step.
fn interpolation_taps(fraction: f64) -> [f32; 2 * INTERPOLATION_REACH] {
    let reach = INTERPOLATION_REACH as f64;
    let first_offset = 1.0 - reach - fraction;
    let turn = Complex64::cis(PI / reach);
    let mut window_phasor = Complex64::cis(PI * first_offset / reach);
    // From the nearer sample, where the sine is exact however small.
    let sine = (PI * fraction.min(1.0 - fraction)).sin();
    let taps: [f64; 2 * INTERPOLATION_REACH] = std::array::from_fn(|index| {
        let offset = (index as f64 + 1.0 - reach) - fraction;
        let sign = if (index + INTERPOLATION_REACH).is_multiple_of(2) { 1.0 } else { -1.0 };
        let sinc = if offset == 0.0 { 1.0 } else { sign * sine / (PI * offset) };
        let weight = blackman(window_phasor.re);
        window_phasor *= turn;
        sinc * weight
    });
    let sum: f64 = taps.iter().sum();
    taps.map(|it| (it / sum) as f32)
}
