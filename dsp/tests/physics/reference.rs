//! The reference tone: what the generator puts into it, and what the meter takes out.

use std::f64::consts::{SQRT_2, TAU};

use myobench_dsp::reference::{ReferenceMeter, TrueFrame};
use myobench_dsp::*;
use myobench_reference::{
    Welch, add, assert_near, db, hum, mean, motor_units, rest, rms, sd, steady, white,
};

use crate::{generate, with};

const TOLERANCE_HZ: f64 = 0.3;
const TOLERANCE_DB: f64 = 0.1;

/// The true median frequency and the level in dBFS around a moment. Any three evenly spaced samples
/// of a sine give its frequency and its size, so this needs no filter.
fn read(tone: &[f32], rate_hz: f64, time_s: f64) -> [f64; 2] {
    let apart = (rate_hz / 2400.0).round() as usize;
    let [from, to] = [-0.01, 0.01].map(|reach_s| ((time_s + reach_s) * rate_hz) as usize);
    let triples = (from..to).map(|at| [at - apart, at, at + apart].map(|at| f64::from(tone[at])));
    let cosine = mean(triples.clone().map(|[a, b, c]| b * (a + c)))
        / mean(triples.clone().map(|[_, b, _]| 2.0 * b * b));
    let peak_squared = mean(triples.map(|[a, b, c]| b * b - a * c)) / (1.0 - cosine * cosine);
    [cosine.acos() / TAU * rate_hz / apart as f64 - 500.0, db((peak_squared / 2.0).sqrt())]
}

fn tone_of(mut settings: GeneratorSettings) -> GeneratorSettings {
    settings.is_reference = true;
    settings
}

/// A step of each, and then a ramp of both.
fn stepped(time_s: f64) -> [f64; 2] {
    let ramp = (time_s - 4.0).max(0.0);
    [
        if time_s < 2.0 { 140.0 } else { 50.0 + 30.0 * ramp },
        if time_s < 3.0 { -40.0 } else { -12.0 - 5.0 * ramp },
    ]
}

fn is_off_the_steps(time_s: f64, margin_s: f64) -> bool {
    [2.0, 3.0].iter().all(|step_s| (time_s - step_s).abs() > margin_s)
}

#[test]
fn the_tone_follows_a_course_with_steps_at_any_rate() {
    let frequency = [[2.0, 140.0], [2.0, 50.0], [4.0, 50.0], [8.0, 170.0]];
    let level = [[3.0, -40.0], [3.0, -12.0], [4.0, -12.0], [8.0, -32.0]];
    for rate_hz in [2000.0, 4000.0, 44_100.0, 96_000.0] {
        let course = DrawnCourse::new(&frequency, &level).unwrap();
        let mut tone = vec![0.0; 8 * rate_hz as usize];
        let settings = tone_of(GeneratorSettings::default());
        Generator::along(rate_hz, settings, Some(course)).unwrap().process(&mut tone);
        let times_s = (1..400).map(|step| f64::from(step) / 50.0);
        for time_s in times_s.filter(|&time_s| is_off_the_steps(time_s, 0.015)) {
            let ([hz, dbfs], [true_hz, true_dbfs]) =
                (read(&tone, rate_hz, time_s), stepped(time_s));
            assert_near!(hz, true_hz, TOLERANCE_HZ, "at {time_s} s, {rate_hz} samples/s");
            assert_near!(dbfs, true_dbfs, TOLERANCE_DB, "at {time_s} s, {rate_hz} samples/s");
        }
    }
}

