//! Delsys. EMGworks has a note for each column, which begins with "Label:" and its heading.
//! Trigno Discover has each sensor's name over the first of its columns, then a row of modes.

use crate::grid::Heading;
use crate::names::full;
use crate::table::notes::Notes;

/// The column that a note is about. Part of the plain reading.
pub fn column_of(note: &str, columns: &[Heading]) -> Option<usize> {
    let lower = note.to_lowercase();
    let rest = lower.strip_prefix("label:")?.trim_start();
    let is_named = |column: &Heading| {
        rest.strip_prefix(&column.name.to_lowercase()).is_some_and(|it| it.starts_with([' ', '\t']))
    };
    let named = columns.iter().enumerate().filter(|(_, column)| is_named(column));
    named.max_by_key(|(_, column)| column.name.len()).map(|(index, _)| index)
}

/// Every sensor's EMG is headed "EMG 1", so the sensor's name goes before that.
pub fn amend(notes: &Notes, columns: &mut [Heading]) {
    let is_modes = |text: &str| text.trim_start_matches('"').starts_with("sensor mode");
    let Some(pair) = notes.0.windows(2).find(|pair| is_modes(&pair[1].text)) else { return };
    let mut sensor = "";
    for (index, column) in columns.iter_mut().enumerate() {
        sensor =
            pair[0].cells.get(index).filter(|it| !it.is_empty()).map_or(sensor, String::as_str);
        if !sensor.is_empty() {
            column.role = full::role(&column.name, &column.unit);
            column.name = format!("{sensor}: {}", column.name);
        }
    }
}
