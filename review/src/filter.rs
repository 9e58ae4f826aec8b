//! Butterworth filters over a whole slice, as biquads by the bilinear transform.

use std::f64::consts::PI;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};
use myobench_dsp::Band;

/// Added to every section's output, so that silence never decays to subnormal numbers.
const BIAS: f64 = 1e-30;
/// Enough for a band-pass. A fixed number lets the states stay in the processor's registers.
const MOST_SECTIONS: usize = 4;
const LANES: usize = 2 * MOST_SECTIONS;
const BLOCK_LEN: usize = 128;

#[derive(Clone, Copy)]
struct Biquad {
    forward: [f64; 3],
    back: [f64; 2],
}

impl Biquad {
    const UNCHANGED: Self = Self { forward: [1.0, 0.0, 0.0], back: [0.0; 2] };
}

pub struct Butterworth(Vec<Biquad>);

impl Butterworth {
    /// `order` must be even.
    pub fn high_pass(order: usize, hz: f64, rate_hz: f64) -> Self {
        Self(sections(order, hz, rate_hz, |_| [1.0, -2.0, 1.0]).collect())
    }

    pub fn low_pass(order: usize, hz: f64, rate_hz: f64) -> Self {
        Self(sections(order, hz, rate_hz, |square| [square, 2.0 * square, square]).collect())
    }

    pub fn then(mut self, next: Self) -> Self {
        self.0.extend(next.0);
        assert!(self.0.len() <= MOST_SECTIONS);
        self
    }

    /// The meters' own edges.
    pub fn band_pass(band: Band, rate_hz: f64) -> Self {
        Self::high_pass(4, band.low_hz, rate_hz).then(Self::low_pass(4, band.high_hz, rate_hz))
    }

    /// The signal is taken to have stood at its first value before, so that an offset is no step.
    pub fn apply(self, samples: &[f32]) -> Vec<f32> {
        let [filtered, _] = apply_both([self, Self(Vec::new())], samples);
        filtered
    }
}

/// Like [`Butterworth::apply`] for two filters, in the time of one.
///
/// A section would wait for the one before it. So all run side by side in a vector, each a block
/// behind its predecessor.
pub fn apply_both(filters: [Butterworth; 2], samples: &[f32]) -> [Vec<f32>; 2] {
    dispatch!(Level::new(), simd => apply_both_with(simd, &filters, samples))
}

#[inline(always)]
fn apply_both_with<S: Simd>(simd: S, filters: &[Butterworth; 2], samples: &[f32]) -> [Vec<f32>; 2] {
    const LAG: usize = (MOST_SECTIONS - 1) * BLOCK_LEN;
    let mut sections = Sections::of(simd, filters);
    let offset = samples.first().copied().unwrap_or(0.0);
    // What each section gave at each place of the last block.
    let mut stages = [f64x8::splat(simd, 0.0); BLOCK_LEN];
    let mut inputs = [0.0; BLOCK_LEN];
    let mut pairs = [[0.0; 2]; BLOCK_LEN];
    let mut outputs = [(); 2].map(|()| Vec::with_capacity(samples.len() + BLOCK_LEN));
    for start in (0..samples.len() + LAG).step_by(BLOCK_LEN) {
        // What follows the last sample does not matter.
        for (input, &sample) in inputs.iter_mut().zip(samples.get(start..).unwrap_or_default()) {
            *input = f64::from(sample) - f64::from(offset);
        }
        for ((stage, &input), pair) in stages.iter_mut().zip(&inputs).zip(&mut pairs) {
            let output = sections.step(stage.slide::<2>(input));
            *stage = output;
            output.split().0.split().0.store_array(pair);
        }
        let mut done = [[0.0; BLOCK_LEN]; 2];
        for (place, [first, second]) in pairs.iter().enumerate() {
            done[0][place] = *first as f32;
            done[1][place] = *second as f32;
        }
        if start >= LAG {
            outputs[0].extend_from_slice(&done[0]);
            outputs[1].extend_from_slice(&done[1]);
        }
    }
    outputs.iter_mut().for_each(|output| output.truncate(samples.len()));
    outputs
}

/// The biquads of two filters in direct form: the last of each, then those before them, and so on.
struct Sections<S: Simd> {
    forward: [f64x8<S>; 3],
    back: [f64x8<S>; 2],
    /// The latest first.
    inputs: [f64x8<S>; 2],
    outputs: [f64x8<S>; 2],
}

impl<S: Simd> Sections<S> {
    #[inline(always)]
    fn of(simd: S, filters: &[Butterworth; 2]) -> Self {
        let biquads: [_; LANES] = std::array::from_fn(|lane| {
            let section = filters[lane % 2].0.get(MOST_SECTIONS - 1 - lane / 2);
            *section.unwrap_or(&Biquad::UNCHANGED)
        });
        Self {
            forward: [0, 1, 2].map(|at| biquads.map(|it| it.forward[at]).simd_into(simd)),
            back: [0, 1].map(|at| biquads.map(|it| it.back[at]).simd_into(simd)),
            inputs: [f64x8::splat(simd, 0.0); 2],
            outputs: [f64x8::splat(simd, 0.0); 2],
        }
    }

    #[inline(always)]
    fn step(&mut self, input: f64x8<S>) -> f64x8<S> {
        let Self { forward, back, inputs, outputs } = *self;
        let drive = forward[0] * input + forward[1] * inputs[0] + forward[2] * inputs[1];
        // The last output comes last, since it is what the processor waits for.
        let output = drive + BIAS - back[1] * outputs[1] - back[0] * outputs[0];
        self.inputs = [input, inputs[0]];
        self.outputs = [output, outputs[0]];
        output
    }
}

/// `forward` gives a section's numerator from the square of the warped corner.
fn sections(
    order: usize,
    hz: f64,
    rate_hz: f64,
    forward: fn(f64) -> [f64; 3],
) -> impl Iterator<Item = Biquad> {
    let warped = (PI * hz / rate_hz).tan();
    let square = warped * warped;
    (0..order / 2).map(move |section| {
        let damping = 2.0 * (PI * (2 * section + 1) as f64 / (2 * order) as f64).sin() * warped;
        let scale = 1.0 / (1.0 + damping + square);
        Biquad {
            forward: forward(square).map(|it| it * scale),
            back: [2.0 * (square - 1.0) * scale, (1.0 - damping + square) * scale],
        }
    })
}

#[cfg(test)]
mod tests {
    use myobench_reference::{assert_near, db, rms, sine};

    use super::*;

    #[test]
    fn the_band_is_flat_and_its_edges_are_3_db_down_and_of_fourth_order() {
        for (hz, wanted_db) in [(10.0, -24.1), (20.0, -3.0), (100.0, 0.0), (500.0, -3.0)] {
            let filter = Butterworth::band_pass(Band::default(), 2000.0);
            let filtered = filter.apply(&sine(hz, 2000.0, 3.0, 1.0));
            assert_near!(db(rms(&filtered[2000..])), wanted_db, 0.1);
        }
    }
}
