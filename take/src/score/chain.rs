//! The error at each true median frequency, which shows what a chain's filters do to it.

use std::collections::BTreeMap;

use super::heard::Heard;
use super::noise::covered_s;

const STEP_HZ: f64 = 10.0;
const LEAST_S: f64 = 2.0;
/// A reading this near to a jump of the truth belongs to neither frequency.
const REACH_S: f64 = 1.0;
/// Two tracks hold the same noise at a frequency if their lengths there differ by less than this.
const SAME_LENGTH_SHARE: f64 = 0.1;

/// The readings within 5 Hz of one true frequency.
pub struct AtFrequency {
    pub true_mdf_hz: f64,
    pub seconds: f64,
    pub bias_hz: f64,
    /// The standard deviation that the noise alone gives the bias.
    pub noise_bias_hz: Option<f64>,
    /// The bias less that of the track as it was played, in which the same noise cancels.
    pub chain_hz: Option<f64>,
}

/// In rising order.
pub fn by_frequency(readings: &[[f64; 2]], Heard { truth, noise, .. }: &Heard) -> Vec<AtFrequency> {
    let mut groups: BTreeMap<i64, Vec<[f64; 2]>> = BTreeMap::new();
    for &reading @ [time_s, _] in readings {
        let true_hz = truth.bridged_at(time_s);
        let is_near =
            |apart_s: f64| (truth.bridged_at(time_s + apart_s) - true_hz).abs() <= STEP_HZ;
        if is_near(-REACH_S) && is_near(REACH_S) {
            groups.entry((true_hz / STEP_HZ).round() as i64).or_default().push(reading);
        }
    }
    let row = |(step, readings): (i64, Vec<[f64; 2]>)| {
        let errors_hz = readings.iter().map(|&[time_s, hz]| hz - truth.bridged_at(time_s));
        AtFrequency {
            true_mdf_hz: step as f64 * STEP_HZ,
            seconds: covered_s(&readings),
            bias_hz: errors_hz.sum::<f64>() / readings.len() as f64,
            noise_bias_hz: noise.of_readings(&readings, truth).map(|own| own.bias_hz),
            chain_hz: None,
        }
    };
    groups.into_iter().map(row).filter(|row| row.seconds >= LEAST_S).collect()
}

/// Fills in what the chain does, where both tracks hold all of a frequency.
pub fn compare(recorded: &mut [AtFrequency], played: &[AtFrequency]) {
    for row in recorded {
        let is_same = |other: &&AtFrequency| {
            other.true_mdf_hz == row.true_mdf_hz
                && (row.seconds / other.seconds - 1.0).abs() < SAME_LENGTH_SHARE
        };
        row.chain_hz = played.iter().find(is_same).map(|other| row.bias_hz - other.bias_hz);
    }
}
