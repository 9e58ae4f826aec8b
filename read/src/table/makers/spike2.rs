//! Spike2's text: a block for each channel. After "CHANNEL" come its kind, a comment, its title
//! and its unit, and then "START" with the first sample's time and the interval.

use super::naming::{set_name, set_unit};
use crate::grid::Header;
use crate::table::notes::Notes;

/// The interval has five decimals. The rate after the unit is used if it could be rounded to that.
const ROUNDING_S: f64 = 0.5e-5;

pub fn amend(notes: &Notes, header: &mut Header) {
    let found = notes.position("CHANNEL").and(notes.position("START"));
    let (Some(start), [column]) = (found, &mut header.columns[..]) else { return };
    let cell = |lines_above: u64, index: usize| {
        let note = notes.0.iter().find(|note| note.line + lines_above == notes.0[start].line);
        note.and_then(|note| note.cells.get(index)).map_or("", String::as_str)
    };
    let positive = |text: &str| text.parse::<f64>().ok().filter(|&value| value > 0.0);
    set_name(column, cell(2, 0));
    set_unit(column, cell(1, 0));
    if let Some(interval_s) = positive(cell(0, 2)) {
        let fits = |rate_hz: &f64| (1.0 / rate_hz - interval_s).abs() <= ROUNDING_S;
        let stated_hz = positive(cell(1, 1)).filter(fits);
        column.rate_hz = Some(stated_hz.unwrap_or(1.0 / interval_s));
    }
}
