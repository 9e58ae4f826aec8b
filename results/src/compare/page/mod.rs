//! The page of a comparison: the finding, each muscle's means, and then the takes behind them.

mod means;
mod takes;

use super::groups::Muscle;
use super::{Comparison, Entry, counted, finding, grouped, key};
use crate::report::{Page, equipment, methods};
use crate::{Summary, Trial};

/// Further muscles are in the tables only, so that the page stays small.
const MOST_MUSCLES: usize = 24;

pub(super) fn render(comparison: &Comparison, muscles: &[Muscle]) -> String {
    let takes = &comparison.takes;
    let title = format!("EMG comparison: {}", counted(takes.len(), "take", "takes"));
    let mut page = Page::with_subtitle(&title, &scope(takes));
    let unbroken =
        |text: String| text.replace(" ± ", "\u{a0}±\u{a0}").replace("(n = ", "(n\u{a0}=\u{a0}");
    let paragraphs = finding::paragraphs(comparison, muscles).into_iter();
    page.findings(&paragraphs.map(|parts| parts.map(unbroken)).collect::<Vec<_>>());
    page.note(&format!("Myobench {}. Not a medical device.", env!("CARGO_PKG_VERSION")));
    page.heading("Warnings");
    let warnings = comparison.warnings();
    let doubts: Vec<_> = muscles.iter().take(MOST_MUSCLES).filter_map(takes::doubts).collect();
    warnings.iter().chain(&doubts).for_each(|warning| page.warning(warning));
    if warnings.is_empty() {
        let lead = if doubts.is_empty() { "None: the" } else { "The" };
        page.paragraph(&format!("{lead} takes were measured alike."));
    }

    let shown: Vec<_> = muscles.iter().filter(|muscle| !muscle.members.is_empty()).collect();
    for muscle in shown.iter().take(MOST_MUSCLES) {
        page.heading(&muscle.title());
        means::of_muscle(&mut page, muscle);
        takes::of_muscle(&mut page, muscle);
    }
    if shown.len() > MOST_MUSCLES {
        page.note(&format!(
            "Only the first {MOST_MUSCLES} muscles are shown. The tables hold all."
        ));
    }
    takes::left_out(&mut page, comparison);
    takes::list(&mut page, takes);
    how_it_was_done(&mut page, takes, muscles);
    page.finish()
}

/// Who took part, and when.
fn scope(takes: &[Entry]) -> String {
    let count = |[one, many]: [&str; 2], name: fn(&Trial) -> &String| {
        let names = takes.iter().map(|take| (key(name(take.trial())), ()));
        let count = grouped(names.filter(|(name, ())| !name.is_empty())).len();
        (count > 0).then(|| counted(count, one, many))
    };
    let days = takes.iter().filter_map(|take| take.trial().recorded_at.as_ref()?.split('T').next());
    let period = days.clone().min().zip(days.max()).map(|(first, last)| match first == last {
        true => first.into(),
        false => format!("{first} to {last}"),
    });
    let parts = [
        count(["participant", "participants"], |trial| &trial.participant),
        count(["condition", "conditions"], |trial| &trial.condition),
        period,
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn how_it_was_done(page: &mut Page, takes: &[Entry], muscles: &[Muscle]) {
    let counting = takes.iter().filter(|take| take.counts());
    let summaries: Vec<&Summary> = counting.map(|take| &take.summary).collect();
    if !summaries.is_empty() {
        page.heading("Methods");
        page.paragraph(&methods::of_study(&summaries));
        page.paragraph(&statistics(muscles));
        page.note(&equipment::still_to_state(&summaries));
    }
    page.heading("How to read this");
    page.paragraph(
        "Channels are matched by name. The fatigue index grows with the length of the fit, so \
         compare slopes where lengths differ. A single take's interval says only how well it pins \
         down its own slope. To compare different groups of people, or more than two conditions at \
         once, take summary.csv to a statistics program, with the participant as the unit. Each \
         take's own report has its warnings in full.",
    );
}

fn statistics(muscles: &[Muscle]) -> String {
    let is_paired = |muscle: &Muscle| {
        let mut differences =
            muscle.pairs().filter_map(|[later, earlier]| later.minus(earlier, muscle.lead()));
        differences.any(|difference| difference.count > 1)
    };
    let is_repeated = |muscle: &Muscle| {
        muscle.groups.iter().any(|group| group.repeatability(muscle.lead()).is_some())
    };
    let sentences = [
        Some(
            "Each person's trials in a condition were averaged first, and values are given as mean \
             ± SD over people. For the mean course, each fit was divided into 20 equal parts.",
        ),
        muscles.iter().any(is_paired).then_some(
            "Conditions were compared within people by paired t tests with 95 % intervals, without \
             correction for multiple comparisons.",
        ),
        muscles.iter().any(is_repeated).then_some(
            "Repeatability is given as ICC(2,1) (Shrout and Fleiss 1979), with the standard error \
             of measurement, SEM = SD √(1 − ICC), and the smallest detectable change, 1.96 √2 SEM.",
        ),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