#[test]
fn the_tone_sounds_during_bursts_and_notes_and_only_then() {
    let settings = with(|settings: &mut GeneratorSettings| {
        settings.frequency_hz = 80.0;
        settings.amplitude_course.pattern = AmplitudePattern::Bursts;
        settings.amplitude_course.start_s = 1.0;
        settings.amplitude_course.cycle_hz = 1.0;
        settings.amplitude_course.duty = 0.3;
        settings.faults.noise_dbfs = -30.0;
    });
    let mut generator = Generator::new(8000.0, tone_of(settings)).unwrap();
    let mut tone = vec![0.0; 5 * 8000];
    let (full, half) = tone.split_at_mut(22_000);
    generator.process(full);
    generator.set_gate(0.5);
    generator.process(half);
    for (onset_s, wanted_dbfs) in [(1.0, -24.0), (2.0, -24.0), (3.0, -30.02), (4.0, -30.02)] {
        for into_s in [0.03, 0.15, 0.27] {
            let [hz, dbfs] = read(&tone, 8000.0, onset_s + into_s);
            assert_near!(hz, 80.0, TOLERANCE_HZ);
            assert_near!(dbfs, wanted_dbfs, TOLERANCE_DB);
        }
        let onset = (onset_s * 8000.0) as usize;
        let first_sound = tone[onset - 4000..].iter().position(|sample| *sample != 0.0).unwrap();
        assert_near!(first_sound as f64 / 8000.0, 0.5, 0.002);
    }
}

/// The signal's own spectrum is the judge. Over 300 s its median is known to about 0.4 Hz.
#[test]
fn the_tone_is_true_to_every_kind_of_signal_and_leaves_its_faults_out() {
    let shapes = [Shape::DeAngelis, Shape::Shwedyk, Shape::Sine, Shape::MotorUnits, Shape::MWaves];
    let aims = shapes.map(|shape| (shape, Aim::Median)).into_iter();
    for (shape, aim) in aims.chain([(Shape::DeAngelis, Aim::Mean)]) {
        let mut settings = with(|settings: &mut GeneratorSettings| {
            (settings.shape, settings.aim) = (shape, aim);
            settings.frequency_hz = 90.0;
            settings.force = 0.4;
        });
        let signal = &mut generate(settings, 4000.0, 310.0)[40_000..];
        if shape == Shape::MWaves {
            // A stimulus's artefact is not the muscle's.
            signal.chunks_mut(200).for_each(|period| period[72..90].fill(0.0));
        }
        settings.faults.hum_dbfs = -20.0;
        settings.faults.drop_outs_per_min = 30.0;
        let tone = generate(tone_of(settings), 4000.0, 11.0);
        let [hz, dbfs] = read(&tone, 4000.0, 10.5);
        // The spectrum of M-waves is a comb, whose median lies on a tooth.
        let comb_hz = if shape == Shape::MWaves { settings.stimulus_hz / 2.0 } else { 0.0 };
        assert_near!(hz, Welch::of(signal, 4000.0).median_hz(), 1.2 + comb_hz, "{shape:?}");
        assert_near!(dbfs, db(rms(signal)), 0.15, "{shape:?}");
    }
}

#[test]
fn a_person_wanders_as_far_as_is_set_and_the_tone_with_them() {
    let settings = with(|settings: &mut GeneratorSettings| settings.wander = Wander::PERSON);
    let [signal, tone] =
        [settings, tone_of(settings)].map(|settings| generate(settings, 2000.0, 1200.0));
    let truths: Vec<_> =
        (0..4000).map(|step| read(&tone, 2000.0, 0.3 * f64::from(step) + 0.15)).collect();
    assert_near!(mean(truths.iter().map(|truth| truth[0])), 100.0, 0.5);
    assert_near!(sd(truths.iter().map(|truth| truth[0])), 2.0, 0.3);
    assert_near!(sd(truths.iter().map(|truth| truth[1])), 1.5, 0.15);

    // Over 0.3 s, real holds have 1.1 to 2.2 dB. Less the truth, the noise's own is left.
    let levels_db: Vec<_> = signal.chunks(600).map(|piece| db(rms(piece))).collect();
    assert_near!(sd(levels_db.iter().copied()), 1.6, 0.2);
    assert!(sd(levels_db.iter().zip(&truths).map(|(level, truth)| level - truth[1])) < 0.75);

    let mut sought = Generator::new(2000.0, settings).unwrap();
    let mut again = [0.0; 2000];
    sought.seek(600 * 2000);
    sought.process(&mut again);
    assert!(again.iter().zip(&signal[600 * 2000..]).all(|(a, b)| (a - b).abs() < 1e-3));
}

