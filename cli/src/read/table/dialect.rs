//! Learns from the start of a file how its table is written, and where the numbers begin.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::cells::{
    Cell, Decimal, Delimiter, is_comment, is_spreadsheet_error, may_be_grouped, parse, split,
};
use super::lines::Lines;
use crate::read::{MOST_CHANNELS, roles};

const SAMPLE_LINES: usize = 5000;
const SAMPLE_BYTES: usize = 4 << 20;
/// A time column may go with each channel.
const MOST_COLUMNS: usize = 2 * MOST_CHANNELS;
/// This many rows of numbers in a row are the table, and not a number in a title.
const LEAST_RUN: usize = 3;
/// Never occurs within a line, so each line is one cell.
const ONE_COLUMN: Delimiter = Delimiter::Char('\n');

#[derive(Debug, thiserror::Error)]
#[error("it has no rows of numbers")]
pub struct NoNumbers {
    pub lines: usize,
}

#[derive(Clone)]
pub struct Layout {
    pub delimiter: Delimiter,
    pub decimal: Option<Decimal>,
    pub is_numeric: Vec<bool>,
    /// The lines above the numbers that are not blank.
    pub preamble: Vec<String>,
    pub first_line: u64,
}

struct Line {
    number: u64,
    text: String,
}

pub fn is_blank(line: &str) -> bool {
    line.chars().all(|letter| letter.is_whitespace() || ",;|\"".contains(letter))
}

impl Layout {
    pub fn detect(path: &Path, decimal: Option<Decimal>) -> Result<Self> {
        let sample = read_sample(path)?;
        let rows: Vec<_> = sample.iter().filter(|line| !is_comment(&line.text)).collect();
        // The later half is past the titles, and is where the table's habits show.
        let body: Vec<_> = rows[rows.len() / 2..].iter().map(|line| line.text.as_str()).collect();
        let delimiter = find_delimiter(&rows, &body, decimal)?;
        refuse_units_in_cells(&rows[rows.len() / 2..], delimiter)?;
        let is_numeric = numeric_columns(&rows, delimiter)?;
        let Some(start) = find_start(&rows, delimiter, &is_numeric)? else {
            return Err(NoNumbers { lines: rows.len() }.into());
        };
        let first_line = rows[start].number;
        let decimal =
            decimal.map_or_else(|| find_decimal(&rows[start..], delimiter), |it| Ok(Some(it)))?;
        let width =
            rows[start..].iter().map(|row| filled_len(&row.text, delimiter)).max().unwrap_or(0);
        let preamble =
            sample.iter().take_while(|line| line.number < first_line).map(|line| line.text.clone());
        let mut layout =
            Self { delimiter, decimal, is_numeric, preamble: preamble.collect(), first_line };
        layout.is_numeric.resize(layout.width(&rows[start..]).min(width), false);
        Ok(layout)
    }

    /// A cell past the last column of numbers and past the headings is out of place.
    fn width(&self, rows: &[&Line]) -> usize {
        let mut widths: Vec<_> =
            rows.iter().map(|row| split(&row.text, self.delimiter).count()).collect();
        widths.sort_unstable();
        let headings =
            self.preamble.iter().rev().take(3).map(|line| filled_len(line, self.delimiter));
        headings
            .chain([widths[widths.len() / 2], widths[0], filled_len(&rows[0].text, self.delimiter)])
            .max()
            .unwrap_or(0)
    }
}

/// The number of cells up to the last that is not empty.
pub fn filled_len(line: &str, delimiter: Delimiter) -> usize {
    split(line, delimiter)
        .enumerate()
        .filter(|(_, cell)| !cell.is_empty())
        .last()
        .map_or(0, |(at, _)| at + 1)
}

fn read_sample(path: &Path) -> Result<Vec<Line>> {
    let (mut lines, mut sample, mut text, mut bytes) =
        (Lines::open(path)?, Vec::new(), String::new(), 0);
    while sample.len() < SAMPLE_LINES && bytes < SAMPLE_BYTES && lines.read(&mut text)? {
        bytes += text.len() + 1;
        // Excel's note of the delimiter is no title.
        if !is_blank(&text) && !text.trim_start_matches('"').starts_with("sep=") {
            sample.push(Line { number: lines.number, text: text.clone() });
        }
    }
    Ok(sample)
}

fn is_value(cell: &str) -> bool {
    matches!(parse(cell, None), Cell::Number(_) | Cell::Missing)
}

