use std::f64::consts::PI;

use super::SOURCE_RATE_HZ;

/// A factor on the amplitude that moves to each new value along a raised cosine.
pub(super) struct Gate {
    from: f64,
    to: f64,
    progress: f64,
    pub value: f64,
}

impl Gate {
    pub fn at(value: f64) -> Self {
        Self { from: value, to: value, progress: 1.0, value }
    }

    pub fn move_to(&mut self, to: f64) {
        if to != self.to {
            *self = Self { from: self.value, to, progress: 0.0, value: self.value };
        }
    }

    pub fn settle(&mut self) {
        *self = Self::at(self.to);
    }

    #[inline]
    pub fn next(&mut self, rise_s: f64) -> f64 {
        if self.progress < 1.0 {
            self.progress = (self.progress + 1.0 / (rise_s * SOURCE_RATE_HZ)).min(1.0);
            let moved = 0.5 - 0.5 * libm::cos(PI * self.progress);
            self.value = self.from * (1.0 - moved) + self.to * moved;
        }
        self.value
    }
}
