use myobench_dsp::{AnalyzerSettings, Event, Flags, Mains, MainsMode};
use myobench_reference::{add, assert_near, bursts, hum, rest, steady};

use crate::{Heard, RATE_HZ, with};

const USUAL: &[f64] = &[1.0, 0.1, 0.3, 0.0, 0.1];

fn in_mode(samples: &[f32], mode: MainsMode) -> Heard {
    Heard::at(RATE_HZ, samples, with(|it: &mut AnalyzerSettings| it.mains = mode))
}

fn reports(heard: &Heard) -> Vec<Mains> {
    heard
        .0
        .iter()
        .filter_map(|event| if let Event::Mains(it) = event { Some(*it) } else { None })
        .collect()
}

#[test]
fn drifting_hum_goes_and_the_emg_stays() {
    let cases: [(f64, f64, &[f64], f64); 6] = [
        (45.0, 50.0, USUAL, 2.0),
        (70.0, 60.0, USUAL, 2.0),
        (100.0, 49.6, USUAL, 30.0),
        (80.0, 50.0, &[0.02, 0.0, 1.0, 0.0, 0.8, 0.0, 0.5], 2.0),
        (80.0, 60.2, &[0.0, 1.0, 0.7], 1.0),
        (90.0, 50.0, USUAL, 0.35),
    ];
    for (median_hz, mains_hz, harmonics, size) in cases {
        let mut samples = steady(4, median_hz, 200.0, 0.01);
        let clean_hz = Heard::of(&samples).mean_mdf_hz(20.0);
        add(&mut samples, 0, &hum(mains_hz, harmonics, 200.0, 0.01 * size));
        let heard = Heard::of(&samples);
        assert_near!(
            heard.mean_mdf_hz(20.0),
            clean_hz,
            0.3,
            "{mains_hz} Hz, {size} times a {median_hz} Hz signal"
        );
        let last = *reports(&heard).last().unwrap();
        assert_near!(last.hz, mains_hz, 0.12);
        assert_near!(f64::from(last.rms) / (0.01 * size), 1.0, 0.2);
    }
}

#[test]
fn without_hum_the_signal_is_left_alone() {
    for median_hz in [35.0, 55.0, 140.0] {
        let samples = steady(5, median_hz, 600.0, 0.01);
        assert!(reports(&Heard::of(&samples)).is_empty());
        assert_eq!(Heard::of(&samples), in_mode(&samples, MainsMode::Off));
    }
}

#[test]
fn hum_that_comes_and_goes_is_followed() {
    let mut samples = steady(6, 80.0, 90.0, 0.01);
    let clean = Heard::of(&samples).frames();
    add(&mut samples, 60_000, &hum(50.0, USUAL, 30.0, 0.03));
    let frames = Heard::of(&samples).frames();
    for (frame, clean) in frames
        .iter()
        .zip(&clean)
        .filter(|(it, _)| !(29.5..32.0).contains(&it.time_s) && !(59.5..62.0).contains(&it.time_s))
    {
        assert_near!(
            frame.measures.rms.unwrap() / clean.measures.rms.unwrap(),
            1.0,
            0.1,
            "at {} s",
            frame.time_s
        );
    }
    assert!(frames.iter().any(|it| it.time_s < 32.0 && it.measures.flags.contains(Flags::MAINS)));
}

#[test]
fn hum_that_is_left_in_is_flagged() {
    let mut samples = steady(7, 100.0, 20.0, 0.01);
    add(&mut samples, 0, &hum(60.0, USUAL, 20.0, 0.02));
    for (mode, is_removed) in
        [(MainsMode::Off, false), (MainsMode::Hz50, false), (MainsMode::Hz60, true)]
    {
        let heard = in_mode(&samples, mode);
        assert_eq!(reports(&heard).last().unwrap().removed, is_removed);
        assert_eq!(heard.frames()[100].measures.flags.contains(Flags::MAINS), !is_removed);
        assert_eq!(heard.mean_mdf_hz(5.0) > 90.0, is_removed);
    }
}

#[test]
fn hum_is_no_burst_and_hides_none() {
    for (start, size) in [(0, 0.02), (0, 0.002), (20_000, 0.02), (20_300, 0.003)] {
        let mut samples = rest(8, 30.0, 1e-3);
        add(&mut samples, start, &hum(50.0, USUAL, 30.0, size));
        assert_eq!(Heard::of(&samples).bursts(), [], "from sample {start}, RMS {size}");
    }
    let mut samples = bursts(8, &[[3.0, 4.0], [5.0, 5.5]], 8.0, 15.0);
    add(&mut samples, 0, &hum(50.0, USUAL, 8.0, 0.02));
    let onsets_s: Vec<_> =
        Heard::of(&samples).bursts().iter().map(|it| (it.onset_s * 50.0).round() / 50.0).collect();
    assert_eq!(onsets_s, [3.0, 5.0]);
}
