//! What is not the muscle's does not move the trend.

use myobench_reference::{
    add, assert_near, bursts, heartbeat, hum, knock, mean, resampled, rest, steady,
};
use myobench_tests::Scratch;

use super::*;

#[test]
fn a_heartbeat_as_strong_as_the_muscle_is_subtracted_at_any_pace() {
    let scratch = Scratch::default();
    let clean = hold(1);
    let truth = analyze(&scratch, &clean, "");
    for per_minute in [[42.0, 48.0], [70.0, 70.0], [100.0, 175.0]] {
        let got = analyze(&scratch, &with(&clean, &heartbeat(per_minute, 70.0, RMS)), "");
        assert_near!(slope(&got), slope(&truth), 0.03, "{per_minute:?}");
        assert_near!(got.fatigue("initial_mdf_hz"), truth.fatigue("initial_mdf_hz"), 1.5);
        assert_eq!((got.warnings()[0], got.column("bursts", "onset_s").len()), ("heartbeat", 1));
        let beats = 70.0 / 60.0 * (per_minute[0] + per_minute[1]) / 2.0;
        assert_near!(got.number("/channels/0/review/heartbeat/beats"), beats, 2.0);
    }
}

#[test]
fn with_the_heartbeat_off_it_is_only_warned_of() {
    let scratch = Scratch::default();
    let samples = with(&hold(2), &heartbeat([75.0; 2], 70.0, RMS));
    let [warned, live] =
        ["--heartbeat off", "--no-review"].map(|it| analyze(&scratch, &samples, it));
    assert!(
        warned.text("report.html").contains("was left in") && warned.warnings()[0] == "heartbeat"
    );
    assert_eq!(warned.column("frames", "mdf_hz"), live.column("frames", "mdf_hz"));
    assert!(!live.warnings().contains(&"heartbeat") && live.fatigue("initial_mdf_hz") < 70.0);
}

#[test]
fn no_beat_is_counted_as_a_burst() {
    let stretches_s: Vec<_> =
        (0..30).map(|it| [3.0, 3.7].map(|s| s + 1.9 * f64::from(it))).collect();
    let samples = with(&bursts(3, &stretches_s, 62.0, 20.0), &heartbeat([80.0; 2], 62.0, 0.01));
    let onsets_s = analyze(&Scratch::default(), &samples, "").column("bursts", "onset_s");
    assert_eq!(onsets_s.len(), 30);
    let is_right = |(got_s, [wanted_s, _]): &(f64, [f64; 2])| (got_s - wanted_s).abs() < 0.05;
    assert!(onsets_s.into_iter().zip(stretches_s).filter(is_right).count() >= 29);
}

#[test]
fn spikes_are_repaired_also_through_an_audio_interface() {
    let scratch = Scratch::default();
    for rate_hz in [2000, 44_100] {
        let mut samples = resampled(&hold(4), RATE_HZ, rate_hz.into());
        let truth = analyze_at(&scratch, rate_hz, &samples, "");
        for number in 0..12 {
            let index = (f64::from(rate_hz) * (36.0 + 2.3137 * f64::from(number))) as usize;
            samples[index] += (100.0 * RMS * f64::from(rate_hz) / RATE_HZ) as f32;
        }
        samples[0] = 1e5;
        let got = analyze_at(&scratch, rate_hz, &samples, "");
        assert_near!(slope(&got), slope(&truth), 0.01, "at {rate_hz}");
        assert_eq!(got.number("/channels/0/review/spikes_repaired"), 13.0, "at {rate_hz}");
        assert!(got.warnings().contains(&"artefacts"));
    }
}

