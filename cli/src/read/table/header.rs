//! Names, units and rates from the lines above a table's numbers.

use anyhow::{Result, bail};
use serde_json::Value;

use super::cells::{Cell, Delimiter, is_comment, parse, split};
use super::dialect::Layout;
use crate::read::{LOWEST_RATE_HZ, roles};

/// These name the sample rate wherever they stand.
const RATE_PHRASES: [&str; 8] = [
    "sampling rate",
    "sample rate",
    "samplingrate",
    "samplerate",
    "sampling frequency",
    "sample frequency",
    "abtastrate",
    "abtastfrequenz",
];
/// These do only as a whole key: "line frequency" and "frame rate" are something else.
const RATE_KEYS: [&str; 5] = ["frequency", "freq", "rate", "fs", "srate"];
const INTERVAL_KEYS: [&str; 5] =
    ["interval", "sample interval", "sampling interval", "sampling period", "delta x"];

#[derive(Clone, Default)]
pub struct Column {
    pub name: String,
    pub unit: String,
    pub rate_hz: Option<f64>,
}

pub struct Header {
    pub columns: Vec<Column>,
    /// Every rate that is stated for the whole table.
    pub rates_hz: Vec<f64>,
}

impl Header {
    pub fn read(layout: &Layout) -> Result<Self> {
        let columns = vec![Column::default(); layout.is_numeric.len()];
        let mut header = Self { columns, rates_hz: Vec::new() };
        let notes = &layout.preamble[..header.read_headings(layout)?];
        // Cells are joined by tabs, so that a comma can only be part of a number or of prose.
        let notes: Vec<_> =
            notes.iter().map(|line| (line, cells_of(line, layout.delimiter).join("\t"))).collect();
        for (index, (raw, note)) in notes.iter().enumerate() {
            header.read_lists(raw, note);
            if !header.read_channel_note(note) {
                header
                    .rates_hz
                    .extend(rate_in(note).or_else(|| rate_below(note, &notes.get(index + 1)?.1)));
            }
        }
        Ok(header)
    }

    /// Takes the rows of names, units and rates, and returns how many lines are above them.
    fn read_headings(&mut self, layout: &Layout) -> Result<usize> {
        let width = self.columns.len();
        let numeric_width = layout.is_numeric.iter().rposition(|&it| it).map_or(0, |last| last + 1);
        for (index, line) in layout.preamble.iter().enumerate().rev() {
            let mut cells = cells_of(line, layout.delimiter);
            let filled: Vec<_> = cells.iter().filter(|cell| !cell.is_empty()).collect();
            if filled.iter().all(|cell| cell.chars().all(|letter| "-=_*".contains(letter))) {
                continue;
            }
            let is_units = filled.iter().all(|cell| roles::is_unit(cell));
            if cells.len() <= width && (is_units || filled.iter().all(|cell| hertz(cell).is_some()))
            {
                for (column, cell) in self.columns.iter_mut().zip(&cells) {
                    match hertz(cell) {
                        Some(rate_hz) => column.rate_hz = Some(rate_hz),
                        None => column.unit = roles::tidy_unit(cell),
                    }
                }
                continue;
            }
            let is_note = cells.iter().any(|cell| cell.ends_with(['=', ':']))
                || rate_in(&cells.join("\t")).is_some()
                || (cells.len() == 1
                    && (cells[0].contains([':', '='])
                        || is_comment(line) && cells[0].contains(' ')));
            if is_note
                || (cells.len() > width
                    && (layout.delimiter == Delimiter::Spaces || is_comment(line)))
            {
                return Ok(index + 1);
            }
            if cells.len() < numeric_width {
                let is_split_number = layout.delimiter == Delimiter::Char(',')
                    && cells.len() > 1
                    && !is_comment(line);
                if is_split_number && 2 * cells.len() >= numeric_width {
                    bail!(
                        "its {} headings do not match the {numeric_width} cells of line {}. If the commas are \
                         decimal too, save it with semicolons",
                        cells.len(),
                        layout.first_line
                    );
                }
                return Ok(index + 1);
            }
            for (column, cell) in self.columns.iter_mut().zip(cells.drain(..)) {
                let (name, unit) = roles::name_and_unit(&cell);
                column.name = name;
                column.unit = if unit.is_empty() { std::mem::take(&mut column.unit) } else { unit };
            }
            return Ok(index);
        }
        Ok(0)
    }

