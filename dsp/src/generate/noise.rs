use std::f32::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use wide::f32x4;

pub(super) const BATCH: usize = 8;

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
/// Box–Muller, as in the paper, takes exactly one word of PCG64 for two samples.
pub(super) struct Noise {
    words: Pcg64,
    batch: [f32; BATCH],
    taken: usize,
}

impl Noise {
    pub fn at(seed: u64, stream: Stream, index: i64) -> Self {
        let (mut words, skipped) = (Pcg64::seed_from_u64(seed), index.rem_euclid(BATCH as i64));
        // The period is 2^128, so a negative index wraps to the samples before zero.
        words.advance((i128::from((index - skipped) / 2) + ((stream as i128) << 100)) as u128);
        let mut noise = Self { words, batch: [0.0; BATCH], taken: BATCH };
        (0..skipped).for_each(|_| _ = noise.next());
        noise
    }

    #[inline]
    pub fn next(&mut self) -> f64 {
        if self.taken == BATCH {
            (self.batch, self.taken) = (self.next_batch(), 0);
        }
        self.taken += 1;
        self.batch[self.taken - 1].into()
    }

    /// In place of [`Self::next`], from an index that is a multiple of the batch.
    #[inline]
    pub fn next_batch(&mut self) -> [f32; BATCH] {
        let words = [(); BATCH / 2].map(|()| self.words.next_u64());
        let uniform = |shift: u32| {
            (f32x4::from(words.map(|word| (word >> shift) as u32 as f32)) + 0.5)
                * (1.0 / 4_294_967_296.0)
        };
        let radii = (uniform(32).ln() * -2.0).fast_max(f32x4::ZERO).sqrt();
        let (sines, cosines) = (uniform(0) * TAU).sin_cos();
        let halves = [radii * cosines, radii * sines].map(f32x4::to_array);
        std::array::from_fn(|index| halves[index % 2][index / 2])
    }
}
