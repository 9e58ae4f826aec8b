//! A number is right or its channel is not called sound, and a good take asks nothing of its user.

use std::f64::consts::TAU;

use myobench_reference::{bursts, filtered, heartbeat, hum, resampled, sine, steady};

use super::*;

fn verdict(results: &Results) -> &str {
    results.of_channels("verdict")[0].as_str().unwrap()
}

/// As in "mains note".
fn levels(results: &Results) -> Vec<String> {
    let warnings = results.of_channels("warnings")[0].as_array().unwrap().iter();
    let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    warnings.map(|it| format!("{} {}", text(&it["code"]), text(&it["level"]))).collect()
}

fn envelope(samples: &[f32]) -> Vec<f32> {
    let sizes: Vec<_> = samples.iter().map(|sample| sample.abs()).collect();
    filtered(&sizes, RATE_HZ, |hz| (1.0 + (hz / 10.0).powi(4)).sqrt().recip())
}

#[test]
fn what_is_no_muscle_is_unusable_and_gets_its_cause_in_place_of_a_finding() {
    let scratch = Scratch::default();
    let heart = with(&heartbeat([70.0; 2], 40.0, RMS), &rest(2, 40.0, RMS / 20.0));
    for (samples, cause) in [
        (envelope(&hold(1)), "rectified fault"),
        (rest(1, 40.0, RMS), "no_activity fault"),
        (heart, "no_activity fault"),
        (with(&sine(130.0, RATE_HZ, 40.0, RMS), &rest(3, 40.0, RMS / 10.0)), "tone fault"),
    ] {
        let got = analyze(&scratch, &samples, "");
        assert!(levels(&got).contains(&cause.into()), "{cause}: {:?}", levels(&got));
        assert!(verdict(&got) == "unusable" && got.of_channels("reading")[0].is_null());
        // The tables keep the numbers.
        assert!(got.fatigue("initial_mdf_hz") > 20.0);
        let printed = scratch.run("analyze take.wav --force").output;
        for text in [got.text("report.html"), printed.clone()] {
            assert!(
                !text.contains("edian frequency fell") && !text.contains("No change in"),
                "{cause}"
            );
        }
        assert!(printed.contains("Channel 1: unusable") && !printed.contains("Hz/s"), "{printed}");
    }
}

#[test]
fn what_was_dealt_with_or_is_too_small_is_only_a_note() {
    let scratch = Scratch::default();
    let clean = hold(2);
    let mut sizes: Vec<_> = clean.iter().map(|sample| sample.abs()).collect();
    sizes.sort_by(f32::total_cmp);
    let limit = sizes[sizes.len() - 6];
    for (samples, note) in [
        (with(&clean, &hum(50.0, &[1.0, 0.1, 0.3], 70.0, RMS)), "mains note"),
        (with(&clean, &heartbeat([70.0; 2], 70.0, RMS)), "heartbeat note"),
        (with(&clean, &sine(0.05, RATE_HZ, 70.0, 100.0 * RMS)), "out_of_band note"),
        (clean.iter().map(|it| (it / limit).clamp(-1.0, 1.0)).collect(), "clipping note"),
    ] {
        let got = analyze(&scratch, &samples, "");
        assert_eq!((levels(&got), verdict(&got)), (vec![note.to_owned()], "sound"));
        let report = got.text("report.html");
        assert!(report.contains("<p>Sound. The median") && !report.contains("arnings"), "{note}");
        assert!(scratch.run("analyze take.wav --force").messages.starts_with("note ["));
    }
}

#[test]
fn a_fault_is_graded_by_how_far_it_can_move_the_result() {
    let scratch = Scratch::default();
    let clean = hold(3);
    for (rate_hz, level) in [(800, "note"), (300, "caution"), (200, "fault")] {
        let slow = resampled(&clean, RATE_HZ, rate_hz.into());
        let got = levels(&analyze_at(&scratch, rate_hz, &slow, ""));
        assert!(got.contains(&format!("low_sample_rate {level}")), "{got:?}");
    }
    for (step_rms, level) in [(0.1, None), (1.2, Some("caution")), (3.0, Some("fault"))] {
        let step = (step_rms * RMS) as f32;
        let rounded: Vec<_> = clean.iter().map(|it| step * (it / step).round()).collect();
        let got = levels(&analyze(&scratch, &rounded, ""));
        assert_eq!(got.iter().find_map(|it| it.strip_prefix("coarse_values ")), level, "{got:?}");
    }
}

