//! Results folders: many at once, never overwritten, rebuilt, and safe to open.

use myobench_reference::{bursts, steady};
use myobench_tests::{Results, Scratch};

#[test]
fn a_bad_file_spoils_no_other_and_equal_names_do_not_collide() {
    let scratch = Scratch::default();
    scratch.wav("x/a.wav", 2000, &[&steady(1, 60.0, 20.0, 0.05)]);
    scratch.wav("y/A.wav", 2000, &[&steady(2, 120.0, 20.0, 0.05), &[0.0; 40_000]]);
    scratch.write("bad.wav", "RIFF");
    scratch.refuses("analyze x/a.wav bad.wav y/A.wav --out all", 1, "1 of 3 files failed");
    let [first, second] = ["all/x_a", "all/y_A"]
        .map(|name| Results::open(&scratch.path(name)).fatigue("initial_mdf_hz"));
    assert!(first < 70.0 && second > 105.0 && !scratch.path("all/bad").exists());
    let table = scratch.read("all/summary.csv");
    let starts = [
        "file,",
        "x/a.wav,x_a,,1,",
        "bad.wav,,it ends inside",
        "y/A.wav,y_A,,1,",
        "y/A.wav,y_A,,2,",
    ];
    assert!(
        table.lines().count() == 5
            && table.lines().zip(starts).all(|(line, start)| line.starts_with(start)),
        "{table}"
    );
}

#[test]
fn earlier_results_are_replaced_only_with_force_and_only_by_whole_ones() {
    let scratch = Scratch::default();
    scratch.wav("a.wav", 2000, &[&steady(3, 80.0, 5.0, 0.05)]);
    scratch.write("out/notes.txt", "mine");
    scratch.run("analyze a.wav --out out --ar");
    let before = scratch.read("out/frames.csv");
    scratch.refuses("analyze a.wav --out out --hop 1", 1, "--force");
    scratch.refuses("analyze a.wav --out out --force --channel 9", 1, "no channel");
    scratch.refuses("analyze out/frames.csv --out out --force", 1, "would replace it");
    assert_eq!(scratch.read("out/frames.csv"), before);
    scratch.run("analyze a.wav --out out --hop 1 --force");
    assert_eq!(
        (scratch.read("out/frames.csv").lines().count(), scratch.read("out/notes.txt")),
        (6, "mine".into())
    );
    assert!(!scratch.path("out/ar.csv").exists());
}

#[test]
fn the_report_is_rebuilt_and_stays_small_for_an_hour() {
    let scratch = Scratch::default();
    let stretches_s = (0..20).map(|at| [1.0, 2.5].map(|s| s + 3.0 * f64::from(at)));
    let hour = bursts(4, &stretches_s.collect::<Vec<_>>(), 60.0, 20.0).repeat(60);
    scratch.wav("a.wav", 2000, &[&hour, &hour]);
    let results = scratch.measure("analyze a.wav --whiten --servo 1");
    let written = results.text("report.html");
    assert!(written.len() < 2_000_000 && !written.contains("src=") && !written.contains("href="));
    let places = ["Warnings", "Signal", "Median frequency", "Spectrum", "Repetitions", "Methods"]
        .map(|it| written.find(it).unwrap());
    assert!(places.is_sorted());
    std::fs::remove_file(results.path.join("report.html")).unwrap();
    scratch.run("report out1");
    let text =
        |html: &str| html.lines().filter(|line| !line.contains("points=")).collect::<String>();
    assert!(text(&results.text("report.html")) == text(&written));
}

#[test]
fn names_from_files_stay_text() {
    let scratch = Scratch::default();
    let rows = bursts(5, &[[2.0, 3.0]], 5.0, 20.0).into_iter().map(|it| format!("{it};{it}\n"));
    let table = format!(
        "# Sampling rate: 2000\n=1+1;<script>alert(1)</script>\n{}",
        rows.collect::<String>()
    );
    ["@a.csv", "b.csv"].iter().for_each(|name| scratch.write(name, &table));
    scratch.run("analyze @a.csv b.csv --out all");
    assert!(scratch.read("all/summary.csv").contains("\n'@a.csv,'@a,,1,'=1+1,"));
    assert!(scratch.read("all/b/bursts.reaper.csv").contains(",'=1+1 1,"));
    let report = scratch.read("all/b/report.html");
    assert!(report.contains("&lt;script&gt;") && !report.contains("<script"));
}

