//! The one list of warning codes.

use serde::{Deserialize, Serialize};

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        /// What a [`Warning`] is about. `docs/results.md` says what each means.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum WarningCode {
            $(
                #[doc = concat!("`", $name, "`")]
                $variant,
            )*
        }

        impl WarningCode {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that results hold.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    Silent = "silent",
    Clipping = "clipping",
    InvalidSamples = "invalid_samples",
    OutOfBand = "out_of_band",
    Rectified = "rectified",
    Mains = "mains",
    LowSampleRate = "low_sample_rate",
    NoRest = "no_rest",
    LowSnr = "low_snr",
    MissedActivity = "missed_activity",
    MixedLevels = "mixed_levels",
    Heartbeat = "heartbeat",
    Artefacts = "artefacts",
    NoiseFloor = "noise_floor",
    Notch = "notch",
    NarrowBand = "narrow_band",
    Tone = "tone",
    RepeatedSamples = "repeated_samples",
    IdenticalChannels = "identical_channels",
    NotReviewed = "not_reviewed",
    Truncated = "truncated",
    UnevenClock = "uneven_clock",
    DoubtfulLayout = "doubtful_layout",
    NotEmg = "not_emg",
    Varispeed = "varispeed",
    DroppedFrames = "dropped_frames",
    NotTravelling = "not_travelling",
    PoorCorrelation = "poor_correlation",
    Crosstalk = "crosstalk",
    NoStimuli = "no_stimuli",
    WindowShortened = "window_shortened",
    UnclearEdges = "unclear_edges",
    NoActivity = "no_activity",
    CoarseValues = "coarse_values",
    Impacts = "impacts",
    Mvc = "mvc",
    NoReference = "no_reference",
}

/// How far the cause of a [`Warning`] can move a take's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Level {
    /// It was dealt with, or is too small to matter.
    Note,
    /// The numbers may be off.
    Caution,
    /// They mean nothing.
    Fault,
}

impl Level {
    /// The name that results hold.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Caution => "caution",
            Self::Fault => "fault",
        }
    }

    /// For a harm that is a caution from the first size on, and a fault from the second.
    pub fn of(harm: f64, [caution, fault]: [f64; 2]) -> Self {
        match harm {
            _ if harm >= fault => Self::Fault,
            _ if harm >= caution => Self::Caution,
            _ => Self::Note,
        }
    }
}

/// Something that the user should know before trusting the numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredWarning")]
#[non_exhaustive]
pub struct Warning {
    /// A fixed name for scripts.
    pub code: String,
    /// How much it matters in this take.
    pub level: Level,
    /// What happened and what to do.
    pub message: String,
}

/// Earlier releases stored no level.
#[derive(Deserialize)]
struct StoredWarning {
    code: String,
    level: Option<Level>,
    message: String,
}

impl From<StoredWarning> for Warning {
    fn from(StoredWarning { code, level, message }: StoredWarning) -> Self {
        let usual = Self::new(&code, message);
        // Those releases said so in these words, of hum and of a heartbeat.
        let was_dealt_with = usual.message.contains(") was subtracted.");
        Self {
            level: level.unwrap_or(if was_dealt_with { Level::Note } else { usual.level }),
            ..usual
        }
    }
}

impl Warning {
    /// At the usual level of its code. One that is not among Myobench's own is a caution.
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        let level = match WarningCode::ALL.iter().find(|known| known.name() == code) {
            Some(WarningCode::Silent | WarningCode::Rectified | WarningCode::NoActivity) => {
                Level::Fault
            }
            Some(WarningCode::NoRest | WarningCode::WindowShortened) => Level::Note,
            _ => Level::Caution,
        };
        Self { code: code.into(), level, message: message.into() }
    }

    /// The same at another level.
    pub fn at(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Adds what to do, unless it is only a note.
    pub(crate) fn with_remedy(mut self, remedy: &str) -> Self {
        if self.level > Level::Note {
            self.message = format!("{} {remedy}", self.message);
        }
        self
    }

    /// Whether it has this code.
    pub fn is(&self, code: WarningCode) -> bool {
        self.code == code.name()
    }
}

impl WarningCode {
    /// A warning with this code, at its usual level.
    pub fn with(self, message: impl Into<String>) -> Warning {
        Warning::new(self.name(), message)
    }
}
