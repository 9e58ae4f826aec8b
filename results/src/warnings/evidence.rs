//! What the warnings of a channel are judged from.

use super::code::Warning;
use crate::stats::Point;
use crate::{Channel, Fatigue, Review, Settings, Spectra};

pub(crate) struct Evidence<'a> {
    pub channel: &'a Channel,
    pub settings: &'a Settings,
    /// What the trend is fitted to, and their median signal-to-noise ratio.
    pub fitted: &'a [Point],
    pub snr_db: Option<f64>,
    pub spectra: &'a Spectra,
    pub fatigue: Option<&'a Fatigue>,
    /// With its amplitudes in the channel's unit.
    pub review: Option<&'a Review>,
    pub keeps_signal: bool,
    pub dropped_frames: u64,
}

/// Gives its warning if that applies.
pub(super) type Check = fn(&Evidence) -> Option<Warning>;

impl Evidence<'_> {
    pub(super) fn band_hz(&self) -> [f64; 2] {
        self.channel.info.band_hz.unwrap_or(self.settings.band_hz)
    }
}
