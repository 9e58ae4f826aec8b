//! A study's table: how it is written, read, checked, and run again.

use myobench_reference::{bursts, steady};
use myobench_tests::{Results, Scratch, root};

use super::rows;

fn with_files(names: &[&str]) -> Scratch {
    let scratch = Scratch::default();
    for (name, seed) in names.iter().zip(1..) {
        scratch.wav(name, 2000, &[&bursts(seed, &[[1.0, 7.0]], 8.0, 30.0)]);
    }
    scratch
}

fn copy_logged_take(scratch: &Scratch, to: &str) {
    for entry in root().join("tests/fixtures/format-1/trial").read_dir().unwrap() {
        let entry = entry.unwrap();
        scratch.copy(&entry.path(), &format!("{to}/{}", entry.file_name().display()));
    }
}

fn column(scratch: &Scratch, table: &str, name: &str) -> Vec<String> {
    rows(&scratch.read(table)).iter().map(|row| row[name].clone()).collect()
}

#[test]
fn a_folder_gets_a_table_that_runs_and_is_never_replaced() {
    let scratch = with_files(&["all/P1/a.wav", "all/P2/a.wav", "all/=b.wav"]);
    copy_logged_take(&scratch, "all/take");
    scratch.write("all/consent.pdf", "");
    scratch.run("analyze all/P1/a.wav --out all/earlier");
    assert!(scratch.run("study all").messages.contains("consent.pdf (no recording)"));
    let files = ["./=b.wav", "P1/a.wav", "P2/a.wav", "take"];
    assert_eq!(column(&scratch, "all/study.csv", "file"), files);
    assert_eq!(column(&scratch, "all/study.csv", "participant"), ["", "", "", "P07"]);
    scratch.refuses("study all --force", 1, "never replaced");

    assert!(scratch.run("study all/study.csv").messages.contains("rows to measure: 3 of 4"));
    assert!(scratch.path("all/study-results/P2_a/report.html").exists());
    scratch.run("study all --out elsewhere");
    assert_eq!(column(&scratch, "elsewhere/study.csv", "file").len(), files.len());
    scratch.run("study elsewhere/study.csv");
}

#[test]
fn every_mistake_is_listed_by_its_row_before_anything_is_written() {
    let scratch = with_files(&["a.wav"]);
    scratch.write("rateless.csv", "0.1\n-0.2\n".repeat(2000));
    scratch.write("late.csv", "time_s,effort\n400,5\n");
    let mistakes = [
        ("b.wav", "there is no such file"),
        (",2", "it names no file"),
        ("a.wav,two", "write a whole number"),
        ("a.wav,,3", "no channel"),
        ("a.wav,,,05:45:00", "10 to 70"),
        ("a.wav,,,9 to 20", "the file ends at 8.00 s"),
        ("a.wav,,,,20", "window \"20\""),
        ("a.wav,,,,\"1,500\"", "thousands or a decimal"),
        ("a.wav,,,,,gone.wav", "gone.wav"),
        ("a.wav,,,,,,A;B", "number of names is 2"),
        ("a.wav,,,,,,,50", "cannot be timed"),
        ("a.wav,,,,,,,,late.csv", "it is at 400 s"),
        ("a.wav,,,,,,,,,perhaps", "write yes or no"),
        ("a.wav,,,,,,,,,,slipped", "has no heading"),
        ("rateless.csv", "--rate"),
    ];
    let lines = mistakes.map(|(line, _)| line).join("\n");
    let headings = "file,trial,channel,span,window,mvc,name,hold,markers,exclude";
    scratch.write("study.csv", format!("{headings}\na.wav\n\n{lines}\ngone.wav,,,,,,,,,yes"));
    let outcome = scratch.call("study study.csv");
    let listed: Vec<_> =
        outcome.messages.lines().filter(|line| line.starts_with("  row")).collect();
    assert_eq!((outcome.status, listed.len()), (1, mistakes.len()), "{outcome:?}");
    for ((line, (_, words)), row) in listed.iter().zip(mistakes).zip(4..) {
        assert!(line.starts_with(&format!("  row {row}: ")) && line.contains(words), "{line}");
    }
    assert!(!scratch.path("study-results").exists());
    for (table, words) in [
        ("file,conditon\na.wav,x", "Is it \"condition\"?"),
        ("file,trial,Trial\na.wav,1,2", "repeats an earlier one"),
        ("time,emg\n0,1", "no column \"file\""),
    ] {
        scratch.write("study.csv", table);
        scratch.refuses("study study.csv", 1, words);
    }
}

