//! What the participant is told, in a word and a number.

use egui::Color32;
use myobench_results::HoldStage;
use myobench_ui::theme::{GREEN, ORANGE, TEXT, VERMILION};

use super::clock;
use myobench_live::study::{LEAD_IN_S, TaskKind};
use myobench_live::view::{Feedback, View};

pub struct Cue {
    pub word: String,
    pub colour: Color32,
    /// The name and the value of the timer or the count.
    pub tally: Option<(&'static str, String)>,
}

impl Cue {
    fn new(word: impl Into<String>, colour: Color32) -> Self {
        Self { word: word.into(), colour, tally: None }
    }

    fn get_set(left_s: f64) -> Self {
        Self::new(format!("Get set  {}", left_s.ceil()), TEXT)
    }

    /// Between trials, with how long the rest has lasted.
    fn rest(view: &View) -> Self {
        let tally = view.status.rested_s.map(|rested_s| ("Rested for", clock(rested_s.into())));
        Self { tally, ..Self::new("Rest", TEXT) }
    }

    fn with(self, name: &'static str, value: String) -> Self {
        Self { tally: Some((name, value)), ..self }
    }

    pub fn of(feedback: &Feedback, view: &View) -> Self {
        match feedback.task.kind {
            TaskKind::Free => Self::new("", TEXT),
            TaskKind::Hold => Self::of_hold(feedback, view),
            TaskKind::Repetitions => Self::of_repetitions(feedback, view),
        }
    }

    fn of_hold(feedback: &Feedback, view: &View) -> Self {
        let [low, high] = feedback.task.band_percent();
        let name = if view.status.is_logged() { "Time" } else { "Time, not logged" };
        let steer = |too_low: &str| match feedback.percent() {
            Some(percent) if percent > high => Self::new("Ease off", ORANGE),
            Some(percent) if percent >= low => Self::new("Hold", GREEN),
            _ => Self::new(too_low, ORANGE),
        };
        match view.status.hold.map(|hold| (hold.stage, clock(hold.timer_s))) {
            Some((HoldStage::Holding, timer)) => steer("Push harder").with(name, timer),
            Some((HoldStage::Failed, timer)) => {
                Self::new("Stop", VERMILION).with("Held for", timer)
            }
            // Nobody is told to begin before the trial has.
            _ if !view.status.is_deliberate => Self::rest(view),
            _ if feedback.trace.is_empty() => Self::new("", TEXT),
            _ if feedback.time_s < LEAD_IN_S && feedback.percent() < Some(low) => {
                Self::get_set(LEAD_IN_S - feedback.time_s).with(name, clock(0.0))
            }
            _ => steer("Reach the band").with(name, clock(0.0)),
        }
    }

    fn of_repetitions(feedback: &Feedback, view: &View) -> Self {
        let Some((pace, done)) = feedback.pace.zip(feedback.repetitions) else {
            return Self::rest(view);
        };
        let time_s = feedback.time_s;
        let cue = match pace.contractions_s(time_s).next() {
            _ if time_s < pace.first_s() => Self::get_set(pace.first_s() - time_s),
            None => Self::new("Stop", VERMILION),
            Some([start_s, _]) if start_s <= time_s => Self::new("Contract", GREEN),
            Some(_) => Self::new("Relax", TEXT),
        };
        match done.reached_target {
            Some(reached) => cue.with("On target", format!("{reached} of {}", done.cued)),
            None => cue.with("Repetitions", done.cued.to_string()),
        }
    }
}
