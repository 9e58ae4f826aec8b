//! The top of the report: whose take it is, and what was found.

use super::{Page, title};
use crate::text::number;
use crate::{ChannelSummary, HoldInput, MvcOrigin, Reading, Summary, Verdict};

/// With more channels than this, the findings are counted, and the table gives each.
const MOST_QUOTED_CHANNELS: usize = 8;

pub(super) fn page(summary: &Summary) -> Page {
    let source = &summary.setup.source;
    let trial = &summary.setup.trial;
    let (subject, origin) = match trial.title() {
        title if title.is_empty() => (source.clone(), None),
        title => (title, Some(source.clone())),
    };
    let details: Vec<_> = origin.into_iter().chain(trial.date_in_words()).collect();
    let mut page = Page::with_subtitle(&format!("EMG report: {subject}"), &details.join(", "));
    page.repeat_on_each_sheet(&subject);
    if trial.excluded {
        page.warning("This take is excluded from its study.");
    }
    page.findings(&findings(summary));
    if !trial.notes.trim().is_empty() {
        page.quotation("Notes", trial.notes.trim());
    }
    let rest = trial.rest_before_s.map(|rest_s| {
        format!("The participant had rested for {}:{:02} minutes.", rest_s / 60, rest_s % 60)
    });
    let mvc = summary.setup.mvc.as_ref().and_then(MvcOrigin::in_words);
    let circumstances: Vec<_> = [rest, mvc].into_iter().flatten().collect();
    if !circumstances.is_empty() {
        page.note(&circumstances.join(" "));
    }
    page.note(&format!(
        "{:.1} s at {} samples/s. Myobench {}. Not a medical device.",
        summary.duration_s,
        number(summary.setup.sample_rate_hz),
        summary.version
    ));
    page
}

/// Each paragraph with its lead-in, which may be empty.
fn findings(summary: &Summary) -> Vec<[String; 2]> {
    let is_measured = |it: &&ChannelSummary| it.evoked.is_none() || !it.spectra.first.is_empty();
    let channels: Vec<_> = summary.channels.iter().filter(is_measured).collect();
    let quoted = |channel: &&ChannelSummary| {
        let lead = if summary.channels.len() > 1 { title(&channel.info) + ":" } else { "".into() };
        [lead, channel.finding_with_verdict()]
    };
    let mut paragraphs: Vec<_> = match channels.len() > MOST_QUOTED_CHANNELS {
        true => vec![[String::new(), tally(&channels)]],
        false => channels.iter().map(quoted).collect(),
    };
    let more = [
        summary.hold_in_words(),
        summary.paced_repetitions_in_words(),
        summary.target_changes_in_words(),
        steady_force(summary),
        caution(summary),
    ];
    paragraphs.extend(more.into_iter().flatten().map(|text| [String::new(), text]));
    paragraphs
}

fn caution(summary: &Summary) -> Option<String> {
    let is_doubted = summary.channels.iter().any(|channel| channel.verdict == Verdict::Doubtful);
    is_doubted.then(|| "Read the warnings below before you quote this.".into())
}

fn tally(channels: &[&ChannelSummary]) -> String {
    let counted = |name: fn(&ChannelSummary) -> &str| {
        let mut names: Vec<_> = channels.iter().map(|channel| name(channel)).collect();
        names.sort_unstable();
        let counts =
            names.chunk_by(|a, b| a == b).map(|same| format!("{} on {}", same[0], same.len()));
        counts.collect::<Vec<_>>().join(", ")
    };
    format!(
        "The verdict is {}. The trends of median frequency and RMS on these {} channels read as \
         follows: {}.",
        counted(|channel| channel.verdict.name()),
        channels.len(),
        counted(|channel| channel.reading().map_or("no trend", Reading::name))
    )
}

/// RMS only stands in for force, so a force that was measured has the last word.
fn steady_force(summary: &Summary) -> Option<String> {
    let is_force_held = summary.setup.settings.hold?.input == HoldInput::Force;
    let blames_force =
        |it: &ChannelSummary| matches!(it.reading(), Some(Reading::LessForce | Reading::MoreForce));
    (is_force_held && summary.is_fitted_over_hold() && summary.channels.iter().any(blames_force))
        .then(|| {
            "Force itself was measured: where it was steady, a change of RMS may be load that moved \
             between muscles."
                .into()
        })
}
