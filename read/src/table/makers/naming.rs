//! Gives a column the name and the unit that a header has for it.

use crate::grid::Heading;
use crate::names::full;

/// Names a column. A unit in the name is taken too.
pub fn set_name(column: &mut Heading, text: &str) {
    let (name, unit) = full::name_and_unit(text);
    column.name = name;
    column.unit = unit;
}

/// Gives a column its unit, unless the text states none.
pub fn set_unit(column: &mut Heading, text: &str) {
    let unit = full::tidy_unit(text);
    if !unit.is_empty() {
        column.unit = unit;
    }
}
