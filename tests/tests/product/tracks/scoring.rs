//! `score`, with meters whose faults are known.

use std::collections::BTreeMap;

use myobench_reference::{Welch, add, assert_near, filtered, mean, steady, white};
use myobench_tests::Scratch;

use super::{STAIRS_HZ, TRUE_RMS, stairs, stairs_hz, tone, with_stairs};

/// The measures that have a value, and what was printed.
fn score(scratch: &Scratch, arguments: &str) -> (BTreeMap<String, f64>, String) {
    let printed = scratch.run(&format!("score {arguments} --out card --force")).output;
    let table = scratch.read("card/scorecard.csv");
    let rows = table.lines().filter_map(|line| line.split_once(','));
    (rows.filter_map(|(name, value)| Some((name.into(), value.parse().ok()?))).collect(), printed)
}

/// Writes `meter.csv`, with ten readings a second from where on the track its clock started.
fn meter(scratch: &Scratch, start_s: f64, reading: impl Fn(f64) -> f64) {
    let times_s = (0..(10.0 * (60.0 - start_s)) as u32).map(|step| f64::from(step) / 10.0 + 0.05);
    let rows = times_s.map(|time_s| format!("{time_s:.2},{:.3}\n", reading(time_s + start_s)));
    scratch.write("meter.csv", format!("time_s,mdf_hz\n{}", rows.collect::<String>()));
}

/// What a meter shows that averages the last seconds.
fn mean_of_last(window_s: f64, time_s: f64) -> f64 {
    mean((0..200).map(|step| stairs_hz(time_s - window_s * (f64::from(step) + 0.5) / 200.0)))
}

#[test]
fn bias_scatter_slope_error_and_lag_are_those_that_a_meter_was_given() {
    let scratch = with_stairs();
    let noise = white(1, 600);
    meter(&scratch, 0.0, |time_s| {
        stairs_hz(time_s) + 4.0 + 3.0 * f64::from(noise[(10.0 * time_s) as usize])
    });
    let (scores, _) = score(&scratch, "track.wav --answers meter.csv");
    assert_near!(scores["bias_hz"], 4.0, 0.4);
    assert_near!(scores["scatter_hz"], 3.0, 0.3);
    assert_near!(scores["lag_s"], 0.0, 0.05);

    meter(&scratch, 0.0, |time_s| stairs_hz(time_s) + 0.1 * time_s);
    let (scores, _) = score(&scratch, "track.wav --answers meter.csv");
    assert_near!(scores["slope_error_hz_per_s"], 0.1, 0.002);

    meter(&scratch, 0.0, |time_s| mean_of_last(2.0, time_s));
    let (scores, _) = score(&scratch, "track.wav --answers meter.csv");
    assert_near!(scores["lag_s"], 1.0, 0.05);
    assert_eq!(scores["offset_s"], 0.0);
}

#[test]
fn the_offset_of_a_meter_that_was_started_by_hand_is_kept_apart_from_its_lag() {
    let scratch = with_stairs();
    for start_s in [-12.3, 7.7] {
        meter(&scratch, start_s, |time_s| mean_of_last(2.0, time_s));
        for given in [String::new(), format!(" --offset {start_s}")] {
            let (scores, _) = score(&scratch, &format!("track.wav --answers meter.csv{given}"));
            assert_near!(scores["offset_s"], start_s, 0.1);
            assert_near!(scores["lag_s"], 1.0, 0.1);
        }
        // A plain delay looks just like a late start.
        meter(&scratch, start_s, |time_s| stairs_hz(time_s - 0.5));
        let (scores, printed) = score(&scratch, "track.wav --answers meter.csv");
        assert_near!(scores["offset_s"], start_s - 0.5, 0.1);
        assert!(!scores.contains_key("lag_s") && printed.contains("cannot be told apart"));
    }
}

#[test]
fn a_ramp_cannot_show_an_offset_and_that_is_a_warning() {
    let scratch = with_stairs();
    meter(&scratch, 0.0, stairs_hz);
    assert_eq!(scratch.run("score track.wav --answers meter.csv").messages, "");
    scratch.run("generate ramp.wav --mdf 140:80 --seconds 60 --reference --rate 2000");
    meter(&scratch, 5.0, |time_s| 140.0 - time_s);
    let outcome = scratch.run("score ramp.wav --answers meter.csv");
    assert!(outcome.messages.contains("No offset could be found"), "{outcome:?}");
    assert_near!(
        score(&scratch, "ramp.wav --answers meter.csv --offset 5").0["bias_hz"],
        0.0,
        0.05
    );
}

#[test]
fn the_noises_own_scatter_is_that_of_a_plain_periodogram() {
    let scratch = Scratch::default();
    for mdf_hz in [60.0, 130.0] {
        let signal = steady(1, mdf_hz, 400.0, TRUE_RMS);
        scratch.wav("steady.wav", 2000, &[&signal, &tone(400.0, |_| [mdf_hz, TRUE_RMS])]);
        let errors_hz =
            signal.chunks(2000).map(|second| Welch::untapered(second, 2000.0).median_hz() - mdf_hz);
        let scatter_hz = mean(errors_hz.map(|error_hz| error_hz * error_hz)).sqrt();
        let (scores, printed) = score(&scratch, "steady.wav");
        // The scatter of 400 readings is itself uncertain by 3.5 %.
        assert_near!(scores["noise_scatter_hz"] / scatter_hz, 1.0, 0.12);
        assert!(scores["noise_percent"] > 75.0, "{printed}");
        assert!(!scores.contains_key("lag_s"));
    }
}

