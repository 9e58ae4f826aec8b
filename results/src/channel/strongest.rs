//! A channel's strongest second, which is what counts of a maximal contraction.

use std::collections::VecDeque;

use myobench_dsp::Trace;

use crate::history::History;

const CELLS_PER_SECOND: usize = 100;
const MOST_KEPT: usize = 256;

#[derive(Clone)]
pub(super) struct StrongestSeconds {
    /// The powers of the latest cells since any damage, and their sum.
    cells: VecDeque<f64>,
    sum: f64,
    /// The time of each trace, and the highest such sum that ends in it.
    highest: History<[f64; 2]>,
}

impl StrongestSeconds {
    pub fn new() -> Self {
        let highest =
            History::merging(MOST_KEPT, |kept: &mut [f64; 2], next| kept[1] = kept[1].max(next[1]));
        Self { cells: VecDeque::new(), sum: 0.0, highest }
    }

    pub fn push(&mut self, trace: &Trace, is_damaged: bool) {
        if is_damaged {
            self.sum = 0.0;
            return self.cells.clear();
        }
        let mut highest: f64 = 0.0;
        for power in trace.cells.map(|cell| f64::from(cell.rms).powi(2)) {
            self.cells.push_back(power);
            self.sum += power;
            if self.cells.len() == CELLS_PER_SECOND {
                highest = highest.max(self.sum);
                self.sum -= self.cells.pop_front().unwrap_or(0.0);
            }
        }
        self.highest.push([trace.time_s, highest]);
    }

    /// In the input's unit.
    pub fn rms_after(&self, from_s: f64) -> Option<f64> {
        // The first second of all ends in the trace at 0.9 s.
        let later = self.highest.rows().iter().filter(|it| from_s <= 0.0 || it[0] >= from_s + 1.0);
        let sum = later.map(|it| it[1]).fold(0.0, f64::max);
        (sum > 0.0).then(|| (sum / CELLS_PER_SECOND as f64).sqrt())
    }
}
