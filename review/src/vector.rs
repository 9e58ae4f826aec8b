//! The inner loops of the survey, in vector instructions.
//!
//! The compiler may not reorder float additions, so sums run in lanes. A function with several
//! targets is built once for each, as in `dsp`. The order of additions is the same, and so are the
//! bits. What such a function calls gets its instructions only if it is inlined.

use std::hint::black_box;

use multiversion::multiversion;
pub(super) use myobench_dsp::internal::dot;

const LANES: usize = 8;

/// The mean of `width` powers from each index on, while they fit.
#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
pub(super) fn sliding_means(powers: &[f32], width: usize) -> Vec<f32> {
    const PART_LEN: usize = 256;
    let (lead, entering) = powers.split_at(width - 1);
    let mut sum: f64 = lead.iter().map(|&it| f64::from(it)).sum();
    let mut means = vec![0.0; entering.len()];
    let mut sums = [0.0; PART_LEN];
    let blocks = entering.chunks(PART_LEN).zip(powers.chunks(PART_LEN));
    for ((entering, leaving), means) in blocks.zip(means.chunks_mut(PART_LEN)) {
        for ((change, &entering), &leaving) in sums.iter_mut().zip(entering).zip(leaving) {
            *change = f64::from(entering) - f64::from(leaving);
        }
        // The running sum takes four changes in a step, since each step waits for the last.
        for four in &mut sums.as_chunks_mut().0[..entering.len().div_ceil(4)] {
            let [a, b, c, d] = *four;
            *four = [sum, sum + a, sum + (a + b), sum + (a + b + c)];
            sum += a + b + c + d;
        }
        for ((mean, sum), &entering) in means.iter_mut().zip(&sums).zip(entering) {
            // Rounding can leave the sum just below zero.
            *mean = ((sum + f64::from(entering)) as f32).max(0.0) / width as f32;
        }
    }
    means
}

/// `len` values from index `first` on, with zeros for those that do not exist.
pub(super) fn padded(values: &[f32], first: isize, len: usize) -> Vec<f32> {
    let mut piece = Vec::with_capacity(len);
    piece.resize(first.min(0).unsigned_abs().min(len), 0.0);
    let source = values.get(first.max(0).unsigned_abs()..).unwrap_or_default();
    piece.extend_from_slice(&source[..source.len().min(len - piece.len())]);
    piece.resize(len, 0.0);
    piece
}

/// `change` of each pair of values.
#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
pub(super) fn combined<Change: Fn(f32, f32) -> f32>(
    left: &[f32],
    right: &[f32],
    change: Change,
) -> Vec<f32> {
    let mut changed = vec![0.0; left.len().min(right.len())];
    for ((changed, &left), &right) in changed.iter_mut().zip(left).zip(right) {
        *changed = change(left, right);
    }
    changed
}

pub(super) fn product(left: &[f32], right: &[f32]) -> Vec<f32> {
    combined(left, right, |a, b| a * b)
}

/// Adds `scale` times `part` to `sums`.
#[inline(always)]
pub(super) fn add_scaled(sums: &mut [f32], scale: f32, part: &[f32]) {
    sums.iter_mut().zip(part).for_each(|(sum, value)| *sum += scale * value);
}

/// The sum of `term` of each value, in double precision.
#[inline(always)]
pub(super) fn sum_of<Term: Fn(f64) -> f64>(values: &[f32], term: Term) -> f64 {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for chunk in chunks {
        for lane in 0..LANES {
            sums[lane] += term(chunk[lane].into());
        }
    }
    // Hidden, or the compiler would narrow the loop above to suit what follows.
    let sums = black_box(sums);
    let halves: [f64; LANES / 2] = std::array::from_fn(|lane| sums[lane] + sums[lane + LANES / 2]);
    halves.iter().sum::<f64>() + rest.iter().map(|&it| term(it.into())).sum::<f64>()
}

/// The greatest distance of a value from `centre`. The values must be numbers.
#[inline(always)]
pub(super) fn farthest_from(values: &[f32], centre: f32) -> f32 {
    // The bits of positive floats are in their order, and the compiler is free to reorder integers.
    let mut bits = 0;
    for value in values {
        bits = bits.max((value - centre).abs().to_bits());
    }
    f32::from_bits(bits)
}

/// The indices of the positive values that are higher than the one before, and no lower than the
/// one after.
#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
pub(super) fn peaks(values: &[f32]) -> Vec<usize> {
    const LEN: usize = u64::BITS as usize;
    let mut found = Vec::with_capacity(values.len() / 4);
    for start in (0..values.len()).step_by(LEN) {
        // A bit for each value, since in noise a branch for each would often be guessed wrong.
        let part = &values[start..values.len().min(start + LEN + 2)];
        let mut bits = 0;
        for (bit, &[before, value, after]) in part.array_windows().enumerate() {
            bits |= u64::from((value > before) & (value > 0.0) & (value >= after)) << bit;
        }
        while bits != 0 {
            found.push(start + 1 + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
    found
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// Small whole numbers, whose sums are exact in any order.
    pub fn numbers(len: usize) -> Vec<f32> {
        (0..len).map(|index| (index * index % 23) as f32 - 9.0).collect()
    }

    #[test]
    fn the_sums_are_those_of_their_definitions_at_any_length() {
        for len in [0, 1, 7, 8, 9, 40, 41, 77, 200, 3000] {
            let values = numbers(len);
            let squares: f32 = values.iter().map(|it| it * it).sum();
            assert_eq!(dot(&values, &values), squares);
            assert_eq!(sum_of(&values, |it| it * it), f64::from(squares));
            let farthest = values.iter().map(|it| (it - 3.0).abs()).fold(0.0, f32::max);
            assert_eq!(farthest_from(&values, 3.0), farthest);
        }
    }

    #[test]
    fn a_peak_is_positive_and_the_first_of_a_flat_top() {
        assert_eq!(peaks(&[9.0, 1.0, 2.0, 2.0, -3.0, -1.0, -2.0, 4.0, 0.0, 5.0]), [2, 7]);
        assert_eq!(peaks(&[0.0, 1.0, 0.0, 1.0, 0.0]), [1, 3]);
        assert!(peaks(&[]).is_empty());
        assert!(peaks(&[0.0, 1.0, 0.5].repeat(70)).into_iter().eq((1..210).step_by(3)));
    }
}
