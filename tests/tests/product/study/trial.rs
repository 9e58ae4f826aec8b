//! Trials and markers, from the flags to the files, and through a second analysis.

use myobench_reference::{assert_near, steady};
use myobench_tests::{Results, Scratch};
use serde_json::json;

use super::{MVC, participant, rows};

#[test]
fn the_trial_names_the_folder_and_the_report_and_stays_text() {
    let scratch = Scratch::default();
    scratch.wav("a.wav", 2000, &[&steady(1, 80.0, 6.0, 0.05)]);
    let texts =
        ["--participant", "../P<i>7", "--condition", "=hot & humid", "--notes", "a\n</p><script>"];
    let mut command = scratch.command("analyze a.wav --trial 2 --recorded 2026-03-09T14:05+01:00");
    assert!(command.args(texts).output().unwrap().status.success());
    let named = Results::open(&scratch.path("P-i-7_hot-humid_trial2_a-results"));
    let trial = json!({
        "participant": "../P<i>7", "condition": "=hot & humid", "number": 2, "notes": "a\n</p><script>",
        "recorded_at": "2026-03-09T14:05:00+01:00", "file_changed_at": null,
        "excluded": false, "rest_before_s": null,
    });
    assert_eq!(named.summary["trial"], trial);
    let report = named.text("report.html");
    let title = "EMG report: ../P&lt;i&gt;7, =hot &amp; humid, trial 2";
    assert!(report.contains(&format!("<title>{title}, a.wav, 2026-03-09 14:05:00 +01:00</title>")));
    assert!(
        report.contains(&format!("<h1>{title}")) && report.contains("a\n&lt;/p&gt;&lt;script&gt;")
    );

    // Without a date of its own, a take has its file's, so a second run changes nothing.
    let file = std::fs::File::options().write(true).open(scratch.path("a.wav")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000))
        .unwrap();
    let [first, second] = [(); 2].map(|()| scratch.measure("analyze a.wav"));
    assert!(first.text("report.html").contains("file dated 2001-09-0"));
    assert!(first.warnings() == ["no_rest"] && !report.contains("warnings below"));
    assert_eq!(first.summary, second.summary);
    assert_eq!(first.text("frames.csv"), named.text("frames.csv"));
    scratch.refuses(&format!("analyze a.wav --participant {}", "x".repeat(61)), 2, "60 allowed");
    scratch.refuses("analyze a.wav --recorded yesterday", 2, "a date and a time");
}

/// The folder that a plugin leaves when its host crashes: live results, markers, and the signal.
fn crashed_take(scratch: &Scratch) {
    scratch.wav("a.wav", 2000, &[&participant(2, 20.0, [110.0, 80.0])]);
    let rule = format!("--mvc-rms {MVC} --hold 50 --hold-band 10");
    scratch.run(&format!("analyze a.wav {rule} --no-review --participant P1 --trial 3 --out take"));
    let mut summary = Results::open(&scratch.path("take")).summary;
    summary["complete"] = false.into();
    summary["hold"].take();
    summary["project_start_s"] = 100.0.into();
    summary["kept_roles"] = json!(["muscle"]);
    summary["settings"]["review"] = json!({});
    scratch.write("take/summary.json", summary.to_string());
    scratch.write("take/markers.csv", "time_s,label,effort\n35.5,\"'=1, <b>\",\n45.0,,7.5\n");
    scratch.copy(&scratch.path("a.wav"), "take/signal.wav");
}

#[test]
fn the_trial_the_markers_and_the_hold_outlast_a_crash_and_a_second_analysis() {
    let scratch = Scratch::default();
    crashed_take(&scratch);
    scratch.run("report take");
    let again = scratch.measure("analyze take --window 0.5 --condition cold");
    for results in [&Results::open(&scratch.path("take")), &again] {
        let summary = &results.summary;
        assert!(summary["complete"] == true && summary["provisional"] == false);
        assert!(summary["trial"]["participant"] == "P1" && summary["trial"]["number"] == 3);
        assert_near!(results.number("/hold/endurance_s"), 20.0, 1.0);
        assert_near!(results.fatigue("slope_hz_per_s"), -1.5, 0.5);
        assert_eq!(
            summary["markers"][0],
            json!({ "time_s": 35.5, "label": "=1, <b>", "effort": null })
        );
        let table = rows(&results.text("markers.csv"));
        assert_eq!([&table[0]["label"], &table[1]["effort"]], ["'=1, <b>", "7.5"]);
        let labels = results.text("bursts.audacity.txt");
        assert!(labels.contains("135.500000\t135.500000\t'=1, <b>\n"), "{labels}");
        assert!(results.text("bursts.reaper.csv").contains("\nM2,effort 7.5,2:25.000,,\n"));
        let report = results.text("report.html");
        assert!(
            report.contains("<td>1. =1, &lt;b&gt;</td>") && report.contains("\n2 effort 7.5\n")
        );
        assert!(!report.contains("=1, <b>"));
    }
    assert_eq!(again.summary["trial"]["condition"], "cold");

    let stricter = scratch.measure("analyze take --hold-failure 1");
    assert_eq!(stricter.number("/settings/hold/tolerance"), 10.0);
    assert_eq!(stricter.number("/settings/hold/failure_s"), 1.0);
    assert!(scratch.measure("analyze take --no-hold").summary["hold"].is_null());
    scratch.write("take/markers.csv", "time_s,label,effort\nsoon,,\n");
    scratch.refuses("report take", 1, "markers.csv is damaged");
}

#[test]
fn a_signal_that_was_cut_or_saved_at_another_rate_replaces_no_row_and_is_measured_as_it_is() {
    let scratch = Scratch::default();
    crashed_take(&scratch);
    let (frames, signal) = (scratch.read("take/frames.csv"), scratch.samples("take/signal.wav"));
    let whole = scratch.measure("analyze take").fatigue("initial_mdf_hz");

    scratch.wav(
        "take/signal.wav",
        8000,
        &[&myobench_reference::resampled(&signal, 2000.0, 8000.0)],
    );
    scratch.refuses("report take", 1, "saved again at another rate");
    assert_near!(scratch.measure("analyze take").fatigue("initial_mdf_hz"), whole, 0.5);

    scratch.wav("take/signal.wav", 2000, &[&signal[..signal.len() / 2]]);
    scratch.refuses("report take", 1, "signal.wav holds only");
    assert!(scratch.measure("analyze take").text("report.html").contains("signal.wav holds only"));
    assert!(scratch.read("take/frames.csv") == frames);
}
