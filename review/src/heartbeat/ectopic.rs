//! Beats that the usual shape does not fit: those that start in a ventricle, and those that an end
//! of the signal has cut. Each is a brief, slow event about as large as a beat.

use super::beat::{Beat, Oddity, QRS_S, SHORTEST_INTERVAL_S, clear_of_bursts, sides};
use crate::series::{Series, median};

/// Such a beat is wider than the usual one, and has no power above this.
const WIDE_QRS_S: [f64; 2] = [-0.13, 0.17];
const TOP_HZ: f64 = 110.0;
/// It has most of its power between these, and EMG has much of its own above.
const BAND_HZ: [f64; 2] = [8.0, 45.0];
const CORE_S: f64 = 0.08;
/// Its power is within these multiples of the usual beat's, and this many times that beside it.
const MULTIPLES: std::ops::Range<f32> = 0.05..30.0;
const OVER_SIDES: f32 = 8.0;
/// What it adds above the band is at most this share of what it adds within.
const FAST_SHARE: f32 = 0.2;
/// It takes a usual beat's turn, which leaves a gap this many times as long as the intervals near.
const GAP_RATIO: f32 = 1.4;
const NEAR_INTERVALS: usize = 5;
/// With one after this share of the usual beats (bigeminy), all intervals are such gaps.
const PATTERN_SHARE: f64 = 0.4;

/// `rest` is the signal without `wave`, which holds the usual `beats`.
pub(super) fn times_s(rest: &Series, wave: &Series, beats: &[Beat]) -> Vec<f64> {
    let in_band = |series: &Series| series.high_passed(BAND_HZ[0]).low_passed(BAND_HZ[1]);
    let core_power = |series: &Series, time_s: f64| {
        series.power_between(time_s - CORE_S / 2.0, time_s + CORE_S / 2.0).unwrap_or(0.0)
    };
    let slow_wave = in_band(wave);
    let usual = median(beats.iter().map(|it| core_power(&slow_wave, it.time_s)));
    let slow = in_band(rest);
    let fast = rest.high_passed(BAND_HZ[1]);
    let power = slow.local_power(CORE_S).values;
    let is_ectopic = |index: usize| {
        let time_s = index as f64 / rest.rate_hz;
        let near = rest.indices(time_s - SHORTEST_INTERVAL_S, time_s + SHORTEST_INTERVAL_S);
        let own = core_power(&slow, time_s);
        let added_fast = core_power(&fast, time_s) - louder_side(&fast, time_s);
        MULTIPLES.contains(&(own / usual))
            && own > OVER_SIDES * louder_side(&slow, time_s)
            && added_fast < FAST_SHARE * own
            && power[near].iter().all(|&it| it <= power[index])
            && has_room(beats, time_s)
    };
    let is_peak = |&index: &usize| {
        power[index] > power.get(index + 1).copied().unwrap_or(0.0)
            && power[index] >= power[index.saturating_sub(1)]
    };
    let found = (0..power.len()).filter(is_peak).filter(|&it| is_ectopic(it));
    let mut times_s: Vec<f64> = found.map(|index| index as f64 / rest.rate_hz).collect();
    if (times_s.len() as f64) < PATTERN_SHARE * beats.len() as f64 {
        times_s.retain(|&it| takes_a_turn(beats, it));
    }
    times_s
}

/// Each beat as a whole, and the part of it that the EMG above its band shows to be clear of bursts.
pub(super) fn oddities(rest: &Series, times_s: &[f64]) -> Vec<Oddity> {
    let fast = rest.high_passed(BAND_HZ[1]);
    let mut oddities = Vec::new();
    for qrs_s in times_s.iter().map(|time_s| WIDE_QRS_S.map(|it| time_s + it)) {
        let whole = Oddity { qrs_s, span_s: qrs_s, top_hz: TOP_HZ, may_hold_burst: true };
        let clear = clear_of_bursts(&fast, qrs_s);
        oddities.extend(clear.map(|(span_s, _)| Oddity { span_s, may_hold_burst: false, ..whole }));
        oddities.push(whole);
    }
    oddities
}

fn louder_side(series: &Series, time_s: f64) -> f32 {
    let [before, after] = sides(series, WIDE_QRS_S.map(|it| time_s + it));
    before.max(after)
}

/// A twitch or a knock between two beats leaves the rhythm as it is.
fn takes_a_turn(beats: &[Beat], time_s: f64) -> bool {
    let next = beats.partition_point(|it| it.time_s < time_s);
    let Some([before, after]) = next.checked_sub(1).and_then(|it| beats[it..].first_chunk()) else {
        return true;
    };
    let near =
        &beats[next.saturating_sub(NEAR_INTERVALS)..(next + NEAR_INTERVALS).min(beats.len())];
    let usual_s = median(near.array_windows().map(|[a, b]| (b.time_s - a.time_s) as f32));
    (time_s - before.time_s).min(after.time_s - time_s) < QRS_S[1]
        || (after.time_s - before.time_s) as f32 > GAP_RATIO * usual_s
}

/// A heart cannot beat twice in a moment, but an ectopic beat may have been taken for a usual one.
fn has_room(beats: &[Beat], time_s: f64) -> bool {
    let mut distances_s = beats.iter().map(|it| (it.time_s - time_s).abs());
    !distances_s.any(|it| (QRS_S[1]..SHORTEST_INTERVAL_S).contains(&it))
}
