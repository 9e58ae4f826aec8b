//! What the participant is told, in a word and a number.

use egui::Color32;
use myobench_results::HoldStage;
use myobench_ui::theme::{GREEN, ORANGE, TEXT, VERMILION};

use super::clock;
use myobench_live::study::{LEAD_IN_S, Task, TaskKind};
use myobench_live::view::{Feedback, LogSign, View};

pub struct Cue {
    pub word: String,
    pub colour: Color32,
    /// The name and the value of the timer or the count.
    pub tally: Option<(&'static str, String)>,
    /// Whether the participant should be at work, or about to be.
    pub is_on: bool,
}

impl Cue {
    fn new(word: impl Into<String>, colour: Color32) -> Self {
        Self { word: word.into(), colour, tally: None, is_on: true }
    }

    fn off(word: &str, colour: Color32) -> Self {
        Self { is_on: false, ..Self::new(word, colour) }
    }

    fn get_set(feedback: &Feedback) -> Self {
        Self::new(format!("Get set  {}", (LEAD_IN_S - feedback.time_s).ceil()), TEXT)
    }

    fn with(self, name: &'static str, value: String) -> Self {
        Self { tally: Some((name, value)), ..self }
    }

    pub fn of(task: &Task, feedback: &Feedback, view: &View) -> Self {
        match task.kind {
            TaskKind::Free => Self::off("", TEXT),
            TaskKind::Hold => Self::of_hold(task, feedback, view),
            TaskKind::Repetitions => Self::of_repetitions(task, feedback, view),
        }
    }

    fn of_hold(task: &Task, feedback: &Feedback, view: &View) -> Self {
        let [low, high] = task.band_percent();
        let is_logged = matches!(view.status.log, LogSign::On(_) | LogSign::Failing);
        let name = if is_logged { "Time" } else { "Time, not logged" };
        let steer = |too_low: &str| match feedback.percent() {
            Some(percent) if percent > high => Self::new("Ease off", ORANGE),
            Some(percent) if percent >= low => Self::new("Hold", GREEN),
            _ => Self::new(too_low, ORANGE),
        };
        match view.status.hold.map(|hold| (hold.stage, clock(hold.timer_s))) {
            Some((HoldStage::Holding, timer)) => steer("Push harder").with(name, timer),
            Some((HoldStage::Failed, timer)) => {
                Self::off("Stop", VERMILION).with("Held for", timer)
            }
            _ if view.status.is_between_takes() => {
                let last = view.findings.as_ref().and_then(|it| it.summary.hold.as_ref());
                let tally = last.map(|hold| ("Held for", clock(hold.endurance_s)));
                Self { tally, ..Self::off("Rest", TEXT) }
            }
            _ if feedback.trace.is_empty() => Self::off("", TEXT),
            _ if feedback.time_s < LEAD_IN_S && feedback.percent() < Some(low) => {
                Self::get_set(feedback).with(name, clock(0.0))
            }
            _ => steer("Reach the band").with(name, clock(0.0)),
        }
    }

    fn of_repetitions(task: &Task, feedback: &Feedback, view: &View) -> Self {
        if view.status.is_between_takes() {
            let count = view.findings.as_ref().and_then(|findings| {
                let index = findings.inputs().iter().position(|&it| it == feedback.source.input);
                Some(findings.channels.get(index.unwrap_or(0))?.repetition_count)
            });
            let tally = count.map(|count| ("Repetitions", count.to_string()));
            return Self { tally, ..Self::off("Rest", TEXT) };
        }
        let time_s = feedback.time_s;
        let cue = match task.pace().contractions_s(time_s).next() {
            _ if time_s < LEAD_IN_S => Self::get_set(feedback),
            Some([start_s, _]) if start_s <= time_s => Self::new("Contract", GREEN),
            _ => Self::new("Relax", TEXT),
        };
        cue.with("Repetitions", feedback.repetitions.to_string())
    }
}
