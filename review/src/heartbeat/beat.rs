//! What is known of single beats.

use crate::series::{Series, mean};

/// A QRS complex lies within this of its beat's time, with the ringing of a 20 Hz high-pass.
pub(super) const QRS_S: [f64; 2] = [-0.1, 0.12];
/// Two beats are never closer. A pace of 180 a minute is 0.33 s, and some beats come early.
pub(super) const SHORTEST_INTERVAL_S: f64 = 0.27;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Beat {
    /// Of the middle of the QRS complex. It may lie just outside the signal.
    pub time_s: f64,
    /// As a multiple of the usual beat.
    pub size: f32,
    /// The energy of the usual beat over that of the noise here: the square of its z-score.
    pub clarity: f32,
}

/// A stretch in which all power above the level beside the beat is the heart's.
pub(super) struct Oddity {
    /// From when to when the beat lasts, and the part of that which is meant.
    pub qrs_s: [f64; 2],
    pub span_s: [f64; 2],
    /// Higher octaves are not meant.
    pub top_hz: f64,
    /// Whether a burst beside the beat may reach into the span, so that its level is the one to keep.
    pub may_hold_burst: bool,
}

/// The power just before and just after a stretch. At an end of the signal both are the same.
pub(super) fn sides(series: &Series, [from_s, to_s]: [f64; 2]) -> [f32; 2] {
    const SIDE_S: f64 = 0.12;
    let before = series.power_between(from_s - SIDE_S, from_s);
    let after = series.power_between(to_s, to_s + SIDE_S);
    [before.or(after), after.or(before)].map(Option::unwrap_or_default)
}

/// The part of a beat that no burst beside it reaches into, and the power beside that part.
/// A burst keeps all of `emg` that hangs together with it.
pub(super) fn clear_of_bursts(emg: &Series, qrs_s: [f64; 2]) -> Option<([f64; 2], f32)> {
    /// One side holds a burst if it has this many times the other's power.
    const BURST_RATIO: f32 = 4.0;
    /// It lasts until the power over so long is halfway to the other side's in decibels, and under
    /// this share of its own.
    const EDGE_S: f64 = 0.03;
    const ENDED_SHARE: f32 = 0.1;
    let [before, after] = sides(emg, qrs_s);
    let ended = (before * after).sqrt().min(ENDED_SHARE * before.max(after));
    let has_ended = |time_s: &f64| {
        let power = emg.power_between(time_s - EDGE_S / 2.0, time_s + EDGE_S / 2.0);
        power.is_some_and(|it| it < ended)
    };
    let mut times_s = emg.indices(qrs_s[0], qrs_s[1]).map(|it| it as f64 / emg.rate_hz);
    if before > BURST_RATIO * after {
        Some(([times_s.find(has_ended)?, qrs_s[1]], after))
    } else if after > BURST_RATIO * before {
        Some(([qrs_s[0], times_s.rfind(has_ended)?], before))
    } else {
        Some((qrs_s, mean(&[before, after])))
    }
}
