//! BTS: one "Measure unit" for all tracks, which follow a frame and a time column.

use super::naming::set_unit;
use crate::grid::Heading;
use crate::names::plain;
use crate::table::notes::Notes;

pub fn amend(notes: &Notes, columns: &mut [Heading]) {
    let [unit] = notes.list("Measure unit") else { return };
    let is_track = |column: &&mut Heading| plain::role(&column.name, "").is_none();
    columns.iter_mut().filter(is_track).for_each(|column| set_unit(column, unit));
}