#[test]
fn hum_of_the_other_mains_costs_no_frame_and_clipping_outlives_the_review() {
    let scratch = Scratch::default();
    let humming = with(&hold(4), &hum(60.0, &[1.0], 70.0, RMS / 2.0));
    for flags in ["--mains 50", "--mains 50 --no-review"] {
        let got = analyze(&scratch, &humming, flags);
        assert!(
            got.fatigue("line/points") > 550.0 && levels(&got).contains(&"mains caution".into())
        );
        assert!(got.text("report.html").contains("at 60 Hz was present and was not removed"));
    }
    let low = analyze(&scratch, &with(&hold(4), &hum(49.45, &[1.0], 70.0, RMS)), "--mains 50");
    assert!(!low.text("report.html").contains("was not removed"));

    // Between two windows, at this hop.
    let mut clipped: Vec<_> = humming.iter().map(|sample| 30.0 * sample).collect();
    add(&mut clipped, at(21.3), &sine(90.0, RATE_HZ, 0.3, 0.7));
    clipped.iter_mut().for_each(|sample| *sample = sample.clamp(-1.0, 1.0));
    assert!(analyze(&scratch, &clipped, "--hop 2").warnings().contains(&"clipping"));
}

#[test]
fn an_impact_at_each_stride_is_warned_of_and_clean_strides_are_not() {
    let scratch = Scratch::default();
    let strides_s: Vec<_> =
        (0..60).map(|it| [2.0, 2.25].map(|s| s + 0.7 * f64::from(it))).collect();
    let mut samples = bursts(5, &strides_s, 46.0, 25.0);
    assert_eq!(levels(&analyze(&scratch, &samples, "")), [""; 0]);
    let swing = |time_s: f64| 0.06 * (-time_s / 0.04).exp() * (TAU * 25.0 * time_s).sin();
    let impact: Vec<_> = (0..600).map(|it| swing(f64::from(it) / RATE_HZ) as f32).collect();
    strides_s.iter().for_each(|stride_s| add(&mut samples, at(stride_s[0] + 0.05), &impact));
    let got = analyze(&scratch, &samples, "");
    assert!(got.warnings().contains(&"impacts") && verdict(&got) != "sound", "{:?}", levels(&got));
}

#[test]
fn a_few_seconds_show_no_fatigue_and_no_line_may_leave_the_band() {
    let scratch = Scratch::default();
    let short = analyze(&scratch, &in_rest(6, &ramp(6, [140.0, 70.0], 7.0, RMS)), "");
    assert!(short.fatigue("slope_ci95/1") < 0.0 && short.of_channels("reading")[0] == "unclear");
    let step = [steady(7, 28.0, 24.0, RMS), steady(8, 200.0, 12.0, RMS)].concat();
    let got = analyze(&scratch, &in_rest(7, &step), "");
    assert!(got.of_channels("no_trend")[0].as_str().unwrap().contains("leave the band"));
}

#[test]
fn packets_that_are_lost_at_a_changing_rate_make_a_take_doubtful_and_jitter_does_not() {
    let scratch = Scratch::default();
    let samples = steady(9, 80.0, 30.0, 1.0);
    for (lost_every, wanted) in [(usize::MAX, "uneven_clock note"), (15, "uneven_clock caution")] {
        let kept =
            samples.iter().enumerate().filter(|(row, _)| *row > 20_000 || row % lost_every != 1);
        // Stamped as they arrive, eight at a time.
        let line = |(row, sample): (usize, &f32)| format!("{},{sample}\n", row / 8 * 4);
        scratch.write("a.csv", "time (ms),EMG\n".to_owned() + &kept.map(line).collect::<String>());
        let got = levels(&scratch.measure("analyze a.csv"));
        assert!(got.contains(&wanted.into()), "{got:?}");
    }
}
