use std::f64::consts::TAU;

use myobench_dsp::Band;
use myobench_reference::{
    Welch, add, assert_near, db, filtered, hum, rest, rms, sine, steady, white,
};

use super::Hum;
use crate::series::standardized;

const RATE_HZ: f64 = 2000.0;
const BAND: Band = Band { low_hz: 20.0, high_hz: 500.0 };
const USUAL: &[f64] = &[1.0, 0.1, 0.3, 0.0, 0.1];

fn find(samples: &[f32], rate_hz: f64, band: Band) -> Option<Hum> {
    super::find(&standardized(samples, rate_hz)?, band)
}

/// What is found in the sum of the two, and by how much its wave is off.
fn found_in(signal: &[f32], hum: &[f32]) -> (Hum, Vec<f32>) {
    let mut mixed = signal.to_vec();
    add(&mut mixed, 0, hum);
    let found = find(&mixed, RATE_HZ, BAND).expect("hum");
    assert_eq!(found.wave.len(), signal.len());
    let errors = hum.iter().zip(&found.wave).map(|(a, b)| a - b).collect();
    (found, errors)
}

fn shaped(samples: Vec<f32>, gain: impl Fn(f64) -> f64) -> Vec<f32> {
    (0..).zip(samples).map(|(at, it): (u32, _)| it * gain(f64::from(at) / RATE_HZ) as f32).collect()
}

#[test]
fn wandering_hum_goes_from_the_first_sample_and_the_emg_stays() {
    let cases: [(f64, f64, &[f64], f64); 7] = [
        (45.0, 50.0, USUAL, 2.0),
        (70.0, 60.0, USUAL, 2.0),
        (100.0, 49.6, USUAL, 30.0),
        (80.0, 50.0, &[0.02, 0.0, 1.0, 0.0, 0.8, 0.0, 0.5], 2.0),
        (80.0, 60.2, &[0.0, 1.0, 0.7], 1.0),
        (100.0, 50.0, USUAL, 0.42),
        (90.0, 50.0, USUAL, 0.2),
    ];
    for (median_hz, mains_hz, harmonics, size) in cases {
        let case = format!("{mains_hz} Hz, {size} times a {median_hz} Hz signal");
        let mut emg = steady(1, median_hz, 120.0, 1.0);
        let (found, errors) = found_in(&emg, &hum(mains_hz, harmonics, 120.0, size));
        assert_near!(found.hz, mains_hz, 0.02, "{case}");
        assert_near!(found.nominal_hz, mains_hz, 0.5, "{case}");
        assert_near!(found.rms / size, 1.0, 0.1, "{case}");
        assert!(db(rms(&errors[..2000])) < -15.0, "{case}");
        let clean_hz = Welch::of(&emg, RATE_HZ).median_hz();
        add(&mut emg, 0, &errors);
        assert_near!(Welch::of(&emg, RATE_HZ).median_hz(), clean_hz, 0.15, "{case}");
    }
}

#[test]
fn hum_is_found_in_short_takes() {
    for (seconds, size) in [(1.0, 2.0), (3.0, 1.0), (12.0, 0.42)] {
        let emg = steady(2, 100.0, seconds, 1.0);
        let (_, errors) = found_in(&emg, &hum(50.0, USUAL, seconds, size));
        assert!(db(rms(&errors) / size) < -12.0, "{seconds} s");
    }
}

#[test]
fn hum_that_is_switched_on_and_off_leaves_no_burst() {
    for (on_s, off_s) in [(10.03, 20.01), (4.51, 5.77), (0.0, 13.3), (27.5, 30.0)] {
        let is_on = |time_s: f64| f64::from((on_s..off_s).contains(&time_s));
        let (found, errors) =
            found_in(&rest(3, 30.0, 1.0), &shaped(hum(60.0, USUAL, 30.0, 20.0), is_on));
        assert_near!(found.rms, 20.0, 0.5);
        assert!(errors.chunks(100).all(|it| rms(it) < 1.0), "from {on_s} to {off_s} s");
        assert!(shaped(found.wave, |it| f64::from(it > off_s + 0.01)).iter().all(|&it| it == 0.0));
    }
}

#[test]
fn hum_that_swells_is_followed() {
    let swelling = shaped(hum(50.0, USUAL, 40.0, 3.0), |time_s| 1.0 + 0.5 * (time_s / 3.0).sin());
    let (found, errors) = found_in(&steady(4, 80.0, 40.0, 1.0), &swelling);
    assert_near!(found.rms, 4.5, 0.2);
    assert!(db(rms(&errors)) < -15.0);
}

