//! Headers with a section for each channel, as Myosystem's: "[canal 1]", then "Unidade = uV".

use super::naming::set_unit;
use crate::grid::Heading;
use crate::names::{full, lists};
use crate::role::Role;
use crate::table::notes::{Note, Notes};

const UNIT_KEYS: &str = "unit units unidade unidad unité unità einheit eenheid jednostka";

fn unit_in(note: &Note) -> Option<&str> {
    let (key, unit) = note.text.split_once(['=', ':'])?;
    lists(UNIT_KEYS, &key.trim().to_lowercase()).then_some(unit.trim())
}

/// `columns` are those after the clocks.
pub fn amend(notes: &Notes, columns: &mut [Heading]) {
    let is_title =
        |note: &Note| note.text.trim().starts_with('[') && note.text.trim().ends_with(']');
    let sections = notes.0.split(is_title).skip(1);
    let sections: Vec<_> =
        sections.filter_map(|section| Some((section, section.iter().find_map(unit_in)?))).collect();
    if sections.len() != columns.len() || columns.iter().any(|column| !column.unit.is_empty()) {
        return;
    }
    let is_auxiliary = |section: &[Note]| {
        section
            .iter()
            .flat_map(|note| full::words(&note.text))
            .any(|word| word.starts_with("auxil"))
    };
    // An auxiliary input may have a muscle on it, but then it has the others' unit.
    let is_main_unit =
        |unit: &str| sections.iter().any(|(section, own)| *own == unit && !is_auxiliary(section));
    for (column, (_, unit)) in columns.iter_mut().zip(&sections) {
        set_unit(column, unit);
        if !is_main_unit(unit) && !sections.iter().all(|(section, _)| is_auxiliary(section)) {
            column.role = Some(Role::OtherSensor);
        }
    }
}
