//! Headings in several rows, as Shimmer, Delsys, Cometa and others write them: names on top, and
//! under them units, rates, intervals or counts in any order.

use super::naming::{set_name, set_unit};
use crate::grid::Header;
use crate::names::{full, lists};
use crate::table::cells::{Delimiter, ONE_COLUMN, is_comment};
use crate::table::layout::Layout;
use crate::table::notes::{Note, Notes};
use crate::table::stated_rate::{hertz, leading_number, rate_in};

#[derive(Clone, Copy, PartialEq)]
enum Row {
    Units,
    Rates,
    /// Intervals, counts, rules and the like, which say nothing that is needed.
    Other,
}

/// What a row under the names is. `None` if it may be the names.
fn kind_of(note: &Note, layout: &Layout) -> Option<Row> {
    let filled: Vec<_> = note
        .cells
        .iter()
        .take(layout.numeric_width())
        .filter(|it| !it.is_empty())
        .map(|it| it.to_lowercase())
        .collect();
    let all = |holds: &dyn Fn(&str) -> bool| filled.iter().all(|cell| holds(cell));
    let is_quantity = |cell: &str| {
        leading_number(cell).is_some_and(|(_, unit)| lists("s ms sec samples points", unit))
    };
    let unit_count = filled.iter().filter(|cell| full::is_unit(cell)).count();
    if all(&|cell| cell.chars().all(|letter| "-=_*".contains(letter)))
        || all(&is_quantity)
        || all(&|cell| lists("cal raw uncal", cell))
    {
        Some(Row::Other)
    } else if all(&|cell| hertz(cell).is_some()) {
        Some(Row::Rates)
    } else {
        (2 * unit_count > filled.len() && all(&|cell| !cell.contains("emg"))).then_some(Row::Units)
    }
}

fn is_names(note: &Note, layout: &Layout) -> bool {
    let cells = &note.cells;
    let is_loose =
        [Delimiter::Spaces, ONE_COLUMN].contains(&layout.delimiter) || is_comment(&note.text);
    let fits = cells.len() >= layout.numeric_width()
        && !(is_loose && cells.len() > layout.is_numeric.len());
    // Cometa ends every name with a colon. A note has a colon after its first cell only.
    let keys = cells.iter().filter(|cell| cell.ends_with([':', '='])).count();
    let is_note = match &cells[..] {
        [only] => only.contains([':', '=']) || (is_comment(&note.text) && only.contains(' ')),
        _ => keys > 0 && keys < cells.len(),
    };
    fits && !is_note && rate_in(&cells.join("\t")).is_none()
}

pub fn amend(notes: &Notes, layout: &Layout, header: &mut Header) {
    let Some(at) = notes.0.iter().rposition(|note| kind_of(note, layout).is_none()) else { return };
    let names = &notes.0[at];
    let below = &notes.0[at + 1..];
    if !is_names(names, layout) {
        return;
    }
    let columns = &mut header.columns;
    let width = columns.len().max(names.cells.len());
    columns.resize(width, Default::default());
    for (column, cell) in columns.iter_mut().zip(&names.cells) {
        // A name or a unit that a note states elsewhere still holds.
        let earlier = column.clone();
        set_name(column, cell);
        if column.unit.is_empty() {
            set_unit(column, &earlier.unit);
        }
        if cell.is_empty() && below.is_empty() {
            column.name = earlier.name;
        }
    }
    for note in below {
        let kind = kind_of(note, layout);
        for (column, cell) in columns.iter_mut().zip(&note.cells) {
            match kind {
                Some(Row::Units) if column.unit.is_empty() => set_unit(column, cell),
                Some(Row::Rates) => column.rate_hz = hertz(cell),
                _ => {}
            }
        }
    }
}
