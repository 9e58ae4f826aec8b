//! Where each contraction begins and ends. The detector places an edge to a few milliseconds, so its
//! edge is taken wherever it saw the same rise or fall. The others come from the level.

use myobench_dsp::{Flags, KnownBurst};
use myobench_results::SetKind;

use super::levels::{Cells, STEADY_S};
use super::{Evidence, span_of};

/// A contraction reaches down to this far over the pause beside it, which is twice the power.
const OVER_PAUSE_DB: f64 = 3.0;
/// But no further under its own level than this, where it would take in muscle tone that fades.
const DEEPEST_DB: f64 = 33.0;
/// Edges that are this near are the same.
const SAME_EDGE_S: f64 = 0.3;

/// The strong part of a contraction.
pub(super) struct Core {
    pub cells: Cells,
    pub kind: SetKind,
    /// How far from that it may begin, and end.
    reaches: [usize; 2],
}

impl Core {
    /// Those of one set. The first and the last repetition reach no further outward than the pause
    /// on their other side is long, or they would take in the muscle tone around the set.
    pub fn all_of(kind: SetKind, cores: &[Cells]) -> Vec<Self> {
        let core = |cells: &Cells| Self { cells: cells.clone(), kind, reaches: [usize::MAX; 2] };
        let mut all: Vec<_> = cores.iter().map(core).collect();
        if let ([first, second, ..], [.., last_but_one, last]) = (cores, cores) {
            all[0].reaches[0] = second.start - first.end;
            all[cores.len() - 1].reaches[1] = last.start - last_but_one.end;
        }
        all
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Onset,
    Offset,
}

/// One for each of the `cores`, which are in order.
pub(super) fn bursts(cores: &[Core], all: &Cells, evidence: &Evidence) -> Vec<KnownBurst> {
    let Evidence { levels, detected, .. } = *evidence;
    let burst = |(index, core): (usize, &Core)| {
        let Cells { start, end } = core.cells;
        let last_end = index.checked_sub(1).map_or(all.start, |last| cores[last].cells.end);
        let next_start = cores.get(index + 1).map_or(all.end, |next| next.cells.start);
        let before = last_end.max(start.saturating_sub(core.reaches[0]))..start;
        let after = end..next_start.min(end.saturating_add(core.reaches[1]));
        let onset_s = edge_s(core, Side::Onset, &before, before.start > all.start, evidence);
        let offset_s = edge_s(core, Side::Offset, &after, after.end < all.end, evidence);
        let first = detected.get(detected.partition_point(|it| it.offset_s <= onset_s));
        match first.filter(|it| it.onset_s < offset_s) {
            Some(same) if span_of(same) == [onset_s, offset_s] => *same,
            first => {
                // Of a burst that began within an earlier one, the detector never knew.
                let known = first.filter(|it| it.onset_s >= onset_s);
                let detected_s = known.map_or(levels.duration_s, |it| it.detected_s);
                let mut burst = KnownBurst::new(onset_s, offset_s, detected_s);
                burst.flags.set(Flags::CUT_AT_START, onset_s <= 0.0);
                burst.flags.set(Flags::CUT_AT_END, offset_s >= levels.duration_s - levels.cell_s);
                burst
            }
        }
    };
    cores.iter().enumerate().map(burst).collect()
}

/// `pause` lies on that side of the core, and `is_shared` unless it runs to an end of the take.
fn edge_s(core: &Core, side: Side, pause: &Cells, is_shared: bool, evidence: &Evidence) -> f64 {
    let Evidence { levels, detected, .. } = *evidence;
    // Two contractions part at the lowest point between them.
    let by_level = |a: &usize, b: &usize| levels.steady_db[*a].total_cmp(&levels.steady_db[*b]);
    let lowest = pause.clone().min_by(by_level).filter(|_| is_shared);
    let own = match side {
        Side::Onset => lowest.unwrap_or(pause.start)..pause.end,
        Side::Offset => pause.start..lowest.unwrap_or(pause.end),
    };
    let by_level_s = levels.time_s(level_edge(&core.cells, side, pause, &own, evidence));

    // Times count outward from the core.
    let [from_s, to_s] = levels.span_s(&core.cells);
    let [own_from_s, own_to_s] = levels.span_s(&own);
    let outward_s = |time_s: f64| if side == Side::Onset { from_s - time_s } else { time_s - to_s };
    let furthest_s = outward_s(if side == Side::Onset { own_from_s } else { own_to_s });
    let nearest_s = -SAME_EDGE_S.min((to_s - from_s) / 2.0);
    let edge_of = |burst: &KnownBurst| span_of(burst)[usize::from(side == Side::Offset)];
    let is_possible = |time_s: &f64| (nearest_s..=furthest_s).contains(&outward_s(*time_s));
    let touching = |[from_s, to_s]: [f64; 2]| {
        let first = detected.partition_point(|it| it.offset_s <= from_s);
        detected[first..].iter().take_while(move |it| it.onset_s < to_s).map(edge_of)
    };
    let further = |a: f64, b: f64| if outward_s(a) > outward_s(b) { a } else { b };
    let of_core_s = touching([from_s, to_s]).reduce(further).filter(is_possible);
    let off_s = |time_s: &f64| (time_s - by_level_s).abs();
    let of_level_s = touching([by_level_s - SAME_EDGE_S, by_level_s + SAME_EDGE_S])
        .filter(|it| is_possible(it) && off_s(it) <= SAME_EDGE_S)
        .min_by(|a, b| off_s(a).total_cmp(&off_s(b)))
        .unwrap_or(by_level_s);
    match of_core_s {
        // The detector takes a hold's lead-in and tail for bursts of their own.
        Some(of_core_s) if core.kind == SetKind::Hold => further(of_core_s, of_level_s),
        Some(of_core_s) => of_core_s,
        None => of_level_s,
    }
}

/// Where the level has come down to that of the `pause`, within the contraction's `own` part of it.
fn level_edge(core: &Cells, side: Side, pause: &Cells, own: &Cells, evidence: &Evidence) -> usize {
    let levels = evidence.levels;
    if own.is_empty() {
        return own.start;
    }
    let core_db = levels.quantile_db(core.clone(), 0.5);
    let pause_db = levels.quantile_db(pause.clone(), 0.1).max(core_db - DEEPEST_DB);
    let least_db = pause_db + OVER_PAUSE_DB.min((core_db - pause_db) / 2.0);
    let is_down = |cell: &usize| levels.steady_db[*cell] <= least_db;
    // The level smears a sharp edge outward, by up to half of its length.
    let smear = levels.count(STEADY_S / 2.0).min(core.len() / 2);
    let is_up = |cell: &usize| levels.mean_db(*cell..cell + 1) > least_db + OVER_PAUSE_DB;
    match side {
        Side::Onset => own.clone().rfind(is_down).map_or(own.start, |last| {
            (last + 1..core.end).take(smear).find(is_up).unwrap_or(last + 1)
        }),
        Side::Offset => own.clone().find(is_down).map_or(own.end, |first| {
            (core.start..first).rev().take(smear).find(is_up).map_or(first, |last| last + 1)
        }),
    }
}
