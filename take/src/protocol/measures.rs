//! Compares one answer with its truth.

use myobench_dsp::internal::interpolate;
use myobench_dsp::{FrequencyPattern, Model};
use myobench_results::internal::TrueCourse;

use super::answers::Series;
use super::tracks::{AMPLITUDE_STEP_DB, Kind, STEP_S, Test};
use crate::score::{OnsetScore, SETTLING_S};

/// A step response is sampled this finely, from this many samples before the step.
const RESPONSE_STEP_S: f64 = 0.01;
const STEPS_BEFORE: i32 = 300;
/// A window that is centred this near to the next step already holds some of it.
const BEFORE_STEP_S: f64 = 1.0;
/// Likewise it holds some rest this near to the edge of an effort.
const EDGE_S: f64 = 0.5;
/// A reading stands for the time up to this far to either side.
const READING_REACH_S: f64 = 1.0;

pub const BIAS: &str = "bias (Hz)";
pub const SCATTER_OVER_FLOOR: &str = "scatter over a 1 s periodogram's";
pub const SLOPE_ERROR: &str = "slope error (Hz/s)";
pub const LAG: &str = "lag (s)";
pub const AMPLITUDE_DEPENDENCE: &str = "change per 10 dB (Hz)";
pub const F1: &str = "F1";
pub const COVERED: &str = "effort with readings (%)";
const SCATTER: &str = "scatter (Hz)";

/// One measure on one track, for each meter.
pub struct Score<'a> {
    pub test: &'a Test,
    pub measure: &'static str,
    pub values: Vec<Option<f64>>,
}

