//! Why a file was not read. A message speaks of the file as "it", so that a caller can put the
//! file's name before it. It never names a flag: a front end adds that, from the variant.

/// The result of reading.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file was not read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system would not open it.
    #[error("cannot open it")]
    Open(#[source] std::io::Error),
    /// The system failed while it was read.
    #[error("cannot read it")]
    Read(#[from] std::io::Error),
    /// It is of a kind that is not read. The text names the way out.
    #[error("{0}")]
    Unsupported(String),
    /// It breaks the rules of its own format.
    #[error("{0}")]
    Damaged(String),
    /// It is past a stated limit.
    #[error("{0}")]
    PastLimit(String),
    /// A table that could only be read by shifting or dropping samples. The text names the line.
    #[error("{0}")]
    Malformed(String),
    /// Text with no table in it.
    #[error("it has no rows of numbers")]
    NoNumbers {
        /// How many lines are neither blank nor comments.
        lines: usize,
    },
    /// It has a header, and nothing after it.
    #[error("it holds no samples")]
    NoSamples,
    /// A comma or a point could mean two things. [`Hints::decimal`](crate::Hints) settles it.
    #[error("{0}")]
    AmbiguousDecimal(String),
    /// It gives no rate that can be trusted. [`Hints::rate_hz`](crate::Hints) settles it.
    #[error("{problem}")]
    NoRate {
        /// The kind of fault.
        fault: RateFault,
        /// What was found.
        problem: String,
        /// The rate that all of its rows were found to keep, rounded so that it can be typed.
        seen_hz: Option<f64>,
    },
    /// It has several parts and none was chosen, or it lacks the one that was.
    #[error("{problem}")]
    Choice {
        /// What is to be chosen.
        part: Part,
        /// What was found, with the parts that there are.
        problem: String,
    },
    /// It states its rate beyond doubt, and another was given.
    #[error("it states {stated_hz} samples/s, not {given_hz}")]
    RateContradicted {
        /// The file's.
        stated_hz: f64,
        /// The hint's.
        given_hz: f64,
    },
    /// No channel was asked for, and none may be EMG.
    #[error("nothing in it looks like EMG: {}", left_out.join("; "))]
    NoEmg {
        /// What it has instead, each with the reason.
        left_out: Vec<String>,
    },
    /// The channel asked for is absent, is one of several, or is a difference that cannot be taken.
    #[error("{0}")]
    Channel(String),
}

/// Why a file's rate is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RateFault {
    /// Nothing states it.
    Unstated,
    /// Two statements disagree.
    Contradictory,
    /// The time column names no unit, and its steps do not show it.
    NoTimeUnit,
    /// The time column gives a rate that no EMG system has.
    Implausible,
    /// The time column does not change.
    StillClock,
    /// Time jumps or runs backward.
    BrokenClock,
}

/// A part of a file that [`Hints`](crate::Hints) can choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// Of a workbook.
    Sheet,
    /// Of a file with several tables or recordings.
    Block,
    /// Of a MATLAB file.
    Variable,
}

impl Error {
    pub(crate) fn damaged(problem: &str) -> Self {
        Self::Damaged(problem.into())
    }

    pub(crate) fn cut_in_header() -> Self {
        Self::damaged("it ends inside its header")
    }

    pub(crate) fn no_such_block(wanted: usize, count: usize) -> Self {
        let problem = format!("it has no block {wanted}, but only {count}");
        Self::Choice { part: Part::Block, problem }
    }
}

/// Returns a variant that holds a text: `refuse!(Damaged, "it has {count} headers")`.
macro_rules! refuse {
    ($variant:ident, $($text:tt)+) => {
        return Err($crate::error::Error::$variant(format!($($text)+)))
    };
}

/// Refuses unless a condition holds.
macro_rules! require {
    ($holds:expr, $variant:ident, $($text:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            $crate::error::refuse!($variant, $($text)+);
        }
    };
}

pub(crate) use {refuse, require};
