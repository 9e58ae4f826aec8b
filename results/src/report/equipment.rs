//! The muscles and the equipment in a methods paragraph, and what it still lacks of them.

use crate::text::{number, shortened};
use crate::{ChannelInfo, Setup, Summary, Verdict};

const MOST_LISTED: usize = 8;

/// "a, b and c".
pub(crate) fn joined(parts: &[String]) -> String {
    match parts {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => parts.concat(),
    }
}

/// Each text that is not empty, once.
pub(super) fn distinct(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::from([String::new()]);
    texts.filter(|text| seen.insert(text.to_lowercase())).collect()
}

fn tidy(text: &str) -> String {
    shortened(text, Setup::MOST_DESCRIPTION_CHARS).trim_end_matches('.').into()
}

fn listed(texts: impl Iterator<Item = String>, between: &str) -> Option<String> {
    let mut texts = distinct(texts);
    if texts.len() > MOST_LISTED {
        let more = texts.split_off(MOST_LISTED).len();
        texts.push(format!("{more} more"));
    }
    (!texts.is_empty()).then(|| texts.join(between))
}

/// Those whose numbers are used, or all if there is none.
fn muscles<'a>(summaries: &[&'a Summary]) -> Vec<&'a ChannelInfo> {
    let channels = summaries.iter().flat_map(|summary| &summary.channels);
    let is_any_usable = channels.clone().any(|channel| channel.verdict != Verdict::Unusable);
    let used = channels.filter(|channel| channel.verdict != Verdict::Unusable || !is_any_usable);
    used.map(|channel| &channel.info).collect()
}

fn has_name(info: &ChannelInfo) -> bool {
    let word = info.name.split(' ').next().unwrap_or_default();
    !["Channel", "Column", "Input", ""].contains(&word) && word.parse::<u32>().is_err()
}

/// Such as "Biceps (right side; on the belly; electrodes 20 mm apart)", if any of that is known.
fn placement(info: &ChannelInfo) -> String {
    let details = [
        info.side.map(|side| format!("{} side", side.name())),
        Some(tidy(&info.place)).filter(|place| !place.is_empty()),
        info.spacing_mm.map(|mm| format!("electrodes {} mm apart", number(mm))),
    ];
    let details: Vec<_> = details.into_iter().flatten().collect();
    let name = if has_name(info) { tidy(&info.name) } else { format!("channel {}", info.channel) };
    match (details.is_empty(), has_name(info)) {
        (true, true) => name,
        (true, false) => String::new(),
        (false, _) => format!("{name} ({})", details.join("; ")),
    }
}

pub(super) fn sentences(summaries: &[&Summary]) -> impl Iterator<Item = String> {
    let stated = |text: fn(&Setup) -> &str| {
        listed(summaries.iter().map(|summary| tidy(text(&summary.setup))), ", or ")
    };
    let placements = listed(muscles(summaries).into_iter().map(placement), ", ");
    let sentences = [
        placements.map(|placements| format!("It was recorded from {placements}.")),
        stated(|setup| &setup.electrodes).map(|text| format!("The electrodes were {text}.")),
        stated(|setup| &setup.amplifier).map(|text| format!("The amplifier was {text}.")),
    ];
    sentences.into_iter().flatten()
}

/// What a journal asks of a methods section, and no recording can tell.
pub(crate) fn still_to_state(summaries: &[&Summary]) -> String {
    let muscles = muscles(summaries);
    let of_muscles =
        |is_lacking: fn(&ChannelInfo) -> bool| muscles.iter().any(|info| is_lacking(info));
    let of_takes = |text: fn(&Setup) -> &str| {
        summaries.iter().any(|summary| text(&summary.setup).trim().is_empty())
    };
    let wanted = [
        (of_muscles(|info| !has_name(info)), "each muscle's name"),
        (of_muscles(|info| info.side.is_none()), "the side of the body"),
        (
            of_muscles(|info| info.place.trim().is_empty()),
            "the electrodes' place and direction on the muscle",
        ),
        (of_muscles(|info| info.spacing_mm.is_none()), "the electrodes' spacing"),
        (of_takes(|setup| &setup.electrodes), "the electrodes' material, shape and size"),
        (
            of_takes(|setup| &setup.amplifier),
            "the amplifier's make, gain, bandwidth, input impedance and common-mode rejection",
        ),
        (true, "the converter's resolution"),
        (true, "how the skin was prepared"),
        (true, "where the reference electrode was"),
        (of_muscles(|info| info.mvc_rms.is_some()), "how the MVC was performed"),
        (true, "the participants, their posture and their task"),
    ];
    let wanted: Vec<_> =
        wanted.into_iter().filter(|&(is_wanted, _)| is_wanted).map(|(_, what)| what).collect();
    format!("A journal will also ask for: {}.", wanted.join("; "))
}
