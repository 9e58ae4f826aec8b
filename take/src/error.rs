use std::io;
use std::path::{Path, PathBuf};

/// The outcome of running a take.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a take could not be run. The texts name the cause; a front end adds which of its own flags
/// or controls would help.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A recording could not be read.
    #[error(transparent)]
    Read(#[from] myobench_read::Error),
    /// A rate or a setting is out of range.
    #[error(transparent)]
    Setting(#[from] myobench_dsp::Error),
    /// Results could not be written or read.
    #[error(transparent)]
    Results(myobench_results::Error),
    /// The take could not be reviewed.
    #[error(transparent)]
    Review(myobench_review::Error),
    /// The system refused.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Another error, and the file or the step that it is about.
    #[error("{what}: {cause}")]
    About {
        /// The file or the step.
        what: String,
        /// The error.
        cause: Box<Error>,
    },
    /// A file is in the way.
    #[error("{} already exists", .0.display())]
    Exists(PathBuf),
    /// The results would take the place of the recording that they come from.
    #[error("the results would replace it")]
    ReplacesInput,
    /// A gain was given for a channel that has its own.
    #[error("{name:?} is in {unit} already")]
    AlreadyInVolts {
        /// The channel's name.
        name: String,
        /// Its unit.
        unit: String,
    },
    /// Channels that are measured together have different rates.
    #[error("these channels differ in sample rate")]
    RatesDiffer,
    /// A marked stretch lies past the end.
    #[error("{marked} ends at {to_s} s, but the file at {length_s:.2} s")]
    MarkedPastEnd {
        /// Which stretch.
        marked: Marked,
        /// Its end.
        to_s: f64,
        /// The recording's length.
        length_s: f64,
    },
    /// A marked stretch holds too little to describe.
    #[error("{0} must span {least}", least = .0.least())]
    MarkedTooLittle(Marked),
    /// A recording for calibration does not hold the signal that is said to have been played.
    #[error("it does not hold {least_s} s of the generator's signal")]
    NotTheSignal {
        /// How much it must hold.
        least_s: f64,
        /// How far apart the starts of playing and recording may be.
        largest_offset_s: f64,
    },
    /// The rule of a hold cannot be applied, for the reason given.
    #[error("the hold cannot be timed, since {0}")]
    NoHold(String),
    /// The content of a file does not suit the job, for the reason given.
    #[error("{0}")]
    Unsuitable(String),
    /// The work was called off.
    #[error("it was called off")]
    Cancelled,
}

/// A stretch of a recording that the user marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Marked {
    /// It sets the resting level.
    #[error("the rest")]
    Rest,
    /// The autoregressive model is compared with it.
    #[error("the reference")]
    Reference,
}

impl Marked {
    /// What it must hold.
    pub fn least(self) -> &'static str {
        match self {
            Self::Rest => "0.25 s or more of valid noise, not silence",
            Self::Reference => "0.3 s or more of valid signal",
        }
    }
}

impl From<myobench_results::Error> for Error {
    fn from(error: myobench_results::Error) -> Self {
        match error {
            myobench_results::Error::Exists(path) => Self::Exists(path),
            other => Self::Results(other),
        }
    }
}

impl From<myobench_review::Error> for Error {
    fn from(error: myobench_review::Error) -> Self {
        match error {
            myobench_review::Error::Cancelled => Self::Cancelled,
            myobench_review::Error::Io(error) => Self::Io(error),
            other => Self::Review(other),
        }
    }
}

impl From<hound::Error> for Error {
    fn from(error: hound::Error) -> Self {
        match error {
            hound::Error::IoError(error) => Self::Io(error),
            other => Self::Io(io::Error::other(other)),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Io(error.into())
    }
}

impl From<std::fmt::Error> for Error {
    fn from(error: std::fmt::Error) -> Self {
        Self::Io(io::Error::other(error))
    }
}

impl From<csv::Error> for Error {
    fn from(error: csv::Error) -> Self {
        Self::Io(error.into())
    }
}

pub(crate) fn unsuitable(reason: impl Into<String>) -> Error {
    Error::Unsuitable(reason.into())
}

pub(crate) trait About<T>: Sized {
    fn about(self, what: impl FnOnce() -> String) -> Result<T>;

    fn about_file(self, path: &Path) -> Result<T> {
        self.about(|| path.display().to_string())
    }
}

impl<T, E: Into<Error>> About<T> for Result<T, E> {
    fn about(self, what: impl FnOnce() -> String) -> Result<T> {
        self.map_err(|cause| Error::About { what: what(), cause: Box::new(cause.into()) })
    }
}
