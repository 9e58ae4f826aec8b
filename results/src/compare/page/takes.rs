//! The single takes behind the means, and those that are in none.

use crate::compare::differences::listed;
use crate::compare::figure::colour_of;
use crate::compare::groups::{Member, Muscle};
use crate::compare::{Comparison, Entry, Missing, counted, grouped, key};
use crate::report::overlay::{COLOURS, MOST_TRACES, Scale, Trace, overlay};
use crate::report::tables::{SLOPE_HEADER, cell, slope};
use crate::report::{Bar, Colour, Page};
use crate::text::{number, shortened};
use crate::{Fatigue, Level, Reading, Trial, Verdict, fatigue_index_text, figure};

const MOST_NOTES_CHARS: usize = 300;

/// Colours stand for conditions, or for takes if there is one condition and they are few. Each
/// comes with its name in the legend.
fn colour(muscle: &Muscle, place: usize) -> (Colour, String) {
    let take = muscle.members[place].take;
    if muscle.groups.len() == 1 && muscle.members.len() <= COLOURS.len() {
        return (COLOURS[place], take.numbered_title());
    }
    let mut groups = muscle.groups.iter();
    let group = groups.find(|group| key(group.condition) == key(&take.trial().condition));
    group.map_or((Colour::Grey, String::new()), |group| {
        (colour_of(group, &muscle.groups), group.title())
    })
}

pub(super) fn of_muscle(page: &mut Page, muscle: &Muscle) {
    let is_long = muscle.members.len() > MOST_TRACES;
    let title = format!("Each take ({})", muscle.members.len());
    page.fold(&title, is_long, |page| {
        if !is_long {
            trends(page, muscle);
        }
        slopes(page, muscle);
        for Member { take, findings, .. } in muscle.members.iter().map(|member| &**member) {
            if findings.fatigue.is_none() {
                page.note(&format!("Take {}: {}", take.number, findings.finding_with_verdict()));
            }
        }
    });
}

fn trends(page: &mut Page, muscle: &Muscle) {
    let traces = muscle.members.iter().enumerate().filter_map(|(place, member)| {
        let (colour, name) = colour(muscle, place);
        let course = member.details.course.as_ref()?;
        Some(Trace { course, name, tag: member.take.number.to_string(), colour })
    });
    let traces: Vec<_> = traces.collect();
    page.plot("Median frequency", &overlay(&traces, Scale::Hertz));
    page.plot("As a share of initial MDF", &overlay(&traces, Scale::PercentOfInitial));
    if !traces.is_empty() {
        page.note(
            "A bold line is a take's fit, with the take's number at its end. A thin one is the \
             13-point average of its half-second epochs.",
        );
    }
}

fn slopes(page: &mut Page, muscle: &Muscle) {
    let rows = muscle.members.iter().enumerate().filter_map(|(place, member)| {
        let fatigue = member.findings.fatigue.as_ref()?;
        let Fatigue { slope_hz_per_s, slope_ci95, span_s: [from_s, to_s], .. } = *fatigue;
        let cells = vec![
            member.take.numbered_title(),
            member.findings.verdict.name().into(),
            figure(to_s - from_s),
            figure(fatigue.initial_mdf_hz),
            fatigue_index_text(fatigue.telling_index()),
            member.findings.reading().map_or("–", Reading::name).into(),
            cell(fatigue.slope_percent_per_min),
            slope(&fatigue.line),
        ];
        let colour = colour(muscle, place).0;
        Some((cells, Some(Bar { value: slope_hz_per_s, interval: slope_ci95, colour })))
    });
    let header = [
        "Take",
        "Verdict",
        "Fit (s)",
        "Initial MDF (Hz)",
        "Fatigue index",
        "Reading",
        "Slope (%/min)",
        SLOPE_HEADER,
        "Against zero",
    ];
    let rows: Vec<_> = rows.collect();
    if !rows.is_empty() {
        let title = if muscle.groups.len() > 1 { "Slopes, by condition" } else { "Slopes" };
        page.table_with_bars(title, &header, rows);
    }
}

