use myobench_reference::assert_near;

use super::*;

#[test]
fn the_simulated_participant_gives_the_truth_that_is_shown_and_leaves_the_users_takes_alone() {
    let mut bench = Bench::new();
    bench.user.click("Try it");
    bench.comes_to_see("Truth: 100 to 70 Hz in 30 s");
    let summary = bench.results("logs/Try it", 1).remove(0);
    let (hold, channel) = (summary.hold.expect("a hold"), &summary.channels[0]);
    assert!(hold.has_failed);
    assert_near!(hold.endurance_s, 30.0, 1.5);
    let fatigue = channel.fatigue.as_ref().expect("a trend");
    assert_near!(fatigue.initial_mdf_hz, 100.0, 5.0);
    assert_near!(fatigue.slope_hz_per_s, -1.0, 0.25);
    assert_eq!(channel.verdict, myobench_results::Verdict::Sound);

    bench.clicks(&["Leave", "Takes"]);
    assert_eq!(bench.user.read("Choose take 1"), None);
    let settings = std::fs::read_to_string(bench.quit().path().join("settings/settings.json"));
    assert!(!settings.unwrap().contains("Simulated"));
}
