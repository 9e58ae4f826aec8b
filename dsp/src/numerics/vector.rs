//! Sums in vector instructions. The compiler may not reorder float additions by itself.
//!
//! A function with several targets is built once for each, and the processor runs the best that it
//! can. The order of additions is the same, and so are the bits. AVX-512 is asked for with VBMI2,
//! which leaves out the first processors that had it: they slow their clock for it.

use std::ops::Range;

use multiversion::multiversion;
use wide::{f32x4, f32x8};

pub(crate) const LANES: usize = 8;

/// The sum of products over the shorter slice.
#[multiversion(targets("x86_64+avx"))]
pub fn dot(left: &[f32], right: &[f32]) -> f32 {
    inlined_dot(left, right)
}

/// The [`dot`] of `taps` with each stretch of `samples` that starts at a multiple of `step`.
#[multiversion(targets("x86_64+avx"))]
pub(crate) fn sliding_dots(taps: &[f32], samples: &[f32], step: usize, dots: &mut [f32]) {
    for (index, dot) in dots.iter_mut().enumerate() {
        *dot = inlined_dot(taps, &samples[index * step..][..taps.len()]);
    }
}

#[inline(always)]
fn inlined_dot(left: &[f32], right: &[f32]) -> f32 {
    let len = left.len().min(right.len());
    // Four accumulators hide the latency of the additions.
    let (left, left_tail) = left[..len].as_chunks::<{ 4 * LANES }>();
    let (right, right_tail) = right[..len].as_chunks::<{ 4 * LANES }>();
    let mut wide_sums = [0.0; 4 * LANES];
    for (left, right) in left.iter().zip(right) {
        add_products(&mut wide_sums, left, right);
    }
    let mut sums = [0.0; LANES];
    for (lane, sum) in sums.iter_mut().enumerate() {
        let part = |quarter: usize| wide_sums[lane + quarter * LANES];
        *sum = (part(0) + part(1)) + (part(2) + part(3));
    }
    let (left, left_tail) = left_tail.as_chunks::<LANES>();
    let (right, right_tail) = right_tail.as_chunks::<LANES>();
    for (left, right) in left.iter().zip(right) {
        add_products(&mut sums, left, right);
    }
    let tail: f32 = left_tail.iter().zip(right_tail).map(|(a, b)| a * b).sum();
    f32x8::from(sums).reduce_add() + tail
}

#[inline(always)]
pub(crate) fn add_products<const LEN: usize>(
    sums: &mut [f32; LEN],
    left: &[f32; LEN],
    right: &[f32; LEN],
) {
    for lane in 0..LEN {
        sums[lane] += left[lane] * right[lane];
    }
}

/// The sum of each of four vectors' lanes.
#[inline(always)]
pub(crate) fn sums_across(vectors: &[[f32; LANES]; 4]) -> [f32; 4] {
    let halve = |index: usize| {
        let [low, high]: [f32x4; 2] = bytemuck::cast(vectors[index]);
        low + high
    };
    let [a, b, c, d] = f32x4::transpose([halve(0), halve(1), halve(2), halve(3)]);
    ((a + b) + (c + d)).to_array()
}

#[multiversion(targets("x86_64+avx"))]
pub(crate) fn sum_of_squares(values: &[f32]) -> f32 {
    inlined_dot(values, values)
}

#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn sum(values: &[f32]) -> f32 {
    sum_of(values, |value| value)
}

#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn sum_of_magnitudes(values: &[f32]) -> f32 {
    sum_of(values, f32::abs)
}

/// In four vectors at once, since each addition waits for the one before.
#[inline(always)]
fn sum_of(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    let (runs, tail) = values.as_chunks::<{ 4 * LANES }>();
    let mut sums = [0.0; 4 * LANES];
    for run in runs {
        sums.iter_mut().zip(run).for_each(|(sum, &value)| *sum += term(value));
    }
    let [a, b, c, d]: [f32x8; 4] = bytemuck::cast(sums);
    ((a + b) + (c + d)).reduce_add() + tail.iter().map(|&value| term(value)).sum::<f32>()
}

/// Writes each value times its weight to `products`.
#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
pub(crate) fn weigh(values: &[f32], weights: &[f32], products: &mut [f32]) {
    for ((product, value), weight) in products.iter_mut().zip(values).zip(weights) {
        *product = value * weight;
    }
}

/// The greatest of values that are finite, or zero if that is greater.
#[inline(always)]
pub(crate) fn greatest(values: &[f32]) -> f32 {
    // The bits of positive floats are in their order, and the compiler is free to reorder integers.
    let bits = values.iter().fold(0, |most, value| most.max(value.to_bits().cast_signed()));
    f32::from_bits(bits.cast_unsigned())
}

/// The last of these `bins` with the most power. Those past the end have none.
#[inline]
pub fn last_strongest(powers: &[f32], bins: Range<usize>) -> usize {
    // With the power in the high bits and the bin in the low ones, there is no branch to guess.
    let key =
        |bin: usize| u64::from(powers.get(bin).map_or(0, |it| it.to_bits())) << 32 | bin as u64;
    bins.map(key).fold(0, u64::max) as u32 as usize
}

pub(crate) struct Totals {
    pub sum: f32,
    pub squares: f32,
    pub min: f32,
    pub max: f32,
}

/// Subtracts `offset` from all values and totals them in the same pass.
#[inline(always)]
pub(crate) fn shift_and_total(values: &mut [f32], offset: f32) -> Totals {
    let mut totals = Totals { sum: 0.0, squares: 0.0, min: f32::MAX, max: f32::MIN };
    let (vectors, tail) = values.as_chunks_mut::<4>();
    if !vectors.is_empty() {
        let [mut sum, mut squares, mut min, mut max] =
            [0.0, 0.0, f32::MAX, f32::MIN].map(f32x4::splat);
        for values in vectors {
            let shifted = f32x4::from(*values) - f32x4::splat(offset);
            *values = shifted.to_array();
            sum += shifted;
            squares += shifted * shifted;
            min = min.fast_min(shifted);
            max = max.fast_max(shifted);
        }
        let [a, b, c, d] = min.to_array();
        let [e, f, g, h] = max.to_array();
        let min = lesser(lesser(a, b), lesser(c, d));
        let max = greater(greater(e, f), greater(g, h));
        totals = Totals { sum: sum.reduce_add(), squares: squares.reduce_add(), min, max };
    }
    for value in tail {
        *value -= offset;
        totals.sum += *value;
        totals.squares += *value * *value;
        totals.min = lesser(totals.min, *value);
        totals.max = greater(totals.max, *value);
    }
    totals
}

/// One instruction, where `f32::min` takes several to handle NaN.
#[inline]
pub(crate) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline]
pub(crate) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
