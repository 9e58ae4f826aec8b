//! Tells whether the stretch that is to be marked as rest is plainly a contraction. Marking is how
//! a user overrules the detector, so the detector has no say, and a doubtful stretch passes.

use std::collections::VecDeque;

use myobench_dsp::Trace;

use crate::message::MARKED_REST_S;

/// With the gain set as the editor advises, the hardest effort has an RMS near -20 dBFS.
const ALWAYS_ACTIVE_DBFS: f32 = -32.0;
/// Below this, a rise may be no more than an amplifier that was switched on.
const NEVER_ACTIVE_DBFS: f32 = -56.0;
const ACTIVE_OVER_QUIETEST_DB: f32 = 12.0;
/// A fast heartbeat fills up to a quarter of the time.
const LEAST_ACTIVE_SHARE: f32 = 1.0 / 3.0;
/// Traces are a tenth of a second long.
const REMEMBERED_TRACES: usize = 1200;
const QUIET_TRACES: usize = 5;

/// The recent levels of one input. They outlast a take.
#[derive(Clone, Default)]
pub struct RestCheck {
    cells_dbfs: VecDeque<f32>,
    /// Infinite where the input was silent, which tells nothing about rest.
    traces_dbfs: VecDeque<f32>,
}

impl RestCheck {
    pub fn push(&mut self, trace: &Trace) {
        let powers = trace.cells.map(|cell| cell.rms * cell.rms);
        let dbfs = |power: f32| 10.0 * power.log10();
        let mean_power = powers.iter().sum::<f32>() / powers.len() as f32;
        let is_silent = trace.input_peak == 0.0 || mean_power == 0.0;
        self.cells_dbfs.extend(powers.map(dbfs));
        self.traces_dbfs.push_back(if is_silent { f32::INFINITY } else { dbfs(mean_power) });
        let marked_cells = (MARKED_REST_S / Trace::CELL_S) as usize;
        self.cells_dbfs.drain(..self.cells_dbfs.len().saturating_sub(marked_cells));
        self.traces_dbfs.drain(..self.traces_dbfs.len().saturating_sub(REMEMBERED_TRACES));
    }

    /// The level that is plainly more than this input's rest.
    pub fn active_dbfs(&mut self) -> f32 {
        let stretches = self.traces_dbfs.make_contiguous().windows(QUIET_TRACES);
        let quietest_dbfs = stretches
            .map(|stretch| stretch.iter().copied().fold(f32::MIN, f32::max))
            .fold(f32::INFINITY, f32::min);
        (quietest_dbfs + ACTIVE_OVER_QUIETEST_DB).min(ALWAYS_ACTIVE_DBFS)
    }

    pub fn is_contraction(&mut self) -> bool {
        let active_dbfs = self.active_dbfs().max(NEVER_ACTIVE_DBFS);
        let active = self.cells_dbfs.iter().filter(|&&dbfs| dbfs > active_dbfs).count();
        active as f32 > LEAST_ACTIVE_SHARE * self.cells_dbfs.len() as f32
    }
}
