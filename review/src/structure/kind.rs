//! Whether a set is a hold, repetitions or one brief contraction, and where each contraction lies.

use myobench_results::{SetKind, Structure};

use super::Evidence;
use super::levels::Cells;
use super::rhythm::Rhythm;
use super::sets::{Group, without_weak};

/// Contractions without a rhythm are repetitions if their pauses take this share of the set.
const LEAST_SHARE_OF_PAUSES: f64 = 0.1;
/// What follows a hold after a shorter dip than this, and lasts longer, is still the hold.
const LONGEST_DIP_S: f64 = 0.5;

/// The kind, and the strong part of each contraction. Only repetitions have more than one.
pub(super) fn of(group: &Group, evidence: &Evidence) -> (SetKind, Vec<Cells>) {
    let repetitions = match evidence.asked {
        Structure::Hold => Vec::new(),
        _ => repetitions(group, evidence),
    };
    if repetitions.len() > 1 {
        return (SetKind::Repetitions, repetitions);
    }
    let whole = across_dips(group, evidence);
    (SetKind::of(1, evidence.levels.seconds(&whole)), vec![whole])
}

fn repetitions(group: &Group, evidence: &Evidence) -> Vec<Cells> {
    let levels = evidence.levels;
    let active: usize = group.contractions.iter().map(Cells::len).sum();
    let has_pauses = (active as f64) < (1.0 - LEAST_SHARE_OF_PAUSES) * group.cells.len() as f64;
    // One brief contraction stays one, as an MVC before a set of repetitions must.
    let is_asked = evidence.asked == Structure::Repetitions
        && levels.seconds(&group.cells) >= SetKind::SHORTEST_HOLD_S;
    let rhythm = Rhythm::of(levels, &group.cells)
        .filter(|it| if has_pauses { it.is_strict() } else { it.is_plain() || is_asked });
    match rhythm {
        Some(rhythm) => {
            let cycles = rhythm.cycles(levels).into_iter();
            without_weak(cycles.filter_map(|it| strong_part(it, evidence)).collect(), levels)
        }
        None if has_pauses || is_asked => group.contractions.clone(),
        None => Vec::new(),
    }
}

/// What lies in the upper half of a cycle's swing, and is not cut off from its peak by rest.
fn strong_part(cycle: Cells, evidence: &Evidence) -> Option<Cells> {
    let levels = evidence.levels;
    let level = |cell: &usize| levels.steady_db[*cell];
    let peak = cycle.clone().max_by(|a, b| level(a).total_cmp(&level(b)))?;
    let half_db = (level(&peak) + levels.quantile_db(cycle.clone(), 0.0)) / 2.0;
    let least_db = if evidence.contrast.has_rest { evidence.over_rest_db() } else { f64::MIN };
    let is_joined = |cell: &usize| level(cell) > least_db.min(half_db);
    let is_strong = |cell: &usize| level(cell) >= half_db;
    let first = (cycle.start..=peak).rev().take_while(is_joined).filter(is_strong).last()?;
    let last = (peak..cycle.end).take_while(is_joined).filter(is_strong).last()?;
    Some(first..last + 1)
}

fn across_dips(group: &Group, evidence: &Evidence) -> Cells {
    let longest = evidence.levels.count(LONGEST_DIP_S);
    let mut whole = group.cells.clone();
    for piece in group.pieces.iter().filter(|piece| piece.start >= group.cells.end) {
        if piece.start - whole.end < longest.min(piece.len()) {
            whole.end = piece.end;
        }
    }
    for piece in group.pieces.iter().rev().filter(|piece| piece.end <= group.cells.start) {
        if whole.start - piece.end < longest.min(piece.len()) {
            whole.start = piece.start;
        }
    }
    whole
}
