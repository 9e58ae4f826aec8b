//! Rows whose cells carry the names of their columns, and how they are written.

use std::io;
use std::path::Path;

use crate::spreadsheet_text;
use crate::text::table_writer;

#[derive(Clone)]
pub(super) enum Cell {
    Text(String),
    Number(Option<f64>),
}

pub(super) type Cells = Vec<(&'static str, Cell)>;

pub(super) fn text(name: &'static str, text: &str) -> (&'static str, Cell) {
    (name, Cell::Text(spreadsheet_text(text)))
}

pub(super) fn number(name: &'static str, value: Option<f64>) -> (&'static str, Cell) {
    (name, Cell::Number(value.filter(|value| value.is_finite())))
}

pub(super) fn count(name: &'static str, count: usize) -> (&'static str, Cell) {
    number(name, Some(count as f64))
}

/// A 32-bit value with no more digits than it has.
pub(super) fn single(name: &'static str, value: Option<f32>) -> (&'static str, Cell) {
    number(name, value.and_then(|value| value.to_string().parse().ok()))
}

pub(super) fn cell_of<'a>(row: &'a Cells, column: &str) -> Option<&'a Cell> {
    row.iter().find(|(name, _)| *name == column).map(|(_, cell)| cell)
}

/// A row is empty in the columns that it lacks.
pub(super) fn write(
    path: &Path,
    columns: &[&str],
    rows: impl Iterator<Item = Cells>,
) -> io::Result<()> {
    let mut writer = table_writer().from_path(path)?;
    writer.write_record(columns)?;
    for row in rows {
        writer.write_record(columns.iter().map(|column| match cell_of(&row, column) {
            Some(Cell::Text(text)) => text.clone(),
            Some(Cell::Number(Some(value))) => value.to_string(),
            Some(Cell::Number(None)) | None => String::new(),
        }))?;
    }
    writer.flush()
}
