//! One signal for each finding, and good signals for none.

use myobench_dsp::{Band, Generator, GeneratorSettings, Shape};
use myobench_reference::{add, delayed, filtered, hum, resampled, sine, steady, white};
use myobench_results::Warning;

use super::{ChainSurvey, Likeness};

const RATE_HZ: f64 = 2000.0;

fn muscle(seed: u64) -> Vec<f32> {
    steady(seed, 90.0, 30.0, 1.0)
}

fn survey_in_pieces(samples: &[f32], rate_hz: f64, piece_s: f64) -> Vec<Warning> {
    let mut survey = ChainSurvey::new(rate_hz, Band::default());
    samples.chunks(777).for_each(|stretch| survey.add_raw(stretch));
    samples.chunks((piece_s * rate_hz) as usize).for_each(|piece| survey.add_cleaned(piece, true));
    survey.warnings(Some(60.0), true)
}

fn survey(samples: &[f32]) -> Vec<Warning> {
    survey_in_pieces(samples, RATE_HZ, 120.0)
}

#[track_caller]
fn assert_finds(samples: &[f32], code: &str, words: &str) {
    let found = survey(samples);
    assert!(
        matches!(&found[..], [only] if only.code == code && only.message.contains(words)),
        "{found:?}"
    );
}

/// The number that follows `words` in the only warning.
#[track_caller]
fn number_after(samples: &[f32], code: &str, words: &str) -> f64 {
    assert_finds(samples, code, words);
    let message = &survey(samples)[0].message;
    let rest = message.split(words).nth(1).unwrap();
    rest.split(|it: char| !it.is_ascii_digit()).next().unwrap().parse().unwrap()
}

/// The gain of a Butterworth low-pass at `ratio` times its cutoff.
fn butterworth(ratio: f64, order: i32) -> f64 {
    (1.0 + ratio.powi(2 * order)).sqrt().recip()
}

fn sum(mut first: Vec<f32>, second: &[f32]) -> Vec<f32> {
    add(&mut first, 0, second);
    first
}

fn held(samples: &[f32], len: f64) -> Vec<f32> {
    (0..samples.len()).map(|index| samples[((index as f64 / len).floor() * len) as usize]).collect()
}

fn mapped(samples: &[f32], change: impl Fn(f32) -> f32) -> Vec<f32> {
    samples.iter().copied().map(change).collect()
}

#[test]
fn a_notch_is_found_at_either_mains_frequency() {
    for (centre_hz, q) in [(50.0, 5.0), (60.0, 2.0), (50.0, 1.0), (60.0, 15.0)] {
        let notch =
            |hz: f64| butterworth(hz * centre_hz / q / (hz * hz - centre_hz * centre_hz), 1);
        assert_eq!(number_after(&filtered(&muscle(1), RATE_HZ, notch), "notch", "at "), centre_hz);
    }
}

#[test]
fn a_narrow_band_is_found_from_either_side() {
    let through = |gain: fn(f64) -> f64| filtered(&muscle(2), RATE_HZ, gain);
    let band_pass = through(|hz| butterworth((hz * hz - 75.0 * 150.0) / (75.0 * hz), 4));
    assert!((65.0..80.0).contains(&number_after(&band_pass, "narrow_band", "only about ")));
    let high_pass = through(|hz| butterworth(70.0 / hz, 4));
    assert!((55.0..70.0).contains(&number_after(&high_pass, "narrow_band", "little below ")));
    let low_pass = through(|hz| butterworth(hz / 100.0, 4));
    assert!((95.0..115.0).contains(&number_after(&low_pass, "narrow_band", "little above ")));
}

#[test]
fn a_tone_is_found_with_its_share_of_the_power_but_hum_is_none() {
    let shaken = sum(muscle(3), &sine(35.0, RATE_HZ, 30.0, 0.5));
    assert!((18.0..=23.0).contains(&number_after(&shaken, "tone", "tone at 35 Hz has ")));
    let mut stimulated = muscle(3);
    stimulated.chunks_mut(50).for_each(|period| add(period, 0, &[10.0, 0.0, -10.0]));
    assert_finds(&stimulated, "tone", "steady tones");
    assert_eq!(survey(&sum(muscle(3), &hum(60.0, &[1.0, 0.2, 0.5], 30.0, 1.0))), []);
}

#[test]
fn a_gentle_filter_is_found_from_either_side() {
    for cutoff_hz in [40.0, 60.0, 100.0] {
        let low_pass = filtered(&muscle(2), RATE_HZ, |hz| butterworth(hz / cutoff_hz, 3));
        assert_finds(&low_pass, "narrow_band", "little above");
    }
    let low_cut = filtered(&muscle(2), RATE_HZ, |hz| butterworth(80.0 / hz, 2));
    assert_finds(&low_cut, "narrow_band", "little below");
}

#[test]
fn a_whistle_and_blocks_that_are_written_again_are_found() {
    let phase = |at: u32| (f64::from(at) / RATE_HZ) * (230.0 - 0.4 * f64::from(at) / RATE_HZ);
    let whistle: Vec<_> =
        (0..60_000).map(|at| (std::f64::consts::TAU * phase(at)).sin() as f32).collect();
    assert_finds(&whistle, "tone", "tone");
    let repeated: Vec<_> =
        muscle(3)[..6000].chunks(150).flat_map(|block| block.repeat(10)).collect();
    assert_finds(&repeated, "repeated_samples", "Blocks of 150 samples");
}

