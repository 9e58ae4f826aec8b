//! A workbook's sheet, through `calamine`. It is written out as text for the table reader, so that
//! a sheet and its CSV file cannot be read differently. Line numbers are the sheet's row numbers.

mod archive;

use std::fs::File;
use std::io::{BufReader, BufWriter, Write};
use std::path::Path;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{Format, Open};
use crate::error::{Error, Part, Result, require};
use crate::hints::Hints;
use crate::recording::Recording;
use crate::table::{self, MOST_COLUMNS};
use archive::damaged;

/// Excel's own limit.
const MOST_ROWS: u32 = 1 << 20;
const MOST_TEXT_MB: usize = 512;
/// No heading is longer. A note is cut off there.
const LONGEST_CELL_LETTERS: usize = 2000;
/// A sheet with fewer rows of numbers is a page of notes, if another has more.
const LEAST_ROWS: usize = 200;

pub const FORMAT: Format =
    Format { recognizes: |start| start.starts_with(b"PK\x03\x04"), open: Open::Numbers(open) };

type Workbook = Xlsx<BufReader<File>>;

/// What a workbook holds, sheet by sheet.
struct Sheets {
    names: Vec<String>,
    are_shown: Vec<bool>,
    /// Rows of numbers, counted up to [`LEAST_ROWS`].
    filled: Vec<usize>,
}

fn look_into(file: File) -> Result<(Workbook, Sheets)> {
    archive::check(&file)?;
    let mut workbook = Xlsx::new(BufReader::new(file)).map_err(damaged)?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let (names, are_shown): (Vec<_>, Vec<_>) =
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).unzip();
    let filled = names.iter().map(|name| rows_of_numbers(&mut workbook, name));
    let filled = filled.collect::<Result<_>>()?;
    Ok((workbook, Sheets { names, are_shown, filled }))
}

/// The visible sheets that are long enough to be a recording. Any other kind of file has none.
pub fn sheets_of_numbers(path: &Path) -> Vec<String> {
    let Ok((_, sheets)) = File::open(path).map_err(Error::from).and_then(look_into) else {
        return Vec::new();
    };
    let is_a_recording =
        |&index: &usize| sheets.are_shown[index] && sheets.filled[index] >= LEAST_ROWS;
    (0..sheets.names.len())
        .filter(is_a_recording)
        .map(|index| sheets.names[index].clone())
        .collect()
}

fn open(file: File, hints: &Hints) -> Result<Recording> {
    let (mut workbook, Sheets { names, are_shown, filled }) = look_into(file)?;
    let chosen = match &hints.sheet {
        Some(wanted) => find(&names, wanted)?,
        // The first of the fullest that its owner sees, as far as they were counted.
        None => (0..names.len())
            .rev()
            .max_by_key(|&index| (are_shown[index], filled[index]))
            .ok_or_else(|| damaged("no sheet"))?,
    };
    let others = (0..names.len()).filter(|&it| it != chosen && filled[it] > 0);
    let kind = |index: usize| if are_shown[index] { "sheet" } else { "hidden sheet" };
    let others: Vec<_> =
        others.map(|index| format!("{} {:?}", kind(index), names[index])).collect();
    let text = write_text(&mut workbook, &names[chosen])?;
    let mut recording = table::open(text, hints).map_err(|error| match error {
        Error::NoNumbers { .. } if !others.is_empty() => {
            no_such_sheet(&names, "that sheet has no rows of numbers")
        }
        error => error,
    })?;
    recording.passed_over.extend(others);
    Ok(recording)
}

fn find(names: &[String], wanted: &str) -> Result<usize> {
    let by_name = names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
    let by_number = wanted.parse().ok().filter(|number| (1..=names.len()).contains(number));
    by_name
        .or(by_number.map(|number| number - 1))
        .ok_or_else(|| no_such_sheet(names, &format!("it has no sheet {wanted:?}")))
}

fn no_such_sheet(names: &[String], problem: &str) -> Error {
    let listed: Vec<_> =
        names.iter().zip(1..).map(|(name, number)| format!("{number} {name:?}")).collect();
    Error::Choice {
        part: Part::Sheet,
        problem: format!("{problem}. Its sheets are {}", listed.join(", ")),
    }
}

