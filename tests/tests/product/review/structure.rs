//! How one set is built up, decided in hindsight.

use std::f64::consts::TAU;

use myobench_reference::{assert_near, bursts, mean, steady, wander};
use myobench_tests::Scratch;

use super::*;

#[test]
fn a_take_may_start_and_end_in_a_contraction() {
    let scratch = Scratch::default();
    // The first one grows, so that a detector takes its start for rest.
    let stretches_s = [[-1.0, 3.0], [4.0, 7.0], [8.0, 11.0], [12.0, 16.0]];
    let growing = |time_s: f64| if time_s < 1.2 { 0.45 } else { 1.0 };
    let got = analyze(&scratch, &shaped(bursts(1, &stretches_s, 14.0, 40.0), growing), "");
    let edges_s = [got.column("bursts", "onset_s"), got.column("bursts", "offset_s")].concat();
    assert_eq!(edges_s.len(), 8);
    for (got_s, wanted_s) in edges_s.into_iter().zip([0.0, 4.0, 8.0, 12.0, 3.0, 7.0, 11.0, 14.0]) {
        assert_near!(got_s, wanted_s, 0.05);
    }
    let flags = got.cells_of(1, "bursts", "flags");
    assert!(flags[0].contains("cut_at_start") && flags[3].contains("cut_at_end"));
}

#[test]
fn a_weak_lead_in_and_tail_stay_out_of_the_trend() {
    let scratch = Scratch::default();
    let clean = hold(2);
    let is_weak = |time_s: f64| (2.0..5.0).contains(&time_s) || (65.0..69.0).contains(&time_s);
    let ends = shaped(steady(3, 55.0, 70.0, RMS / 5.0), |time_s| is_weak(time_s).into());
    let [truth, got] = [&clean, &with(&clean, &ends)].map(|it| analyze(&scratch, it, ""));
    assert_near!(slope(&got), slope(&truth), 0.005);
    assert_near!(got.fatigue("span_s/0"), 5.0, 0.2);
    assert_near!(got.fatigue("span_s/1"), 65.0, 0.2);
    assert_near!(got.column("bursts", "onset_s")[0], 2.0, 0.02);
    let weak_s = left_out_s(&got, "weak");
    assert!(weak_s.len() > 60 && weak_s.iter().all(|time_s| !(5.6..64.4).contains(time_s)));
}

#[test]
fn a_hold_that_grows_by_12_db_is_fitted_whole_with_or_without_rest() {
    let scratch = Scratch::default();
    for seed in 4..7 {
        let growing = shaped(steady(seed, 80.0, 60.0, RMS), |time_s| 10_f64.powf(time_s / 100.0));
        let rested = in_rest(seed, &growing);
        for (case, samples) in [&rested, &rested[at(5.0)..], &growing].into_iter().enumerate() {
            let got = analyze(&scratch, samples, "");
            assert_near!(
                got.fatigue("span_s/1") - got.fatigue("span_s/0"),
                60.0,
                0.5,
                "case {case}"
            );
        }
    }
}

#[test]
fn a_slow_ramp_begins_where_it_leaves_the_noise() {
    let scratch = Scratch::default();
    for (seed, top_over_rest) in [(7, 10.0), (8, 30.0)] {
        let rising = |time_s: f64| (time_s / 30.0).min(1.0) * top_over_rest / 31.6;
        let got =
            analyze(&scratch, &in_rest(seed, &shaped(steady(seed, 80.0, 40.0, RMS), rising)), "");
        // The power has doubled there.
        let doubled_s = 5.0 + 30.0 / top_over_rest;
        assert_near!(got.column("bursts", "onset_s")[0], doubled_s, 1.0, "{top_over_rest}");
        assert_eq!(got.column("bursts", "onset_s").len(), 1);
    }
}

#[test]
fn repetitions_with_shallow_troughs_are_counted_but_one_dip_splits_no_hold() {
    let scratch = Scratch::default();
    for (seed, cycle_s) in [(9, 1.2), (10, 3.0), (11, 6.0)] {
        let cyclic = |time_s: f64| 10_f64.powf(-(1.0 + (TAU * time_s / cycle_s).cos()) / 4.0);
        let muscle = shaped(steady(seed, 80.0, 20.0 * cycle_s, RMS), cyclic);
        let rested = analyze(&scratch, &in_rest(seed, &muscle), "");
        assert_near!(rested.number("/channels/0/repetitions/count"), 20.0, 1.0, "{cycle_s} s");
        let restless = analyze(&scratch, &muscle, "");
        assert_near!(restless.number("/channels/0/bursts"), 20.0, 1.0, "{cycle_s} s");
        assert_eq!(restless.warnings(), [""; 0], "{cycle_s} s");
    }
    let dipped = shaped(hold(12), |time_s| if (30.0..31.0).contains(&time_s) { 0.4 } else { 1.0 });
    assert_eq!(analyze(&scratch, &dipped, "").number("/channels/0/bursts"), 1.0);
}

