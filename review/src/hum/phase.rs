//! The phase of the mains, which all harmonics share, against the steady oscillator.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::levels::Level;
use super::phasors::{Harmonic, Phasors};

/// How far the frequency is expected to wander in a second.
const WANDER_HZ: f64 = 0.008;
/// How far it may be from the steady oscillator's.
const OFFSET_HZ: f64 = 0.2;

/// A measurement of the phase in one block, and the inverse of its variance.
#[derive(Clone, Copy, Default)]
struct Reading {
    phase: f64,
    information: f64,
}

/// From one harmonic alone, whose size is not yet known.
pub(super) fn first_guess(harmonic: &Harmonic, hop_s: f64) -> Vec<f64> {
    /// The phasors are averaged until they are this many times their noise, for at most this long
    /// on each side.
    const CLEAR_RATIO: f64 = 12.0;
    const LONGEST_REACH_S: f64 = 4.0;
    let speed = mean_speed(harmonic, hop_s);
    let mut sums = vec![(Complex64::ZERO, 0.0)];
    for (block, (phasor, weight)) in harmonic.phasors.iter().zip(&harmonic.weights).enumerate() {
        let (sum, total) = sums[block];
        sums.push((
            sum + phasor * Complex64::from_polar(*weight, -speed * block as f64),
            total + weight,
        ));
    }
    let blocks = harmonic.phasors.len();
    let mut angle = 0.0;
    let read = |block: usize| {
        let reaches = std::iter::successors(Some(2), |it| Some(it * 3 / 2));
        let mut means =
            reaches.take_while(|&it| it as f64 * hop_s < LONGEST_REACH_S).map(|reach| {
                let first = sums[block.saturating_sub(reach)];
                let last = sums[(block + reach + 1).min(blocks)];
                ((last.0 - first.0) / (last.1 - first.1), last.1 - first.1)
            });
        let Some((mean, _)) = means.find(|(mean, total)| mean.norm_sqr() * total > CLEAR_RATIO)
        else {
            return Reading::default();
        };
        angle += (mean * Complex64::cis(-angle)).arg();
        let information = 2.0 * harmonic.weights[block] * (harmonic.number * mean).norm_sqr();
        Reading { phase: (angle + speed * block as f64) / harmonic.number, information }
    };
    smoothed(&(0..blocks).map(read).collect::<Vec<_>>(), hop_s)
}

/// By how many radians the harmonic turns in a block. Weak hum needs long means, and would cancel
/// itself in them at the frequency that the search gave.
fn mean_speed(harmonic: &Harmonic, hop_s: f64) -> f64 {
    const SPAN_S: f64 = 1.0;
    let span = (SPAN_S / hop_s) as usize;
    let spans = harmonic.phasors.chunks_exact(span).zip(harmonic.weights.chunks_exact(span));
    let sums: Vec<Complex64> = spans
        .map(|(phasors, weights)| phasors.iter().zip(weights).map(|(a, b)| a * b).sum())
        .collect();
    let turns = sums.array_windows().map(|[earlier, later]| later * earlier.conj());
    turns.sum::<Complex64>().arg() / span as f64
}

/// One Gauss-Newton step. A phase error d turns harmonic k of amplitude a by k·d, which moves its
/// phasor by k·a·d at a right angle, where half of the noise lies.
pub(super) fn improved(phasors: &Phasors, phases: &[f64], levels: &[Level]) -> Vec<f64> {
    let mut readings = vec![Reading::default(); phases.len()];
    for level in levels {
        for block in level.blocks.clone() {
            let back = Complex64::cis(-phases[block]);
            let mut turn = Complex64::ONE;
            let mut pull = 0.0;
            let mut information = 0.0;
            for (harmonic, amplitude) in phasors.harmonics.iter().zip(&level.amplitudes) {
                turn *= back;
                let slope = harmonic.number * amplitude;
                let trust = 2.0 * harmonic.weights[block];
                pull += trust * (harmonic.phasors[block] * turn * slope.conj()).im;
                information += trust * slope.norm_sqr();
            }
            if information > 0.0 {
                readings[block] =
                    Reading { phase: phases[block] + pull / information, information };
            }
        }
    }
    smoothed(&readings, phasors.hop_s)
}

/// The likeliest phases if the frequency is a random walk: a Kalman filter on phase and speed, and
/// the backward pass of Rauch, Tung and Striebel (1965). Time is counted in blocks.
fn smoothed(readings: &[Reading], hop_s: f64) -> Vec<f64> {
    /// In square radians: nothing is known of the first phase.
    const UNKNOWN: f64 = 1e3;
    #[derive(Clone, Copy)]
    struct State {
        phase: f64,
        speed: f64,
        of_phase: f64,
        shared: f64,
        of_speed: f64,
    }
    let wander = (TAU * WANDER_HZ * hop_s).powi(2) * hop_s;
    let predict = |it: State| State {
        phase: it.phase + it.speed,
        speed: it.speed,
        of_phase: it.of_phase + 2.0 * it.shared + it.of_speed + wander / 3.0,
        shared: it.shared + it.of_speed + wander / 2.0,
        of_speed: it.of_speed + wander,
    };
    let of_speed = (TAU * OFFSET_HZ * hop_s).powi(2);
    let mut next = State { phase: 0.0, speed: 0.0, of_phase: UNKNOWN, shared: 0.0, of_speed };
    let mut states = Vec::with_capacity(readings.len());
    for reading in readings {
        let shrink = 1.0 / (1.0 + next.of_phase * reading.information);
        let pull = (reading.phase - next.phase) * reading.information * shrink;
        let state = State {
            phase: next.phase + next.of_phase * pull,
            speed: next.speed + next.shared * pull,
            of_phase: next.of_phase * shrink,
            shared: next.shared * shrink,
            of_speed: next.of_speed - next.shared * next.shared * reading.information * shrink,
        };
        states.push(state);
        next = predict(state);
    }
    for index in (1..states.len()).rev() {
        let later = states[index];
        let state = &mut states[index - 1];
        let expected = predict(*state);
        // The surprise, times the inverse of the expected covariance.
        let phase_error = later.phase - expected.phase;
        let speed_error = later.speed - expected.speed;
        let determinant = expected.of_phase * expected.of_speed - expected.shared.powi(2);
        let on_phase =
            (expected.of_speed * phase_error - expected.shared * speed_error) / determinant;
        let on_speed =
            (expected.of_phase * speed_error - expected.shared * phase_error) / determinant;
        state.phase += state.of_phase * on_phase + state.shared * (on_phase + on_speed);
        state.speed += state.shared * on_phase + state.of_speed * (on_phase + on_speed);
    }
    states.iter().map(|it| it.phase).collect()
}
