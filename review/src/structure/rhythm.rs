//! Whether a set's level rises and falls at a pace, and where its cycles then lie.

use std::collections::BTreeSet;

use super::levels::{Cells, Levels, STEADY_S};
use crate::numbers::{mean, quantile};
use crate::vector::dot;

/// The pace may drift, so a longer set is judged in blocks of about this long.
const BLOCK_S: f64 = 90.0;
const STEP_S: f64 = 0.06;
const PERIODS_S: [f64; 2] = [0.3, 15.0];
const FEWEST_CYCLES: f64 = 2.5;
/// The autocorrelation must climb back by this much after its dip. In 14 real holds it climbs by
/// 0.13 to 0.39, and in 11 of 12 real sets of repetitions by 1.06 to 1.84.
const LEAST_CLIMB: f64 = 0.6;
/// Over few cycles chance does as much. A level that only wanders passes this, times the root of the
/// number of cycles, about once in a thousand.
const LEAST_CLIMB_OVER_CYCLES: f64 = 2.3;
/// A shallower swing, as from breathing, is part of a hold.
const LEAST_SD_DB: f64 = 1.5;
/// Multiples of the period climb as far. The first that comes this near to the best is the period.
const SHARE_OF_BEST_CLIMB: f64 = 0.8;
/// With this correlation a period later, no repetition comes out of turn.
const STRICT_CORRELATION: f64 = 0.4;
/// Two peaks are this share of the period apart at least, with a trough of this many SDs between.
const LEAST_SPACING: f64 = 0.6;
const LEAST_SWING_SD: f64 = 0.5;

#[derive(Clone, Copy)]
struct Pace {
    period_s: f64,
    sd_db: f64,
    is_plain: bool,
    is_strict: bool,
}

pub(super) struct Rhythm {
    cells: Cells,
    /// Of each block.
    paces: Vec<Pace>,
}

impl Rhythm {
    /// The likeliest, however faint. `None` if the level never comes back.
    pub fn of(levels: &Levels, cells: &Cells) -> Option<Self> {
        let count = ((levels.seconds(cells) / BLOCK_S).round() as usize).max(1);
        let step = levels.count(STEP_S);
        let pace = |block: &[f64]| {
            let sampled: Vec<_> = block.iter().copied().step_by(step).collect();
            pace_of(&sampled, step as f64 * levels.cell_s)
        };
        let blocks = levels.steady_db[cells.clone()].chunks(cells.len().div_ceil(count).max(1));
        let paces: Vec<_> = blocks.map(pace).collect();
        let usual = *paces.iter().flatten().max_by_key(|pace| pace.is_plain)?;
        let stand_in = Pace { is_plain: false, is_strict: false, ..usual };
        let paces = paces.into_iter().map(|it| it.filter(|it| it.is_plain).unwrap_or(stand_in));
        Some(Self { cells: cells.clone(), paces: paces.collect() })
    }

    /// Whether it is more than the wander of a hold.
    pub fn is_plain(&self) -> bool {
        2 * self.paces.iter().filter(|pace| pace.is_plain).count() > self.paces.len()
    }

    /// Whether it is so even that there is just one repetition in each period.
    pub fn is_strict(&self) -> bool {
        self.paces.iter().all(|pace| pace.is_strict)
    }

    /// `at` counts from the start of the set.
    fn pace_at(&self, at: usize) -> Pace {
        self.paces[at * self.paces.len() / self.cells.len()]
    }

    /// Each from one trough to the next.
    pub fn cycles(&self, levels: &Levels) -> Vec<Cells> {
        let smooth_db = self.smoothed(levels);
        let mut peaks = peaks(&smooth_db, |at| LEAST_SWING_SD * self.pace_at(at).sd_db);
        peaks.sort_by(|&a, &b| smooth_db[b].total_cmp(&smooth_db[a]));
        let mut kept = BTreeSet::new();
        for peak in peaks {
            let spacing = levels.count(LEAST_SPACING * self.pace_at(peak).period_s);
            if kept.range(peak.saturating_sub(spacing)..peak + spacing).next().is_none() {
                kept.insert(peak);
            }
        }
        let troughs = kept.iter().zip(kept.iter().skip(1)).filter_map(|(&peak, &next)| {
            (peak..next).min_by(|&a, &b| smooth_db[a].total_cmp(&smooth_db[b]))
        });
        let borders = [0].into_iter().chain(troughs).chain([smooth_db.len()]);
        let borders: Vec<_> = borders.map(|at| self.cells.start + at).collect();
        borders.array_windows().map(|&[start, end]| start..end).collect()
    }

