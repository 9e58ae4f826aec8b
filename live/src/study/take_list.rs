//! The takes that this project has written. Their results stay in their folders.

use std::path::{Path, PathBuf};

use myobench_results::{HoldInput, Summary, Take, Trial, Verdict, load_summary};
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
    /// Until they have been read from the folder there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub figures: Option<Figures>,
}

/// What the table of takes shows of one. Those of a muscle are of the one that the participant
/// steered, or else of the first.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Figures {
    pub endurance_s: Option<f64>,
    pub has_failed: bool,
    /// Those that reached the target, and those that were cued.
    pub repetitions: Option<[u32; 2]>,
    pub muscle: String,
    pub initial_mdf_hz: Option<f64>,
    pub slope_hz_per_s: Option<f64>,
    pub verdict: Verdict,
}

impl Figures {
    pub fn of(summary: &Summary) -> Self {
        let settings = &summary.setup.settings;
        let steered = settings.hold.or(settings.repetition_target).map(|rule| rule.input);
        let channels = summary.as_shown().channels;
        let own = channels.iter().find(|own| Some(HoldInput::Muscle(own.info.channel)) == steered);
        let channel = own.or(channels.first());
        let fatigue = channel.and_then(|channel| channel.fatigue.as_ref());
        let paced = summary.paced_repetitions;
        Self {
            endurance_s: summary.hold.map(|hold| hold.endurance_s),
            has_failed: summary.hold.is_some_and(|hold| hold.has_failed),
            repetitions: paced.and_then(|paced| Some([paced.reached_target?, paced.cued])),
            muscle: channel.map_or(String::new(), |channel| channel.info.name.clone()),
            initial_mdf_hz: fatigue.map(|fatigue| fatigue.initial_mdf_hz),
            slope_hz_per_s: fatigue.map(|fatigue| fatigue.slope_hz_per_s),
            verdict: channel.map(|channel| channel.verdict).unwrap_or_default(),
        }
    }
}

impl ListedTake {
    /// `None` for a path that is no text, with which the whole list could not be saved.
    pub fn new(folder: &Path, take: &Take) -> Option<Self> {
        Self::with_trial(folder, &take.setup.trial, take.duration_s)
    }

    fn with_trial(folder: &Path, trial: &Trial, duration_s: f64) -> Option<Self> {
        let folder = std::path::absolute(folder).ok().filter(|it| it.to_str().is_some())?;
        let mut trial = trial.clone();
        trial.notes.clear();
        Some(Self { folder, trial, duration_s, figures: None })
    }

    pub(crate) fn of_folder(folder: &Path) -> Result<Self, String> {
        let summary = load_summary(folder).map_err(|error| error.to_string())?;
        let listed = Self::with_trial(folder, &summary.setup.trial, summary.duration_s);
        let listed = listed.ok_or("its path is no text")?;
        Ok(Self { figures: Some(Figures::of(&summary)), ..listed })
    }

    /// The date and the time of day. A recording's results have none, and go by their folder's name.
    pub fn began(&self) -> String {
        let Some(stamp) = &self.trial.recorded_at else {
            return self.folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        };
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
        let is_earlier = |other: &ListedTake| {
            take.trial.recorded_at.is_none() || other.trial.recorded_at <= take.trial.recorded_at
        };
        let index = self.0.iter().rposition(is_earlier).map_or(0, |index| index + 1);
        self.0.insert(index, take);
        self.0.drain(..self.0.len().saturating_sub(MOST_LISTED));
    }

    pub fn remove(&mut self, folder: &Path) {
        self.0.retain(|take| take.folder != folder);
    }

    pub fn find(&mut self, folder: &Path) -> Option<&mut ListedTake> {
        self.0.iter_mut().find(|take| take.folder == folder)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn newest_first(&self) -> Vec<ListedTake> {
        self.0.iter().rev().cloned().collect()
    }

    /// This participant's highest.
    pub fn last_trial_number(&self, participant: &str) -> Option<u32> {
        let theirs = self.0.iter().filter(|take| take.trial.participant == participant.trim());
        theirs.filter_map(|take| take.trial.number).max()
    }
}
