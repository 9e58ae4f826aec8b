use std::f32::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use wide::f32x4;

pub(super) const BATCH: usize = 8;
/// Streams lie 2 to the power of this many words apart.
const STREAM_SHIFT: u32 = 100;
/// Takes half a word to the range from 0 to 1.
const PER_HALF_WORD: f32 = 1.0 / 4_294_967_296.0;

/// Independent streams of one seed.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Muscle,
    Hiss,
    Artefact,
    Anatomy,
    Jitter,
    Heart,
    Spikes,
    DropOuts,
    LevelWander,
    FrequencyWander,
}

/// A seed's words from a place in one of its streams on.
fn words_at(seed: u64, stream: Stream, place: i64) -> Pcg64 {
    let mut words = Pcg64::seed_from_u64(seed);
    // The period is 2^128, so a negative place wraps to the words before zero.
    words.advance((i128::from(place) + ((stream as i128) << STREAM_SHIFT)) as u128);
    words
}

/// The two halves of one word, each from 0 to 1.
pub(super) fn uniform_pair(seed: u64, stream: Stream, place: i64) -> [f64; 2] {
    let word = words_at(seed, stream, place).next_u64();
    [word >> u32::BITS, word].map(|half| f64::from(half as u32) * f64::from(PER_HALF_WORD))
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
        let skipped = index.rem_euclid(BATCH as i64);
        let words = words_at(seed, stream, (index - skipped) / 2);
        let mut noise = Self { words, batch: [0.0; BATCH], taken: BATCH };
        (0..skipped).for_each(|_| _ = noise.next());
        noise
    }

    #[inline]
    pub fn next(&mut self) -> f64 {
        if self.taken == BATCH {
            self.batch = self.next_batch();
            self.taken = 0;
        }
        self.taken += 1;
        self.batch[self.taken - 1].into()
    }

    /// In place of [`Self::next`], from an index that is a multiple of the batch.
    #[inline]
    pub fn next_batch(&mut self) -> [f32; BATCH] {
        let words = [(); BATCH / 2].map(|()| self.words.next_u64());
        let uniform = |shift: u32| {
            (f32x4::from(words.map(|word| (word >> shift) as u32 as f32)) + 0.5) * PER_HALF_WORD
        };
        let radii = (uniform(32).ln() * -2.0).fast_max(f32x4::ZERO).sqrt();
        let (sines, cosines) = (uniform(0) * TAU).sin_cos();
        let halves = [radii * cosines, radii * sines].map(f32x4::to_array);
        std::array::from_fn(|index| halves[index % 2][index / 2])
    }
}
