//! The takes by muscle, condition and person. A person's trials are averaged before anything else.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::cells::{Cell, Cells, cell_of};
use super::entry::{Details, STEPS};
use super::measures::{FATIGUE_INDEX, MEAN_MDF, MEASURES, Measure, Unit};
use super::{Comparison, Entry, Missing, grouped, key, table};
use crate::report::overlay::Scale;
use crate::stats::{Repeatability, Spread};
use crate::text::shortened;
use crate::{ChannelInfo, ChannelSummary, Trial, Verdict};

/// With more conditions than this, each is set against the first only.
const MOST_CROSSED_CONDITIONS: usize = 8;

/// One channel of one take.
pub(super) struct Member<'a> {
    pub take: &'a Entry,
    pub findings: &'a ChannelSummary,
    pub details: &'a Details,
    row: Cells,
}

pub(super) struct Person<'a> {
    pub key: String,
    /// In order, without the excluded. One that is unusable or has no results leaves a hole.
    pub trials: Vec<Option<Rc<Member<'a>>>>,
}

/// One muscle in one condition.
pub(super) struct Group<'a> {
    pub condition: &'a str,
    /// Among all conditions of the study.
    pub place: usize,
    pub people: Vec<Person<'a>>,
}

pub(super) struct Muscle<'a> {
    pub name: String,
    /// Those that count, by condition.
    pub members: Vec<Rc<Member<'a>>>,
    /// Those that have such a member.
    pub groups: Vec<Group<'a>>,
}

impl Member<'_> {
    pub fn counts(&self) -> bool {
        !self.take.trial().excluded && self.findings.verdict != Verdict::Unusable
    }

    /// As `summary.csv` has it.
    pub fn value(&self, measure: &Measure) -> Option<f64> {
        match cell_of(&self.row, measure.column)? {
            Cell::Number(value) => *value,
            Cell::Text(_) => None,
        }
    }

    fn course(&self, scale: Scale) -> Option<[f64; STEPS]> {
        let [initial_hz, _] = self.findings.fatigue.as_ref()?.ends_hz();
        let gain = if scale == Scale::Hertz { 1.0 } else { 100.0 / initial_hz };
        Some(self.details.normalized_hz?.map(|hz| gain * hz)).filter(|_| initial_hz > 0.0)
    }
}

impl Person<'_> {
    pub fn values(&self, measure: &Measure) -> Vec<Option<f64>> {
        self.trials.iter().map(|trial| trial.as_ref()?.value(measure)).collect()
    }

    pub fn mean(&self, measure: &Measure) -> Option<f64> {
        Some(Spread::of(self.values(measure).into_iter().flatten())?.mean)
    }

    /// Of the trial at that place.
    pub fn share_of_first(&self, measure: &Measure, place: usize) -> Option<f64> {
        let value = |place: usize| self.trials.get(place)?.as_ref()?.value(measure);
        Some(value(place)? / value(0).filter(|&first| measure.is_size && first > 0.0)?)
    }
}

impl Group<'_> {
    /// For a heading or a legend.
    pub fn title(&self) -> String {
        match self.condition {
            "" => "no condition".into(),
            name => shortened(name, Trial::MOST_NAME_CHARS),
        }
    }

    pub fn spread(&self, measure: &Measure) -> Option<Spread> {
        Spread::of(self.people.iter().filter_map(|person| person.mean(measure)))
    }

    pub fn repeatability(&self, measure: &Measure) -> Option<Repeatability> {
        Repeatability::of(
            &self.people.iter().map(|person| person.values(measure)).collect::<Vec<_>>(),
        )
    }

    /// This condition less the `other`, over the people who have both.
    pub fn minus(&self, other: &Self, measure: &Measure) -> Option<Spread> {
        let others: HashMap<_, _> =
            other.people.iter().map(|person| (&person.key, person)).collect();
        Spread::of(self.people.iter().filter_map(|person| {
            Some(person.mean(measure)? - others.get(&person.key)?.mean(measure)?)
        }))
    }

    /// Over people, at the middle of each step of normalized time, which is in percent.
    pub fn course(&self, scale: Scale) -> Vec<(f64, Spread)> {
        let of_person = |person: &Person| -> Vec<_> {
            person.trials.iter().flatten().filter_map(|trial| trial.course(scale)).collect()
        };
        let people: Vec<_> = self.people.iter().map(of_person).collect();
        let at = |step: usize| {
            let means =
                people.iter().filter_map(|own| Spread::of(own.iter().map(|course| course[step])));
            let percent = 100.0 * (step as f64 + 0.5) / STEPS as f64;
            Some((percent, Spread::of(means.map(|own| own.mean))?))
        };
        (0..STEPS).filter_map(at).collect()
    }
}

