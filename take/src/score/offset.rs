//! Where on the track a meter's clock read zero.
//!
//! A meter that was started early and one that lags both show each bend of the course late. Only
//! onsets, which have no lag to speak of, or the shape of the meter's response can tell them apart.

use std::ops::RangeInclusive;

use myobench_results::internal::{Misfit, TrueCourse, thinned};
use myobench_results::median;

use super::answers::Readings;
use super::heard::Heard;
use super::onsets::TOLERANCE_S;
use crate::Result;
use crate::error::unsuitable;

/// A shift that a meter's own lag could explain is taken for that. It is early if it stamps a window
/// with its start.
const OWN_SHIFTS_S: RangeInclusive<f64> = -3.0..=1.0;
/// Onsets that are off by less than this are taken for a meter's error, and not for its clock's.
const OWN_ONSET_ERROR_S: f64 = 0.25;
/// Readings that span this many times the track's length are in another unit.
const LONGEST_SPAN_SHARE: f64 = 100.0;

/// How an offset is known.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Given,
    /// The readings show nothing that a shared clock would not explain.
    Shared,
    /// The course has nothing to find it by, so the clock is taken to be shared.
    Assumed,
    Onsets,
    /// From where the meter starts to follow a change.
    Response,
    /// From the course alone, so the meter's lag is in it.
    Course,
}

#[derive(Clone, Copy)]
pub struct Offset {
    /// To be added to the meter's times.
    pub seconds: f64,
    pub origin: Origin,
}

impl Offset {
    pub fn of(readings: &Readings, heard: &Heard, given_s: Option<f64>) -> Result<Self> {
        check_unit(readings, heard.duration_s)?;
        let found = |seconds: f64, origin: Origin| Ok(Self { seconds, origin });
        if let Some(seconds) = given_s {
            return found(seconds, Origin::Given);
        }
        let shift_s = shift_of_course_s(&readings.medians, heard);
        let of_onsets_s = readings
            .onsets_s
            .as_ref()
            .and_then(|found_s| shift_of_onsets_s(&heard.onsets_s, found_s, shift_s));
        match (of_onsets_s, shift_s) {
            (Some(seconds), _) if seconds.abs() > OWN_ONSET_ERROR_S => {
                found(seconds, Origin::Onsets)
            }
            (Some(_), _) => found(0.0, Origin::Shared),
            (None, None) => found(0.0, Origin::Assumed),
            (None, Some(shift_s)) if OWN_SHIFTS_S.contains(&shift_s) => found(0.0, Origin::Shared),
            (None, Some(shift_s)) if readings.is_centred => found(shift_s, Origin::Course),
            (None, Some(shift_s)) => match start_of_response_s(&readings.medians, heard, shift_s) {
                Some(seconds) => found(seconds, Origin::Response),
                None => found(shift_s, Origin::Course),
            },
        }
    }

    /// On a ramp, a clock that is off passes for a bias.
    pub fn warning(&self) -> Option<String> {
        (self.origin == Origin::Assumed).then(|| {
            "No offset could be found from this course, so the meter is taken to have started with \
             the track. If it did not, give the offset."
                .into()
        })
    }

    pub fn in_words(&self) -> Option<String> {
        let started = format!("The meter's clock read zero at {:.2} s of the track", self.seconds);
        Some(match self.origin {
            Origin::Given | Origin::Assumed => return None,
            Origin::Shared => {
                "The meter is taken to have started with the track. If it was started by \
                hand, the difference counts as its lag or as its onsets' error."
                    .into()
            }
            Origin::Onsets => format!(
                "{started}, going by its onsets. Any steady error of those is in that offset."
            ),
            Origin::Response => format!(
                "{started}, going by where it starts to follow a change. That holds roughly, for a meter that \
                 stamps each reading as it shows it."
            ),
            Origin::Course => format!(
                "{started}, going by the course. Its lag cannot be told apart from that, and is in the \
                 offset. To get it, give the offset."
            ),
        })
    }
}

fn check_unit(readings: &Readings, track_s: f64) -> Result<()> {
    let times_s = readings
        .medians
        .iter()
        .map(|point| point[0])
        .chain(readings.onsets_s.iter().flatten().copied());
    let span_s = times_s.clone().fold(f64::MIN, f64::max) - times_s.fold(f64::MAX, f64::min);
    if span_s > LONGEST_SPAN_SHARE * track_s {
        return Err(unsuitable(format!(
            "the answers' times span {span_s}, and the track lasts {track_s:.1} s. If they are \
             milliseconds, head the column \"time (ms)\""
        )));
    }
    Ok(())
}

