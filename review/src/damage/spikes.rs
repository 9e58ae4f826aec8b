//! Spikes, and trains of them from a stimulator.
//!
//! A motor unit's potential also towers over rest, so a spike must be what no muscle makes: either
//! sharper than any potential, or far larger than the take's strongest activity.

use std::cell::OnceCell;
use std::ops::Range;

use myobench_results::Reason;

use super::Damage;
use super::outline::{Block, bend, blocks};
use crate::numbers::{SD_PER_MEDIAN_DEVIATION, len_of, quantile};

/// The signal on each side of a spike is judged over this long.
const SIDE_S: f64 = 0.04;
/// The strongest activity is the level that one in twenty blocks of this length passes.
const BLOCK_S: f64 = 0.05;
const STRONG_QUANTILE: f64 = 0.95;
/// Every spike stands this many standard deviations out of both of its sides.
const OVER_SIDES_SD: f64 = 5.0;
/// A large one is this many times the strongest activity's RMS. Real potentials reach about seven.
const LARGE_OVER_STRONG: f64 = 10.0;
/// A brief burst is too rare to count as the strongest activity. So a large spike is also this many
/// times the level of any piece of this length beside it.
const LARGE_OVER_NEAR: f64 = 7.0;
const NEAR_S: f64 = 0.025;
/// A sharp one bends the signal by this many times its height (one wrong sample does by two), and
/// by this many standard deviations of the bends on its sides.
const SHARP_BEND_OVER_HEIGHT: f64 = 1.7;
const SHARP_BEND_SD: f64 = 18.0;
/// Only a block whose largest bend is this many times its mean one is searched for sharp spikes.
const SEARCHED_BEND_OVER_MEAN: f64 = 6.0;
/// Under this rate a motor unit's potential can be as sharp. But it has its like in so many of the
/// blocks within this time to each side, with this share of its bend.
const BLUNTING_RATE_HZ: f64 = 2000.0;
const LEAST_LIKE_BLOCKS: usize = 5;
const LIKE_S: f64 = 1.0;
const LIKE_SHARE: f32 = 0.3;
/// A spike lasts until the signal has been within this many standard deviations for this long.
const WITHIN_SD: f64 = 4.0;
const SETTLED_S: f64 = 0.002;
/// A patch up to this long is a few hundredths of a window, and has the spectrum of the rest of it.
const LONGEST_REPAIR_S: f64 = 0.03;
/// So many spikes, each within this time of the last, are a train.
const LEAST_IN_TRAIN: usize = 5;
const LONGEST_PAUSE_IN_TRAIN_S: f64 = 1.1;
/// A train is a stimulator's if most pauses are within this share of their median.
const PAUSE_TOLERANCE: f64 = 0.03;
/// Any other is left out if its spikes are more than this many a second.
const MOST_REPAIRS_PER_S: f64 = 5.0;
/// The muscle answers a stimulus within this time.
const RESPONSE_S: f64 = 0.05;

/// Each spike by itself, in order.
pub fn find(samples: &[f32], rate_hz: f64) -> Vec<Damage> {
    let block_len = len_of(BLOCK_S, rate_hz);
    if samples.len() < 2 * block_len {
        return Vec::new();
    }
    let search = Search::new(samples, rate_hz);
    let mut spikes: Vec<Range<usize>> = Vec::new();
    for block in &search.blocks {
        for at in search.suspects(block) {
            if spikes.last().is_none_or(|last| at >= last.end) {
                spikes.extend(search.spike_at(at));
            }
        }
    }
    let longest = len_of(LONGEST_REPAIR_S, rate_hz);
    let damage = |samples: Range<usize>| Damage {
        reason: Reason::Spike,
        is_repaired: samples.len() <= longest,
        samples,
    };
    let mut spikes: Vec<_> = spikes.into_iter().map(damage).collect();
    let mut stimuli = trains(&spikes, samples.len(), rate_hz);
    stimuli.retain(|train| train.reason == Reason::Stimuli);
    spikes.retain(|spike| spike.touches(&stimuli) || !search.is_of_a_motor_unit(&spike.samples));
    spikes
}

