//! LabChart: lists such as "ChannelTitle=", which leave out the columns of time and date.

use super::naming::{set_name, set_unit};
use crate::grid::Heading;
use crate::names::full;
use crate::table::notes::Notes;

pub fn amend(notes: &Notes, columns: &mut [Heading]) {
    for (index, (column, title)) in columns.iter_mut().zip(notes.list("ChannelTitle")).enumerate() {
        set_name(column, title);
        // A channel is in the unit of its range, "2.000 mV", unless it was converted to another.
        let range = notes.list("Range").get(index).and_then(|range| range.rsplit(' ').next());
        let converted = notes.list("UnitName").get(index).map(String::as_str);
        for unit in [range.filter(|it| full::is_unit(it)), converted].into_iter().flatten() {
            set_unit(column, unit);
        }
    }
}
