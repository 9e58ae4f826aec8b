//! What a cheap first look for spikes needs to know of each block of a signal.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

const LANES: usize = 16;

#[derive(Debug)]
pub(super) struct Block {
    pub places: Range<usize>,
    /// The mean, about which the next two are taken.
    pub centre: f32,
    pub variance: f32,
    pub greatest_height: f32,
    pub mean_bend: f32,
    pub greatest_bend: f32,
}

/// The magnitude of the second difference. The ends are mirrored, so there must be two samples.
pub(super) fn bend(samples: &[f32], at: usize) -> f32 {
    (mirrored(samples, at as isize - 1) - 2.0 * samples[at] + mirrored(samples, at as isize + 1))
        .abs()
}

/// The sample at an index that may lie a little past either end.
fn mirrored(samples: &[f32], at: isize) -> f32 {
    let last = samples.len() - 1;
    samples[last.saturating_sub(last.abs_diff(at.unsigned_abs()))]
}

pub(super) fn blocks(samples: &[f32], block_len: usize) -> Vec<Block> {
    dispatch!(Level::new(), simd => blocks_with(simd, samples, block_len))
}

#[inline(always)]
fn blocks_with<S: Simd>(simd: S, samples: &[f32], block_len: usize) -> Vec<Block> {
    let mut blocks = Vec::with_capacity(samples.len().div_ceil(block_len));
    for start in (0..samples.len()).step_by(block_len) {
        let places = start..samples.len().min(start + block_len);
        let reach = start as isize - 1..(start + places.len().next_multiple_of(LANES)) as isize + 1;
        let past_an_end: Vec<_>;
        let around = match samples.get(reach.start as usize..reach.end as usize) {
            Some(around) => around,
            None => {
                past_an_end = reach.map(|at| mirrored(samples, at)).collect();
                &past_an_end
            }
        };
        blocks.push(block(simd, around, places));
    }
    blocks
}

/// `around` has the block's samples, filled up to whole vectors, and one more on each side.
#[inline(always)]
fn block<S: Simd>(simd: S, around: &[f32], places: Range<usize>) -> Block {
    let count = places.len() as i32 as f32;
    let [befores, owns, afters] = [0, 1, 2].map(|shift| around[shift..].as_chunks().0);
    let zero = f32x16::splat(simd, 0.0);
    let lanes = f32x16::load_array(simd, std::array::from_fn(|lane| lane as f32));
    // Summed about the first sample, so that an offset costs no digits.
    let first = around[1];
    let [mut sum, mut bend_sum, mut greatest_bend, mut squares, mut greatest_height] = [zero; 5];
    let mut indices = lanes;
    for ((before, own), after) in befores.iter().zip(owns).zip(afters) {
        let own = f32x16::load_array_ref(simd, own);
        let bends = f32x16::load_array_ref(simd, before) - (own + own)
            + f32x16::load_array_ref(simd, after);
        let is_inside = indices.simd_lt(count);
        let bends = is_inside.select(bends.abs(), zero);
        sum += is_inside.select(own - first, zero);
        bend_sum += bends;
        greatest_bend = greatest_bend.max(bends);
        indices += LANES as f32;
    }
    let centre = first + sum.reduce_sum() / count;
    let mut indices = lanes;
    for own in owns {
        let heights = (f32x16::load_array_ref(simd, own) - centre).abs();
        let heights = indices.simd_lt(count).select(heights, zero);
        squares += heights * heights;
        greatest_height = greatest_height.max(heights);
        indices += LANES as f32;
    }
    Block {
        places,
        centre,
        variance: squares.reduce_sum() / count,
        greatest_height: greatest_height.reduce_max(),
        mean_bend: bend_sum.reduce_sum() / count,
        greatest_bend: greatest_bend.reduce_max(),
    }
}

#[cfg(test)]
mod tests {
    use myobench_reference::{assert_near, white};

    use super::*;

    #[test]
    fn each_block_has_the_figures_of_their_definitions_under_an_offset() {
        let samples: Vec<_> = white(1, 403).iter().map(|it| it + 500.0).collect();
        assert_eq!(bend(&[1.0, 4.0, 2.0], 0), 6.0);
        assert_eq!(bend(&[1.0, 4.0, 2.0], 2), 4.0);
        for block_len in [10, 16, 100] {
            let blocks = blocks(&samples, block_len);
            assert!(blocks.iter().flat_map(|it| it.places.clone()).eq(0..samples.len()));
            for block in blocks {
                let each = |of: &dyn Fn(usize) -> f64| -> Vec<f64> {
                    block.places.clone().map(of).collect()
                };
                let mean = |all: &[f64]| all.iter().sum::<f64>() / all.len() as f64;
                let greatest = |all: &[f64]| all.iter().copied().fold(0.0, f64::max);
                let centre = mean(&each(&|at| samples[at].into()));
                let heights = each(&|at| (f64::from(samples[at]) - centre).abs());
                let squares: Vec<_> = heights.iter().map(|it| it * it).collect();
                let bends = each(&|at| bend(&samples, at).into());
                assert_near!(f64::from(block.centre), centre, 1e-4);
                assert_near!(f64::from(block.variance), mean(&squares), 1e-4);
                assert_near!(f64::from(block.greatest_height), greatest(&heights), 1e-4);
                assert_near!(f64::from(block.mean_bend), mean(&bends), 1e-4);
                assert_eq!(f64::from(block.greatest_bend), greatest(&bends));
            }
        }
    }
}