/// What puts the bends of the readings on those of the course, if it has any.
fn shift_of_course_s(readings: &[[f64; 2]], Heard { truth, span_s, .. }: &Heard) -> Option<f64> {
    const MOST_READINGS: usize = 400;
    const LEAST_READINGS: usize = 8;
    const MOST_SHIFTS: f64 = 20_000.0;
    const FINEST_STEP_S: f64 = 0.1;
    /// Keeps a fit of one flat stretch to another from counting as perfect.
    const LEAST_VARIANCE: f64 = 0.01;

    let few = thinned(readings, MOST_READINGS);
    let [first_s, last_s] = [few.first()?[0], few.last()?[0]];
    let overlap_s = (last_s - first_s).min(span_s[1] - span_s[0]) / 2.0;
    let [least_s, most_s] = [span_s[0] - last_s + overlap_s, span_s[1] - first_s - overlap_s];
    let step_s = FINEST_STEP_S.max((most_s - least_s) / MOST_SHIFTS);
    let pairs = |shift_s: f64| {
        few.iter().filter_map(move |&[time_s, hz]| Some([hz, truth.at(time_s + shift_s)?]))
    };
    let fit = |shift_s: f64| {
        let pairs: Vec<_> = pairs(shift_s).collect();
        let misfit = Misfit::of(pairs.iter().copied());
        // How much likelier the readings are with the course than without.
        let ratio = (misfit.total_variance + LEAST_VARIANCE) / (misfit.variance + LEAST_VARIANCE);
        (pairs.len() >= LEAST_READINGS).then(|| (shift_s, misfit, pairs.len() as f64 * ratio.ln()))
    };
    let steps = (least_s / step_s) as i64..=(most_s / step_s) as i64;
    let fits: Vec<_> = steps.filter_map(|step| fit(step as f64 * step_s)).collect();
    let best_of = |is_wanted: &dyn Fn(&f64) -> bool| {
        fits.iter().filter(|fit| is_wanted(&fit.0)).max_by(|a, b| a.2.total_cmp(&b.2))
    };
    let best = best_of(&|_| true)?;
    // A course that repeats fits in several places, of which a shared clock's is the likeliest.
    let limit = best.1.highest_alike(pairs(best.0));
    let is_alike = |own: &&(f64, Misfit, f64)| own.1.variance <= limit && own.2 > best.2 / 2.0;
    let (shift_s, ..) =
        best_of(&|shift_s| OWN_SHIFTS_S.contains(shift_s)).filter(is_alike).unwrap_or(best);

    let shifted: Vec<_> = readings.iter().map(|&[time_s, hz]| [time_s + shift_s, hz]).collect();
    let agreement = truth.agreement(&shifted)?;
    let (found_s, margin_s) = (shift_s - agreement.lag_s?, agreement.lag_margin_s?);
    // Only a shift that is clearly past what a lag explains is an offset.
    let nearest_own_s = found_s.clamp(*OWN_SHIFTS_S.start(), *OWN_SHIFTS_S.end());
    Some(if (found_s - nearest_own_s).abs() <= margin_s { nearest_own_s } else { found_s })
}

/// What puts most of the onsets on true ones. Where several shifts do so about equally, as with
/// evenly paced bursts, the course's shift or else a shared clock decides.
fn shift_of_onsets_s(true_s: &[f64], found_s: &[f64], of_course_s: Option<f64>) -> Option<f64> {
    const MOST_FOUND: usize = 100;
    const LEAST_MATCHES: usize = 2;
    const LONGEST_LAG_S: f64 = 4.0;

    let found_s = &found_s[..found_s.len().min(MOST_FOUND)];
    let pairs =
        found_s.iter().flat_map(|found_s| true_s.iter().map(move |true_s| true_s - found_s));
    let mut shifts_s: Vec<_> = pairs.collect();
    shifts_s.sort_by(f64::total_cmp);
    let cluster = |first: usize| {
        let later = &shifts_s[first..];
        &later[..later.partition_point(|shift_s| shift_s - later[0] <= 2.0 * TOLERANCE_S)]
    };
    let clusters = (0..shifts_s.len()).map(cluster);
    let most = clusters.clone().map(<[f64]>::len).max()?;
    let least = LEAST_MATCHES.max(true_s.len().min(found_s.len()) / 2 + 1).max(most * 4 / 5);
    let good = clusters.filter(|cluster| cluster.len() >= least);
    let (expected_s, reach_s) =
        of_course_s.map_or((0.0, OWN_ONSET_ERROR_S), |shift_s| (shift_s, LONGEST_LAG_S));
    let distance_s = |cluster: &[f64]| (cluster[cluster.len() / 2] - expected_s).abs();
    let nearest = good.clone().min_by(|a, b| distance_s(a).total_cmp(&distance_s(b)));
    let fullest =
        good.min_by(|a, b| b.len().cmp(&a.len()).then(distance_s(a).total_cmp(&distance_s(b))));
    let chosen = nearest
        .filter(|cluster| distance_s(cluster) <= reach_s)
        .or(fullest.filter(|_| of_course_s.is_none()))?;
    // The nearest cluster may be the fringe of a fuller one.
    let middle_s = chosen[chosen.len() / 2];
    median(
        shifts_s.iter().copied().filter(|shift_s| (shift_s - middle_s).abs() <= 2.0 * TOLERANCE_S),
    )
}

