//! A host runs a stereo plugin on a mono track too. Ardour then leaves the second input silent, and
//! Reaper fills it with a copy of the first. Such an input is spare until it carries anything else.

/// Far below any converter's noise, and above the offset that hosts add against subnormals.
const SILENCE: f32 = 1e-12;

/// A missing sample is no sound either.
pub fn is_silent(samples: &[f32]) -> bool {
    // Unlike `all`, a fold runs in vectors. A mono track asks this of every block.
    samples.iter().fold(true, |all, sample| all & ((sample.abs() < SILENCE) | sample.is_nan()))
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Carries {
    #[default]
    Silence,
    CopyOfFirst,
    /// It stays so for the rest of the take.
    OwnSignal,
}

impl Carries {
    pub fn note(&mut self, samples: &[f32], first: &[f32]) {
        if *self != Self::OwnSignal && !is_silent(samples) {
            let pairs = samples.iter().zip(first);
            let is_copy = pairs.fold(true, |all, (a, b)| all & (a.to_bits() == b.to_bits()));
            *self = if is_copy { Self::CopyOfFirst } else { Self::OwnSignal };
        }
    }
}
