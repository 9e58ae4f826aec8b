use myobench_dsp::{AnalyzerSettings, Flags};
use myobench_reference::{add, assert_near, bursts, mean, resampled, rest, sine, steady};

use crate::{Heard, RATE_HZ, with};

fn share(heard: &Heard, flag: Flags) -> f64 {
    mean(heard.frames().iter().map(|frame| u8::from(frame.measures.flags.contains(flag))))
}

#[test]
fn silence_has_no_frequency() {
    for samples in [vec![0.0; 10_000], vec![0.3; 10_000], rest(1, 5.0, 2e-6)] {
        let heard = Heard::of(&samples);
        assert_eq!(share(&heard, Flags::SILENT), 1.0);
        assert!(
            heard
                .frames()
                .iter()
                .all(|it| it.measures.mdf_hz.is_none() && it.measures.rms < Some(1e-5))
        );
    }
    let in_volts = with(|it: &mut AnalyzerSettings| it.full_scale_known = false);
    assert_near!(
        Heard::at(RATE_HZ, &steady(1, 80.0, 60.0, 2e-6), in_volts).mean_mdf_hz(0.0),
        80.0,
        2.5
    );
}

#[test]
fn invalid_samples_blank_their_windows_and_poison_nothing() {
    let samples = resampled(&steady(2, 80.0, 12.0, 0.05), RATE_HZ, 48_000.0);
    let clean = Heard::at(48_000.0, &samples, AnalyzerSettings::default()).frames();
    for (bad, places) in
        [(f32::NAN, 240_000..240_001), (f32::INFINITY, 0..500), (-1e30, 240_000..270_000)]
    {
        let mut spoiled = samples.clone();
        spoiled[places.clone()].fill(bad);
        let heard = Heard::at(48_000.0, &spoiled, AnalyzerSettings::default());
        let [from_s, to_s] = [places.start, places.end].map(|at| at as f64 / 48_000.0);
        for (frame, clean) in heard.frames().iter().zip(&clean) {
            if (from_s - 0.49..to_s + 0.5).contains(&frame.time_s) {
                assert_eq!(
                    (frame.measures.flags, frame.measures.mdf_hz, frame.measures.rms),
                    (Flags::INVALID_SAMPLES, None, None)
                );
            } else if !(from_s - 0.51..to_s + 0.7).contains(&frame.time_s) {
                assert_near!(frame.measures.mdf_hz.unwrap(), clean.measures.mdf_hz.unwrap(), 0.05);
            }
        }
        assert_eq!(heard.bursts(), [], "{bad} at {places:?}");
    }
}

#[test]
fn clipping_is_seen_at_full_scale_and_below_it() {
    let clipped_at = |limit: f32| {
        let samples: Vec<_> = steady(3, 60.0, 20.0, 0.6 * f64::from(limit))
            .iter()
            .map(|it| it.clamp(-limit, limit))
            .collect();
        share(&Heard::of(&samples), Flags::CLIPPING)
    };
    assert_eq!([clipped_at(1.0), clipped_at(0.3)], [1.0, 1.0]);
    for steps in [6.0, 128.0, 32_768.0] {
        let rounded: Vec<_> = resampled(&steady(3, 60.0, 20.0, 0.1), RATE_HZ, 16_000.0)
            .iter()
            .map(|it| (it * steps).round() / steps)
            .collect();
        assert_eq!(
            share(&Heard::at(16_000.0, &rounded, AnalyzerSettings::default()), Flags::CLIPPING),
            0.0,
            "{steps} steps"
        );
    }
}

#[test]
fn power_outside_the_band_is_flagged_but_an_offset_is_not() {
    let samples = resampled(&steady(4, 80.0, 10.0, 0.01), RATE_HZ, 16_000.0);
    for (extra, wanted) in [
        (sine(3000.0, 16_000.0, 10.0, 0.02), 1.0),
        (sine(4.0, 16_000.0, 10.0, 0.02), 1.0),
        (vec![0.5; 160_000], 0.0),
    ] {
        let mut mixed = samples.clone();
        add(&mut mixed, 0, &extra);
        assert_eq!(
            share(&Heard::at(16_000.0, &mixed, AnalyzerSettings::default()), Flags::OUT_OF_BAND),
            wanted
        );
    }
}

#[test]
fn a_rectified_signal_is_flagged_but_one_on_an_offset_is_not() {
    let samples = steady(4, 80.0, 10.0, 0.05);
    let flagged = |change: fn(f32) -> f32| {
        let changed: Vec<_> = samples.iter().copied().map(change).collect();
        share(&Heard::of(&changed), Flags::RECTIFIED)
    };
    assert_eq!([flagged(f32::abs), flagged(|it| it.max(0.0))], [1.0; 2]);
    assert_eq!([flagged(|it| it), flagged(|it| it + 0.05), flagged(|it| it + 0.2)], [0.0; 3]);
    let mut drifting = steady(4, 80.0, 10.0, 0.002);
    add(&mut drifting, 4000, &sine(0.5, RATE_HZ, 1.0, 0.3));
    add(&mut drifting, 0, &[0.02; 8000]);
    assert_eq!(share(&Heard::of(&drifting), Flags::RECTIFIED), 0.0);
}

#[test]
fn a_change_of_level_is_not_stationary_and_chance_is() {
    for median_hz in [40.0, 150.0] {
        assert!(
            share(&Heard::of(&steady(5, median_hz, 600.0, 0.05)), Flags::NON_STATIONARY) < 0.005
        );
    }
    let frames = Heard::of(&bursts(5, &[[4.0, 8.0]], 10.0, 20.0)).frames();
    assert!(frames[35].measures.flags.contains(Flags::NON_STATIONARY));
    assert_near!(frames[55].measures.snr_db.unwrap(), 20.0, 1.5);
    assert_eq!(frames[10].measures.snr_db, None);
}
