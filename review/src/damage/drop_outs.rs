//! Samples that were lost: not numbers, or filled in with zeros or a held value.

use std::ops::Range;

use multiversion::multiversion;
use myobench_dsp::internal::join;
use myobench_results::Reason;

use super::Damage;
use crate::numbers::{len_of, quantile, runs, variance};

/// Past this no value is a measurement. The meters have the same limit.
const ABSURD: f32 = 1e12;
const SHORTEST_S: f64 = 0.01;
/// A coarse converter repeats values too, but not this many times longer than it does nearby.
const OVER_USUAL_RUN: usize = 20;
const NEARBY_S: f64 = 0.1;
/// The decimator's ringing hides this much of each end of a long one.
const MARGIN_S: f64 = 0.015;
/// A gap up to this long is bridged. A radio link freezes for about 10 ms, up to a few times a second.
const LONGEST_BRIDGE_S: f64 = 0.05;
/// But no second may be more than this share of patches. Closer gaps than this are one.
const MOST_BRIDGED_SHARE: f64 = 0.15;
const LEAST_APART_S: f64 = 0.005;
/// A drop-out cuts the signal off. Before a fade into silence, the last of it has under this share
/// of the power that the last quarter of a second has.
const LEAST_POWER_AT_EDGE: f64 = 0.1;
const EDGE_S: f64 = 0.03;
const BEFORE_EDGE_S: f64 = 0.25;
/// A recording whose quiet parts have under this share of the power of its strong parts has a
/// noise floor, so its rest is never constant.
const FLOOR_UNDER_STRONG: f64 = 0.03;
/// Without a floor, as in a test signal, constant stretches are its rest if they are this long, or
/// take this share of the time.
const SHORTEST_SILENT_REST_S: f64 = 1.0;
const LEAST_SHARE_OF_SILENT_REST: f64 = 0.1;

/// The samples that are no numbers.
#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
pub fn find_missing(samples: &[f32]) -> Vec<Damage> {
    let is_missing = |sample: &f32| sample.is_nan() | (sample.abs() >= ABSURD);
    // Counting has no branch, and so is many times as quick as looking for runs.
    if samples.iter().map(|it| u32::from(is_missing(it))).sum::<u32>() == 0 {
        return Vec::new();
    }
    let missing = runs(samples.iter().map(is_missing));
    missing.map(|run| Damage::left_out(run, Reason::MissingSamples)).collect()
}

/// The constant stretches that interrupt a signal. Silence before and after it is none.
pub fn find_held(samples: &[f32], rate_hz: f64) -> Vec<Damage> {
    let shortest = len_of(SHORTEST_S, rate_hz).max(OVER_USUAL_RUN);
    let constant = constant_runs(samples, shortest);
    let inside = constant.iter().filter(|run| run.start > 0 && run.end < samples.len());
    let mut held: Vec<_> = inside.cloned().collect();
    if !held.is_empty() && !has_noise_floor(samples, &constant, rate_hz) {
        let share = held.iter().map(Range::len).sum::<usize>() as f64 / samples.len() as f64;
        let longest = len_of(SHORTEST_SILENT_REST_S, rate_hz);
        held.retain(|run| share < LEAST_SHARE_OF_SILENT_REST && run.len() < longest);
    }
    held.retain(|run| stands_out(samples, run, rate_hz) && cuts_off(samples, run, rate_hz));
    let widened = |run: Range<usize>| {
        let is_short = run.len() <= len_of(LONGEST_BRIDGE_S, rate_hz);
        let margin = if is_short { 0 } else { len_of(MARGIN_S, rate_hz) };
        run.start.saturating_sub(margin)..(run.end + margin).min(samples.len())
    };
    held.into_iter().map(|run| Damage::left_out(widened(run), Reason::DropOut)).collect()
}

/// Puts `gaps` in order, joins those that nearly meet, and marks the ones that cost no window.
pub fn bridge(gaps: &mut Vec<Damage>, rate_hz: f64) {
    gaps.sort_by_key(|gap| gap.samples.start);
    join(gaps, |last, next| {
        next.samples.start <= last.samples.end + len_of(LEAST_APART_S, rate_hz)
    });
    let reach = len_of(0.5, rate_hz);
    let is_short = |gap: &Damage| gap.samples.len() <= len_of(LONGEST_BRIDGE_S, rate_hz);
    for index in 0..gaps.len() {
        let Range { start, end } = gaps[index].samples;
        let near = &gaps[gaps.partition_point(|it| it.samples.end + reach < start)..];
        let near = near.iter().take_while(|it| it.samples.start < end + reach);
        let patched: usize = near.filter(|it| is_short(it)).map(|it| it.samples.len()).sum();
        gaps[index].is_repaired =
            is_short(&gaps[index]) && patched as f64 <= MOST_BRIDGED_SHARE * rate_hz;
    }
}

