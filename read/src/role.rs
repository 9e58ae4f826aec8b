//! Why a signal is not analyzed unless it is asked for.

use std::fmt;

use crate::limits::LOWEST_RATE_HZ;

/// What a signal is, if it is no EMG.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Time,
    Counter,
    Marker,
    Motion,
    Eeg,
    Ecg,
    OtherSensor,
    Unused,
    MostlyEmpty,
    Slow,
    Constant,
    Stepwise,
    Smooth,
}

impl Role {
    pub fn by_rate(rate_hz: f64) -> Option<Self> {
        (rate_hz < LOWEST_RATE_HZ).then_some(Self::Slow)
    }
}

impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Time => "time",
            Self::Counter => "counter",
            Self::Marker => "marker or status",
            Self::Motion => "motion or force",
            Self::Eeg => "EEG",
            Self::Ecg => "ECG",
            Self::OtherSensor => "another sensor",
            Self::Unused => "unused",
            Self::MostlyEmpty => "mostly empty",
            Self::Constant => "constant",
            Self::Stepwise => "seldom changes",
            Self::Smooth => "changes too slowly for EMG",
            Self::Slow => return write!(formatter, "under {LOWEST_RATE_HZ} samples/s"),
        })
    }
}
