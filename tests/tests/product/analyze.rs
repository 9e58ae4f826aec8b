//! What `analyze` finds.

use myobench_reference::{
    add, assert_near, bursts, hum, mean, ramp, resampled, rest, sd, sine, steady,
};
use myobench_tests::{Results, Scratch};

fn analyze(scratch: &Scratch, samples: &[f32], flags: &str) -> Results {
    scratch.wav("a.wav", 2000, &[samples]);
    scratch.measure(format!("analyze a.wav {flags}").trim_end())
}

/// Twelve repetitions of 3 s, from 4 s on and every 5 s, whose median falls by 0.5 Hz a second.
fn exercise() -> Vec<f32> {
    let mut samples = rest(1, 64.0, 1e-3);
    let muscle = ramp(1, [102.0, 70.0], 64.0, 0.03);
    (0..12)
        .map(|number| 8000 + 10_000 * number)
        .for_each(|at| add(&mut samples, at, &muscle[at..][..6000]));
    samples
}

#[test]
fn rest_stays_out_of_the_trend_and_repetitions_have_their_own() {
    let scratch = Scratch::default();
    let results = analyze(&scratch, &exercise(), "");
    assert_near!(results.fatigue("initial_mdf_hz"), 100.0, 4.0);
    assert_near!(results.fatigue("slope_hz_per_s"), -0.5, 0.12);
    assert_near!(results.fatigue("slope_percent_per_min"), -30.0, 7.0);
    assert_near!(results.fatigue("fatigue_index"), 0.29, 0.06);
    assert_near!(results.fatigue("rms/initial"), 0.03, 0.002);
    assert_near!(results.number("/channels/0/repetitions/mdf/slope"), -2.5, 0.8);
    assert_near!(results.number("/channels/0/snr_db"), 29.5, 1.0);
    assert_eq!((results.number("/channels/0/bursts"), results.warnings()), (12.0, vec![]));
    assert_near!(results.column("frames", "active").iter().sum::<f64>(), 360.0, 12.0);
    assert!(
        results
            .text("bursts.reaper.csv")
            .starts_with("#,Name,Start,End,Length\nR1,Channel 1 1,0:0")
    );
    assert!(analyze(&scratch, &exercise(), "--fit-all").fatigue("initial_mdf_hz") > 120.0);
    let late = analyze(&scratch, &exercise(), "--span 33:64");
    assert_near!(late.fatigue("span_s/0"), 34.0, 0.02);
    let summary = scratch.run("analyze a.wav").output;
    assert!(
        ["initial MDF", "slope", "fatigue index", "12 bursts"]
            .iter()
            .all(|it| summary.contains(it)),
        "{summary}"
    );
}

#[test]
fn smoothing_changes_the_curve_and_never_the_fit() {
    let scratch = Scratch::default();
    let samples = steady(2, 90.0, 240.0, 0.05);
    let all = ["epochs", "three-point", "cycles", "average", "low-pass"]
        .map(|it| analyze(&scratch, &samples, &format!("--smoothing {it}")));
    assert!(all.iter().all(|it| it.of_channels("fatigue") == all[0].of_channels("fatigue")));
    assert_eq!(
        all.each_ref().map(|it| it.column("trend", "mdf_hz").len()),
        [480, 480, 100, 480, 480]
    );
    let scatters = all.each_ref().map(|it| sd(it.column("trend", "mdf_hz")));
    assert!(scatters.is_sorted_by(|a, b| a > b), "{scatters:?}");
    all.iter().for_each(|it| assert_near!(mean(it.column("trend", "mdf_hz")), 90.0, 1.2));
}

#[test]
fn a_take_that_starts_active_is_marked_active_from_its_start() {
    let scratch = Scratch::default();
    let results = analyze(&scratch, &bursts(3, &[[-1.0, 40.0]], 45.0, 20.0), "");
    assert_eq!(results.column("frames", "active").iter().sum::<f64>(), 396.0);
    assert_near!(results.column("bursts", "mdf_hz")[0], 80.0, 3.0);
    assert!(results.text("bursts.csv").contains("cut_at_start from_frames"));
}

#[test]
fn de_lucas_offline_onset_is_where_the_two_lines_cross() {
    // A tone keeps the envelope free of chance: it is flat until 6 s, then rises in a straight line.
    let envelope = |at: usize| 1.0 + 2.0 * (at as f32 / 2000.0 - 6.0).clamp(0.0, 8.0);
    let samples: Vec<_> = sine(170.0, 2000.0, 16.0, 1e-3)
        .iter()
        .enumerate()
        .map(|(at, it)| it * envelope(at))
        .collect();
    let scratch = Scratch::default();
    let results = analyze(&scratch, &samples, "");
    assert_near!(results.column("bursts", "regression_onset_s")[0], 6.0, 0.03);
    assert!(results.column("bursts", "onset_s")[0] > 6.15);
}

