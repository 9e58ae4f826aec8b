//! Divides a take into its sets.
//!
//! The strongest set is found first, and then what lies to either side is searched in the same way.
//! So each set is judged by its own level, and a light hold is found beside maximal efforts.

use myobench_dsp::KnownBurst;
use myobench_dsp::internal::join;
use myobench_results::SetKind;
use myobench_results::internal::group_into_sets;

use super::contrast::{Contrast, amplitude, effort_db, weighted_median};
use super::levels::{Cells, Levels, STEADY_S};
use super::{Evidence, span_of};
use crate::numbers::{quantile, runs};

/// A pause lies this far under the effort. The dips of real holds stay within 9 dB.
pub(super) const PAUSE_DB: f64 = 12.0;
/// A twitch lasts under this share of the typical contraction, and under this long.
const TWITCH_SHARE: f64 = 0.25;
const LONGEST_TWITCH_S: f64 = 5.0;
/// Away from other sets, a contraction of this length is meant, however long those are.
const LONGEST_LONE_TWITCH_S: f64 = 1.5;
/// A contraction is also a twitch if its peak is this far under that of so many to each side.
const WEAK_PEAK_DB: f64 = 9.0;
const NEIGHBOURS: usize = 5;
/// What lies this near to a set is its own flank.
const FLANK_S: f64 = 2.0;
/// A set that is far weaker than the strongest must stand this far out of rest, and be within this
/// of the strongest: 3 % of a maximal effort.
const LIGHT_SET_OVER_REST_DB: f64 = 10.0;
const LIGHTEST_SET_DB: f64 = 30.0;

/// A set before its kind is known.
pub(super) struct Group {
    /// From its first contraction to its last.
    pub cells: Cells,
    /// The stretches of activity in it that are no twitches.
    pub contractions: Vec<Cells>,
    /// All of its stretches of activity, and those beside it.
    pub pieces: Vec<Cells>,
    pub effort_db: f64,
}

/// In order.
pub(super) fn find(evidence: &Evidence, all: Cells) -> Vec<Group> {
    let Evidence { levels, contrast, .. } = *evidence;
    if !contrast.has_two_levels {
        let [contractions, pieces] = [(); 2].map(|()| vec![all.clone()]);
        return vec![Group { cells: all, contractions, pieces, effort_db: contrast.effort_db }];
    }
    let flank = levels.count(FLANK_S);
    let mut groups = Vec::new();
    let mut unsearched = vec![(all.clone(), contrast.effort_db)];
    while let Some((cells, effort_db)) = unsearched.pop() {
        let Some(group) = strongest(evidence, &cells, effort_db) else { continue };
        let before = cells.start..group.cells.start.saturating_sub(flank);
        for side in [before, group.cells.end + flank..cells.end] {
            let own = (!side.is_empty()).then(|| Contrast::of(levels, side.clone()));
            let is_promising = |it: &Contrast| {
                it.has_two_levels && it.effort_db > contrast.effort_db - LIGHTEST_SET_DB
            };
            unsearched.extend(own.filter(is_promising).map(|own| (side, own.effort_db)));
        }
        let is_flank = (cells.start > all.start && group.cells.start == cells.start)
            || (cells.end < all.end && group.cells.end == cells.end);
        groups.extend((!is_flank).then_some(group));
    }
    groups.sort_by_key(|group| group.cells.start);
    without_strays(groups, evidence)
}

/// The set with the most activity among `cells`. `effort_db` is that of all of them.
fn strongest(evidence: &Evidence, cells: &Cells, effort_db: f64) -> Option<Group> {
    let levels = evidence.levels;
    let weight = |group: &Group| -> f64 {
        let of = |it: &Cells| it.len() as f64 * amplitude(levels.mean_db(it.clone()) - effort_db);
        group.contractions.iter().map(of).sum()
    };
    let heaviest = |a: &Group, b: &Group| weight(a).total_cmp(&weight(b));
    let seed = groups(evidence, cells, effort_db).into_iter().max_by(heaviest)?;
    // By its own level it may reach further, or less far.
    let overlaps = |it: &Group| it.cells.start < seed.cells.end && seed.cells.start < it.cells.end;
    let own = groups(evidence, cells, seed.effort_db).into_iter().filter(overlaps).max_by(heaviest);
    own.or(Some(seed))
}

/// Twitches are left out before the pauses are measured, or one would tie two sets together.
fn groups(evidence: &Evidence, cells: &Cells, at_effort_db: f64) -> Vec<Group> {
    let levels = evidence.levels;
    let pieces = pieces(evidence, cells, evidence.least_activity_db(at_effort_db));
    let grouped = |pieces: &[Cells]| -> Vec<Vec<Cells>> {
        group_into_sets(pieces, |it| levels.span_s(it)).map(<[_]>::to_vec).collect()
    };
    let contractions: Vec<_> =
        grouped(&pieces).into_iter().flat_map(|it| without_twitches(it, levels)).collect();
    let group = |contractions: Vec<Cells>| {
        let cells = contractions[0].start..contractions[contractions.len() - 1].end;
        let flank = levels.count(LONGEST_TWITCH_S);
        let first = pieces.partition_point(|it| it.end + flank < cells.start);
        let end = pieces.partition_point(|it| it.start < cells.end + flank);
        let step = levels.count(STEADY_S / 3.0);
        let own: Vec<_> = levels.steady_db[cells.clone()].iter().copied().step_by(step).collect();
        let effort_db = effort_db(&own, evidence.contrast.rest_db);
        Group { cells, contractions, pieces: pieces[first..end].into(), effort_db }
    };
    grouped(&contractions).into_iter().map(group).collect()
}

