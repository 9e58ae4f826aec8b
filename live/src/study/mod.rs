//! What a project keeps of the study that is run in it.

mod marker_notes;
mod mvcs;
mod take_list;
mod task;

use std::collections::BTreeMap;

pub use marker_notes::{EFFORT_KEYS, HIGHEST_EFFORT, MarkerNotes};
use mvcs::ShelvedMvc;
pub use mvcs::{MvcHistory, MvcRow, MvcSheet};
use myobench_results::{MvcOrigin, Trial};
use serde::{Deserialize, Serialize};
pub use take_list::{Figures, ListedTake, TakeList};
pub use task::{BarInput, ForceScale, LEAD_IN_S, Task, TaskKind};

use crate::stored::Stored;

pub const HIGHEST_TRIAL: u32 = 9999;

/// A state that says nothing of such a field is saved again as it was.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Study {
    pub participant: String,
    pub condition: String,
    /// Of the trial under way, or else of the next. Without one, takes are not counted.
    pub trial_number: Option<u32>,
    pub notes: String,
    pub task: Task,
    pub force: ForceScale,
    /// Whose code was entered when an MVC was last set.
    pub mvc_participant: String,
    #[serde(skip_serializing_if = "is_default")]
    pub mvc_history: MvcHistory,
    /// By the participant's code.
    #[serde(skip_serializing_if = "is_default")]
    shelved_mvcs: BTreeMap<String, ShelvedMvc>,
    /// The code before this one, which may have been a slip of the keyboard.
    #[serde(skip_serializing_if = "is_default")]
    last_participant: String,
    #[serde(skip_serializing_if = "is_default")]
    pub amplifier: String,
    #[serde(skip_serializing_if = "is_default")]
    pub electrodes: String,
    pub marker_label: String,
    pub marker_notes: MarkerNotes,
    /// In the participant's view.
    pub shows_fatigue: bool,
    pub hides_timer: bool,
}

impl Study {
    /// Whether there is more to it than looking at the numbers.
    pub fn is_in_use(&self) -> bool {
        !self.trial().title().is_empty() || self.task.kind != TaskKind::Free
    }

    pub fn trial(&self) -> Trial {
        let mut trial = Trial::default();
        trial.participant = self.participant.trim().into();
        trial.condition = self.condition.trim().into();
        trial.number = self.trial_number;
        trial.notes = self.notes.trim().into();
        trial
    }

    /// After a trial with this number.
    pub fn count_trial(&mut self, number: u32) {
        self.trial_number = self.trial_number.map(|next| next.max(number.saturating_add(1)));
    }

    /// Enters a code, and puts that participant's MVC in force. One that was captured with no code
    /// entered becomes theirs, unless they have their own.
    pub fn enter_participant(&mut self, code: &str, stored: &mut Stored) {
        let before = std::mem::replace(&mut self.participant, code.into()).trim().to_owned();
        let code = code.trim();
        if before == code {
            return;
        }
        let own = self.shelved_mvcs.remove(code);
        if own.is_none() && before.is_empty() && self.mvc_participant.is_empty() {
            self.mvc_participant = code.into();
            return;
        }
        let earlier = self.swap_mvc(own.unwrap_or_default(), stored);
        if !earlier.is_empty() {
            // A project from an earlier release may have another's in force.
            let owner = earlier.owner.trim().to_owned();
            if !owner.is_empty() && owner != before && !self.shelved_mvcs.contains_key(&owner) {
                self.shelved_mvcs.insert(owner, earlier.clone());
            }
            self.shelved_mvcs.insert(before.clone(), earlier);
            self.last_participant = before;
        }
    }

    /// Returns the one that was in force.
    fn swap_mvc(&mut self, next: ShelvedMvc, stored: &mut Stored) -> ShelvedMvc {
        // Without an MVC of the force, the sensor's zero is still the last that was set.
        let zero = if next.force.mvc_swing.is_some() { next.force.zero } else { self.force.zero };
        ShelvedMvc {
            owner: std::mem::replace(&mut self.mvc_participant, next.owner),
            rms: stored.swap_mvcs(next.rms),
            force: std::mem::replace(&mut self.force, ForceScale { zero, ..next.force }),
            history: std::mem::replace(&mut self.mvc_history, next.history),
        }
    }

    pub fn forget_mvc(&mut self, stored: &mut Stored) {
        self.swap_mvc(ShelvedMvc::default(), stored);
    }

    pub fn has_mvc(&self, stored: &Stored) -> bool {
        stored.has_mvc() || self.force.mvc_swing.is_some()
    }

    /// The code before this one, if it has an MVC.
    pub fn last_participant_with_mvc(&self) -> Option<&str> {
        let code = self.last_participant.as_str();
        Some(code).filter(|code| !code.is_empty() && self.shelved_mvcs.contains_key(*code))
    }

    /// For a code that was corrected: that MVC was this participant's all along.
    pub fn take_over_last_mvc(&mut self, stored: &mut Stored) {
        if let Some(mvc) = self.shelved_mvcs.remove(&self.last_participant) {
            self.swap_mvc(ShelvedMvc { owner: self.participant.trim().into(), ..mvc }, stored);
        }
    }

    pub fn mvc_origin(&self) -> MvcOrigin {
        MvcOrigin::new(self.mvc_participant.trim(), self.mvc_history.captured_at.clone())
    }

    /// Whose the MVC is, if it is another participant's.
    pub fn owner_of_other_mvc(&self) -> Option<&str> {
        let owner = self.mvc_participant.trim();
        Some(owner).filter(|owner| !owner.is_empty() && *owner != self.participant.trim())
    }
}
