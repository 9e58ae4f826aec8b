//! The power in the band along a whole take.

use std::ops::Range;

use myobench_dsp::KnownBurst;

use crate::review::numbers::{len_of, mean, means_around, powers, quantile};
use crate::review::vector::sum_of;

const SHORTEST_CELL_S: f64 = 0.02;
/// Past 1.5 hours the cells grow, and memory does not.
const MOST_CELLS: usize = 1 << 18;
/// A mean over this long scatters by about 1 dB.
const STEADY_S: f64 = 0.3;
/// The floor is the level that the take is under for this long.
const TIME_AT_FLOOR_S: f64 = 0.3;
const LEAST_SHARE_AT_FLOOR: f64 = 0.01;
/// Under this share of the strongest power there is only digital silence, and what rings into it.
const SILENT_SHARE: f64 = 1e-9;
/// As for the detector: activity is twice the power of rest, and a strong burst is over at a tenth
/// of its own power, if that is within 20 dB of rest.
const OVER_FLOOR: f64 = 2.0;
const GAP_SHARE: f64 = 0.1;
const LOUDEST_GAP_OVER_FLOOR: f64 = 100.0;

/// Collects the power as the signal goes by.
pub struct LevelTrack {
    rate_hz: f64,
    cell_len: usize,
    cells: Vec<f64>,
    len: usize,
}

impl LevelTrack {
    /// For a signal of `len` samples.
    pub fn new(len: usize, rate_hz: f64) -> Self {
        let cell_len = len_of(SHORTEST_CELL_S, rate_hz).max(len.div_ceil(MOST_CELLS));
        Self { rate_hz, cell_len, cells: vec![0.0; len.div_ceil(cell_len)], len: 0 }
    }

    pub fn extend(&mut self, in_band: &[f32]) {
        let until_whole = self.len.next_multiple_of(self.cell_len) - self.len;
        let (head, rest) = in_band.split_at(until_whole.min(in_band.len()));
        self.add_to_cell(head);
        let whole = powers(rest, self.cell_len);
        self.cells[self.len / self.cell_len..][..whole.len()].copy_from_slice(&whole);
        self.len += whole.len() * self.cell_len;
        self.add_to_cell(&rest[whole.len() * self.cell_len..]);
    }

    fn add_to_cell(&mut self, piece: &[f32]) {
        if let Some(cell) = self.cells.get_mut(self.len / self.cell_len) {
            *cell += sum_of(piece, |it| it * it) / self.cell_len as f64;
        }
        self.len += piece.len();
    }

    pub fn finish(mut self) -> Levels {
        self.cells.truncate(self.len / self.cell_len);
        let cell_s = self.cell_len as f64 / self.rate_hz;
        let reach = (STEADY_S / cell_s / 2.0) as usize;
        let steady = means_around(&self.cells, reach);
        let silent = SILENT_SHARE * steady.iter().copied().fold(0.0, f64::max);
        let live: Vec<_> = steady.iter().copied().filter(|&power| power > silent).collect();
        let floor_share =
            (TIME_AT_FLOOR_S / cell_s / live.len() as f64).clamp(LEAST_SHARE_AT_FLOOR, 0.1);
        Levels {
            floor: quantile(live.iter().copied(), floor_share),
            strong: quantile(live, 0.9),
            cells: self.cells,
            steady,
            cell_s,
            duration_s: self.len as f64 / self.rate_hz,
        }
    }
}

pub struct Levels {
    pub(super) cells: Vec<f64>,
    /// The mean around each cell.
    pub(super) steady: Vec<f64>,
    pub(super) cell_s: f64,
    pub duration_s: f64,
    /// The power of the quietest rest, and of strong activity.
    pub floor: f64,
    pub(super) strong: f64,
}

impl Levels {
    /// The cell that begins nearest to a time.
    pub(super) fn cell_at(&self, time_s: f64) -> usize {
        ((time_s / self.cell_s).round() as usize).min(self.cells.len())
    }

    /// The start of a cell. That past the last is the end of the take.
    pub(super) fn time_s(&self, cell: usize) -> f64 {
        if cell < self.cells.len() { cell as f64 * self.cell_s } else { self.duration_s }
    }

    pub(super) fn cells_of(&self, burst: &KnownBurst) -> Range<usize> {
        self.cell_at(burst.onset_s)..self.cell_at(burst.offset_s)
    }

    /// A burst that only hindsight knows of, and so was detected when the take ended.
    pub(super) fn burst_over(&self, cells: Range<usize>) -> KnownBurst {
        KnownBurst::new(self.time_s(cells.start), self.time_s(cells.end), self.duration_s)
    }

    /// The mean power between two times.
    pub fn mean(&self, from_s: f64, to_s: f64) -> f64 {
        mean(self.cells.get(self.cell_at(from_s)..self.cell_at(to_s)).unwrap_or(&[]))
    }

    /// The power under which activity of `power` is over.
    pub(super) fn gap_power(&self, power: f64) -> f64 {
        (GAP_SHARE * power).min(LOUDEST_GAP_OVER_FLOOR * self.floor).max(OVER_FLOOR * self.floor)
    }

    /// The cells around `at` in which the level stays over `least`.
    pub(super) fn stretch_over(&self, at: usize, least: f64) -> Range<usize> {
        let is_under = |power: &f64| *power <= least;
        let start = self.steady[..at].iter().rposition(is_under).map_or(0, |last| last + 1);
        let end =
            self.steady[at..].iter().position(is_under).map_or(self.cells.len(), |it| at + it);
        // The mean smears a sharp edge outward, by up to half its length. An end of the take is none.
        let smear = self.cell_at(STEADY_S / 2.0);
        let is_over = |cell: &usize| self.cells[*cell] > least;
        let first = (start..end).take(smear + 1).find(is_over).filter(|_| start > 0);
        let last =
            (start..end).rev().take(smear + 1).find(is_over).filter(|_| end < self.cells.len());
        first.unwrap_or(start)..last.map_or(end, |last| last + 1)
    }
}
