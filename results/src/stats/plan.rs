//! Which stretches of a channel are fitted together: its sets, as the user's choices leave them.

use std::ops::Range;

use myobench_dsp::Flags;

use crate::sets::group_into_sets;
use crate::{BurstRow, Channel, FitFrames, Reason, SetKind, Settings, Structure};

/// A burst shorter than this share of the typical one is a twitch, not a repetition.
const LEAST_SHARE_OF_TYPICAL: f64 = 0.25;
/// A set is as long as the longest at this share of it.
const ALIKE_SHARE: f64 = 0.8;

/// What one line is fitted to.
#[derive(Clone)]
pub(crate) struct Part {
    pub kind: SetKind,
    /// Its activity, in order. There is at least one.
    pub stretches_s: Vec<[f64; 2]>,
}

pub(crate) struct Plan {
    /// In order.
    pub sets: Vec<Part>,
    /// Those that the channel's own trend runs over.
    pub headline: Range<usize>,
}

pub(crate) fn length_s([start_s, end_s]: [f64; 2]) -> f64 {
    end_s - start_s
}

fn overlap(one_s: [f64; 2], other_s: [f64; 2]) -> Option<[f64; 2]> {
    Some([one_s[0].max(other_s[0]), one_s[1].min(other_s[1])]).filter(|it| it[0] < it[1])
}

fn least_length_s(lengths_s: impl Iterator<Item = f64>) -> f64 {
    let mut lengths_s: Vec<_> = lengths_s.collect();
    lengths_s.sort_unstable_by(f64::total_cmp);
    // Typical by time, so that many twitches do not outvote a few repetitions.
    let mut left_s = lengths_s.iter().sum::<f64>() / 2.0;
    let typical_s = lengths_s.into_iter().find(|length_s| {
        left_s -= length_s;
        left_s <= 0.0
    });
    LEAST_SHARE_OF_TYPICAL * typical_s.unwrap_or(0.0)
}

impl BurstRow {
    pub(crate) fn span_s(&self) -> [f64; 2] {
        [self.onset_s, self.offset_s]
    }

    pub(crate) fn middle_s(&self) -> f64 {
        (self.onset_s + self.offset_s) / 2.0
    }

    fn is_whole(&self) -> bool {
        !self.flags.intersects(Flags::CUT_AT_START | Flags::CUT_AT_END)
    }
}

impl Part {
    fn new(kind: SetKind, stretches_s: Vec<[f64; 2]>) -> Option<Self> {
        (!stretches_s.is_empty()).then_some(Self { kind, stretches_s })
    }

    fn whole(span_s: [f64; 2]) -> Self {
        Self { kind: SetKind::of(1, length_s(span_s)), stretches_s: vec![span_s] }
    }

    /// Two brief contractions that happen to lie close together can no more than one.
    fn can_show_a_course(&self) -> bool {
        let active_s: f64 = self.stretches_s.iter().copied().map(length_s).sum();
        match self.kind {
            SetKind::Repetitions => {
                self.stretches_s.len() > 2 || active_s >= SetKind::SHORTEST_HOLD_S
            }
            kind => kind == SetKind::Hold,
        }
    }

    pub fn span_s(&self) -> [f64; 2] {
        [self.stretches_s[0][0], self.stretches_s[self.stretches_s.len() - 1][1]]
    }
}

impl Plan {
    fn around_longest(sets: Vec<Part>) -> Self {
        let length_s = |set: &Part| set.can_show_a_course().then(|| length_s(set.span_s()));
        let longest_s = sets.iter().filter_map(length_s).fold(0.0, f64::max);
        let first = sets.iter().position(|set| length_s(set) >= Some(ALIKE_SHARE * longest_s));
        Self { headline: first.map_or(0..sets.len(), |first| first..first + 1), sets }
    }

    /// Brief sets together are as repetitions with long pauses.
    pub fn headline_part(&self) -> Option<Part> {
        match &self.sets[self.headline.clone()] {
            [only] => Some(only.clone()),
            all => {
                let stretches_s = all.iter().flat_map(|set| set.stretches_s.iter().copied());
                Part::new(SetKind::Repetitions, stretches_s.collect())
            }
        }
    }
}

