//! The heartbeat within one octave, as the weighted mean of the beats.

use std::ops::Range;

use super::beat::Beat;
use super::octaves::bottom_hz;
use crate::numbers::quantile;
use crate::series::{Series, fade, mean, moving_mean};
use crate::sinc::interpolated;
use crate::vector::{add_scaled, padded, product};

/// A beat reaches from its P wave to its T wave. Above `SLOW_WAVES_HZ` it is only the QRS complex.
const WHOLE_S: [f64; 2] = [-0.3, 0.55];
const SHARP_S: [f64; 2] = [-0.12, 0.15];
const SLOW_WAVES_HZ: f64 = 70.0;
/// Two beats that are closer part at this share of their interval, and fade over in this time.
const PARTING_SHARE: f64 = 0.62;
const FADE_S: f64 = 0.06;
/// The EMG's level is taken over this long, or over this many periods of the octave if longer.
const LEVEL_S: f64 = 0.1;
const LEVEL_PERIODS: f64 = 4.0;
/// No moment counts as quieter than this share of the time is, so that a gap sets no mean.
const QUIET_QUANTILE: f64 = 0.1;
/// The mean counts where its power over this many periods is this many times that of its noise.
const SIGNIFICANT_PERIODS: f64 = 2.0;
const SIGNIFICANCE: f32 = 2.5;
/// The shape changes with posture and pace. So after the means of all beats, of which the second
/// has weights that the heart no longer disturbs, comes that of the nearest groups of beats.
const GROUP_LEN: usize = 4;
const GROUPS_EACH_SIDE: [usize; 3] = [usize::MAX, usize::MAX, 2];
/// A beat this clear is subtracted by half. A faint one was placed where the EMG resembles it most,
/// so that subtracting all of it would take more power than the heart brought.
const HALF_TRUSTED_CLARITY: f32 = 3.0;

/// The samples that belong to one beat.
struct Place {
    beat: Beat,
    indices: Range<usize>,
    /// The beat's share of each of them.
    shares: Vec<f32>,
}

/// Weighted sums over beats, at each lag.
#[derive(Clone)]
struct Sums {
    values: Vec<f32>,
    weights: Vec<f32>,
}

pub(super) fn of(octave: &Series, beats: &[Beat]) -> Series {
    let extent_s = if bottom_hz(octave) > SLOW_WAVES_HZ { SHARP_S } else { WHOLE_S };
    let places: Vec<Place> =
        (0..beats.len()).map(|it| place(octave, beats, it, extent_s)).collect();
    let len = octave.count(extent_s[1] - extent_s[0]) + 1;
    // Where a beat's first lag falls, in samples from the start of its place.
    let lead = |place: &Place| {
        (place.beat.time_s + extent_s[0]) * octave.rate_hz - place.indices.start as f64
    };
    let mut rest = octave.clone();
    let mut wave = vec![0.0; octave.values.len()];
    for each_side in GROUPS_EACH_SIDE {
        let weights = weights(&rest);
        let sum_group = |group: &[Place]| {
            let mut sums = Sums::new(len);
            for place in group {
                let Beat { time_s, size, .. } = place.beat;
                let own = product(&weights[place.indices.clone()], &place.shares);
                let own = padded(&own, lead(place).round() as isize, len);
                let piece = rest.piece(time_s + extent_s[0], len);
                add_scaled(&mut sums.values, size, &product(&piece, &own));
                add_scaled(&mut sums.weights, size * size, &own);
            }
            sums
        };
        let groups: Vec<Sums> = places.chunks(GROUP_LEN).map(sum_group).collect();
        let mut shape = Vec::new();
        let mut summed = 0..0;
        for (index, group) in places.chunks(GROUP_LEN).enumerate() {
            let last = index.saturating_add(each_side).min(groups.len() - 1);
            let near = index.saturating_sub(each_side)..last + 1;
            if near != summed {
                shape = significant_mean(&groups[near.clone()], octave);
                summed = near;
            }
            for place @ Place { beat, indices, shares } in group {
                let part = product(&interpolated(&shape, -lead(place), shares.len()), shares);
                let trust = beat.clarity / (beat.clarity + HALF_TRUSTED_CLARITY);
                add_scaled(&mut rest.values[indices.clone()], -beat.size, &part);
                add_scaled(&mut wave[indices.clone()], trust * beat.size, &part);
            }
        }
    }
    octave.with(wave)
}

fn place(octave: &Series, beats: &[Beat], index: usize, extent_s: [f64; 2]) -> Place {
    let beat = beats[index];
    let parting = |first: usize| {
        let [earlier, later] = beats.get(first..)?.first_chunk()?;
        Some(earlier.time_s + PARTING_SHARE * (later.time_s - earlier.time_s))
    };
    let before_s = index.checked_sub(1).and_then(parting).unwrap_or(f64::MIN);
    let from_s = (beat.time_s + extent_s[0]).max(before_s - FADE_S / 2.0);
    let to_s = (beat.time_s + extent_s[1]).min(parting(index).unwrap_or(f64::MAX) + FADE_S / 2.0);
    let indices = octave.indices(from_s, to_s);
    let mut shares = vec![1.0; indices.len()];
    let fade_len = (octave.count(FADE_S) + 2).min(shares.len());
    for at in (0..fade_len).chain(shares.len() - fade_len..shares.len()) {
        let time_s = (indices.start + at) as f64 / octave.rate_hz;
        shares[at] = fade((time_s - from_s).min(to_s - time_s) / FADE_S);
    }
    Place { beat, indices, shares }
}

/// The inverse of the power around each sample.
fn weights(rest: &Series) -> Vec<f32> {
    /// Keeps the weights finite where the signal is nothing but heart.
    const LEAST_SHARE: f32 = 1e-6;
    let level_s = LEVEL_S.max(LEVEL_PERIODS / bottom_hz(rest));
    let mut powers = rest.local_power(level_s).values;
    let sparse: Vec<f32> = powers.iter().step_by(rest.count(level_s)).copied().collect();
    let least = LEAST_SHARE * mean(&sparse).max(LEAST_SHARE * LEAST_SHARE);
    let quiet = quantile(sparse, QUIET_QUANTILE).max(least);
    powers.iter_mut().for_each(|it| *it = it.max(quiet).recip());
    powers
}

impl Sums {
    fn new(len: usize) -> Self {
        Self { values: vec![0.0; len], weights: vec![0.0; len] }
    }
}

/// The mean, faded out where it is no more than the EMG that is left in it. Its variance is the
/// inverse of the sum of the weights.
fn significant_mean(groups: &[Sums], octave: &Series) -> Vec<f32> {
    let mut all = Sums::new(groups[0].values.len());
    for group in groups {
        add_scaled(&mut all.values, 1.0, &group.values);
        add_scaled(&mut all.weights, 1.0, &group.weights);
    }
    let means: Vec<f32> = (all.values.iter().zip(&all.weights))
        .map(|(sum, &weight)| if weight > 0.0 { sum / weight } else { 0.0 })
        .collect();
    let reach = octave.count(SIGNIFICANT_PERIODS / bottom_hz(octave) / 2.0);
    let over_noise = moving_mean(&product(&means, &all.values), reach);
    let gain = |over_noise: f32| (1.0 - (SIGNIFICANCE / over_noise).powi(2)).max(0.0);
    means.iter().zip(over_noise).map(|(mean, over_noise)| mean * gain(over_noise)).collect()
}
