//! A meter's scores in a sentence.

use super::measures::{
    AMPLITUDE_DEPENDENCE, BIAS, COVERED, F1, LAG, SCATTER_OVER_FLOOR, SLOPE_ERROR, Score,
};

use super::tracks::Family;

/// Each limit is about three standard errors of a perfect 1 s periodogram on these tracks.
const MOST_BIAS_HZ: f64 = 1.0;
const MOST_SCATTER_OVER_FLOOR: f64 = 1.25;
const MOST_LAG_S: f64 = 0.2;
const MOST_CHANGE_PER_10_DB_HZ: f64 = 1.5;
const LEAST_F1: f64 = 0.95;
/// These are for one messy hold, and not for a mean of tracks.
const MOST_MESSY_BIAS_HZ: f64 = 2.0;
const MOST_MESSY_SLOPE_ERROR_HZ_PER_S: f64 = 0.05;
const LEAST_COVERED_PERCENT: f64 = 85.0;

/// `meter` is its place among the scores' values.
pub fn verdict(name: &str, meter: usize, scores: &[Score]) -> String {
    let mut faults = faults_on_clean_tracks(meter, scores);
    let is_misled = |score: &&Score| {
        score.test.family != Family::Clean
            && score.values[meter].is_some_and(|it| is_off(score.measure, it))
    };
    let mut misleading: Vec<_> =
        scores.iter().filter(is_misled).map(|score| score.test.name.as_str()).collect();
    misleading.dedup();
    if !misleading.is_empty() {
        faults.push(format!("misled by {}", misleading.join(", ")));
    }
    if faults.is_empty() {
        return format!("{name}: no fault found in what was scored.");
    }
    format!("{name}: {}.", faults.join("; "))
}

fn faults_on_clean_tracks(meter: usize, scores: &[Score]) -> Vec<String> {
    let mean = |measure: &str, tracks: &str| {
        let clean = scores.iter().filter(|score| score.test.family == Family::Clean);
        let scores = clean.filter(|it| it.measure == measure && it.test.name.starts_with(tracks));
        let values: Vec<_> = scores.filter_map(|score| score.values[meter]).collect();
        (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
    };
    let lag_s = mean(LAG, "steps-noise");
    let faults = [
        mean(BIAS, "steady")
            .filter(|hz| hz.abs() > MOST_BIAS_HZ)
            .map(|hz| format!("biased by {hz:+.1} Hz")),
        mean(SCATTER_OVER_FLOOR, "steady")
            .filter(|&it| it > MOST_SCATTER_OVER_FLOOR)
            .map(|it| format!("noisy, {it:.1} times a 1 s periodogram")),
        lag_s.filter(|&s| s > MOST_LAG_S).map(|s| format!("late by {s:.2} s")),
        lag_s.filter(|&s| s < -MOST_LAG_S).map(|s| format!("early by {:.2} s", -s)),
        mean(AMPLITUDE_DEPENDENCE, "steps-amplitude")
            .filter(|hz| hz.abs() > MOST_CHANGE_PER_10_DB_HZ)
            .map(|hz| format!("moved {hz:+.1} Hz by 10 dB of level")),
        mean(F1, "bursts")
            .filter(|&f1| f1 < LEAST_F1)
            .map(|f1| format!("unreliable on onsets, F1 {f1:.2}")),
    ];
    faults.into_iter().flatten().collect()
}

/// Whether a measure on a messy track, or on a person's, is past its limit.
fn is_off(measure: &str, value: f64) -> bool {
    match measure {
        BIAS => value.abs() > MOST_MESSY_BIAS_HZ,
        SLOPE_ERROR => value.abs() > MOST_MESSY_SLOPE_ERROR_HZ_PER_S,
        F1 => value < LEAST_F1,
        COVERED => value < LEAST_COVERED_PERCENT,
        _ => false,
    }
}
