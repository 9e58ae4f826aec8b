//! Whether a muscle is at work. The worker knows better, but in a render it knows too late.

use myobench_dsp::Event;

/// A shorter burst is a twitch or a heartbeat.
const LEAST_EFFORT_S: f64 = 0.5;

/// Times are from the start of the take.
#[derive(Default)]
pub struct Effort {
    /// A bit for each input that is in a burst.
    active_inputs: u8,
    active_since_s: Option<f64>,
    last_s: Option<f64>,
    now_s: f64,
}

impl Effort {
    pub fn hear(&mut self, input: usize, event: &Event) {
        match event {
            Event::Onset(_) => self.active_inputs |= 1 << input,
            Event::Burst(_) | Event::Withdrawn => self.active_inputs &= !(1 << input),
            _ => {}
        }
    }

    pub fn advance(&mut self, now_s: f64) {
        self.now_s = now_s;
        self.active_since_s = self.is_active().then(|| self.active_since_s.unwrap_or(now_s));
        if self.active_for_s() >= LEAST_EFFORT_S {
            self.last_s = Some(now_s);
        }
    }

    pub fn is_active(&self) -> bool {
        self.active_inputs != 0
    }

    pub fn active_for_s(&self) -> f64 {
        self.active_since_s.map_or(0.0, |since_s| self.now_s - since_s)
    }

    /// Infinite before the first effort.
    pub fn rested_s(&self) -> f64 {
        self.last_s.map_or(f64::INFINITY, |last_s| self.now_s - last_s)
    }
}
