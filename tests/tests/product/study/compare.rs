//! `compare`, on takes with known trends and on a folder of the first release.

use myobench_reference::{assert_near, bursts, steady};
use myobench_tests::{Results, Scratch, root};

use super::{MVC, participant, rows};

#[test]
fn each_take_and_channel_gets_its_true_row_and_equal_settings_get_no_warning() {
    let scratch = Scratch::default();
    // The participant, the condition, its target, the length of the hold, and the slope.
    let takes = [
        ("P1", "cold", 50, 40.0, -0.5),
        ("P1", "hot", 52, 20.0, -2.0),
        ("P2", "cold", 50, 30.0, -1.0),
    ];
    for (seed, (who, condition, target, hold_s, slope)) in
        (1..).zip(takes).collect::<Vec<_>>().into_iter().rev()
    {
        let fatiguing = participant(seed, hold_s, [110.0, 110.0 + slope * hold_s]);
        scratch.wav("a.wav", 2000, &[&fatiguing, &participant(seed + 10, hold_s, [70.0; 2])]);
        scratch.run(&format!(
            "analyze a.wav --mvc-rms {MVC} --hold {target} --hold-band 10 --participant {who} \
             --condition {condition} --trial 1 --out study/{}",
            9 - seed
        ));
    }
    let outcome = scratch.run("compare study study/8");
    assert_eq!(outcome.messages, "");
    let table = rows(&scratch.read("myobench-comparison/summary.csv"));
    assert_eq!(table.len(), 6);
    for (pair, (who, condition, _, hold_s, slope)) in table.chunks(2).zip(takes) {
        for (row, (slope, reading)) in
            pair.iter().zip([(slope, "fatigue"), (0.0, "no clear change")])
        {
            let number = |name: &str| row[name].parse::<f64>().unwrap();
            assert_eq!(
                [&row["participant"], &row["condition"], &row["reading"]],
                [who, condition, reading]
            );
            assert!(
                number("slope_ci95_low") < slope && slope < number("slope_ci95_high"),
                "{row:?}"
            );
            assert_near!(number("fatigue_index"), -slope * hold_s / 110.0, 0.1);
            assert_near!(number("endurance_s"), hold_s, 1.0);
            assert_near!(number("initial_percent_mvc"), 50.0, 3.0);
        }
    }
    let page = scratch.read("myobench-comparison/report.html");
    assert_eq!(page.matches("<figure>").count(), 6);
    assert_eq!(page.matches("<td><svg").count(), 6);
    let slopes = page.split_once("Slopes, by condition").unwrap().1;
    assert!(
        ["1. P1, cold", "3. P2, cold", "2. P1, hot"].map(|it| slopes.find(it).unwrap()).is_sorted()
    );
    assert!(page.contains("measured alike") && page.contains("with the participant as the unit"));
}

#[test]
fn every_setting_that_moves_the_numbers_is_warned_of_by_name() {
    let scratch = Scratch::default();
    let repetitions_s: Vec<_> =
        (0..5).map(|at| [2.0, 4.0].map(|s| s + 3.0 * f64::from(at))).collect();
    scratch.wav("a.wav", 2000, &[&bursts(1, &repetitions_s, 18.0, 30.0)]);
    scratch.run("analyze a.wav --out plain --participant P --trial 1");
    for (flags, words) in [
        ("--band 30:400", "band: 30–400 Hz in take 1; 20–500 Hz in take 2"),
        ("--window 0.5", "window: 0.5 s"),
        ("--hop 0.5", "hop: 0.5 s"),
        ("--mains off", "hum: off"),
        ("--undo-high-pass 10", "undone: 10 Hz"),
        ("--detector 2sd", "detector: 2sd"),
        ("--sensitivity 0.9", "sensitivity 0.9"),
        ("--burst-part 0:100", "repetition: 0 to 100 %"),
        ("--no-review", "review: none"),
        ("--subtract-noise", "noise subtracted"),
        ("--heartbeat off", "heartbeat left in"),
        ("--fit-all", "frames: all"),
        ("--span 1:17", "fit: chosen span"),
        ("--participant p --trial 1", "counted more than once"),
        ("--full-scale-uv 1000", "are not averaged"),
        ("--smoothing none --ar", ""),
    ] {
        scratch.run(&format!("analyze a.wav --out other --force {flags}"));
        let messages = scratch.run("compare other plain --out both --force").messages;
        assert!(messages.contains(words), "{flags}: {messages}");
        assert_eq!(messages.lines().count(), usize::from(!words.is_empty()), "{flags}: {messages}");
        assert!(scratch.read("both/report.html").contains(words));
    }
    for (name, rule) in [("x", "50"), ("y", "30 --hold-failure 5")] {
        scratch.run(&format!("analyze a.wav --out {name} --mvc-rms 1 --hold {rule}"));
    }
    let messages = scratch.run("compare x y").messages;
    assert!(messages.contains("after 5 s in take 2") && messages.contains("30 %MVC in take 2"));
}

