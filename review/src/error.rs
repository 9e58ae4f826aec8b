/// The outcome of a review.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a take could not be reviewed.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A rate or a setting is out of range.
    #[error(transparent)]
    Setting(#[from] myobench_dsp::Error),
    /// The temporary file of a long signal failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The take is from a later release.
    #[error("its settings need a newer Myobench")]
    NewerSettings,
    /// The signal does not fit the take.
    #[error("the kept signal lacks a channel of the take")]
    ChannelMissing,
    /// The muscles are to share the repetitions of a channel that is not there.
    #[error("channel {0} sets the repetitions, and is not analyzed")]
    LeaderMissing(u32),
    /// The work was called off.
    #[error("it was called off")]
    Cancelled,
}
