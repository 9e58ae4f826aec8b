//! The power in the band along a whole take.

use std::ops::Range;

use myobench_results::{LeftOut, Reason};

use crate::numbers::{len_of, mean, means_around, powers, quantile, runs};
use crate::vector::sum_of;

const SHORTEST_CELL_S: f64 = 0.02;
/// Past 1.5 hours the cells grow, and memory does not.
const MOST_CELLS: usize = 1 << 18;
/// The level is the mean over this long. That of steady EMG scatters by under 1 dB.
pub(super) const STEADY_S: f64 = 0.3;
/// This far under the strongest level there is only digital silence.
const SILENT_DB: f64 = 90.0;
/// The filters ring into silence for this long.
const RINGING_S: f64 = 0.5;

/// A stretch of a take.
pub(super) type Cells = Range<usize>;

pub(super) fn decibels(power: f64) -> f64 {
    10.0 * power.max(f64::MIN_POSITIVE).log10()
}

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

    /// Where samples were lost, the level is taken to be that of the quieter side.
    pub fn finish(mut self, left_out: &[LeftOut]) -> Levels {
        self.cells.truncate(self.len / self.cell_len);
        let mut levels = Levels {
            powers: self.cells,
            steady_db: Vec::new(),
            is_live: Vec::new(),
            silent_db: 0.0,
            cell_s: self.cell_len as f64 / self.rate_hz,
            duration_s: self.len as f64 / self.rate_hz,
        };
        let is_lost = |it: &&LeftOut| matches!(it.reason, Reason::DropOut | Reason::MissingSamples);
        left_out.iter().filter(is_lost).for_each(|gap| levels.fill(levels.cells_of(gap.span_s)));
        levels.smooth();
        levels
    }
}

pub struct Levels {
    powers: Vec<f64>,
    /// The level around each cell. It is `silent_db` at least.
    pub(super) steady_db: Vec<f64>,
    /// Whether each cell is clear of digital silence.
    pub(super) is_live: Vec<bool>,
    pub(super) silent_db: f64,
    pub(super) cell_s: f64,
    pub duration_s: f64,
}

impl Levels {
    fn fill(&mut self, gap: Cells) {
        let side = self.count(STEADY_S);
        let sides = [gap.start.saturating_sub(side)..gap.start, gap.end..self.later(gap.end, side)];
        let sides = sides.into_iter().filter(|side| !side.is_empty());
        let power = sides.map(|side| mean(&self.powers[side])).reduce(f64::min);
        self.powers[gap].fill(power.unwrap_or(0.0));
    }

    fn smooth(&mut self) {
        let steady = means_around(&self.powers, (STEADY_S / self.cell_s / 2.0) as usize);
        self.silent_db = decibels(steady.iter().copied().fold(0.0, f64::max)) - SILENT_DB;
        self.steady_db = steady.iter().map(|&it| decibels(it).max(self.silent_db)).collect();
        self.is_live = vec![true; steady.len()];
        let ringing = self.count(RINGING_S);
        for silence in runs(self.steady_db.iter().map(|&db| db <= self.silent_db)) {
            let end = steady.len().min(silence.end + ringing);
            self.is_live[silence.start.saturating_sub(ringing)..end].fill(false);
        }
    }

    /// The whole take, unless it has no signal at all.
    pub(super) fn all(&self) -> Option<Cells> {
        self.powers.iter().any(|power| power.is_normal()).then_some(0..self.powers.len())
    }

    /// The number of cells in so many seconds, and one at least.
    pub(super) fn count(&self, seconds: f64) -> usize {
        len_of(seconds, self.cell_s.recip())
    }

    pub(super) fn seconds(&self, cells: &Cells) -> f64 {
        cells.len() as f64 * self.cell_s
    }

    /// The cell `count` after another, or else the end of the take.
    pub(super) fn later(&self, cell: usize, count: usize) -> usize {
        self.powers.len().min(cell + count)
    }

    /// The cell that begins nearest to a time.
    pub(super) fn cell_at(&self, time_s: f64) -> usize {
        ((time_s / self.cell_s).round() as usize).min(self.powers.len())
    }

    pub(super) fn cells_of(&self, [from_s, to_s]: [f64; 2]) -> Cells {
        self.cell_at(from_s)..self.cell_at(to_s.max(from_s))
    }

    /// The start of a cell. That past the last is the end of the take.
    pub(super) fn time_s(&self, cell: usize) -> f64 {
        if cell < self.powers.len() { cell as f64 * self.cell_s } else { self.duration_s }
    }

    pub(super) fn span_s(&self, cells: &Cells) -> [f64; 2] {
        [self.time_s(cells.start), self.time_s(cells.end)]
    }

    /// The mean power between two times.
    pub fn mean(&self, from_s: f64, to_s: f64) -> f64 {
        mean(&self.powers[self.cells_of([from_s, to_s])])
    }

    /// The level of just these cells, which nothing beside them is smeared into.
    pub(super) fn mean_db(&self, cells: Cells) -> f64 {
        decibels(mean(&self.powers[cells]))
    }

    /// The level that `share` of the cells stay under.
    pub(super) fn quantile_db(&self, cells: Cells, share: f64) -> f64 {
        quantile(self.steady_db[cells].iter().copied(), share)
    }

    pub(super) fn highest_db(&self, cells: Cells) -> f64 {
        self.steady_db[cells].iter().copied().fold(f64::MIN, f64::max)
    }

    /// Without what the level has smeared a sharp edge outward by.
    pub(super) fn sharpened(&self, cells: Cells) -> Cells {
        let smear = self.count(STEADY_S / 2.0).min(cells.len() / 2);
        let is_up = |cell: &usize| decibels(self.powers[*cell]) >= self.steady_db[*cell];
        let start = cells.clone().take(smear).find(is_up).unwrap_or(cells.start + smear);
        start
            ..cells.clone().rev().take(smear).find(is_up).map_or(cells.end - smear, |last| last + 1)
    }

    /// The stretches among `cells` whose level passes a test.
    pub(super) fn stretches(&self, cells: Cells, passes: impl Fn(f64) -> bool) -> Vec<Cells> {
        let found = runs(self.steady_db[cells.clone()].iter().map(|&db| passes(db)));
        found.map(|run| cells.start + run.start..cells.start + run.end).collect()
    }
}
