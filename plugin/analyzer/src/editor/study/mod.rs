//! The parts of the editor that run a study. None shows until the user opens Study.

mod cue;
pub mod panel;
pub mod participant;
pub mod strip;
pub mod take_table;
pub mod trends;

/// As a stopwatch shows it.
fn clock(seconds: f64) -> String {
    let whole_s = seconds as u64;
    format!("{}:{:02}", whole_s / 60, whole_s % 60)
}
