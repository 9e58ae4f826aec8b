//! Places an edge to within a sample or two, once it is known roughly where it is.

use std::f32::consts::PI;

use crate::analyze::samples;
use crate::analyze::signal::Signal;
use crate::filter::vector;

/// How far an edge may be moved toward rest and toward the burst.
const OUTWARD_S: f64 = 0.04;
const INWARD_S: f64 = 0.025;
/// The burst's level is taken from this much of it.
pub(super) const INSIDE_S: f64 = 0.06;
const RISES_S: [f64; 4] = [0.0, 0.007, 0.014, 0.028];
const LONGEST: usize = 512;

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
    within: (u64, u64),
    rest_power: f32,
) -> u64 {
    let rate_hz = signal.rate_hz;
    let (before, after) = (rough.saturating_sub(within.0), within.1.saturating_sub(rough));
    let (outside, inside) = if side == Side::Onset { (before, after) } else { (after, before) };
    let outside = outside.min(samples(OUTWARD_S, rate_hz)) as usize;
    let inside = inside.min(samples(INSIDE_S, rate_hz)) as usize;
    let mut squares = [0.0; LONGEST];
    let squares = &mut squares[..(outside + inside).min(LONGEST)];
    let index_at = |place: usize| match side {
        Side::Onset => rough + place as u64 - outside as u64,
        Side::Offset => rough + outside as u64 - place as u64,
    };
    for (place, square) in squares.iter_mut().enumerate() {
        *square = signal.clean.get(index_at(place + usize::from(side == Side::Offset))).powi(2);
    }
    let mean = |values: &[f32]| vector::sum(values) / values.len().max(1) as f32;
    let high = mean(&squares[outside..]);
    let low = rest_power.max(mean(&squares[..outside / 2])).max(1e-6 * high);
    if !low.is_normal() || high <= low || inside < 2 {
        return rough;
    }
    squares.iter_mut().for_each(|square| *square /= low);
    let places = outside + (samples(INWARD_S, rate_hz) as usize).min(inside / 2);
    // Neighbouring samples are not independent, which a full likelihood would assume.
    let independence = (500.0 / rate_hz as f32).min(1.0);
    index_at(posterior_mean(squares, places, high / low - 1.0, rate_hz, independence))
}

fn posterior_mean(
    squares: &[f32],
    places: usize,
    excess: f32,
    rate_hz: f64,
    independence: f32,
) -> usize {
    let gain = |variance: f32| (1.0 - 1.0 / variance, variance.ln());
    let (full_weight, full_cost) = gain(1.0 + excess);
    // The log-likelihood over that of rest, of full activity from each place to the end.
    let mut tails = [0.0; LONGEST + 1];
    for (place, square) in squares.iter().enumerate().rev() {
        tails[place] = tails[place + 1] + full_weight * square - full_cost;
    }
    let (mut best, mut total, mut moment) = (f32::MIN, 0.0, 0.0);
    for rise_s in RISES_S {
        let mut weights = [0.0; LONGEST / 4];
        let len = (samples(rise_s, rate_hz) as usize).min(weights.len());
        let mut cost = 0.0;
        for (step, weight) in weights[..len].iter_mut().enumerate() {
            let height = 0.5 - 0.5 * (PI * (step as f32 + 0.5) / len as f32).cos();
            let (step_weight, step_cost) = gain(1.0 + excess * height * height);
            (*weight, cost) = (step_weight, cost + step_cost);
        }
        for place in 0..places.min(squares.len().saturating_sub(len)) {
            let rising = vector::dot(&weights[..len], &squares[place..]) - cost;
            let score = 0.5 * independence * (rising + tails[place + len]);
            if score > best {
                let shrink = (best - score).exp();
                (best, total, moment) = (score, total * shrink, moment * shrink);
            }
            if score > best - 12.0 {
                let likelihood = (score - best).exp();
                (total, moment) = (total + likelihood, moment + likelihood * place as f32);
            }
        }
    }
    ((moment / total + 0.5) as usize).min(places)
}
