//! The takes that this project has written. Their results stay in their folders.

use std::path::{Path, PathBuf};

use myobench_results::{Take, Trial};
use serde::{Deserialize, Serialize};

/// The oldest go first. The whole list is part of every state that a host saves.
const MOST_LISTED: usize = 500;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ListedTake {
    pub folder: PathBuf,
    /// Without its notes.
    pub trial: Trial,
    pub duration_s: f64,
}

impl ListedTake {
    /// `None` for a path that is no text, with which the whole list could not be saved.
    pub fn new(folder: &Path, take: &Take) -> Option<Self> {
        let folder = std::path::absolute(folder).ok().filter(|it| it.to_str().is_some())?;
        let mut trial = take.setup.trial.clone();
        trial.notes.clear();
        Some(Self { folder, trial, duration_s: take.duration_s })
    }

    /// The date and the time of day.
    pub fn began(&self) -> String {
        let stamp = self.trial.recorded_at.as_deref().unwrap_or_default();
        stamp.replace('T', " ").chars().take("2000-01-01 00:00:00".len()).collect()
    }

    pub fn title(&self) -> String {
        Some(self.trial.title()).filter(|it| !it.is_empty()).unwrap_or_else(|| self.began())
    }
}

/// Oldest first.
#[derive(Default, Serialize, Deserialize)]
pub struct TakeList(Vec<ListedTake>);

impl TakeList {
    pub fn add(&mut self, take: ListedTake) {
        self.remove(&take.folder);
        // Logs finish in any order.
        let is_earlier = |other: &ListedTake| other.trial.recorded_at <= take.trial.recorded_at;
        let index = self.0.iter().rposition(is_earlier).map_or(0, |index| index + 1);
        self.0.insert(index, take);
        self.0.drain(..self.0.len().saturating_sub(MOST_LISTED));
    }

    pub fn remove(&mut self, folder: &Path) {
        self.0.retain(|take| take.folder != folder);
    }

    pub fn newest_first(&self) -> Vec<ListedTake> {
        self.0.iter().rev().cloned().collect()
    }

    /// One more than this participant's highest.
    pub fn next_trial_number(&self, participant: &str) -> u32 {
        let theirs = self.0.iter().filter(|take| take.trial.participant == participant.trim());
        theirs.filter_map(|take| take.trial.number).max().unwrap_or(0).saturating_add(1)
    }
}
