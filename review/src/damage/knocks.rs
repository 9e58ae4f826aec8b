//! Knocks on a cable or an electrode: a slow swing that no rise of the muscle's own power explains.

use std::ops::Range;

use myobench_dsp::Band;
use myobench_dsp::internal::join;
use myobench_results::Reason;

use super::Damage;
use crate::filter::{Butterworth, apply_both};
use crate::numbers::{len_of, mean_around, means_around, powers, quantile, runs};

const CELL_S: f64 = 0.02;
/// Movement lies here (De Luca 1997 puts it below 20 Hz), and the muscle mostly above the third.
const LOW_HZ: [f64; 2] = [5.0, 30.0];
const HIGH_HZ: f64 = 50.0;
/// In cells to each side: what a swing's power is the mean of, and what it is compared with.
const SWING_REACH: usize = 1;
const MUSCLE_REACH: usize = 5;
const NEARBY_REACH: usize = 50;
/// A swing has two or three degrees of freedom, so by chance it is this many times what is expected
/// about once in ten million.
const OVER_EXPECTED: f64 = 15.0;
/// It is over when it is back at this many times.
const OVER_EXPECTED_AT_END: f64 = 3.0;
/// One that adds less than this share to a second of the band moves its MDF by under 2 %.
const LEAST_SHARE_OF_SECOND: f64 = 0.05;
/// Blocks within this share of the strongest power are activity.
const ACTIVE_SHARE_OF_STRONG: f64 = 0.1;
/// As in a muscle whose median is near 60 Hz. A take with little activity would give that of noise.
const LEAST_LOW_PER_HIGH: f64 = 0.3;
/// The filters are late by less than this many cells, and ring no longer.
const MARGIN: usize = 3;

/// Passes movement, and little of the muscle.
pub fn movement_filter(rate_hz: f64) -> Butterworth {
    Butterworth::high_pass(2, LOW_HZ[0], rate_hz).then(low_pass(rate_hz))
}

fn low_pass(rate_hz: f64) -> Butterworth {
    Butterworth::low_pass(4, LOW_HZ[1], rate_hz)
}

/// Takes the signal through the [`movement_filter`], and through the band's.
pub fn find(movement: &[f32], in_band: &[f32], rate_hz: f64, band: Band) -> Vec<Damage> {
    let cell_len = len_of(CELL_S, rate_hz);
    let low = powers(movement, cell_len);
    let swings = means_around(&low, SWING_REACH);
    if band.low_hz >= HIGH_HZ || !has_lone_swing(&swings) {
        return Vec::new();
    }
    let filters = [Butterworth::high_pass(4, HIGH_HZ, rate_hz), low_pass(rate_hz)];
    let [high, low_in_band] = apply_both(filters, in_band).map(|it| powers(&it, cell_len));
    let cells = Cells::new(swings, [low, high, low_in_band, powers(in_band, cell_len)]);

    let is_raised = (0..cells.swings.len()).map(|at| cells.over_muscle(at) > OVER_EXPECTED_AT_END);
    let mut knocks: Vec<_> = runs(is_raised).filter_map(|run| cells.knock_in(run)).collect();
    join(&mut knocks, |last, next| next.start <= last.end + 2 * MARGIN);
    let damage = |cells: Range<usize>| {
        let start = cells.start.saturating_sub(MARGIN) * cell_len;
        Damage::left_out(start..in_band.len().min((cells.end + MARGIN) * cell_len), Reason::Knock)
    };
    knocks.into_iter().map(damage).collect()
}

/// A quick first look: whether any swing stands out of half of those nearby, as a knock's must.
fn has_lone_swing(swings: &[f64]) -> bool {
    let len = swings.len();
    let count_under = |swing: f64, cells: Range<usize>| {
        swings[cells].iter().filter(|&&other| swing > OVER_EXPECTED * other).count()
    };
    let stands_out =
        |at: usize| 2 * count_under(swings[at], nearby(at, len)) > nearby(at, len).len();
    swings.chunks(NEARBY_REACH).zip((0..).step_by(NEARBY_REACH)).any(|(block, start)| {
        // None of a block does if its greatest stands out of too few of all that are near any.
        let [first, last] = [start, start + block.len() - 1].map(|at| nearby(at, len));
        let greatest = block.iter().copied().fold(0.0, f64::max);
        2 * count_under(greatest, first.start..last.end) > first.len().min(last.len())
            && (start..start + block.len()).any(stands_out)
    })
}

/// The cells that the one at `at` is compared with, of `len` in all.
fn nearby(at: usize, len: usize) -> Range<usize> {
    at.saturating_sub(NEARBY_REACH)..len.min(at + NEARBY_REACH)
}

/// Powers in cells.
struct Cells {
    /// The low power around each cell.
    swings: Vec<f64>,
    high: Vec<f64>,
    /// The part of the low power that the meters see.
    low_in_band: Vec<f64>,
    in_band: Vec<f64>,
    /// The low power that goes with a high power of 1 in this muscle's activity.
    low_per_high: f64,
    /// The least power in the band that counts as activity.
    least_active: f64,
}