#[test]
fn a_row_gives_what_its_flags_do_however_the_table_was_saved() {
    let scratch = Scratch::default();
    let muscles = [90.0, 60.0, 120.0].map(|hz| steady(hz as u64, hz, 8.0, 0.05));
    scratch.wav("in/a.wav", 2000, &muscles.each_ref().map(|samples| &samples[..]));
    let by_flags = scratch.measure(
        "analyze in/a.wav --participant Zoë --trial 2 --channel 3 --channel 1 --name A,B \
         --span 1.5:7 --window 0.5 --whiten --side left",
    );
    let tables: [&[u8]; 3] = [
        "file,participant,trial,channel,name,span,window,whiten,side\n\
         in/a.wav,Zoë,2,\"3,1\",A;B,1.5:7,0.5,yes,left"
            .as_bytes(),
        b"Pilot;;\r\n\r\nFile;Subject;Trial;Channel;Channel;Muscle;Span;Window (s);Whiten;Side;# Age\r\n\
          in\\a.wav;Zo\xeb;2;3;1;A, B;1,5 to 7;0,5;x;L;31\r\n;;;\r\n",
        "\tfile\tparticipant\ttrial\tchannel\tname\tspan\twindow\twhiten\tside\tmvc\n\
         0\tin/a.wav\tZoë\t2.0\t3;1\tA;B\t1.5-7\t0.5 s\tTRUE\tLeft\tNA"
            .as_bytes(),
    ];
    for (index, table) in tables.into_iter().enumerate() {
        scratch.write("study.csv", table);
        scratch.run(&format!("study study.csv --out {index}"));
        let by_table = scratch.read(&format!("{index}/Zoë_trial2_a/summary.json"));
        assert!(by_table == by_flags.text("summary.json"), "table {index}");
    }
}

#[test]
fn a_second_run_measures_only_what_changed() {
    let scratch = with_files(&["a.wav", "b.wav", "c.wav", "mvc.wav"]);
    let run = |rows: &str| {
        scratch.write("study.csv", format!("file,participant,span,mvc\n{rows}"));
        let messages = scratch.call("study study.csv").messages;
        let steps = messages.lines().filter(|line| line.starts_with('['));
        let mut files: Vec<_> = steps.map(|line| &line.split_once("] ").unwrap().1[..1]).collect();
        files.sort_unstable();
        files.concat()
    };
    let slopes = || column(&scratch, "study-results/summary.csv", "slope_hz_per_s");
    assert_eq!(run("a.wav,A\nb.wav,B\nc.wav,C,,mvc.wav"), "abc");
    let first = slopes();
    assert_eq!(run("c.wav,C,,mvc.wav\na.wav,A\nb.wav,B"), "");
    assert_eq!(slopes(), first);

    let table = "a.wav,A,2 to 7\nb.wav,B\nc.wav,C,,mvc.wav";
    assert_eq!(run(table), "a");
    assert!(slopes()[0] != first[0] && slopes()[1..] == first[1..]);
    scratch.wav("mvc.wav", 2000, &[&bursts(9, &[[1.0, 7.0]], 8.0, 40.0)]);
    scratch.write("study-results/B_b/frames.csv", "saved by a spreadsheet");
    assert_eq!(run(table), "bc");

    // Neither a row that is gone nor one that now fails may live on in the results.
    scratch.write("b.wav", "RIFF");
    assert_eq!(run("a.wav,A,2 to 7\nb.wav,B"), "b");
    assert_eq!(slopes().len(), 1);
    for folder in ["B_b", "C_c"] {
        assert!(
            scratch.path(&format!("study-results/earlier-batches/{folder}/frames.csv")).exists()
        );
    }
    scratch.run("compare study-results/* --out again");
    assert_eq!(column(&scratch, "again/summary.csv", "participant"), ["A"]);
}

