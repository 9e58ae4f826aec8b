//! Nothing is dropped in secret, and nothing is changed without cause.

use myobench_reference::{assert_near, heartbeat, line, resampled, steady};
use myobench_tests::Scratch;

use super::*;

#[test]
fn a_clean_take_keeps_its_numbers_to_the_last_digit() {
    let scratch = Scratch::default();
    for rate_hz in [1000, 48_000] {
        let samples = resampled(&hold(1), RATE_HZ, rate_hz.into());
        let [reviewed, live] =
            ["", "--no-review"].map(|it| analyze_at(&scratch, rate_hz, &samples, it));
        for table in ["frames.csv", "bursts.csv", "envelope.csv", "epochs.csv", "trend.csv"] {
            assert!(reviewed.text(table) == live.text(table), "{table} at {rate_hz}");
        }
        assert_eq!(reviewed.of_channels("fatigue"), live.of_channels("fatigue"));
        assert_eq!(reviewed.warnings(), [""; 0]);
        assert!(reviewed.text("report.html").contains("Nothing was removed or changed."));
    }
}

#[test]
fn the_frames_without_a_reason_give_the_published_slope_and_the_report_tells_all() {
    let scratch = Scratch::default();
    let mut samples = with(&hold(2), &heartbeat([60.0, 90.0], 70.0, RMS));
    samples[at(20.0)..at(20.2)].fill(0.0);
    samples[at(50.0)..at(50.1)].fill(0.0);
    samples[at(33.3)] += 0.5;
    let [got, live] = ["", "--no-review"].map(|flags| analyze(&scratch, &samples, flags));

    let times_s = got.column("frames", "time_s");
    let frames = times_s.into_iter().zip(got.column("frames", "mdf_hz"));
    let fitted_s = left_out_s(&got, "");
    let fitted: Vec<_> = frames.filter(|(time_s, _)| fitted_s.contains(time_s)).collect();
    assert_near!(line(&fitted).1, slope(&got), 1e-6);
    assert_eq!(got.number("/channels/0/review/unreviewed_slope_hz_per_s"), slope(&live));
    let [low, high] = ["0", "1"].map(|end| got.fatigue(&format!("fatigue_index_ci95/{end}")));
    assert!(low < 0.3 && 0.3 < high && high - low < 0.15, "{low} to {high}");

    let report = got.text("report.html");
    let methods = report.split("<h2>Methods").nth(1).unwrap();
    for words in
        ["A heartbeat (", "1 spike was replaced", "2 drop-outs (", "Without the review the slope"]
    {
        assert!(methods.contains(words), "{words} in {methods}");
    }
    assert!(report.contains("left out: artefact"));
    scratch.run("report out1");
    assert!(got.text("report.html").contains("left out: artefact"));
}

#[test]
fn with_too_little_left_there_is_no_trend_and_a_reason() {
    let scratch = Scratch::default();
    let mut samples = hold(3);
    (at(5.0)..at(55.0)).step_by(80).for_each(|index| samples[index] += 0.2);
    let got = analyze(&scratch, &samples, "");
    assert!(got.of_channels("fatigue")[0].is_null() && got.warnings() == ["artefacts"]);
    assert!(got.of_channels("no_trend")[0].as_str().unwrap().contains("left after the review"));
    assert_near!(left_out_s(&got, "stimuli").len() as f64, 510.0, 3.0);
}

#[test]
fn clipping_is_still_flagged_where_it_was_after_cleaning() {
    let scratch = Scratch::default();
    let loud = shaped(with(&hold(4), &heartbeat([70.0; 2], 70.0, RMS / 2.0)), |time_s| {
        if (30.0..32.0).contains(&time_s) { 90.0 } else { 10.0 }
    });
    let clipped: Vec<_> =
        resampled(&loud, RATE_HZ, 16_000.0).iter().map(|it| it.clamp(-1.0, 1.0)).collect();
    let [got, live] =
        ["", "--no-review"].map(|flags| analyze_at(&scratch, 16_000, &clipped, flags));
    let is_clipped = |results: &Results| -> Vec<_> {
        results.cells_of(1, "frames", "flags").iter().map(|it| it.contains("clipping")).collect()
    };
    assert!(got.summary["channels"][0]["review"]["measured_again"] == true);
    assert!(is_clipped(&got) == is_clipped(&live) && got.warnings().contains(&"clipping"));
}

#[test]
fn one_signal_on_two_channels_is_warned_of_and_two_muscles_are_not() {
    let scratch = Scratch::default();
    let first = hold(5);
    let inverted = shaped(first.clone(), |_| -0.5);
    scratch.wav("a.wav", 2000, &[&first, &hold(6), &inverted, &[0.0; 140_000], &[0.0; 140_000]]);
    let got = scratch.measure("analyze a.wav");
    let warned = got
        .of_channels("warnings")
        .into_iter()
        .map(|it| it.to_string().contains("identical_channels"));
    assert!(warned.eq([false, false, true, false, false]));
}

#[test]
fn the_generators_clean_signals_get_no_advice_on_electrodes() {
    let scratch = Scratch::default();
    for flags in [
        "--mdf 140:40",
        "--mdf 30",
        "--mdf 190",
        "--mdf 240 --amplitude bursts --start 2",
        "--shape shwedyk",
        "--shape motor-units",
        "--amplitude sine",
        "--amplitude sine --cycle-rate 2",
        "--amplitude step --start 10",
        "--amplitude ramp",
        "--amplitude ramp --seed 2",
        "--amplitude ramp --seed 3",
        "--amplitude bursts --start 2",
    ] {
        scratch.run(&format!("generate g.wav --force --rate 8000 {flags}"));
        let got = scratch.measure("analyze g.wav");
        // Both speak of the bursts alone.
        let is_harmless = |code: &&str| ["no_rest", "missed_activity"].contains(code);
        assert!(got.warnings().iter().all(is_harmless), "{flags}: {:?}", got.warnings());
    }
}

#[test]
fn a_file_of_200_samples_a_second_is_measured_with_a_warning_of_what_that_does() {
    let scratch = Scratch::default();
    let armband = resampled(&steady(7, 60.0, 30.0, RMS), RATE_HZ, 200.0);
    let got = analyze_at(&scratch, 200, &armband, "--ar");
    assert_eq!(got.warnings(), ["low_sample_rate", "no_rest"]);
    assert!((40.0..55.0).contains(&got.fatigue("initial_mdf_hz")));
    assert!(got.text("report.html").contains("a true fall of 25 % reads as about"));
}

#[test]
fn a_warning_that_many_channels_share_is_printed_once() {
    let scratch = Scratch::default();
    let humming = |seed: u64| {
        let hum = myobench_reference::hum(50.0, &[1.0], 10.0, RMS * seed as f64);
        with(&steady(seed, 80.0, 10.0, RMS), &hum)
    };
    scratch.wav("a.wav", 2000, &[&humming(1), &humming(2), &humming(3), &humming(4)]);
    let messages = scratch.run("analyze a.wav").messages;
    assert_eq!(messages.matches("[mains]").count(), 1, "{messages}");
    assert!(messages.contains("[mains] a.wav, channel 1, 2, 3, 4:"));
}