impl Cells {
    fn new(swings: Vec<f64>, [low, high, low_in_band, in_band]: [Vec<f64>; 4]) -> Self {
        const BLOCK_CELLS: usize = 2 * MUSCLE_REACH + 1;
        let blocks = |cells: &[f64]| -> Vec<f64> {
            cells.chunks(BLOCK_CELLS).map(|it| it.iter().sum::<f64>() / it.len() as f64).collect()
        };
        let least_active_of =
            |blocks: &[f64]| ACTIVE_SHARE_OF_STRONG * quantile(blocks.iter().copied(), 0.9);
        let lows = blocks(&low);
        let highs = blocks(&high);
        let least_high = least_active_of(&highs);
        let active = lows.iter().zip(&highs).filter(|(_, high)| **high > least_high);
        // Above the median, which lies under the mean for so few degrees of freedom.
        let low_per_high =
            quantile(active.map(|(low, high)| low / high), 0.6).max(LEAST_LOW_PER_HIGH);
        Self {
            least_active: least_active_of(&blocks(&in_band)),
            swings,
            high,
            low_in_band,
            in_band,
            low_per_high,
        }
    }

    /// How many times the swing is what the muscle's power would give.
    fn over_muscle(&self, at: usize) -> f64 {
        self.swings[at] / (self.low_per_high * mean_around(&self.high, at, MUSCLE_REACH))
    }

    /// The part of `run` that is a knock worth leaving frames out for.
    fn knock_in(&self, run: Range<usize>) -> Option<Range<usize>> {
        let suspects = run.clone().filter(|&at| self.over_muscle(at) > OVER_EXPECTED);
        let peak = suspects.max_by(|&a, &b| self.swings[a].total_cmp(&self.swings[b]))?;
        // A rumble that never stops is no knock.
        let usual_swing = quantile(nearby(peak, self.swings.len()).map(|at| self.swings[at]), 0.5);
        if self.swings[peak] <= OVER_EXPECTED * usual_swing {
            return None;
        }
        let is_raised = |at: &usize| self.swings[*at] > OVER_EXPECTED_AT_END * usual_swing;
        let start = (run.start..=peak).rev().take_while(is_raised).last()?;
        let end = (peak..run.end).take_while(is_raised).last()? + 1;

        // Electrodes often sway with a contraction, but so slowly that the band shuts it out.
        let swung = start.saturating_sub(SWING_REACH)..end;
        let added = |at: usize| CELL_S * (self.low_in_band[at] - self.low_per_high * self.high[at]);
        let added_energy: f64 = swung.map(added).sum();
        let power_in_second = mean_around(&self.in_band, peak, NEARBY_REACH / 2);
        let matters = added_energy > LEAST_SHARE_OF_SECOND * power_in_second.max(self.least_active);
        matters.then_some(start..end)
    }
}

#[cfg(test)]
mod tests {
    use myobench_reference::{add, bursts, knock, sine};

    use super::super::test_signals::{RATE_HZ, RMS, hold};
    use super::*;

    fn knocks_in(samples: &[f32]) -> Vec<Damage> {
        let in_band = Butterworth::band_pass(Band::default(), RATE_HZ).apply(samples);
        find(&movement_filter(RATE_HZ).apply(samples), &in_band, RATE_HZ, Band::default())
    }

    #[test]
    fn knocks_and_a_jump_of_the_baseline_are_found_whole() {
        let mut samples = hold(1, 80.0);
        for (at, size) in [(4000, 5.0), (20_000, 15.0), (30_000, 60.0)] {
            add(&mut samples, at, &knock(size * RMS));
        }
        add(&mut samples, 40_000, &[1.0; 20_000]);
        let found = knocks_in(&samples);
        assert_eq!(found.len(), 4, "{found:?}");
        for (Damage { samples, .. }, at) in found.iter().zip([4000, 20_000, 30_000, 40_000]) {
            assert!(samples.start <= at && samples.end > at + 200 && samples.len() < 1200);
        }
    }

    #[test]
    fn clean_signals_and_a_steady_sway_have_none() {
        for (seed, median_hz) in (2..22).zip([32.0, 45.0, 80.0, 150.0, 240.0].into_iter().cycle()) {
            assert_eq!(knocks_in(&hold(seed, median_hz)), [], "{median_hz} Hz");
        }
        let short: Vec<_> =
            (0..50).map(|at| [1.0, 1.1].map(|it| it + 0.5 * f64::from(at))).collect();
        assert_eq!(knocks_in(&bursts(30, &short, 30.0, 30.0)), []);
        let mut swaying = hold(31, 80.0);
        add(&mut swaying, 0, &sine(8.0, RATE_HZ, 30.0, 3.0 * RMS));
        assert_eq!(knocks_in(&swaying), []);
    }
}
