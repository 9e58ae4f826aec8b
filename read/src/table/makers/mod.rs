//! What is known of each maker's tables, a module for each. Each amends the plain reading, and
//! leaves alone a file that is not its maker's. One that rewrites lines is called from `rewrites`.

pub mod biometrics;
pub mod biopac;
mod bts;
pub mod chords;
pub mod delsys;
mod labchart;
pub mod labview;
mod naming;
mod openbci;
pub mod opensignals;
pub mod physionet;
mod qualisys;
mod sections;
pub mod serial;
mod spike2;
mod stacked;
#[cfg(test)]
mod tests;
pub mod vicon;
pub mod zones;

use super::layout::Layout;
use super::notes::Notes;
use crate::grid::{Header, Survey};
use crate::role::Role;

/// May add headings past the table's last column, for columns that are named but empty.
pub fn amend(notes: &Notes, layout: &Layout, surveys: &[Survey], header: &mut Header) {
    let clocks = leading_clocks(layout, surveys).min(layout.numeric_width());
    stacked::amend(notes, layout, header);

    let columns = &mut header.columns[..layout.numeric_width()];
    biopac::amend(notes, columns, clocks);
    bts::amend(notes, columns);
    delsys::amend(notes, columns);
    labchart::amend(notes, &mut columns[clocks..]);
    openbci::amend(notes, columns);
    opensignals::amend(notes, columns);
    qualisys::amend(notes, &mut columns[clocks..]);
    sections::amend(notes, &mut columns[clocks..]);
    vicon::amend(notes, columns);
    labview::amend(notes, header);
    spike2::amend(notes, header);
}

/// How many columns of time, dates or counts come first. A list of channels begins after them.
fn leading_clocks(layout: &Layout, surveys: &[Survey]) -> usize {
    let is_clock = |&(survey, &is_numeric): &(&Survey, &bool)| {
        let counts_up =
            matches!(survey.role(&Default::default()), Some(Role::Time | Role::Counter));
        if is_numeric { counts_up } else { survey.has_text }
    };
    surveys.iter().zip(&layout.is_numeric).take_while(is_clock).count()
}
