//! What a channel's warnings come to.

use serde::{Deserialize, Serialize};

use super::code::{Level, Warning};
use crate::{ChannelSummary, Summary};

/// Whether a channel's numbers can be used. Its worst warning decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// There are notes at most.
    #[default]
    Sound,
    /// The numbers may be off.
    Doubtful,
    /// They mean nothing.
    Unusable,
}

impl Verdict {
    /// The name that results hold.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sound => "sound",
            Self::Doubtful => "doubtful",
            Self::Unusable => "unusable",
        }
    }

    /// To begin a line with.
    pub fn title(self) -> &'static str {
        match self {
            Self::Sound => "Sound",
            Self::Doubtful => "Doubtful",
            Self::Unusable => "Unusable",
        }
    }
}

impl ChannelSummary {
    /// Sets the verdict and the reading from the warnings, after those have changed.
    pub fn judge(&mut self) {
        self.verdict = match self.worst_warning().map(|warning| warning.level) {
            None | Some(Level::Note) => Verdict::Sound,
            Some(Level::Caution) => Verdict::Doubtful,
            Some(Level::Fault) => Verdict::Unusable,
        };
        self.reading = self.reading().map(|reading| reading.name().into());
    }

    /// The first of the highest level.
    pub fn worst_warning(&self) -> Option<&Warning> {
        self.warnings.iter().rev().max_by_key(|warning| warning.level)
    }
}

impl Summary {
    /// As a person is to see it: without the trends and the means of unusable channels, which stay in
    /// the tables.
    pub fn as_shown(&self) -> Self {
        let mut shown = self.clone();
        for channel in shown.channels.iter_mut().filter(|it| it.verdict == Verdict::Unusable) {
            channel.fatigue = None;
            channel.no_trend = Some("the signal is unusable".into());
            channel.repetitions = None;
            channel.sets.clear();
            channel.first_bursts_mdf_hz.clear();
            channel.review.iter_mut().for_each(|review| review.unreviewed_slope_hz_per_s = None);
        }
        shown
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_warning_that_was_stored_without_a_level_gets_one() {
        let level_of = |code: &str, message: &str| {
            let stored = serde_json::json!({ "code": code, "message": message });
            serde_json::from_value::<Warning>(stored).unwrap().level
        };
        let hum = |fate: &str| format!("Mains hum at 50 Hz (RMS up to 0.01 FS) was {fate}.");
        assert_eq!(level_of("mains", &hum("subtracted")), Level::Note);
        assert_eq!(level_of("mains", &hum("left in")), Level::Caution);
        assert_eq!(level_of("rectified", ""), Level::Fault);
        assert_eq!(level_of("of_a_later_release", ""), Level::Caution);
    }
}
