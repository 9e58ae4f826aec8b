use std::f32::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// Independent streams of one seed.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Muscle,
    Hiss,
    Artefact,
    Anatomy,
    Jitter,
}

/// Gaussian noise of unit variance in which any sample can be reached at once.
///
/// Box–Muller, as in the paper, takes exactly one word of PCG64 for two samples. Its logarithm and
/// sine come from `libm` so that they are the same on every system.
pub(super) struct Noise {
    words: Pcg64,
    spare: Option<f32>,
}

impl Noise {
    pub fn at(seed: u64, stream: Stream, index: i64) -> Self {
        let mut words = Pcg64::seed_from_u64(seed);
        // The period is 2^128, so a negative index wraps to the samples before zero.
        let offset = i128::from(index.div_euclid(2)) + ((stream as i128) << 100);
        words.advance(offset as u128);
        let mut noise = Self { words, spare: None };
        if index.rem_euclid(2) == 1 {
            noise.next();
        }
        noise
    }

    #[inline]
    pub fn next(&mut self) -> f64 {
        if let Some(spare) = self.spare.take() {
            return spare.into();
        }
        let word = self.words.next_u64();
        let uniform = |bits: u32| (bits as f32 + 0.5) / 4_294_967_296.0;
        let radius = (-2.0 * libm::logf(uniform((word >> 32) as u32))).sqrt();
        let (sine, cosine) = libm::sincosf(TAU * uniform(word as u32));
        self.spare = Some(radius * sine);
        (radius * cosine).into()
    }
}