impl Channel {
    pub(crate) fn plan(&self, settings: &Settings) -> Plan {
        let end_s =
            self.frames().last().map_or(0.0, |frame| frame.time_s + settings.window_s / 2.0);
        let mut sets = self.reviewed_sets().unwrap_or_else(|| self.live_sets(settings, end_s));
        if settings.structure() == Structure::Hold {
            let repetitions = sets.iter_mut().filter(|set| set.kind == SetKind::Repetitions);
            repetitions.for_each(|set| *set = Part::whole(set.span_s()));
        }
        let all_s = (settings.fit.frames == FitFrames::All).then_some([0.0, end_s]);
        let Some(span_s) = settings.fit.span_s.or(all_s) else { return Plan::around_longest(sets) };
        let first = sets.partition_point(|set| set.span_s()[1] <= span_s[0]);
        let inside = first..sets.partition_point(|set| set.span_s()[0] < span_s[1]).max(first);
        let chosen = overlap(span_s, [0.0, end_s])
            .map(|span_s| self.chosen_part(span_s, &sets[inside.clone()], settings));
        let headline = first..first + usize::from(chosen.is_some());
        sets.splice(inside, chosen);
        Plan { sets, headline }
    }

    /// The user's span is one set, and all activity in it is fitted. Only rest stays out, unless the
    /// span is said to be a hold.
    fn chosen_part(&self, span_s: [f64; 2], sets: &[Part], settings: &Settings) -> Part {
        let is_hold = settings.structure() == Structure::Hold;
        let is_divided = sets.len() > 1 || sets.iter().any(|it| it.kind == SetKind::Repetitions);
        let activity_s = |set: &Part| match set.kind {
            SetKind::Repetitions => set.stretches_s.clone(),
            // With the weak ends, which only its bursts hold.
            _ => {
                let bursts = self.bursts.iter().map(BurstRow::span_s);
                let own = bursts.filter(|&burst_s| overlap(burst_s, set.span_s()).is_some());
                vec![own.fold(set.span_s(), |all, it| [all[0].min(it[0]), all[1].max(it[1])])]
            }
        };
        let mut stretches_s: Vec<_> =
            sets.iter().flat_map(activity_s).filter_map(|it| overlap(it, span_s)).collect();
        if is_hold || settings.fit.frames == FitFrames::All || stretches_s.is_empty() {
            stretches_s = vec![span_s];
        }
        let mut part = Part { kind: SetKind::Repetitions, stretches_s };
        if is_hold || !is_divided {
            part.kind = SetKind::of(1, length_s(part.span_s()));
        }
        part
    }

    fn reviewed_sets(&self) -> Option<Vec<Part>> {
        let found = self.review()?.sets.as_ref()?;
        let twitches = self.twitch_marks();
        let parts = found.iter().filter_map(|set| {
            let stretches_s = match set.kind {
                SetKind::Repetitions => {
                    let own = self.bursts_within(set.span_s).filter(|&index| !twitches[index]);
                    own.map(|index| self.bursts[index].span_s()).collect()
                }
                _ => self.without_weak(set.span_s),
            };
            Part::new(set.kind, stretches_s)
        });
        Some(parts.collect())
    }

    /// From the detector's bursts alone. Without any, the whole take is one effort.
    fn live_sets(&self, settings: &Settings, end_s: f64) -> Vec<Part> {
        let mut stretches_s: Vec<_> = self.bursts.iter().map(BurstRow::span_s).collect();
        stretches_s.extend(self.open_onset_s().map(|onset_s| [onset_s, end_s.max(onset_s)]));
        if stretches_s.is_empty() && !settings.rest_marked {
            stretches_s.push([0.0, end_s]);
        }
        let mut stretches_s: Vec<_> =
            stretches_s.into_iter().flat_map(|it| self.without_weak(it)).collect();
        // Beside a long hold, the repetitions in a span that the user chose would all be twitches.
        let chosen_s = settings.fit.span_s.unwrap_or([0.0, f64::MAX]);
        let chosen = stretches_s.iter().filter_map(|&it| overlap(it, chosen_s));
        let least_s = least_length_s(chosen.map(length_s));
        stretches_s.retain(|&stretch_s| length_s(stretch_s) >= least_s);
        let part = |own: &[[f64; 2]]| {
            Part::new(SetKind::of(own.len(), own[own.len() - 1][1] - own[0][0]), own.into())
        };
        group_into_sets(&stretches_s, |it| *it).filter_map(part).collect()
    }

