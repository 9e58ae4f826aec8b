//! The page of a comparison.

use super::{Compared, Comparison, grouped, key};
use crate::report::overlay::{COLOURS, Course, Scale, Trace, overlay};
use crate::report::tables::{SLOPE_HEADER, cell, slope};
use crate::report::{Bar, Colour, Page};
use crate::text::shortened;
use crate::{ChannelSummary, Fatigue, Level, Reading, Trial, figure};

/// Further muscles are in the table only, so that the page stays small.
const MOST_MUSCLES: usize = 24;
const MOST_NOTES_CHARS: usize = 300;

const CAVEAT: &str = "Each interval says how well one take pins down its own slope. It leaves out \
    how slopes differ between days, electrode placements and people, so intervals that do not \
    overlap are no test of a difference between participants or conditions. For that, take \
    summary.csv to a statistics program, with the participant as the unit.";

/// One channel of one take.
struct Entry<'a> {
    take: &'a Compared,
    findings: &'a ChannelSummary,
    course: Option<&'a Course>,
}

/// Colours stand for conditions, or for takes if there is one condition and they are few.
struct Palette {
    conditions: Vec<String>,
    is_by_take: bool,
}

impl Palette {
    fn new(takes: &[Compared]) -> Self {
        let conditions = grouped(takes.iter().map(|take| (take.trial().condition.clone(), ())));
        let conditions: Vec<_> = conditions.into_iter().map(|(name, _)| name).collect();
        Self { is_by_take: conditions.len() == 1 && takes.len() <= COLOURS.len(), conditions }
    }

    fn place_of_condition(&self, take: &Compared) -> usize {
        let condition = key(&take.trial().condition);
        self.conditions.iter().position(|name| key(name) == condition).unwrap_or(0)
    }

    /// With its name in the legend.
    fn colour(&self, take: &Compared) -> (Colour, String) {
        if self.is_by_take {
            return (COLOURS[take.number - 1], numbered(take));
        }
        let place = self.place_of_condition(take);
        let name = match shortened(&self.conditions[place], Trial::MOST_NAME_CHARS) {
            name if name.is_empty() && self.conditions.len() > 1 => "no condition".into(),
            name => name,
        };
        (COLOURS[place % COLOURS.len()], name)
    }
}

