use egui_kittest::kittest::Queryable;
use myobench_reference::{assert_near, bursts, rest, sine, steady};
use myobench_results::load;

use super::*;

/// A share of an MVC of -20 dBFS.
fn effort(percent: f64, seconds: f64) -> Vec<f32> {
    sine(77.0, 2000.0, seconds, percent / 1000.0)
}

impl Bench {
    pub(super) fn set_mvc(&mut self, dbfs: &str) {
        self.click("Capture MVC");
        self.fill("Known MVC 1", dbfs);
        self.click("Use it");
    }

    pub(super) fn with_task(channels: usize, kind: &str) -> Self {
        let mut bench = Self::new(channels, AnalyzerEditor::SIZE);
        bench.play(&rest(1, 0.5, 1e-3));
        bench.clicks(&["Study", "Kind", kind]);
        bench
    }
}

#[test]
fn the_first_screen_has_one_button_of_a_study_and_no_more() {
    let mut bench = Bench::mono();
    bench.play(&effort(50.0, 2.0));
    let shown =
        |bench: &Bench| ["Trends", "Participant", "Effort"].map(|it| bench.user.read(it).is_some());
    assert_eq!(shown(&bench), [false; 3]);
    bench.click("Study");
    assert_eq!(shown(&bench), [true; 3]);
    bench.click("Study");
    assert_eq!(shown(&bench), [false; 3]);
}

#[test]
fn a_hold_is_cued_and_timed_by_the_rule_and_keeps_its_result_when_the_next_is_set_up() {
    let mut bench = Bench::with_task(1, "Hold");
    bench.click("Participant");
    bench.sees("Capture an MVC");
    bench.click("Back");
    bench.set_mvc("-20");
    bench.fill("Target", "40");
    bench.fill("Fails after", "5");
    bench.click("Participant");
    bench.is_recording = true;
    let steps = [
        (20.0, 1.5, ["Get set  2", "Time 0:00", "%MVC 20"]),
        (20.0, 2.0, ["Reach the band", "Time 0:00", "%MVC 20"]),
        (40.0, 11.0, ["Hold", "Time 0:10", "%MVC 40"]),
        (48.0, 2.0, ["Ease off", "Time 0:12", "%MVC 48"]),
        (28.0, 4.0, ["Push harder", "Time 0:16", "%MVC 28"]),
        (40.0, 4.0, ["Hold", "Time 0:20", "%MVC 40"]),
        (28.0, 6.0, ["Stop", "Held for 0:20", "%MVC 28"]),
    ];
    for (percent, seconds, texts) in steps {
        bench.play(&effort(percent, seconds));
        texts.iter().for_each(|text| bench.sees(text));
    }
    assert_eq!(bench.user.read("Fatigue index"), None);
    bench.clicks(&["Back", "Fatigue numbers", "Participant"]);
    bench.sees("MDF 77 Hz");
    bench.sees("Fatigue index");
    bench.click("Back");
    bench.fill("Target", "20");
    bench.set_mvc("-26");
    bench.play(&effort(1.0, 1.0));
    bench.sees("held 0:20");
    bench.stop();
    let summary = load(&bench.folders()[0]).unwrap().1;
    assert_near!(summary.hold.unwrap().endurance_s, 21.0, 0.5);
    assert_near!(summary.hold.unwrap().in_band_s, 15.0, 0.7);
    assert_near!(summary.channels[0].info.mvc_rms.unwrap(), 0.1, 1e-9);
}

#[test]
fn a_force_that_reads_negative_from_an_offset_is_held_as_a_share_of_its_own_mvc() {
    let mut bench = Bench::with_task(2, "Hold");
    bench.clicks(&["Settings", "Input 2", "Force", "Study"]);
    let pull = |bench: &mut Bench, percent: f64, seconds: f64| {
        let muscle = effort(1.0 + percent / 2.0, seconds);
        bench.play_pair(&muscle, &vec![(0.1 - 0.004 * percent) as f32; muscle.len()]);
    };
    pull(&mut bench, 0.0, 2.0);
    bench.click("Participant");
    bench.sees("Force, % FS 10");
    bench.clicks(&["Back", "Set zero", "Participant"]);
    bench.sees("Force, % FS 0");
    bench.clicks(&["Back", "Capture MVC", "Start attempt 1 of 3"]);
    for (percent, seconds) in [(0.0, 3.5), (100.0, 4.0), (0.0, 4.0)] {
        pull(&mut bench, percent, seconds);
    }
    bench.clicks(&["Use for all", "Participant"]);
    pull(&mut bench, 50.0, 12.5);
    bench.sees("Force, %MVC 50");
    pull(&mut bench, 30.0, 5.0);
    bench.sees("Stop");
    assert_near!(bench.summary().hold.unwrap().endurance_s, 12.5, 0.8);
}

