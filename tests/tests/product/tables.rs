//! Tables of text, however they were saved.

mod advice;
mod channels;
mod clocks;
mod damage;
mod no_muscles;

use myobench_reference::{assert_near, mean, sine};
use myobench_tests::{Results, Scratch};

/// Rows of three seconds at 1,000 samples/s, from the row's number and a 77 Hz tone of RMS 0.5.
fn rows(row: impl Fn(usize, f32) -> String) -> String {
    sine(77.0, 1000.0, 3.0, 0.5)
        .into_iter()
        .enumerate()
        .map(|(at, value)| row(at, value) + "\n")
        .collect()
}

fn clean() -> String {
    "time (s),Bíceps (µV)\n".to_string()
        + &rows(|at, value| format!("{:.3},{value:.4}", at as f64 / 1000.0))
}

#[track_caller]
fn read(contents: impl AsRef<[u8]>, flags: &str) -> (Scratch, Results) {
    let scratch = Scratch::default();
    scratch.write("a.csv", contents);
    let results = scratch.measure(format!("analyze a.csv {flags}").trim_end());
    (scratch, results)
}

#[track_caller]
fn assert_tone(contents: impl AsRef<[u8]>, flags: &str, [name, unit]: [&str; 2], wanted_rms: f64) {
    let (_scratch, results) = read(contents, flags);
    assert_eq!([results.of_channels("name"), results.of_channels("unit")].concat(), [name, unit]);
    assert_eq!((results.number("/sample_rate_hz"), results.number("/duration_s")), (1000.0, 3.0));
    assert_near!(mean(results.column("frames", "mdf_hz")), 77.0, 0.2);
    assert_near!(mean(results.column("frames", "rms")) / wanted_rms, 1.0, 0.005);
}

#[test]
fn blank_lines_in_a_single_column_are_listed() {
    let text = rows(|at, value| if at % 1000 == 700 { String::new() } else { value.to_string() });
    let (_scratch, results) = read(format!("EMG\n\n{text}\n\n"), "--rate 1000");
    assert!(results.summary["left_out"][0].as_str().unwrap().contains("(3, from line 703;"));
}