pub fn of(test: &Test, truth: &Series, answer: &Series) -> Vec<(&'static str, Option<f64>)> {
    let is_scored = |time_s: f64| match test.kind {
        Kind::Efforts => test
            .efforts_s
            .iter()
            .any(|[from_s, to_s]| (from_s + EDGE_S..=to_s - EDGE_S).contains(&time_s)),
        _ => (SETTLING_S..=test.track.seconds).contains(&time_s),
    };
    let scored: Series = answer.iter().copied().filter(|point| is_scored(point[0])).collect();
    let agreement = TrueCourse::new(truth.clone()).agreement(&scored);
    let bias = agreement.map(|agreement| agreement.bias_hz);
    let scatter = agreement.map(|agreement| agreement.scatter_hz);
    let slope_error = (SLOPE_ERROR, agreement.and_then(|agreement| agreement.slope_error_hz_per_s));
    match test.kind {
        Kind::Steady => {
            let ratio = scatter.zip(scatter_floor_hz(test)).map(|(scatter, floor)| scatter / floor);
            vec![(BIAS, bias), (SCATTER, scatter), (SCATTER_OVER_FLOOR, ratio)]
        }
        Kind::Contraction => {
            let mut measures = vec![(BIAS, bias), (SCATTER, scatter)];
            if test.track.settings.frequency_course.pattern == FrequencyPattern::Ramp {
                measures.push(slope_error);
            }
            measures
        }
        Kind::FrequencySteps => {
            let response = step_response(test, answer);
            // An exponential takes ln 4 time constants from 20 to 80 %.
            let [early, half, late] = [0.2, 0.5, 0.8].map(|share| crossing_s(&response, share));
            vec![
                (LAG, half),
                (
                    "time constant (s)",
                    late.zip(early).map(|(late, early)| (late - early) / 4_f64.ln()),
                ),
            ]
        }
        Kind::AmplitudeSteps => {
            let [loud, quiet] = plateaus(answer);
            vec![(
                AMPLITUDE_DEPENDENCE,
                loud.zip(quiet).map(|(loud, quiet)| (loud - quiet) * 10.0 / AMPLITUDE_STEP_DB),
            )]
        }
        Kind::Bursts => onsets(truth, answer),
        Kind::Efforts => {
            vec![
                (BIAS, bias),
                (SCATTER, scatter),
                slope_error,
                (COVERED, covered_percent(test, &scored)),
            ]
        }
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// How much of the efforts lies near a reading.
fn covered_percent(test: &Test, readings: &Series) -> Option<f64> {
    const MOMENTS_PER_S: f64 = 10.0;
    let moments = |&[from_s, to_s]: &[f64; 2]| {
        (0..((to_s - from_s) * MOMENTS_PER_S) as u32)
            .map(move |step| from_s + (f64::from(step) + 0.5) / MOMENTS_PER_S)
    };
    let is_covered = |time_s: f64| {
        let next = readings.partition_point(|point| point[0] < time_s - READING_REACH_S);
        readings.get(next).is_some_and(|point| point[0] <= time_s + READING_REACH_S)
    };
    mean(
        test.efforts_s.iter().flat_map(moments).map(|time_s| 100.0 * f64::from(is_covered(time_s))),
    )
}

/// The standard deviation of the median of an untapered 1 s periodogram.
fn scatter_floor_hz(test: &Test) -> Option<f64> {
    let settings = test.track.settings;
    let density = Model::new(settings).ok()?.density_per_hz(0.0);
    let hertz = settings.band.low_hz as u32..settings.band.high_hz as u32;
    let squares: f64 = hertz.map(|hz| density(f64::from(hz) + 0.5).powi(2)).sum();
    Some(squares.sqrt() / (2.0 * density(settings.frequency_hz)))
}

/// The settled readings of the first, third... turn, and of the second, fourth...
fn plateaus(answer: &Series) -> [Option<f64>; 2] {
    [0, 1].map(|turn| {
        let is_settled =
            |time_s: f64| (SETTLING_S..STEP_S - BEFORE_STEP_S).contains(&(time_s % STEP_S));
        mean(
            answer
                .iter()
                .filter(|it| (it[0] / STEP_S) as u64 % 2 == turn && is_settled(it[0]))
                .map(|it| it[1]),
        )
    })
}

/// The mean over all steps of the share of the way that the meter has come, on its own scale.
pub fn step_response(test: &Test, answer: &Series) -> Series {
    let [Some(first), Some(second)] = plateaus(answer) else { return Series::new() };
    let end_s = answer.last().map_or(0.0, |point| point[0]).min(test.track.seconds);
    let steps = 1..=((end_s - SETTLING_S) / STEP_S) as u32;
    let share = |since_s: f64| {
        mean(steps.clone().map(|step| {
            let share = (interpolate(answer, f64::from(step) * STEP_S + since_s) - first)
                / (second - first);
            if step % 2 == 1 { share } else { 1.0 - share }
        }))
    };
    let times_s = (-STEPS_BEFORE..=(SETTLING_S / RESPONSE_STEP_S) as i32)
        .map(|index| f64::from(index) * RESPONSE_STEP_S);
    times_s
        .filter_map(|since_s| Some([since_s, share(since_s).filter(|it| it.is_finite())?]))
        .collect()
}

/// By the time spent below `share`, which noise on the curve does not bias.
fn crossing_s(response: &Series, share: f64) -> Option<f64> {
    let below = response.iter().filter(|point| point[1] < share).count();
    response.get(below).filter(|_| below > 0).map(|point| point[0] - RESPONSE_STEP_S / 2.0)
}

fn onsets(truth: &Series, answer: &Series) -> Vec<(&'static str, Option<f64>)> {
    let [truth, answer] =
        [truth, answer].map(|series| series.iter().map(|point| point[0]).collect::<Vec<_>>());
    let score = OnsetScore::of(&truth, &answer);
    vec![
        ("hits", Some(score.hits as f64)),
        ("misses", Some(score.misses as f64)),
        ("false onsets", Some(score.false_onsets as f64)),
        (F1, Some(score.f1())),
        ("median error (ms)", score.median_error_ms),
    ]
}
