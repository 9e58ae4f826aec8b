//! Each harmonic's amplitude and phase in short blocks, and how far they can be trusted.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::correlate::dots_at;
use crate::numbers::quantile;
use crate::series::{Series, mean, moving_mean};

/// A Hann window this many periods long is blind to the other harmonics, and to the frequencies
/// halfway between them. Blocks overlap by half.
const PERIODS: f64 = 4.0;
/// The noise is the mean over this many blocks on each side.
const NOISE_REACH: usize = 2;
/// Neighbouring blocks correlate by 1/6, which raises the variance of their mean by this factor.
const OVERLAP_FACTOR: f32 = 4.0 / 3.0;
/// No block counts as quieter than this share of the blocks is, so that a gap outweighs nothing.
const QUIET_QUANTILE: f64 = 0.05;
/// Noise is taken to be at least this share of the harmonics' power: about what leaks from them.
const LEAST_NOISE_SHARE: f32 = 1e-7;

/// One harmonic, block by block.
pub(super) struct Harmonic {
    pub number: f64,
    /// Against a steady oscillator that starts with the signal.
    pub phasors: Vec<Complex64>,
    /// The inverse of each phasor's variance.
    pub weights: Vec<f64>,
}

pub(super) struct Phasors {
    pub harmonics: Vec<Harmonic>,
    /// The steady oscillator's fundamental.
    pub hz: f64,
    /// In samples. Block `i` has its middle `i + 1` hops into the signal.
    pub hop: usize,
    pub hop_s: f64,
}

impl Phasors {
    /// The signal must be longer than a block.
    pub fn measure(signal: &Series, hz: f64, count: usize) -> Self {
        let hop = signal.count(PERIODS / hz / 2.0);
        let at = |number: f64| demodulated(signal, number * hz, PERIODS / hz, hop);
        let powers = |phasors: &[Complex64]| -> Vec<f32> {
            phasors.iter().map(|it| it.norm_sqr() as f32).collect()
        };
        let all: Vec<Vec<Complex64>> = (1..=count).map(|number| at(number as f64)).collect();
        let least_noise = LEAST_NOISE_SHARE * all.iter().map(|it| mean(&powers(it))).sum::<f32>();
        // Between the harmonics there is EMG and no hum.
        let between: Vec<Vec<f32>> = (0..=count)
            .map(|number| moving_mean(&powers(&at(number as f64 + 0.5)), NOISE_REACH))
            .collect();
        let harmonics =
            (1..).zip(all).zip(between.array_windows()).map(|((number, phasors), sides)| {
                Harmonic {
                    number: f64::from(number),
                    phasors,
                    weights: weights(sides, least_noise),
                }
            });
        Self { harmonics: harmonics.collect(), hz, hop, hop_s: hop as f64 / signal.rate_hz }
    }
}

fn weights([below, above]: &[Vec<f32>; 2], least_noise: f32) -> Vec<f64> {
    let noises: Vec<f32> = below.iter().zip(above).map(|(a, b)| (a + b) / 2.0).collect();
    let quiet = quantile(noises.iter().copied(), QUIET_QUANTILE).max(least_noise);
    noises.iter().map(|it| f64::from(OVERLAP_FACTOR * it.max(quiet)).recip()).collect()
}

fn demodulated(signal: &Series, hz: f64, window_s: f64, hop: usize) -> Vec<Complex64> {
    let step = TAU * hz / signal.rate_hz;
    let offsets = || (0..=2 * hop).map(|it| it as f64 - hop as f64);
    let half = window_s * signal.rate_hz / 2.0;
    let hann = |offset: f64| (PI / 2.0 * (offset / half).clamp(-1.0, 1.0)).cos().powi(2);
    let total: f64 = offsets().map(hann).sum();
    // A sine's amplitude is twice its share of the transform.
    let taps = |wave: fn(f64) -> f64| -> Vec<f32> {
        let offset_gain = offsets().map(|it| hann(it) * wave(-step * it)).sum::<f64>() / total;
        let tap = |it: f64| 2.0 * hann(it) * (wave(-step * it) - offset_gain) / total;
        offsets().map(|it| tap(it) as f32).collect()
    };
    let [real, imaginary] = [taps(f64::cos), taps(f64::sin)];
    let turn = Complex64::cis(-step * hop as f64);
    let mut oscillator = Complex64::ONE;
    let starts: Vec<_> =
        (0..(signal.values.len() + 1).saturating_sub(real.len())).step_by(hop).collect();
    let [real, imaginary] = [real, imaginary].map(|it| dots_at(&signal.values, &it, &starts));
    let turned = |(real, imaginary): (f32, f32)| {
        oscillator *= turn;
        oscillator * Complex64::new(real.into(), imaginary.into())
    };
    real.into_iter().zip(imaginary).map(turned).collect()
}
