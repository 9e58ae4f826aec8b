//! How long each participant has rested since their last trial.

use std::collections::HashMap;
use std::time::Instant;

/// A time by two clocks, since a host may send no audio in a pause, and a render outruns the wall.
#[derive(Clone, Copy)]
struct Moment {
    wall_s: f64,
    audio_s: f64,
}

pub struct RestClock {
    since: Instant,
    /// Of all takes that have ended.
    earlier_audio_s: f64,
    /// By the participant's code.
    last_efforts: HashMap<String, Moment>,
}

impl Default for RestClock {
    fn default() -> Self {
        Self { since: Instant::now(), earlier_audio_s: 0.0, last_efforts: HashMap::new() }
    }
}

/// Each `time_s` is in the take that runs, which has lasted `now_s`.
impl RestClock {
    fn moment(&self, time_s: f64, now_s: f64) -> Moment {
        // In a render, less than the take's time has passed on the wall.
        let wall_s = self.since.elapsed().as_secs_f64() - (now_s - time_s);
        Moment { wall_s, audio_s: self.earlier_audio_s + time_s }
    }

    pub fn note_effort_until(&mut self, participant: &str, time_s: f64, now_s: f64) {
        self.last_efforts.insert(participant.into(), self.moment(time_s, now_s));
    }

    pub fn note_end_of_take(&mut self, duration_s: f64) {
        self.earlier_audio_s += duration_s;
    }

    /// `None` before their first trial.
    pub fn rested_s(&self, participant: &str, time_s: f64, now_s: f64) -> Option<u32> {
        let (from, to) = (self.last_efforts.get(participant)?, self.moment(time_s, now_s));
        Some((to.audio_s - from.audio_s).max(to.wall_s - from.wall_s).round() as u32)
    }
}