    fn without_weak(&self, span_s: [f64; 2]) -> Vec<[f64; 2]> {
        let left_out = self.review().into_iter().flat_map(|review| review.within(span_s));
        let weak_s = left_out.filter(|it| it.reason == Reason::Weak).flat_map(|it| it.span_s);
        let edges_s: Vec<_> = [span_s[0]].into_iter().chain(weak_s).chain([span_s[1]]).collect();
        edges_s.as_chunks().0.iter().copied().filter(|&it| length_s(it) > 0.0).collect()
    }

    /// The indices of those whose middle lies in a span.
    pub(crate) fn bursts_within(&self, span_s: [f64; 2]) -> Range<usize> {
        let [first, end] = span_s.map(|s| self.bursts.partition_point(|it| it.middle_s() < s));
        first..end
    }

    /// Whether each burst is a twitch: outside all sets, or short or weak among repetitions.
    fn twitch_marks(&self) -> Vec<bool> {
        let short_among = |bursts: &[BurstRow]| -> Vec<bool> {
            let whole = bursts.iter().filter(|burst| burst.is_whole());
            let least_s = least_length_s(whole.map(|burst| length_s(burst.span_s())));
            bursts.iter().map(|it| it.is_whole() && length_s(it.span_s()) < least_s).collect()
        };
        let Some((review, sets)) = self.review().and_then(|it| Some((it, it.sets.as_ref()?)))
        else {
            return short_among(&self.bursts);
        };
        let mut marks = vec![true; self.bursts.len()];
        for set in sets {
            let first = self.bursts.partition_point(|burst| burst.offset_s <= set.span_s[0]);
            let own =
                first..self.bursts.partition_point(|it| it.onset_s < set.span_s[1]).max(first);
            match set.kind {
                SetKind::Repetitions => {
                    marks[own.clone()].copy_from_slice(&short_among(&self.bursts[own]))
                }
                _ => marks[own].fill(false),
            }
        }
        review.twitches_s.iter().for_each(|&span_s| marks[self.bursts_within(span_s)].fill(true));
        marks
    }

    /// The bursts, with the twitches among them marked, and in percent of the latest MVC.
    pub(crate) fn marked_bursts(&self) -> impl Iterator<Item = BurstRow> {
        self.bursts.iter().zip(self.twitch_marks()).map(|(burst, is_twitch)| BurstRow {
            twitch: is_twitch.into(),
            percent_mvc: self.percent_mvc(burst.rms),
            ..*burst
        })
    }

    /// The whole bursts of the channel's own trend that are not twitches.
    pub fn repetitions(&self, settings: &Settings) -> Vec<&BurstRow> {
        let part = self.plan(settings).headline_part();
        part.map_or(Vec::new(), |part| self.repetitions_of(&part, settings))
    }

    pub(crate) fn repetitions_of(&self, part: &Part, settings: &Settings) -> Vec<&BurstRow> {
        let [from_s, to_s] = settings.fit.span_s.unwrap_or([0.0, f64::MAX]);
        let is_cut_by_span =
            |it: &BurstRow| [from_s, to_s].iter().any(|&s| it.onset_s < s && s < it.offset_s);
        let mut own: Vec<_> =
            part.stretches_s.iter().flat_map(|&it| self.bursts_within(it)).collect();
        // A stretch that is not just one burst may hold twitches.
        if own.len() > part.stretches_s.len() {
            let twitches = self.twitch_marks();
            own.retain(|&index| !twitches[index]);
        }
        let own = own.into_iter().map(|index| &self.bursts[index]);
        own.filter(|burst| burst.is_whole() && !is_cut_by_span(burst)).collect()
    }
}