/// The stretches over `least_db`. The level smears a brief burst or pause away, so the detector's
/// count where their own power bears them out.
fn pieces(evidence: &Evidence, cells: &Cells, least_db: f64) -> Vec<Cells> {
    let Evidence { levels, detected, onset, .. } = *evidence;
    let mut is_active: Vec<_> =
        levels.steady_db[cells.clone()].iter().map(|&db| db > least_db).collect();
    let mut settle = |part: Cells, as_active: bool| {
        let part = part.start.max(cells.start)..part.end.min(cells.end);
        if !part.is_empty() && (levels.mean_db(part.clone()) > least_db) == as_active {
            is_active[part.start - cells.start..part.end - cells.start].fill(as_active);
        }
    };
    let smear = levels.count(STEADY_S / 2.0);
    let cells_of = |burst: &KnownBurst| levels.cells_of(span_of(burst));
    let [from_s, to_s] = levels.span_s(cells);
    let inside = detected.partition_point(|it| it.offset_s < from_s)
        ..detected.partition_point(|it| it.onset_s < to_s);
    for index in inside {
        let burst = cells_of(&detected[index]);
        let last_end = index.checked_sub(1).map_or(0, |last| cells_of(&detected[last]).end);
        let next_start = detected.get(index + 1).map_or(usize::MAX, |next| cells_of(next).start);
        settle(burst.start.saturating_sub(smear).max(last_end)..burst.start, false);
        settle(burst.end..(burst.end + smear).min(next_start), false);
        if levels.seconds(&burst) < 2.0 * STEADY_S {
            settle(burst, true);
        }
    }
    let found = runs(is_active.into_iter());
    let mut pieces: Vec<_> = found.map(|it| cells.start + it.start..cells.start + it.end).collect();
    join(&mut pieces, |last, next| levels.seconds(&(last.end..next.start)) < onset.shortest_gap_s);
    pieces.retain(|piece| levels.seconds(piece) >= onset.shortest_burst_s);
    pieces
}

fn without_twitches(mut pieces: Vec<Cells>, levels: &Levels) -> Vec<Cells> {
    // Typical by time, so that many twitches do not outvote a few repetitions.
    let typical_s = weighted_median(pieces.iter().map(|it| [levels.seconds(it); 2]));
    let least_s = (TWITCH_SHARE * typical_s.unwrap_or(0.0)).min(LONGEST_TWITCH_S);
    pieces.retain(|piece| levels.seconds(piece) >= least_s);
    without_weak(pieces, levels)
}

/// Without the brief ones that are far weaker than their neighbours.
pub(super) fn without_weak(contractions: Vec<Cells>, levels: &Levels) -> Vec<Cells> {
    let peaks_db: Vec<_> = contractions.iter().map(|it| levels.highest_db(it.clone())).collect();
    let is_strong = |(index, cells): &(usize, Cells)| {
        let near = peaks_db[index.saturating_sub(NEIGHBOURS)..].iter().take(2 * NEIGHBOURS + 1);
        peaks_db[*index] > quantile(near.copied(), 0.5) - WEAK_PEAK_DB
            || levels.seconds(cells) >= LONGEST_TWITCH_S
    };
    contractions.into_iter().enumerate().filter(is_strong).map(|(_, cells)| cells).collect()
}

/// Without fidgeting and muscle tone, which are weak or short beside the take's real sets.
fn without_strays(mut groups: Vec<Group>, evidence: &Evidence) -> Vec<Group> {
    let active_s = |group: &Group| -> f64 {
        group.contractions.iter().map(|it| evidence.levels.seconds(it)).sum()
    };
    let strongest_db = groups.iter().map(|group| group.effort_db).fold(f64::MIN, f64::max);
    let is_light_set = |group: &Group| {
        active_s(group) >= SetKind::SHORTEST_HOLD_S
            && group.effort_db > evidence.contrast.rest_db + LIGHT_SET_OVER_REST_DB
    };
    let real =
        groups.iter().filter(|it| it.effort_db > strongest_db - PAUSE_DB || is_light_set(it));
    let Some(main) = real.max_by(|a, b| active_s(a).total_cmp(&active_s(b))) else { return groups };
    let least_db = main.effort_db - PAUSE_DB;
    let least_s =
        (TWITCH_SHARE * active_s(main) / main.contractions.len() as f64).min(LONGEST_LONE_TWITCH_S);
    groups.retain(|it| is_light_set(it) || (it.effort_db > least_db && active_s(it) >= least_s));
    groups
}
