//! Test tracks that carry their own truth: making them, analyzing them and scoring meters on them.

mod courses;
mod plugins;
mod scoring;

use std::f64::consts::{SQRT_2, TAU};

use myobench_reference::{add, assert_near, bursts, db, shaped, sine, steady};
use myobench_tests::Scratch;

/// The median frequency of a track of a minute. It holds for 10 s at a time.
const STAIRS_HZ: [f64; 6] = [120.0, 70.0, 110.0, 60.0, 140.0, 90.0];
const TRUE_RMS: f64 = 0.05;

fn stairs_hz(time_s: f64) -> f64 {
    STAIRS_HZ[(time_s.clamp(0.0, 59.9) / 10.0) as usize]
}

/// A reference at 2,000 samples/s. `truth` gives the median frequency and the RMS at a time.
fn tone(seconds: f64, truth: impl Fn(f64) -> [f64; 2]) -> Vec<f32> {
    let mut turns = 0.0;
    let sample = |index: u32| {
        let [mdf_hz, rms] = truth(f64::from(index) / 2000.0);
        turns += (500.0 + mdf_hz) / 2000.0;
        (SQRT_2 * rms * (TAU * turns).sin()) as f32
    };
    (0..(2000.0 * seconds) as u32).map(sample).collect()
}

/// The signal and the reference of the stairs, made without Myobench.
fn stairs(seed: u64) -> [Vec<f32>; 2] {
    let stair = |(mdf_hz, number): (f64, u64)| steady(10 * seed + number, mdf_hz, 10.0, TRUE_RMS);
    let signal = STAIRS_HZ.into_iter().zip(0..).flat_map(stair).collect();
    [signal, tone(60.0, |time_s| [stairs_hz(time_s), TRUE_RMS])]
}

fn with_stairs() -> Scratch {
    let scratch = Scratch::default();
    let [signal, tone] = stairs(1);
    scratch.wav("track.wav", 2000, &[&signal, &tone]);
    scratch
}

#[test]
fn analyze_hears_the_reference_and_logs_the_truth_with_the_frames() {
    let scratch = with_stairs();
    let printed = scratch.run("analyze track.wav --out out1").output;
    assert!(printed.contains("bias") && !printed.contains("fatigue"), "{printed}");
    let results = scratch.measure("analyze track.wav --full-scale-uv 1000");
    assert_eq!(results.of_channels("name").len(), 1);
    let [times_s, true_hz, true_rms] =
        ["time_s", "true_mdf_hz", "true_rms"].map(|name| results.column("frames", name));
    assert_eq!(times_s.len(), 591);
    for (row, &time_s) in times_s.iter().enumerate() {
        if stairs_hz(time_s - 0.55) == stairs_hz(time_s + 0.55) {
            assert_near!(true_hz[row], stairs_hz(time_s), 0.3, "at {time_s} s");
        }
        assert_near!(db(true_rms[row]), db(1000.0 * TRUE_RMS), 0.1, "at {time_s} s");
    }
    // A minute of noise leaves the bias uncertain by 0.8 Hz.
    assert_near!(results.number("/channels/0/agreement/bias_hz"), 0.0, 2.0);
    assert_near!(results.number("/channels/0/agreement/scatter_hz"), 6.0, 2.0);
    assert_near!(results.number("/channels/0/agreement/lag_s"), 0.0, 0.15);
    assert!(!results.warnings().contains(&"no_reference"));

    let report = results.text("report.html");
    assert!(report.contains("Against the reference") && !report.contains("points to"));
    scratch.run("report out2");
    assert!(results.text("report.html") == report);
}

#[test]
fn a_channel_that_is_asked_for_as_a_muscle_or_as_the_reference_is_that() {
    let scratch = with_stairs();
    for flags in ["--no-reference", "--channel 1 --channel 2"] {
        let results = scratch.measure(&format!("analyze track.wav {flags}"));
        assert_eq!(results.of_channels("agreement"), [&serde_json::Value::Null; 2]);
    }
    let [signal, tone] = stairs(1);
    scratch.wav("three.wav", 2000, &[&tone, &signal, &signal]);
    let results = scratch.measure("analyze three.wav --reference 1");
    assert_eq!(results.of_channels("channel"), [2, 3]);
    assert_near!(results.number("/channels/1/agreement/bias_hz"), 0.0, 2.0);

    scratch.wav("two.wav", 2000, &[&signal, &stairs(2)[0]]);
    assert_eq!(scratch.measure("analyze two.wav").of_channels("channel"), [1, 2]);
    let results = scratch.measure("analyze two.wav --reference 2");
    assert!(results.warnings().contains(&"no_reference"));
    assert!(results.of_channels("agreement")[0].is_null());
    // A recorder's own line stands out of a muscle's rest, but is not all of it.
    let mut whining = bursts(1, &[[5.0, 55.0]], 60.0, 30.0);
    add(&mut whining, 0, &sine(650.0, 2000.0, 60.0, 1e-3));
    scratch.wav("whine.wav", 2000, &[&signal, &whining]);
    assert_eq!(scratch.measure("analyze whine.wav").of_channels("channel"), [1, 2]);
    scratch.wav("slow.wav", 1000, &[&signal, &signal]);
    scratch.refuses("analyze slow.wav --reference 2", 1, "needs 2000 samples/s");
}

#[test]
fn a_recorder_that_ran_long_before_the_track_loses_no_sample_to_the_search_for_the_tone() {
    let scratch = Scratch::default();
    let [signal, tone] =
        stairs(1).map(|channel| shaped(channel, |time_s| f64::from(time_s >= 40.0)));
    scratch.wav("late.wav", 2000, &[&signal, &tone]);
    let heard = scratch.measure("analyze late.wav");
    let plain = scratch.measure("analyze late.wav --channel 1 --no-reference");
    assert_eq!(heard.cells_of(1, "frames", "mdf_hz"), plain.cells_of(1, "frames", "mdf_hz"));
    let true_hz = heard.column("frames", "true_mdf_hz");
    assert!(true_hz[300].is_nan());
    assert_near!(true_hz[450], 140.0, 0.3);
}

#[test]
fn a_weak_stretch_of_a_course_is_not_called_noise_but_noise_is() {
    let scratch = Scratch::default();
    scratch.write("course.csv", "0,140,-30\n20,140,-30\n21,70,-20\n60,60,-20\n");
    scratch.run("generate clean.wav --course course.csv --reference --rate 2000");
    assert!(
        scratch
            .measure("analyze clean.wav --channel 1 --no-reference")
            .warnings()
            .contains(&"low_snr")
    );
    assert_eq!(scratch.measure("analyze clean.wav").warnings(), [""; 0]);
    scratch.run("generate noisy.wav --course course.csv --reference --rate 2000 --noise -32");
    assert!(scratch.measure("analyze noisy.wav").warnings().contains(&"low_snr"));
}
