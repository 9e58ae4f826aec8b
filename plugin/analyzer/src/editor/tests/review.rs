use myobench_reference::{add, assert_near, ramp, rest, shaped, sine};
use myobench_results::{SetKind, WarningCode, load};

use super::*;

/// After 4 s of rest, a hold whose MDF falls by 1 Hz a second.
fn hold() -> Vec<f32> {
    let mut signal = rest(1, 44.0, 1e-3);
    add(&mut signal, 8000, &ramp(1, [110.0, 70.0], 40.0, 0.02));
    signal
}

/// With beats that speed up from 70 to 110 a minute, and are as strong as the muscle.
fn with_heart(mut signal: Vec<f32>) -> Vec<f32> {
    let beat = |at: i32| {
        let widths = at as f32 / 16.0;
        0.16 * (1.0 - widths * widths) * (-widths * widths / 2.0).exp()
    };
    let beat: Vec<_> = (-100..100).map(beat).collect();
    let mut at = 300;
    while at < signal.len() {
        add(&mut signal, at, &beat);
        at += 120_000 / (70 + 40 * at / signal.len()) + at % 37;
    }
    signal
}

impl Bench {
    fn slope(&self) -> f64 {
        self.findings().fatigue.unwrap().slope_hz_per_s
    }

    fn has_warning(&self, code: WarningCode) -> bool {
        self.findings().warnings.iter().any(|warning| warning.is(code))
    }
}

#[test]
fn a_heartbeat_is_told_within_15_s_and_taken_out_of_the_running_trend_and_of_a_saved_take() {
    let mut clean = Bench::mono();
    clean.play(&hold());
    assert_eq!(clean.findings().warnings, []);
    assert_near!(clean.slope(), -1.0, 0.25);

    let mut bench = Bench::mono();
    let signal = with_heart(hold());
    bench.play(&signal[..24_000]);
    assert!(bench.has_warning(WarningCode::Heartbeat));
    bench.play(&signal[24_000..]);
    assert_near!(bench.slope(), clean.slope(), 0.08);
    bench.stop();
    bench.sees(": reviewed MDF");
    bench.click("Save this take");
    bench.comes_to_see(" s) in ");
    let summary = load(&bench.folders()[0]).unwrap().1;
    assert!(!summary.provisional && bench.folders()[0].join("signal.wav").is_file());
    assert_eq!(summary.channels[0].fatigue, bench.findings().fatigue);
}

#[test]
fn with_only_warn_a_strong_heartbeat_stays_and_no_trend_is_shown() {
    let mut bench = Bench::mono();
    bench.clicks(&["Settings", "Heartbeat", "Only Warn", "Settings"]);
    bench.play(&with_heart(hold()));
    assert!(bench.has_warning(WarningCode::Heartbeat));
    let findings = bench.findings();
    assert!(findings.worst_warning().unwrap().message.contains("was left in"));
    assert!(findings.verdict == myobench_results::Verdict::Unusable && findings.fatigue.is_none());
}

#[test]
fn a_drop_out_is_marked_in_the_trend_of_a_logged_take() {
    let mut bench = Bench::mono();
    let mut signal = hold();
    signal[40_000..40_400].fill(0.0);
    bench.is_recording = true;
    bench.play(&signal);
    bench.stop();
    bench.sees("left out");
    let [[from_s, to_s]] = bench.view().findings.as_ref().unwrap().channels[0].left_out_s[..]
    else {
        panic!("not one stretch is marked")
    };
    assert!((19.0..20.0).contains(&from_s) && (20.2..21.2).contains(&to_s));
    assert_eq!(load(&bench.folders()[0]).unwrap().1.channels[0].fatigue, bench.findings().fatigue);
}

#[test]
fn an_unlogged_take_of_over_30_minutes_says_that_it_is_not_reviewed_but_silence_does_not_count() {
    let mut bench = Bench::mono();
    bench.is_playing = false;
    bench.play(&vec![0.0; 2000 * 1900]);
    let second = sine(77.0, 2000.0, 1.0, 0.1);
    bench.play(&second.repeat(3));
    assert!(bench.summary().duration_s < 64.0 && !bench.has_warning(WarningCode::NotReviewed));
    bench.play(&second.repeat(1810));
    assert!(bench.has_warning(WarningCode::NotReviewed));
    bench.click("Save live take");
    bench.comes_to_see(" s) in ");
    let summary = load(&bench.folders()[0]).unwrap().1;
    assert!(summary.provisional && summary.setup.kept_roles.is_empty());
}

#[test]
fn the_guess_of_repetitions_can_be_overruled_also_after_a_logged_take() {
    let mut bench = Bench::mono();
    let swelling = |time_s: f64| 10_f64.powf(0.25 * (std::f64::consts::PI * time_s).cos());
    let mut signal = rest(1, 44.0, 1e-3);
    add(&mut signal, 8000, &shaped(ramp(1, [110.0, 70.0], 40.0, 0.02), swelling));
    bench.is_recording = true;
    bench.play(&signal);
    bench.stop();
    assert_eq!(bench.findings().sets[0].kind, SetKind::Repetitions);
    assert_near!(bench.findings().bursts as f64, 20.0, 1.0);
    bench.clicks(&["Sets 1", "It is a hold"]);
    assert_eq!((bench.findings().sets[0].kind, bench.findings().bursts), (SetKind::Hold, 1));
    bench.clicks(&["Sets 1", "Tell from the signal"]);
    assert_near!(bench.findings().bursts as f64, 20.0, 1.0);
}

#[test]
fn rest_shows_no_index_and_a_note_is_only_a_badge() {
    let mut bench = Bench::mono();
    bench.play(&rest(1, 20.0, 0.01));
    bench.sees("At rest");
    assert_eq!(
        ["Fatigue index", "lectrode", "Unusable"].map(|it| bench.user.read(it)),
        [None, None, None]
    );

    let mut bench = Bench::mono();
    bench.play(&with_heart(hold()));
    ["Sound", "1 note", "Fatigue index"].into_iter().for_each(|text| bench.sees(text));
    assert_eq!(bench.user.read("A heartbeat"), None);
}
