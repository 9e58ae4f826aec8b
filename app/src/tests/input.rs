use myobench_reference::assert_near;
use myobench_results::Reason;

use super::interface::{MICROPHONE, Step};
use super::*;

fn is_cut_short(summary: &Summary) -> bool {
    summary.channels[0].warnings.iter().any(|warning| warning.code == "truncated")
}

fn effort_s(summary: &Summary) -> f64 {
    let [from_s, to_s] = summary.channels[0].fatigue.as_ref().expect("a trend").span_s;
    to_s - from_s
}

impl Bench {
    fn start_trial(&mut self) {
        self.user.click("Start trial");
        let logs = self.path("logs");
        self.wait_for("the log", |_| logs.read_dir().is_ok_and(|mut all| all.next().is_some()));
    }
}

#[test]
fn a_trial_on_the_chosen_channel_gives_its_truth_and_no_warning_of_the_input() {
    let mut bench = Bench::connected();
    bench.start_trial();
    bench.interface.go_through([Step::Play(tiring(20.0)), Step::Play(tiring(1.0)[..6000].into())]);
    bench.comes_to_see("Sound");
    bench.user.click("End trial");
    let summary = bench.results("logs", 1).remove(0);
    assert_tires(&summary);
    assert!(!is_cut_short(&summary));
    assert!(!summary.channels[0].left_out_s.contains_key(&Reason::MissingSamples));
    assert_eq!([bench.user.read("microphone"), bench.user.read("s lost")], [None, None]);
}

#[test]
fn an_unplugged_device_ends_the_take_whole_and_is_taken_up_again() {
    let mut bench = Bench::connected();
    bench.start_trial();
    bench.interface.go_through([Step::Play(tiring(20.0)), Step::Unplug]);
    bench.comes_to_see("Line (USB interface) was lost");
    let summary = bench.results("logs", 1).remove(0);
    assert_tires(&summary);
    assert_near!(effort_s(&summary), 19.5, 1.0);
    assert!(is_cut_short(&summary));

    bench.interface.plug_in();
    bench.comes_to_see("2 kHz");
    assert_eq!(bench.user.read("was lost:"), None);
    bench.interface.go_through([Step::Play(tiring(25.0)), Step::Unplug]);
    let mut lengths_s: Vec<_> = bench.results("logs", 2).iter().map(effort_s).collect();
    lengths_s.sort_by(f64::total_cmp);
    assert_near!(lengths_s[1], 24.5, 1.0);
}

#[test]
fn samples_that_the_driver_lost_are_missing_and_do_not_shorten_the_take() {
    let mut bench = Bench::connected();
    let signal = tiring(20.0);
    let [before, lost, after] =
        [0..20_000, 20_000..24_000, 24_000..46_000].map(|it| signal[it].into());
    bench.interface.go_through([
        Step::Play(before),
        Step::Lose(lost),
        Step::Play(after),
        Step::Play(tiring(1.0)[..6000].into()),
    ]);
    bench.comes_to_see("2.00 s lost");
    let home = bench.quit();
    let summary = finished_in(&home.path().join("logs")).remove(0);
    assert_tires(&summary);
    assert_near!(effort_s(&summary), 19.5, 1.0);
    // Each window of one second that touches them is left out.
    assert_near!(summary.channels[0].left_out_s[&Reason::MissingSamples], 2.0 + 1.0, 0.3);
}

#[test]
fn quitting_keeps_the_take_whether_or_not_anyone_started_it() {
    for is_started in [true, false] {
        let mut bench = Bench::connected();
        if is_started {
            bench.start_trial();
        }
        bench.interface.go_through([Step::Play(tiring(20.0)), Step::Freeze]);
        let home = bench.quit();
        let [summary] = &finished_in(&home.path().join("logs"))[..] else { panic!("not one take") };
        assert_tires(summary);
        assert_near!(effort_s(summary), 19.5, 1.0);
        assert!(is_cut_short(summary));

        let mut again = Bench::at(home);
        again.user.click("Takes");
        again.comes_to_see("Choose take 1");
    }
}

#[test]
fn a_laptops_microphone_is_warned_of_and_eight_channels_are_the_most() {
    let mut bench = Bench::new();
    bench.choose_device(MICROPHONE);
    bench.comes_to_see("looks like a computer's own microphone");
    bench.clicks(&["+"; 9]);
    assert!(bench.user.read("Channel of input 8").is_some());
    assert_eq!(bench.user.read("Channel of input 9"), None);
}
