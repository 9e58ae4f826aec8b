//! The Tukey window.

use std::f64::consts::PI;

/// The share of the window that its two ends take up. More would add scatter.
pub(crate) const TAPER_SHARE: f64 = 0.1;
/// The mean square of each end.
const RAISED_COSINE_POWER: f32 = 3.0 / 8.0;

/// Keeps the weights of the last length, since the next is mostly the same.
pub(crate) struct Taper {
    weights: Box<[f32]>,
    len: usize,
}

impl Taper {
    pub fn new(longest: usize) -> Self {
        Self { weights: vec![0.0; longest].into(), len: 0 }
    }

    /// For `len` samples, and the sum of their squares.
    pub fn weights(&mut self, len: usize) -> (&[f32], f32) {
        let len = len.min(self.weights.len());
        let end_len = (len as f64 * TAPER_SHARE / 2.0 + 0.5) as usize;
        let weights = &mut self.weights[..len];
        if std::mem::replace(&mut self.len, len) != len {
            let (rise, rest) = weights.split_at_mut(end_len);
            raise_cosine(rise);
            rest.fill(1.0);
            rest.iter_mut().rev().zip(rise).for_each(|(falling, rising)| *falling = *rising);
        }
        (weights, len as f32 - 2.0 * (1.0 - RAISED_COSINE_POWER) * end_len as f32)
    }
}

fn raise_cosine(weights: &mut [f32]) {
    let step = PI / weights.len().max(1) as f64;
    let first = (step / 2.0).cos();
    // Each cosine follows from the two before it: cos(a + s) = 2 cos(s) cos(a) - cos(a - s).
    let twice_step_cosine = 4.0 * first * first - 2.0;
    let mut previous = first;
    let mut cosine = first;
    for weight in weights {
        *weight = (0.5 - 0.5 * cosine) as f32;
        let next = twice_step_cosine * cosine - previous;
        previous = cosine;
        cosine = next;
    }
}
