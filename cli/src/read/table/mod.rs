//! One tolerant reader for tables of text. It reads a file twice: first to learn what its columns
//! are and to refuse what it would misread, then to stream them.

mod cells;
mod dialect;
mod header;
mod lines;
mod rate;
mod rows;
mod survey;

use std::path::Path;

use anyhow::Result;
pub use cells::Decimal;
pub(super) use lines::decode;

use super::{BLOCK_SAMPLES, Hints, Reader, Recording, Signal, roles};
use dialect::Layout;
use header::Header;
use rows::Rows;
use survey::Survey;

/// Above this an `f32` no longer holds every whole number.
const LARGEST_EXACT: f64 = 16_777_216.0;

struct Table {
    rows: Rows,
    /// For each signal its column, its number of rows, and an offset that is taken off.
    lanes: Vec<(usize, u64, f64)>,
    row: u64,
}

pub fn open(path: &Path, hints: Hints) -> Result<Recording> {
    let layout = Layout::detect(path, hints.decimal)?;
    let header = Header::read(&layout)?;
    let (surveys, mut passed_over) = Survey::of_all(Rows::open(path, &layout)?)?;
    let role = |(column, survey): (&header::Column, &Survey)| match roles::by_name(
        &column.name,
        &column.unit,
    ) {
        // An axis called "x", or a signal called "t".
        Some(roles::TIME) if column.name.len() == 1 && column.unit.is_empty() => {
            survey.role().map(|_| roles::TIME)
        }
        Some(role) => Some(role),
        None if roles::may_be_counter(&column.name) && survey.role() == Some(roles::TIME) => {
            Some(roles::COUNTER)
        }
        None => survey.role(),
    };
    let roles: Vec<_> = header.columns.iter().zip(&surveys).map(role).collect();
    let (mut signals, mut lanes) = (Vec::new(), Vec::new());
    for (index, (column, survey)) in header.columns.iter().zip(&surveys).enumerate() {
        let name = if column.name.is_empty() {
            format!("Column {}", index + 1)
        } else {
            column.name.clone()
        };
        if survey.count == 0 || !layout.is_numeric[index] {
            let is_text = !column.name.is_empty() || survey.has_text;
            passed_over.extend(is_text.then(|| format!("{name} (no numbers)")));
            continue;
        }
        let rate_hz = match rate::of_column(index, &header, &surveys, &roles, hints.rate_hz) {
            Err(error) if roles[index].is_none() => return Err(error),
            found => found.unwrap_or(0.0),
        };
        let unit = match column.unit.as_str() {
            "" if survey.is_whole => "counts",
            "" => roles::NO_UNIT,
            unit => unit,
        };
        signals.push(Signal {
            name,
            unit: unit.into(),
            rate_hz,
            left_out: roles[index].or(roles::by_rate(rate_hz)),
        });
        lanes.push((
            index,
            survey.rows,
            if survey.first.abs() > LARGEST_EXACT { survey.first } else { 0.0 },
        ));
    }
    let kept = signals.iter().zip(&lanes).find(|(signal, _)| signal.left_out.is_none());
    let duration_s = kept.map(|(signal, lane)| lane.1 as f64 / signal.rate_hz);
    let reader = Box::new(Table { rows: Rows::open(path, &layout)?, lanes, row: 0 });
    Ok(Recording { signals, is_audio: false, passed_over, duration_s, reader })
}

impl Reader for Table {
    fn read(&mut self, blocks: &mut [Vec<f32>]) -> Result<bool> {
        let first = self.row;
        while self.row - first < (BLOCK_SAMPLES / blocks.len().max(1)) as u64
            && self.rows.advance()?
        {
            for (&(column, rows, offset), block) in self.lanes.iter().zip(blocks.iter_mut()) {
                block.extend(
                    (self.row < rows).then_some((self.rows.values[column] - offset) as f32),
                );
            }
            self.row += 1;
        }
        Ok(self.row > first)
    }
}

/// A column of a small table. Missing values are NaN.
pub struct Column {
    pub name: String,
    pub values: Vec<f64>,
    /// Whether its name or its unit says that it is time. If so, it is in seconds.
    pub is_time: bool,
}

/// The numeric columns of a table that need not be evenly spaced. Empty if it has only a header.
pub fn read_columns(path: &Path) -> Result<Vec<Column>> {
    const MOST_VALUES: usize = 20_000_000;
    let layout = match Layout::detect(path, None) {
        Err(error) if error.downcast_ref().is_some_and(|it: &dialect::NoNumbers| it.lines <= 1) => {
            return Ok(Vec::new());
        }
        layout => layout?,
    };
    let header = Header::read(&layout)?;
    let (mut rows, mut values) =
        (Rows::open(path, &layout)?, vec![Vec::new(); header.columns.len()]);
    while rows.advance()? {
        values.iter_mut().zip(&rows.values).for_each(|(column, &value)| column.push(value));
        anyhow::ensure!(
            values.len() * values[0].len() <= MOST_VALUES,
            "it has over {MOST_VALUES} values"
        );
    }
    let numeric = header
        .columns
        .into_iter()
        .zip(values)
        .zip(layout.is_numeric)
        .filter(|(_, is_numeric)| *is_numeric);
    let column = |((column, mut values), _): ((header::Column, Vec<f64>), _)| {
        let seconds = roles::seconds_per(&column.unit).unwrap_or(1.0);
        values.iter_mut().for_each(|value| *value *= seconds);
        Column {
            is_time: roles::by_name(&column.name, &column.unit) == Some(roles::TIME),
            name: column.name,
            values,
        }
    };
    Ok(numeric.map(column).collect())
}
