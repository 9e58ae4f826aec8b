//! Runs of the command, each in a folder of its own.

use std::ops::Deref;
use std::path::Path;

use myobench_tests::{Results, Scratch};
use rayon::prelude::*;

/// That of the reference's signals.
pub const RATE_HZ: f64 = 2000.0;

/// The index of the sample at a time.
pub fn at(time_s: f64) -> usize {
    (time_s * RATE_HZ) as usize
}

/// The amplitude ratio of so many decibels.
pub fn gain(db: f64) -> f64 {
    10_f64.powf(db / 20.0)
}

/// Runs a trial with each of the seeds from 1 to `count`, on all cores.
pub fn seeded<T: Send>(count: u64, trial: impl Fn(u64) -> T + Sync + Send) -> Vec<T> {
    (1..=count).into_par_iter().map(trial).collect()
}

/// Results whose folder is deleted with them.
pub struct Measured {
    results: Results,
    _scratch: Scratch,
}

impl Deref for Measured {
    type Target = Results;

    fn deref(&self) -> &Results {
        &self.results
    }
}

impl Measured {
    /// NaN where the command gives no number.
    pub fn figure(&self, pointer: &str) -> f64 {
        self.summary.pointer(pointer).and_then(|it| it.as_f64()).unwrap_or(f64::NAN)
    }

    /// Whether any channel has this warning.
    pub fn warns_of(&self, code: &str) -> bool {
        let lists = self.of_channels("warnings").into_iter().filter_map(|it| it.as_array());
        lists.flatten().any(|warning| warning["code"] == code)
    }
}

/// Runs `myobench COMMAND FILE FLAGS` on a WAV of these channels.
pub fn measure(command: &str, rate_hz: u32, channels: &[Vec<f32>], flags: &str) -> Measured {
    let scratch = Scratch::default();
    scratch.wav("take.wav", rate_hz, &channels.iter().map(Vec::as_slice).collect::<Vec<_>>());
    let results = scratch.measure(format!("{command} take.wav {flags}").trim());
    Measured { results, _scratch: scratch }
}

pub fn analyze_file(path: &Path, flags: &str) -> Measured {
    let scratch = Scratch::default();
    scratch.copy(path, "take");
    let results = scratch.measure(format!("analyze take {flags}").trim());
    Measured { results, _scratch: scratch }
}

pub fn analyze(samples: &[f32], flags: &str) -> Measured {
    measure("analyze", RATE_HZ as u32, &[samples.to_vec()], flags)
}
