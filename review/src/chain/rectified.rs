//! A rectified signal whose mean an AC coupling has taken off, so that it goes below zero again.
//!
//! It is still lopsided: it reaches far on one side, and meets a floor on the other. Raw EMG can be
//! as lopsided, but its sharpest turns are the tips of its tall spikes. Those of a rectified signal
//! are on the floor, where it was folded. That tells them apart, unless a high-pass near 20 Hz has
//! bent the floor or a low rate has blunted the folds.

use myobench_results::{Warning, WarningCode};

use crate::numbers::quantile;
use crate::series::mean;

/// Short, so that the floor is nearly straight in a block, and a heartbeat is in few of them.
const BLOCK_S: f64 = 0.1;
/// Two seconds are needed, and a minute is plenty.
const LEAST_BLOCKS: u32 = 20;
const MOST_BLOCKS: u32 = 600;
/// A block is lopsided if it reaches this many times as far to one side as to the other.
const LEAST_REACH_RATIO: f64 = 1.3;
const LEAST_LOPSIDED_SHARE: f64 = 0.85;
/// The mean skewness of the bends, toward the far side. Lopsided raw recordings have -0.15 to -0.75.
const LEAST_BEND_SKEWNESS: f64 = 0.1;

/// Without any coupling the floor is the same in every block: it scatters by under this share of
/// what the far side does, and is this much nearer to the mean.
const MOST_FLOOR_SCATTER: f64 = 0.2;
const LEAST_FAR_OVER_FLOOR: f64 = 1.8;

pub(super) struct Lopsidedness {
    block_len: usize,
    blocks: u32,
    upward_blocks: u32,
    downward_blocks: u32,
    bend_skewness_sum: f64,
    /// The lowest value, the mean and the highest value of each block.
    outlines: Vec<[f64; 3]>,
}

impl Lopsidedness {
    pub fn new(rate_hz: f64) -> Self {
        let block_len = (BLOCK_S * rate_hz) as usize;
        Self {
            block_len,
            blocks: 0,
            upward_blocks: 0,
            downward_blocks: 0,
            bend_skewness_sum: 0.0,
            outlines: Vec::new(),
        }
    }

    pub fn add(&mut self, piece: &[f32]) {
        for block in piece.chunks_exact(self.block_len) {
            if self.blocks == MOST_BLOCKS {
                return;
            }
            let Some(skewness) = bend_skewness(block) else { continue };
            let [down, up] = reaches(block);
            self.blocks += 1;
            self.upward_blocks += u32::from(up > LEAST_REACH_RATIO * down);
            self.downward_blocks += u32::from(down > LEAST_REACH_RATIO * up);
            self.bend_skewness_sum += skewness;
            let [lowest, highest] =
                [f32::min, f32::max].map(|pick| block.iter().copied().fold(block[0], pick));
            self.outlines.push([lowest, mean(block), highest].map(f64::from));
        }
    }

    /// As when a rectified signal has only had its mean taken off.
    fn has_fixed_floor(&self) -> bool {
        let [lows, means, highs] = [0, 1, 2].map(|which| {
            let values = || self.outlines.iter().map(|outline| outline[which]);
            [quantile(values(), 0.5), quantile(values(), 0.9) - quantile(values(), 0.1)]
        });
        let is_floor = |[floor, floor_scatter]: [f64; 2], [far, far_scatter]: [f64; 2]| {
            floor_scatter < MOST_FLOOR_SCATTER * far_scatter
                && (far - means[0]).abs() > LEAST_FAR_OVER_FLOOR * (floor - means[0]).abs()
                // A signal that is clipped on one side keeps its mean, and a rectified one does not.
                && means[1] > floor_scatter
        };
        is_floor(lows, highs) || is_floor(highs, lows)
    }

    pub fn warning(&self) -> Option<Warning> {
        let blocks = f64::from(self.blocks);
        let is_folded = |lopsided_blocks: u32, direction: f64| {
            f64::from(lopsided_blocks) > LEAST_LOPSIDED_SHARE * blocks
                && direction * self.bend_skewness_sum > LEAST_BEND_SKEWNESS * blocks
        };
        let is_rectified = is_folded(self.upward_blocks, 1.0)
            || is_folded(self.downward_blocks, -1.0)
            || self.has_fixed_floor();
        (self.blocks >= LEAST_BLOCKS && is_rectified).then(|| {
            WarningCode::Rectified.with(
                "The signal is folded at a floor, so it seems to have been rectified, though it \
                 goes below zero. Its frequencies are then not the muscle's, and can read half as high again. \
                 Record the sensor's raw output.",
            )
        })
    }
}

/// How far a block goes under and over its least-squares line.
fn reaches(block: &[f32]) -> [f64; 2] {
    let len = block.len() as f64;
    let points = || {
        let point = |(&y, index)| [f64::from(index) - (len - 1.0) / 2.0, f64::from(y)];
        block.iter().zip(0_i32..block.len() as i32).map(point)
    };
    let [sum, moment, spread] =
        points().fold([0.0; 3], |sums, [x, y]| [sums[0] + y, sums[1] + x * y, sums[2] + x * x]);
    let residuals = points().map(|[x, y]| y - sum / len - moment / spread * x);
    // Unlike `f64::max`, this takes one instruction.
    let greater = |a: f64, b: f64| if a > b { a } else { b };
    residuals.fold([0.0; 2], |[down, up], it| [greater(down, -it), greater(up, it)])
}

/// Of the second differences. It is positive if the sharpest turns are upward ones.
fn bend_skewness(block: &[f32]) -> Option<f64> {
    let bends = block.array_windows().map(|&[a, b, c]| f64::from((a - b) + (c - b)));
    let count = bends.len() as f64;
    let sums = bends.fold([0.0; 2], |sums, it| [sums[0] + it * it, sums[1] + it * it * it]);
    let [power, third_moment] = sums.map(|sum| sum / count);
    (power > 0.0).then(|| third_moment / (power * power.sqrt()))
}
