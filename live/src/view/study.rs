//! What the editor draws of a study: the participant's feedback, an MVC and an earlier trend.

use myobench_dsp::MvcCapture;
use myobench_results::{ChannelInfo, Fatigue, HoldStage, Pace, PacedRepetitions};

use super::{Findings, Series};
use crate::config::PerInput;
use crate::study::{BarInput, Task};

/// A level comes this often, as a muscle's traces do.
pub const LEVEL_STEP_S: f64 = 0.1;
/// How far back the participant sees.
pub const TRACE_S: f64 = 15.0;

/// Of the take that runs.
pub struct Feedback {
    /// The one in force, which may be behind the study's.
    pub task: Task,
    pub source: BarInput,
    pub has_mvc: bool,
    /// Seconds from now, and percent. Newest first, and empty for a muscle without an MVC.
    pub trace: Series,
    pub time_s: f64,
    /// These two while a cue paces the take.
    pub pace: Option<Pace>,
    pub repetitions: Option<PacedRepetitions>,
}

impl Feedback {
    pub fn percent(&self) -> Option<f64> {
        self.trace.first().map(|point| point[1]).filter(|percent| percent.is_finite())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct HoldView {
    pub stage: HoldStage,
    pub timer_s: f64,
}

/// The best second of one try. Full scale is 1.
#[derive(Clone, Copy, PartialEq)]
pub struct Attempt {
    /// A muscle's RMS, or how far a force moved from its zero.
    pub size: f64,
    pub zero: f64,
    pub has_clipped: bool,
}

pub type Attempts = [Option<Attempt>; MvcCapture::ATTEMPTS];

#[derive(Clone, Copy, PartialEq)]
pub enum MvcPhase {
    GettingSet { left_s: f64 },
    Contracting { left_s: f64 },
    Resting { rested_s: f64 },
}

#[derive(Clone, PartialEq)]
pub struct MvcView {
    pub phase: MvcPhase,
    pub is_made: [bool; MvcCapture::ATTEMPTS],
    pub attempts: PerInput<Attempts>,
}

/// An earlier take, to be drawn under the one in view.
pub struct Underlay {
    pub title: String,
    pub findings: Findings,
}

impl Underlay {
    /// The smoothed MDF and the fit of the same muscle. If either has no name, the same input will
    /// do, but two different muscles are never set against each other.
    pub fn trend_for(&self, info: &ChannelInfo) -> Option<(&Series, &Fatigue)> {
        let is_unnamed = |it: &ChannelInfo| it.name == format!("Channel {}", it.channel);
        let mut channels = self.findings.summary.channels.iter().zip(&self.findings.channels);
        let on_same_input = |other: &ChannelInfo| {
            let may_be_same = other.name == info.name || is_unnamed(other) || is_unnamed(info);
            other.channel == info.channel && may_be_same
        };
        let (summary, series) = (channels.clone().find(|(it, _)| on_same_input(&it.info)))
            .or_else(|| channels.find(|(it, _)| it.info.name == info.name))?;
        Some((&series.smoothed, summary.fatigue.as_ref()?))
    }
}
