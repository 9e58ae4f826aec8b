//! The measurements. Each table's name is that of its marker in the page.

mod artefacts;
mod chain;
mod endurance;
mod false_alarms;
mod generator;
mod heartbeat;
mod hum;
mod noise;
mod onsets;
mod rates;
mod real_muscles;
mod real_takes;
mod repetitions;
mod slope;
mod spectrum;
mod velocity;
mod verdicts;

use crate::table::Table;

/// Gives `None` if it needs recordings that are absent.
type Measurement = fn() -> Option<Table>;

pub const TABLES: [(&str, Measurement); 19] = [
    ("real-takes", real_takes::table),
    ("verdicts", verdicts::table),
    ("generator", || Some(generator::table())),
    ("spectrum", || Some(spectrum::table())),
    ("rates", || Some(rates::table())),
    ("slope", || Some(slope::table())),
    ("onsets", || Some(onsets::synthetic())),
    ("repetitions", || Some(repetitions::table())),
    ("endurance", || Some(endurance::table())),
    ("velocity", || Some(velocity::table())),
    ("heartbeat", || Some(heartbeat::synthetic())),
    ("artefacts", || Some(artefacts::table())),
    ("hum", || Some(hum::table())),
    ("noise", || Some(noise::table())),
    ("chain", || Some(chain::table())),
    ("false-alarms", || Some(false_alarms::table())),
    ("real-hearts", heartbeat::real),
    ("real-onsets", onsets::real),
    ("real-muscles", real_muscles::table),
];
