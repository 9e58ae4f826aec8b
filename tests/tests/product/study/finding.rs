//! The sentence that opens the report, and what RMS makes of it.

use myobench_reference::{assert_near, bursts, ramp};
use myobench_tests::Scratch;

use super::{contract, quiet};

/// The numbers in a text, in order.
fn numbers(text: &str) -> Vec<f64> {
    text.split([' ', ',', '(']).filter_map(|word| word.trim_end_matches('.').parse().ok()).collect()
}

/// The report's first paragraph, which the command must print too.
fn opening(mdf_hz: [f64; 2], [from, to]: [f64; 2]) -> String {
    let scratch = Scratch::default();
    let mut signal = quiet(1, 46.0);
    contract(&mut signal, 3.0, &ramp(1, mdf_hz, 40.0, 1.0), |at_s| {
        from + (to - from) * at_s / 40.0
    });
    scratch.wav("a.wav", 2000, &[&signal]);
    let printed = scratch.run("analyze a.wav").output;
    let report = scratch.read("a-results/report.html");
    let first = report.split_once("<p").unwrap().1.split(['>', '<']).nth(1).unwrap();
    let first = first.strip_prefix("Sound. ").expect(first);
    assert!(printed.contains(first) && !report.contains("warnings below"), "{first}");
    let index = printed.split_once("fatigue index ").unwrap().1.split_once("),").unwrap().0;
    assert!(index.contains(" % (") && report.contains(index), "{index}");
    first.into()
}

#[test]
fn the_finding_gives_the_true_fall_with_an_interval_that_holds_it() {
    let text = opening([120.0, 84.0], [40.0, 60.0]);
    let [fall, 95.0, low, high, length_s, initial_hz, final_hz, mnf_fall, 95.0, _, _, rise] =
        numbers(&text)[..]
    else {
        panic!("{text}")
    };
    assert!(text.contains("fell by") && text.ends_with("points to fatigue."), "{text}");
    assert!(low < 30.0 && 30.0 < high && low < fall && fall < high, "{text}");
    assert_near!(length_s, 40.0, 0.2);
    assert_near!(initial_hz, 120.0, 4.0);
    assert_near!(final_hz, 84.0, 4.0);
    assert_near!(mnf_fall, 27.0, 4.0);
    assert_near!(rise, 50.0, 7.0);
}

#[test]
fn a_change_of_force_is_not_called_fatigue() {
    let [falling, rising] = [[120.0, 84.0], [84.0, 120.0]];
    for (mdf_hz, percent, words) in [
        (falling, [50.0, 48.0], "points to fatigue"),
        (falling, [60.0, 36.0], "may be less force and does not show fatigue"),
        (rising, [36.0, 60.0], "points to more force"),
        (rising, [60.0, 36.0], "points to recovery"),
        ([90.0; 2], [40.0, 60.0], "No change in median frequency can be shown"),
    ] {
        let text = opening(mdf_hz, percent);
        assert!(text.contains(words), "{text}");
        assert_eq!(text.contains("to fatigue"), words == "points to fatigue", "{text}");
        if mdf_hz == rising {
            let [rise, _, low, high, ..] = numbers(&text)[..] else { panic!("{text}") };
            assert!(text.contains("frequency rose by") && low < rise && rise < high, "{text}");
            assert_near!(rise, 43.0, 8.0);
        }
    }
}

#[test]
fn a_take_without_a_trend_gives_its_bursts_and_the_reason_and_flags_are_words() {
    let scratch = Scratch::default();
    scratch.wav("a.wav", 2000, &[&bursts(2, &[[2.0, 3.2], [5.0, 7.0]], 6.2, 30.0)]);
    let printed = scratch.run("analyze a.wav").output;
    let report = scratch.read("a-results/report.html");
    for text in [&printed, &report] {
        assert!(text.contains("no trend, since there are fewer than four windows"));
        let listed =
            text.split_once("of the 2 bursts was ").unwrap().1.split_once(" Hz").unwrap().0;
        assert_eq!(numbers(listed).len(), 2);
        numbers(listed).into_iter().for_each(|hz| assert_near!(hz, 80.0, 15.0));
    }
    assert!(report.contains("cut off by the end of the take") && !report.contains("cut_at_end"));
}

#[test]
fn a_holds_report_has_one_sign_for_rms_no_table_of_one_burst_and_its_trial_on_each_sheet() {
    let scratch = Scratch::default();
    let mut signal = quiet(1, 46.0);
    contract(&mut signal, 3.0, &ramp(1, [120.0, 84.0], 40.0, 1.0), |at_s| 40.0 + at_s / 2.0);
    scratch.wav("a.wav", 2000, &[&signal]);
    scratch.run("analyze a.wav --participant P07</style> --out a-results");
    let report = scratch.read("a-results/report.html");
    let row = report.split("<tr>").find(|row| row.starts_with("<td>RMS (")).unwrap();
    let change = row.split(['>', '<']).find(|cell| cell.ends_with(" %")).unwrap();
    assert!(report.contains("RMS rose by") && change.starts_with('+'), "{row}");
    assert_near!(numbers(change)[0], 50.0, 7.0);
    assert!(!report.contains("Onset (s)"));
    assert!(report.contains("@top-left{content:\"P07") && report.matches("</style>").count() == 1);
}
