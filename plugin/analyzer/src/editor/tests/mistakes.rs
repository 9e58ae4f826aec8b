//! What people get wrong in a study loses, splits and mislabels no trial.

use myobench_reference::{add, assert_near, ramp, rest};

use super::*;

/// Rest for 4 s, half of an MVC of -20 dBFS for `held_s`, and rest for 14 s.
fn hold(held_s: f64) -> Vec<f32> {
    let mut signal = rest(1, held_s + 18.0, 1e-3);
    add(&mut signal, 8000, &ramp(1, [110.0, 80.0], held_s, 0.05));
    signal
}

impl Bench {
    pub(super) fn for_holds() -> Self {
        let mut bench = Self::for_participant();
        bench.clicks(&["Kind", "Hold"]);
        bench.set_mvc("-20");
        bench
    }

    /// With the worker keeping up, as it does in real time.
    fn play_slowly(&mut self, signal: &[f32]) {
        signal.chunks(4000).for_each(|piece| self.play(piece));
    }

    pub(super) fn run_trial(&mut self, held_s: f64) {
        self.click("Start trial");
        self.play_slowly(&hold(held_s));
    }
}

#[test]
fn a_hold_that_nobody_started_comes_into_view_takes_markers_and_is_the_next_trial() {
    let mut bench = Bench::for_holds();
    bench.run_trial(20.0);
    bench.sees("P01, fresh, trial 1: reviewed MDF");
    bench.play_slowly(&rest(2, 6.0, 1e-3));
    bench.sees("rested 0:2");
    let second = hold(14.0);
    bench.play_slowly(&second[..24_000]);
    ["LOGGING lit", "trial 2: live MDF", "Save live take"]
        .into_iter()
        .for_each(|text| bench.sees(text));
    bench.click("8");
    bench.play_slowly(&second[24_000..]);
    bench.sees("Next: P01, fresh, trial 3");
    assert_eq!(bench.folder_names(), ["P01_fresh_trial1_", "P01_fresh_trial2_"]);
    let summaries = bench.saved_summaries();
    assert_near!(summaries[0].hold.unwrap().endurance_s, 20.0, 0.8);
    assert_near!(summaries[1].hold.unwrap().endurance_s, 14.0, 0.8);
    assert_eq!(summaries[1].markers[0].effort, Some(8.0));
    let rests_s = bench.compared("rest_before_s");
    assert_eq!(rests_s[0], "");
    assert_near!(rests_s[1].parse::<f64>().unwrap(), 24.0, 2.5);
    assert_eq!(bench.compared("last_effort"), ["", "8"]);
    assert_eq!(bench.compared("mvc_participant"), ["P01", "P01"]);
}

#[test]
fn with_log_off_such_a_hold_stays_in_memory_and_a_save_names_it() {
    let mut bench = Bench::for_holds();
    bench.clicks(&["Settings", "Log", "Off"]);
    bench.run_trial(20.0);
    bench.play_slowly(&hold(14.0));
    assert_eq!(bench.folders().len(), 1);
    bench.click("Save this take");
    bench.comes_to_see("Saved P01, fresh, trial 2");
    assert_near!(bench.saved_summaries()[1].hold.unwrap().endurance_s, 14.0, 0.8);
}

#[test]
fn an_amplifier_that_is_switched_on_is_no_effort_and_a_quiet_contraction_is() {
    let mut bench = Bench::for_participant();
    bench.play_slowly(&[0.0; 6000]);
    bench.play_slowly(&rest(1, 20.0, 1e-3));
    assert!(bench.folders().is_empty());
    let mut signal = rest(2, 30.0, 1e-3);
    add(&mut signal, 4000, &ramp(1, [150.0, 120.0], 14.0, 0.01));
    bench.play_slowly(&signal);
    bench.sees("Next: P01, fresh, trial 2");
    assert_eq!(bench.folder_names(), ["P01_fresh_trial1_"]);
}

#[test]
fn start_trial_in_mid_hold_keeps_the_holds_start() {
    let mut bench = Bench::for_holds();
    let signal = hold(20.0);
    bench.play_slowly(&signal[..14_000]);
    bench.click("Start trial");
    bench.play_slowly(&signal[14_000..]);
    let [summary] = &bench.saved_summaries()[..] else { panic!("there is not one take") };
    assert_near!(summary.hold.unwrap().endurance_s, 20.0, 0.8);
}

#[test]
fn a_change_of_mains_in_mid_hold_waits_and_a_change_of_target_is_recorded() {
    let mut bench = Bench::for_holds();
    bench.click("Start trial");
    let signal = hold(20.0);
    bench.play_slowly(&signal[..24_000]);
    bench.fill("Target", "48");
    bench.clicks(&["Settings", "Mains", "Off"]);
    bench.play_slowly(&signal[24_000..28_000]);
    bench.sees("waits until this take ends");
    bench.play_slowly(&signal[28_000..]);
    assert_eq!(bench.user.read("waits until this take ends"), None);
    bench.run_trial(10.0);
    let [first, second] = &bench.saved_summaries()[..] else { panic!("there are not two takes") };
    assert_near!(first.hold.unwrap().endurance_s, 20.0, 0.8);
    let [first, second] = [first, second].map(|summary| &summary.setup.settings);
    assert_ne!(first.mains, second.mains);
    assert_eq!([first, second].map(|settings| settings.hold.unwrap().target), [50.0, 48.0]);
    let [change] = &first.target_changes[..] else { panic!("there is not one change") };
    assert_near!(change.time_s, 12.0, 0.2);
    assert_eq!(change.target, 48.0);
}

#[test]
fn a_trial_keeps_its_participant_when_the_next_is_entered_before_its_end() {
    let mut bench = Bench::for_holds();
    bench.click("Start trial");
    let signal = hold(10.0);
    bench.play_slowly(&signal[..40_000]);
    bench.fill("Participant code", "P02");
    bench.play_slowly(&signal[40_000..]);
    assert_eq!(bench.folder_names(), ["P01_fresh_trial1_"]);
    let summary = bench.saved_summaries().remove(0);
    assert_eq!(summary.setup.mvc.unwrap().participant, "P01");
    assert_near!(summary.hold.unwrap().endurance_s, 10.0, 0.8);
    bench.sees("Next: P02, fresh, trial 1");
}
