//! How a meter's readings of median frequency agree with the truth. The plugin, `analyze`, `score`
//! and the protocol all take their measures from here.

use myobench_dsp::internal::interpolate;
use serde::{Deserialize, Serialize};

use crate::{Channel, Line, median};

/// Only the slope of the errors is used, so their windows are taken not to overlap.
const NO_WINDOW_S: f64 = 1e-6;
/// Times are rounded to samples, so a reading may lie this far outside the truth.
const SLACK_S: f64 = 0.01;
/// A lag is looked for this far to either side, in these steps.
const LONGEST_LAG_S: f64 = 4.0;
const LAG_STEP_S: f64 = 0.05;
const HALVINGS_OF_A_STEP: usize = 6;
/// A lag that is known no better than this says nothing.
const WIDEST_LAG_MARGIN_S: f64 = 1.5;
/// The search goes through the readings 160 times, so it takes only so many.
const MOST_SEARCHED: usize = 1200;
/// A meter may have a scale of its own, which must not pass for a lag. With more freedom than this,
/// any small likeness could be blown up to fit.
const GAINS: [f64; 2] = [0.8, 1.25];
/// Two standard errors, squared.
const CHI_SQUARE_95: f64 = 4.0;
/// Fits that differ by less are alike even without noise, since readings are rounded.
const LEAST_TOLERANCE_HZ: f64 = 0.03;

/// A meter's errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Agreement {
    /// How many readings were compared: those at which the truth sounds.
    pub readings: usize,
    /// The mean of reading less truth.
    pub bias_hz: f64,
    /// Its standard deviation.
    pub scatter_hz: f64,
    /// Its slope over time.
    pub slope_error_hz_per_s: Option<f64>,
    /// How much later than the truth the readings move. `None` unless the course has the bends or
    /// the steps to show that: on a straight line, a lag is just a bias.
    pub lag_s: Option<f64>,
    /// Half its 95 % interval.
    pub lag_margin_s: Option<f64>,
}

/// The true median frequency over time.
pub struct TrueCourse {
    points: Vec<[f64; 2]>,
    /// Without its gaps, so that the same readings are compared at every lag.
    bridged: Vec<[f64; 2]>,
}

/// What is left of readings once a course is fitted to them, with a bias and a gain.
#[derive(Clone, Copy)]
pub struct Misfit {
    /// The mean square of what is left.
    pub variance: f64,
    /// That of the readings about their mean.
    pub total_variance: f64,
    gain: f64,
    bias_hz: f64,
}

impl Misfit {
    /// Of pairs of a reading and a true value.
    pub fn of(pairs: impl Iterator<Item = [f64; 2]>) -> Self {
        let mut count = 0.0;
        let [mut readings, mut truths, mut reading_squares, mut true_squares, mut products] =
            [0.0; 5];
        for [reading, truth] in pairs {
            count += 1.0;
            readings += reading;
            truths += truth;
            reading_squares += reading * reading;
            true_squares += truth * truth;
            products += reading * truth;
        }
        let [reading, truth] = [readings / count, truths / count];
        let total_variance = (reading_squares / count - reading * reading).max(0.0);
        let true_variance = (true_squares / count - truth * truth).max(f64::MIN_POSITIVE);
        let covariance = products / count - reading * truth;
        let gain = (covariance / true_variance).clamp(GAINS[0], GAINS[1]);
        let variance = (total_variance + gain * (gain * true_variance - 2.0 * covariance)).max(0.0);
        Self { variance, total_variance, gain, bias_hz: reading - gain * truth }
    }

    /// The highest variance that a fit may have and be as good as this one, but for chance. `pairs`
    /// are this one's own, in order of time.
    pub fn highest_alike(&self, pairs: impl Iterator<Item = [f64; 2]>) -> f64 {
        let left: Vec<_> =
            pairs.map(|[reading, truth]| reading - self.gain * truth - self.bias_hz).collect();
        let covariance = |apart: usize| -> f64 {
            left.iter().zip(&left[apart..]).map(|(first, second)| first * second).sum()
        };
        // Neighbours that err alike count as one.
        let shared: f64 = (1..left.len() / 4).map(covariance).take_while(|&sum| sum > 0.0).sum();
        let per_independent = 1.0 + 2.0 * shared / covariance(0).max(f64::MIN_POSITIVE);
        let chance = CHI_SQUARE_95 * self.variance * per_independent / left.len() as f64;
        self.variance + chance.max(LEAST_TOLERANCE_HZ.powi(2))
    }
}

/// Every so many of the points, so that at most `most` are left.
pub fn thinned(points: &[[f64; 2]], most: usize) -> Vec<[f64; 2]> {
    points.iter().step_by(points.len().div_ceil(most).max(1)).copied().collect()
}

