use myobench_reference::assert_near;

use super::*;

/// Of the window's own clock, which paces the participant.
const STEP_S: f64 = 0.2;
const MOST_STEPS: usize = 400;

#[test]
fn the_simulated_participant_gives_the_truth_that_is_shown_and_leaves_the_users_takes_alone() {
    let mut bench = Bench::new();
    bench.user.click("Try it");
    let is_done = (0..MOST_STEPS).any(|_| {
        let harness = &mut bench.user.harness;
        harness.input_mut().time = Some(harness.ctx.input(|input| input.time) + STEP_S);
        harness.step();
        harness.state_mut().wait_until_written();
        bench.user.read("Truth: 100 to 70 Hz in 30 s").is_some()
    });
    assert!(is_done, "it takes about a minute");
    let summary = bench.results("logs/Try it", 1).remove(0);
    let (hold, channel) = (summary.hold.expect("a hold"), &summary.channels[0]);
    assert!(hold.has_failed);
    assert_near!(hold.endurance_s, 30.0, 1.5);
    let fatigue = channel.fatigue.as_ref().expect("a trend");
    assert_near!(fatigue.initial_mdf_hz, 100.0, 5.0);
    assert_near!(fatigue.slope_hz_per_s, -1.0, 0.25);
    assert_eq!(channel.verdict, myobench_results::Verdict::Sound);

    bench.clicks(&["Takes", "Choose take 1", "Leave"]);
    assert_eq!(bench.user.read("Choose take 1"), None);
    let settings = std::fs::read_to_string(bench.quit().path().join("settings/settings.json"));
    assert!(!settings.unwrap().contains("Simulated"));
}