impl<'a> Muscle<'a> {
    /// That of its amplitudes, if all its takes have the same.
    pub fn unit(&self) -> Option<&'a str> {
        let unit = &self.members.first()?.findings.info.unit;
        self.members.iter().all(|member| member.findings.info.unit == *unit).then_some(unit)
    }

    pub fn title(&self) -> String {
        shortened(&self.name, Trial::MOST_NAME_CHARS)
    }

    pub fn label(&self, measure: &Measure) -> String {
        measure.label(&shortened(self.unit().unwrap_or_default(), 12))
    }

    pub fn has(&self, measure: &Measure) -> bool {
        (measure.unit != Unit::Amplitude || self.unit().is_some())
            && self.members.iter().any(|member| member.value(measure).is_some())
    }

    pub fn measures(&self) -> impl Iterator<Item = &'static Measure> {
        MEASURES.iter().filter(|measure| self.has(measure))
    }

    /// What the finding and the figure are of. Brief contractions have no fatigue index.
    pub fn lead(&self) -> &'static Measure {
        if self.has(&FATIGUE_INDEX) { &FATIGUE_INDEX } else { &MEAN_MDF }
    }

    /// Each condition with an earlier one that it is set against.
    pub fn pairs(&self) -> impl Iterator<Item = [&Group<'a>; 2]> {
        let references = if self.groups.len() > MOST_CROSSED_CONDITIONS { 1 } else { usize::MAX };
        let earlier = self.groups.iter().enumerate().take(references);
        earlier.flat_map(|(at, earlier)| {
            self.groups[at + 1..].iter().map(move |later| [later, earlier])
        })
    }
}

impl Comparison {
    /// In the order of their first takes. One of which nothing counts has no groups.
    pub(super) fn muscles(&self) -> Vec<Muscle<'_>> {
        let members = self.takes.iter().flat_map(|take| {
            let channels = take.summary.channels.iter().zip(&take.details).zip(table::rows(take));
            channels.map(move |((findings, details), row)| {
                (details.muscle.clone(), Rc::new(Member { take, findings, details, row }))
            })
        });
        let muscle = |(name, mut members): (String, Vec<_>)| {
            let groups: Vec<_> = (self.conditions.iter().enumerate())
                .filter_map(|(place, condition)| self.group(place, condition, &members))
                .collect();
            members.retain(|member| member.counts());
            members.sort_by_cached_key(|member| self.place_of_condition(member.take));
            Muscle { name, members, groups }
        };
        grouped(members).into_iter().map(muscle).collect()
    }

    fn group<'a>(
        &self,
        place: usize,
        condition: &'a str,
        members: &[Rc<Member<'a>>],
    ) -> Option<Group<'a>> {
        let is_here = |trial: &Trial| !trial.excluded && key(&trial.condition) == key(condition);
        let own = members.iter().filter(|member| is_here(member.take.trial()));
        let person = |(code, members): (String, Vec<&Rc<Member<'a>>>)| {
            let number = |member: &&Rc<Member>| member.take.trial().number;
            let mut trials: Vec<_> = (members.iter())
                .map(|member| (number(member), member.counts().then(|| Rc::clone(member))))
                .collect();
            for Missing { trial, .. } in &self.missing {
                let is_new =
                    trial.number.is_some() && trials.iter().all(|own| own.0 != trial.number);
                if is_here(trial) && key(&trial.participant) == code && is_new {
                    trials.push((trial.number, None));
                }
            }
            trials.sort_by_key(|&(number, _)| number);
            Person { key: code, trials: trials.into_iter().map(|(_, member)| member).collect() }
        };
        let people =
            grouped(own.map(|member| (member.take.person(), member))).into_iter().map(person);
        let people: Vec<_> =
            people.filter(|person| person.trials.iter().any(Option::is_some)).collect();
        (!people.is_empty()).then_some(Group { condition, place, people })
    }
}

/// Channels are matched by name. The side is part of that where a person has both in a condition,
/// and not where it only differs between people, as the dominant one does.
pub(super) fn name_muscles(takes: &mut [Entry]) {
    let mut sides = HashMap::new();
    let mut two_sided = HashSet::new();
    for take in &*takes {
        for ChannelSummary { info, .. } in &take.summary.channels {
            let Some(side) = info.side else { continue };
            let whose = (take.person(), key(&take.trial().condition), key(&info.name));
            if *sides.entry(whose).or_insert(side) != side {
                two_sided.insert(key(&info.name));
            }
        }
    }
    let name_of = |info: &ChannelInfo| {
        let name = match info.name.trim() {
            name if name.is_empty() || name == info.channel.to_string() => {
                format!("Channel {}", info.channel)
            }
            name => name.into(),
        };
        match info.side.filter(|_| two_sided.contains(&key(&info.name))) {
            Some(side) => format!("{name} ({})", side.name()),
            None => name,
        }
    };
    for take in takes {
        let infos = take.summary.channels.iter().map(|channel| &channel.info);
        let names: Vec<_> = infos.clone().map(name_of).collect();
        for ((details, name), info) in take.details.iter_mut().zip(&names).zip(infos) {
            details.muscle = match names.iter().filter(|other| key(other) == key(name)).count() {
                1 => name.clone(),
                _ => format!("{name} (channel {})", info.channel),
            };
        }
    }
}
