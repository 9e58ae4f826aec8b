//! The signal as a matched filter needs it: the EMG made white, and a weight for each sample that
//! is the inverse of the EMG's power there.

use crate::correlate::{correlated, dots_at};
use crate::numbers::quantile;
use crate::series::{Series, mean};
use crate::vector::{combined, dot, padded, product};

/// The whitening filter's length. It resolves the edge of a 20 Hz high-pass.
const FILTER_S: f64 = 0.06;
/// No frequency is raised as if it had less than this share of the mean power.
const WEAKEST_SHARE: f64 = 3e-3;
/// Long enough to hold some 50 independent samples, and short enough to follow a burst.
const LEVEL_S: f64 = 0.14;
/// Moments louder than this share of the time count as no louder, so that a knock sets no colour.
const LOUD_QUANTILE: f64 = 0.8;
/// Under this share of the mean power there is no signal at all, and so nothing to learn.
const SILENT_SHARE: f32 = 1e-7;

pub(super) struct Whitened {
    pub signal: Series,
    pub weights: Series,
    /// The signal times the weights.
    pub weighted: Series,
    /// The same without the heartbeat, as far as that is known.
    pub weighted_noise: Vec<f32>,
}

impl Whitened {
    /// The colour is that of the loud parts of `noise`, since a beat is hardest to find there.
    pub fn new(signal: &Series, noise: Option<&Series>) -> Self {
        let taps = whitening_taps(noise.unwrap_or(signal));
        let whiten = |series: &Series| {
            let history = taps.len() - 1;
            let values = padded(&series.values, -(history as isize), series.values.len() + history);
            series.with(correlated(&values, &taps))
        };
        let signal = whiten(signal);
        let signal_power = signal.local_power(LEVEL_S);
        let noise = noise.map(whiten);
        let noise_power = noise.as_ref().map(|it| it.local_power(LEVEL_S));
        let silent = SILENT_SHARE * mean(&signal_power.values);
        let noise_power = noise_power.as_ref().unwrap_or(&signal_power);
        let weights = combined(&signal_power.values, &noise_power.values, |all, noise| {
            if all > silent { (noise + silent).recip() } else { 0.0 }
        });
        Self {
            weighted: signal.with(product(&signal.values, &weights)),
            weighted_noise: product(&noise.as_ref().unwrap_or(&signal).values, &weights),
            weights: signal.with(weights),
            signal,
        }
    }
}

/// The error filter of linear prediction, with the tap of the oldest sample first.
fn whitening_taps(noise: &Series) -> Vec<f32> {
    let block_len = noise.count(LEVEL_S);
    let power_of = |block: &[f32]| dot(block, block) / block.len() as f32;
    let powers = noise.values.chunks(block_len).map(power_of);
    let loud = quantile(powers.filter(|&it| it > SILENT_SHARE), LOUD_QUANTILE).max(SILENT_SHARE);
    let local = noise.local_power(LEVEL_S);
    let limited =
        combined(&noise.values, &local.values, |value, power| value / power.max(loud).sqrt());
    let lags: Vec<_> = (0..=noise.count(FILTER_S)).collect();
    let mut autocorrelation: Vec<f64> =
        dots_at(&limited, &limited, &lags).into_iter().map(f64::from).collect();
    autocorrelation[0] = autocorrelation[0] * (1.0 + WEAKEST_SHARE) + f64::MIN_POSITIVE;
    levinson(&autocorrelation).iter().rev().map(|&it| it as f32).collect()
}

/// The Levinson-Durbin recursion (Makhoul 1975).
fn levinson(autocorrelation: &[f64]) -> Vec<f64> {
    let mut taps = vec![1.0];
    let mut error = autocorrelation[0];
    for order in 1..autocorrelation.len() {
        let lags = autocorrelation[1..=order].iter().rev();
        let reflection = -taps.iter().zip(lags).map(|(tap, lag)| tap * lag).sum::<f64>() / error;
        taps.push(0.0);
        taps =
            taps.iter().zip(taps.iter().rev()).map(|(tap, end)| tap + reflection * end).collect();
        error *= 1.0 - reflection * reflection;
    }
    taps
}
