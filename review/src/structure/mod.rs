//! Decides how a take is built up, from the top down and with all of it in view.
//!
//! 1. `contrast`: the levels of rest and of effort.
//! 2. `sets`: the parts that long pauses divide, without the twitches among them.
//! 3. `kind`, `rhythm`: whether each is a hold, repetitions or one brief contraction.
//! 4. `edges`, `weak`: where each contraction begins and ends, and what of it is fitted.
//!
//! All four go by the `levels`. The live detector only lends its exact edges.

mod contrast;
mod edges;
mod kind;
mod levels;
mod rhythm;
mod sets;
mod weak;

use myobench_dsp::{Flags, KnownBurst, OnsetSettings, Rest};
use myobench_results::internal::group_into_sets;
use myobench_results::{SetFound, SetKind, Structure};

use super::spans::touching;
use contrast::Contrast;
use edges::Core;
use levels::Cells;
pub use levels::{LevelTrack, Levels};

/// How a take is built up. All lists are in order.
#[derive(Clone, Default)]
pub struct Layout {
    pub sets: Vec<SetFound>,
    /// The contractions and the twitches. Empty if the take is one effort from end to end.
    pub bursts: Vec<KnownBurst>,
    pub twitches_s: Vec<[f64; 2]>,
    /// The parts of contractions that stay out of the trend.
    pub weak_s: Vec<[f64; 2]>,
    /// The power of rest, if the muscle relaxed anywhere.
    pub rest_power: Option<f64>,
}

/// What the decisions go by.
#[derive(Clone, Copy)]
struct Evidence<'a> {
    levels: &'a Levels,
    /// Of the whole take.
    contrast: Contrast,
    detected: &'a [KnownBurst],
    onset: &'a OnsetSettings,
    asked: Structure,
}

impl Evidence<'_> {
    /// The level that the detector's sensitivity takes for activity.
    fn over_rest_db(&self) -> f64 {
        self.contrast.rest_db + levels::decibels(self.onset.least_power_over_rest().into())
    }

    /// Under this, a set with that effort pauses.
    fn least_activity_db(&self, effort_db: f64) -> f64 {
        self.over_rest_db().max(effort_db - sets::PAUSE_DB)
    }
}

pub fn span_of(burst: &KnownBurst) -> [f64; 2] {
    [burst.onset_s, burst.offset_s]
}

impl Layout {
    /// `detected` are the live detector's bursts, and `asked` is what the user says the take is.
    pub fn decide(
        levels: &Levels,
        detected: &[KnownBurst],
        onset: &OnsetSettings,
        marked_rest: Option<Rest>,
        asked: Structure,
    ) -> Self {
        let Some(all) = levels.all() else { return Self::default() };
        let contrast = match marked_rest.map(|rest| levels::decibels(rest.rms().powi(2).into())) {
            Some(rest_db) => Contrast::over_marked(levels, all.clone(), rest_db),
            None => Contrast::of(levels, all.clone()),
        };
        if marked_rest.is_some() && !contrast.has_two_levels {
            return Self { rest_power: contrast.rest_power(), ..Self::default() };
        }
        let evidence = Evidence { levels, contrast, detected, onset, asked };
        let layout = Self::of_sets(&evidence, all.clone());
        // Where the muscle never relaxes, a stronger moment or two are part of one effort.
        let never_relaxes = !contrast.has_rest && contrast.rest_db > levels.silent_db;
        if never_relaxes && layout.is_only_a_moment() && asked != Structure::Repetitions {
            let contrast = Contrast { has_two_levels: false, ..contrast };
            return Self::of_sets(&Evidence { contrast, ..evidence }, all);
        }
        layout
    }

    fn is_only_a_moment(&self) -> bool {
        self.sets.iter().all(|set| set.kind != SetKind::Hold) && self.contractions_s().len() < 3
    }

    fn of_sets(evidence: &Evidence, all: Cells) -> Self {
        let Evidence { levels, contrast, detected, .. } = *evidence;
        let groups = sets::find(evidence, all.clone());
        let kinds: Vec<_> = groups.iter().map(|group| kind::of(group, evidence)).collect();
        let cores = kinds.iter().flat_map(|(kind, cores)| Core::all_of(*kind, cores));
        let contractions = edges::bursts(&cores.collect::<Vec<_>>(), &all, evidence);

        let mut layout = Self { rest_power: contrast.rest_power(), ..Self::default() };
        let mut unplaced = &contractions[..];
        for (group, (kind, cores)) in groups.iter().zip(&kinds) {
            let own;
            (own, unplaced) = unplaced.split_at(cores.len());
            let whole_s = [own[0].onset_s, own[own.len() - 1].offset_s];
            let mut span_s = whole_s;
            if *kind != SetKind::Repetitions {
                span_s = weak::fitted_span_s(whole_s, &cores[0], *kind == SetKind::Hold, levels);
                layout.weak_s.push([whole_s[0], span_s[0]]);
                layout.weak_s.extend(weak::lapses_s(span_s, group.effort_db, evidence));
                layout.weak_s.push([span_s[1], whole_s[1]]);
            }
            layout.sets.push(SetFound::new(*kind, span_s));
        }
        layout.weak_s.retain(|[from_s, to_s]| from_s < to_s);
        if contrast.has_two_levels || contractions.len() > 1 {
            layout.bursts = contractions;
        }
        if contrast.has_two_levels {
            layout.add_twitches(detected);
        }
        layout
    }

    /// Where the muscle is at work in its sets.
    pub fn contractions_s(&self) -> Vec<[f64; 2]> {
        let of_set = |set: &SetFound| {
            if set.kind != SetKind::Repetitions {
                return vec![set.span_s];
            }
            let first = self.bursts.partition_point(|burst| burst.offset_s <= set.span_s[0]);
            let own = self.bursts[first..].iter().take_while(|burst| burst.onset_s < set.span_s[1]);
            own.map(span_of).filter(|&it| touching(&self.twitches_s, it).is_none()).collect()
        };
        self.sets.iter().flat_map(of_set).collect()
    }

    /// What the detector found besides the contractions.
    fn add_twitches(&mut self, detected: &[KnownBurst]) {
        let contractions_s: Vec<_> = self.bursts.iter().map(span_of).collect();
        let others = detected.iter().filter(|it| touching(&contractions_s, span_of(it)).is_none());
        self.twitches_s = others.clone().map(span_of).collect();
        self.bursts.extend(others);
        self.bursts.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    }

    /// Of repetitions that are known from elsewhere, and are in order. The take's end may cut them.
    pub fn of_repetitions(spans_s: &[[f64; 2]], duration_s: f64) -> Self {
        let begun = spans_s.iter().filter(|span_s| span_s[0] < duration_s);
        let spans_s = &begun.map(|it| [it[0], it[1].min(duration_s)]).collect::<Vec<_>>();
        let burst = |&[onset_s, offset_s]: &[f64; 2]| {
            let mut burst = KnownBurst::new(onset_s, offset_s, duration_s);
            burst.flags.set(Flags::CUT_AT_END, offset_s >= duration_s);
            burst
        };
        let set = |own: &[[f64; 2]]| {
            let span_s = [own[0][0], own[own.len() - 1][1]];
            SetFound::new(SetKind::of(own.len(), span_s[1] - span_s[0]), span_s)
        };
        Self {
            sets: group_into_sets(spans_s, |it| *it).map(set).collect(),
            bursts: spans_s.iter().map(burst).collect(),
            ..Self::default()
        }
    }
}
