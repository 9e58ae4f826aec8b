//! An MVC scales every amplitude, so it gets the same care as a take.

use myobench_reference::{add, assert_near, heartbeat, rest, steady};
use myobench_tests::{Results, Scratch, recording};

const RATE_HZ: u32 = 2000;

/// 4 s of rest on either side of a contraction.
fn effort(seed: u64, seconds: f64, rms: f64) -> Vec<f32> {
    let mut samples = rest(seed, seconds + 8.0, 1e-3);
    add(&mut samples, 8000, &steady(seed + 100, 90.0, seconds, rms));
    samples
}

fn table(scratch: &Scratch, name: &str, header: &str, [first, second]: [&[f32]; 2]) {
    let rows: String = first.iter().zip(second).map(|(a, b)| format!("{a},{b}\n")).collect();
    scratch.write(name, format!("# Sampling rate: {RATE_HZ}\n{header}\n{rows}"));
}

fn mvc_rms(results: &Results, index: usize) -> f64 {
    results.number(&format!("/channels/{index}/mvc_rms"))
}

#[test]
fn a_knock_and_a_heartbeat_do_not_count_and_clipping_is_told() {
    let scratch = Scratch::default();
    scratch.wav("a.wav", RATE_HZ, &[&effort(1, 12.0, 0.05)]);
    let against = |mvc: &[f32]| {
        scratch.wav("mvc.wav", RATE_HZ, &[mvc]);
        scratch.measure("analyze a.wav --mvc mvc.wav")
    };
    let clean = effort(2, 4.0, 0.1);
    let right = against(&clean);
    // The best of four seconds lies a few percent over their mean.
    assert_near!(mvc_rms(&right, 0), 0.103, 0.007);
    assert!(right.warnings().is_empty());

    let swing = |at: u16| f32::from(at) / RATE_HZ as f32;
    let knock = (0..600).map(|at| 6.0 * (94.0 * swing(at)).sin() * (-swing(at) / 0.04).exp());
    let [mut knocked, mut beating] = [clean.clone(), clean.clone()];
    add(&mut knocked, 3000, &knock.collect::<Vec<_>>());
    add(&mut beating, 0, &heartbeat([70.0; 2], 12.0, 0.06));
    for spoiled in [knocked, beating] {
        assert_near!(mvc_rms(&against(&spoiled), 0) / mvc_rms(&right, 0), 1.0, 0.03);
    }
    let clipped = against(&clean.iter().map(|it| it.clamp(-0.1, 0.1)).collect::<Vec<_>>());
    assert_eq!(
        (clipped.warnings(), &clipped.summary["channels"][0]["verdict"]),
        (vec!["mvc"], &"doubtful".into())
    );
    assert_eq!(against(&effort(2, 4.0, 0.025)).warnings(), ["mvc"]);
    scratch.wav("idle.wav", RATE_HZ, &[&rest(3, 8.0, 1e-3)]);
    scratch.refuses("analyze a.wav --mvc idle.wav", 1, "no second of a contraction");
}

#[test]
fn channels_are_matched_by_name_and_one_that_is_idle_has_no_mvc() {
    let scratch = Scratch::default();
    table(&scratch, "a.csv", "Biceps,Triceps", [&effort(1, 12.0, 0.1), &effort(2, 12.0, 0.02)]);
    let [strong, weak] = [effort(3, 4.0, 0.2), effort(4, 4.0, 0.05)];
    let against = |header: &str, columns: [&[f32]; 2], flags: &str| {
        table(&scratch, "mvc.csv", header, columns);
        scratch.measure(&format!("analyze a.csv --mvc mvc.csv{flags}"))
    };
    for got in [
        against("Triceps,Biceps", [&weak, &strong], ""),
        against("Left,Right", [&strong, &weak], ""),
    ] {
        assert_near!(mvc_rms(&got, 0), 0.206, 0.014);
        assert_near!(mvc_rms(&got, 1), 0.0515, 0.0035);
    }
    assert_near!(
        mvc_rms(&against("Triceps,Biceps", [&weak, &strong], " --channel 1"), 0),
        0.206,
        0.014
    );

    let half = against("Biceps,Triceps", [&strong, &rest(5, 12.0, 1e-3)], "");
    let triceps = &half.summary["channels"][1];
    assert!(half.warnings().is_empty() && triceps["mvc_rms"].is_null());
    assert_eq!(triceps["warnings"][0]["code"], "mvc");
    table(&scratch, "mvc.csv", "Triceps,Deltoid", [&weak, &strong]);
    scratch.refuses(
        "analyze a.csv --mvc mvc.csv",
        1,
        "\"Triceps\" where the recording has \"Biceps\"",
    );
}

#[test]
fn real_maximal_efforts_are_taken_without_a_word() {
    let scratch = Scratch::default();
    for number in 1..=3 {
        let Some(path) = recording(&format!("people/sets_0{number}.flac")) else { return };
        scratch.copy(&path, "a.flac");
        let got = scratch.measure("analyze a.flac --mvc a.flac");
        assert!(!got.warnings().contains(&"mvc"), "{number}");
        let highest = got.column("frames", "percent_mvc").into_iter().fold(0.0, f64::max);
        // The MVC is the best second anywhere, and frames sample it only ten times a second.
        assert!((97.0..=100.1).contains(&highest), "take {number}: {highest} %MVC");
    }
}
