//! Finds what keeps takes from being compared as they are.

use std::collections::BTreeMap;

use super::groups::Muscle;
use super::{Entry, grouped, key};
use crate::text::number;
use crate::{FitFrames, HeartbeatMode, HoldInput, SetKind, Summary};

/// A setting in words, or `None` where it does not apply.
type Describe = fn(&Summary) -> Option<String>;

/// Those that move the numbers of the table. The sample rate does so only through the band.
const SETTINGS: &[(&str, Describe)] = &[
    ("band", band),
    ("window", |it| Some(format!("{} s", number(it.setup.settings.window_s)))),
    ("hop", |it| Some(format!("{} s", number(it.setup.settings.hop_s)))),
    ("handling of mains hum", |it| Some(it.setup.settings.mains.clone())),
    ("high-pass that was undone", |it| {
        let corner_hz = it.setup.settings.interface_high_pass_hz;
        Some(corner_hz.map_or("none".into(), |hz| format!("{} Hz", number(hz))))
    }),
    ("burst detector", detector),
    ("measured part of a repetition", |it| {
        let [from, to] = it.setup.settings.burst_part_percent.map(number);
        let has_repetitions = it.channels.iter().any(|channel| channel.repetitions.is_some());
        has_repetitions.then(|| format!("{from} to {to} %"))
    }),
    ("review", review),
    ("choice of frames", |it| match it.setup.settings.fit.frames {
        FitFrames::Active => Some("activity".into()),
        FitFrames::All => Some("all".into()),
    }),
    ("span of the fit", |it| Some(span(it).into())),
    ("rule of the hold", |it| {
        let rule = it.setup.settings.hold?;
        let input = if rule.input == HoldInput::Force { "force" } else { "RMS" };
        let [band, failure_s] = [rule.tolerance, rule.failure_s].map(number);
        Some(format!("{input} within {band} {} with failure after {failure_s} s", rule.unit()))
    }),
    ("version of Myobench", |it| Some(it.version.clone())),
];

fn band(summary: &Summary) -> Option<String> {
    let bands = summary.channels.iter().map(|channel| {
        let [low, high] =
            channel.info.band_hz.unwrap_or(summary.setup.settings.band_hz).map(number);
        (format!("{low}–{high} Hz"), ())
    });
    Some(grouped(bands).into_iter().map(|(band, _)| band).collect::<Vec<_>>().join(" and "))
}

fn detector(summary: &Summary) -> Option<String> {
    let settings = &summary.setup.settings;
    let [sensitivity, burst_s, gap_s] =
        [settings.sensitivity, settings.shortest_burst_s, settings.shortest_gap_s].map(number);
    Some(match settings.detector.as_str() {
        "adaptive" => {
            format!(
                "adaptive (sensitivity {sensitivity}, bursts from {burst_s} s, gaps from {gap_s} s)"
            )
        }
        other => other.into(),
    })
}

pub(super) fn is_reviewed(summary: &Summary) -> bool {
    summary.channels.iter().any(|channel| channel.review.is_some())
}

fn review(summary: &Summary) -> Option<String> {
    let Some(review) = summary.setup.settings.review.filter(|_| is_reviewed(summary)) else {
        return Some("none".into());
    };
    let heartbeat = if review.heartbeat == HeartbeatMode::Off { ", heartbeat left in" } else { "" };
    let noise = if review.subtract_noise { ", noise subtracted" } else { "" };
    Some(format!("done{heartbeat}{noise}"))
}

/// What the trend is fitted over, as the table names it.
pub(super) fn span(summary: &Summary) -> &'static str {
    match summary.setup.settings.fit.span_s {
        Some(_) => "chosen span",
        None if summary.hold.is_some() => "hold",
        None => "whole take",
    }
}

/// Such as "takes 1, 3 to 7".
pub(super) fn listed(numbers: &[usize]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, _, .., last] => format!("{first} to {last}"),
        few => few.iter().map(usize::to_string).collect::<Vec<_>>().join(", "),
    });
    let noun = if numbers.len() == 1 { "take" } else { "takes" };
    format!("{noun} {}", runs.collect::<Vec<_>>().join(", "))
}

/// Each value with its takes, if there is more than one.
fn disagreement<'a>(takes: impl Iterator<Item = &'a Entry>, describe: Describe) -> Option<String> {
    let values = grouped(takes.filter_map(|take| Some((describe(&take.summary)?, take.number))));
    let each = values.iter().map(|(value, numbers)| format!("{value} in {}", listed(numbers)));
    (values.len() > 1).then(|| each.collect::<Vec<_>>().join("; "))
}

