//! Sums and filters on a whole series at once, for the searches for hum and heart.

use std::ops::Range;

use multiversion::multiversion;

use super::correlate::correlated_in_steps;
use super::low_pass::LowPass;
use super::numbers::quantile;
use super::sinc::interpolated;
use super::vector::{combined, dot, padded, product, sliding_means, sum_of};

/// Evenly spaced samples, of which the first is at time zero.
#[derive(Clone)]
pub(super) struct Series {
    pub values: Vec<f32>,
    pub rate_hz: f64,
}

/// Samples about their mean, in units of their mean deviation. Thresholds then hold at any scale.
pub(super) struct Standardized {
    pub signal: Series,
    pub unit: f64,
}

/// `None` if the samples, which must be finite, are constant.
#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
pub(super) fn standardized(samples: &[f32], rate_hz: f64) -> Option<Standardized> {
    let count = samples.len() as f64;
    let mean = sum_of(samples, |it| it) / count;
    let unit = sum_of(samples, |it| (it - mean).abs()) / count;
    let scale = unit.recip();
    let mut values = vec![0.0; samples.len()];
    for (value, &sample) in values.iter_mut().zip(samples) {
        *value = ((f64::from(sample) - mean) * scale) as f32;
    }
    unit.is_normal().then_some(Standardized { signal: Series { values, rate_hz }, unit })
}

impl Series {
    /// Other values at the same rate.
    pub fn with(&self, values: Vec<f32>) -> Self {
        Self { values, rate_hz: self.rate_hz }
    }

    pub fn seconds(&self) -> f64 {
        self.values.len() as f64 / self.rate_hz
    }

    /// The number of samples in so many seconds.
    pub fn count(&self, seconds: f64) -> usize {
        (seconds * self.rate_hz).round() as usize
    }

    /// The indices between two times, as far as there are any.
    pub fn indices(&self, from_s: f64, to_s: f64) -> Range<usize> {
        self.count(from_s).min(self.values.len())..self.count(to_s).min(self.values.len())
    }

    /// The mean square between two times, unless that is outside the series.
    pub fn power_between(&self, from_s: f64, to_s: f64) -> Option<f32> {
        let part = &self.values[self.indices(from_s, to_s)];
        (!part.is_empty()).then(|| dot(part, part) / part.len() as f32)
    }

    /// The mean square around each sample, under a triangle that is `width_s` wide at half height.
    pub fn local_power(&self, width_s: f64) -> Self {
        let squares = product(&self.values, &self.values);
        let reach = self.count(width_s / 2.0).max(1);
        self.with(moving_mean(&moving_mean(&squares, reach), reach))
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.with(combined(&self.values, &other.values, |a, b| a - b))
    }

    /// `len` values from a time on, which may lie between samples. Zero outside the series.
    pub fn piece(&self, from_s: f64, len: usize) -> Vec<f32> {
        interpolated(&self.values, from_s * self.rate_hz, len)
    }

    /// Like [`Self::piece`], from the nearest sample on.
    pub fn rough_piece(&self, from_s: f64, len: usize) -> Vec<f32> {
        padded(&self.values, (from_s * self.rate_hz).round() as isize, len)
    }

    /// Through a second-order Butterworth low-pass, forwards and backwards, which delays nothing.
    pub fn low_passed(&self, hz: f64) -> Self {
        let filter = LowPass::new(hz / self.rate_hz);
        let run = |values: &mut [f32]| {
            // As if the level of the first quarter period had always been there.
            let lead = &values[..self.count(0.25 / hz).max(1).min(values.len())];
            filter.apply(values, f64::from(mean(lead)));
            values.reverse();
        };
        let mut values = self.values.clone();
        run(&mut values);
        run(&mut values);
        self.with(values)
    }

    /// What [`Self::low_passed`] takes away, which is the matching high-pass.
    pub fn high_passed(&self, hz: f64) -> Self {
        self.minus(&self.low_passed(hz))
    }

    /// Every `factor`th sample after a symmetric filter of odd length. The ends are mirrored.
    pub fn decimated(&self, factor: usize, taps: &[f32]) -> Self {
        let values = correlated_in_steps(&mirrored(&self.values, taps.len() / 2), taps, factor);
        Self { values, rate_hz: self.rate_hz / factor as f64 }
    }
}

/// Zero if there are no values.
#[inline(always)]
pub(super) fn mean(values: &[f32]) -> f32 {
    (sum_of(values, |it| it) / values.len().max(1) as f64) as f32
}

pub(super) fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    quantile(values, 0.5)
}

/// The mean of the powers within `reach` of each, as far as there are any.
pub(super) fn moving_mean(powers: &[f32], reach: usize) -> Vec<f32> {
    let len = powers.len();
    let extended = padded(powers, -(reach as isize), len + 2 * reach);
    let width = (2 * reach + 1) as f32;
    let mut means = sliding_means(&extended, 2 * reach + 1);
    for index in (0..reach.min(len)).chain(len.saturating_sub(reach).max(reach)..len) {
        let count = (index + reach + 1).min(len) - index.saturating_sub(reach);
        means[index] *= width / count as f32;
    }
    means
}

/// Rises smoothly from 0 to 1 as `share` does.
pub(super) fn fade(share: f64) -> f32 {
    let share = share.clamp(0.0, 1.0);
    (share * share * (3.0 - 2.0 * share)) as f32
}

/// With `reach` more values at each end, as in a mirror.
pub(super) fn mirrored(values: &[f32], reach: usize) -> Vec<f32> {
    let last = values.len() - 1;
    let mut extended = Vec::with_capacity(values.len() + 2 * reach);
    extended.extend((1..=reach).rev().map(|offset| values[offset.min(last)]));
    extended.extend_from_slice(values);
    extended.extend((1..=reach).map(|offset| values[last.saturating_sub(offset)]));
    extended
}

/// Where a parabola through three values peaks, in steps from the middle one.
pub(super) fn top_of([left, middle, right]: [f32; 3]) -> f64 {
    let curvature = 2.0 * middle - left - right;
    if curvature > 0.0 { f64::from(0.5 * (right - left) / curvature).clamp(-1.0, 1.0) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use myobench_reference::assert_near;

    use super::*;

    fn wave(hz: f64, time_s: f64) -> f64 {
        (TAU * hz * time_s).sin()
    }

    fn series(hz: f64, len: u32) -> Series {
        let values = (0..len).map(|index| wave(hz, f64::from(index) / 400.0) as f32).collect();
        Series { values, rate_hz: 400.0 }
    }

    #[test]
    fn the_low_pass_halves_a_sine_at_its_cutoff_and_does_not_delay_it() {
        for len in [800, 801] {
            let sine = series(20.0, len);
            for (got, whole) in
                sine.low_passed(20.0).values.iter().zip(&sine.values).take(600).skip(200)
            {
                assert_near!(f64::from(*got), f64::from(*whole) / 2.0, 1e-5);
            }
        }
    }

    #[test]
    fn a_slow_sine_is_interpolated_at_any_fraction_of_a_sample() {
        for first in [20.0, 20.000_000_001, 20.3, 20.5, 20.999_999_999] {
            for (got, step) in
                interpolated(&series(30.0, 100).values, first, 50).into_iter().zip(0..)
            {
                assert_near!(f64::from(got), wave(30.0, (first + f64::from(step)) / 400.0), 1e-3);
            }
        }
    }

    #[test]
    fn a_moving_mean_takes_what_there_is_at_the_ends() {
        assert_eq!(moving_mean(&[3.0, 6.0, 0.0, 9.0], 1), [4.5, 3.0, 5.0, 4.5]);
    }
}
