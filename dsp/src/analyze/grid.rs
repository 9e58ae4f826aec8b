use std::ops::Range;

use super::samples;

/// Evenly spaced windows over a stream. Each start is rounded on its own, so time never drifts.
#[derive(Clone, Copy, Default)]
pub(super) struct Grid {
    len: u64,
    hop_samples: f64,
    number: u64,
    start: u64,
}

impl Grid {
    pub fn new(window_s: f64, hop_s: f64, rate_hz: f64) -> Self {
        let len = samples(window_s, rate_hz);
        Self { len, hop_samples: hop_s * rate_hz, number: 0, start: 0 }
    }

    /// How many samples must be in before the next window is whole.
    pub fn next_end(&self) -> u64 {
        self.start + self.len
    }

    /// The next window, if it lies within the first `count` samples.
    #[inline]
    pub fn take(&mut self, count: u64) -> Option<Range<u64>> {
        if count < self.next_end() {
            return None;
        }
        let window = self.start..self.next_end();
        self.number += 1;
        self.start = (self.number as f64 * self.hop_samples + 0.5) as u64;
        Some(window)
    }
}

pub(super) fn centre_s(window: &Range<u64>, rate_hz: f64) -> f64 {
    (window.start + window.end) as f64 / (2.0 * rate_hz)
}
