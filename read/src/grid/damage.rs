//! How much damage a table may have, and what is said of it.

use crate::caution::{Caution, CautionKind};

/// With more damage than one row in so many, something else is wrong with a table.
const ROWS_PER_DAMAGED: u64 = 200;
pub const MOST_DAMAGED_ROWS: usize = 10_000;
/// More lines of text after the last row are no footer, but rows that went wrong.
pub const LONGEST_FOOTER: usize = 100;
const MOST_NAMED: usize = 10;

pub fn is_slight(damaged_rows: usize, rows: u64) -> bool {
    damaged_rows <= MOST_DAMAGED_ROWS && damaged_rows as u64 * ROWS_PER_DAMAGED <= rows
}

/// As in "lines 3, 17": the first few `places`.
pub fn named(place_name: &str, places: &[u64]) -> String {
    let first: Vec<_> = places.iter().take(MOST_NAMED).map(u64::to_string).collect();
    let plural = if places.len() > 1 { "s" } else { "" };
    let more = places.len() - first.len();
    let more = if more > 0 { format!(" and {more} more") } else { String::new() };
    format!("{place_name}{plural} {}{more}", first.join(", "))
}

pub fn caution(place_name: &str, places: &[u64]) -> Option<Caution> {
    (!places.is_empty()).then(|| {
        let message = format!(
            "Damaged cells were taken as missing samples, in {}.",
            named(place_name, places)
        );
        Caution::new(CautionKind::DamagedCells, message)
    })
}