/// The stretches in which `spikes` come too thick to be repaired, or evoke responses.
pub fn trains(spikes: &[Damage], len: usize, rate_hz: f64) -> Vec<Damage> {
    let pause = |from: &Damage, to: &Damage| to.samples.start.abs_diff(from.samples.start) as f64;
    let train = |spikes: &[Damage]| {
        let pauses = spikes.windows(2).map(|pair| pause(&pair[0], &pair[1]));
        let usual = quantile(pauses.clone(), 0.5);
        // Edges are found to within a sample or two.
        let slack = PAUSE_TOLERANCE * usual + 2.0;
        let is_even = 2 * pauses.filter(|it| (it - usual).abs() <= slack).count() > spikes.len();
        let is_thick = usual * MOST_REPAIRS_PER_S < rate_hz;
        let end = spikes[spikes.len() - 1].samples.end + len_of(RESPONSE_S, rate_hz);
        let reason = if is_even { Reason::Stimuli } else { Reason::Spike };
        (is_even || is_thick)
            .then(|| Damage::left_out(spikes[0].samples.start..end.min(len), reason))
    };
    let groups = spikes.chunk_by(|a, b| pause(a, b) <= LONGEST_PAUSE_IN_TRAIN_S * rate_hz);
    groups.filter(|group| group.len() >= LEAST_IN_TRAIN).filter_map(train).collect()
}

struct Search<'a> {
    samples: &'a [f32],
    blocks: Vec<Block>,
    rate_hz: f64,
    strong_rms: f64,
    least_step: OnceCell<f32>,
}

impl<'a> Search<'a> {
    fn new(samples: &'a [f32], rate_hz: f64) -> Self {
        let block_len = len_of(BLOCK_S, rate_hz);
        let blocks = blocks(samples, block_len);
        let powers = blocks[..samples.len() / block_len].iter().map(|block| block.variance);
        let strong_rms = f64::from(quantile(powers, STRONG_QUANTILE)).sqrt();
        Self { samples, blocks, rate_hz, strong_rms, least_step: OnceCell::new() }
    }

    /// The converter's step. Rest may be quieter than that, and is not full of spikes for it.
    fn least_step(&self) -> f64 {
        let steps = self.samples.array_windows().map(|[a, b]| (b - a).abs());
        let least = || steps.filter(|&it| it > 0.0).fold(f32::MAX, f32::min);
        (*self.least_step.get_or_init(least)).into()
    }

    /// A cheap first look, which nearly all blocks pass without a suspect.
    fn suspects(&self, block: &Block) -> impl Iterator<Item = usize> {
        let &Self { samples, strong_rms, .. } = self;
        let large = (LARGE_OVER_STRONG * strong_rms) as f32;
        let sharp = (SHARP_BEND_OVER_HEIGHT * strong_rms) as f32;
        let sharp = sharp.max(SEARCHED_BEND_OVER_MEAN as f32 * block.mean_bend);
        let has_any = block.greatest_height > large || block.greatest_bend > sharp;
        let searched = if has_any { block.places.clone() } else { 0..0 };
        searched.filter(move |&at| {
            (samples[at] - block.centre).abs() > large || bend(samples, at) > sharp
        })
    }

    fn is_of_a_motor_unit(&self, spike: &Range<usize>) -> bool {
        let own_bend = spike.clone().map(|at| bend(self.samples, at)).fold(0.0, f32::max);
        let own = spike.start / len_of(BLOCK_S, self.rate_hz);
        let reach = (LIKE_S / BLOCK_S) as usize;
        let near = self.blocks[own.saturating_sub(reach)..].iter().take(2 * reach + 1);
        let like = near.filter(|block| block.greatest_bend > LIKE_SHARE * own_bend).count();
        self.rate_hz < BLUNTING_RATE_HZ && like > LEAST_LIKE_BLOCKS
    }

    /// The highest level around a sample that lasts, which no single pulse can raise.
    fn near_sd(&self, at: usize) -> f64 {
        let len = len_of(NEAR_S, self.rate_hz);
        let around =
            &self.samples[at.saturating_sub(2 * len)..self.samples.len().min(at + 2 * len)];
        let deviation = |piece: &[f32]| {
            let centre = quantile(piece.iter().copied(), 0.5);
            quantile(piece.iter().map(|sample| (sample - centre).abs()), 0.5)
        };
        let deviations = around.windows(len).step_by(len.div_ceil(4)).map(deviation);
        SD_PER_MEDIAN_DEVIATION * f64::from(deviations.fold(0.0, f32::max))
    }

