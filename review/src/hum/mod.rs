//! Finds mains hum in hindsight, and the wave to subtract from the first sample on.
//!
//! `search` says whether there is hum, and near what frequency. `phasors` measures its harmonics
//! in short blocks. `phase` and `levels` are fitted to those in turn, and `wave` plays them back.

mod levels;
mod phase;
mod phasors;
mod search;
#[cfg(test)]
mod tests;
mod wave;

use std::f64::consts::TAU;

use myobench_dsp::Band;

use super::series::{Standardized, moving_mean};
use levels::Level;
use phasors::Phasors;

/// The band's skirt still passes a harmonic this far above it.
const SKIRT: f64 = 1.25;
const MOST_HARMONICS: usize = 20;
/// A harmonic closer to half the rate than this could not be told from its own alias.
const ALIAS_MARGIN_HZ: f64 = 9.0;
/// Against the signal's own power. Less is the rounding of its samples.
const LEAST_POWER: f32 = 1e-12;
/// How often the phase and the levels are fitted to each other.
const ROUNDS: usize = 3;

/// Mains hum that was found in a signal.
#[derive(Clone, Debug)]
pub struct Hum {
    /// What to subtract from the signal. It has the same length.
    pub wave: Vec<f32>,
    /// The mean frequency of the fundamental.
    pub hz: f64,
    /// 50 or 60.
    pub nominal_hz: f64,
    /// The highest over a second, within the band.
    pub rms: f64,
}

/// It takes a second to find any.
pub(super) fn find(Standardized { signal, unit }: &Standardized, band: Band) -> Option<Hum> {
    let highest_hz = signal.rate_hz / 2.0 - ALIAS_MARGIN_HZ;
    let line =
        search::strongest_line(signal, Band { high_hz: band.high_hz.min(highest_hz), ..band })?;
    let count = ((SKIRT * band.high_hz).min(highest_hz) / line.hz) as usize;
    let phasors = Phasors::measure(signal, line.hz, count.clamp(line.number, MOST_HARMONICS));
    let mut phases = phase::first_guess(&phasors.harmonics[line.number - 1], phasors.hop_s);
    let mut levels = levels::of(&phasors, &phases);
    for _ in 0..ROUNDS {
        phases = phase::improved(&phasors, &phases, &levels);
        levels = levels::of(&phasors, &phases);
    }
    let powers = powers_in_band(&levels, line.nominal_hz, band);
    let half_second = (0.5 / phasors.hop_s) as usize;
    let highest = moving_mean(&powers, half_second).into_iter().fold(0.0, f32::max);
    (highest > LEAST_POWER).then(|| Hum {
        wave: (wave::of(signal, &phasors, &phases, &levels).into_iter())
            .map(|it| (unit * f64::from(it)) as f32)
            .collect(),
        hz: line.hz + mean_speed(&phases, &powers) / (TAU * phasors.hop_s),
        nominal_hz: line.nominal_hz,
        rms: unit * f64::from(highest).sqrt(),
    })
}

/// The hum's mean square in each block.
fn powers_in_band(levels: &[Level], nominal_hz: f64, band: Band) -> Vec<f32> {
    let is_in_band =
        |number: i32| (band.low_hz..=band.high_hz).contains(&(f64::from(number) * nominal_hz));
    let each_block = |level: &Level| {
        let in_band = (1..).zip(&level.amplitudes).filter(|(number, _)| is_in_band(*number));
        let power: f64 = in_band.map(|(_, amplitude)| amplitude.norm_sqr() / 2.0).sum();
        std::iter::repeat_n(power as f32, level.blocks.len())
    };
    levels.iter().flat_map(each_block).collect()
}

/// In radians a block, weighted by the hum's power.
fn mean_speed(phases: &[f64], powers: &[f32]) -> f64 {
    let weights = || powers.array_windows().map(|[a, b]| f64::from(a + b));
    let speeds = phases.array_windows().map(|[a, b]| b - a);
    speeds.zip(weights()).map(|(speed, weight)| speed * weight).sum::<f64>()
        / weights().sum::<f64>()
}
