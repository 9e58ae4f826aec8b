//! Usual beats that the mean fits so badly that what is left would pass for a burst.

use super::beat::{Beat, Oddity, QRS_S, clear_of_bursts};
use crate::series::Series;

/// The bottom of the usual band.
const FROM_HZ: f64 = 20.0;
/// A beat is judged by its highest power over this long.
const CORE_S: f64 = 0.04;
/// What is left is the heart's if it has this many times the power beside it, yet no more than the
/// first of these shares of the beat's own, while that beside it is under the second.
const OVER_SIDE: f32 = 2.0;
const LARGEST_SHARE: f32 = 0.3;
const PLAIN_SHARE: f32 = 0.02;
/// A brief burst within the beat gives itself away by more than this share above this frequency.
const FAST_SHARE: f32 = 0.003;
const FAST_HZ: f64 = 70.0;

/// `rest` is the signal without `wave`, which holds the mean of the `beats`.
pub(super) fn all(rest: &Series, wave: &Series, beats: &[Beat]) -> Vec<Oddity> {
    let rest = rest.high_passed(FROM_HZ);
    let fast = rest.high_passed(FAST_HZ);
    let core_power = rest.local_power(CORE_S).values;
    let own_power = wave.high_passed(FROM_HZ).local_power(CORE_S).values;
    let highest = |powers: &[f32], [from_s, to_s]: [f64; 2]| {
        powers[rest.indices(from_s, to_s)].iter().copied().fold(0.0, f32::max)
    };
    let misfit = |beat: &Beat| {
        let qrs_s = QRS_S.map(|it| beat.time_s + it);
        let (span_s, beside) = clear_of_bursts(&rest, qrs_s)?;
        let own = highest(&own_power, qrs_s);
        let is_hearts = highest(&core_power, span_s) > OVER_SIDE * beside
            && rest.power_between(span_s[0], span_s[1])? < LARGEST_SHARE * own
            && fast.power_between(span_s[0], span_s[1])? < FAST_SHARE * own + beside
            && beside < PLAIN_SHARE * own;
        is_hearts.then_some(Oddity { qrs_s, span_s, top_hz: f64::INFINITY, may_hold_burst: false })
    };
    beats.iter().filter_map(misfit).collect()
}
