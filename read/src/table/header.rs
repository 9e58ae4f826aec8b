//! The plain reading of the lines above a table's numbers: names, units and rates.
//!
//! Channel numbers and names rest on it, so what it makes of a file must not change. What more
//! there is to know about a maker's files goes in `makers`, which amends this reading.

use super::cells::{Delimiter, is_comment};
use super::layout::Layout;
use super::makers::{biometrics, delsys, opensignals, vicon};
use super::notes::cells_of;
use super::stated_rate::{hertz, rate_below, rate_in};
use crate::error::{Result, refuse};
use crate::grid::{Header, Heading};
use crate::names::plain;

pub fn read(layout: &Layout) -> Result<Header> {
    let mut columns = vec![Heading::default(); layout.is_numeric.len()];
    let lines = &layout.preamble[..read_headings(&mut columns, layout)?];
    // Cells are joined by tabs, so that a comma can only be part of a number or of prose.
    let notes: Vec<_> =
        lines.iter().map(|line| cells_of(&line.text, layout.delimiter).join("\t")).collect();
    let mut rates_hz = Vec::new();
    for (index, (line, note)) in lines.iter().zip(&notes).enumerate() {
        let listed = opensignals::columns(&line.text).map(|names| ("columns".into(), names));
        if let Some((key, items)) = listed.or_else(|| keyed_list(note)) {
            read_list(&mut columns, &key, &items);
        }
        match biometrics::column_of(note, &columns).or_else(|| delsys::column_of(note, &columns)) {
            Some(column) => read_channel_note(&mut columns[column], note),
            None => rates_hz.extend(rate_in(note).or_else(|| {
                let below = notes.get(index + 1)?;
                rate_below(note, below).or_else(|| vicon::rate_below(note, below))
            })),
        }
    }
    Ok(Header { columns, rates_hz, ..Header::default() })
}

/// Takes the rows of names, units and rates, and returns how many lines are above them.
fn read_headings(columns: &mut [Heading], layout: &Layout) -> Result<usize> {
    let width = columns.len();
    let numeric_width = layout.numeric_width();
    for (index, line) in layout.preamble.iter().map(|line| &line.text).enumerate().rev() {
        let mut cells = cells_of(line, layout.delimiter);
        let filled: Vec<_> = cells.iter().filter(|cell| !cell.is_empty()).collect();
        if filled.iter().all(|cell| cell.chars().all(|letter| "-=_*".contains(letter))) {
            continue;
        }
        let is_units = filled.iter().all(|cell| plain::is_unit(cell));
        if cells.len() <= width && (is_units || filled.iter().all(|cell| hertz(cell).is_some())) {
            for (column, cell) in columns.iter_mut().zip(&cells) {
                match hertz(cell) {
                    Some(rate_hz) => column.rate_hz = Some(rate_hz),
                    None => column.unit = plain::tidy_unit(cell),
                }
            }
            continue;
        }
        let is_note = cells.iter().any(|cell| cell.ends_with(['=', ':']))
            || rate_in(&cells.join("\t")).is_some()
            || (cells.len() == 1
                && (cells[0].contains([':', '=']) || is_comment(line) && cells[0].contains(' ')));
        if is_note
            || (cells.len() > width && (layout.delimiter == Delimiter::Spaces || is_comment(line)))
        {
            return Ok(index + 1);
        }
        if cells.len() < numeric_width {
            let is_split_number =
                layout.delimiter == Delimiter::Char(',') && cells.len() > 1 && !is_comment(line);
            if is_split_number && 2 * cells.len() >= numeric_width {
                refuse!(
                    Malformed,
                    "its {} headings do not match the {numeric_width} cells of line {}. If the commas are \
                         decimal too, save it with semicolons",
                    cells.len(),
                    layout.first_line
                );
            }
            return Ok(index + 1);
        }
        for (column, cell) in columns.iter_mut().zip(cells.drain(..)) {
            let (name, unit) = plain::name_and_unit(&cell);
            column.name = name;
            column.unit = if unit.is_empty() { std::mem::take(&mut column.unit) } else { unit };
        }
        return Ok(index);
    }
    Ok(0)
}

/// A note such as "Labels: EMG, Force".
fn keyed_list(note: &str) -> Option<(String, Vec<String>)> {
    let (key, list) = note.split_once([':', '='])?;
    let items = list.trim_start_matches('=').split(['\t', ',']).map(str::trim);
    Some((key.trim().to_lowercase(), items.filter(|it| !it.is_empty()).map(String::from).collect()))
}

fn read_list(columns: &mut [Heading], key: &str, items: &[String]) {
    let is_one_each = items.len() == columns.len();
    for (column, item) in columns.iter_mut().zip(items.iter().cycle()) {
        let lacks_unit = column.unit.is_empty() && plain::role(&column.name, "").is_none();
        match key.trim_end_matches('s') {
            "label" | "column" | "channeltitle" if is_one_each && column.name.is_empty() => {
                (column.name, column.unit) = plain::name_and_unit(item);
            }
            "unit" if lacks_unit && (is_one_each || items.len() == 1) => {
                column.unit = plain::tidy_unit(item);
            }
            _ => {}
        }
    }
}

/// Takes what a note about one channel states: a name in quotes, a unit, a rate.
fn read_channel_note(column: &mut Heading, note: &str) {
    if column.name.is_empty() {
        column.name = note.split('\'').nth(1).unwrap_or("").into();
    }
    let after = |key: &str| Some(&note[note.to_ascii_lowercase().find(key)? + key.len()..]);
    let rest = after("units:").or_else(|| after("unit:")).unwrap_or("");
    if let Some(unit) = rest.split([' ', '\t', ',']).find(|it| !it.is_empty()) {
        column.unit = plain::tidy_unit(unit);
    }
    column.rate_hz = rate_in(note).or(column.rate_hz);
}