fn numbered(take: &Compared) -> String {
    format!("{}. {}", take.number, take.title())
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(super) fn render(comparison: &Comparison) -> String {
    let takes = &comparison.takes;
    let title = format!("EMG comparison: {}", counted(takes.len(), "take"));
    let mut page = Page::with_subtitle(&title, &scope(takes));
    page.note(&format!("Myobench {}. Not a medical device.", env!("CARGO_PKG_VERSION")));
    page.findings(&[[String::new(), CAVEAT.into()]]);
    page.heading("Warnings");
    let warnings = comparison.warnings();
    if warnings.is_empty() {
        page.paragraph("None: the takes were measured alike.");
    }
    warnings.iter().for_each(|warning| page.warning(warning));
    list_takes(&mut page, takes);

    let entries = takes.iter().flat_map(|take| {
        take.shown.channels.iter().zip(&take.courses).map(move |(findings, course)| {
            (take.muscle(&findings.info), Entry { take, findings, course: course.as_ref() })
        })
    });
    let mut muscles = grouped(entries);
    let palette = Palette::new(takes);
    for (name, entries) in muscles.iter_mut().take(MOST_MUSCLES) {
        entries.sort_by_key(|entry| palette.place_of_condition(entry.take));
        page.heading(&shortened(name, Trial::MOST_NAME_CHARS));
        trends(&mut page, entries, &palette);
        slopes(&mut page, entries, &palette);
        doubts(&mut page, entries);
    }
    if muscles.len() > MOST_MUSCLES {
        page.note(&format!(
            "Only the first {MOST_MUSCLES} muscles are shown. summary.csv holds all."
        ));
    }
    page.heading("How to read this");
    page.paragraph(
        "Channels are matched by name. A bold line is a take's fit, with the take's number at its \
         end. Where there is room, a thin one is the 13-point average of its half-second epochs. \
         The fatigue index grows with the length of the fit, so compare slopes where lengths \
         differ. Each take's own report has its methods and its warnings in full.",
    );
    page.finish()
}

/// Who took part, and when.
fn scope(takes: &[Compared]) -> String {
    let count = |noun: &str, name: fn(&Trial) -> &String| {
        let names = takes.iter().map(|take| (key(name(take.trial())), ()));
        let count = grouped(names.filter(|(name, ())| !name.is_empty())).len();
        (count > 0).then(|| counted(count, noun))
    };
    let days = takes.iter().filter_map(|take| take.trial().recorded_at.as_ref()?.split('T').next());
    let period = days.clone().min().zip(days.max()).map(|(first, last)| match first == last {
        true => first.into(),
        false => format!("{first} to {last}"),
    });
    let parts = [
        count("participant", |it| &it.participant),
        count("condition", |it| &it.condition),
        period,
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn list_takes(page: &mut Page, takes: &[Compared]) {
    let has_hold = takes.iter().any(|take| take.summary.setup.settings.hold.is_some());
    let row = |take: &Compared| {
        let rule = take.summary.setup.settings.hold;
        let hold = take.summary.hold;
        let of_hold = [
            rule.map(|rule| rule.target_in_words()),
            hold.map(|it| {
                format!("{}{:.1}", if it.has_failed { "" } else { "at least " }, it.endurance_s)
            }),
            hold.map(|it| format!("{:.0}", 100.0 * it.in_band_s / it.endurance_s)),
        ];
        let cells = [take.trial().date_in_words(), Some(format!("{:.1}", take.summary.duration_s))];
        let cells = cells.into_iter().chain(of_hold.into_iter().filter(|_| has_hold));
        [numbered(take)].into_iter().chain(cells.map(|it| it.unwrap_or("–".into()))).collect()
    };
    let header = ["Take", "Date", "Length (s)", "Target", "Endurance (s)", "In the band (%)"];
    page.heading("Takes");
    page.table("", &header[..if has_hold { 6 } else { 3 }], takes.iter().map(row));
    for take in takes {
        let notes = shortened(&take.trial().notes, MOST_NOTES_CHARS);
        if !notes.is_empty() {
            page.note(&format!("Notes on take {}: {notes}", take.number));
        }
    }
}

fn trends(page: &mut Page, entries: &[Entry], palette: &Palette) {
    let traces = entries.iter().filter_map(|entry| {
        let (colour, name) = palette.colour(entry.take);
        Some(Trace { course: entry.course?, name, tag: entry.take.number.to_string(), colour })
    });
    let traces: Vec<_> = traces.collect();
    page.plot("Median frequency", &overlay(&traces, Scale::Hertz));
    page.plot("As a share of initial MDF", &overlay(&traces, Scale::PercentOfInitial));
}

fn slopes(page: &mut Page, entries: &[Entry], palette: &Palette) {
    let row = |entry: &Entry| {
        let fatigue = entry.findings.fatigue.as_ref()?;
        let Fatigue { slope_hz_per_s, slope_ci95, span_s: [from_s, to_s], .. } = *fatigue;
        let cells = vec![
            numbered(entry.take),
            entry.findings.verdict.name().into(),
            figure(to_s - from_s),
            figure(fatigue.initial_mdf_hz),
            crate::fatigue_index_text(fatigue.telling_index()),
            entry.findings.reading().map_or("–", Reading::name).into(),
            cell(fatigue.slope_percent_per_min),
            slope(&fatigue.line),
        ];
        let colour = palette.colour(entry.take).0;
        Some((cells, Some(Bar { value: slope_hz_per_s, interval: slope_ci95, colour })))
    };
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
    let rows: Vec<_> = entries.iter().filter_map(row).collect();
    if !rows.is_empty() {
        let title = if palette.conditions.len() > 1 { "Slopes, by condition" } else { "Slopes" };
        page.table_with_bars(title, &header, rows);
    }
}

/// What a take's own report says against its numbers.
fn doubts(page: &mut Page, entries: &[Entry]) {
    for Entry { take, findings, .. } in entries {
        if findings.fatigue.is_none() {
            page.note(&format!("Take {}: {}", take.number, findings.finding_with_verdict()));
        }
    }
    let warned = entries.iter().flat_map(|entry| {
        let serious = entry.findings.warnings.iter().filter(|it| it.level > Level::Note);
        serious.map(|it| (it.code.replace('_', " "), entry.take.number))
    });
    let each = grouped(warned).into_iter().map(|(name, mut numbers)| {
        numbers.sort_unstable();
        format!("{name} ({})", super::differences::listed(&numbers))
    });
    let each: Vec<_> = each.collect();
    if !each.is_empty() {
        page.warning(&format!("The takes' own reports warn of: {}.", each.join("; ")));
    }
}