#[test]
fn hum_that_shows_only_at_rest_goes_there() {
    let mut signal = rest(5, 40.0, 0.03);
    add(&mut signal, 6_000, &steady(6, 80.0, 37.0, 1.0));
    let (_, errors) = found_in(&signal, &hum(50.0, USUAL, 40.0, 0.05));
    assert!(db(rms(&errors[..5_500]) / 0.05) < -20.0);
    assert!(rms(&errors) < 0.1);
}

#[test]
fn rate_scale_offset_and_drift_do_not_matter() {
    for (rate_hz, scale, offset) in
        [(200.0, 1.0, 0.0), (1000.0, 1e-25, 0.0), (1259.3, 10.0, 32_768.0), (4000.0, 1e25, 0.0)]
    {
        let tone = sine(59.97, rate_hz, 20.0, 1.0);
        let mut mixed = white(7, tone.len());
        add(&mut mixed, 0, &tone);
        add(&mut mixed, 0, &sine(0.3, rate_hz, 20.0, 50.0));
        mixed.iter_mut().for_each(|it| *it = *it * scale + offset);
        let found = find(&mixed, rate_hz, BAND).unwrap();
        let errors: Vec<f32> = tone.iter().zip(found.wave).map(|(a, b)| a - b / scale).collect();
        assert_near!(found.hz, 59.97, 0.005, "at {rate_hz} samples/s");
        assert!(db(rms(&errors)) < -20.0, "at {rate_hz} samples/s");
    }
}

#[test]
fn clean_signals_have_no_hum() {
    for median_hz in [35.0, 55.0, 140.0] {
        assert!(find(&steady(8, median_hz, 140.0, 1.0), RATE_HZ, BAND).is_none());
    }
    let noise = white(9, 2000);
    for len in [0, 1, 100, 1960, 2000] {
        assert!(find(&noise[..len], RATE_HZ, BAND).is_none());
        assert!(find(&vec![0.5; len], RATE_HZ, BAND).is_none());
    }
}

fn with_lines(mut samples: Vec<f32>) -> Vec<f32> {
    [200.0, 400.0].iter().for_each(|&hz| add(&mut samples, 0, &sine(hz, RATE_HZ, 30.0, 1.0)));
    samples
}

#[test]
fn hum_is_found_beside_a_recorders_stronger_lines() {
    let signal = with_lines(steady(11, 80.0, 30.0, 1.0));
    assert_near!(found_in(&signal, &hum(60.0, &[1.0], 30.0, 0.3)).0.hz, 60.0, 0.1);
}

#[test]
fn other_faults_are_no_hum() {
    let emg = steady(10, 80.0, 30.0, 1.0);
    let plus = |fault: Vec<f32>| emg.iter().zip(fault).map(|(a, b)| a + b).collect::<Vec<f32>>();
    let stimuli = |hz: f64| {
        let phase = |at: u32| f64::from(at) * hz / RATE_HZ % 1.0 / hz;
        let pulse = |time_s: f64| 10.0 * (TAU * 400.0 * time_s).sin() * f64::from(time_s < 0.0025);
        plus((0..60_000).map(|at| pulse(phase(at)) as f32).collect())
    };
    let cases = [
        ("a tone", plus(sine(35.0, RATE_HZ, 30.0, 0.6))),
        ("a recorder's lines", with_lines(emg.clone())),
        ("a tone between the two", plus(sine(55.0, RATE_HZ, 30.0, 3.0))),
        ("stimuli at 10 Hz", stimuli(10.0)),
        ("stimuli at 20 Hz", stimuli(20.0)),
        ("stimuli at 25 Hz", stimuli(25.0)),
        ("stimuli at 30 Hz", stimuli(30.0)),
        ("stimuli at 40 Hz", stimuli(40.0)),
        ("held samples", emg.chunks(10).flat_map(|it| [it[0]; 10]).collect()),
        ("a notch", filtered(&emg, RATE_HZ, |hz| (hz - 50.0).abs() / (hz - 50.0).hypot(5.0))),
        ("a narrow band", filtered(&emg, RATE_HZ, |hz| f64::from((75.0..150.0).contains(&hz)))),
    ];
    for (name, samples) in cases {
        assert!(find(&samples, RATE_HZ, BAND).is_none(), "{name}");
    }
}
