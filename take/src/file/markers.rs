//! Markers and ratings of effort that were noted in a table of their own.

use std::path::Path;

use myobench_results::Marker;

use crate::Result;
use crate::error::{About, unsuitable};
use crate::sheet::{Row, Sheet, is_missing};

/// A heading's first word.
const TIME: [&str; 7] = ["time", "t", "seconds", "second", "s", "start", "onset"];
const LABEL: [&str; 7] = ["label", "marker", "event", "name", "comment", "note", "notes"];
const EFFORT: [&str; 5] = ["effort", "rpe", "borg", "rating", "cr10"];
/// The last rating is often given just after the recording has stopped.
const END_SLACK_S: f64 = 30.0;

/// Which column holds what.
struct Columns {
    time: usize,
    seconds_per_unit: f64,
    label: Option<usize>,
    effort: Option<usize>,
}

fn words(heading: &str) -> impl Iterator<Item = String> {
    let words = heading.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase)
}

impl Columns {
    fn of_headings(row: &Row) -> Option<Self> {
        let named = |names: &[&str]| {
            names.iter().find_map(|&name| {
                row.cells.iter().position(|cell| words(cell).next().as_deref() == Some(name))
            })
        };
        let time = named(&TIME)?;
        let unit = words(row.cell(time)).find_map(|word| match word.as_str() {
            "ms" | "msec" | "milliseconds" => Some(1e-3),
            "min" | "minutes" if !row.cell(time).contains(':') => Some(60.0),
            _ => None,
        });
        let [label, effort] = [&LABEL[..], &EFFORT].map(named);
        let columns = Self { time, seconds_per_unit: unit.unwrap_or(1.0), label, effort };
        (label.is_some() || effort.is_some() || row.cells.len() == 1).then_some(columns)
    }

    /// Audacity writes a start, an end and a label, with six decimals and no headings.
    fn of_audacity(row: &Row) -> Option<Self> {
        let is_time = |column| {
            let parts = row.cell(column).split_once(['.', ',']);
            parts.is_some_and(|(whole, rest)| whole.parse::<u32>().is_ok() && rest.len() == 6)
        };
        let columns = Self { time: 0, seconds_per_unit: 1.0, label: Some(2), effort: None };
        (is_time(0) && is_time(1)).then_some(columns)
    }

    fn marker(&self, sheet: &Sheet, row: &Row) -> Result<Marker, String> {
        let number = |text: &str| {
            let value =
                sheet.with_point(text)?.parse().ok().filter(|value: &f64| value.is_finite());
            value.ok_or_else(|| format!("{text:?} is not a number"))
        };
        let time = row.cell(self.time);
        let time_s = match time.contains(':') {
            true => time
                .split(':')
                .try_fold(0.0, |sum, part| number(part).map(|next| 60.0 * sum + next))?,
            false => number(time)? * self.seconds_per_unit,
        };
        if time.starts_with(['-', '−']) {
            return Err(format!("{time} is before the recording begins"));
        }
        let [label, effort] = [self.label, self.effort].map(|at| at.map_or("", |at| row.cell(at)));
        let effort = (!is_missing(effort)).then(|| number(effort)).transpose()?;
        Ok(Marker::new(time_s, if is_missing(label) { "" } else { label }, effort))
    }
}

/// In order of time. `duration_s` is the recording's, if that is known.
pub(super) fn read(path: &Path, duration_s: Option<f64>) -> Result<Vec<Marker>> {
    markers_in(path, duration_s.unwrap_or(f64::MAX))
        .about(|| format!("the markers in {}", path.display()))
}

fn markers_in(path: &Path, duration_s: f64) -> Result<Vec<Marker>> {
    let columns_of = |row: &Row| Columns::of_headings(row).or_else(|| Columns::of_audacity(row));
    let sheet = Sheet::read(path, |row| columns_of(row).is_some())?;
    let Some((columns, sheet)) = sheet.and_then(|sheet| Some((columns_of(&sheet.first)?, sheet)))
    else {
        return Err(unsuitable("it needs a column \"time_s\", and one \"label\" or \"effort\""));
    };
    let is_audacitys = Columns::of_headings(&sheet.first).is_none();
    let rows = is_audacitys.then_some(&sheet.first).into_iter().chain(&sheet.rows);
    let mut markers = Vec::new();
    // Audacity gives a label's frequencies in a row of their own.
    for row in rows.filter(|row| row.cell(0) != "\\") {
        let faulty = |fault: String| unsuitable(format!("row {}: {fault}", row.number));
        let marker = columns.marker(&sheet, row).map_err(faulty)?;
        if marker.time_s > duration_s + END_SLACK_S {
            return Err(faulty(format!(
                "it is at {} s, and the recording lasts {duration_s:.1} s. Give seconds from its start",
                marker.time_s
            )));
        }
        markers.push(marker);
    }
    if markers.len() > Marker::MOST {
        return Err(unsuitable(format!("it has over {} markers", Marker::MOST)));
    }
    markers.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    Ok(markers)
}
