//! Finds the strongest stretch of a spectrum.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

const LANES: usize = 16;
/// This many powers past the last bin are read, and do not matter.
pub(super) const SLACK: usize = LANES - 1;
/// A stretch with more than this share of the strongest one's power may differ from it by rounding.
const RIVAL_SHARE: f32 = 0.9998;

/// Where the first of the strongest stretches of `width` starts, among so many `bins`.
pub(super) fn start(level: Level, powers: &[f32], bins: usize, width: usize) -> usize {
    let unrivalled = dispatch!(level, simd => unrivalled(simd, powers, bins + 1 - width, width));
    unrivalled.unwrap_or_else(|| by_running_sum(&powers[..bins], width))
}

fn by_running_sum(powers: &[f32], width: usize) -> usize {
    let mut sum: f32 = powers[..width].iter().sum();
    let mut most = sum.max(0.0);
    let mut start = 0;
    for (next, (gone, new)) in (1..).zip(powers.iter().zip(&powers[width..])) {
        sum += new - gone;
        if sum > most {
            (most, start) = (sum, next);
        }
    }
    start
}

/// What [`by_running_sum`] would give, if the order of the additions cannot matter. It is several
/// times as quick, since none of the `count` stretches waits for the one before.
#[inline(always)]
fn unrivalled<S: Simd>(simd: S, powers: &[f32], count: usize, width: usize) -> Option<usize> {
    let zero = f32x16::splat(simd, 0.0);
    let [mut best, mut second, mut best_start] = [zero; 3];
    let mut starts = f32x16::load_array(simd, std::array::from_fn(|lane| lane as f32));
    for first in (0..count).step_by(LANES) {
        let mut sums = zero;
        for part in powers[first..][..width + SLACK].array_windows() {
            sums += f32x16::load_array_ref(simd, part);
        }
        let sums = starts.simd_lt(count as f32).select(sums, zero);
        best_start = sums.simd_gt(best).select(starts, best_start);
        second = second.max(best.min(sums));
        best = best.max(sums);
        starts += LANES as f32;
    }
    let least = RIVAL_SHARE * best.reduce_max();
    let lanes = best.simd_ge(least).to_bitmask();
    let is_alone = lanes.count_ones() == 1 && second.simd_lt(least).all_true();
    is_alone.then(|| best_start[lanes.trailing_zeros() as usize] as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_first_of_the_strongest_whatever_follows_the_bins() {
        for (bins, width) in [(5, 5), (16, 1), (17, 3), (100, 5), (333, 41)] {
            // Whole numbers, whose sums are exact. A short period gives stretches that tie.
            for period in [3, 16, 1009] {
                let power = |bin: usize| ((bin % period).pow(2) * 31 % 97 + 1) as f32;
                let powers: Vec<_> = (0..bins).map(power).chain([1e9; SLACK]).collect();
                let sums: Vec<f32> =
                    powers[..bins].windows(width).map(|it| it.iter().sum()).collect();
                let most = sums.iter().copied().fold(0.0, f32::max);
                let wanted = sums.iter().position(|&sum| sum == most);
                assert_eq!(Some(start(Level::new(), &powers, bins, width)), wanted);
            }
        }
    }
}
