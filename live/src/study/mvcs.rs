//! The MVCs that a project keeps, one for each participant, and the sheet of a capture.

use myobench_results::{MvcOrigin, Trial};
use serde::{Deserialize, Serialize};

use super::ForceScale;
use crate::view::Attempts;

/// What is known of the MVC in force, besides its sizes and its owner.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct MvcHistory {
    pub captured_at: Option<String>,
    /// By input, the sizes from before the first trial, once an MVC has been made after one.
    pub first_sizes: Vec<Option<f64>>,
    /// The last of those, in words.
    pub last_check: String,
}

/// That of a participant whose code is not the one entered.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ShelvedMvc {
    pub(super) owner: String,
    /// By input, with full scale at 1.
    pub(super) rms: Vec<Option<f64>>,
    pub(super) force: ForceScale,
    pub(super) history: MvcHistory,
}

impl ShelvedMvc {
    pub(super) fn is_empty(&self) -> bool {
        self.rms.iter().all(Option::is_none) && self.force.mvc_swing.is_none()
    }
}

/// One capture, as it goes on disk.
pub struct MvcSheet {
    pub origin: MvcOrigin,
    /// The participant's last trial before it.
    pub after_trial: Option<u32>,
    /// Whether it scales the takes from now on.
    pub is_used: bool,
    pub rows: Vec<MvcRow>,
}

/// Sizes have full scale at 1.
pub struct MvcRow {
    pub input: usize,
    pub name: String,
    pub full_scale_uv: Option<f64>,
    pub attempts: Attempts,
    pub size: f64,
    /// The participant's first MVC, if this one follows a trial.
    pub first_size: Option<f64>,
}

impl MvcRow {
    pub fn percent_of_first(&self) -> Option<f64> {
        Some(100.0 * self.size / self.first_size?)
    }
}

impl MvcSheet {
    /// Such as "After trial 2: Biceps 78 % of the first MVC". `None` before any trial.
    pub fn check_in_words(&self) -> Option<String> {
        let share = |row: &MvcRow| Some(format!("{} {:.0} %", row.name, row.percent_of_first()?));
        let shares: Vec<_> = self.rows.iter().filter_map(share).collect();
        let trial = self.after_trial.filter(|_| !shares.is_empty())?;
        Some(format!("After trial {trial}: {} of the first MVC", shares.join(", ")))
    }

    /// Without its extension.
    pub(crate) fn file_stem(&self) -> String {
        let time = self.origin.captured_at.as_deref().unwrap_or_default().chars();
        let time: String = time.take("2000-01-01T00:00:00".len()).collect();
        let mut trial = Trial::default();
        trial.participant.clone_from(&self.origin.participant);
        trial.folder_name(&format!("mvc-{}", time.replace('T', "_").replace(':', "-")))
    }
}
