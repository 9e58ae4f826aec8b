//! What a comparison found, in a few sentences to quote.

use super::groups::{Group, Muscle};
use super::measures::{FATIGUE_INDEX, Measure};
use super::{Comparison, counted, key};
use crate::Verdict;
use crate::report::equipment::joined;

/// The tables have the others.
const MOST_MUSCLES: usize = 8;
const MOST_CONDITIONS: usize = 6;
const MOST_PAIRS: usize = 3;

/// Each paragraph with its lead-in, which may be empty.
pub(super) fn paragraphs(comparison: &Comparison, muscles: &[Muscle]) -> Vec<[String; 2]> {
    let quoted = muscles.iter().take(MOST_MUSCLES);
    let mut paragraphs: Vec<_> =
        quoted.map(|muscle| [muscle.title() + ":", of_muscle(muscle)]).collect();
    let more = muscles.len().saturating_sub(MOST_MUSCLES);
    let more = (more > 0)
        .then(|| format!("groups.csv has {}.", counted(more, "more muscle", "more muscles")));
    let basis: Vec<_> = more.into_iter().chain(basis(comparison)).collect();
    paragraphs.extend((!basis.is_empty()).then(|| [String::new(), basis.join(" ")]));
    paragraphs
}

fn of_muscle(muscle: &Muscle) -> String {
    let measure = muscle.lead();
    let (subject, unit, step) = match *measure == FATIGUE_INDEX {
        true => ("fatigue index", "%", "points"),
        false => ("mean MDF", "Hz", "Hz"),
    };
    let spreads = muscle.groups.iter().filter_map(|group| Some((group, group.spread(measure)?)));
    let spreads: Vec<_> = spreads.collect();
    if spreads.is_empty() {
        return "No take of it has a result that counts.".into();
    }
    let each = spreads.iter().take(MOST_CONDITIONS).map(|&(group, spread)| {
        let place = match (group.condition, muscle.groups.len()) {
            ("", 1) => String::new(),
            _ => format!(" in “{}”", group.title()),
        };
        format!("{} {unit}{place} (n = {})", measure.mean_and_sd(spread), spread.count)
    });
    let mut each: Vec<_> = each.collect();
    let more = spreads.len().saturating_sub(MOST_CONDITIONS);
    each.extend((more > 0).then(|| format!("as in the table in {more} more")));
    let has_sd = spreads.iter().any(|(_, spread)| spread.sd.is_some());
    let kind = if has_sd { ", as mean ± SD over people," } else { "" };
    let mut sentences = vec![format!("The {subject}{kind} was {}.", joined(&each))];

    let differences = muscle.pairs().filter_map(|pair| difference(pair, measure, step));
    sentences.extend(differences.take(MOST_PAIRS));
    if spreads.len() > 1 && sentences.len() == 1 {
        sentences.push("Too few people have two conditions for a paired difference.".into());
    }
    sentences.join(" ")
}

fn difference([later, earlier]: [&Group; 2], measure: &Measure, step: &str) -> Option<String> {
    let difference = later.minus(earlier, measure)?;
    let [low, high] = difference.ci95()?;
    let (way, ends) =
        if difference.mean < 0.0 { ("lower", [-high, -low]) } else { ("higher", [low, high]) };
    let [size, from, to] = measure.figures([difference.mean.abs(), ends[0], ends[1]]);
    let doubt = if low <= 0.0 && 0.0 <= high { ", so no difference can be shown" } else { "" };
    Some(format!(
        "In the {} people with both, it was {size} {step} {way} in “{}” than in “{}” (95 % interval \
         {from} to {to}){doubt}.",
        difference.count,
        later.title(),
        earlier.title()
    ))
}

/// What the means rest on, where that is not plain.
fn basis(comparison: &Comparison) -> impl Iterator<Item = String> {
    let (excluded, others): (Vec<_>, Vec<_>) =
        comparison.takes.iter().partition(|take| take.trial().excluded);
    let channels = others.iter().flat_map(|take| &take.summary.channels);
    let with = |verdict| channels.clone().filter(|channel| channel.verdict == verdict).count();
    let [one, many] = match channels.clone().count() > others.len() {
        true => ["channel", "channels"],
        false => ["take", "takes"],
    };
    let judged = |verdict: Verdict| {
        let [one, many] = [one, many].map(|noun| format!("{} {noun}", verdict.name()));
        (with(verdict) > 0).then(|| counted(with(verdict), &one, &many))
    };
    let failed = comparison.missing.iter().filter(|missing| !missing.trial.excluded).count();
    let excluded = excluded.len() + comparison.missing.len() - failed;
    let left_out = [
        (excluded > 0).then(|| counted(excluded, "excluded take", "excluded takes")),
        judged(Verdict::Unusable),
        (failed > 0).then(|| counted(failed, "file that failed", "files that failed")),
    ];
    let left_out: Vec<_> = left_out.into_iter().flatten().collect();
    let nameless = others.iter().filter(|take| key(&take.trial().participant).is_empty()).count();
    let sentences = [
        (!left_out.is_empty()).then(|| format!("The means leave out {}.", joined(&left_out))),
        judged(Verdict::Doubtful).map(|doubtful| format!("The means include {doubtful}.")),
        (nameless > 0 && others.len() > 1).then(|| {
            format!(
                "Where no participant is given ({}), each take counts as one person.",
                counted(nameless, "take", "takes")
            )
        }),
    ];
    sentences.into_iter().flatten()
}