impl TrueCourse {
    /// Of times in order and their frequencies, which are NaN where nothing sounds.
    pub fn new(points: Vec<[f64; 2]>) -> Self {
        let bridged = points.iter().filter(|point| !point[1].is_nan()).copied().collect();
        Self { points, bridged }
    }

    /// As it was made.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// From the first sound to the last.
    pub fn span_s(&self) -> Option<[f64; 2]> {
        Some([self.bridged.first()?[0], self.bridged.last()?[0]])
    }

    /// `None` where nothing sounds.
    pub fn at(&self, time_s: f64) -> Option<f64> {
        let [from_s, to_s] = self.span_s()?;
        let is_inside = (from_s - SLACK_S..=to_s + SLACK_S).contains(&time_s);
        Some(interpolate(&self.points, time_s)).filter(|hz| is_inside && !hz.is_nan())
    }

    /// Straight across any rest, and level beyond the ends.
    pub fn bridged_at(&self, time_s: f64) -> f64 {
        interpolate(&self.bridged, time_s)
    }

    /// Of times in order and their readings. `None` if none lies where the truth sounds.
    pub fn agreement(&self, readings: &[[f64; 2]]) -> Option<Agreement> {
        let error = |&[time_s, hz]: &[f64; 2]| Some([time_s, hz - self.at(time_s)?]);
        let errors: Vec<_> = readings.iter().filter_map(error).collect();
        errors.first()?;
        let count = errors.len() as f64;
        let bias_hz = errors.iter().map(|error| error[1]).sum::<f64>() / count;
        let squares: f64 = errors.iter().map(|error| (error[1] - bias_hz).powi(2)).sum();
        let lags_s = self.lags_s(readings);
        Some(Agreement {
            readings: errors.len(),
            bias_hz,
            scatter_hz: (squares / count).sqrt(),
            slope_error_hz_per_s: Line::fit(&errors, NO_WINDOW_S).map(|line| line.slope),
            lag_s: lags_s.map(|[least_s, most_s]| (least_s + most_s) / 2.0),
            lag_margin_s: lags_s.map(|[least_s, most_s]| (most_s - least_s) / 2.0),
        })
    }

    /// The least and the most of the lags that fit as well as the best, if they are close together.
    fn lags_s(&self, readings: &[[f64; 2]]) -> Option<[f64; 2]> {
        const LEAST_READINGS: usize = 8;
        // The ends of the truth are no bends of the course.
        let [from_s, to_s] = self.span_s()?;
        let inner_s = from_s + LONGEST_LAG_S..=to_s - LONGEST_LAG_S;
        let is_inner =
            |point: &&[f64; 2]| inner_s.contains(&point[0]) && self.at(point[0]).is_some();
        let inner: Vec<_> = readings.iter().filter(is_inner).copied().collect();
        let inner =
            Some(thinned(&inner, MOST_SEARCHED)).filter(|inner| inner.len() >= LEAST_READINGS)?;

        let pairs = |lag_s: f64| {
            inner.iter().map(move |&[time_s, hz]| [hz, self.bridged_at(time_s - lag_s)])
        };
        let steps = (LONGEST_LAG_S / LAG_STEP_S) as i32;
        let lags_s = (-steps..=steps).map(|step| f64::from(step) * LAG_STEP_S);
        let fits: Vec<_> = lags_s.map(|lag_s| (lag_s, Misfit::of(pairs(lag_s)))).collect();
        let (best_s, best) = fits.iter().min_by(|a, b| a.1.variance.total_cmp(&b.1.variance))?;
        let limit = best.highest_alike(pairs(*best_s));
        // Readings that do not follow the course at all fit no better than their own mean.
        if best.total_variance <= limit {
            return None;
        }
        let first = fits.iter().position(|fit| fit.1.variance <= limit)?;
        let last = fits.iter().rposition(|fit| fit.1.variance <= limit)?;
        let edge_s = |mut inside_s: f64, mut outside_s: f64| {
            for _ in 0..HALVINGS_OF_A_STEP {
                let middle_s = (inside_s + outside_s) / 2.0;
                let is_alike = Misfit::of(pairs(middle_s)).variance <= limit;
                *(if is_alike { &mut inside_s } else { &mut outside_s }) = middle_s;
            }
            inside_s
        };
        let least_s = edge_s(fits[first].0, fits[first.checked_sub(1)?].0);
        let most_s = edge_s(fits[last].0, fits.get(last + 1)?.0);
        (most_s - least_s <= 2.0 * WIDEST_LAG_MARGIN_S).then_some([least_s, most_s])
    }
}

