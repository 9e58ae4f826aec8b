//! What an amplifier or a recorder does to a hold. It is not undone, so the warning is what counts.

use myobench_reference::{filtered, resampled, sine, through};
use rayon::prelude::*;

use crate::hold::{Clean, HOLDS, RMS, error_cells, sum};
use crate::table::{Table, how_many, warnings_cell};
use crate::trial::{RATE_HZ, gain, measure};

pub(super) fn notched(samples: &[f32], hz: f64, q: f64) -> Vec<f32> {
    through(samples, RATE_HZ, |s| (s * s + hz * hz) / (s * s + s * hz / q + hz * hz))
}

/// By a Butterworth filter's gain.
pub(super) fn low_passed(samples: &[f32], cutoff_hz: f64, order: i32) -> Vec<f32> {
    filtered(samples, RATE_HZ, |hz| (1.0 + (hz / cutoff_hz).powi(2 * order)).powf(-0.5))
}

/// Taken at a lower rate, with each value written `times` times.
pub(super) fn repeated(samples: &[f32], times: usize) -> Vec<f32> {
    let slow = resampled(samples, RATE_HZ, RATE_HZ / times as f64);
    slow.into_iter().flat_map(|sample| std::iter::repeat_n(sample, times)).collect()
}

/// Then through a first-order high-pass, as an audio input has.
pub(super) fn rectified(samples: &[f32], high_pass_hz: f64) -> Vec<f32> {
    let sizes: Vec<_> = samples.iter().map(|sample| sample.abs()).collect();
    through(&sizes, RATE_HZ, |s| s / (s + high_pass_hz))
}

fn row(table: &mut Table, fault: &str, code: &str, spoil: impl Fn(&[f32]) -> Vec<Vec<f32>> + Sync) {
    let trial = |clean: &Clean| measure("analyze", RATE_HZ as u32, &spoil(&clean.samples), "");
    let takes: Vec<_> = HOLDS.par_iter().map(trial).collect();
    let [slope, initial] =
        error_cells(HOLDS.iter().zip(&takes).map(|(clean, take)| clean.change_in(take)));
    let warned = how_many(takes.iter().map(|take| take.warns_of(code)));
    let others = warnings_cell(&takes, |other| other != code);
    table.row(&[&fault, &format!("`{code}`"), &warned, &others, &slope, &initial]);
}

pub fn table() -> Table {
    let mut table = Table::new(&[
        "Fault",
        "Warning",
        "Warned",
        "Other warnings",
        "Slope, Hz/s",
        "Initial MDF, %",
    ]);
    for (hz, q) in [(60.0, 2.0), (50.0, 10.0), (50.0, 30.0)] {
        let name = format!("A notch at {hz} Hz with a Q of {q}");
        row(&mut table, &name, "notch", |it| vec![notched(it, hz, q)]);
    }
    for (hz, order) in [(150.0, 4), (250.0, 4), (150.0, 2)] {
        let name = format!("A low-pass of order {order} at {hz} Hz");
        row(&mut table, &name, "narrow_band", |it| vec![low_passed(it, hz, order)]);
    }
    row(&mut table, "A tone at 37 Hz, -10 dB", "tone", |it| {
        let seconds = it.len() as f64 / RATE_HZ;
        vec![sum(it, &sine(37.0, RATE_HZ, seconds, RMS * gain(-10.0)))]
    });
    for times in [2, 4] {
        let name = format!("Each value written {times} times");
        row(&mut table, &name, "repeated_samples", |it| vec![repeated(it, times)]);
    }
    for hz in [5.0, 20.0] {
        let name = format!("Rectified, then a high-pass at {hz} Hz");
        row(&mut table, &name, "rectified", |it| vec![rectified(it, hz)]);
    }
    row(&mut table, "Clipped at twice the RMS", "clipping", |it| {
        let limit = 2.0 * RMS as f32;
        vec![it.iter().map(|sample| sample.clamp(-limit, limit)).collect()]
    });
    row(&mut table, "A second channel that is the first times -0.5", "identical_channels", |it| {
        vec![it.to_vec(), it.iter().map(|sample| -0.5 * sample).collect()]
    });
    table
}