fn settings(takes: &[&Entry]) -> impl Iterator<Item = String> {
    SETTINGS.iter().filter_map(|&(name, describe)| {
        let values = disagreement(takes.iter().copied(), describe)?;
        Some(format!("The takes were measured with different settings. The {name}: {values}."))
    })
}

/// Between conditions, the target may be the very thing that is studied.
fn targets(takes: &[&Entry]) -> impl Iterator<Item = String> {
    let target: Describe = |summary| {
        let rule = summary.setup.settings.hold.filter(|rule| rule.unit() == "%MVC")?;
        Some(format!("{} %MVC", number(rule.target)))
    };
    let conditions = grouped(takes.iter().map(|&take| (take.trial().condition.clone(), take)));
    conditions.into_iter().filter_map(move |(_, takes)| {
        let values = disagreement(takes.into_iter(), target)?;
        Some(format!("The hold's target differs within one condition: {values}."))
    })
}

/// A take and its second analysis would be counted twice. A trial may have a file for each muscle.
fn repeats(muscles: &[Muscle]) -> impl Iterator<Item = String> {
    let identity = |take: &Entry| {
        let trial = take.trial();
        let whose = format!("{}\n{}\n{}", take.person(), key(&trial.condition), trial.number?);
        Some((whose, take.number))
    };
    let trials = muscles.iter().flat_map(|muscle| {
        grouped(muscle.members.iter().filter_map(|member| identity(member.take)))
    });
    let repeated = trials.filter(|(_, numbers)| numbers.len() > 1);
    grouped(repeated.map(|(_, numbers)| (listed(&numbers), ()))).into_iter().map(|(takes, _)| {
        format!(
            "The participant, condition and trial number are the same in {takes}. If that is one \
             recording, it is counted more than once."
        )
    })
}

fn units(muscle: &Muscle) -> Option<String> {
    // Not `grouped`, since "mV" is not "MV".
    let mut units: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for member in &muscle.members {
        units.entry(&member.findings.info.unit).or_default().push(member.take.number);
    }
    units.values_mut().for_each(|numbers| numbers.sort_unstable());
    let each = units.iter().map(|(unit, numbers)| format!("{unit:?} in {}", listed(numbers)));
    (units.len() > 1).then(|| {
        let each = each.collect::<Vec<_>>().join("; ");
        format!(
            "The amplitudes of {} are not averaged, since their unit is {each}.",
            muscle.title()
        )
    })
}

/// Where one take of a condition was read as a hold and another as repetitions, one may be misread.
fn kinds(muscle: &Muscle) -> impl Iterator<Item = String> {
    muscle.groups.iter().filter(|group| !group.condition.is_empty()).filter_map(|group| {
        let with = |kind: SetKind| {
            let members = group.people.iter().flat_map(|person| person.trials.iter().flatten());
            let members = members.filter(|member| {
                member.findings.sets.iter().any(|set| set.is_headline && set.kind == kind)
            });
            let numbers: Vec<_> = members.map(|member| member.take.number).collect();
            (!numbers.is_empty()).then(|| listed(&numbers))
        };
        Some(format!(
            "{} in “{}” has both holds ({}) and repetitions ({}) in its means.",
            muscle.title(),
            group.title(),
            with(SetKind::Hold)?,
            with(SetKind::Repetitions)?
        ))
    })
}

fn unfinished(takes: &[&Entry]) -> Option<String> {
    let is_unfinished = |take: &&&Entry| !take.summary.complete || take.summary.provisional;
    let numbers: Vec<_> = takes.iter().filter(is_unfinished).map(|take| take.number).collect();
    (!numbers.is_empty()).then(|| {
        format!(
            "The results of {} are not final: still being recorded, cut off, or not yet reviewed. \
             `myobench report` finishes a take that has kept its signal.",
            listed(&numbers)
        )
    })
}

/// Excluded and unusable takes are in no mean, so they may differ as they like.
pub(super) fn all(takes: &[Entry], muscles: &[Muscle]) -> Vec<String> {
    let takes: Vec<_> = takes.iter().filter(|take| !take.trial().excluded).collect();
    let counting: Vec<_> = takes.iter().copied().filter(|take| take.counts()).collect();
    let of_takes = settings(&counting).chain(targets(&counting)).chain(unfinished(&takes));
    let of_muscles =
        muscles.iter().flat_map(|muscle| units(muscle).into_iter().chain(kinds(muscle)));
    of_takes.chain(repeats(muscles)).chain(of_muscles).collect()
}
