use super::generator_setting::{FORCE, FREQUENCY_HZ, LEVEL_DBFS, SHORTENING, STIMULUS_HZ};
use super::level::check_level;
use super::{AmplitudeCourse, Faults, FrequencyCourse, Shape, Travel, Wander};
use crate::{Band, Error};

const HIGHEST_EDGE_HZ: f64 = 1000.0;

/// The upper edge stays under this share of the sample rate, so that its skirt cannot fold back.
const HIGHEST_EDGE_SHARE: f64 = 0.25;

/// Which of the spectrum's frequencies the target sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aim {
    /// The frequency that halves the power inside the band.
    #[default]
    Median,
    /// The power-weighted mean frequency inside the band.
    Mean,
}

/// What a [`Generator`](super::Generator) plays. Start from `default()` and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GeneratorSettings {
    /// The target, from 10 to 600 Hz. One that the band cannot give is met as nearly as it can be.
    pub frequency_hz: f64,
    /// Whether the target is the median or the mean frequency.
    pub aim: Aim,
    /// 20 log10 of the RMS, with full scale at 1.0; at most 0. Minus infinity is silence.
    pub level_dbfs: f64,
    /// Picks the noise. A seed means the same noise in every release.
    pub seed: u64,
    /// The 36 dB/octave edges. The upper is at most 1,000 Hz, and is lowered to a quarter of the
    /// sample rate so that its skirt cannot fold back into the band.
    pub band: Band,
    /// The kind of signal.
    pub shape: Shape,
    /// How the frequency moves along the timeline, as a factor on the target.
    pub frequency_course: FrequencyCourse,
    /// How the amplitude moves along the timeline, as a factor on the level.
    pub amplitude_course: AmplitudeCourse,
    /// Disturbances added to the signal, whatever its level.
    pub faults: Faults,
    /// The share of full force that drives motor units. The amplitude course is a factor on it.
    pub force: f64,
    /// By what share a motor unit's action potential shortens in the 5 s after it is recruited:
    /// `R_m` of Kiryu's equation 2. The default makes conduction 30 % faster, as in the paper.
    pub unit_shortening: f64,
    /// M-waves per second.
    pub stimulus_hz: f64,
    /// Makes this the signal of a second electrode.
    pub travel: Option<Travel>,
    /// How unsteady the level and the frequency are.
    pub wander: Wander,
    /// Makes this the [reference tone](crate::reference) of the signal, in its place. It is true to
    /// a generator without it that starts at the same position and gets the same changes.
    pub is_reference: bool,
}

impl Default for GeneratorSettings {
    fn default() -> Self {
        Self {
            frequency_hz: FREQUENCY_HZ.default,
            aim: Aim::default(),
            level_dbfs: LEVEL_DBFS.default,
            seed: 1,
            band: Band::default(),
            shape: Shape::default(),
            frequency_course: FrequencyCourse::default(),
            amplitude_course: AmplitudeCourse::default(),
            faults: Faults::default(),
            force: FORCE.default,
            unit_shortening: SHORTENING.default,
            stimulus_hz: STIMULUS_HZ.default,
            travel: None,
            wander: Wander::default(),
            is_reference: false,
        }
    }
}

impl GeneratorSettings {
    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        FREQUENCY_HZ.check(self.frequency_hz)?;
        check_level(LEVEL_DBFS.what, self.level_dbfs)?;
        self.band.check(HIGHEST_EDGE_HZ)?;
        self.frequency_course.check()?;
        self.amplitude_course.check()?;
        FORCE.check(self.force)?;
        SHORTENING.check(self.unit_shortening)?;
        STIMULUS_HZ.check(self.stimulus_hz)?;
        self.travel.unwrap_or_default().check()?;
        self.wander.check()?;
        self.faults.check()
    }

    /// The settings as a generator at `rate_hz` applies them.
    pub fn at_rate(self, rate_hz: f64) -> Self {
        Self { band: self.band.below(HIGHEST_EDGE_SHARE * rate_hz), ..self }
    }
}
