use super::{AmplitudeCourse, Faults, FrequencyCourse, Shape, Travel};
use crate::Band;
use crate::error::{Error, check_range};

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
}

impl Default for GeneratorSettings {
    fn default() -> Self {
        Self {
            frequency_hz: 100.0,
            aim: Aim::default(),
            level_dbfs: -24.0,
            seed: 1,
            band: Band::default(),
            shape: Shape::default(),
            frequency_course: FrequencyCourse::default(),
            amplitude_course: AmplitudeCourse::default(),
            faults: Faults::default(),
            force: 0.5,
            unit_shortening: 0.23,
            stimulus_hz: 20.0,
            travel: None,
        }
    }
}

impl GeneratorSettings {
    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check_range("the target frequency", self.frequency_hz, 10.0..=600.0, "Hz")?;
        check_level("the level", self.level_dbfs)?;
        self.band.check(1000.0)?;
        self.frequency_course.check()?;
        self.amplitude_course.check()?;
        check_range("the force", self.force, 0.0..=1.0, "times full force")?;
        check_range("the shortening", self.unit_shortening, 0.0..=0.5, "of an action potential")?;
        check_range("the stimulation rate", self.stimulus_hz, 0.1..=50.0, "Hz")?;
        self.travel.unwrap_or_default().check()?;
        self.faults.check()
    }

    /// The settings as a generator at `rate_hz` applies them.
    pub fn at_rate(self, rate_hz: f64) -> Self {
        Self { band: self.band.below(rate_hz / 4.0), ..self }
    }
}

pub(super) fn check_level(what: &'static str, level_dbfs: f64) -> Result<(), Error> {
    if level_dbfs == f64::NEG_INFINITY {
        return Ok(());
    }
    check_range(what, level_dbfs, -200.0..=0.0, "dBFS")
}

pub(super) fn rms_of(level_dbfs: f64) -> f64 {
    libm::exp10(level_dbfs / 20.0)
}