/// A meter cannot move before the signal does. This fits the course as a sliding window or a servo
/// of each speed would show it, and returns the offset if all that fit agree on it.
fn start_of_response_s(readings: &[[f64; 2]], heard: &Heard, shift_s: f64) -> Option<f64> {
    const MOST_READINGS: usize = 1200;
    const QUICKEST_LAG_S: f64 = 0.05;
    const SPEEDS: i32 = 29;
    const SPEED_RATIO: f64 = 1.15;
    const SHIFT_STEPS: i32 = 30;
    const SHIFT_STEP_S: f64 = 0.025;
    const WIDEST_MARGIN_S: f64 = 0.25;

    let longest_lag_s = QUICKEST_LAG_S * SPEED_RATIO.powi(SPEEDS - 1);
    let inner_s = heard.span_s[0] + 2.0 * longest_lag_s..heard.span_s[1] - longest_lag_s;
    let is_inner = |point: &&[f64; 2]| {
        inner_s.contains(&(point[0] + shift_s)) && heard.truth.at(point[0] + shift_s).is_some()
    };
    let few =
        thinned(&readings.iter().filter(is_inner).copied().collect::<Vec<_>>(), MOST_READINGS);
    let mut fits = Vec::new();
    let mut best = (f64::MAX, f64::MAX);
    for (speed, is_servo) in (0..SPEEDS).flat_map(|speed| [(speed, false), (speed, true)]) {
        let lag_s = QUICKEST_LAG_S * SPEED_RATIO.powi(speed);
        let shown = as_shown(heard, lag_s, is_servo);
        for step in -SHIFT_STEPS..=SHIFT_STEPS {
            let offset_s = shift_s + lag_s + f64::from(step) * SHIFT_STEP_S;
            let pairs =
                || few.iter().map(|&[time_s, hz]| [hz, shown.bridged_at(time_s + offset_s)]);
            let misfit = Misfit::of(pairs());
            if misfit.variance < best.0 {
                best = (misfit.variance, misfit.highest_alike(pairs()));
            }
            fits.push((speed, offset_s, misfit.variance));
        }
    }
    fits.retain(|fit| fit.2 <= best.1);
    let offsets_s = fits.iter().map(|fit| fit.1);
    let [least_s, most_s] = [offsets_s.clone().reduce(f64::min)?, offsets_s.reduce(f64::max)?];
    // A meter that may follow at once may still be late, which no shape shows.
    let is_slow = fits.iter().all(|fit| fit.0 > 0);
    (is_slow && most_s - least_s <= 2.0 * WIDEST_MARGIN_S).then_some((least_s + most_s) / 2.0)
}

/// The course behind a mean over the past, or a first-order servo, that is half way up a step after
/// `lag_s`.
fn as_shown(
    Heard { truth, span_s: [from_s, to_s], .. }: &Heard,
    lag_s: f64,
    is_servo: bool,
) -> TrueCourse {
    const STEP_S: f64 = 0.02;
    let times_s =
        (0..((to_s - from_s) / STEP_S) as u32).map(|step| from_s + f64::from(step) * STEP_S);
    let at = |time_s: f64| truth.bridged_at(time_s - STEP_S / 2.0);
    let pull = 1.0 - 0.5_f64.powf(STEP_S / lag_s);
    let window_steps = (2.0 * lag_s / STEP_S).round();
    let mut shown_hz = at(*from_s);
    let next = |time_s: f64| {
        shown_hz += match is_servo {
            true => pull * (at(time_s) - shown_hz),
            false => (at(time_s) - at(time_s - window_steps * STEP_S)) / window_steps,
        };
        [time_s, shown_hz]
    };
    TrueCourse::new(times_s.map(next).collect())
}
