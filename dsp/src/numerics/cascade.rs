//! Runs a band-pass of four sections, a sample at a time or in blocks, with the same bits.
//!
//! The sections are those of [`Svf`], with both of its outputs worked out at twice their size. That
//! changes no digit, and takes an addition off the way from one state to the next, which is what the
//! processor waits for.

use std::ops::{Add, Mul, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};

use super::svf::{TINY_STATE, flushed};
use super::{BandPass, Svf};

const SECTIONS: usize = 4;

/// One section, or one in each lane of a vector.
#[derive(Clone, Copy)]
struct Section<T> {
    /// Twice the gains of an [`Svf`].
    gains: [T; 3],
    /// The weights of the input, the doubled low-pass and the doubled band-pass in the output.
    mix: [T; 3],
    band_state: T,
    low_state: T,
}

impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T>> Section<T> {
    #[inline(always)]
    fn step(&mut self, input: T) -> T {
        let [low, band] = self.advance(input);
        self.mix[0] * input + self.mix[1] * low + self.mix[2] * band
    }

    /// Returns the doubled low-pass and band-pass.
    #[inline(always)]
    fn advance(&mut self, input: T) -> [T; 2] {
        let Self { gains: [feedback, once, twice], band_state, low_state, .. } = *self;
        let drive = input - low_state;
        let band = once * drive + feedback * band_state;
        let low = twice * drive + (low_state + low_state + once * band_state);
        self.band_state = band - band_state;
        self.low_state = low - low_state;
        [low, band]
    }
}

impl Section<f64> {
    fn new(svf: Svf, is_high_pass: bool) -> Self {
        let mix = if is_high_pass { [1.0, -0.5, -0.5 * svf.damping] } else { [0.0, 0.5, 0.0] };
        Self { gains: svf.gains.map(|gain| 2.0 * gain), mix, band_state: 0.0, low_state: 0.0 }
    }
}

pub(crate) struct Cascade {
    sections: [Section<f64>; SECTIONS],
}

impl Cascade {
    pub fn new(filter: &BandPass<2>) -> Self {
        let [[first, second], [third, fourth]] = filter.edges();
        let sections = [(first, true), (second, true), (third, false), (fourth, false)];
        Self { sections: sections.map(|(svf, is_high_pass)| Section::new(svf, is_high_pass)) }
    }

    #[inline(always)]
    pub fn process(&mut self, input: f64) -> f64 {
        // Each kind leaves out the parts of its mix that change nothing.
        let (high_passes, low_passes) = self.sections.split_at_mut(SECTIONS / 2);
        let high_passed = high_passes.iter_mut().fold(input, |sample, section| {
            let [low, band] = section.advance(sample);
            sample - 0.5 * low + section.mix[2] * band
        });
        low_passes.iter_mut().fold(high_passed, |sample, section| 0.5 * section.advance(sample)[0])
    }

    pub fn flush_tiny_state(&mut self) {
        for section in &mut self.sections {
            section.band_state = flushed(section.band_state);
            section.low_state = flushed(section.low_state);
        }
    }

    /// Replaces each block with what [`Self::process`] gives, when tiny states are flushed after
    /// each. A section would wait for the one before it, so all run side by side, each a block
    /// behind its predecessor.
    pub fn process_blocks<const LEN: usize>(&mut self, level: Level, blocks: &mut [[f64; LEN]]) {
        if !blocks.is_empty() {
            dispatch!(level, simd => self.process_blocks_with(simd, blocks));
        }
    }

    /// The last section has the first lane.
    #[inline(always)]
    fn process_blocks_with<S: Simd, const LEN: usize>(
        &mut self,
        simd: S,
        blocks: &mut [[f64; LEN]],
    ) {
        const LAG: usize = SECTIONS - 1;
        let lanes = |of: fn(&Section<f64>) -> f64| {
            f64x4::load_array(simd, std::array::from_fn(|lane| of(&self.sections[LAG - lane])))
        };
        let mut all = Section {
            gains: [lanes(|it| it.gains[0]), lanes(|it| it.gains[1]), lanes(|it| it.gains[2])],
            mix: [lanes(|it| it.mix[0]), lanes(|it| it.mix[1]), lanes(|it| it.mix[2])],
            band_state: lanes(|it| it.band_state),
            low_state: lanes(|it| it.low_state),
        };
        let zero = f64x4::splat(simd, 0.0);
        let lags = f64x4::load_array(simd, [3.0, 2.0, 1.0, 0.0]);
        // What each section gave at each place of its last block.
        let mut stages = [zero; LEN];
        for round in 0..blocks.len() + LAG {
            let before = all;
            let mut outputs = [0.0; LEN];
            let inputs = &blocks[round.min(blocks.len() - 1)];
            for ((stage, &input), output) in stages.iter_mut().zip(inputs).zip(&mut outputs) {
                let next = all.step(stage.slide::<1>(input));
                *stage = next;
                *output = next[0];
            }
            if let Some(done) = round.checked_sub(LAG) {
                blocks[done] = outputs;
            }
            // In the first and the last rounds, some sections have no block, and keep their state.
            let has_block =
                lags.simd_le(round as f64) & lags.simd_gt(round as f64 - blocks.len() as f64);
            let band = all.band_state.abs().simd_lt(TINY_STATE).select(zero, all.band_state);
            let low = all.low_state.abs().simd_lt(TINY_STATE).select(zero, all.low_state);
            all.band_state = has_block.select(band, before.band_state);
            all.low_state = has_block.select(low, before.low_state);
        }
        for (lane, section) in self.sections.iter_mut().rev().enumerate() {
            section.band_state = all.band_state[lane];
            section.low_state = all.low_state[lane];
        }
    }
}

#[cfg(test)]
mod tests {
    use myobench_reference::white;

    use super::*;
    use crate::Band;

    #[test]
    fn both_ways_give_the_digits_of_the_band_pass() {
        let mut band_pass = BandPass::new(Band::default(), 2000.0);
        let mut cascade = Cascade::new(&band_pass);
        let noise: Vec<_> = white(1, 800).into_iter().map(f64::from).collect();
        let wanted: Vec<_> = noise.iter().map(|&sample| band_pass.process(sample)).collect();
        let mut got = noise;
        let mut rest = &mut got[..];
        for count in [0, 1, 2, 3, 4, 30] {
            let (blocks, after) = rest.split_at_mut(16 * count);
            cascade.process_blocks::<16>(Level::new(), blocks.as_chunks_mut().0);
            let (single, after) = after.split_at_mut(5);
            single.iter_mut().for_each(|sample| *sample = cascade.process(*sample));
            rest = after;
        }
        rest.iter_mut().for_each(|sample| *sample = cascade.process(*sample));
        assert_eq!(got, wanted);
    }
}
