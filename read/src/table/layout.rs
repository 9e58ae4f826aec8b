//! Learns from the start of a file how its table is written, and where the numbers begin.

use super::cells::{
    Cell, Delimiter, filled_len, is_comment, is_spreadsheet_error, is_value, parse, split,
};
use super::dialect::{find_decimal, find_delimiter};
use super::lines::Line;
use super::stated_rate::rate_in;
use crate::error::{Error, Result, refuse, require};
use crate::hints::Decimal;
use crate::limits::MOST_CHANNELS;
use crate::names::plain;

/// A time column may go with each channel.
pub const MOST_COLUMNS: usize = 2 * MOST_CHANNELS;
/// This many rows of numbers in a row are the table, and not a number in a title.
pub const LEAST_RUN: usize = 3;

#[derive(Clone)]
pub struct Layout {
    pub delimiter: Delimiter,
    pub decimal: Option<Decimal>,
    pub is_numeric: Vec<bool>,
    /// The columns whose cells are written as "12:01:02.500".
    pub clock_faces: Vec<usize>,
    /// The lines above the numbers that are not blank.
    pub preamble: Vec<Line>,
    pub first_line: u64,
}

impl Layout {
    pub fn detect(sample: &[Line], decimal: Option<Decimal>) -> Result<Self> {
        let rows: Vec<_> = sample.iter().filter(|line| !is_comment(&line.text)).collect();
        // The later half is past the titles, and is where the table's habits show.
        let body: Vec<_> = rows[rows.len() / 2..].iter().map(|line| line.text.as_str()).collect();
        let delimiter = find_delimiter(&rows, &body, decimal)?;
        refuse_units_in_cells(&rows[rows.len() / 2..], delimiter)?;
        let is_numeric = numeric_columns(&rows, delimiter)?;
        let Some(start) = find_start(&rows, delimiter, &is_numeric)? else {
            return Err(Error::NoNumbers { lines: rows.len() });
        };
        let first_line = rows[start].number;
        let decimal =
            decimal.map_or_else(|| find_decimal(&rows[start..], delimiter), |it| Ok(Some(it)))?;
        let width =
            rows[start..].iter().map(|row| filled_len(&row.text, delimiter)).max().unwrap_or(0);
        let preamble = sample.iter().take_while(|line| line.number < first_line).cloned();
        let mut layout = Self {
            delimiter,
            decimal,
            is_numeric,
            clock_faces: Vec::new(),
            preamble: preamble.collect(),
            first_line,
        };
        layout.is_numeric.resize(layout.width(&rows[start..]).min(width), false);
        let cells = rows.get(start).into_iter().flat_map(|row| split(&row.text, delimiter));
        let cells = cells.take(layout.is_numeric.len()).enumerate();
        let clock_faces = cells.filter(|(_, cell)| cell.contains(':') && is_value(cell));
        layout.clock_faces = clock_faces.map(|(column, _)| column).collect();
        Ok(layout)
    }

    /// The number of columns up to the last that holds numbers.
    pub fn numeric_width(&self) -> usize {
        self.is_numeric.iter().rposition(|&it| it).map_or(0, |last| last + 1)
    }

    /// A cell past the last column of numbers and past the headings is out of place.
    fn width(&self, rows: &[&Line]) -> usize {
        let mut widths: Vec<_> =
            rows.iter().map(|row| split(&row.text, self.delimiter).count()).collect();
        widths.sort_unstable();
        let headings =
            self.preamble.iter().rev().take(3).map(|line| filled_len(&line.text, self.delimiter));
        let usual = widths[widths.len() / 2];
        let first = filled_len(&rows[0].text, self.delimiter);
        headings
            .chain([usual, if self.is_longer_by_chance(rows, usual) { 0 } else { first }])
            .max()
            .unwrap_or(0)
    }

    /// Whether the first row is one of some that have further cells, where a table as wide as it
    /// could not be read. Elsewhere those cells are columns, and have their numbers.
    fn is_longer_by_chance(&self, rows: &[&Line], usual: usize) -> bool {
        let len = |line: &Line| filled_len(&line.text, self.delimiter);
        let has_fewer_headings = self.preamble.last().is_some_and(|line| {
            !is_comment(&line.text) && len(line) == usual && usual > 1 && 2 * usual >= len(rows[0])
        });
        let is_unreadable = match self.delimiter {
            Delimiter::Spaces => self.numeric_width() > usual,
            delimiter => delimiter == Delimiter::Char(',') && has_fewer_headings,
        };
        is_unreadable && rows.get(1).is_some_and(|&second| len(second) <= usual)
    }
}

