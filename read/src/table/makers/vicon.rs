//! Vicon Nexus: "Devices" over the rate, then each device's title over the first of its columns.

use crate::grid::Heading;
use crate::names::full;
use crate::role::Role;
use crate::table::notes::Notes;
use crate::table::stated_rate::leading_number;

/// Part of the plain reading.
pub fn rate_below(title: &str, below: &str) -> Option<f64> {
    let rate = leading_number(below).filter(|_| title.eq_ignore_ascii_case("devices"));
    rate.map(|(rate_hz, _)| rate_hz)
}

/// A force plate's raw outputs are in volts, and only its title says what they are.
pub fn amend(notes: &Notes, columns: &mut [Heading]) {
    let titles = notes.position("Devices").and_then(|at| notes.0.get(at + 2));
    let Some(titles) = titles.filter(|it| it.cells.first().is_some_and(String::is_empty)) else {
        return;
    };
    let mut title = "";
    for (index, column) in columns.iter_mut().enumerate() {
        title = titles.cells.get(index).filter(|it| !it.is_empty()).map_or(title, String::as_str);
        if !column.name.to_lowercase().contains("emg") {
            column.role = full::role(title, &column.unit).filter(|&role| role == Role::Motion);
        }
    }
}
