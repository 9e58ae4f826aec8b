//! The levels of rest and of effort in a stretch, and whether it has both.
//!
//! Over 0.3 s the level of a real hold has an SD of 1.1 to 2.2 dB, and it may grow by 12 dB. So a
//! stretch has two levels only if they are further apart than that, or plainly distinct.

use super::levels::{Cells, Levels, STEADY_S};
use crate::numbers::{SD_PER_MEDIAN_DEVIATION, quantile};

/// The floor is the level that a stretch is under for this share of its time, or for this long.
const SHARE_AT_FLOOR: f64 = 0.01;
const TIME_AT_FLOOR_S: [f64; 2] = [0.3, 1.5];
/// Rest is the median of what lies this near to the floor.
const NEAR_FLOOR_DB: f64 = 3.0;
/// No hold wanders and grows so far from its lowest moment.
const SURE_DB: f64 = 15.0;
/// Levels that are nearer must be this many of their SDs apart. Divided in the middle, one level
/// that wanders gives about 2.5, and so does one that grows.
const LEAST_SEPARATION: f64 = 4.0;
const LEAST_DB: f64 = 2.5;
/// An amplifier's noise scatters by less than this, and a contraction by more.
const FLAT_SD_DB: f64 = 1.0;
/// What stands out of an uneven level for less than this share of the time is a jerk within it.
const LEAST_SHARE_OVER_UNEVEN: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Contrast {
    pub rest_db: f64,
    pub effort_db: f64,
    /// If not, the stretch is all one effort, or all rest.
    pub has_two_levels: bool,
    /// Whether the lower level is that of a relaxed muscle, and not only of a weaker effort.
    pub has_rest: bool,
}

impl Contrast {
    pub fn of(levels: &Levels, cells: Cells) -> Self {
        // Neighbouring cells say nearly the same.
        let step = levels.count(STEADY_S / 3.0);
        let sampled = cells.step_by(step);
        let level = |cell: usize| levels.steady_db[cell];
        let live: Vec<_> = sampled.clone().filter(|&it| levels.is_live[it]).map(level).collect();
        let of_live = Self::among(&live, step as f64 * levels.cell_s);
        let has_silence = sampled.clone().any(|it| level(it) <= levels.silent_db);
        if of_live.has_two_levels || !has_silence {
            return of_live;
        }
        // Zeros may pad a recording, so they count as its rest only if it has no other.
        let rest_db = levels.silent_db;
        let effort_db = effort_db(&sampled.map(level).collect::<Vec<_>>(), rest_db);
        Self { rest_db, effort_db, has_two_levels: effort_db > rest_db, has_rest: false }
    }

    /// With the rest that the user marked.
    pub fn over_marked(levels: &Levels, cells: Cells, rest_db: f64) -> Self {
        let effort_db = effort_db(&levels.steady_db[cells], rest_db);
        Self { rest_db, effort_db, has_two_levels: effort_db > rest_db + LEAST_DB, has_rest: true }
    }

    /// If the muscle relaxed anywhere.
    pub fn rest_power(&self) -> Option<f64> {
        self.has_rest.then(|| amplitude(self.rest_db).powi(2))
    }

    fn among(levels_db: &[f64], step_s: f64) -> Self {
        let all = || levels_db.iter().copied();
        let seconds = step_s * levels_db.len().max(1) as f64;
        let [least, most] = TIME_AT_FLOOR_S.map(|it| (it / seconds).min(0.1));
        let floor_db = quantile(all(), SHARE_AT_FLOOR.clamp(least, most));
        let rest_db = quantile(all().filter(|&db| db <= floor_db + NEAR_FLOOR_DB), 0.5);
        let effort_db = effort_db(levels_db, floor_db);

        let (quiet, loud): (Vec<_>, Vec<_>) =
            all().partition(|&db| db < (floor_db + effort_db) / 2.0);
        let [[quiet_db, quiet_sd], [loud_db, loud_sd]] = [&quiet, &loud].map(|it| spread(it));
        let pooled_sd = quiet_sd.hypot(loud_sd) / 2_f64.sqrt();
        let is_flat = quiet_sd < FLAT_SD_DB;
        let is_distinct = !quiet.is_empty()
            && loud_db - quiet_db > (LEAST_SEPARATION * pooled_sd).max(LEAST_DB)
            && (is_flat || loud.len() as f64 > LEAST_SHARE_OVER_UNEVEN * levels_db.len() as f64);
        let is_sure = effort_db - floor_db >= SURE_DB;
        Self {
            rest_db,
            effort_db,
            has_two_levels: is_sure || is_distinct,
            has_rest: is_sure || (is_distinct && is_flat),
        }
    }
}

/// The median of the upper half of the range. Each level counts by its amplitude, so that neither a
/// brief jerk nor a long stretch of muscle tone outweighs a contraction.
pub(super) fn effort_db(levels_db: &[f64], floor_db: f64) -> f64 {
    let highest_db = levels_db.iter().copied().fold(floor_db, f64::max);
    let middle_db = (floor_db + highest_db) / 2.0;
    let upper = levels_db.iter().filter(|&&db| db >= middle_db);
    weighted_median(upper.map(|&db| [db, amplitude(db - highest_db)])).unwrap_or(floor_db)
}

pub(super) fn amplitude(db: f64) -> f64 {
    (db * std::f64::consts::LN_10 / 20.0).exp()
}

/// Of pairs of a value and its weight.
pub(super) fn weighted_median(pairs: impl Iterator<Item = [f64; 2]>) -> Option<f64> {
    let mut pairs: Vec<_> = pairs.collect();
    pairs.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    let mut left = pairs.iter().map(|[_, weight]| weight).sum::<f64>() / 2.0;
    let middle = pairs.into_iter().find(|[_, weight]| {
        left -= weight;
        left <= 0.0
    });
    middle.map(|[value, _]| value)
}

/// The median, and an SD that the edges of bursts do not inflate.
fn spread(levels_db: &[f64]) -> [f64; 2] {
    let median_db = quantile(levels_db.iter().copied(), 0.5);
    let deviation_db = quantile(levels_db.iter().map(|db| (db - median_db).abs()), 0.5);
    [median_db, SD_PER_MEDIAN_DEVIATION * deviation_db]
}
