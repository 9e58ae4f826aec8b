//! Places an edge to within a sample or two, once it is known roughly where it is.

use std::f32::consts::PI;
use std::ops::Range;

use super::rest::Rest;
use crate::analyze::samples;
use crate::analyze::signal::Signal;
use crate::numerics::vector;

/// How far an edge may be moved toward rest and toward the burst.
const OUTWARD_S: f64 = 0.04;
const INWARD_S: f64 = 0.025;
/// The burst's level is taken from this much of it.
pub(super) const INSIDE_S: f64 = 0.06;
/// The lengths of rise that are tried, each as likely as the others.
const RISES_S: [f64; 4] = [0.0, 0.007, 0.014, 0.028];
/// Room for the samples around an edge, and for those of a rise, at 4,000 samples/s.
const LONGEST: usize = 512;
const LONGEST_RISE: usize = 128;
/// The power outside is taken as at least this share of that inside, so that silence has one.
const LEAST_OUTSIDE_SHARE: f32 = 1e-6;
/// Neighbouring samples are not independent, which a full likelihood would assume.
const INDEPENDENT_SAMPLES_PER_S: f32 = 500.0;
/// A place whose log-likelihood is this far under the best adds nothing to the mean.
const NEGLIGIBLE_LOG_LIKELIHOOD: f32 = 12.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Onset,
    Offset,
}

/// The mean of the edge's posterior, for Gaussian noise whose amplitude rises from the level
/// outside along a raised cosine of unknown length. A model with a plain step would be late.
/// An offset is the same with time reversed. Stays within `within`.
pub(super) fn refine(
    signal: &Signal,
    side: Side,
    rough: u64,
    within: Range<u64>,
    rest: Option<Rest>,
) -> u64 {
    let rate_hz = signal.rate_hz;
    let before = rough.saturating_sub(within.start);
    let after = within.end.saturating_sub(rough);
    let [outside, inside] = if side == Side::Onset { [before, after] } else { [after, before] };
    let outside = outside.min(samples(OUTWARD_S, rate_hz)) as usize;
    let inside = inside.min(samples(INSIDE_S, rate_hz)) as usize;

    // Places count from the far end of the outside toward the burst.
    let index_at = |place: usize| match side {
        Side::Onset => rough + place as u64 - outside as u64,
        Side::Offset => rough + outside as u64 - place as u64,
    };
    let mut squares = [0.0; LONGEST];
    let squares = &mut squares[..(outside + inside).min(LONGEST)];
    for (place, square) in squares.iter_mut().enumerate() {
        *square = signal.clean.get(index_at(place + usize::from(side == Side::Offset))).powi(2);
    }

    let mean = |values: &[f32]| vector::sum(values) / values.len().max(1) as f32;
    let inside_power = mean(&squares[outside..]);
    // The nearer half of the outside may belong to the burst.
    let measured_power = mean(&squares[..outside / 2]).max(LEAST_OUTSIDE_SHARE * inside_power);
    let outside_power = rest.map_or(measured_power, |rest| rest.power.max(measured_power));
    if !outside_power.is_normal() || inside_power <= outside_power || inside < 2 {
        return rough;
    }
    squares.iter_mut().for_each(|square| *square /= outside_power);
    let places = outside + (samples(INWARD_S, rate_hz) as usize).min(inside / 2);
    index_at(posterior_mean(squares, places, inside_power / outside_power - 1.0, rate_hz))
}

/// Twice the log-likelihood ratio of a sample, for some variance against a variance of 1, is
/// `weight` times its square, less `cost`.
struct Evidence {
    weight: f32,
    cost: f32,
}

impl Evidence {
    fn for_variance(variance: f32) -> Self {
        Self { weight: 1.0 - 1.0 / variance, cost: variance.ln() }
    }
}

/// `squares` have a mean of 1 outside the burst, and of `1 + excess` inside. The edge lies in the
/// first `places` of them.
fn posterior_mean(squares: &[f32], places: usize, excess: f32, rate_hz: f64) -> usize {
    let independent_share = (INDEPENDENT_SAMPLES_PER_S / rate_hz as f32).min(1.0);
    let full = Evidence::for_variance(1.0 + excess);
    // The evidence for full activity from each place to the end.
    let mut tails = [0.0; LONGEST + 1];
    for (place, square) in squares.iter().enumerate().rev() {
        tails[place] = tails[place + 1] + full.weight * square - full.cost;
    }
    let mut posterior = Posterior::new();
    for rise_s in RISES_S {
        let mut weights = [0.0; LONGEST_RISE];
        let len = (samples(rise_s, rate_hz) as usize).min(LONGEST_RISE);
        let mut cost = 0.0;
        for (step, weight) in weights[..len].iter_mut().enumerate() {
            let height = 0.5 - 0.5 * (PI * (step as f32 + 0.5) / len as f32).cos();
            let evidence = Evidence::for_variance(1.0 + excess * height * height);
            *weight = evidence.weight;
            cost += evidence.cost;
        }
        for place in 0..places.min(squares.len().saturating_sub(len)) {
            let rising = vector::dot(&weights[..len], &squares[place..]) - cost;
            posterior.add(place, 0.5 * independent_share * (rising + tails[place + len]));
        }
    }
    posterior.mean_place().min(places)
}

/// A mean of places by their likelihoods, which are kept relative to the best so as not to overflow.
struct Posterior {
    best_log_likelihood: f32,
    total: f32,
    moment: f32,
}

impl Posterior {
    fn new() -> Self {
        Self { best_log_likelihood: f32::MIN, total: 0.0, moment: 0.0 }
    }

    fn add(&mut self, place: usize, log_likelihood: f32) {
        if log_likelihood > self.best_log_likelihood {
            let shrink = (self.best_log_likelihood - log_likelihood).exp();
            self.best_log_likelihood = log_likelihood;
            self.total *= shrink;
            self.moment *= shrink;
        }
        if log_likelihood > self.best_log_likelihood - NEGLIGIBLE_LOG_LIKELIHOOD {
            let likelihood = (log_likelihood - self.best_log_likelihood).exp();
            self.total += likelihood;
            self.moment += likelihood * place as f32;
        }
    }

    fn mean_place(&self) -> usize {
        (self.moment / self.total + 0.5) as usize
    }
}