#[test]
fn each_fault_is_warned_of_once_and_blank_values_are_empty() {
    let scratch = Scratch::default();
    let clean = bursts(4, &[[3.0, 9.0]], 12.0, 30.0);
    let changed = |change: &dyn Fn(&mut Vec<f32>)| {
        let mut samples = clean.clone();
        change(&mut samples);
        analyze(&scratch, &samples, "")
    };
    let silent = changed(&|it| it.fill(0.0));
    assert!(silent.warnings() == ["silent"] && silent.of_channels("fatigue")[0].is_null());
    assert!(silent.column("frames", "mdf_hz").iter().all(|it| it.is_nan()));
    assert_eq!(
        changed(&|it| it.iter_mut().for_each(|x| *x = (*x * 20.0).clamp(-1.0, 1.0))).warnings(),
        ["clipping"]
    );
    assert_eq!(changed(&|it| add(it, 0, &hum(60.0, &[1.0], 12.0, 0.01))).warnings(), ["mains"]);
    assert_eq!(
        changed(&|it| add(it, 0, &sine(2.0, 2000.0, 12.0, 0.1))).warnings(),
        ["out_of_band"]
    );
    assert_eq!(changed(&|it| it[9000] = f32::NAN).warnings(), ["invalid_samples"]);
    assert_eq!(changed(&|it| *it = it[7000..17_000].into()).warnings(), ["no_rest"]);
    scratch.wav("slow.wav", 500, &[&resampled(&clean, 2000.0, 500.0)]);
    let slow = scratch.measure("analyze slow.wav");
    assert_eq!(
        (slow.warnings(), slow.number("/settings/band_hz/1")),
        (vec!["low_sample_rate"], 225.0)
    );
}

#[test]
fn a_trend_that_may_hold_rest_or_lack_activity_is_warned_of() {
    let scratch = Scratch::default();
    // The amplifier is switched on after 3 s, and its noise is taken for a contraction.
    let mut late = bursts(6, &[[10.0, 30.0]], 40.0, 20.0);
    late[..6000].iter_mut().for_each(|sample| *sample *= 0.03);
    assert_eq!(analyze(&scratch, &late, "--no-review").warnings(), ["mixed_levels"]);
    for flags in ["--no-review --rest 5:9", ""] {
        let mended = analyze(&scratch, &late, flags);
        assert_near!(mended.fatigue("initial_mdf_hz"), 80.0, 6.0);
        assert_near!(mended.fatigue("span_s/0"), 10.0, 0.1);
        assert!(mended.warnings().is_empty());
    }

    // A weak contraction that rises too gently to be found, after one as weak that was.
    let mut gentle = bursts(7, &[[3.0, 13.0]], 140.0, 6.0);
    let muscle = steady(8, 80.0, 120.0, 2e-3);
    let rising = muscle.iter().zip(0_u32..).map(|(it, at)| it * (at as f32 / 200_000.0).min(1.0));
    add(&mut gentle, 40_000, &rising.collect::<Vec<_>>());
    assert_eq!(analyze(&scratch, &gentle, "").warnings(), ["missed_activity"]);
    assert!(analyze(&scratch, &gentle, "--rest 0:2.5").fatigue("span_s/1") > 139.0);

    let twitches_s: Vec<_> =
        (1..30).map(|at| [0.0, 0.2].map(|s| 3.0 * f64::from(at) + s)).collect();
    assert_eq!(analyze(&scratch, &bursts(9, &twitches_s, 90.0, 8.0), "").warnings(), ["low_snr"]);
}

#[test]
fn weak_and_rectified_signals_are_warned_of() {
    let scratch = Scratch::default();
    let take = |snr_db| bursts(6, &[[3.0, 18.0]], 20.0, snr_db);
    assert_eq!(analyze(&scratch, &take(12.0), "").warnings(), ["low_snr"]);
    assert!(analyze(&scratch, &take(18.0), "").warnings().is_empty());
    let rectified: Vec<_> = take(30.0).into_iter().map(f32::abs).collect();
    assert_eq!(analyze(&scratch, &rectified, "").warnings(), ["rectified"]);
    let repetitions_s: Vec<_> = (2..19).map(|at| [0.0, 0.4].map(|s| f64::from(at) + s)).collect();
    let rectified: Vec<_> =
        bursts(6, &repetitions_s, 20.0, 30.0).into_iter().map(f32::abs).collect();
    assert!(analyze(&scratch, &rectified, "").warnings().contains(&"rectified"));
}

#[test]
fn marked_rest_gain_mvc_and_differences_apply_and_are_reported() {
    let scratch = Scratch::default();
    let mut tone = rest(5, 10.0, 1e-3);
    let common = sine(190.0, 2000.0, 10.0, 0.3);
    add(&mut tone, 0, &sine(77.0, 2000.0, 7.0, 0.05));
    add(&mut tone, 0, &common);
    scratch.wav("a.wav", 2000, &[&tone, &common]);
    scratch.wav(
        "mvc.wav",
        2000,
        &[&[sine(77.0, 2000.0, 3.0, 0.1), sine(77.0, 2000.0, 1.5, 0.2)].concat(), &[0.0; 9000]],
    );
    let results = scratch
        .measure("analyze a.wav --channel 1-2 --rest 8:10 --full-scale-uv 2000 --mvc mvc.wav");
    let burst = |column: &str| results.column("bursts", column)[0];
    assert_eq!(burst("onset_s"), 0.0);
    assert_near!(burst("mdf_hz"), 77.0, 0.2);
    assert_near!(burst("rms"), 100.0, 0.5);
    assert_near!(burst("percent_mvc"), 25.0, 0.2);
    assert!(
        ["marked stretch of rest", "2000 µV", "MVC of 400 µV", "Tukey"]
            .iter()
            .all(|it| results.text("report.html").contains(it))
    );
    scratch.refuses("analyze a.wav --rest 8:11", 1, "--rest ends at 11 s");
    scratch.refuses("analyze a.wav --channel 3", 1, "no channel \"3\"");
    for flags in ["--window 0", "--band 500:20", "--mains 55", "--sensitivity 2", "--hop nan"] {
        scratch.refuses(&format!("analyze a.wav {flags}"), 2, "error");
    }
}
