//! What the warnings of a channel are judged from.

use super::code::Warning;
use crate::stats::Selection;
use crate::{Channel, Fatigue, Review, Settings, Spectra};

pub(crate) struct Evidence<'a> {
    pub channel: &'a Channel,
    pub settings: &'a Settings,
    /// What the trend is fitted to, and its median signal-to-noise ratio.
    pub selection: &'a Selection,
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

    pub(super) fn has_bursts(&self) -> bool {
        !self.channel.bursts.is_empty() || self.channel.open_onset_s().is_some()
    }

    /// The power of something with this RMS, over that of what is fitted.
    pub(super) fn power_share(&self, rms: f64) -> f64 {
        self.selection.mean(|point| point.rms).map_or(0.0, |fitted| (rms / fitted).powi(2))
    }

    /// The share of the activity that damage has cost the trend.
    pub(super) fn lost_share(&self) -> f64 {
        let Selection { points, lost, .. } = self.selection;
        *lost as f64 / (points.len() + lost).max(1) as f64
    }
}