/// Those of `shortest` samples or more.
fn constant_runs(samples: &[f32], shortest: usize) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(&value) = samples.get(at) {
        // A run through here that is long enough has one of these too.
        let half = shortest / 2;
        if ![at.wrapping_sub(half), at + half].iter().any(|&it| samples.get(it) == Some(&value)) {
            at += shortest;
            continue;
        }
        let is_same = |other: &&f32| **other == value;
        let start = at - samples[..at].iter().rev().take_while(is_same).count();
        let end = at + 1 + samples[at + 1..].iter().take_while(is_same).count();
        found.extend(Some(start..end).filter(|run| run.len() >= shortest));
        // No run that is long enough fits in between.
        at = end + shortest - 1;
    }
    found
}

/// The `seconds` before the run, and after it.
fn sides<'a>(samples: &'a [f32], run: &Range<usize>, seconds: f64, rate_hz: f64) -> [&'a [f32]; 2] {
    let len = len_of(seconds, rate_hz);
    let after_end = (run.end + len).min(samples.len());
    [&samples[run.start.saturating_sub(len)..run.start], &samples[run.end..after_end]]
}

fn stands_out(samples: &[f32], run: &Range<usize>, rate_hz: f64) -> bool {
    sides(samples, run, NEARBY_S, rate_hz).iter().all(|side| {
        let runs_nearby = side.chunk_by(|a, b| a == b).count();
        run.len() * runs_nearby >= OVER_USUAL_RUN * side.len()
    })
}

fn cuts_off(samples: &[f32], run: &Range<usize>, rate_hz: f64) -> bool {
    let [edges, wider] = [EDGE_S, BEFORE_EDGE_S].map(|it| sides(samples, run, it, rate_hz));
    (0..2).any(|side| variance(edges[side]) > LEAST_POWER_AT_EDGE * variance(wider[side]))
}

fn has_noise_floor(samples: &[f32], constant: &[Range<usize>], rate_hz: f64) -> bool {
    let block_len = len_of(NEARBY_S, rate_hz);
    let starts = [0].into_iter().chain(constant.iter().map(|run| run.end + block_len));
    let ends = constant.iter().map(|run| run.start.saturating_sub(block_len));
    let live =
        starts.zip(ends.chain([samples.len()])).filter_map(|(from, to)| samples.get(from..to));
    let powers: Vec<_> = live.flat_map(|it| it.chunks_exact(block_len)).map(variance).collect();
    let [quiet, strong] = [0.02, 0.9].map(|share| quantile(powers.iter().copied(), share));
    quiet < FLOOR_UNDER_STRONG * strong
}

#[cfg(test)]
mod tests {
    use myobench_reference::steady;

    use super::super::test_signals::{RATE_HZ, RMS, hold};
    use super::*;

    #[test]
    fn zeros_and_held_values_are_found_in_rest_and_in_activity() {
        let mut samples = hold(1, 80.0);
        samples[2000..2400].fill(0.0);
        let held = samples[30_000];
        samples[30_000..30_060].fill(held);
        samples[40_000..46_000].fill(0.0);
        let found: Vec<_> = find_held(&samples, RATE_HZ).into_iter().map(|it| it.samples).collect();
        assert_eq!(found, [1970..2430, 30_000..30_060, 39_970..46_030]);
    }

    #[test]
    fn short_gaps_are_bridged_unless_they_come_thick() {
        let sparse = [1000..1020, 1500..1600, 5000..5101];
        let thick = (10_000..14_000).step_by(100).map(|start| start..start + 30);
        let alternate = (20_000..21_000).step_by(2).map(|start| start..start + 1);
        let all = sparse.into_iter().chain(thick).chain(alternate);
        let mut gaps: Vec<_> = all.map(|it| Damage::left_out(it, Reason::DropOut)).collect();
        bridge(&mut gaps, RATE_HZ);
        let bridged: Vec<_> =
            gaps.iter().filter(|it| it.is_repaired).map(|it| &it.samples).collect();
        assert_eq!(bridged, [&(1000..1020), &(1500..1600)]);
        assert_eq!(gaps.last().unwrap().samples, 20_000..20_999);
    }

    #[test]
    fn a_run_of_just_the_shortest_length_is_found_wherever_it_lies() {
        for start in 0..=40 {
            let mut samples: Vec<_> = (1..=60).map(|it| it as f32).collect();
            samples[start..start + 20].fill(0.0);
            assert!(constant_runs(&samples, 20).into_iter().eq(std::iter::once(start..start + 20)));
            assert_eq!(constant_runs(&samples, 21), []);
        }
    }

    #[test]
    fn silent_rest_a_coarse_converter_and_repeated_samples_are_no_drop_outs() {
        let emg = steady(2, 80.0, 30.0, RMS);
        let gated = emg.iter().zip(0..).map(|(it, at)| if at % 4000 < 2500 { *it } else { 0.0 });
        let coarse = |step: f32| hold(3, 80.0).iter().map(|it| (it / step).round()).collect();
        let repeated = emg.iter().step_by(25).flat_map(|&sample| [sample; 25]);
        let late = [vec![0.0; 3000], hold(4, 80.0), vec![0.0; 3000]].concat();
        let signals: [Vec<f32>; 6] =
            [gated.collect(), coarse(0.004), coarse(0.008), coarse(0.02), repeated.collect(), late];
        for (index, samples) in signals.iter().enumerate() {
            assert_eq!(find_held(samples, RATE_HZ), [], "signal {index}");
        }
    }
}
