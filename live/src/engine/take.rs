//! The take that runs, and its place on the host's timeline.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::effort::Effort;
use super::spare::{Carries, is_silent};
use crate::config::PerInput;
use crate::link::Link;
use crate::message::{Logging, Message, Start};

/// Project times are given up once they are off by both of these. The share leaves room for a host
/// that follows another device's clock.
const MOST_DRIFT_S: f64 = 0.05;
const MOST_DRIFT_SHARE: f64 = 0.002;
/// Between takes, silence is not left to pile up in front of whatever comes.
const LONGEST_SILENCE_S: f64 = 60.0;
/// In a study, a contraction that has lasted this long is taken for a hold.
const LEAST_HOLD_S: f64 = 3.0;
/// After an effort, a change of the settings waits this long for the next repetition.
const LONGEST_PAUSE_S: f64 = 10.0;

pub struct OpenTake {
    pub start: Start,
    pub effort: Effort,
    /// Since the last block. It matters only if another comes.
    pub paused: Duration,
    /// Whether it began by itself, and was logged in mid-effort. It has no place on the timeline.
    is_adopted: bool,
    pub samples: u64,
    pub inputs: PerInput<Carries>,
    has_sound: bool,
    is_on_timeline: bool,
}

/// Where a block lies on the host's timeline.
#[derive(Clone, Copy, Default)]
pub struct Timeline {
    /// In samples, if there is a transport and it rolls.
    pub position: Option<i64>,
    /// Whether it has just started there, or jumped there.
    pub has_jumped: bool,
    pub is_recording: bool,
}

impl OpenTake {
    pub fn new(start: Start) -> Self {
        let at_first = |input| {
            if start.config.may_be_spare(input) { Carries::Silence } else { Carries::OwnSignal }
        };
        let inputs = std::array::from_fn(at_first);
        Self {
            start,
            effort: Effort::default(),
            paused: Duration::ZERO,
            is_adopted: false,
            samples: 0,
            inputs,
            has_sound: false,
            is_on_timeline: start.position.is_some(),
        }
    }

    pub fn duration_s(&self) -> f64 {
        self.samples as f64 / self.start.rate_hz
    }

    /// Notes what the inputs carry, and returns those that are in use.
    pub fn listen(&mut self, pieces: &[&mut [f32]]) -> impl Iterator<Item = usize> {
        self.has_sound = self.has_sound || !pieces.iter().all(|piece| is_silent(piece));
        let inputs = self.inputs.iter_mut().zip(pieces);
        inputs.for_each(|(carries, piece)| carries.note(piece, pieces[0]));
        (0..pieces.len()).filter(|&input| self.inputs[input] == Carries::OwnSignal)
    }

    fn is_in_task(&self, link: &Link) -> bool {
        link.take_in_task.load(Relaxed) == self.start.serial
    }

    /// Whether it began without the transport, and is now in an effort that must stay in one piece.
    fn is_unbreakable(&self, link: &Link) -> bool {
        let is_holding =
            self.effort.active_for_s() >= LEAST_HOLD_S && link.is_in_study.load(Relaxed);
        self.start.position.is_none() && (is_holding || self.is_in_task(link))
    }

    /// Whether it is a trial, which the host's transport and its other calls cannot end.
    pub fn is_the_sessions(&self, link: &Link) -> bool {
        self.start.logging == Logging::ByHand || self.is_unbreakable(link)
    }

    /// If logging is asked for too late, takes it up for the effort under way. Returns whether so.
    pub fn adopt(&mut self, logging: Logging, link: &Link) -> bool {
        let is_asked_late = logging != self.start.logging
            && (logging == Logging::ByHand || !self.start.is_logged())
            && (self.is_unbreakable(link) || (logging == Logging::ByHand && self.is_in_task(link)));
        if is_asked_late {
            self.start.logging = logging;
            self.is_adopted = true;
        }
        is_asked_late
    }

    /// Whether the next block belongs to it.
    pub fn goes_on(&self, timeline: Timeline, logging: Logging, link: &Link) -> bool {
        let is_unbroken =
            !timeline.has_jumped && timeline.position.is_some() == self.start.position.is_some();
        let is_idle =
            !self.has_sound && !self.start.is_deliberate() && self.duration_s() > LONGEST_SILENCE_S;
        logging == self.start.logging
            && !is_idle
            && (is_unbroken || self.is_adopted || self.is_the_sessions(link))
    }

    /// Whether a change of the settings, which begins a new take, would split a trial.
    pub fn holds_settings(&self, timeline: Timeline, link: &Link) -> bool {
        let is_logged = self.start.is_logged();
        let rested_s = self.effort.rested_s();
        self.start.logging == Logging::ByHand
            || self.is_in_task(link)
            || (is_logged && timeline.is_recording)
            || (is_logged && timeline.position.is_some() && rested_s.is_finite())
            || ((is_logged || link.is_in_study.load(Relaxed)) && rested_s < LONGEST_PAUSE_S)
    }

    /// What the worker must be told, once, if the next block is not where the take's time says.
    pub fn leave_timeline(&mut self, timeline: Timeline) -> Option<Message> {
        let moved = timeline.position?.saturating_sub(self.start.position?) as f64;
        let played = self.samples as f64;
        let most_drift = (MOST_DRIFT_S * self.start.rate_hz).max(MOST_DRIFT_SHARE * played);
        if !self.is_on_timeline || (moved - played).abs() <= most_drift {
            return None;
        }
        self.is_on_timeline = false;
        Some(Message::OffTimeline { has_changed_speed: !timeline.has_jumped })
    }
}
