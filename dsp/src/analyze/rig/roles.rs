//! What a rig is asked to do.

use crate::Error;
use crate::analyze::{AnalyzerSettings, EvokedSettings, VelocitySettings};
use crate::setting::choices;

choices! {
    /// What an input carries.
    Role {
        /// Nothing. It costs no time.
        Unused = "unused",
        /// The EMG of one muscle.
        #[default]
        Muscle = "muscle",
        /// A pick-up in a row along the fibres. It is compared with the next in the row.
        AlongFibres = "along_fibres",
        /// Such a pick-up that is also measured as a muscle.
        MuscleAlongFibres = "muscle_along_fibres",
        /// A force.
        Force = "force",
        /// A stimulator's trigger, for the evoked responses of every muscle.
        Trigger = "trigger",
        /// The [reference tone](crate::reference), which holds the truth of every muscle.
        Reference = "reference",
    }
}

impl Role {
    /// Whether it is measured as a muscle.
    pub fn is_muscle(self) -> bool {
        matches!(self, Self::Muscle | Self::MuscleAlongFibres)
    }

    /// Whether it has a place in the row along the fibres.
    pub fn is_along_fibres(self) -> bool {
        matches!(self, Self::AlongFibres | Self::MuscleAlongFibres)
    }
}

/// One signal that goes into a rig.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// Its sample rate.
    pub rate_hz: f64,
    /// What it carries.
    pub role: Role,
}

impl Input {
    /// Inputs may differ in rate, unless they are compared with each other or with a trigger.
    pub fn new(rate_hz: f64, role: Role) -> Self {
        Self { rate_hz, role }
    }
}

/// Which methods a rig applies, and how. Start from `default()` and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RigSettings {
    /// How each muscle is analyzed. Its band, mains mode and knowledge of full scale hold for the
    /// further methods too.
    pub analysis: AnalyzerSettings,
    /// Whether muscles get frames and bursts. Off is for evoked responses alone.
    pub measures_fatigue: bool,
    /// Whether each muscle's autoregressive model is tracked.
    pub ar: bool,
    /// How pick-ups along the fibres are compared.
    pub velocity: VelocitySettings,
    /// Turns evoked responses on for each muscle.
    pub evoked: Option<EvokedSettings>,
    /// Whether every input in use is passed on as [`Kept`](crate::Kept) events.
    pub keeps_signal: bool,
}

impl Default for RigSettings {
    fn default() -> Self {
        Self {
            analysis: AnalyzerSettings::default(),
            measures_fatigue: true,
            ar: false,
            velocity: VelocitySettings::default(),
            evoked: None,
            keeps_signal: false,
        }
    }
}

impl RigSettings {
    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        self.analysis.check()?;
        self.velocity_in_force().check()?;
        self.evoked_in_force().check()
    }

    pub(super) fn velocity_in_force(&self) -> VelocitySettings {
        let AnalyzerSettings { band, mains, full_scale_known, .. } = self.analysis;
        VelocitySettings { band, mains, full_scale_known, ..self.velocity }
    }

    pub(super) fn evoked_in_force(&self) -> EvokedSettings {
        let AnalyzerSettings { band, full_scale_known, .. } = self.analysis;
        EvokedSettings { band, full_scale_known, ..self.evoked.unwrap_or_default() }
    }
}
