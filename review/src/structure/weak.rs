//! The parts of one contraction that are too weak to be fitted. Fewer and slower motor units are at
//! work in a lead-in or a tail, and would bend the trend at its ends, where they weigh most.

use super::Evidence;
use super::levels::{Cells, Levels};

/// A shorter flank is left to the edges of the windows.
const SHORTEST_END_S: f64 = 1.0;
/// An end is weak if it stays this far under what follows within this time. It is not set against
/// the whole hold, whose level may grow by 12 dB as the muscle tires.
const UNDER_NEXT_DB: f64 = 6.0;
const NEXT_S: f64 = 10.0;
/// A weaker part that lasts longer than this, or than this share of the hold, is the hold itself.
const LONGEST_END_S: f64 = 20.0;
const LONGEST_END_SHARE: f64 = 0.25;
const STEP_S: f64 = 0.25;
/// The muscle has let go if its level stays this near to rest, and this far under its effort, for
/// this long.
const NEAR_REST_DB: f64 = 6.0;
const UNDER_EFFORT_DB: f64 = 15.0;
const SHORTEST_LAPSE_S: f64 = 0.3;

/// What is fitted of a contraction from `onset_s` to `offset_s`, whose strong part is `core`.
pub(super) fn fitted_span_s(
    [onset_s, offset_s]: [f64; 2],
    core: &Cells,
    is_hold: bool,
    levels: &Levels,
) -> [f64; 2] {
    let mut inward_db = levels.steady_db[core.clone()].to_vec();
    let lead_in = if is_hold { weak_len(&inward_db, levels) } else { 0 };
    inward_db.reverse();
    let tail = if is_hold { weak_len(&inward_db, levels) } else { 0 };
    let [from_s, to_s] = levels.span_s(&levels.sharpened(core.start + lead_in..core.end - tail));
    [
        if from_s - onset_s < SHORTEST_END_S { onset_s } else { from_s },
        if offset_s - to_s < SHORTEST_END_S { offset_s } else { to_s },
    ]
}

/// For how many cells a level is weak from its start.
fn weak_len(levels_db: &[f64], levels: &Levels) -> usize {
    let share_under = |cells: Cells, share: f64| {
        let within = levels_db[cells.start..].iter().take(cells.len());
        crate::numbers::quantile(within.copied(), share)
    };
    let step = levels.count(STEP_S);
    let longest =
        levels.count(LONGEST_END_S).min((LONGEST_END_SHARE * levels_db.len() as f64) as usize);
    let ends_lead_in = |&end: &usize| {
        let most_db = share_under(end..end + levels.count(NEXT_S), 0.5) - UNDER_NEXT_DB;
        share_under(end - step..end, 0.5) < most_db && share_under(0..end, 0.75) < most_db
    };
    (1..=longest / step).rev().map(|steps| steps * step).find(ends_lead_in).unwrap_or(0)
}

/// Where the muscle let go in the middle of a hold. There is only noise to measure there.
pub(super) fn lapses_s(span_s: [f64; 2], effort_db: f64, evidence: &Evidence) -> Vec<[f64; 2]> {
    let levels = evidence.levels;
    let most_db = (evidence.contrast.rest_db + NEAR_REST_DB).min(effort_db - UNDER_EFFORT_DB);
    let lapses = levels.stretches(levels.cells_of(span_s), |db| db < most_db).into_iter();
    lapses
        .filter(|it| levels.seconds(it) >= SHORTEST_LAPSE_S)
        .map(|it| levels.span_s(&it))
        .collect()
}
