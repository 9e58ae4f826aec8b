//! `cleaned.csv`: the time, and a column for each muscle's cleaned signal.

use std::fmt::Write;
use std::path::Path;

use myobench_results::internal::table_writer;
use myobench_results::{Channel, Take, spreadsheet_text};
use myobench_review::CleanedSignal;

use crate::{Cancel, Result};

const ROWS_PER_READ: usize = 1 << 16;

/// The headings are those that a recording's are read from, so the file can be analyzed too.
pub(crate) fn write(
    path: &Path,
    take: &Take,
    signals: &[CleanedSignal],
    rate_hz: f64,
    cancel: Cancel,
) -> Result<()> {
    let heading = |Channel { info, .. }: &Channel| match info.unit.as_str() {
        "" => spreadsheet_text(&info.name),
        unit => spreadsheet_text(&format!("{} ({unit})", info.name)),
    };
    let mut table = table_writer().from_path(path)?;
    table.write_record(["time_s".into()].into_iter().chain(take.channels.iter().map(heading)))?;
    let rows = signals.iter().map(CleanedSignal::count).max().unwrap_or(0);
    let mut cell = String::new();
    for first in (0..rows).step_by(ROWS_PER_READ) {
        cancel.check()?;
        let block = first..rows.min(first + ROWS_PER_READ);
        let columns = signals.iter().map(|signal| signal.read(block.clone()));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        for row in block {
            cell.clear();
            write!(cell, "{:.7}", row as f64 / rate_hz)?;
            table.write_field(&cell)?;
            for column in &columns {
                cell.clear();
                if let Some(sample) = column.get(row - first).filter(|sample| sample.is_finite()) {
                    write!(cell, "{sample:e}")?;
                }
                table.write_field(&cell)?;
            }
            table.write_record(None::<&str>)?;
        }
    }
    Ok(table.flush()?)
}
