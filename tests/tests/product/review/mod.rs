//! Recordings as they really come. Each fault is judged against the same signal without it.

mod cleaning;
mod sets;
mod showing;
mod structure;
mod verdicts;

use myobench_reference::{add, ramp, rest};
use myobench_tests::{Results, Scratch};

const RATE_HZ: f64 = 2000.0;
const RMS: f64 = 0.005;

fn at(time_s: f64) -> usize {
    (time_s * RATE_HZ) as usize
}

/// Multiplies each sample by a gain that depends on its time.
fn shaped(mut samples: Vec<f32>, gain: impl Fn(f64) -> f64) -> Vec<f32> {
    samples
        .iter_mut()
        .zip(0..)
        .for_each(|(it, index)| *it *= gain(f64::from(index) / RATE_HZ) as f32);
    samples
}

/// `muscle` from 5 s on, in noise 30 dB under `RMS` that goes on for 5 s after it.
fn in_rest(seed: u64, muscle: &[f32]) -> Vec<f32> {
    let mut samples = rest(seed, muscle.len() as f64 / RATE_HZ + 10.0, RMS / 31.6);
    add(&mut samples, at(5.0), muscle);
    samples
}

/// From 5 to 65 s, with a slope of -0.5 Hz/s.
fn hold(seed: u64) -> Vec<f32> {
    in_rest(seed, &ramp(seed, [100.0, 70.0], 60.0, RMS))
}

fn with(samples: &[f32], fault: &[f32]) -> Vec<f32> {
    let mut sum = samples.to_vec();
    add(&mut sum, 0, fault);
    sum
}

fn analyze_at(scratch: &Scratch, rate_hz: u32, samples: &[f32], flags: &str) -> Results {
    scratch.wav("take.wav", rate_hz, &[samples]);
    scratch.measure(format!("analyze take.wav {flags}").trim())
}

fn analyze(scratch: &Scratch, samples: &[f32], flags: &str) -> Results {
    analyze_at(scratch, RATE_HZ as u32, samples, flags)
}

fn slope(results: &Results) -> f64 {
    results.fatigue("slope_hz_per_s")
}

/// The times of the frames that were left out for a reason.
fn left_out_s(results: &Results, reason: &str) -> Vec<f64> {
    let reasons = results.cells_of(1, "frames", "left_out");
    let frames = results.column("frames", "time_s").into_iter().zip(reasons);
    frames.filter(|(_, cell)| cell == reason).map(|(time_s, _)| time_s).collect()
}

/// Of the first channel's sets.
fn kinds(results: &Results) -> Vec<&'static str> {
    let known = |set: &serde_json::Value| {
        ["hold", "repetitions", "brief"].into_iter().find(|&kind| set["kind"] == kind).unwrap()
    };
    results.of_channels("sets")[0].as_array().unwrap().iter().map(known).collect()
}