/// Such a column would pass for text, and be left out. One that repeats its value is a setting.
fn refuse_units_in_cells(body: &[&Line], delimiter: Delimiter) -> Result<()> {
    fn unit_of(cell: &str) -> Option<&str> {
        let number = cell.trim_end_matches(char::is_alphabetic);
        let unit = &cell[number.len()..];
        let is_known = plain::seconds_per(unit).is_some()
            || unit == "Hz"
            || plain::tidy_unit(unit).ends_with('V');
        (is_known && matches!(parse(number.trim(), None), Cell::Number(_))).then_some(unit)
    }
    let [first, second, third, ..] = body else { return Ok(()) };
    let [firsts, seconds, thirds] = [first, second, third].map(|row| split(&row.text, delimiter));
    for (column, ((cell, next), last)) in firsts.zip(seconds).zip(thirds).enumerate() {
        let is_alike = |unit: &&str| [next, last].map(unit_of) == [Some(*unit); 2];
        if let Some(unit) = unit_of(cell).filter(is_alike).filter(|_| [next, last] != [cell; 2]) {
            refuse!(
                Malformed,
                "line {}: {cell:?} in column {} has its unit in the cell. Put ({unit}) in the heading instead",
                first.number,
                column + 1
            );
        }
    }
    Ok(())
}

fn numeric_columns(rows: &[&Line], delimiter: Delimiter) -> Result<Vec<bool>> {
    let mut balances: Vec<i64> = Vec::new();
    for row in rows {
        let count = split(&row.text, delimiter).filter(|cell| is_value(cell)).count();
        require!(
            count <= MOST_COLUMNS,
            PastLimit,
            "line {} has {count} numbers, and the limit is {MOST_COLUMNS}. It seems to hold a trial or a channel in each row. A table needs one row for each sample",
            row.number
        );
        // Titles and headings have no say, however many they are.
        for (column, cell) in
            split(&row.text, delimiter).take(MOST_COLUMNS).enumerate().filter(|_| count > 0)
        {
            balances.resize(balances.len().max(column + 1), 0);
            balances[column] += match parse(cell, None) {
                Cell::Number(_) | Cell::Missing => 1,
                Cell::Text => -1,
                Cell::Empty => 0,
            };
        }
    }
    Ok(balances.into_iter().map(|balance| balance > 0).collect())
}

fn find_start(rows: &[&Line], delimiter: Delimiter, is_numeric: &[bool]) -> Result<Option<usize>> {
    let numbers_of = |row: &Line| -> Option<Vec<f64>> {
        let cells = split(&row.text, delimiter)
            .zip(is_numeric)
            .filter(|(cell, numeric)| **numeric && !cell.is_empty());
        let values = cells.map(|(cell, _)| match parse(cell, None) {
            Cell::Number(value) => Some(value),
            cell => (cell != Cell::Text).then_some(f64::NAN),
        });
        values.collect::<Option<Vec<_>>>().filter(|values| !values.is_empty())
    };
    let is_run =
        |&start: &usize| rows[start..].iter().take(LEAST_RUN).all(|row| numbers_of(row).is_some());
    let Some(start) = (0..rows.len()).find(is_run) else { return Ok(None) };
    let [first, second] = [start, start + 1]
        .map(|at| rows.get(at).and_then(|row| numbers_of(row)).unwrap_or_default());
    let is_full_row =
        |row: &&&Line| first.len() > 1 && numbers_of(row).is_some_and(|it| it.len() == first.len());
    if let Some(stray) = rows[..start]
        .iter()
        .rfind(is_full_row)
        .filter(|row| !counts_columns(&numbers_of(row).unwrap_or_default()))
    {
        refuse!(
            Malformed,
            "line {} is text, but the numbers begin on line {}. Mend or remove it",
            rows[start - 1].number,
            stray.number
        );
    }
    if let Some(row) = rows[..start].last().filter(|row| is_spoiled(row, delimiter, is_numeric)) {
        refuse!(
            Malformed,
            "line {} mixes text and numbers, so it is neither a heading nor a row. Mend or remove it",
            row.number
        );
    }
    let is_dashes = split(&rows[start].text, delimiter).all(|cell| cell == "-");
    let is_title = (first.len() == 1 && second.len() > 2) || (is_dashes && !second.is_empty());
    let is_heading = counts_columns(&first)
        && second.iter().any(|value| value.fract() != 0.0 || value.abs() > 99.0);
    Ok(Some(start + usize::from(is_title || (is_heading && start == 0))))
}

/// A first row with a bad cell, which must not pass for the headings.
fn is_spoiled(row: &Line, delimiter: Delimiter, is_numeric: &[bool]) -> bool {
    let cells: Vec<_> =
        split(&row.text, delimiter).zip(is_numeric).filter(|it| *it.1).map(|it| it.0).collect();
    let is_foreign_number = |cell: &str| {
        !cell.is_ascii() && cell.starts_with(char::is_numeric) && cell.ends_with(char::is_numeric)
    };
    let is_measured = |cell: &str| matches!(parse(cell, None), Cell::Number(value) if value.fract() != 0.0 || value < 0.0);
    // A note such as "Gain: 2.5" has a number in it too.
    let is_note = row.text.contains([':', '=']) || rate_in(&row.text).is_some();
    cells.iter().any(|cell| {
        is_spreadsheet_error(cell) || is_foreign_number(cell) || (is_measured(cell) && !is_note)
    })
}

/// Headings such as 0, 1, 2.
fn counts_columns(values: &[f64]) -> bool {
    matches!(values, [0.0 | 1.0, _, ..]) && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}
