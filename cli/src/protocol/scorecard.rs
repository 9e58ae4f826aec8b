//! The scores as a table, and as a page with plots.

use std::path::Path;

use anyhow::Result;
use myobench_results::{Colour, Page, Plot, outline, spreadsheet_text};

use super::answers::{Meter, Series};
use super::measures::{self, AMPLITUDE_DEPENDENCE, BIAS, F1, LAG, SCATTER_OVER_FLOOR};
use super::tracks::{Kind, Test};

pub const FILES: [&str; 2] = ["scorecard.csv", "report.html"];
const COLOURS: [Colour; 4] = [Colour::Sky, Colour::Vermilion, Colour::Green, Colour::Purple];

/// One measure on one track, for each meter.
struct Score<'a> {
    test: &'a Test,
    measure: &'static str,
    values: Vec<Option<f64>>,
}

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

/// Each limit is about three standard errors of a perfect 1 s periodogram on these tracks.
fn verdict(name: &str, meter: usize, scores: &[Score]) -> String {
    let mean = |measure: &str, track: &str| {
        let values =
            scores.iter().filter(|it| it.measure == measure && it.test.name.starts_with(track));
        let values: Vec<_> = values.filter_map(|score| score.values[meter]).collect();
        (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
    };
    let faults = [
        mean(BIAS, "steady").filter(|hz| hz.abs() > 1.0).map(|hz| format!("biased by {hz:+.1} Hz")),
        mean(SCATTER_OVER_FLOOR, "steady")
            .filter(|&it| it > 1.25)
            .map(|it| format!("noisy, {it:.1} times a 1 s periodogram")),
        mean(LAG, "steps-noise").filter(|&s| s > 0.2).map(|s| format!("late by {s:.2} s")),
        mean(LAG, "steps-noise").filter(|&s| s < -0.2).map(|s| format!("early by {:.2} s", -s)),
        mean(AMPLITUDE_DEPENDENCE, "")
            .filter(|hz| hz.abs() > 1.5)
            .map(|hz| format!("moved {hz:+.1} Hz by 10 dB of level")),
        mean(F1, "bursts")
            .filter(|&f1| f1 < 0.95)
            .map(|f1| format!("unreliable on onsets, F1 {f1:.2}")),
    ];
    let faults: Vec<_> = faults.into_iter().flatten().collect();
    format!(
        "{name}: {}.",
        if faults.is_empty() {
            "no fault found in what was scored".into()
        } else {
            faults.join("; ")
        }
    )
}

fn plot(page: &mut Page, test: &Test, truth: &Series, answers: &[(&String, Colour, &Series)]) {
    let y_label = if test.kind == Kind::Bursts { "Onset error (ms)" } else { "MDF (Hz)" };
    let mut readings = Plot::new("Time (s)", y_label).x_range(0.0, test.track.seconds);
    let mut steps = Plot::new("Time after the step (s)", "Share of the step");
    // The noisiest goes underneath.
    for &(name, colour, answer) in answers.iter().cycle().skip(2).take(answers.len()) {
        if test.kind == Kind::Bursts {
            let error_ms = |onset: &[f64; 2]| {
                let nearest_s = truth
                    .iter()
                    .map(|it| onset[0] - it[0])
                    .min_by(|a, b| a.abs().total_cmp(&b.abs()));
                [onset[0], (1000.0 * nearest_s.unwrap_or(0.0)).clamp(-100.0, 100.0)]
            };
            readings = readings.dots(name, colour, answer.iter().take(400).map(error_ms).collect());
        } else {
            readings = readings.line(name, colour, 3, outline(answer, 900));
        }
        if test.kind == Kind::FrequencySteps {
            steps = steps.line(name, colour, 4, measures::step_response(test, answer));
        }
    }
    if test.kind != Kind::Bursts && !answers.is_empty() {
        readings = readings.line("truth", Colour::Black, 4, outline(truth, 900));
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
