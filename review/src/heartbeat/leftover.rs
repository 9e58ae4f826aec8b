//! What is left of the beats in one octave after they were fitted, since no two are alike.
//!
//! The beats at which the muscle is quietest show how much power that is, at each lag, and each
//! beat is turned down by so much. So at rest the leftover sinks into the noise, while a
//! contraction, which is far stronger, keeps its power.

use super::beat::{Beat, Oddity, QRS_S, sides};
use super::octaves::bottom_hz;
use crate::numbers::quantile;
use crate::series::{Series, fade, mean};
use crate::vector::product;

const FADE_S: f64 = 0.015;
/// The power within a beat is taken over this long, or this many periods of the octave if longer.
const POWER_S: f64 = 0.015;
const POWER_PERIODS: f64 = 0.7;
/// The beats that are learned from have at most this many times the level that so many stay under.
const QUIET_RATIO: f32 = 4.0;
const QUIET_BEATS: f64 = 3.0;
const ENOUGH_BEATS: usize = 60;
/// Powers above this share of the quiet beats' count as no higher: a burst may lie among them.
const ORDINARY_SHARE: f64 = 0.9;
/// Chance makes the noise in one stretch up to this many times that in the quieter of its sides.
const CHANCE_RATIO: f32 = 1.6;

/// The part of `rest` that is still the heart's.
pub(super) fn of(rest: &Series, beats: &[Beat], oddities: &[Oddity]) -> Series {
    let power = rest.local_power(POWER_S.max(POWER_PERIODS / bottom_hz(rest)));
    let usual = usual_power(rest, &power, beats);
    let mut shares = vec![0.0_f32; rest.values.len()];
    // `left` is given the lag in samples and the power there, and says how much of that stays.
    let mut turn_down = |[from_s, to_s]: [f64; 2], left: &dyn Fn(usize, f32) -> f32| {
        for index in rest.indices(from_s, to_s) {
            let since_s = index as f64 / rest.rate_hz - from_s;
            let found = power.values[index];
            let kept = (left(rest.count(since_s), found) / found).min(1.0).sqrt();
            let faded = fade(since_s.min(to_s - from_s - since_s) / FADE_S);
            shares[index] = shares[index].max(faded * (1.0 - kept));
        }
    };
    for qrs_s in beats.iter().map(|beat| QRS_S.map(|it| beat.time_s + it)) {
        let beside = level_beside(rest, qrs_s);
        turn_down(qrs_s, &|lag, found| {
            let hearts = usual.get(lag).copied().unwrap_or(0.0);
            // The second leaves noise of the level beside the beat, and the first leaves a burst.
            (found * beside / (beside + hearts)).max(found - hearts)
        });
    }
    for oddity in oddities.iter().filter(|it| bottom_hz(rest) < it.top_hz) {
        let [before, after] = sides(rest, oddity.qrs_s);
        let beside = if oddity.may_hold_burst {
            before.max(after)
        } else {
            level_beside(rest, oddity.qrs_s)
        };
        turn_down(oddity.span_s, &|_, _| beside);
    }
    rest.with(product(&rest.values, &shares))
}

/// The mean power of both sides, unless one of them holds a burst.
fn level_beside(rest: &Series, qrs_s: [f64; 2]) -> f32 {
    let [before, after] = sides(rest, qrs_s);
    mean(&[before, after]).min(CHANCE_RATIO * before.min(after))
}

/// By how much the power at each lag usually exceeds that beside the beat.
fn usual_power(rest: &Series, power: &Series, beats: &[Beat]) -> Vec<f32> {
    let len = rest.count(QRS_S[1] - QRS_S[0]) + 1;
    let level = |beat: &Beat| mean(&sides(rest, QRS_S.map(|it| beat.time_s + it)));
    let share = (QUIET_BEATS / beats.len() as f64).min(1.0);
    let quiet = QUIET_RATIO * quantile(beats.iter().map(level), share);
    let chosen = || beats.iter().filter(|it| level(it) <= quiet).take(ENOUGH_BEATS);
    let beside = mean(&chosen().map(level).collect::<Vec<_>>());
    let pieces: Vec<Vec<f32>> =
        chosen().map(|beat| power.rough_piece(beat.time_s + QRS_S[0], len)).collect();
    let excess_at = |lag: usize| {
        let ordinary = quantile(pieces.iter().map(|it| it[lag]), ORDINARY_SHARE);
        let within = mean(&pieces.iter().map(|it| it[lag].min(ordinary)).collect::<Vec<_>>());
        // An excess that chance could bring is left alone, and a plain one counts in full.
        let believed = 1.0 - (CHANCE_RATIO * beside / within).powi(4);
        (within - beside).max(0.0) * believed.max(0.0)
    };
    (0..len).map(excess_at).collect()
}