#[test]
fn held_samples_give_their_true_rate_however_uneven_the_hold() {
    for len in [1.3, 2.0, 3.7, 10.0] {
        let counts = mapped(&held(&muscle(4), len), |sample| (512.0 + 100.0 * sample).round());
        let rate_hz = number_after(&counts, "repeated_samples", "about ");
        assert!((rate_hz * len / RATE_HZ - 1.0).abs() < 0.03, "{rate_hz} for holds of {len}");
    }
}

#[test]
fn held_samples_are_seen_through_decimation() {
    let fast = resampled(&muscle(5), RATE_HZ, 16_000.0);
    for true_rate_hz in [200.0, 500.0, 1000.0] {
        let decimated = resampled(&held(&fast, 16_000.0 / true_rate_hz), 16_000.0, RATE_HZ);
        assert!(
            (number_after(&decimated, "repeated_samples", "about ") - true_rate_hz).abs() <= 2.0
        );
    }
}

#[test]
fn coarse_steps_clipping_and_drop_outs_are_no_held_samples() {
    for steps_per_rms in [0.5, 2.0, 8.0, 30.0] {
        assert_eq!(survey(&mapped(&muscle(6), |sample| (steps_per_rms * sample).round())), []);
    }
    assert_eq!(survey(&mapped(&muscle(6), |sample| sample.clamp(-0.7, 0.7))), []);
    let mut with_gaps = muscle(6);
    with_gaps.chunks_mut(1500).for_each(|stretch| stretch[..200].fill(0.0));
    assert_eq!(survey(&with_gaps), []);
}

#[test]
fn a_rectified_signal_is_found_behind_an_ac_coupling_but_sharp_spikes_are_not() {
    for sign in [1.0, -1.0] {
        let rectified = mapped(&muscle(7), |sample| sign * sample.abs());
        assert_finds(
            &filtered(&rectified, RATE_HZ, |hz| butterworth(3.0 / hz, 1)),
            "rectified",
            "raw",
        );
    }
    // At so low a rate the folds are blunt.
    let slow = mapped(&resampled(&muscle(7), RATE_HZ, 400.0), |sample| sample.abs() - 0.8);
    assert_eq!(survey_in_pieces(&slow, 400.0, 120.0)[0].code, "rectified");
    let firings = mapped(&white(7, 60_000), |draw| f32::from(draw > 2.0));
    let spiky =
        filtered(&firings, RATE_HZ, |hz| butterworth(hz / 150.0, 2) * butterworth(3.0 / hz, 1));
    assert_eq!(survey(&spiky), []);
}

#[test]
fn good_signals_give_no_warning_at_any_median_length_or_rate() {
    for (seed, median_hz) in (10..).zip([30.0, 40.0, 55.0, 80.0, 120.0, 180.0, 240.0]) {
        let samples = steady(seed, median_hz, 30.0, 1.0);
        for take_len in [1000, 4000, 12_000, 60_000] {
            for piece_s in [0.1, 0.3, 120.0] {
                let found = survey_in_pieces(&samples[..take_len], RATE_HZ, piece_s);
                assert_eq!(
                    found,
                    [],
                    "{median_hz} Hz, {take_len} samples in pieces of {piece_s} s"
                );
            }
        }
        let amplified = filtered(&samples, RATE_HZ, |hz| butterworth(hz / 450.0, 8));
        for rate_hz in [200.0, 500.0, 1000.0, 4000.0] {
            let found = survey_in_pieces(&resampled(&amplified, RATE_HZ, rate_hz), rate_hz, 120.0);
            assert_eq!(found, [], "{median_hz} Hz at {rate_hz} samples/s");
        }
    }
    assert_eq!(survey(&[0.25; 8000]), []);
    assert_eq!(survey(&[]), []);
}

#[test]
fn the_generators_shapes_give_no_warning() {
    for shape in [Shape::DeAngelis, Shape::Shwedyk, Shape::MotorUnits, Shape::MWaves] {
        for frequency_hz in [60.0, 100.0, 200.0] {
            let mut settings = GeneratorSettings::default();
            settings.shape = shape;
            settings.frequency_hz = frequency_hz;
            let mut samples = vec![0.0; 60_000];
            Generator::new(RATE_HZ, settings).unwrap().process(&mut samples);
            assert_eq!(survey(&samples), [], "{shape:?} at {frequency_hz} Hz");
        }
    }
}

fn is_one_signal(first: &[f32], second: &[f32]) -> bool {
    let mut likeness = Likeness::default();
    first
        .chunks(333)
        .zip(second.chunks(333))
        .for_each(|(first, second)| likeness.add(first, second));
    likeness.is_one_signal()
}

#[test]
fn a_copy_is_one_signal_at_any_gain_sign_and_rounding() {
    let mut first = muscle(8);
    first[..40_000].iter_mut().for_each(|sample| *sample *= 0.002);
    assert!(is_one_signal(&first, &first));
    assert!(is_one_signal(&first, &mapped(&first, |sample| 2.0 - 0.3 * sample)));
    let [fine, coarse] =
        [900.0, 310.0].map(|gain| mapped(&first, |sample| (gain * sample).round()));
    assert!(is_one_signal(&fine, &coarse));
}

#[test]
fn silence_neighbours_crosstalk_and_a_shared_knock_are_not_one_signal() {
    let first = muscle(8);
    let silence = vec![0.0; first.len()];
    assert!(!is_one_signal(&silence, &silence) && !is_one_signal(&first, &silence));
    assert!(!is_one_signal(&first, &delayed(&first, RATE_HZ, 0.0005)));
    assert!(!is_one_signal(&first, &sum(mapped(&muscle(9), |sample| 0.1 * sample), &first)));
    let knock = sine(15.0, RATE_HZ, 1.0, 1e4);
    assert!(!is_one_signal(&sum(muscle(8), &knock), &sum(muscle(9), &knock)));
}
