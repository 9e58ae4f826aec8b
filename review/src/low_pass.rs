//! A second-order Butterworth low-pass that gives several outputs in a step.
//!
//! One at a time, each output would wait for the last. But the filter is linear, so the outputs of a
//! step are the sum of its responses to the step's inputs, and to the two inputs and the two outputs
//! before them.

use std::f64::consts::{PI, SQRT_2};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

const STEP: usize = 8;
const BLOCK_LEN: usize = 16 * STEP;
/// An output below this is taken as zero, since its square would be subnormal, and slow.
const NEGLIGIBLE: f64 = 1e-12;

/// The outputs of a step for each cause, if that is one and the others are zero. The oldest is first.
pub(super) struct LowPass {
    by_input: [[f64; STEP]; STEP + 2],
    by_output: [[f64; STEP]; 2],
}

impl LowPass {
    /// The cutoff is a share of the rate.
    pub fn new(cutoff_share: f64) -> Self {
        let warped = (PI * cutoff_share.min(0.49)).tan();
        let scale = 1.0 / (1.0 + warped * (warped + SQRT_2));
        let gain = warped * warped * scale;
        let back =
            [(warped * (SQRT_2 - warped) - 1.0) * scale, 2.0 * (1.0 - warped * warped) * scale];
        let response = |x: [f64; STEP + 2], mut y: [f64; STEP + 2]| {
            std::array::from_fn(|at| {
                let drive = gain * (x[at] + 2.0 * x[at + 1] + x[at + 2]);
                y[at + 2] = drive + back[0] * y[at] + back[1] * y[at + 1];
                y[at + 2]
            })
        };
        let impulse = |place: usize| std::array::from_fn(|at| f64::from(at == place));
        Self {
            by_input: std::array::from_fn(|place| response(impulse(place), [0.0; _])),
            by_output: std::array::from_fn(|place| response([0.0; _], impulse(place))),
        }
    }

    /// As if the input had stood at `level` before.
    pub fn apply(&self, values: &mut [f32], level: f64) {
        dispatch!(Level::new(), simd => self.apply_with(simd, values, level));
    }

    #[inline(always)]
    fn apply_with<S: Simd>(&self, simd: S, values: &mut [f32], level: f64) {
        // They start with the two before the block.
        let mut inputs = [level; 2 + BLOCK_LEN];
        let mut outputs = [[0.0; STEP]; BLOCK_LEN / STEP];
        let mut last = f64x8::splat(simd, level);
        for block in values.chunks_mut(BLOCK_LEN) {
            for (input, &value) in inputs[2..].iter_mut().zip(&*block) {
                // The offset keeps the state from decaying into subnormal numbers.
                *input = f64::from(value) + NEGLIGIBLE / 2.0;
            }
            for (step, outputs) in outputs.iter_mut().enumerate() {
                let mut sum = f64x8::splat(simd, 0.0);
                for (&input, response) in inputs[step * STEP..].iter().zip(&self.by_input) {
                    sum += f64x8::load_array_ref(simd, response) * input;
                }
                for (at, response) in (STEP - 2..).zip(&self.by_output) {
                    sum += f64x8::load_array_ref(simd, response) * last[at];
                }
                sum.store_array(outputs);
                last = sum;
            }
            for (value, &output) in block.iter_mut().zip(outputs.as_flattened()) {
                *value = (if output.abs() < NEGLIGIBLE { 0.0 } else { output }) as f32;
            }
            inputs.copy_within(BLOCK_LEN.., 0);
        }
    }
}
