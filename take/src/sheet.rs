//! A small table of words that a person keeps in a spreadsheet: a study, or a take's markers.

use std::borrow::Cow;
use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{Data, Reader, SheetVisible, Sheets};
use encoding_rs::{Encoding, WINDOWS_1252};

use crate::Result;
use crate::error::unsuitable;

const MOST_MEGABYTES: u64 = 8;
const MOST_ROWS: usize = 5000;
const MOST_COLUMNS: usize = 256;
/// The headings come within so many rows of titles and notes.
const MOST_TITLE_ROWS: usize = 30;
/// What R, pandas and Excel write for an empty cell.
const MISSING: [&str; 3] = ["NA", "NaN", "#N/A"];

/// A row that is not empty.
#[derive(Clone)]
pub struct Row {
    /// As the spreadsheet shows it.
    pub number: usize,
    /// Trimmed, and without the empty ones at the end.
    pub cells: Vec<String>,
}

impl Row {
    fn new(number: usize, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Option<Self> {
        let tidy = |cell: &str| cell.trim_matches(['\u{feff}', '\u{200b}', '\x1a']).trim().into();
        let mut cells: Vec<String> = cells.into_iter().map(|cell| tidy(cell.as_ref())).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Self { number, cells })
    }

    /// Empty past the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// Whether a cell is empty, or says that it is.
pub fn is_missing(cell: &str) -> bool {
    cell.is_empty() || MISSING.contains(&cell)
}

/// The rows from the first that the caller knows.
pub struct Sheet {
    /// That row, which is usually the headings.
    pub first: Row,
    /// Those after it, without repeats of it.
    pub rows: Vec<Row>,
    /// Whether it is text with semicolons, as saved where a point may group thousands.
    has_semicolons: bool,
}

impl Sheet {
    /// Reads text with any usual delimiter, or a workbook's first shown sheet that has a row which
    /// `is_first`. `None` if there is no such row.
    pub fn read(path: &Path, is_first: impl Fn(&Row) -> bool) -> Result<Option<Self>> {
        if path.exists() && !path.is_file() {
            return Err(unsuitable("it is no file"));
        }
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take((MOST_MEGABYTES << 20) + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MOST_MEGABYTES << 20 {
            return Err(unsuitable(format!("it is over the limit of {MOST_MEGABYTES} MB")));
        }
        let from_first = |mut rows: Vec<Row>, has_semicolons| {
            let place = rows.iter().take(MOST_TITLE_ROWS).position(&is_first)?;
            let first = rows.drain(..=place).next_back()?;
            rows.retain(|row| row.cells != first.cells);
            Some(Self { first, rows, has_semicolons })
        };
        let is_workbook = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11");
        let sheet = if is_workbook {
            let sheets = sheets_of(&bytes).map_err(|error| {
                unsuitable(format!("it is no workbook that can be read ({error}). Save it as CSV"))
            })?;
            sheets.into_iter().find_map(|rows| from_first(rows, false))
        } else {
            let text = decoded(&bytes).replace("\r\n", "\n").replace('\r', "\n");
            let split = |&delimiter: &u8| from_first(rows_of(&text, delimiter), delimiter == b';');
            // Of equals the last is taken.
            b"|\t;,".iter().filter_map(split).max_by_key(|sheet| sheet.first.cells.len())
        };
        match sheet {
            Some(sheet) if sheet.rows.len() > MOST_ROWS => {
                Err(unsuitable(format!("it has over {MOST_ROWS} rows")))
            }
            sheet => Ok(sheet),
        }
    }

    /// A number's cell with a decimal point. One that could mean two numbers is an error.
    pub fn with_point(&self, cell: &str) -> Result<String, String> {
        let mark = if self.has_semicolons { '.' } else { ',' };
        let is_ambiguous = cell.split_once(mark).is_some_and(|(whole, rest)| {
            let is_group = rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit());
            is_group && whole.parse::<i32>().is_ok_and(|whole| (1..1000).contains(&whole.abs()))
        });
        match is_ambiguous {
            true => Err(format!(
                "{cell} could be thousands or a decimal. Write {} or {cell}0",
                cell.replace(mark, "")
            )),
            false => Ok(cell.replace(',', ".").replace('−', "-")),
        }
    }
}

fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (None, Ok(text)) => text.into(),
        // A byte order mark overrules this.
        _ => WINDOWS_1252.decode(bytes).0,
    }
}

fn rows_of(text: &str, delimiter: u8) -> Vec<Row> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.has_headers(false).flexible(true).delimiter(delimiter);
    let mut rows = Vec::new();
    let mut number = 0;
    for record in reader.from_reader(text.as_bytes()).into_records().map_while(Result::ok) {
        // The reader passes over empty lines, which a spreadsheet counts.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        number += 1 + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        rows.extend(Row::new(number, &record));
    }
    rows
}

fn sheets_of(bytes: &[u8]) -> Result<Vec<Vec<Row>>, calamine::Error> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))?;
    let mut sheets = Vec::new();
    let mut listed = workbook.sheets_metadata().to_vec();
    listed.retain(|sheet| sheet.visible == SheetVisible::Visible);
    for name in listed.into_iter().map(|sheet| sheet.name) {
        let mut cells = Vec::new();
        if let Sheets::Xlsx(workbook) = &mut workbook {
            // As a range, one stray cell far down would take gigabytes. A chart has no cells.
            let Ok(mut reader) = workbook.worksheet_cells_reader(&name) else { continue };
            while let Some(cell) = reader.next_cell()? {
                let (row, column) = cell.get_position();
                let text = text_of(&cell.get_value().clone().into());
                cells.extend((!text.is_empty()).then_some((row as usize, column as usize, text)));
            }
        } else {
            let range = workbook.worksheet_range(&name)?;
            let (top, left) = range.start().unwrap_or_default();
            cells.extend(range.used_cells().map(|(row, column, value)| {
                (top as usize + row, left as usize + column, text_of(value))
            }));
        }
        let row = |own: &[(usize, usize, String)]| {
            let mut texts = [""; MOST_COLUMNS];
            own.iter().for_each(|(_, column, text)| texts[(*column).min(MOST_COLUMNS - 1)] = text);
            Row::new(own[0].0 + 1, texts)
        };
        let rows = cells.chunk_by(|a, b| a.0 == b.0).take(MOST_TITLE_ROWS + MOST_ROWS + 1);
        sheets.push(rows.filter_map(row).collect());
    }
    Ok(sheets)
}

/// A time is written in full, so that nothing that a spreadsheet took for one passes for a number.
fn text_of(value: &Data) -> String {
    match value {
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let seconds = (time.as_f64() * 86_400e3).round() / 1e3;
            let minutes = (seconds / 60.0).floor();
            format!("{}:{:02}:{:06.3}", (minutes / 60.0).floor(), minutes % 60.0, seconds % 60.0)
        }
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
        }
        other => other.to_string(),
    }
}