#[test]
fn a_folder_of_a_later_release_or_a_damaged_one_is_refused() {
    let scratch = Scratch::default();
    scratch.write("later/summary.json", r#"{"format": 2}"#);
    scratch.refuses("report later", 1, "needs a newer Myobench");
    scratch.wav("a.wav", 2000, &[&steady(6, 80.0, 5.0, 0.05)]);
    let frames = scratch.measure("analyze a.wav").text("frames.csv");
    scratch.write("out1/frames.csv", frames.replace(',', ";"));
    scratch.refuses("report out1", 1, "frames.csv is damaged");
    scratch.write("out1/frames.csv", frames.replacen("\n1,0.7,", "\n1,soon,", 1));
    scratch.refuses("report out1", 1, "line 4");
}

#[test]
fn what_an_editor_adds_to_results_is_no_damage() {
    let scratch = Scratch::default();
    scratch.wav("a.wav", 2000, &[&steady(6, 80.0, 5.0, 0.05)]);
    scratch.run("analyze a.wav --out out");
    scratch.run("report out");
    let report = scratch.read("out/report.html");
    scratch.write("out/summary.json", format!("\u{feff}{}", scratch.read("out/summary.json")));
    scratch.write("out/frames.csv", scratch.read("out/frames.csv") + "\r\n\n");
    std::fs::remove_file(scratch.path("out/report.html")).unwrap();
    scratch.run("report out");
    assert!(scratch.read("out/report.html") == report);
}

#[test]
fn force_replaces_only_what_myobench_wrote() {
    let scratch = Scratch::default();
    let emg = steady(7, 80.0, 5.0, 0.05);
    scratch.wav("a.wav", 2000, &[&emg, &emg]);
    let mine = ["force.csv", "markers.csv", "velocity.csv"].map(|name| format!("out/{name}"));
    mine.iter().for_each(|name| scratch.write(name, "newtons\n1\n"));
    for command in ["analyze a.wav --out out", "analyze a.wav --out out --force", "report out"] {
        scratch.run(command);
    }
    scratch.refuses(
        "analyze a.wav --out out --force --force-channel 2",
        1,
        "force.csv is no earlier",
    );
    assert!(mine.iter().all(|name| scratch.read(name) == "newtons\n1\n"));

    for name in ["summary.json", "report.html", "summary.csv"] {
        scratch.write(&format!("{name}-folder/{name}"), "mine");
        let files = if name == "summary.csv" { "a.wav a.wav" } else { "a.wav" };
        scratch.refuses(
            &format!("analyze {files} --out {name}-folder --force"),
            1,
            "never replaced",
        );
        assert_eq!(scratch.read(&format!("{name}-folder/{name}")), "mine");
        assert_eq!(scratch.path(&format!("{name}-folder")).read_dir().unwrap().count(), 1);
    }
    scratch.refuses("compare out --out summary.csv-folder --force", 1, "never replaced");
}

#[test]
fn a_take_of_a_plugin_is_never_replaced_with_or_without_its_signal() {
    let scratch = Scratch::default();
    scratch.wav("a.wav", 2000, &[&steady(8, 80.0, 5.0, 0.05)]);
    let summary = scratch.measure("analyze a.wav").text("summary.json");
    scratch.write("out1/summary.json", summary.replace("\"a.wav\"", "\"Myobench Analyzer\""));
    scratch.refuses("analyze a.wav --out out1 --force", 1, "is a recorded take");
    scratch.write("out1/signal.wav", "the signal");
    scratch.refuses("generate out1/signal.wav --force", 1, "is a recorded take");
    assert_eq!(scratch.read("out1/signal.wav"), "the signal");
}

#[test]
fn results_that_a_batch_did_not_renew_are_kept_where_no_comparison_counts_them() {
    let scratch = Scratch::default();
    for name in ["a.wav", "b.wav", "c.wav"] {
        scratch.wav(name, 2000, &[&steady(9, 80.0, 5.0, 0.05)]);
    }
    scratch.run("analyze a.wav b.wav c.wav --out all");
    scratch.run("analyze c.wav --out all/by-hand");
    scratch.write("b.wav", "RIFF");
    scratch.refuses("analyze a.wav b.wav --out all --force", 1, "earlier-batches");
    for places in ["all", "all/*"] {
        let output = scratch.run(&format!("compare {places} --force")).output;
        assert_eq!(output.lines().filter(|line| line.starts_with("take ")).count(), 2, "{output}");
    }
    assert!(
        ["b", "c"]
            .iter()
            .all(|it| scratch.path(&format!("all/earlier-batches/{it}/frames.csv")).exists())
    );
}

#[test]
fn a_good_report_outlives_tables_that_were_cut() {
    let scratch = Scratch::default();
    scratch.wav("a.wav", 2000, &[&bursts(1, &[[2.0, 8.0], [10.0, 16.0]], 20.0, 30.0)]);
    for table in ["frames.csv", "bursts.csv"] {
        let results = scratch.measure("analyze a.wav");
        let [report, whole] = ["report.html", table].map(|name| results.text(name));
        let lines: Vec<_> = whole.split_inclusive('\n').collect();
        std::fs::write(results.path.join(table), lines[..lines.len() * 3 / 4].concat()).unwrap();
        let folder = results.path.file_name().unwrap().display();
        scratch.refuses(&format!("report {folder}"), 1, &format!("{table} has fewer rows"));
        assert!(results.text("report.html") == report);
    }
}

#[test]
fn every_table_of_a_long_take_has_all_its_rows() {
    let scratch = Scratch::default();
    let minute = myobench_reference::resampled(&steady(2, 60.0, 60.0, 0.05), 2000.0, 400.0);
    scratch.wav("a.wav", 400, &[&minute.repeat(150)]);
    let results = scratch.measure("analyze a.wav --no-review --smoothing epochs");
    let halves = results.column("epochs", "length_s").into_iter().filter(|&it| it == 0.5);
    assert_eq!([halves.count(), results.column("trend", "time_s").len()], [18_000; 2]);
    assert_eq!(results.column("envelope", "rms").len(), 90_000);
    let times_s = results.column("frames", "time_s");
    assert!(times_s.len() == 89_991 && times_s.is_sorted());
}

#[cfg(target_os = "linux")]
#[test]
fn a_second_run_is_refused_and_ctrl_c_leaves_nothing_behind() {
    let scratch = Scratch::default();
    let mut first = scratch.command("generate new/a.wav --seconds 20000").spawn().unwrap();
    let signal = scratch.path("new/.myobench-a.wav.part/new/a.wav");
    myobench_tests::eventually(|| signal.exists().then_some(()));
    scratch.refuses("generate new/a.wav --force", 1, "being written by another run");
    let interrupt = format!("kill -INT {}", first.id());
    std::process::Command::new("sh").args(["-c", &interrupt]).status().unwrap();
    assert!(!first.wait().unwrap().success() && !scratch.path("new").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn output_to_a_full_disk_is_a_failure_that_keeps_the_results() {
    let scratch = Scratch::default();
    scratch.wav("a.wav", 2000, &[&steady(3, 80.0, 5.0, 0.05)]);
    let full = std::fs::File::create("/dev/full").unwrap();
    let done = scratch.command("analyze a.wav --json").stdout(full).output().unwrap();
    assert!(String::from_utf8_lossy(&done.stderr).contains("cannot write to the standard output"));
    assert!(done.status.code() == Some(1) && scratch.path("a-results/summary.json").exists());
}

#[test]
fn a_column_that_ends_early_is_no_cut_table() {
    let scratch = Scratch::default();
    let row = |(at, value): (usize, f32)| match at < 16_000 {
        true => format!("{value},{}\n", value.sin()),
        false => format!("{value},\n"),
    };
    let rows: String = steady(4, 80.0, 14.0, 1.0).into_iter().enumerate().map(row).collect();
    scratch.write("a.csv", format!("Biceps,Triceps\n{rows}"));
    for (number, flags) in (1..).zip(["", " --no-review", " --span 2:13"]) {
        let results = scratch.measure(&format!("analyze a.csv --rate 2000{flags}"));
        assert!(results.cells_of(2, "frames", "time_s").len() < 80);
        scratch.run(&format!("report out{number}"));
    }
}
