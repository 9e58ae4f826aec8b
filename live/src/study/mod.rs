//! What a project keeps of the study that is run in it.

mod marker_notes;
mod take_list;
mod task;

pub use marker_notes::{EFFORT_KEYS, HIGHEST_EFFORT, MarkerNotes};
use myobench_results::Trial;
use serde::{Deserialize, Serialize};
pub use take_list::{ListedTake, TakeList};
pub use task::{BarInput, ForceScale, LEAD_IN_S, Task, TaskKind};

pub const HIGHEST_TRIAL: u32 = 9999;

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

    pub fn count_trial(&mut self) {
        self.trial_number = self.trial_number.map(|number| number.saturating_add(1));
    }

    /// Whose the MVC is, if it is another participant's.
    pub fn owner_of_other_mvc(&self) -> Option<&str> {
        let owner = self.mvc_participant.trim();
        Some(owner).filter(|owner| !owner.is_empty() && *owner != self.participant.trim())
    }
}
