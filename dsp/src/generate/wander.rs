//! The unsteadiness of a person, which stationary noise lacks.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::generator_setting::{FREQUENCY_WANDER, LEVEL_WANDER_DB};
use super::level::size_of_level;
use super::noise::{Stream, uniform_pair};
use crate::Error;

/// Effort is corrected within about a second. The spectrum drifts more slowly.
const LEVEL_TIME_CONSTANT_S: f64 = 1.0;
const FREQUENCY_TIME_CONSTANT_S: f64 = 5.0;
/// With this many, their sum is Gaussian to the eye and never repeats.
const SINES: usize = 24;
/// The share of the spectrum that is used. The rest would be too quick for a person.
const SLOWEST_SHARE: f64 = 0.95;

/// How far the level and the frequency stray from their courses, as standard deviations. The seed
/// picks the way, and the truth follows it. By default they do not stray.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Wander {
    /// Of the level, with a time constant of 1 s; up to 6 dB.
    pub level_db: f64,
    /// Of the frequency, as a share of it, with a time constant of 5 s; up to 0.1.
    pub frequency_share: f64,
}

impl Wander {
    /// As in the middle one of 193 real holds by 14 people.
    pub const PERSON: Self =
        Self { level_db: LEVEL_WANDER_DB.default, frequency_share: FREQUENCY_WANDER.default };

    pub(super) fn check(&self) -> Result<(), Error> {
        LEVEL_WANDER_DB.check(self.level_db)?;
        FREQUENCY_WANDER.check(self.frequency_share)
    }
}

/// A random course of unit variance. As a sum of sines it can be read at any time, so a seek finds
/// the value that playing would have.
#[derive(Clone, Copy)]
struct Path {
    hz_and_turns: [[f64; 2]; SINES],
}

impl Path {
    fn new(seed: u64, stream: Stream, time_constant_s: f64) -> Self {
        let sine = |index: usize| {
            let [within, turns] = uniform_pair(seed, stream, index as i64);
            // One from each equal share of the power of a first-order low-pass.
            let share = SLOWEST_SHARE * (index as f64 + within) / SINES as f64;
            [libm::tan(FRAC_PI_2 * share) / (TAU * time_constant_s), turns]
        };
        Self { hz_and_turns: std::array::from_fn(sine) }
    }

    fn at(&self, time_s: f64) -> f64 {
        let sine = |&[hz, turns]: &[f64; 2]| libm::sin(TAU * (hz * time_s + turns).fract());
        self.hz_and_turns.iter().map(sine).sum::<f64>() * (2.0 / SINES as f64).sqrt()
    }
}

/// The ways that one seed wanders.
#[derive(Clone, Copy)]
pub(super) struct Paths {
    level: Path,
    frequency: Path,
}

impl Paths {
    pub fn new(seed: u64) -> Self {
        Self {
            level: Path::new(seed, Stream::LevelWander, LEVEL_TIME_CONSTANT_S),
            frequency: Path::new(seed, Stream::FrequencyWander, FREQUENCY_TIME_CONSTANT_S),
        }
    }

    pub fn level_factor(&self, wander: &Wander, time_s: f64) -> f64 {
        if wander.level_db == 0.0 {
            return 1.0;
        }
        size_of_level(wander.level_db * self.level.at(time_s))
    }

    pub fn frequency_factor(&self, wander: &Wander, time_s: f64) -> f64 {
        if wander.frequency_share == 0.0 {
            return 1.0;
        }
        libm::exp(wander.frequency_share * self.frequency.at(time_s))
    }
}
