//! Biometrics: a note for each column, as in "Channel 2: 'BF', 6563 values, engineering units: mV".

use crate::grid::Heading;

/// The column that a note is about. Part of the plain reading.
pub fn column_of(note: &str, columns: &[Heading]) -> Option<usize> {
    let lower = note.to_lowercase();
    let number: usize = lower.split_once(':')?.0.strip_prefix("channel")?.trim().parse().ok()?;
    // Beside headings, the number may or may not count a time column.
    number.checked_sub(1).filter(|&index| columns.get(index).is_some_and(|it| it.name.is_empty()))
}
