//! Which MIDI notes set markers.

use std::ops::RangeInclusive;

use myobench_results::Marker;
use serde::{Deserialize, Serialize};

/// Borg's CR10 scale runs from 0 to this.
pub const HIGHEST_EFFORT: u8 = 10;
/// From the C above middle C. Pads and foot switches send lower notes, which must not be ratings.
pub const EFFORT_KEYS: RangeInclusive<u8> = 72..=72 + HIGHEST_EFFORT;
/// Middle C. Every analyzer sends it for a burst, and a host may route that to this one.
const BURST_KEY: u8 = 60;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MarkerNotes {
    Off,
    #[default]
    Labels,
    LabelsAndEffort,
}

impl MarkerNotes {
    /// Without a label, the marker is named after its note.
    pub fn marker(self, time_s: f64, key: u8, label: &str) -> Option<Marker> {
        if self == Self::Off || key == BURST_KEY {
            None
        } else if self == Self::LabelsAndEffort && EFFORT_KEYS.contains(&key) {
            Some(Marker::new(time_s, "", Some((key - EFFORT_KEYS.start()).into())))
        } else if label.trim().is_empty() {
            Some(Marker::new(time_s, &format!("Note {key}"), None))
        } else {
            Some(Marker::new(time_s, label.trim(), None))
        }
    }
}
