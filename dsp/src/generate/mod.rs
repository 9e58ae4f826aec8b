//! EMG-like noise with a known spectrum and level (DeAngelis, Gilmore and De Luca 1990).
//!
//! The signal is made at one fixed rate and interpolated to the caller's, so a seed gives the
//! same waveform at every sample rate.

mod course;
mod drawn;
mod faults;
mod gate;
pub mod generator_setting;
mod level;
mod m_waves;
mod model;
mod motor_units;
mod noise;
mod pulse;
mod settings;
mod shape;
mod source;
mod spline;
mod tone;
mod travel;
mod wander;

pub use course::{
    AmplitudeCourse, AmplitudePattern, Contraction, FrequencyCourse, FrequencyPattern,
};
pub use drawn::DrawnCourse;
pub use faults::{Episode, EpisodeKind, Faults};
pub use model::{Model, Truth};
pub use motor_units::Firing;
pub use settings::{Aim, GeneratorSettings};
pub use shape::Shape;
pub use travel::Travel;
pub use wander::Wander;

use crate::error::{Error, check_range};
use source::MuscleSource;
use spline::Spline;

const SOURCE_RATE_HZ: f64 = 8000.0;

/// Plays the test signal for one position on a timeline after another.
pub struct Generator {
    rate_hz: f64,
    source: MuscleSource,
    spline: Spline,
}

impl Generator {
    /// Starts at position 0. `rate_hz` may be from 2,000 to 768,000.
    pub fn new(rate_hz: f64, settings: GeneratorSettings) -> Result<Self, Error> {
        Self::along(rate_hz, settings, None)
    }

    /// The same along a drawn course, if there is one. The settings' own trajectories and their
    /// wander are factors on it.
    pub fn along(
        rate_hz: f64,
        settings: GeneratorSettings,
        course: Option<DrawnCourse>,
    ) -> Result<Self, Error> {
        check_range("the sample rate", rate_hz, 2000.0..=768_000.0, "samples/s")?;
        settings.check()?;
        let source = MuscleSource::new(Model::of_checked(settings.at_rate(rate_hz), course));
        let mut generator = Self { rate_hz, source, spline: Spline::new(SOURCE_RATE_HZ / rate_hz) };
        generator.seek(0);
        Ok(generator)
    }

    /// Glides to new settings within a few milliseconds. Refused settings change nothing.
    pub fn set(&mut self, settings: GeneratorSettings) -> Result<(), Error> {
        settings.check()?;
        self.source.set(settings.at_rate(self.rate_hz));
        Ok(())
    }

    /// Moves to a position in samples, which may be negative. The filters are run up to it, so
    /// the signal is at once what playing from further back would have given.
    pub fn seek(&mut self, position: i64) {
        self.source.seek(self.spline.seek(position));
    }

    /// Overwrites `output` with the next samples.
    pub fn process(&mut self, output: &mut [f32]) {
        self.spline.process(output, || self.source.next());
    }

    /// Moves a factor on the muscle's amplitude, from 0 to 1, to a new value over the amplitude
    /// course's rise time, or at once if a seek follows. It starts at 1.
    pub fn set_gate(&mut self, factor: f64) {
        self.source.gate.move_to(if factor > 0.0 { factor.min(1.0) } else { 0.0 });
    }

    /// The signal's properties now. Unlike the model, this knows the gate and the motor units' ages.
    pub fn truth(&self) -> Truth {
        self.source.truth(self.spline.position() as f64 / self.rate_hz)
    }

    /// The oldest motor-unit firing not yet taken. The last 1,024 are kept.
    pub fn take_firing(&mut self) -> Option<Firing> {
        self.source.motor_units.take_firing()
    }

    /// What the settings in force make at each time.
    pub fn model(&self) -> &Model {
        self.source.model()
    }
}