    /// Names or units that a note lists, plainly or in JSON.
    fn read_lists(&mut self, raw: &str, note: &str) {
        let json = raw.find('{').zip(raw.rfind('}')).and_then(|(from, to)| raw.get(from..=to));
        let json = json.and_then(|json| serde_json::from_str(json).ok());
        let plain = note.split_once([':', '=']).map(|(key, list)| {
            let items = list
                .trim_start_matches('=')
                .split(['\t', ','])
                .map(str::trim)
                .filter(|it| !it.is_empty());
            (key.trim().to_lowercase(), items.map(String::from).collect::<Vec<_>>())
        });
        let Some((key, items)) =
            json.as_ref().and_then(column_list).map(|it| ("columns".into(), it)).or(plain)
        else {
            return;
        };
        let is_one_each = items.len() == self.columns.len();
        for (column, item) in self.columns.iter_mut().zip(items.iter().cycle()) {
            let lacks_unit = column.unit.is_empty() && roles::by_name(&column.name, "").is_none();
            match key.trim_end_matches('s') {
                "label" | "column" | "channeltitle" if is_one_each && column.name.is_empty() => {
                    (column.name, column.unit) = roles::name_and_unit(item);
                }
                "unit" if lacks_unit && (is_one_each || items.len() == 1) => {
                    column.unit = roles::tidy_unit(item)
                }
                _ => {}
            }
        }
    }

    /// A note about one channel, by its name or as "Channel 2: 'name'". Returns whether it is one.
    fn read_channel_note(&mut self, note: &str) -> bool {
        let lower = note.to_lowercase();
        let Some((key, rest)) = lower.split_once(':') else { return false };
        let index = if let Some(number) =
            key.strip_prefix("channel").and_then(|it| it.trim().parse::<usize>().ok())
        {
            // Beside headings, the number may or may not count a time column.
            number
                .checked_sub(1)
                .filter(|&index| self.columns.get(index).is_some_and(|it| it.name.is_empty()))
        } else {
            let starts_with = |name: &str| {
                rest.trim_start()
                    .strip_prefix(&name.to_lowercase())
                    .is_some_and(|it| it.starts_with([' ', '\t']))
            };
            let named = self
                .columns
                .iter()
                .enumerate()
                .filter(|(_, it)| key == "label" && starts_with(&it.name));
            named.max_by_key(|(_, column)| column.name.len()).map(|(index, _)| index)
        };
        let Some(column) = index.map(|index| &mut self.columns[index]) else { return false };
        if column.name.is_empty() {
            column.name = note.split('\'').nth(1).unwrap_or("").into();
        }
        let unit_at = ["units:", "unit:"]
            .iter()
            .find_map(|key| Some(note.to_ascii_lowercase().find(key)? + key.len()));
        if let Some(unit) =
            unit_at.and_then(|at| note[at..].split([' ', '\t', ',']).find(|it| !it.is_empty()))
        {
            column.unit = roles::tidy_unit(unit);
        }
        column.rate_hz = rate_in(note).or(column.rate_hz);
        true
    }
}

/// Without a comment mark, and without the empty cells that spreadsheets pad a line with.
fn cells_of(line: &str, delimiter: Delimiter) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for cell in split(line.trim_start_matches(['#', '%', '/']), delimiter) {
        match cells.last_mut() {
            Some(last)
                if delimiter == Delimiter::Spaces
                    && cell.starts_with(['(', '['])
                    && !last.starts_with(['(', '[']) =>
            {
                *last = format!("{last} {cell}");
            }
            _ => cells.push(cell.trim_start_matches('#').trim_start().replace("\"\"", "\"")),
        }
    }
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