#[test]
fn a_folder_of_the_first_release_is_compared_and_left_as_it_is() {
    let scratch = Scratch::default();
    let fixture = root().join("tests/fixtures/format-1/results");
    for entry in fixture.read_dir().unwrap().map(Result::unwrap) {
        scratch.copy(&entry.path(), &format!("old/{}", entry.file_name().display()));
    }
    scratch.wav("a.wav", 2000, &[&steady(2, 80.0, 2.0, 0.05)]);
    scratch.run("analyze a.wav --out new --participant =P<b> --notes @x");
    assert!(scratch.run("compare old new --out both").messages.contains("review: none in take 1"));
    let table = rows(&scratch.read("both/summary.csv"));
    let old = Results::open(&fixture);
    let number = |name: &str| table[0][name].parse::<f64>().unwrap();
    assert_eq!(number("slope_hz_per_s"), old.fatigue("slope_hz_per_s"));
    assert!(number("fatigue_index_ci95_low") < old.fatigue("fatigue_index"));
    let new = table.last().unwrap();
    assert_eq!([&new["participant"], &new["notes"], &new["slope_hz_per_s"]], ["'=P<b>", "'@x", ""]);
    assert!(new["no_trend"].contains("fewer than four"));
    assert!(!scratch.read("both/report.html").contains("P<b>"));
    assert_eq!(
        scratch.path("old").read_dir().unwrap().count(),
        fixture.read_dir().unwrap().count()
    );
    assert_eq!(scratch.read("old/summary.json"), old.text("summary.json"));
}

#[test]
fn nothing_is_replaced_unasked_and_no_take_is_dropped_in_silence() {
    let scratch = Scratch::default();
    ["a.wav", "b.wav"]
        .iter()
        .for_each(|name| scratch.wav(name, 2000, &[&steady(3, 80.0, 6.0, 0.05)]));
    scratch.run("analyze a.wav b.wav --out all");
    let report = scratch.read("all/a/report.html");
    scratch.refuses("compare all --out all", 1, "--force");
    scratch.refuses("compare all --out all/a --force", 1, "results of a take");
    assert!(scratch.read("all/a/report.html") == report);
    scratch.run("compare all/* --out all/both");
    scratch.run("compare all/* --out all/both --force");
    let table = scratch.read("all/both/summary.csv");
    assert_eq!(rows(&table).len(), 2);

    scratch.write("later/summary.json", r#"{"format": 2}"#);
    scratch.write("empty/notes.txt", "");
    scratch.write("all/b/frames.csv", "time;value\n");
    for (place, words) in [
        ("later", "later has format 2"),
        ("empty", "empty is no results folder"),
        ("a.wav", "a.wav is a file"),
        ("gone", "cannot list gone"),
        ("all/b", "frames.csv is damaged"),
    ] {
        scratch.refuses(&format!("compare all/a {place} --out all/both --force"), 1, words);
    }
    assert_eq!(scratch.read("all/both/summary.csv"), table);
}
