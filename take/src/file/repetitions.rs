//! Repetitions that all muscles share: those of one channel, or of a table.

use std::path::{Path, PathBuf};

use myobench_read::{Column, read_columns};
use myobench_results::{SharedRepetitions, Take};

use crate::Result;
use crate::error::{About, unsuitable};

const MOST_ROWS: usize = 100_000;

/// Where the repetitions of every muscle come from.
#[derive(Clone)]
pub enum RepetitionSource {
    /// A muscle that is analyzed, by number or name.
    Muscle(String),
    /// A table with the start of each in seconds, and perhaps its end.
    Table(PathBuf),
    /// As a take has them already.
    Known(SharedRepetitions),
}

impl RepetitionSource {
    /// `duration_s` is the recording's, if that is known before it is read.
    pub(super) fn resolve(
        &self,
        take: &Take,
        duration_s: Option<f64>,
    ) -> Result<SharedRepetitions> {
        match self {
            Self::Muscle(name) => super::source::muscle_named(take, name)
                .map(SharedRepetitions::Channel)
                .ok_or_else(|| unsuitable(format!("no muscle that is analyzed is {name:?}"))),
            Self::Table(path) => spans_s(path, duration_s.unwrap_or(f64::MAX))
                .map(SharedRepetitions::Table)
                .about(|| format!("the repetitions in {}", path.display())),
            Self::Known(shared) => Ok(shared.clone()),
        }
    }
}

fn spans_s(path: &Path, duration_s: f64) -> Result<Vec<[f64; 2]>> {
    let columns = read_columns(path)?;
    let (starts, ends) = starts_and_ends(&columns)?;
    if starts.values.len() > MOST_ROWS {
        return Err(unsuitable(format!("it has over {MOST_ROWS} rows")));
    }
    let is_twitch = |row: usize| {
        columns.iter().any(|column| column.name == "twitch" && column.values[row] == 1.0)
    };
    let mut spans_s = Vec::new();
    for (row, &start_s) in starts.values.iter().enumerate() {
        // A label that is a point has the same start and end.
        let end_s = ends.map_or(start_s, |ends| ends.values[row]);
        match (start_s.is_nan(), end_s.is_nan()) {
            (true, true) => {}
            _ if start_s >= 0.0 && end_s >= start_s => {
                spans_s.extend((!is_twitch(row)).then_some([start_s, end_s]));
            }
            _ => {
                let number = row + 1;
                return Err(unsuitable(format!(
                    "repetition {number} runs from {start_s} to {end_s} s"
                )));
            }
        }
    }
    spans_s.sort_by(|a, b| a[0].total_cmp(&b[0]));
    if spans_s.iter().all(|[start_s, end_s]| start_s == end_s) {
        spans_s = spans_s.array_windows().map(|[one, next]| [one[0], next[0]]).collect();
    }
    spans_s.retain(|[start_s, end_s]| start_s < end_s);
    if let Some([one, next]) = spans_s.array_windows().find(|[one, next]| next[0] < one[1]) {
        return Err(unsuitable(format!(
            "those that start at {} and {} s overlap. Keep the rows of one channel",
            one[0], next[0]
        )));
    }
    match spans_s.last() {
        None => Err(unsuitable("it has none. Give the start and the end of each, or two starts")),
        Some(&[start_s, _]) if start_s > duration_s => Err(unsuitable(format!(
            "one starts at {start_s} s, and the recording lasts {duration_s:.1} s. If the times are \
             milliseconds, head the column \"start (ms)\""
        ))),
        Some(_) => Ok(spans_s),
    }
}

/// By their names. One or two columns without such names are the starts and the ends.
fn starts_and_ends(columns: &[Column]) -> Result<(&Column, Option<&Column>)> {
    let named = |words: &[&str]| {
        let begins_with = |it: &&Column, word| it.name.trim().to_lowercase().starts_with(word);
        words.iter().find_map(|word| columns.iter().find(|it| begins_with(it, word)))
    };
    let starts = named(&["onset", "start", "begin", "from"]);
    match (starts, columns) {
        (Some(starts), _) => Ok((starts, named(&["offset", "end", "stop", "to_"]))),
        (None, [only]) => Ok((only, None)),
        (None, [starts, ends, ..]) if starts.name.is_empty() => Ok((starts, Some(ends))),
        (None, _) => match columns.iter().find(|column| column.is_time) {
            Some(times) => Ok((times, None)),
            None => {
                Err(unsuitable("it needs a column \"start\" in seconds, and may have one \"end\""))
            }
        },
    }
}
