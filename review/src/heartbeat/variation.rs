//! How each beat departs from the mean in one octave: it is larger or smaller, earlier or later.
//! Over all octaves, that covers changes of width and of the heart's axis.

use super::beat::{Beat, QRS_S};
use super::octaves::bottom_hz;
use crate::correlate::correlated;
use crate::series::{Series, fade, mean};
use crate::vector::{add_scaled, dot, padded};

/// Above this a beat has too little power to be fitted.
const TOP_HZ: f64 = 70.0;
const FADE_S: f64 = 0.04;
/// What the EMG alone gives for a shape is found by laying it this far before and after the beat.
const BESIDE_S: [f64; 2] = [0.13, 0.3];

/// One shape, laid on one beat.
struct Fit {
    first: usize,
    /// Of unit energy.
    shape: Vec<f32>,
    amount: f32,
    /// The mean square of the amounts beside the beat.
    noise: f32,
}

/// Adds the departures to `wave`, which holds the mean of the `beats` in `octave`.
pub(super) fn add(wave: &mut Series, octave: &Series, beats: &[Beat]) {
    if bottom_hz(octave) > TOP_HZ {
        return;
    }
    let rest = octave.minus(wave);
    let slope = correlated(&padded(&wave.values, -1, wave.values.len() + 2), &[-0.5, 0.0, 0.5]);
    for shapes in [wave.values.clone(), slope] {
        let fits: Vec<Fit> = beats.iter().filter_map(|it| fit(&rest, &shapes, it)).collect();
        let scatter = scatter(&fits);
        for Fit { first, shape, amount, noise } in fits {
            // What stays has the power of the EMG alone. Least squares would leave none, and so
            // take a notch out of the spectrum.
            let taken = 1.0 - (noise / (noise + scatter)).sqrt();
            add_scaled(&mut wave.values[first..], taken * amount, &shape);
        }
    }
}

fn fit(rest: &Series, shapes: &[f32], beat: &Beat) -> Option<Fit> {
    let [from_s, to_s] = QRS_S.map(|it| beat.time_s + it);
    let indices = rest.indices(from_s, to_s);
    let first = indices.start;
    let faded = |index: usize| {
        let time_s = index as f64 / rest.rate_hz;
        shapes[index] * fade((time_s - from_s).min(to_s - time_s) / FADE_S)
    };
    let mut shape: Vec<f32> = indices.map(faded).collect();
    let norm = Some(dot(&shape, &shape)).filter(|it| it.is_normal())?.sqrt();
    shape.iter_mut().for_each(|it| *it /= norm);
    let [near_s, far_s] = BESIDE_S;
    let beside = [(from_s - far_s, to_s - near_s), (from_s + near_s, to_s + far_s)]
        .map(|(from_s, to_s)| correlated(&rest.values[rest.indices(from_s, to_s)], &shape));
    let noise = mean(&beside.iter().flatten().map(|it| it * it).collect::<Vec<_>>());
    let amount = dot(&rest.values[first..], &shape);
    noise.is_normal().then_some(Fit { first, shape, amount, noise })
}

/// The variance of the amounts beyond their noise: the fixed point of the likelihood's equation,
/// in which each beat counts by the inverse square of its whole variance.
fn scatter(fits: &[Fit]) -> f32 {
    const ROUNDS: usize = 4;
    (0..ROUNDS).fold(0.0, |scatter, _| {
        let weight = |fit: &Fit| f64::from(fit.noise + scatter).powi(-2);
        let excess = |fit: &Fit| weight(fit) * f64::from(fit.amount * fit.amount - fit.noise);
        (fits.iter().map(excess).sum::<f64>() / fits.iter().map(weight).sum::<f64>()).max(0.0)
            as f32
    })
}
