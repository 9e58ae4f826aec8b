use std::fs;

use super::interface::Step;
use super::*;

const FORMAT_1: &str = include_str!("../../../tests/fixtures/format-1/app-settings.json");

fn home_with(settings: &str) -> Arc<TempDir> {
    let home = tempfile::tempdir().unwrap();
    fs::create_dir(home.path().join("settings")).unwrap();
    fs::write(home.path().join("settings/settings.json"), settings).unwrap();
    Arc::new(home)
}

/// Without a click, the third channel is measured, as P07's.
fn assert_goes_on_with_p07(home: Arc<TempDir>) {
    let mut bench = Bench::at(home);
    bench.comes_to_see("2 kHz");
    bench.interface.go_through([Step::Play(tiring(20.0)), Step::Unplug]);
    let summary = bench.results("logs", 1).remove(0);
    assert_tires(&summary);
    assert_eq!(summary.setup.trial.participant, "P07");
}

#[test]
fn the_input_and_the_participant_are_there_in_the_next_run() {
    let mut bench = Bench::connected();
    bench.user.click("Study");
    bench.user.fill("Participant code", "P07");
    assert_goes_on_with_p07(bench.quit());
}

#[test]
fn settings_of_format_1_open_whole() {
    assert_goes_on_with_p07(home_with(FORMAT_1));
}

#[test]
fn settings_that_cannot_be_read_are_never_lost() {
    let damaged = &FORMAT_1[..FORMAT_1.len() / 2];
    let newer = &FORMAT_1.replace("\"format\": 1", "\"format\": 2")[..];
    for (text, notice, kept_in) in [
        (damaged, "start afresh", "settings.unreadable-1.json"),
        (newer, "a newer Myobench's", "settings.json"),
    ] {
        let mut bench = Bench::at(home_with(text));
        bench.comes_to_see(notice);
        let home = bench.quit();
        assert_eq!(fs::read_to_string(home.path().join("settings").join(kept_in)).unwrap(), text);
    }
}

#[test]
fn a_second_window_neither_takes_the_input_nor_writes_the_settings() {
    let mut first = Bench::at(home_with(FORMAT_1));
    first.comes_to_see("2 kHz");
    let mut second = Bench::at(first.home.clone());
    second.comes_to_see("open in another window");
    assert_eq!(second.interface.openings(), 0);
    let home = first.quit();
    second.quit();
    assert_goes_on_with_p07(home);
}