#[test]
fn repetitions_are_paced_and_counted_and_get_their_trend() {
    let mut bench = Bench::with_task(1, "Repetitions");
    bench.fill("Rest for", "3");
    bench.clicks(&["Participant", "Start trial"]);
    let cued_s: Vec<_> =
        (0..6).map(|it| [3.0, 5.0].map(|at_s| at_s + 5.0 * f64::from(it))).collect();
    let signal = bursts(3, &cued_s, 32.0, 30.0);
    let mut played = 0;
    let steps = [
        (1.5, "Get set  2", 0),
        (4.0, "Contract", 0),
        (7.0, "Relax", 1),
        (19.0, "Contract", 3),
        (32.0, "Relax", 6),
    ];
    for (time_s, cue, count) in steps {
        let end = (2000.0 * time_s) as usize;
        bench.play(&signal[std::mem::replace(&mut played, end)..end]);
        assert!(bench.user.harness.query_by_label(cue).is_some(), "no {cue} at {time_s} s");
        bench.sees(&format!("Repetitions {count}"));
    }
    bench.clicks(&["Back", "Trends"]);
    bench.sees("Hz each");
    let view = bench.view();
    let points = &view.findings.as_ref().unwrap().channels[0].repetitions;
    assert_eq!(points.len(), 6);
    assert_near!(myobench_reference::mean(points.iter().map(|point| point[1])), 80.0, 6.0);
    assert_eq!(bench.summary().setup.settings.pace_s, Some([2.0, 3.0]));
}

#[test]
fn repetitions_begin_with_the_trial_stop_at_their_count_and_say_how_many_reached_the_target() {
    let mut bench = Bench::with_task(1, "Repetitions");
    bench.is_playing = false;
    bench.set_mvc("-20");
    bench.fill("Rest for", "3");
    bench.fill("Stop after", "4");
    bench.click("Participant");
    bench.play(&rest(2, 9.0, 1e-3));
    assert_eq!(bench.user.read("Contract"), None);
    bench.click("Start trial");
    bench.play(&rest(3, 3.0, 1e-3));
    for percent in [50.0, 52.0, 30.0, 48.0] {
        bench.play(&[effort(percent, 2.0), rest(4, 3.0, 1e-3)].concat());
    }
    ["Stop", "On target 3 of 4"].into_iter().for_each(|text| bench.sees(text));
    (0..3).for_each(|_| bench.play(&rest(5, 4.0, 1e-3)));
    bench.sees("Start trial");
    let summary = bench.saved_summaries().remove(0);
    let words = summary.paced_repetitions_in_words().unwrap();
    assert!(words.starts_with("Of 4 cued repetitions, 3 reached the target of 50"), "{words}");
    let columns = ["repetition_target", "repetitions_cued", "repetitions_at_target"];
    assert_eq!(columns.map(|name| bench.compared(name).remove(0)), ["50", "4", "3"]);
}

#[test]
fn the_trend_of_rms_is_in_percent_once_there_is_an_mvc() {
    let mut bench = Bench::with_task(1, "No target");
    bench.play(&steady(2, 80.0, 8.0, 0.05));
    bench.click("Trends");
    bench.sees("RMS, FS");
    bench.set_mvc("-20");
    bench.sees("RMS, %MVC");
}

#[test]
fn a_participants_view_of_silence_is_not_drawn_again_and_again() {
    let mut bench = Bench::with_task(1, "Repetitions");
    bench.click("Participant");
    bench.play(&effort(50.0, 6.0));
    bench.is_playing = false;
    bench.play(&[0.0; 24_000]);
    // On a busy machine a pause between the blocks may show, as a host that sends no audio.
    assert!((0..10).any(|_| {
        let before = bench.view();
        bench.play(&[0.0; 4000]);
        Arc::ptr_eq(&before, &bench.view())
    }));
}