/// Counted up to [`LEAST_ROWS`].
fn rows_of_numbers(workbook: &mut Workbook, name: &str) -> Result<usize> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut count = 0;
    let mut last_row = None;
    while count < LEAST_ROWS
        && let Some(cell) = cells.next_cell().map_err(damaged)?
    {
        let row = Some(cell.get_position().0);
        if row != last_row
            && text_of(cell.get_value())
                .trim_start_matches('-')
                .starts_with(|it: char| it.is_ascii_digit())
        {
            last_row = row;
            count += 1;
        }
    }
    Ok(count)
}

/// Into a file with no name, which is gone when it is closed.
fn write_text(workbook: &mut Workbook, name: &str) -> Result<File> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut out = BufWriter::new(tempfile::tempfile()?);
    // With this mark, no cell can pass for that of another encoding.
    out.write_all("\u{feff}".as_bytes())?;
    let mut lines = SheetRows::default();
    let mut bytes = 0;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let text = text_of(cell.get_value());
        if !text.is_empty() {
            let (row, column) = cell.get_position();
            let separators = lines.move_to(row, column)?;
            bytes += separators.len() + text.len();
            require!(
                bytes >> 20 < MOST_TEXT_MB,
                PastLimit,
                "the sheet's values are past the limit of {MOST_TEXT_MB} MB. Save it as CSV"
            );
            write!(out, "{separators}{text}")?;
        }
    }
    writeln!(out, "{}", lines.end_row())?;
    Ok(out.into_inner().map_err(std::io::IntoInnerError::into_error)?)
}

/// Where in the sheet the text has got to. A sheet lists only the cells that are filled.
#[derive(Default)]
struct SheetRows {
    place: Option<(u32, u32)>,
    last_column: u32,
}

impl SheetRows {
    /// The tabs and line ends that lead to a cell.
    fn move_to(&mut self, row: u32, column: u32) -> Result<String> {
        require!(
            (column as usize) < MOST_COLUMNS,
            PastLimit,
            "the sheet has more columns than the limit of {MOST_COLUMNS}. A table needs one row for each sample"
        );
        if row >= MOST_ROWS || Some((row, column)) <= self.place {
            return Err(damaged("its cells are out of order"));
        }
        let (from_row, from_column) = self.place.unwrap_or_default();
        let separators = if row == from_row {
            "\t".repeat((column - from_column) as usize)
        } else {
            self.end_row() + &"\n".repeat((row - from_row) as usize) + &"\t".repeat(column as usize)
        };
        self.place = Some((row, column));
        self.last_column = self.last_column.max(column);
        Ok(separators)
    }

    /// A row is filled up with empty cells, as in a CSV file, so that it shows its delimiter.
    fn end_row(&self) -> String {
        "\t".repeat((self.last_column - self.place.unwrap_or_default().1) as usize)
    }
}

fn text_of(value: &DataRef) -> String {
    const SECONDS_PER_DAY: f64 = 86_400.0;
    let tidy = |text: &str| -> String {
        let letters = text.trim().chars().take(LONGEST_CELL_LETTERS);
        letters.map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
    };
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => {
            let text = if (1e-9..1e20).contains(&number.abs()) || *number == 0.0 {
                number.to_string()
            } else {
                format!("{number:e}")
            };
            // "1.234" could be a thousand and more, and "1.2340" cannot.
            let may_be_grouped =
                text.split_once('.').is_some_and(|it| it.1.len() == 3) && !text.contains('e');
            if may_be_grouped { text + "0" } else { text }
        }
        DataRef::Bool(is_true) => u8::from(*is_true).to_string(),
        DataRef::DateTime(time) => {
            let seconds = (time.as_f64() * SECONDS_PER_DAY).rem_euclid(SECONDS_PER_DAY);
            format!("{}:{:09.6}", (seconds / 60.0).floor(), seconds % 60.0)
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            tidy(text)
        }
        DataRef::SharedString(text) => tidy(text),
        DataRef::Error(error) => error.to_string(),
    }
}
