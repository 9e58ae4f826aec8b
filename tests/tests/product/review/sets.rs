//! Takes of several sets, short bursts, and repetitions that muscles share.

use myobench_reference::{assert_near, steady, with_bursts};

use super::*;

fn pause(seconds: f64) -> Vec<f32> {
    vec![0.0; at(seconds)]
}

#[test]
fn maximal_efforts_a_light_hold_and_probes_are_told_apart() {
    let maximal = |seed| [steady(seed, 105.0, 4.0, 8.0 * RMS), pause(15.0)].concat();
    let probe = |seed, hz| [pause(20.0), steady(seed, hz, 6.0, RMS)].concat();
    let hold = ramp(3, [90.0, 63.0], 60.0, RMS);
    let muscle = [maximal(1), maximal(2), hold, probe(4, 72.0), probe(5, 87.0)].concat();
    let scratch = Scratch::default();
    let got = analyze(&scratch, &in_rest(1, &muscle), "");
    assert_eq!(kinds(&got), ["brief", "brief", "hold", "brief", "brief"]);
    assert_near!(got.fatigue("fatigue_index"), 0.3, 0.04);
    assert_near!(got.fatigue("span_s/0"), 43.0, 0.05);
    let of_set = |set: usize, name: &str| got.number(&format!("/channels/0/sets/{set}/{name}"));
    assert_near!(of_set(0, "mean_rms") / of_set(2, "mean_rms"), 8.0, 0.4);
    assert_near!(of_set(2, "mean_mdf_hz"), 76.5, 1.5);
    assert_near!(of_set(3, "mdf_share_of_start"), 0.8, 0.06);
    assert_near!(of_set(4, "mdf_share_of_start"), 0.967, 0.06);
    assert!(got.column("bursts", "twitch").iter().all(|&twitch| twitch == 0.0));
    assert!(got.text("report.html").contains("Set 3 of 5 (hold): The median frequency fell"));
    assert!(scratch.run("analyze take.wav").output.contains("% of the start"));
}

#[test]
fn each_set_of_repetitions_has_its_own_trend_and_a_twitch_does_not_tie_them_together() {
    let set = |seed: u64| -> Vec<f32> {
        let repetition = |number: u8| {
            let hz = 90.0 - 2.5 * f64::from(number);
            [steady(10 * seed + u64::from(number), hz, 2.0, RMS), pause(1.0)].concat()
        };
        (0..10).flat_map(repetition).collect()
    };
    let twitch = [pause(4.0), steady(9, 80.0, 0.2, RMS), pause(5.0)].concat();
    let muscle = [set(1), twitch, set(2), pause(30.0), set(3)].concat();
    let got = analyze(&Scratch::default(), &in_rest(2, &muscle), "");
    assert_eq!(kinds(&got), ["repetitions"; 3]);
    let of_sets =
        |name: &str| [0, 1, 2].map(|it| got.number(&format!("/channels/0/sets/{it}/{name}")));
    assert_eq!(of_sets("repetitions/count"), [10.0; 3]);
    // The mean of three has a standard error of 0.03.
    assert_near!(myobench_reference::mean(of_sets("fatigue/fatigue_index")), 0.26, 0.08);
    assert_eq!(got.fatigue("fatigue_index"), of_sets("fatigue/fatigue_index")[0]);
}

fn strides_s() -> Vec<[f64; 2]> {
    (0..80).map(|stride| [2.0, 2.25].map(|it| it + 0.75 * f64::from(stride))).collect()
}

#[test]
fn a_neighbour_that_grows_in_the_pauses_is_no_fatigue() {
    let is_pause = |time_s: f64| (time_s - 2.0).rem_euclid(0.75) > 0.25;
    let growing =
        |time_s: f64| f64::from(is_pause(time_s)) * 10_f64.powf((time_s / 10.0 - 14.0) / 20.0);
    let scratch = Scratch::default();
    let indexes = (1..=4).map(|seed| {
        let neighbour = shaped(steady(10 + seed, 45.0, 63.0, RMS), growing);
        let floor = with(&rest(seed, 63.0, RMS / 31.6), &neighbour);
        let got = analyze(
            &scratch,
            &with_bursts(floor, &steady(seed, 90.0, 63.0, RMS), &strides_s()),
            "",
        );
        assert_eq!(got.of_channels("fatigue")[0]["from_repetitions"], true);
        // That of the bursts, and not of windows that are two thirds pause.
        assert_near!(got.fatigue("rms/initial") / RMS, 1.0, 0.12);
        got.fatigue("fatigue_index")
    });
    assert_near!(myobench_reference::mean(indexes), 0.0, 0.07);
}

