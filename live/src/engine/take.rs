//! The take that runs, and its place on the host's timeline.

use super::spare::{Carries, is_silent};
use crate::config::PerInput;
use crate::message::{Logging, Message, Start};

/// Project times are given up once they are off by both of these. The share leaves room for a host
/// that follows another device's clock.
const MOST_DRIFT_S: f64 = 0.05;
const MOST_DRIFT_SHARE: f64 = 0.002;
/// Between takes, silence is not left to pile up in front of whatever comes.
const LONGEST_SILENCE_S: f64 = 60.0;

pub struct OpenTake {
    start: Start,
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
}

impl OpenTake {
    pub fn new(start: Start) -> Self {
        let at_first = |input| {
            if start.config.may_be_spare(input) { Carries::Silence } else { Carries::OwnSignal }
        };
        let inputs = std::array::from_fn(at_first);
        Self {
            start,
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

    /// Whether the next block belongs to it. The transport cannot cut a take that is logged by hand.
    pub fn goes_on(&self, timeline: Timeline, logging: Logging) -> bool {
        let is_unbroken =
            !timeline.has_jumped && timeline.position.is_some() == self.start.position.is_some();
        let is_idle =
            !self.has_sound && !self.start.is_deliberate() && self.duration_s() > LONGEST_SILENCE_S;
        logging == self.start.logging && !is_idle && (is_unbroken || logging == Logging::ByHand)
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