/// What the reports of the takes that count say against their numbers.
pub(super) fn doubts(muscle: &Muscle) -> Option<String> {
    let warned = muscle.members.iter().flat_map(|member| {
        let serious = member.findings.warnings.iter().filter(|warning| warning.level > Level::Note);
        serious.map(|warning| (warning.code.replace('_', " "), member.take.number))
    });
    let each = grouped(warned).into_iter().map(|(name, mut numbers)| {
        numbers.sort_unstable();
        numbers.dedup();
        format!("{name} ({})", listed(&numbers))
    });
    let each: Vec<_> = each.collect();
    (!each.is_empty()).then(|| {
        let each = each.join("; ");
        format!("{}: the means include takes whose own reports warn of {each}.", muscle.title())
    })
}

fn excluded_in_words(trial: &Trial) -> String {
    match shortened(&trial.notes, MOST_NOTES_CHARS) {
        notes if notes.is_empty() => "Excluded.".into(),
        notes => format!("Excluded. Notes: {notes}"),
    }
}

pub(super) fn left_out(page: &mut Page, comparison: &Comparison) {
    let mut reasons = Vec::new();
    for take in &comparison.takes {
        let title = format!("Take {} ({})", take.number, take.title());
        if take.trial().excluded {
            reasons.push((excluded_in_words(take.trial()), title));
            continue;
        }
        for (findings, details) in take.summary.channels.iter().zip(&take.details) {
            let muscle = shortened(&details.muscle, Trial::MOST_NAME_CHARS);
            let is_unusable = findings.verdict == Verdict::Unusable;
            reasons.extend(
                is_unusable
                    .then(|| (findings.finding_with_verdict(), format!("{title}, {muscle}"))),
            );
        }
    }
    for Missing { file, trial, cause } in &comparison.missing {
        let whose = Some(trial.title()).filter(|title| !title.is_empty());
        let title = whose.map_or(file.clone(), |whose| format!("{file} ({whose})"));
        let reason =
            if trial.excluded { excluded_in_words(trial) } else { format!("Failed: {cause}.") };
        reasons.push((reason, title));
    }
    if reasons.is_empty() {
        return;
    }
    page.heading("Left out of the means");
    let title = counted(reasons.len(), "take or channel", "takes or channels");
    page.fold(&title, reasons.len() > 2 * MOST_TRACES, |page| {
        for (reason, titles) in grouped(reasons) {
            page.quotation(&titles.join("; "), &reason);
        }
    });
}

pub(super) fn list(page: &mut Page, takes: &[Entry]) {
    type Column = (&'static str, fn(&Entry) -> Option<String>);
    let columns: [Column; 8] = [
        ("Take", |take| Some(take.numbered_title())),
        ("Date", |take| take.trial().date_in_words()),
        ("Length (s)", |take| Some(format!("{:.1}", take.summary.duration_s))),
        ("Target", |take| Some(take.summary.setup.settings.hold?.target_in_words())),
        ("Endurance (s)", |take| {
            let hold = take.summary.hold?;
            Some(format!(
                "{}{:.1}",
                if hold.has_failed { "" } else { "at least " },
                hold.endurance_s
            ))
        }),
        ("In the band (%)", |take| {
            take.summary
                .hold
                .map(|hold| format!("{:.0}", 100.0 * hold.in_band_s / hold.endurance_s))
        }),
        ("Rest before (s)", |take| Some(take.trial().rest_before_s?.to_string())),
        ("Last effort", |take| take.last_effort().map(number)),
    ];
    let filled =
        columns.into_iter().filter(|(_, cell)| takes.iter().any(|take| cell(take).is_some()));
    let (header, cells): (Vec<_>, Vec<_>) = filled.unzip();
    let row = |take| cells.iter().map(|cell| cell(take).unwrap_or("–".into())).collect();
    page.heading("Takes");
    page.fold(&counted(takes.len(), "take", "takes"), takes.len() > MOST_TRACES, |page| {
        page.table("", &header, takes.iter().map(row));
        for take in takes {
            let notes = shortened(&take.trial().notes, MOST_NOTES_CHARS);
            if !notes.is_empty() {
                page.note(&format!("Notes on take {}: {notes}", take.number));
            }
        }
    });
}