/// Each true onset is scored by itself, so that the median error is its own.
#[test]
fn the_true_onsets_are_read_from_the_tone_within_2_ms() {
    let scratch = Scratch::default();
    for (rise_s, rate_hz) in
        [(0.0, 2000), (0.002, 44_100), (0.01, 48_000), (0.1, 4000), (0.5, 8000)]
    {
        for start_s in [0.5, 0.6037, 0.7111] {
            scratch.run(&format!(
                "generate bursts.wav --amplitude bursts --start {start_s} --rise {rise_s} --seconds 3 \
                 --cycle-rate 0.25 --noise -50 --reference --rate {rate_hz} --force"
            ));
            scratch.write("onsets.csv", format!("onset_s\n{start_s}\n"));
            let (scores, _) = score(&scratch, "bursts.wav --answers onsets.csv --offset 0");
            assert_eq!(scores["f1"], 1.0);
            assert_near!(scores["onset_error_ms"], 0.0, 2.0, "with a rise of {rise_s} s");
        }
    }
}

#[test]
fn onsets_give_the_offset_and_what_is_missed_or_false_is_counted() {
    let scratch = Scratch::default();
    let onsets_s = [2.0, 4.5, 8.25, 10.0, 13.7, 16.1, 19.9, 22.4];
    let rms_at = |time_s: f64| {
        TRUE_RMS
            * f64::from(onsets_s.iter().any(|&onset_s| (onset_s..onset_s + 1.0).contains(&time_s)))
    };
    let mut signal = myobench_reference::shaped(steady(1, 90.0, 25.0, 1.0), rms_at);
    add(&mut signal, 0, &myobench_reference::rest(1, 25.0, 1e-3));
    scratch.wav("track.wav", 2000, &[&signal, &tone(25.0, |time_s| [90.0, rms_at(time_s)])]);
    let (own, _) = score(&scratch, "track.wav");
    assert_eq!([own["hits"], own["misses"], own["false_onsets"]], [8.0, 0.0, 0.0]);

    let found_s = onsets_s[1..].iter().chain(&[24.0]);
    let rows: String = found_s.map(|onset_s| format!("{}\n", onset_s + 30.0)).collect();
    scratch.write("onsets.csv", rows);
    let (scores, _) = score(&scratch, "track.wav --answers onsets.csv");
    assert_near!(scores["offset_s"], -30.0, 0.006);
    assert_eq!([scores["hits"], scores["misses"], scores["false_onsets"]], [7.0, 1.0, 1.0]);
}

#[test]
fn what_a_chain_does_at_each_frequency_is_what_it_does_to_the_spectrum() {
    let scratch = with_stairs();
    let [played, tone] = stairs(1);
    let high_passed = filtered(&played, 2000.0, |hz| hz / hz.hypot(40.0));
    let [signal, tone] = [&high_passed, &tone].map(|channel| [&[0.0; 6543], &channel[..]].concat());
    scratch.wav("recorded.wav", 2000, &[&signal, &tone]);
    score(&scratch, "recorded.wav --played track.wav");
    let table = scratch.read("card/by_frequency.csv");
    for (stair, true_hz) in STAIRS_HZ.into_iter().enumerate() {
        let median_hz = |samples: &[f32]| {
            let seconds = samples[20_000 * stair..][2000..18_000].chunks(2000);
            mean(seconds.map(|second| Welch::untapered(second, 2000.0).median_hz()))
        };
        let row = table.lines().find(|line| line.starts_with(&format!("{true_hz},"))).unwrap();
        let chain_hz: f64 = row.rsplit(',').next().unwrap().parse().unwrap();
        assert_near!(chain_hz, median_hz(&high_passed) - median_hz(&played), 2.0, "at {true_hz}");
    }
}

#[test]
fn what_cannot_be_scored_is_refused_with_its_cause_and_nothing_is_replaced() {
    let scratch = with_stairs();
    let [signal, _] = stairs(1);
    scratch.wav("mono.wav", 2000, &[&signal]);
    scratch.refuses("score mono.wav", 1, "no reference tone");
    scratch.wav("muscles.wav", 2000, &[&signal, &stairs(2)[0]]);
    scratch.refuses("score muscles.wav", 1, "holds no reference tone");
    for (table, words) in [
        ("time_s,mdf_hz\n", "holds no readings"),
        ("mdf_hz\n80\n90\n", "needs a column of time"),
        ("time,mdf\n0,90\n30000,90\n60000,90\n", "If they are milliseconds"),
        ("onset_s\n3\n", "the track has no bursts"),
    ] {
        scratch.write("meter.csv", table);
        scratch.refuses("score track.wav --answers meter.csv", 1, words);
    }
    assert!(!scratch.path("track-score").exists());
    scratch.run("score track.wav");
    scratch.refuses("score track.wav", 1, "--force");
    scratch.run("analyze track.wav --out results");
    scratch.refuses("score track.wav --out results --force", 1, "holds a take's results");
}