fn frames_of(input: &[f32], rate_hz: f64, window_s: f64, block_len: usize) -> Vec<TrueFrame> {
    let mut meter = ReferenceMeter::new(rate_hz, window_s, 0.05).unwrap();
    let mut frames = Vec::new();
    input.chunks(block_len).for_each(|block| meter.process(block, |frame| frames.push(frame)));
    meter.finish(|frame| frames.push(frame));
    frames
}

#[test]
fn the_meter_reads_steps_and_bursts_through_a_noisy_cable() {
    let silence_s = 5.0..6.0;
    for rate_hz in [2000.0, 2048.0, 11_025.0, 48_000.0] {
        let mut turns = 0.0;
        let sample = |(noise, index): (f32, u32)| {
            let time_s = f64::from(index) / rate_hz;
            let [hz, dbfs] = stepped(time_s);
            turns += (500.0 + hz) / rate_hz;
            let peak = SQRT_2 * 10_f64.powf(dbfs / 20.0) * f64::from(!silence_s.contains(&time_s));
            let hum = 0.003 * (TAU * 50.0 * time_s).sin();
            (peak * (TAU * turns).sin() + hum + 0.01) as f32 + 1e-4 * noise
        };
        let input: Vec<_> =
            white(1, 8 * rate_hz as usize).into_iter().zip(0..).map(sample).collect();
        let frames = frames_of(&input, rate_hz, 0.1, usize::MAX);
        assert_eq!(frames.len(), 159);
        assert_eq!(frames, frames_of(&input, rate_hz, 0.1, 37));
        let is_clear = |frame: &&TrueFrame| {
            let is_off = |edge_s: &f64| (frame.time_s - edge_s).abs() > 0.07;
            is_off_the_steps(frame.time_s, 0.07) && [0.0, 5.0, 6.0, 8.0].iter().all(is_off)
        };
        for &TrueFrame { time_s, mdf_hz, rms, .. } in frames.iter().filter(is_clear) {
            if silence_s.contains(&time_s) {
                assert_eq!((mdf_hz, rms), (None, 0.0), "at {time_s} s");
                continue;
            }
            let in_window = (-50..=50).map(|ms| stepped(time_s + f64::from(ms) / 1000.0));
            let [true_hz, true_dbfs] =
                [0, 1].map(|index| mean(in_window.clone().map(|truth| truth[index])));
            assert_near!(mdf_hz.unwrap(), true_hz, TOLERANCE_HZ, "at {time_s} s");
            assert_near!(db(rms.into()), true_dbfs, TOLERANCE_DB, "at {time_s} s");
        }
    }
}

#[test]
fn the_meter_hears_no_tone_in_a_muscle_in_noise_or_in_hum() {
    let mut humming = rest(1, 60.0, 1e-4);
    add(&mut humming, 0, &hum(50.0, &[1.0; 13], 60.0, 0.1));
    let inputs =
        [steady(1, 150.0, 60.0, 0.1), motor_units(1, 3, 60.0, 0.1), white(1, 120_000), humming];
    for (input, number) in inputs.iter().zip(1..) {
        let frames = frames_of(input, 2000.0, 1.0, usize::MAX);
        let heard = frames.iter().filter(|frame| frame.mdf_hz.is_some()).count();
        assert!(heard * 200 < frames.len(), "input {number}: {heard} frames");
    }
}

#[test]
fn a_course_that_goes_back_in_time_or_has_no_points_is_refused() {
    let level = [[0.0, -20.0]];
    assert!(DrawnCourse::new(&[[2.0, 90.0], [1.0, 80.0]], &level).is_err());
    assert!(DrawnCourse::new(&[[0.0, f64::NAN]], &level).is_err());
    assert_eq!(DrawnCourse::new(&[], &level), Err(Error::NoPoints));
}