fn find_delimiter(rows: &[&Line], body: &[&str], decimal: Option<Decimal>) -> Result<Delimiter> {
    let most = |holds: &dyn Fn(&str) -> bool| {
        2 * body.iter().filter(|line| holds(line)).count() > body.len()
    };
    let divides =
        |it: Delimiter| most(&|line| split(line, it).count() > 1 && split(line, it).any(is_value));
    let leaves_numbers =
        |it: Delimiter| most(&|line| split(line, it).all(|cell| cell.is_empty() || is_value(cell)));
    let [semicolon, tab, bar, comma] = [';', '\t', '|', ','].map(Delimiter::Char);
    // A tab after each comma is only padding.
    let is_padding = most(&|line| line.contains(",\t"));
    if let Some(found) =
        [semicolon, tab, bar].into_iter().find(|&it| divides(it) && !(it == tab && is_padding))
    {
        return Ok(found);
    }
    let is_spaced = divides(Delimiter::Spaces);
    if !divides(comma)
        || (is_spaced && leaves_numbers(Delimiter::Spaces) && !most(&|line| line.contains(", ")))
    {
        // "2 034" is one number, but "12 345" is far more often a counter and a sample.
        let is_grouped = most(&|line| is_value(line.trim()))
            && body.iter().any(|line| line.trim().contains(" 0"));
        return Ok(if is_spaced && !is_grouped { Delimiter::Spaces } else { ONE_COLUMN });
    }
    // "1,5" is one number or two.
    let pairs: Vec<_> = body.iter().filter_map(|line| line.trim().split_once(',')).collect();
    let is_fraction = |digits: &str| {
        digits.starts_with(|it: char| it.is_ascii_digit()) && !digits.contains(['.', ','])
    };
    if !pairs.iter().all(|(whole, fraction)| {
        !whole.contains(['.', '"']) && is_value(whole) && is_fraction(fraction)
    }) {
        return Ok(comma);
    }
    let heading = rows.iter().take_while(|row| !is_value(row.text.trim())).last();
    let is_two = heading.is_some_and(|row| {
        filled_len(&row.text, comma) == 2 && !split(&row.text, comma).any(is_value)
    });
    let is_one = pairs.iter().any(|&(whole, fraction)| {
        whole == "-0" || (fraction.len() > 1 && fraction.starts_with('0'))
    });
    let wholes: Vec<i64> = pairs.iter().filter_map(|(whole, _)| whole.parse().ok()).collect();
    let counts_up = wholes.len() > 2 && wholes.is_sorted() && wholes.first() != wholes.last();
    match decimal {
        Some(Decimal::Point) if !is_one => Ok(comma),
        Some(_) => Ok(ONE_COLUMN),
        None if is_one => Ok(ONE_COLUMN),
        None if is_two || counts_up => Ok(comma),
        None => bail!(
            "line {}: {:?} may be one number with a decimal comma, or two whole numbers. \
             Give --decimal comma or --decimal point",
            rows[rows.len() / 2].number,
            body[0]
        ),
    }
}

/// Such a column would pass for text, and be left out. One that repeats its value is a setting.
fn refuse_units_in_cells(body: &[&Line], delimiter: Delimiter) -> Result<()> {
    fn unit_of(cell: &str) -> Option<&str> {
        let number = cell.trim_end_matches(char::is_alphabetic);
        let unit = &cell[number.len()..];
        let is_known = roles::seconds_per(unit).is_some()
            || unit == "Hz"
            || roles::tidy_unit(unit).ends_with('V');
        (is_known && matches!(parse(number.trim(), None), Cell::Number(_))).then_some(unit)
    }
    let [first, second, third, ..] = body else { return Ok(()) };
    let [firsts, seconds, thirds] = [first, second, third].map(|row| split(&row.text, delimiter));
    for (column, ((cell, next), last)) in firsts.zip(seconds).zip(thirds).enumerate() {
        let is_alike = |unit: &&str| [next, last].map(unit_of) == [Some(*unit); 2];
        if let Some(unit) = unit_of(cell).filter(is_alike).filter(|_| [next, last] != [cell; 2]) {
            bail!(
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
        ensure!(
            count <= MOST_COLUMNS,
            "line {} has {count} numbers, and the limit is {MOST_COLUMNS}. A table needs one row for each sample",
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
        bail!(
            "line {} is text, but the numbers begin on line {}. Mend or remove it",
            rows[start - 1].number,
            stray.number
        );
    }
    if let Some(row) = rows[..start].last().filter(|row| is_spoiled(row, delimiter, is_numeric)) {
        bail!(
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
    let is_note = row.text.contains([':', '=']) || super::header::rate_in(&row.text).is_some();
    cells.iter().any(|cell| {
        is_spreadsheet_error(cell) || is_foreign_number(cell) || (is_measured(cell) && !is_note)
    })
}

/// Headings such as 0, 1, 2.
fn counts_columns(values: &[f64]) -> bool {
    matches!(values, [0.0 | 1.0, _, ..]) && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}

/// `None` if both marks are decimal ones, as when two programs each wrote some columns.
fn find_decimal(rows: &[&Line], delimiter: Delimiter) -> Result<Option<Decimal>> {
    let (mut is_decimal, mut doubtful, mut has_hundreds) = ([false; 2], [None; 2], false);
    for row in rows {
        for cell in split(&row.text, delimiter).filter(|cell| is_value(cell) && !cell.contains(':'))
        {
            has_hundreds |=
                cell.parse::<i32>().is_ok_and(|value| (100..1000).contains(&value.unsigned_abs()));
            for (kind, mark) in
                ['.', ','].into_iter().enumerate().filter(|(_, mark)| cell.contains(*mark))
            {
                if may_be_grouped(cell, mark) {
                    doubtful[kind].get_or_insert((row.number, cell));
                } else {
                    is_decimal[kind] = true;
                }
            }
        }
    }
    Ok(match (is_decimal, doubtful) {
        ([true, true], _) => None,
        ([false, true], _) => Some(Decimal::Comma),
        ([true, false], _) | (_, [None, None]) => Some(Decimal::Point),
        (_, [Some(_), None]) if !has_hundreds || delimiter == Delimiter::Char(',') => {
            Some(Decimal::Point)
        }
        (_, [None, Some(_)]) if !has_hundreds && delimiter == Delimiter::Char(';') => {
            Some(Decimal::Comma)
        }
        (_, [_, Some((line, cell))] | [Some((line, cell)), _]) => bail!(
            "line {line}: the mark in {cell:?} may be decimal or may group thousands. \
             Give --decimal comma or --decimal point"
        ),
    })
}
