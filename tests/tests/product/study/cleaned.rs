//! `--cleaned`, against the muscle's signal before its faults were added.

use myobench_reference::{add, assert_near, bursts, db, hum, rms, scaled_in_band};
use myobench_tests::Scratch;

use super::rows;

fn cleaned(scratch: &Scratch, arguments: &str, heading: &str) -> Vec<f32> {
    let results = scratch.measure(&format!("analyze {arguments} --cleaned"));
    let table = rows(&results.text("cleaned.csv"));
    assert_eq!(table[3000]["time_s"].parse(), Ok(1.5));
    table.iter().map(|row| row[heading].parse().unwrap_or(f32::NAN)).collect()
}

#[test]
fn it_is_the_muscle_in_its_unit_without_hum_or_offset_and_blank_where_damaged() {
    let scratch = Scratch::default();
    // Longer than the blocks that it is written in.
    let muscle = bursts(1, &[[3.0, 37.0]], 40.0, 30.0);
    let mut spoiled: Vec<_> = muscle.iter().map(|sample| sample + 0.2).collect();
    add(&mut spoiled, 0, &hum(50.0, &[1.0, 0.0, 0.3], 40.0, 0.06));
    spoiled[20_000..21_000].fill(f32::NAN);
    scratch.wav("muscle.wav", 2000, &[&muscle]);
    scratch.wav("spoiled.wav", 2000, &[&spoiled]);

    let plain = cleaned(&scratch, "muscle.wav", "Channel 1 (FS)");
    let held = 24_000..72_000;
    let to_true_rms = scaled_in_band(&muscle[held.clone()], 1.0)[0] / muscle[held.start];
    assert_near!(rms(&plain[held.clone()]) * f64::from(to_true_rms), 1.0, 0.03);

    let mended = cleaned(&scratch, "spoiled.wav --name Biceps --full-scale-uv 1000", "Biceps (µV)");
    assert_eq!(mended.len(), muscle.len());
    assert!(mended[20_000..21_000].iter().all(|sample| sample.is_nan()));
    // The hum was 6 dB over the muscle.
    let left: Vec<_> = held.clone().map(|at| mended[at] / 1000.0 - plain[at]).collect();
    let left_db = db(rms(&left) / rms(&plain[held]));
    assert!(left_db < -20.0, "{left_db}");
}

#[test]
fn it_goes_with_its_results_and_never_replaces_the_users_own() {
    let scratch = Scratch::default();
    scratch.wav("a.wav", 2000, &[&bursts(1, &[[1.0, 3.0]], 4.0, 30.0)]);
    scratch.run("analyze a.wav --cleaned --out out");
    scratch.run("analyze a.wav --out out --force");
    assert!(!scratch.path("out/cleaned.csv").exists());
    scratch.write("out/cleaned.csv", "mine");
    scratch.refuses("analyze a.wav --cleaned --out out --force", 1, "never replaced");
    assert_eq!(scratch.read("out/cleaned.csv"), "mine");
}
