//! The scores as a table, and as a page with plots.

use std::path::Path;

use myobench_results::{Colour, Page, Plot, outline, spreadsheet_text};

use super::answers::{Meter, Series};
use super::measures::{self, Score};
use super::tracks::{Kind, Test};
use super::verdict::verdict;
use crate::Result;
use crate::score::onset_error_dots;

pub const FILES: [&str; 2] = ["scorecard.csv", "report.html"];
const COLOURS: [Colour; 5] =
    [Colour::Sky, Colour::Orange, Colour::Vermilion, Colour::Green, Colour::Purple];
/// A plot has at most this many points of a line.
const MOST_POINTS: usize = 900;

/// Writes the files, and returns the table in Markdown.
pub fn write(folder: &Path, tests: &[Test], truths: &[Series], meters: &[Meter]) -> Result<String> {
    let scores = score(tests, truths, meters);
    let mut table = csv::Writer::from_path(folder.join(FILES[0]))?;
    table.write_record(["meter", "track", "measure", "value"])?;
    for (index, meter) in meters.iter().enumerate() {
        for score in &scores {
            let value = score.values[index].map_or(String::new(), |value| format!("{value:.4}"));
            table.write_record([
                &spreadsheet_text(&meter.name),
                &score.test.name,
                score.measure,
                &value,
            ])?;
        }
    }
    table.flush()?;
    let header: Vec<_> =
        ["Track", "Measure"].into_iter().chain(meters.iter().map(|it| it.name.as_str())).collect();
    let rows: Vec<_> = scores.iter().map(Score::cells).collect();
    let verdicts: Vec<_> =
        meters.iter().enumerate().map(|(index, it)| verdict(&it.name, index, &scores)).collect();
    let mut page = Page::new("Fatigue meter scorecard");
    page.note(&format!(
        "The protocol of DeAngelis, Gilmore and De Luca (1990). Myobench {}.",
        env!("CARGO_PKG_VERSION")
    ));
    meters.iter().flat_map(|meter| &meter.problems).for_each(|problem| page.warning(problem));
    verdicts.iter().for_each(|verdict| page.paragraph(verdict));
    page.table("", &header, rows.iter().cloned());
    page.heading("Readings");
    for (index, (test, truth)) in tests.iter().zip(truths).enumerate() {
        let answers = meters
            .iter()
            .zip(COLOURS)
            .filter_map(|(it, colour)| Some((&it.name, colour, it.answers[index].as_ref()?)));
        plot(&mut page, test, truth, &answers.collect::<Vec<_>>());
    }
    std::fs::write(folder.join(FILES[1]), page.finish())?;
    Ok(format!("{}\n\n{}", markdown(&header, &rows), verdicts.join("\n")))
}

fn score<'a>(tests: &'a [Test], truths: &[Series], meters: &[Meter]) -> Vec<Score<'a>> {
    let mut scores: Vec<Score> = Vec::new();
    for (index, (test, truth)) in tests.iter().zip(truths).enumerate() {
        let first = scores.len();
        for (column, meter) in meters.iter().enumerate() {
            let measured =
                meter.answers[index].iter().flat_map(|answer| measures::of(test, truth, answer));
            for (row, (measure, value)) in (first..).zip(measured) {
                if row == scores.len() {
                    scores.push(Score { test, measure, values: vec![None; meters.len()] });
                }
                scores[row].values[column] = value;
            }
        }
    }
    scores
}

impl Score<'_> {
    fn cells(&self) -> Vec<String> {
        let decimals = if self.measure.contains(['(', '1']) { 2 } else { 0 };
        let values = self
            .values
            .iter()
            .map(|value| value.map_or("–".into(), |value| format!("{value:.decimals$}")));
        [self.test.name.clone(), self.measure.into()].into_iter().chain(values).collect()
    }
}

fn plot(page: &mut Page, test: &Test, truth: &Series, answers: &[(&String, Colour, &Series)]) {
    let y_label = if test.kind == Kind::Bursts { "Onset error (ms)" } else { "MDF (Hz)" };
    let mut readings = Plot::new("Time (s)", y_label).x_range(0.0, test.track.seconds);
    let mut steps = Plot::new("Time after the step (s)", "Share of the step");
    // Our noisiest meter is the last, and goes underneath.
    for &(name, colour, answer) in answers.iter().rev() {
        if test.kind == Kind::Bursts {
            let [truth, answer] = [truth, answer]
                .map(|series| series.iter().map(|point| point[0]).collect::<Vec<_>>());
            readings = readings.dots(name, colour, onset_error_dots(&truth, &answer));
        } else {
            readings = readings.line(name, colour, 3, outline(answer, MOST_POINTS));
        }
        if test.kind == Kind::FrequencySteps {
            steps = steps.line(name, colour, 4, measures::step_response(test, answer));
        }
    }
    if test.kind != Kind::Bursts && !answers.is_empty() {
        readings = readings.line("truth", Colour::Black, 4, outline(truth, MOST_POINTS));
    }
    page.plot(&test.name, &readings);
    page.plot(&format!("{}: mean step response", test.name), &steps);
}

fn markdown(header: &[&str], rows: &[Vec<String>]) -> String {
    let header: Vec<_> = header.iter().map(|&cell| cell.to_string()).collect();
    let width = |column: usize| {
        rows.iter().chain([&header]).map(|row| row[column].chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..header.len()).map(width).collect();
    let rule: Vec<_> = widths.iter().map(|&width| "-".repeat(width)).collect();
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| match column {
                0 | 1 => format!("{cell:<width$}"),
                _ => format!("{cell:>width$}"),
            });
        format!("| {} |", cells.collect::<Vec<_>>().join(" | "))
    };
    [&header, &rule].into_iter().chain(rows).map(line).collect::<Vec<_>>().join("\n")
}