#[test]
fn knocks_and_drop_outs_cost_their_own_windows_and_no_other() {
    let scratch = Scratch::default();
    let clean = hold(5);
    let mut samples = clean.clone();
    samples[at(1.0)..at(1.2)].fill(0.0);
    samples[at(20.0)..at(20.3)].fill(clean[at(20.0)]);
    samples[at(30.0)..at(33.0)].fill(0.0);
    samples[at(39.96)..at(40.04)].fill(f32::NAN);
    add(&mut samples, at(50.0), &knock(15.0 * RMS));
    let [truth, got] = [clean, samples].map(|samples| analyze(&scratch, &samples, ""));

    assert_eq!(got.column("bursts", "onset_s").len(), 1);
    assert_near!(got.fatigue("span_s/0"), 5.0, 0.02);
    assert_near!(slope(&got), slope(&truth), 0.05);
    assert_near!(mean(left_out_s(&got, "knock")), 50.1, 0.1);
    assert_near!(mean(left_out_s(&got, "missing_samples")), 40.0, 0.1);
    assert_near!(left_out_s(&got, "drop_out").len() as f64, 13.0 + 14.0 + 41.0, 3.0);
    let frames = got.column("frames", "mdf_hz").into_iter().zip(truth.column("frames", "mdf_hz"));
    let (blank, measured): (Vec<_>, Vec<_>) = frames.partition(|(got_hz, _)| got_hz.is_nan());
    assert!(blank.len() < 100, "{}", blank.len());
    measured.into_iter().for_each(|(got_hz, true_hz)| assert_near!(got_hz, true_hz, 1.0));
}

#[test]
fn weak_hum_is_gone_from_the_first_frame() {
    let scratch = Scratch::default();
    let clean = steady(6, 100.0, 12.0, RMS);
    let humming = with(&clean, &hum(50.0, &[1.0, 0.1, 0.3], 12.0, 0.42 * RMS));
    let [truth, got] = [clean, humming].map(|samples| analyze(&scratch, &samples, ""));
    let early_hz =
        |results: &Results| mean(results.column("frames", "mdf_hz").into_iter().take(15));
    assert_near!(early_hz(&got), early_hz(&truth), 1.5);
    assert_near!(got.number("/channels/0/mains_hz"), 50.0, 0.1);
    assert!(left_out_s(&got, "hum").is_empty());
}

#[test]
fn a_level_that_grows_out_of_the_noise_is_warned_of_and_subtraction_mends_it() {
    let scratch = Scratch::default();
    let growing = shaped(steady(7, 80.0, 60.0, RMS), |time_s| 10_f64.powf(time_s / 60.0 * 0.6));
    let clean = in_rest(7, &growing);
    let noisy = with(&clean, &rest(8, 70.0, RMS / 2.0));
    let truth = analyze(&scratch, &clean, "");
    let plain = analyze(&scratch, &noisy, "");
    assert!(slope(&plain) < slope(&truth) - 0.12 && plain.warnings().contains(&"noise_floor"));
    assert_eq!(truth.warnings(), [""; 0]);

    let subtracted = analyze(&scratch, &noisy, "--subtract-noise");
    assert_near!(slope(&subtracted), slope(&truth), 0.03);
    assert!(!subtracted.warnings().contains(&"noise_floor"));
    let restless = analyze(&scratch, &steady(9, 80.0, 10.0, RMS), "--subtract-noise");
    assert!(restless.text("report.html").contains("No noise was subtracted"));
}

#[test]
fn a_take_longer_than_the_memory_it_may_use_is_cleaned_to_its_end() {
    let scratch = Scratch::default();
    let minutes = 24;
    let minute = &hold(10)[at(2.0)..at(62.0)];
    let humming =
        with(&minute.repeat(minutes), &hum(60.0, &[1.0, 0.0, 0.3], 60.0 * minutes as f64, RMS));
    let truth = analyze(&scratch, minute, "").column("frames", "mdf_hz");
    let got = analyze(&scratch, &humming, "").column("frames", "mdf_hz");
    for (number, got) in got.chunks(600).enumerate() {
        let errors_hz = got.iter().zip(&truth).skip(40).map(|(got, wanted)| got - wanted);
        assert_near!(mean(errors_hz), 0.0, 0.3, "in minute {number}");
    }
}
