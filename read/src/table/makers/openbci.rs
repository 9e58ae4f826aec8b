//! OpenBCI: a sample index, the amplifier's channels, and then the board's other inputs. Older
//! files have no headings, and say so in prose.

use crate::grid::Heading;
use crate::names::full;
use crate::role::Role;
use crate::table::notes::Notes;

/// The accelerometer's axes, or the inputs that replace them.
const AUXILIARY_COLUMNS: usize = 3;

pub fn amend(notes: &Notes, columns: &mut [Heading]) {
    let stated = notes.with("OpenBCI Raw").and(notes.with("Number of channels"));
    let count = stated.and_then(|note| {
        note.text
            .split(|letter: char| !letter.is_ascii_digit())
            .find_map(|it| it.parse::<usize>().ok())
    });
    let Some(count) = count else { return };
    let is_in_microvolts = notes.with("in microvolts").is_some();
    for (index, column) in columns.iter_mut().skip(1).enumerate() {
        if index < count && column.name.is_empty() {
            column.name = format!("EXG Channel {index}");
            column.unit = if is_in_microvolts { "µV" } else { "" }.into();
        }
        let is_unnamed_input = column.name.is_empty() && index - count < AUXILIARY_COLUMNS;
        if is_unnamed_input || full::words(&column.name) == ["analog", "channel"] {
            column.role = Some(Role::OtherSensor);
        }
    }
}
