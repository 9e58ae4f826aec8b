use myobench_reference::{add, assert_near, ramp, rest, sine};
use myobench_results::load;
use nice_plug::prelude::Params;

use super::*;

/// After `rest_s`, 15 s in which MDF falls from `from_hz` by 2 Hz a second.
pub(super) fn effort(rest_s: f64, from_hz: f64) -> Vec<f32> {
    let mut signal = rest(1, rest_s + 17.0, 1e-3);
    add(&mut signal, (2000.0 * rest_s) as usize, &ramp(1, [from_hz, from_hz - 30.0], 15.0, 0.02));
    signal
}

impl Bench {
    pub(super) fn for_participant() -> Self {
        let mut bench = Self::mono();
        bench.stop();
        bench.click("Study");
        bench.fill("Participant code", "P01");
        bench.fill("Condition", "fresh");
        bench
    }

    fn roll(&mut self, is_recording: bool, signal: &[f32]) {
        self.is_playing = true;
        self.is_recording = is_recording;
        self.play(signal);
    }

    pub(super) fn record(&mut self, signal: &[f32]) {
        self.roll(true, signal);
        self.stop();
    }

    /// Up to the date.
    pub(super) fn folder_names(&self) -> Vec<String> {
        let name = |path: &PathBuf| path.file_name().unwrap().to_string_lossy().into_owned();
        self.folders().iter().map(|it| name(it).split("take-").next().unwrap().into()).collect()
    }
}

#[test]
fn muscles_are_named_before_there_is_a_signal() {
    let mut bench = Bench::new(2, AnalyzerEditor::SIZE);
    bench.clicks(&["Study", "Muscle 2", "Deltoid"]);
    bench.sees("The host is not sending audio yet");
    bench.play_pair(&sine(77.0, 2000.0, 2.0, 0.1), &sine(131.0, 2000.0, 2.0, 0.1));
    assert_eq!(bench.summary().channels[1].info.name, "Deltoid");
}

#[test]
fn the_trial_counts_up_for_an_effort_that_is_kept_and_for_nothing_else() {
    let mut bench = Bench::for_participant();
    bench.roll(true, &rest(2, 2.0, 1e-3));
    bench.clicks(&["Capture MVC", "Start attempt 1 of 3"]);
    bench.play(&[rest(2, 3.0, 1e-3), sine(77.0, 2000.0, 5.5, 0.2), rest(2, 3.0, 1e-3)].concat());
    bench.click("Use it");
    bench.stop();
    bench.record(&rest(3, 8.0, 1e-3));
    bench.sees("Next: P01, fresh, trial 1");
    bench.record(&effort(3.0, 110.0));
    bench.sees("Next: P01, fresh, trial 2");
    bench.clicks(&["Settings", "Log", "Off", "Study"]);
    bench.roll(false, &effort(3.0, 110.0));
    bench.stop();
    bench.sees("Next: P01, fresh, trial 2");
    bench.clicks(&["Save this take", "Saved"]);
    bench.sees("Next: P01, fresh, trial 3");
    let names = ["", "", "trial1_", "trial2_"].map(|it| format!("P01_fresh_{it}"));
    assert_eq!(bench.folder_names(), names);
    assert_eq!(load(&bench.folders()[0]).unwrap().1.setup.trial.number, None);
    bench.fill("Participant code", "P02");
    assert_eq!(lock(&bench.plugin.parameters.study).trial_number, Some(1));
    bench.fill("Participant code", "P01");
    bench.sees("Next: P01, fresh, trial 3");
}

#[test]
fn a_trial_that_is_described_late_gets_its_name_and_an_earlier_one_keeps_its_own() {
    let mut bench = Bench::mono();
    bench.roll(true, &effort(3.0, 110.0));
    bench.comes_to_see("take-");
    bench.click("Study");
    bench.fill("Participant code", "../P 1");
    bench.fill("Notes", "left arm");
    assert!(!bench.user.harness.ctx.text_edit_focused());
    bench.stop();
    bench.fill("Participant code", "P2");
    bench.set_mvc("-20");
    assert_eq!(bench.findings().info.mvc_rms, None);
    assert_eq!(bench.summary().setup.trial.notes, "left arm");
    assert_eq!(bench.folder_names(), ["P-1_trial1_"]);
    assert_eq!(bench.summary().setup.trial.participant, "../P 1");
    assert_eq!(load(&bench.folders()[0]).unwrap().1.setup.trial, bench.summary().setup.trial);
}

#[test]
fn buttons_set_markers_in_the_take_that_runs() {
    let mut bench = Bench::for_participant();
    let signal = effort(3.0, 110.0);
    bench.roll(true, &signal[..10_000]);
    bench.clicks(&["Labels", "Pain", "Mark"]);
    bench.play(&signal[10_000..24_000]);
    bench.clicks(&["4", "Undo"]);
    bench.user.double_click("7");
    bench.settle();
    bench.sees("2 markers");
    bench.play(&signal[24_000..]);
    bench.stop();
    bench.click("Mark");
    assert_eq!(bench.view().status.markers, 0);
    let markers = load(&bench.folders()[0]).unwrap().1.markers;
    assert_eq!(markers.iter().map(|it| it.text()).collect::<Vec<_>>(), ["Pain", "effort 7"]);
    assert_near!(markers[0].time_s, 5.0, 0.11);
    assert_near!(markers[1].time_s, 12.0, 0.11);
    assert_eq!(bench.summary().markers, markers);
}

#[test]
fn a_take_of_an_earlier_day_is_reopened_or_laid_under_the_live_one() {
    let mut first_day = Bench::for_participant();
    first_day.record(&effort(3.0, 110.0));
    let folder = first_day.folders().remove(0);
    let logged = load(&folder).unwrap().1;

    let mut bench = Bench::mono();
    bench.plugin.parameters.deserialize_fields(&first_day.plugin.parameters.serialize_fields());
    bench.click("Settings");
    bench.user.type_into("Full Scale 1", "5000");
    bench.click("Settings");
    bench.play(&sine(77.0, 2000.0, 2.0, 0.1));
    bench.clicks(&["Takes", "More of take 1", "Open"]);
    bench.sees("RMS 500 µV");
    bench.sees("P01, fresh, trial 1: reviewed MDF of Channel 1");
    assert_eq!(bench.summary(), logged);
    bench.user.drag("Trend 1", [400.0, 0.0]);
    bench.settle();
    assert_near!(bench.findings().fatigue.unwrap().span_s[0], 10.0, 0.5);

    bench.clicks(&["Takes", "More of take 1", "Underlay"]);
    bench.position = 0;
    bench.roll(false, &effort(6.0, 80.0));
    let live = bench.findings();
    assert_near!(live.fatigue.unwrap().initial_mdf_hz, 80.0, 8.0);
    let underlay = bench.view().underlay.clone().unwrap();
    assert_eq!(underlay.trend_for(&live.info).map(|it| it.1), logged.channels[0].fatigue.as_ref());

    std::fs::remove_dir_all(folder).unwrap();
    bench.clicks(&["Takes", "More of take 1", "Open"]);
    bench.sees("Cannot open P01, fresh, trial 1");
    bench.clicks(&["Takes", "More of take 1", "Remove"]);
    bench.sees("is listed here once");
}
