//! `generate` along a table's course, or a take's.

use myobench_reference::{Welch, add, assert_near, db, ramp, rest, rms};
use myobench_tests::Scratch;

/// The median frequency and the level in dBFS of these seconds of a mono track at 2,000 samples/s.
fn measured(samples: &[f32], [from_s, to_s]: [usize; 2]) -> [f64; 2] {
    let part = &samples[2000 * from_s..2000 * to_s];
    [Welch::of(part, 2000.0).median_hz(), db(rms(part))]
}

#[test]
fn a_table_sets_the_course_and_the_length_however_it_was_saved() {
    let scratch = Scratch::default();
    let rows = "0,130,-30\n100,130,-30\n100,60.5,-20\n200,60.5,-20\n";
    scratch.write("plain.csv", format!("time_s,mdf_hz,level_dbfs\n{rows}"));
    scratch.run("generate plain.wav --course plain.csv --rate 2000");
    let samples = scratch.samples("plain.wav");
    assert_eq!(samples.len(), 400_000);
    for (span_s, [true_hz, true_dbfs]) in [([0, 100], [130.0, -30.0]), ([100, 200], [60.5, -20.0])]
    {
        let [hz, dbfs] = measured(&samples, span_s);
        assert_near!(hz, true_hz, 2.0);
        assert_near!(dbfs, true_dbfs, 0.15);
    }
    let others = [
        rows.into(),
        "\u{feff}Level (dBFS);MDF (Hz);Time (ms)\r\n-30;130;0\r\n-30;130;100000\r\n-20;60,5;100000\r\n\
         -20;60,5;200000\r\n"
            .to_string(),
    ];
    for table in others {
        scratch.write("other.csv", &table);
        scratch.run("generate other.wav --course other.csv --rate 2000 --force");
        assert!(scratch.samples("other.wav") == samples, "{table}");
    }
}

#[test]
fn a_course_that_cannot_be_played_is_refused_with_its_cause() {
    let scratch = Scratch::default();
    for (rows, words) in [
        ("0,100,-20\n10,90,-20\n5,80,-20\n", "point 3 goes back from 10 to 5 s"),
        ("0,100,-20\n10,9000,-20\n", "point 2 has 9000 Hz"),
        ("0,100,-20\n10,90,6\n", "point 2 has 6 dBFS"),
        ("0,100,-20\n", "it has no length"),
        ("0,100,(20)\n10,90,(20)\n", "it needs numbers under"),
        ("0,100,-20\n80000,90,-20\n", "Shorten the course"),
    ] {
        scratch.write("course.csv", format!("time_s,mdf_hz,level_dbfs\n{rows}"));
        let outcome = scratch.call("generate a.wav --course course.csv");
        assert!(outcome.status != 0 && outcome.messages.contains(words), "{outcome:?}");
        assert!(!scratch.path("a.wav").exists());
    }
    scratch.refuses("generate a.wav --course course.csv --seconds 3", 2, "--seconds");
    scratch.write("a.truth.csv", "time_s,mdf_hz,level_dbfs\n0,100,-20\n1,90,-20\n");
    scratch.refuses("generate a.wav --course a.truth.csv --force", 1, "would replace its course");
}

#[test]
fn a_takes_fatigue_is_played_again_with_its_rest() {
    let scratch = Scratch::default();
    let mut take = rest(1, 130.0, 1e-3);
    add(&mut take, 10_000, &ramp(1, [120.0, 60.0], 120.0, 0.05));
    scratch.wav("take.wav", 2000, &[&take]);
    scratch.run("analyze take.wav --out results");
    scratch.run("generate again.wav --course results --rate 2000");
    let again = scratch.samples("again.wav");
    assert_eq!(again.len(), take.len());
    // Each is one draw of noise, which leaves 30 s uncertain by 1.2 Hz.
    for from_s in [5, 35, 65, 95] {
        let [hz, dbfs] = measured(&again, [from_s, from_s + 30]);
        assert_near!(hz, 120.0 - (from_s + 10) as f64 / 2.0, 4.0);
        assert_near!(dbfs, db(0.05), 0.5);
    }
    assert_near!(measured(&again, [1, 4])[1], -60.0, 1.5);
    scratch.refuses("generate b.wav --course results --course-channel 2", 1, "no channel \"2\"");
}

#[test]
fn the_reference_changes_no_sample_of_the_signal() {
    let scratch = Scratch::default();
    let flags = "--seconds 3 --shape motor-units --person --hum -40";
    scratch.run(&format!("generate plain.wav {flags}"));
    scratch.run(&format!("generate both.wav {flags} --reference"));
    assert!(scratch.samples("both.wav").into_iter().step_by(2).eq(scratch.samples("plain.wav")));
}

#[test]
fn a_project_that_cannot_play_its_track_says_so() {
    let scratch = Scratch::default();
    assert_eq!(scratch.run("generate a.wav --mdf 140:40 --seconds 2 --project").messages, "");
    assert!(scratch.read("a.RPP").contains("Median Frequency / Myobench Generator"));
    let messages = scratch.run("generate b.wav --mdf 140:26 --seconds 2 --project").messages;
    assert!(messages.contains("past the plugin's range of Median Frequency"), "{messages}");
}