#[test]
fn the_results_of_another_table_and_the_users_files_stay() {
    let scratch = with_files(&["x/a.wav", "y/a.wav"]);
    ["x", "y"]
        .iter()
        .for_each(|folder| scratch.write(&format!("{folder}/study.csv"), "file\na.wav"));
    scratch.run("study x/study.csv --out out");
    let first = scratch.read("out/summary.csv");
    scratch.refuses("study y/study.csv --out out", 1, "--force");
    scratch.write("out/groups.csv", "mine");
    scratch.refuses("study y/study.csv --out out --force", 1, "never replaced");
    assert_eq!(
        [scratch.read("out/summary.csv"), scratch.read("out/groups.csv")],
        [&*first, "mine"]
    );
}

#[test]
fn what_is_entered_once_reaches_every_row_and_the_methods() {
    let scratch = with_files(&["a.wav", "b.wav", "c.wav"]);
    scratch.write("effort.csv", "Time;Label;RPE\n0:06,5;Shaking;8,5\n2;;3\n");
    scratch.write(
        "study.csv",
        "file,participant,name,side,place,spacing_mm,amplifier,electrodes,markers,rest_before\n\
         a.wav,P1,Biceps,right,\"belly, lengthwise\",20,an Acme 2,Ag/AgCl discs,effort.csv,180\n\
         b.wav,P2,Biceps,left\nc.wav,P2,Triceps\n",
    );
    assert!(!scratch.run("study study.csv").messages.contains("warning"));
    for (name, cells) in [
        ("side", ["right", "left", ""]),
        ("spacing_mm", ["20", "20", ""]),
        ("amplifier", ["an Acme 2"; 3]),
        ("last_effort", ["8.5", "", ""]),
        ("rest_before_s", ["180", "", ""]),
    ] {
        assert_eq!(column(&scratch, "study-results/summary.csv", name), cells);
    }
    let first = Results::open(&scratch.path("study-results/P1_a"));
    assert_eq!(first.number("/markers/1/time_s"), 6.5);
    let [own, page] = [first.text("report.html"), scratch.read("study-results/report.html")];
    for methods in [&own, &page] {
        assert!(methods.contains("Biceps (right side; belly, lengthwise; electrodes 20 mm apart)"));
        assert!(
            methods.contains("The electrodes were Ag/AgCl discs. The amplifier was an Acme 2.")
        );
    }
    // Only the triceps lacks it.
    let asks = |page: &str| page.split_once("will also ask for").unwrap().1.contains("spacing");
    assert!(!asks(&own) && asks(&page));
    assert!(page.contains("Rest before (s)") && page.contains("Last effort"));
}

#[test]
fn a_logged_take_is_relabelled_or_measured_again_and_left_as_it_is() {
    let scratch = with_files(&[]);
    copy_logged_take(&scratch, "take");
    let before = scratch.read("take/summary.json");
    scratch.write("study.csv", "file,condition,window\ntake,a\ntake,b,0.5");
    assert!(scratch.run("study study.csv").messages.contains("rows to measure: 1 of 2"));
    let cells = |name| column(&scratch, "study-results/summary.csv", name);
    assert_eq!(["participant", "condition"].map(cells), [["P07", "P07"], ["a", "b"]]);
    assert_eq!(cells("window_s"), ["1", "0.5"]);
    assert_eq!(scratch.read("take/summary.json"), before);
}

#[test]
fn a_copied_row_and_a_borrowed_mvc_are_warned_of() {
    let scratch = with_files(&["a.wav", "b.wav", "mvc.wav"]);
    scratch.write("study.csv", "file,participant,mvc\na.wav,P1,mvc.wav\nb.wav,p1,mvc.wav");
    assert!(!scratch.run("study study.csv").messages.contains("warning"));
    scratch.write("study.csv", "file,participant,mvc\na.wav,P1,mvc.wav\na.wav,P2,mvc.wav");
    let messages = scratch.run("study study.csv").messages;
    assert!(messages.contains("rows 2 and 3 measure one file") && messages.contains("same MVC"));
}
