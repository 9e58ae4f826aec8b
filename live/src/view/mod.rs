//! What the editor draws. Its size is bounded, so a frame costs the same however long the take.

mod findings;
mod live;
mod study;

use std::path::PathBuf;
use std::sync::Arc;

pub use findings::{ChannelView, Findings, Series};
pub use live::{Live, RAW_S, SCOPE_S};
use myobench_dsp::Role;
use myobench_results::{ChannelInfo, HoldStage};
pub use study::{
    Attempt, Attempts, Feedback, HoldView, LEVEL_STEP_S, MvcPhase, MvcView, TRACE_S, Underlay,
};

use crate::config::PerInput;
use crate::message::TakeId;

#[derive(Default)]
pub struct View {
    pub status: Status,
    /// One for each input that has been in use.
    pub live: Vec<Live>,
    /// Of the take in view, unless there is nothing but silence to show.
    pub findings: Option<Arc<Findings>>,
    pub underlay: Option<Arc<Underlay>>,
    pub feedback: Option<Feedback>,
    /// Each muscle's RMS and the force's reading just now, with full scale at 1.
    pub levels: PerInput<Option<f64>>,
}

/// All but the measurements.
#[derive(Clone, Default, PartialEq)]
pub struct Status {
    /// Whether the host has called the plugin in the last second.
    pub has_audio: bool,
    /// Of the take that runs. An input without a signal of its own is unused.
    pub roles: Option<PerInput<Role>>,
    /// Its channels, whose units and MVCs may not be those of the take in view.
    pub channels: Vec<ChannelInfo>,
    /// Whether that take is logged, or follows the transport.
    pub is_deliberate: bool,
    /// Whose it is, as in "P01, fresh, trial 2".
    pub title: String,
    /// Whether it follows the transport.
    pub is_rolling: bool,
    /// Whether a change of the settings waits for its end.
    pub has_waiting_settings: bool,
    /// Since the participant's last trial, unless they are at the next.
    pub rested_s: Option<u32>,
    /// How many markers it has.
    pub markers: usize,
    pub hold: Option<HoldView>,
    pub has_rest: bool,
    pub has_reference: bool,
    /// Whether input 2 has lately carried the generator's tone.
    pub hears_reference_tone: bool,
    /// Of the take that runs.
    pub log: LogSign,
    /// Where takes go. `None` until the host has activated the plugin.
    pub root: Option<PathBuf>,
    pub is_root_forced: bool,
    /// The latest take that should be on disk and is not, and why.
    pub problem: Option<(TakeId, String)>,
    pub notice: Option<Notice>,
    /// Newest first.
    pub ended: Vec<EndedTake>,
    pub shown: Option<TakeId>,
    /// The take in view, if it was read back from its folder.
    pub reopened: Option<EndedTake>,
    /// The folder of the take that is drawn under it.
    pub underlaid: Option<PathBuf>,
    /// Counts the worker's changes to what the project saves, which the editor shows too.
    pub saved_revision: u64,
    /// Whether the review of the take in view is behind it.
    pub is_reviewing: bool,
    pub listing: Option<Arc<Listing>>,
    pub mvc: Option<MvcView>,
}

impl Status {
    pub fn is_logged(&self) -> bool {
        matches!(self.log, LogSign::On(_) | LogSign::Failing)
    }

    pub fn is_holding(&self) -> bool {
        self.hold.is_some_and(|hold| hold.stage == HoldStage::Holding)
    }

    /// `None` while the take in view runs.
    pub fn shown_ended(&self) -> Option<&EndedTake> {
        self.ended.iter().chain(&self.reopened).find(|take| Some(take.id) == self.shown)
    }

    /// Whether the take that runs is only what the plugin hears while an earlier one is in view.
    pub fn is_between_takes(&self) -> bool {
        self.shown_ended().is_some() && !self.is_deliberate
    }
}

#[derive(Clone, Default, PartialEq)]
pub enum LogSign {
    #[default]
    Off,
    /// Off, while something is going on that may be worth keeping.
    Missing,
    /// The folder is made with the first frame.
    On(Option<PathBuf>),
    Failing,
}

/// The answer to a click.
#[derive(Clone, PartialEq)]
pub struct Notice {
    pub text: String,
    pub is_refusal: bool,
}

#[derive(Clone, PartialEq)]
pub struct EndedTake {
    pub id: TakeId,
    /// The time of day, and the date too if the take was reopened.
    pub began: String,
    /// Whose it is. It may be empty.
    pub title: String,
    pub duration_s: f64,
    pub is_on_disk: bool,
    /// Whether it has a span, a name or the like that its folder lacks.
    pub has_changed: bool,
}

impl EndedTake {
    /// Whose it is, or else when it began.
    pub fn name(&self) -> String {
        if self.title.is_empty() { format!("take of {}", self.began) } else { self.title.clone() }
    }
}

/// The folders in a folder.
#[derive(PartialEq)]
pub struct Listing {
    pub path: PathBuf,
    pub standing: Standing,
    pub folders: Vec<String>,
    /// Why a folder could not be made in it.
    pub error: Option<String>,
}

/// What a path leads to.
#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Folder,
    Missing,
    /// It is one, or lies below one.
    File,
    NoSuchDrive,
}