    /// Over a third of the period, which evens out the humps within a repetition.
    fn smoothed(&self, levels: &Levels) -> Vec<f64> {
        let mut sums = vec![0.0];
        for db in &levels.steady_db[self.cells.clone()] {
            sums.push(sums[sums.len() - 1] + db);
        }
        let around = |at: usize| {
            let reach = levels.count((self.pace_at(at).period_s / 3.0 - STEADY_S).max(0.0) / 2.0);
            let [start, end] = [at.saturating_sub(reach), self.cells.len().min(at + reach + 1)];
            (sums[end] - sums[start]) / (end - start) as f64
        };
        (0..self.cells.len()).map(around).collect()
    }
}

fn pace_of(levels_db: &[f64], step_s: f64) -> Option<Pace> {
    let swings = without_parabola(levels_db);
    let [shortest, longest] = PERIODS_S.map(|period_s| ((period_s / step_s) as usize).max(1));
    let longest = longest.min((swings.len() as f64 / FEWEST_CYCLES) as usize);
    let energy = Some(f64::from(dot(&swings, &swings))).filter(|it| it.is_normal())?;
    let correlations: Vec<_> =
        (0..longest).map(|lag| f64::from(dot(&swings[lag..], &swings)) / energy).collect();
    let is_peak = |&lag: &usize| {
        correlations[lag] >= correlations[lag - 1] && correlations[lag] > correlations[lag + 1]
    };
    let climb = |lag: usize| correlations[lag] - quantile(correlations[lag / 4..lag].to_vec(), 0.0);
    let lags: Vec<_> = (shortest..longest.saturating_sub(1)).filter(is_peak).collect();
    let best = lags.iter().map(|&lag| climb(lag)).fold(0.0, f64::max);
    let lag = lags.into_iter().find(|&lag| climb(lag) > SHARE_OF_BEST_CLIMB * best)?;

    let cycles = swings.len() as f64 / lag as f64;
    let sd_db = (energy / swings.len() as f64).sqrt();
    let is_plain = climb(lag) > LEAST_CLIMB.max(LEAST_CLIMB_OVER_CYCLES / cycles.sqrt())
        && sd_db > LEAST_SD_DB;
    let is_strict = is_plain && correlations[lag] > STRICT_CORRELATION;
    Some(Pace { period_s: lag as f64 * step_s, sd_db, is_plain, is_strict })
}

/// Takes off the growth of a set, and its rise and fall as a whole.
fn without_parabola(values: &[f64]) -> Vec<f32> {
    let middle = (values.len() as f64 - 1.0) / 2.0;
    let line: Vec<_> = (0..values.len()).map(|at| at as f64 - middle).collect();
    let squares: Vec<_> = line.iter().map(|x| x * x).collect();
    let mean_square = mean(&squares);
    let bow = squares.iter().map(|square| square - mean_square).collect();
    let mut rest = values.to_vec();
    // The three are orthogonal, so each can be fitted by itself.
    for shape in [vec![1.0; values.len()], line, bow] {
        let along = |other: &[f64]| shape.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
        let size = along(&rest) / along(&shape).max(f64::MIN_POSITIVE);
        rest.iter_mut().zip(&shape).for_each(|(value, part)| *value -= size * part);
    }
    rest.into_iter().map(|value| value as f32).collect()
}

/// The highs between which the level falls by a swing. Beyond both ends it counts as low.
fn peaks(levels_db: &[f64], swing_db: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut peaks = Vec::new();
    let mut extreme = 0;
    let mut is_rising = true;
    for (at, &db) in levels_db.iter().enumerate() {
        let onward_db = if is_rising { db - levels_db[extreme] } else { levels_db[extreme] - db };
        if onward_db > 0.0 {
            extreme = at;
        } else if -onward_db > swing_db(at) {
            peaks.extend(is_rising.then_some(extreme));
            is_rising = !is_rising;
            extreme = at;
        }
    }
    peaks.extend(is_rising.then_some(extreme));
    peaks
}
