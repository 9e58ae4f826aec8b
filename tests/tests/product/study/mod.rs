//! A fatigue study by the command: holds, trials, the report's finding, and the comparison.

mod cleaned;
mod compare;
mod finding;
mod hold;
mod means;
mod mvc;
mod table;
mod trial;

use myobench_reference::{add, ramp, rest, steady};

/// The RMS of a maximal contraction.
const MVC: f64 = 0.2;

/// Rest at 2,000 samples/s.
fn quiet(seed: u64, seconds: f64) -> Vec<f32> {
    rest(seed, seconds, 1e-3)
}

/// Adds a contraction whose level in %MVC is a function of the time into it.
fn contract(signal: &mut [f32], from_s: f64, muscle: &[f32], percent: impl Fn(f64) -> f64) {
    let level = |index: usize| (MVC * percent(index as f64 / 2000.0) / 100.0) as f32;
    let part: Vec<_> = muscle.iter().enumerate().map(|(index, it)| it * level(index)).collect();
    add(signal, (from_s * 2000.0) as usize, &part);
}

/// Three maximal attempts, whose ramps pass through any band, and then a hold at 50 %MVC from 30 s
/// on, over which MDF runs straight between two values. Six seconds of rest end it.
fn participant(seed: u64, hold_s: f64, mdf_hz: [f64; 2]) -> Vec<f32> {
    let mut signal = quiet(seed, 36.0 + hold_s);
    for (attempt, from_s) in [3.0, 12.0, 21.0].into_iter().enumerate() {
        let muscle = steady(100 * seed + attempt as u64, 130.0, 5.0, 1.0);
        contract(&mut signal, from_s, &muscle, |time_s| 100.0 * time_s.min(5.0 - time_s).min(1.0));
    }
    contract(&mut signal, 30.0, &ramp(seed, mdf_hz, hold_s, 1.0), |_| 50.0);
    signal
}

/// The cells of a table, by row and then by the column's name.
fn rows(table: &str) -> Vec<std::collections::HashMap<String, String>> {
    csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect()
}