#[test]
fn every_way_of_saving_one_table_reads_the_same() {
    let text = clean();
    let european = text.replace(',', ";").replace('.', ",");
    let quoted: String =
        european.lines().map(|line| format!("\"{}\"\n", line.replace(';', "\",\""))).collect();
    let forms: [Vec<u8>; 14] = [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.replace(',', "\t").into(),
        text.replace(',', "   ").into(),
        text.replace(',', " , ").replace('-', "−").into(),
        european.replace(';', " ").into(),
        format!(
            "sep=;\nSubject 5;\"an open quote\n\n{}\n;\nEnd of export",
            european.replace('\n', ";;\n\n")
        )
        .into(),
        quoted.into(),
        text.replace("time (s),Bíceps (µV)", "# a comment\nTIME,Bíceps\n[s],[uV]").into(),
        text.chars().map(|letter| letter as u8).collect(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        european.into(),
    ];
    for (number, form) in forms.into_iter().enumerate() {
        println!("form {number}");
        assert_tone(form, "", ["Bíceps", "µV"], 0.5);
    }
}

#[test]
fn other_makers_habits_are_understood() {
    let counts = |value: f32| (2048.0 + 1000.0 * value).round();
    let with_ms = "Time [ms];Event;Angle (deg);emg_mV\n".to_string()
        + &rows(|at, it| format!("{at};{};{};{it}", if at == 9 { "go" } else { "" }, at % 90));
    assert_tone(with_ms, "", ["emg", "mV"], 0.5);
    assert_tone(
        "Interval=\t0.001 s\nChannelTitle=\tSoleus\n".to_string() + &rows(|_, it| it.to_string()),
        "",
        ["Soleus", "a.u."],
        0.5,
    );
    assert_tone(
        "Line frequency: 50 Hz\nSample Rate: 1 kHz\n".to_string()
            + &rows(|_, it| counts(it).to_string()),
        "",
        ["Column 1", "counts"],
        500.0,
    );
    assert_tone(
        rows(|at, it| format!("{} {}", at % 256, counts(it))),
        "--rate 1000",
        ["Column 2", "counts"],
        500.0,
    );
    assert_tone(
        rows(|at, it| format!("{:e},{it:e}", at as f64 / 1000.0)),
        "",
        ["Column 2", "a.u."],
        0.5,
    );
    assert_tone(
        rows(|_, it| format!("{it:.4}").replace('.', ",")),
        "--rate 1000",
        ["Column 1", "a.u."],
        0.5,
    );
    for note in [
        "# The gain was 500. It was sampled at 1 kHz.",
        "Frecuencia de muestreo: 1.000",
        "Ts = 1 ms",
    ] {
        assert_tone(
            format!("{note}\nEMG\n{}", rows(|_, value| value.to_string())),
            "",
            ["EMG", "a.u."],
            0.5,
        );
    }
    let with_setting =
        "Time (ms),EMG,Range\n".to_string() + &rows(|at, it| format!("{at},{it},5 mV"));
    assert_tone(with_setting, "", ["EMG", "a.u."], 0.5);
    let stamped = "timestamp,EMG\n".to_string()
        + &rows(|at, it| format!("2026-01-31 12:00:{:06.3},{it}", at as f64 / 1000.0));
    assert_tone(stamped, "", ["EMG", "a.u."], 0.5);
    let sections = "Devices\n1000\nFrame,Sub Frame,TA\n,,V\n".to_string()
        + &rows(|at, it| format!("{},{},{it}", at / 10 + 1, at % 10));
    assert_tone(
        sections + "\nTrajectories\n100\nFrame,Sub Frame,X\n1,0,5.5\n2,0,5.6\n",
        "",
        ["TA", "V"],
        0.5,
    );
}

#[test]
fn channels_may_have_their_own_time_and_length_and_others_are_listed() {
    let row = |at: usize, value: f32| {
        let slow = if at < 1500 { format!("{},{value}", at as f64 / 500.0) } else { ",".into() };
        format!("{},{value},{slow},{},0.1", at as f64 / 1000.0, at / 1000 % 2)
    };
    let table = "X[s],Fast,X[s],Slow,Foot,ACC.X\n".to_string() + &rows(row);
    let (_scratch, results) = read(&table, "");
    assert_eq!(results.of_channels("sample_rate_hz"), [1000.0, 500.0]);
    assert_near!(mean(results.column_of(2, "frames", "mdf_hz")), 38.5, 0.2);
    assert_eq!(
        results.summary["left_out"],
        serde_json::json!([
            "X (time)",
            "X (time)",
            "Foot (marker or status)",
            "ACC.X (motion or force)"
        ])
    );
    assert_eq!(read(&table, "--channel slow").1.of_channels("channel"), [2]);
}

#[test]
fn an_empty_cell_is_a_gap_and_shifts_nothing() {
    let table = "t,EMG\n".to_string()
        + &rows(|at, it| {
            format!(
                "{},{}",
                at as f64 / 1000.0,
                if at == 100 { String::new() } else { it.to_string() }
            )
        });
    let (_scratch, results) = read(table, "");
    assert!(
        results.warnings().contains(&"invalid_samples") && results.number("/duration_s") == 3.0
    );
    assert_near!(results.column("frames", "mdf_hz")[20], 77.0, 0.2);
}

#[test]
fn what_is_ambiguous_is_refused_with_the_line_and_the_way_out() {
    let scratch = Scratch::default();
    let text = clean();
    let cases = [
        (rows(|_, it| it.to_string()), "Give it with --rate"),
        (format!("Sampling rate: 2000 Hz\n{text}"), "states 2000 samples/s, but its time column"),
        (
            "time,EMG\n".to_string() + &rows(|at, it| format!("{},{it}", at as f64 / 2.0)),
            "names no unit",
        ),
        (text.replace("\n2.", "\n9002."), "line 2002: time jumps"),
        (
            rows(|at, it| format!("{:e},{it}", at as f64 / 60_000.0)),
            "In minutes it is 1000 samples/s",
        ),
        (text.clone() + &text[23..], "give --rate 1000 to"),
        ("t (s),a\n".to_string() + &rows(|at, it| format!("{at},{it}")), "it gives 1 samples/s"),
        (text.clone() + &text[23..], "line 3002: time runs backward"),
        (text.replace("\n2.0", "\n2.0oops"), "line 2002: \"2.0oops"),
        (text.replace("\n2.000,", "\nSecond trial\n2.000,"), "line 2002: \"Second trial"),
        (text.replace("\n0.001,", "\n0.001,oops"), "line 3 is text"),
        (text.replace("\n0.000,0.0000", "\n0.001,oops"), "line 2 mixes text and numbers"),
        (
            rows(|at, it| if at % 50 == 9 { "#DIV/0!".into() } else { it.to_string() }),
            "line 10: \"#DIV/0!",
        ),
        (rows(|at, it| format!("{at} ms,{it}")), "in column 1 has its unit in the cell. Put (ms)"),
        (rows(|at, it| format!("{at};{it}mV;{it}")), "column 2 has its unit in the cell. Put (mV)"),
        (text.replace("00,", "00,900,"), "it has more than"),
        (text.replace('.', ","), "save it with semicolons"),
        (rows(|_, it| format!("{},5", (9.0 * it).round() as i32)), "--decimal"),
        (rows(|_, it| format!("{:.3}\t1", 2.0 + it).replace('.', ",")), "--decimal"),
        ("1,".repeat(600_000), "line 1 is longer than the limit"),
        ("1.5,".repeat(5000), "limit is 2048"),
        ("Dear reader,\nthis is prose.\n".into(), "no rows of numbers"),
    ];
    for (contents, words) in cases {
        scratch.write("a.csv", contents);
        scratch.refuses("analyze a.csv", 1, words);
    }
    assert_tone(format!("Sampling rate: 2000 Hz\n{text}"), "--rate 1000", ["Bíceps", "µV"], 0.5);
}
