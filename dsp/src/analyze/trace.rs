//! Outlines the clean signal for plots.

use wide::f32x4;

use super::signal::Signal;
use super::{Trace, TraceCell};
use crate::numerics::vector::{greater, lesser};

#[derive(Default)]
pub(super) struct Tracer {
    cells_done: u64,
}

const CELLS: u64 = 10;

impl Tracer {
    fn cell_start(cell: u64, rate_hz: f64) -> u64 {
        (cell as f64 * Trace::CELL_S * rate_hz + 0.5) as u64
    }

    pub fn next_due(&self, rate_hz: f64) -> u64 {
        Self::cell_start(self.cells_done + CELLS, rate_hz)
    }

    pub fn take(&mut self, signal: &Signal, input_peak: f32) -> Trace {
        let first = self.cells_done;
        self.cells_done += CELLS;
        let start = |cell: usize| Self::cell_start(first + cell as u64, signal.rate_hz);
        let starts: [_; CELLS as usize + 1] = std::array::from_fn(start);
        let cells = std::array::from_fn(|cell| {
            let mut outline = Outline::new();
            for samples in signal.clean.slices(starts[cell], starts[cell + 1]) {
                outline.add(samples);
            }
            outline.cell(starts[cell + 1] - starts[cell])
        });
        let flags = signal.track.within(&(starts[0]..starts[CELLS as usize])).flags();
        Trace { time_s: first as f64 * Trace::CELL_S, cells, input_peak, flags }
    }
}

struct Outline {
    min: f32x4,
    max: f32x4,
    squares: f32,
}

impl Outline {
    fn new() -> Self {
        Self { min: f32x4::splat(f32::MAX), max: f32x4::splat(f32::MIN), squares: 0.0 }
    }

    #[inline(always)]
    fn add(&mut self, samples: &[f32]) {
        let (vectors, tail) = samples.as_chunks::<4>();
        for &vector in vectors {
            self.widen(vector.into());
            self.squares = vector.iter().fold(self.squares, |sum, sample| sum + sample * sample);
        }
        for &sample in tail {
            self.widen(f32x4::splat(sample));
            self.squares += sample * sample;
        }
    }

    #[inline(always)]
    fn widen(&mut self, samples: f32x4) {
        self.min = self.min.fast_min(samples);
        self.max = self.max.fast_max(samples);
    }

    #[inline(always)]
    fn cell(&self, len: u64) -> TraceCell {
        TraceCell {
            min: self.min.to_array().into_iter().fold(f32::MAX, lesser),
            max: self.max.to_array().into_iter().fold(f32::MIN, greater),
            rms: (self.squares / len as f32).sqrt(),
        }
    }
}
