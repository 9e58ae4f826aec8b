//! The columns of `summary.csv` that are averaged over people, and how the page writes them.

use crate::stats::Spread;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    Named(&'static str),
    /// Stored as a share, and shown in percent.
    Share,
    /// The channel's own, so only takes in one unit can be averaged.
    Amplitude,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Measure {
    pub column: &'static str,
    pub title: &'static str,
    pub unit: Unit,
    /// Whether it is a size above zero, so that one value can be a share of another.
    pub is_size: bool,
    /// Whether the page has it, and not only the tables.
    pub is_shown: bool,
}

const fn size(column: &'static str, title: &'static str, unit: Unit) -> Measure {
    Measure { column, title, unit, is_size: true, is_shown: true }
}

const fn change(column: &'static str, title: &'static str, unit: Unit) -> Measure {
    Measure { is_size: false, ..size(column, title, unit) }
}

const fn unshown(measure: Measure) -> Measure {
    Measure { is_shown: false, ..measure }
}

const HZ: Unit = Unit::Named("Hz");
const MVC: Unit = Unit::Named("%MVC");

pub(super) const FATIGUE_INDEX: Measure = change("fatigue_index", "Fatigue index", Unit::Share);
pub(super) const MEAN_MDF: Measure = size("mean_mdf_hz", "Mean MDF", HZ);
pub(super) const ENDURANCE: Measure = size("endurance_s", "Endurance", Unit::Named("s"));

pub(super) const MEASURES: &[Measure] = &[
    FATIGUE_INDEX,
    change("slope_hz_per_s", "MDF slope", Unit::Named("Hz/s")),
    change("slope_percent_per_min", "MDF slope", Unit::Named("%/min")),
    unshown(change("area_ratio", "Area ratio", Unit::Share)),
    size("initial_mdf_hz", "Initial MDF", HZ),
    size("final_mdf_hz", "Final MDF", HZ),
    MEAN_MDF,
    unshown(size("initial_mnf_hz", "Initial MNF", HZ)),
    unshown(change("mnf_slope_hz_per_s", "MNF slope", Unit::Named("Hz/s"))),
    size("mean_mnf_hz", "Mean MNF", HZ),
    unshown(size("initial_rms", "Initial RMS", Unit::Amplitude)),
    unshown(size("final_rms", "Final RMS", Unit::Amplitude)),
    size("mean_rms", "Mean RMS", Unit::Amplitude),
    unshown(size("initial_percent_mvc", "Initial RMS", MVC)),
    unshown(size("final_percent_mvc", "Final RMS", MVC)),
    size("mean_percent_mvc", "Mean RMS", MVC),
    change("rms_slope_percent_per_min", "RMS slope", Unit::Named("%/min")),
    ENDURANCE,
    size("repetitions", "Repetitions", Unit::Named("")),
    unshown(change("slope_hz_per_repetition", "MDF slope", Unit::Named("Hz/repetition"))),
    size("velocity_m_s", "Conduction velocity", Unit::Named("m/s")),
    change("last_effort", "Last rating of effort", Unit::Named("")),
];

impl Measure {
    /// Such as "Mean RMS (mV)", for a muscle in that unit.
    pub fn label(&self, amplitude_unit: &str) -> String {
        let unit = match self.unit {
            Unit::Named(unit) => unit,
            Unit::Share => "%",
            Unit::Amplitude => amplitude_unit,
        };
        if unit.is_empty() { self.title.into() } else { format!("{} ({unit})", self.title) }
    }

    /// A value in the unit of its label.
    pub fn shown(&self, value: f64) -> f64 {
        if self.unit == Unit::Share { 100.0 * value } else { value }
    }

    /// In that unit, all with the decimals that give the largest three digits.
    pub fn figures<const COUNT: usize>(&self, values: [f64; COUNT]) -> [String; COUNT] {
        let values = values.map(|value| self.shown(value));
        let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let magnitude = if largest > 0.0 { largest.log10().floor() as i32 } else { 2 };
        let decimals = match self.unit {
            Unit::Share | HZ => 1,
            _ => (2 - magnitude).clamp(0, 12),
        };
        let gain = 10_f64.powi(decimals);
        // Adding zero turns -0 into 0.
        values.map(|value| format!("{:.*}", decimals as usize, (value * gain).round() / gain + 0.0))
    }

    /// Such as "12.3 ± 4.5".
    pub fn mean_and_sd(&self, spread: Spread) -> String {
        match spread.sd {
            Some(sd) => self.figures([spread.mean, sd]).join(" ± "),
            None => self.figures([spread.mean]).concat(),
        }
    }
}