fn column_list(json: &Value) -> Option<Vec<String>> {
    let object = json.as_object()?;
    let listed = object
        .get("column")
        .or(object.get("columns"))
        .and_then(|it| serde_json::from_value(it.clone()).ok());
    listed.or_else(|| object.values().find_map(column_list))
}

/// The number that `text` starts with, and what follows it.
fn leading_number(text: &str) -> Option<(f64, &str)> {
    let len =
        text.find(|it: char| !it.is_ascii_digit() && !".,e+-".contains(it)).unwrap_or(text.len());
    let digits = text[..len].trim_end_matches(|letter: char| !letter.is_ascii_digit());
    match parse(digits, None) {
        Cell::Number(value) if value > 0.0 => Some((value, text[digits.len()..].trim_start())),
        _ => None,
    }
}

/// A cell such as "1259.26 Hz".
fn hertz(cell: &str) -> Option<f64> {
    leading_number(&cell.to_lowercase())
        .filter(|(_, unit)| *unit == "hz")
        .map(|(rate_hz, _)| rate_hz)
}

pub fn rate_in(note: &str) -> Option<f64> {
    let note = note.to_lowercase().replace('_', " ");
    let after_key = |keys: &[&str]| {
        let text = note.trim_start_matches([' ', '"', '{']);
        keys.iter().filter_map(|key| text.strip_prefix(key)).find_map(value_after)
    };
    let phrase = RATE_PHRASES
        .iter()
        .find_map(|phrase| value_after(note.replace('\t', " ").split_once(phrase)?.1));
    if let Some((value, unit, is_doubtful)) = phrase.or_else(|| after_key(&RATE_KEYS)) {
        let is_thousands = unit.starts_with("khz") || (is_doubtful && value < LOWEST_RATE_HZ);
        return Some(if is_thousands { 1000.0 * value } else { value });
    }
    let per_sample = leading_number(&note)
        .and_then(|(value, unit)| Some((value, unit.strip_suffix("/sample")?.into())));
    let (interval, unit): (f64, String) =
        per_sample.or_else(|| after_key(&INTERVAL_KEYS).map(|it| (it.0, it.1)))?;
    Some(1.0 / (interval * roles::seconds_per(&unit)?))
}

/// The value after a key, its unit from before or after it, and whether it is written like "1,000".
fn value_after(text: &str) -> Option<(f64, String, bool)> {
    let (between, rest) = text.split_at(text.find(|letter: char| letter.is_ascii_digit())?);
    let word = |text: &str| {
        text.split(|it: char| !it.is_alphabetic()).find(|it| !it.is_empty()).map(String::from)
    };
    let words: Vec<_> =
        between.split(|letter: char| !letter.is_alphabetic()).filter(|it| !it.is_empty()).collect();
    let is_filler = |word: &&str| {
        ["hz", "khz", "in", "of", "is", "samples", "sps"].contains(word) || roles::is_unit(word)
    };
    let (value, after) = leading_number(rest).filter(|_| words.iter().all(is_filler))?;
    let digits = rest[..rest.len() - after.len()].trim_end();
    let is_doubtful = ['.', ','].into_iter().any(|mark| super::cells::may_be_grouped(digits, mark))
        && digits.len() == 5;
    let unit = words.last().map(|&it| it.into()).or_else(|| word(after)).unwrap_or_default();
    Some((value, unit, is_doubtful))
}

/// A row of keys over a row of values, or Vicon's title over its rate.
fn rate_below(keys: &str, values: &str) -> Option<f64> {
    let is_key =
        |key: &str| RATE_PHRASES.iter().any(|it| key.starts_with(it)) || RATE_KEYS.contains(&key);
    let keys = keys.to_lowercase().replace('_', " ");
    let column = keys.split('\t').position(|key| is_key(key) || keys == "devices")?;
    leading_number(values.split('\t').nth(column)?).map(|(rate_hz, _)| rate_hz)
}
