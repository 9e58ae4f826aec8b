//! Qualisys: keys in capitals, with the names under "CHANNEL_NAMES".

use super::naming::set_name;
use crate::grid::Heading;
use crate::table::notes::Notes;

pub fn amend(notes: &Notes, columns: &mut [Heading]) {
    columns
        .iter_mut()
        .zip(notes.list("CHANNEL_NAMES"))
        .for_each(|(column, name)| set_name(column, name));
}