    /// The extent of the spike that the sample at `at` belongs to, if it does to one.
    fn spike_at(&self, at: usize) -> Option<Range<usize>> {
        let side_len = len_of(SIDE_S, self.rate_hz);
        let around = at.saturating_sub(side_len)..self.samples.len().min(at + side_len);
        let centre = quantile(self.samples[around.clone()].iter().copied(), 0.5);
        let height_at = |at: usize| (f64::from(self.samples[at]) - f64::from(centre)).abs();
        let bend_at = |at: usize| f64::from(bend(self.samples, at));
        // The greater of both sides, so that the start of a burst is no spike. A stump of a side
        // at an end of the take says nothing.
        let sides = [around.start..at, at..around.end];
        let sd_of = |magnitude: &dyn Fn(usize) -> f64| {
            let sides = sides.iter().filter(|side| 2 * side.len() >= side_len);
            let medians = sides.map(|side| quantile(side.clone().map(magnitude), 0.5));
            (SD_PER_MEDIAN_DEVIATION * medians.fold(0.0, f64::max)).max(self.least_step())
        };
        let height = height_at(at);
        let sd = sd_of(&height_at);
        let bend_sd = sd_of(&bend_at);
        let is_large = || {
            height > LARGE_OVER_STRONG * self.strong_rms
                && height > LARGE_OVER_NEAR * self.near_sd(at)
        };
        let is_sharp = height > self.strong_rms
            && bend_at(at) > (SHARP_BEND_OVER_HEIGHT * height).max(SHARP_BEND_SD * bend_sd);
        if height <= OVER_SIDES_SD * sd || !(is_sharp || is_large()) {
            return None;
        }
        let is_off =
            |at: usize| height_at(at) > WITHIN_SD * sd || bend_at(at) > WITHIN_SD * bend_sd;
        let settled_len = len_of(SETTLED_S, self.rate_hz);
        let reach = |outward: &mut dyn Iterator<Item = usize>| {
            outward.fold(at, |last, next| {
                if next.abs_diff(last) <= settled_len && is_off(next) { next } else { last }
            })
        };
        Some(reach(&mut (around.start..at).rev())..reach(&mut (at..around.end)) + 1)
    }
}

#[cfg(test)]
mod tests {
    use myobench_reference::{add, bursts, white};

    use super::super::test_signals::{RATE_HZ, RMS, hold};
    use super::*;

    #[test]
    fn spikes_of_any_size_are_found_also_in_the_first_sample() {
        let mut samples = hold(1, 80.0);
        let spikes = [(0, 2e7), (4000, 3.0), (20_000, -12.0), (30_000, 100.0), (59_999, 50.0)];
        spikes.iter().for_each(|&(at, size)| samples[at] += size * RMS as f32);
        let found = find(&samples, RATE_HZ);
        assert_eq!(found.len(), spikes.len(), "{found:?}");
        for (damage, (at, _)) in found.iter().zip(spikes) {
            assert!(damage.samples.contains(&at) && damage.samples.len() < 12, "{damage:?}");
        }
        assert_eq!(trains(&found, samples.len(), RATE_HZ), []);
    }

    #[test]
    fn even_pulses_are_stimuli() {
        for pause in [50, 1000] {
            let mut samples = hold(2, 80.0);
            (20_000..40_000).step_by(pause).for_each(|at| samples[at] += 12.0 * RMS as f32);
            let found = trains(&find(&samples, RATE_HZ), samples.len(), RATE_HZ);
            let [Damage { samples, reason: Reason::Stimuli, .. }] = &found[..] else {
                panic!("{found:?}");
            };
            assert!(
                samples.start.abs_diff(20_000) < 60 && samples.end.abs_diff(40_000) <= pause + 60
            );
        }
    }

    #[test]
    fn sharp_motor_units_have_none_but_a_spike_among_them_is_found() {
        for seed in 0..6 {
            let mut samples: Vec<_> = white(seed, 30_000).iter().map(|it| 0.01 * it).collect();
            let potentials = [[-0.5, 1.0, -0.5], [-0.3, 1.0, -0.7]];
            for (potential, interval) in potentials.iter().zip([85.0, 120.0]) {
                let mut at = 5000.0;
                for jitter in white(100 + seed, 160) {
                    at += interval * (1.0 + 0.15 * jitter);
                    add(&mut samples, at as usize, potential);
                }
            }
            assert_eq!(find(&samples, 1000.0), []);
            samples[12_345] += 20.0;
            assert_eq!(find(&samples, 1000.0).len(), 1);
        }
    }

    #[test]
    fn rare_ballistic_bursts_have_none() {
        let spans_s: Vec<_> =
            (1..20).map(|it| [0.0, 0.08].map(|s| s + 3.0 * f64::from(it))).collect();
        for seed in 0..10 {
            assert_eq!(find(&bursts(seed, &spans_s, 60.0, 40.0), RATE_HZ), [], "seed {seed}");
        }
    }

    #[test]
    fn clean_signals_have_none() {
        for (seed, median_hz) in (3..23).zip([35.0, 60.0, 100.0, 150.0, 240.0].into_iter().cycle())
        {
            let samples = hold(seed, median_hz);
            let halved: Vec<_> = samples.iter().copied().step_by(2).collect();
            assert_eq!([find(&samples, RATE_HZ), find(&halved, RATE_HZ / 2.0)].concat(), []);
        }
    }
}