#[test]
fn twitches_are_marked_and_are_no_repetitions() {
    let mut stretches_s: Vec<_> =
        (0..6).map(|it| [2.0, 5.0].map(|s| s + 5.0 * f64::from(it))).collect();
    stretches_s.push([10.9, 11.1]);
    let scratch = Scratch::default();
    let got = analyze(&scratch, &bursts(13, &stretches_s, 32.0, 25.0), "");
    assert_eq!(got.column("bursts", "twitch"), [0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0]);
    assert_eq!(got.number("/channels/0/repetitions/count"), 6.0);
    assert_near!(mean(left_out_s(&got, "twitch")), 11.0, 0.1);
}

#[test]
fn a_hold_is_one_piece_however_it_wanders_and_its_rest_is_never_a_contraction() {
    let scratch = Scratch::default();
    for (seed, seconds) in (20..26).zip([15.0, 30.0, 60.0].into_iter().cycle()) {
        let wander = wander(seed, seconds, 1.0);
        let level =
            |time_s: f64| 10_f64.powf((2.5 * wander(time_s) + 6.0 * time_s / seconds) / 20.0);
        let muscle = shaped(steady(seed, 70.0, seconds, RMS), level);
        for (samples, rest_rms) in [(&in_rest(seed, &muscle), Some(RMS / 31.6)), (&muscle, None)] {
            let got = analyze(&scratch, samples, "");
            assert_eq!(kinds(&got), ["hold"], "seed {seed}");
            assert!(got.number("/channels/0/review/frames_fitted") > 10.0 * (seconds - 4.0));
            let found_rms = got.of_channels("rest_rms")[0].as_f64();
            assert_eq!(found_rms.is_some(), rest_rms.is_some(), "seed {seed}");
            found_rms.zip(rest_rms).inspect(|(found, truth)| assert_near!(found / truth, 1.0, 0.1));
        }
    }
}

#[test]
fn a_lapse_stays_out_of_a_hold_and_all_that_is_left_out_is_counted() {
    let scratch = Scratch::default();
    let lapsed = |time_s: f64| f64::from(!(30.0..33.0).contains(&time_s));
    let samples = in_rest(1, &shaped(ramp(1, [100.0, 70.0], 60.0, RMS), lapsed));
    let got = analyze(&scratch, &samples, "");
    assert_eq!((kinds(&got), got.number("/channels/0/bursts")), (vec!["hold"], 1.0));
    assert_near!(slope(&got), slope(&analyze(&scratch, &hold(1), "")), 0.02);
    assert_near!(got.number("/channels/0/left_out_s/weak"), 3.7, 0.3);
    let left_out = got.of_channels("left_out_s")[0].as_object().unwrap().values();
    let left_out_s: f64 = left_out.filter_map(|seconds| seconds.as_f64()).sum();
    let fitted = got.cells_of(1, "frames", "left_out").iter().filter(|it| it.is_empty()).count();
    assert_near!(left_out_s + fitted as f64 / 10.0, 69.1, 1e-6);
    assert!(got.text("report.html").contains("Windows in no trend: rest"));
}

#[test]
fn the_user_can_overrule_the_guess_and_a_span_is_fitted_whole() {
    let scratch = Scratch::default();
    let swinging = |seed: u64, depth_db: f64| {
        let level =
            |time_s: f64| 10_f64.powf(-depth_db * (1.0 + (TAU * time_s / 3.0).cos()) / 40.0);
        in_rest(seed, &shaped(steady(seed, 80.0, 60.0, RMS), level))
    };
    let [deep, faint] = [swinging(1, 10.0), swinging(2, 3.0)];
    assert_eq!(
        [&deep, &faint].map(|it| kinds(&analyze(&scratch, it, ""))[0]),
        ["repetitions", "hold"]
    );
    let held = analyze(&scratch, &deep, "--structure hold");
    assert_eq!((kinds(&held), held.number("/channels/0/bursts")), (vec!["hold"], 1.0));
    assert!(held.number("/channels/0/review/frames_fitted") > 570.0);
    let divided = analyze(&scratch, &faint, "--structure repetitions");
    assert_near!(divided.number("/channels/0/repetitions/count"), 20.0, 1.0);

    let weak_start =
        shaped(hold(3), |time_s| if (5.0..10.0).contains(&time_s) { 0.3 } else { 1.0 });
    assert_near!(analyze(&scratch, &weak_start, "").fatigue("span_s/0"), 10.0, 0.3);
    let chosen = analyze(&scratch, &weak_start, "--span 6:40");
    assert_eq!([chosen.fatigue("span_s/0"), chosen.fatigue("span_s/1")], [6.0, 40.0]);
    assert_eq!(chosen.number("/channels/0/review/frames_fitted"), 331.0);
}

#[test]
fn short_gaps_are_bridged_and_cost_no_window() {
    let scratch = Scratch::default();
    let clean = hold(4);
    let mut samples = clean.clone();
    for number in 0..100 {
        let start = at(6.0 + 0.571 * f64::from(number));
        samples[start..start + 22].fill(if number % 10 == 0 { f32::NAN } else { clean[start] });
    }
    let [truth, got] = [clean, samples].map(|samples| analyze(&scratch, &samples, ""));
    assert_eq!(got.number("/channels/0/review/gaps_bridged"), 100.0);
    assert_eq!(got.fatigue("line/points"), truth.fatigue("line/points"));
    assert_near!(slope(&got), slope(&truth), 0.02);
    assert!(got.text("report.html").contains("stands in for 100 short gaps"));
}