#[test]
fn muscles_share_the_repetitions_of_one_or_of_a_table() {
    let scratch = Scratch::default();
    let leader = with_bursts(rest(1, 63.0, RMS / 31.6), &steady(1, 90.0, 63.0, RMS), &strides_s());
    scratch.wav("two.wav", 2000, &[&leader, &steady(2, 60.0, 63.0, RMS)]);
    let own = scratch.measure("analyze two.wav");
    assert_eq!(own.number("/channels/1/bursts"), 0.0);
    let shared = scratch.measure("analyze two.wav --repetitions-of 1");
    assert_eq!(shared.column_of(2, "bursts", "onset_s"), own.column("bursts", "onset_s"));
    assert_near!(shared.number("/channels/1/sets/0/mean_mdf_hz"), 60.0, 4.0);
    assert!(shared.of_channels("rest_rms")[1].is_null());

    let tables = [
        ("labels.txt", "2.0\t4.0\tone\n5.0\t7.0\ttwo\n", [[2.0, 5.0], [4.0, 7.0]]),
        (
            "named.csv",
            "Nr;Start (ms);End (ms)\n2;5000;7000\n1;2000;4000\n",
            [[2.0, 5.0], [4.0, 7.0]],
        ),
        ("strikes.csv", "heel strike\n1.5\n2.5\n3.75\n", [[1.5, 2.5], [2.5, 3.75]]),
    ];
    for (name, text, edges_s) in tables {
        scratch.write(name, text);
        let got = scratch.measure(&format!("analyze two.wav --repetitions {name}"));
        assert_eq!(
            ["onset_s", "offset_s"].map(|it| got.column_of(2, "bursts", it)),
            edges_s,
            "{name}"
        );
    }
    for (text, words) in [
        ("start,end\n2,4\n3,5\n", "overlap"),
        ("start,end\n2000,4000\n", "milliseconds"),
        ("start,end\n4,2\n", "runs from 4 to 2"),
    ] {
        scratch.write("bad.csv", text);
        scratch.refuses("analyze two.wav --repetitions bad.csv", 1, words);
    }
    scratch.refuses("analyze two.wav --repetitions-of 3", 1, "no muscle that is analyzed");
}

#[test]
fn a_decay_is_described_as_a_curve_with_its_area_ratio() {
    let mdf_hz = |half: u8| 60.0 + 40.0 * (-(f64::from(half) + 0.5) / 30.0).exp();
    let half_second = |half: u8| steady(half.into(), mdf_hz(half), 2.0, RMS).into_iter().take(1000);
    let muscle: Vec<_> = (0..120).flat_map(half_second).collect();
    let scratch = Scratch::default();
    let got = analyze(&scratch, &in_rest(1, &muscle), "");
    assert_near!(got.fatigue("curve/initial_mdf_hz"), 100.0, 7.0);
    assert_near!(got.fatigue("curve/time_constant_s"), 15.0, 6.0);
    assert!(got.fatigue("initial_mdf_hz") < 90.0);
    assert_near!(got.fatigue("area_ratio"), 0.302, 0.05);
    let report = got.text("report.html");
    assert!(report.contains("toward a plateau") && report.contains("mean frequency fell by"));
}

#[test]
fn a_quick_fall_to_a_long_plateau_reads_as_fatigue_though_a_line_fits_it_badly() {
    let mdf_hz = |half: u8| 60.0 + 50.0 * (-(f64::from(half) + 0.5) / 14.0).exp();
    let half_second = |half: u8| steady(half.into(), mdf_hz(half), 2.0, RMS).into_iter().take(1000);
    let muscle: Vec<_> = (0..160).flat_map(half_second).collect();
    let got = analyze(&Scratch::default(), &in_rest(1, &muscle), "");
    assert!(got.fatigue("slope_ci95/1") > 0.0);
    assert_eq!(got.summary["channels"][0]["reading"], "fatigue");
}
