//! How hard the participant has been working, on one input. It runs on from take to take.

use std::collections::VecDeque;

use myobench_dsp::{Kept, Trace};

use crate::view::{LEVEL_STEP_S, TRACE_S};

/// The trace, and the longest smoothing before it.
const MOST_STEPS: usize = ((TRACE_S + 1.0) / LEVEL_STEP_S) as usize;

#[derive(Default)]
pub struct Levels {
    is_force: bool,
    /// The mean of each step: of a muscle's power, or of a force's reading.
    steps: VecDeque<f64>,
    /// Of the force's step under way.
    sum: f64,
    count: usize,
}

impl Levels {
    fn push(&mut self, step: f64, is_force: bool) {
        if std::mem::replace(&mut self.is_force, is_force) != is_force {
            self.steps.clear();
        }
        self.steps.push_back(step);
        self.steps.drain(..self.steps.len().saturating_sub(MOST_STEPS));
    }

    pub fn push_trace(&mut self, trace: &Trace) {
        let power: f32 = trace.cells.iter().map(|cell| cell.rms * cell.rms).sum();
        self.push(f64::from(power) / trace.cells.len() as f64, false);
    }

    /// The rig's own force is a second's mean, which lags too much to steer by. Returns the mean of
    /// a step that this piece completes.
    pub fn push_force(&mut self, piece: &Kept, rate_hz: f64) -> Option<f64> {
        let mut completed = None;
        for &sample in piece.samples() {
            self.sum += f64::from(sample);
            self.count += 1;
            if self.count as f64 >= LEVEL_STEP_S * rate_hz {
                let mean = std::mem::take(&mut self.sum) / std::mem::take(&mut self.count) as f64;
                self.push(mean, true);
                completed = Some(mean);
            }
        }
        completed
    }

    /// A muscle's RMS or a force's reading after each step, newest first. Full scale is 1.
    pub fn smoothed(&self, smoothing_s: f64) -> impl Iterator<Item = f64> {
        let len = (smoothing_s / LEVEL_STEP_S).round() as usize;
        (len..=self.steps.len()).rev().map(move |end| {
            let mean = self.steps.range(end - len..end).sum::<f64>() / len as f64;
            if self.is_force { mean } else { mean.sqrt() }
        })
    }
}
