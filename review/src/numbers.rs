//! Small sums that the findings of the survey share.

use std::cmp::Ordering;
use std::ops::Range;

use multiversion::multiversion;

use super::vector::sum_of;

/// For a normal distribution.
pub const SD_PER_MEDIAN_DEVIATION: f64 = 1.4826;

/// In samples, and one at least.
pub fn len_of(seconds: f64, rate_hz: f64) -> usize {
    ((seconds * rate_hz).round() as usize).max(1)
}

/// A float of either width.
pub trait Float: Copy + Default {
    fn order(&self, other: &Self) -> Ordering;
}

impl Float for f32 {
    fn order(&self, other: &Self) -> Ordering {
        self.total_cmp(other)
    }
}

impl Float for f64 {
    fn order(&self, other: &Self) -> Ordering {
        self.total_cmp(other)
    }
}

/// The value that `share` of the values lie below, or 0 if there is none.
pub fn quantile<Value: Float>(values: impl IntoIterator<Item = Value>, share: f64) -> Value {
    let mut values: Vec<_> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return Value::default() };
    *values.select_nth_unstable_by((share * last as f64).round() as usize, Value::order).1
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// The mean of the value at `at` and up to `reach` on each side.
pub fn mean_around(values: &[f64], at: usize, reach: usize) -> f64 {
    mean(&values[at.saturating_sub(reach)..values.len().min(at + reach + 1)])
}

/// [`mean_around`] each value.
pub fn means_around(values: &[f64], reach: usize) -> Vec<f64> {
    let mut sums = vec![0.0; values.len()];
    // All sums take each neighbour together, so that they run in vectors.
    for (skipped, first) in (1..=reach).rev().map(|it| (it, 0)).chain((0..=reach).map(|it| (0, it)))
    {
        let neighbours = values.get(first..).unwrap_or_default();
        sums.iter_mut().skip(skipped).zip(neighbours).for_each(|(sum, value)| *sum += value);
    }
    let count = |at: usize| values.len().min(at + reach + 1) - at.saturating_sub(reach);
    sums.iter_mut().enumerate().for_each(|(at, sum)| *sum /= f64::from(count(at) as u32));
    sums
}

/// The mean square about the mean.
pub fn variance(samples: &[f32]) -> f64 {
    let count = samples.len().max(1) as f64;
    let mean = sum_of(samples, |it| it) / count;
    sum_of(samples, |it| (it - mean).powi(2)) / count
}

/// The mean square of each whole cell.
#[multiversion(targets("x86_64+avx2"))]
pub fn powers(samples: &[f32], cell_len: usize) -> Vec<f64> {
    let mut powers = vec![0.0; samples.len() / cell_len];
    for (power, cell) in powers.iter_mut().zip(samples.chunks_exact(cell_len)) {
        *power = sum_of(cell, |it| it * it) / cell_len as f64;
    }
    powers
}

/// The runs of consecutive places where something holds.
pub fn runs(holds: impl Iterator<Item = bool>) -> impl Iterator<Item = Range<usize>> {
    let mut places = holds.chain([false]).enumerate();
    std::iter::from_fn(move || {
        let (start, _) = places.find(|(_, holds)| *holds)?;
        let (end, _) = places.find(|(_, holds)| !holds)?;
        Some(start..end)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn means_take_what_there_is_at_the_ends() {
        assert_eq!(means_around(&[3.0, 6.0, 0.0, 9.0], 1), [4.5, 3.0, 5.0, 4.5]);
        assert_eq!(means_around(&[3.0, 6.0], 5), [4.5, 4.5]);
    }
}