impl Channel {
    /// Time and true median frequency from the take's reference tone, with NaN where it is silent.
    pub fn true_course(&self) -> Vec<[f64; 2]> {
        let rows = self.reference.rows().iter();
        rows.map(|row| [row.time_s, row.true_mdf_hz.map_or(f64::NAN, f64::from)]).collect()
    }

    /// Whether the reference shows that what was taken for rest is weaker signal, and no noise: the
    /// true level then falls there no further than the measured one.
    pub(crate) fn has_signal_for_rest(&self) -> bool {
        /// 1 dB, so that at most a fifth of the power at rest is noise.
        const SLACK: f64 = 1.12;
        let rest_over_activity = |levels: Vec<(f64, f32)>| {
            let [rest, activity] = [false, true].map(|is_active| {
                let own = levels.iter().filter(|level| self.is_active(level.0) == is_active);
                median(own.map(|level| f64::from(level.1)))
            });
            Some(rest? / activity?)
        };
        let truths = self.reference.rows().iter().map(|row| (row.time_s, row.true_rms));
        let frames = self.frames().iter().filter_map(|frame| Some((frame.time_s, frame.rms?)));
        rest_over_activity(truths.collect()).is_some_and(|true_share| {
            rest_over_activity(frames.collect()).is_some_and(|share| share < SLACK * true_share)
        })
    }

    pub(crate) fn agreement(&self) -> Option<Agreement> {
        self.reference.rows().first()?;
        let readings =
            self.frames().iter().filter_map(|frame| Some([frame.time_s, frame.mdf_hz?.into()]));
        TrueCourse::new(self.true_course()).agreement(&readings.collect::<Vec<_>>())
    }
}

#[cfg(test)]
mod tests {
    use myobench_reference::{assert_near, mean, white};

    use super::*;

    const BENT: [[f64; 2]; 5] =
        [[0.0, 120.0], [15.0, 120.0], [25.0, 60.0], [40.0, 60.0], [60.0, 110.0]];

    /// Ten readings a second, which scatter as those of windows of 1 s do.
    fn scored(
        course: &[[f64; 2]],
        seed: u64,
        scatter_hz: f64,
        meter: impl Fn(f64) -> f64,
    ) -> Agreement {
        let reading = |(draws, step): (&[f32], u32)| {
            let time_s = f64::from(step) / 10.0;
            [time_s, meter(time_s) + scatter_hz * 10_f64.sqrt() * mean(draws.iter().copied())]
        };
        let readings: Vec<_> = white(seed, 610).windows(10).zip(0..).map(reading).collect();
        TrueCourse::new(course.into()).agreement(&readings).unwrap()
    }

    #[test]
    fn a_lag_is_found_whatever_the_bias_and_the_scale() {
        for lag_s in [-0.52, 0.0, 0.33, 2.0] {
            let found =
                scored(&BENT, 1, 0.0, |time_s| 3.0 + 1.1 * interpolate(&BENT, time_s - lag_s));
            assert_near!(found.lag_s.unwrap(), lag_s, 0.005);
        }
    }

    /// A share of 200 has a standard error of 1.5 %.
    #[test]
    fn the_lags_interval_holds_the_truth() {
        let holds = |seed: u64| {
            let found = scored(&BENT, seed, 6.0, |time_s| interpolate(&BENT, time_s - 0.5));
            u8::from((found.lag_s.unwrap() - 0.5).abs() <= found.lag_margin_s.unwrap())
        };
        assert_near!(mean((0..200).map(holds)), 0.95, 0.04);
    }

    #[test]
    fn a_line_shows_no_lag_and_neither_does_a_meter_that_is_stuck() {
        for course in [[[0.0, 140.0], [60.0, 40.0]], [[0.0, 100.0], [60.0, 100.0]]] {
            for (seed, scatter_hz) in (0..20).map(|seed| (seed, 0.3 * seed as f64)) {
                let found =
                    scored(&course, seed, scatter_hz, |time_s| interpolate(&course, time_s - 0.5));
                assert_eq!(found.lag_s, None, "{course:?}, seed {seed}");
            }
        }
        assert_eq!(scored(&BENT, 1, 2.0, |_| 90.0).lag_s, None);
    }

    #[test]
    fn readings_where_nothing_sounds_are_not_compared() {
        let truth = TrueCourse::new(vec![
            [1.0, 80.0],
            [2.0, 80.0],
            [3.0, f64::NAN],
            [4.0, 90.0],
            [5.0, 90.0],
        ]);
        let found = truth
            .agreement(&[[0.0, 9.0], [1.5, 81.0], [3.2, 9.0], [4.5, 93.0], [6.0, 9.0]])
            .unwrap();
        assert_eq!((found.readings, found.bias_hz, found.scatter_hz), (2, 2.0, 1.0));
        assert_eq!(truth.agreement(&[[3.0, 9.0]]), None);
    }
}
