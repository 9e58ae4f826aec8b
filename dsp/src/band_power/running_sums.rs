//! The power below each bin, as that below its run of bins plus that below it within the run.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

pub(super) const RUN: usize = 8;
/// So many runs are summed at once, each in a lane.
const RUNS: usize = 16;
const GROUP_LEN: usize = RUNS * RUN;

pub(super) struct RunningSums {
    below_runs: Box<[f32]>,
    /// By group, by place in the run, and by run.
    within_runs: Box<[[[f32; RUNS]; RUN]]>,
}

impl RunningSums {
    pub fn new(most_bins: usize) -> Self {
        let groups = most_bins.div_ceil(GROUP_LEN);
        Self {
            below_runs: vec![0.0; groups * RUNS + 1].into(),
            within_runs: vec![[[0.0; RUNS]; RUN]; groups].into(),
        }
    }

    /// How long the powers of so many bins must be. What follows the bins does not matter.
    pub fn room_for(bins: usize) -> usize {
        bins.next_multiple_of(GROUP_LEN)
    }

    pub fn set(&mut self, level: Level, powers: &[f32], bins: usize) {
        let groups = powers[..Self::room_for(bins)].as_chunks().0;
        dispatch!(level, simd => self.set_with(simd, groups));
    }

    #[inline(always)]
    fn set_with<S: Simd>(&mut self, simd: S, groups: &[[f32; GROUP_LEN]]) {
        let mut below = 0.0;
        let outputs =
            self.within_runs.iter_mut().zip(self.below_runs[1..].as_chunks_mut::<RUNS>().0);
        for (group, (within_runs, below_runs)) in groups.iter().zip(outputs) {
            let mut sums = f32x16::splat(simd, 0.0);
            for (powers, within_runs) in by_place(simd, group).into_iter().zip(within_runs) {
                sums.store_array(within_runs);
                sums += powers;
            }
            for (slot, sum) in below_runs.iter_mut().zip(sums.to_array()) {
                below += sum;
                *slot = below;
            }
        }
    }

    pub fn below_runs(&self) -> &[f32] {
        &self.below_runs
    }

    #[inline(always)]
    pub fn below(&self, bin: usize) -> f32 {
        self.below_runs[bin / RUN] + self.within_runs[bin / GROUP_LEN][bin % RUN][bin / RUN % RUNS]
    }
}

/// A vector for each place in a run: the even and the odd values are parted three times over.
#[inline(always)]
fn by_place<S: Simd>(simd: S, group: &[f32; GROUP_LEN]) -> [f32x16<S>; RUN] {
    let mut vectors = [f32x16::splat(simd, 0.0); RUN];
    for (vector, powers) in vectors.iter_mut().zip(group.as_chunks().0) {
        *vector = f32x16::load_array_ref(simd, powers);
    }
    for _ in 0..RUN.ilog2() {
        let mixed = vectors;
        for at in 0..RUN / 2 {
            (vectors[at], vectors[at + RUN / 2]) = mixed[2 * at].deinterleave(mixed[2 * at + 1]);
        }
    }
    vectors
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_power_below_a_bin_is_the_sum_of_those_before_it() {
        for bins in [1, 8, 127, 128, 129, 493] {
            let mut powers: Vec<_> = (0..bins).map(|bin| (bin * bin % 23) as f32).collect();
            powers.resize(RunningSums::room_for(bins), f32::NAN);
            let mut sums = RunningSums::new(500);
            sums.set(Level::new(), &powers, bins);
            for bin in 0..bins {
                assert_eq!(sums.below(bin), powers[..bin].iter().sum::<f32>());
            }
        }
    }
}
