//! What a file's reader should know, though the file was read.

/// Something about a file that its reader should know.
#[derive(Clone, Debug, PartialEq)]
pub struct Caution {
    /// What it is about.
    pub kind: CautionKind,
    /// The number of the pick that it concerns, or `None` for all.
    pub channel: Option<u32>,
    /// Whether it leaves the numbers as they would be without it.
    pub is_harmless: bool,
    /// What was found, and what to do.
    pub message: String,
}

/// What a [`Caution`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CautionKind {
    /// The file ends before it should, or holds more than its header says.
    Truncated,
    /// The time stamps are uneven, or disagree with the rate that was used.
    UnevenClock,
    /// The table may not hold one sample in each row, or is only a part of the recording.
    DoubtfulLayout,
    /// The file states that a notch filter was applied.
    Notch,
    /// The file states filters that passed less than the usual band.
    NarrowBand,
    /// The file calls the signal something else, and has no EMG.
    NotEmg,
    /// Some cells are no numbers, and were taken as missing samples.
    DamagedCells,
}

impl Caution {
    pub(crate) fn new(kind: CautionKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            channel: None,
            is_harmless: matches!(kind, CautionKind::Truncated | CautionKind::DamagedCells),
            message: message.into(),
        }
    }
}
