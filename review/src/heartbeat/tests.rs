//! The hearts here are sums of Gaussian waves (McSharry et al. 2003), whose every beat is known.

use std::f64::consts::TAU;

use myobench_reference::{
    Welch, add, assert_near, bursts, db, filtered, hum, resampled, rest, rms, sine, steady, white,
};

use super::Heartbeat;
use crate::series::standardized;

const RATE_HZ: f64 = 2000.0;

fn find(samples: &[f32], rate_hz: f64) -> Option<Heartbeat> {
    super::find(&standardized(samples, rate_hz)?)
}

/// Each wave's time and width in seconds, and its height.
type Shape = &'static [[f64; 3]];
const UPRIGHT: Shape = &[
    [-0.16, 0.022, 0.12],
    [-0.022, 0.008, -0.15],
    [0.0, 0.009, 1.0],
    [0.022, 0.009, -0.25],
    [0.24, 0.05, 0.3],
];
const INVERTED: Shape = &[[-0.02, 0.009, 0.3], [0.0, 0.012, -1.0], [0.22, 0.045, 0.6]];
const WIDE: Shape = &[[-0.02, 0.016, 0.8], [0.025, 0.014, 1.0], [0.26, 0.06, -0.4]];
const VENTRICULAR: Shape = &[[0.0, 0.02, -1.6], [0.045, 0.016, 0.6], [0.25, 0.06, 0.5]];

struct Heart {
    shape: Shape,
    /// At the start and at the end.
    per_minute: [f64; 2],
    /// The standard deviation of the log of the intervals.
    scatter: f64,
    /// Every so many beats, one is early and ventricular.
    ectopic_every: usize,
    first_s: f64,
}

const USUAL: Heart = Heart {
    shape: UPRIGHT,
    per_minute: [70.0; 2],
    scatter: 0.03,
    ectopic_every: usize::MAX,
    first_s: 0.4,
};

impl Heart {
    /// The signal at an RMS within the band, and the times of its beats. Breath moves their size,
    /// and each wave's width and height scatter by 3 %.
    fn play(&self, seconds: f64, wanted_rms: f64) -> (Vec<f32>, Vec<f64>) {
        let mut samples = vec![0.0; (seconds * RATE_HZ) as usize];
        let mut chances = white(99, 10_000).into_iter().map(f64::from);
        let mut chance = move |sd: f64| (sd * chances.next().unwrap()).exp();
        let mut times_s = Vec::new();
        let mut due_s = self.first_s;
        while due_s < seconds {
            let [first, last] = self.per_minute;
            let interval_s = 60.0 / (first + (last - first) * due_s / seconds);
            let is_ectopic = (times_s.len() + 1).is_multiple_of(self.ectopic_every);
            let time_s = if is_ectopic { due_s - 0.3 * interval_s } else { due_s };
            let breath = 1.0 + 0.12 * (TAU * time_s / 4.0).sin();
            for &[lag_s, width_s, height] in if is_ectopic { VENTRICULAR } else { self.shape } {
                // The T wave comes sooner at a fast pace.
                let centre_s = time_s + if lag_s > 0.1 { lag_s * interval_s.sqrt() } else { lag_s };
                let width_s = width_s * chance(0.03);
                let height = height * breath * chance(0.03);
                let first = ((centre_s - 5.0 * width_s) * RATE_HZ) as usize;
                let near = samples.iter_mut().enumerate().skip(first);
                for (index, sample) in near.take((10.0 * width_s * RATE_HZ) as usize) {
                    let widths = (index as f64 / RATE_HZ - centre_s) / width_s;
                    *sample += (height * (-widths * widths / 2.0).exp()) as f32;
                }
            }
            times_s.push(time_s);
            due_s += interval_s * chance(self.scatter);
        }
        let gain = wanted_rms / rms(&in_band(&samples));
        (samples.iter().map(|it| it * gain as f32).collect(), times_s)
    }
}

/// As a fourth-order Butterworth edge at 20 Hz.
fn in_band(samples: &[f32]) -> Vec<f32> {
    // The filter wraps round, so the ends are brought to the same level first.
    let step = (samples[samples.len() - 1] - samples[0]) / samples.len() as f32;
    let level: Vec<f32> =
        samples.iter().enumerate().map(|(at, it)| it - step * at as f32).collect();
    filtered(&level, RATE_HZ, |hz| (1.0 + (20.0 / hz).powi(8)).sqrt().recip())
}

fn sum(one: &[f32], other: &[f32]) -> Vec<f32> {
    one.iter().zip(other).map(|(a, b)| a + b).collect()
}

fn difference(one: &[f32], other: &[f32]) -> Vec<f32> {
    one.iter().zip(other).map(|(a, b)| a - b).collect()
}

fn median_hz(samples: &[f32]) -> f64 {
    Welch::of(samples, RATE_HZ).median_hz()
}

/// The highest RMS over 50 ms.
fn loudest(samples: &[f32]) -> f64 {
    samples.windows(100).step_by(20).map(rms).fold(0.0, f64::max)
}

/// `pulse`, which is given the time since its start, at each of these times in 30 s.
fn train(times_s: impl Iterator<Item = f64>, pulse: impl Fn(f64) -> f64) -> Vec<f32> {
    let pulse: Vec<f32> = (0..600).map(|it| pulse(f64::from(it) / RATE_HZ) as f32).collect();
    let mut samples = vec![0.0; 60_000];
    for time_s in times_s.filter(|it| (0.0..29.5).contains(it)) {
        add(&mut samples, (time_s * RATE_HZ) as usize, &pulse);
    }
    samples
}

/// Times at about a rate, each off by a share of the interval.
fn paced_s(hz: f64, scatter: f64) -> impl Iterator<Item = f64> {
    (1..)
        .zip(white(7, 600))
        .map(move |(count, off)| (f64::from(count) + scatter * f64::from(off)) / hz)
}

fn potential(width_s: f64) -> impl Fn(f64) -> f64 {
    move |time_s| {
        let widths = time_s / width_s - 4.0;
        widths * (-widths * widths).exp()
    }
}

#[test]
fn hearts_of_every_kind_go_and_the_emg_stays() {
    let hearts = [
        ("usual", USUAL),
        ("slow", Heart { per_minute: [40.0; 2], ..USUAL }),
        ("fast", Heart { per_minute: [180.0; 2], scatter: 0.01, ..USUAL }),
        ("quickening", Heart { shape: INVERTED, per_minute: [70.0, 160.0], ..USUAL }),
        ("wide", Heart { shape: WIDE, ..USUAL }),
        ("fibrillating", Heart { per_minute: [85.0; 2], scatter: 0.2, ..USUAL }),
        ("with ectopic beats", Heart { ectopic_every: 7, ..USUAL }),
    ];
    let emg = steady(1, 80.0, 40.0, 1.0);
    for (name, heart) in hearts {
        for size in [0.3, 1.0, 3.0] {
            let (ecg, times_s) = heart.play(40.0, size);
            let mixed = sum(&emg, &ecg);
            let case = format!("{name}, {size} times the EMG");
            let found = find(&mixed, RATE_HZ).expect(&case);
            let clean = difference(&mixed, &found.wave);
            assert!(median_hz(&mixed) < 0.95 * median_hz(&emg), "{case}");
            assert_near!(median_hz(&clean) / median_hz(&emg), 1.0, 0.02, "{case}");
            assert_near!(rms(&in_band(&clean)) / rms(&in_band(&emg)), 1.0, 0.025, "{case}");
            assert_near!(found.rms / size, 1.0, 0.12, "{case}");
            let is_marked = |time_s: &&f64| {
                found.beats.iter().any(|it| it.contains(&((*time_s * RATE_HZ) as usize)))
            };
            // A beat that is due just at the end cannot be told from none.
            assert!(times_s.iter().filter(is_marked).count() + 1 >= times_s.len(), "{case}");
            assert!(found.beats.len() <= times_s.len() + 1, "{case}");
            for (found, wanted) in found.per_minute.into_iter().zip(heart.per_minute) {
                assert_near!(found / wanted, 1.0, 0.12 + heart.scatter, "{case}");
            }
        }
    }
}

#[test]
fn at_rest_the_residue_sinks_into_the_noise_and_bursts_keep_their_power() {
    let stretches_s: Vec<[f64; 2]> =
        (1..14).map(|it| 2.13 * f64::from(it)).map(|it| [it, it + 0.7]).collect();
    let emg = bursts(2, &stretches_s, 30.0, 20.0);
    let index = |time_s: f64| (time_s * RATE_HZ) as usize;
    for heart in [USUAL, Heart { shape: INVERTED, ectopic_every: 9, ..USUAL }] {
        let mixed = sum(&emg, &heart.play(30.0, 0.01).0);
        let clean = in_band(&difference(&mixed, &find(&mixed, RATE_HZ).unwrap().wave));
        let emg = in_band(&emg);
        for &[[on_s, off_s], [next_s, _]] in stretches_s.array_windows() {
            let burst = index(on_s)..index(off_s);
            assert_near!(db(rms(&clean[burst.clone()]) / rms(&emg[burst])), 0.0, 0.6, "{on_s} s");
            // The beats are 30 dB over the noise there.
            let pause = index(off_s + 0.2)..index(next_s - 0.2);
            assert!(db(loudest(&clean[pause.clone()]) / loudest(&emg[pause])) < 3.0, "{off_s} s");
        }
    }
}

#[test]
fn a_brief_burst_within_a_beat_is_kept() {
    let (ecg, times_s) = USUAL.play(20.0, 0.01);
    let burst_s = [times_s[9] - 0.08, times_s[9] + 0.1];
    let emg = bursts(2, &[burst_s], 20.0, 20.0);
    let mixed = sum(&emg, &ecg);
    let clean = in_band(&difference(&mixed, &find(&mixed, RATE_HZ).unwrap().wave));
    let [from, to] = burst_s.map(|it| (it * RATE_HZ) as usize);
    assert_near!(db(rms(&clean[from..to]) / rms(&emg[from..to])), 0.0, 1.5);
}

#[test]
fn a_heart_that_shows_only_at_rest_is_found_through_an_amplifier() {
    let mut emg = rest(3, 50.0, 0.03);
    add(&mut emg, 10_000, &steady(4, 70.0, 45.0, 1.0));
    let mixed = in_band(&sum(&emg, &USUAL.play(50.0, 0.12).0));
    let clean = difference(&mixed, &find(&mixed, RATE_HZ).unwrap().wave);
    assert!(rms(&clean[..9_000]) < 0.033);
    assert_near!(median_hz(&clean[10_000..]) / median_hz(&in_band(&emg)[10_000..]), 1.0, 0.01);
}

#[test]
fn the_slowest_heart_is_found_within_ten_seconds_at_any_rate_scale_and_offset() {
    let heart = Heart { per_minute: [40.0; 2], ..USUAL };
    let mixed = sum(&steady(5, 70.0, 10.0, 1.0), &heart.play(10.0, 1.0).0);
    for (rate_hz, scale, offset) in
        [(200.0, 1.0, 0.0), (500.0, 1e-25, 0.0), (1259.3, 100.0, 32_768.0), (4000.0, 1e25, 0.0)]
    {
        let samples: Vec<f32> =
            resampled(&mixed, RATE_HZ, rate_hz).iter().map(|it| it * scale + offset).collect();
        let found = find(&samples, rate_hz).unwrap_or_else(|| panic!("at {rate_hz} samples/s"));
        assert_eq!(found.wave.len(), samples.len());
        assert_eq!(found.beats.len(), 7, "at {rate_hz} samples/s");
        assert_near!(found.rms / f64::from(scale), 1.0, 0.1, "at {rate_hz} samples/s");
    }
}

#[test]
fn a_beat_that_the_start_cuts_is_subtracted_too() {
    for first_s in [0.0, 0.02, 0.06] {
        let ecg = Heart { first_s, ..USUAL }.play(15.0, 1.0).0;
        let mixed = sum(&rest(6, 15.0, 0.1), &ecg);
        let clean = difference(&mixed, &find(&mixed, RATE_HZ).unwrap().wave);
        assert!(db(loudest(&in_band(&clean)) / loudest(&in_band(&ecg))) < -15.0, "{first_s} s");
    }
}

#[test]
fn nothing_is_subtracted_from_a_stretch_of_zeros() {
    let mut mixed = sum(&steady(7, 80.0, 30.0, 1.0), &USUAL.play(30.0, 1.0).0);
    mixed[20_000..40_000].fill(0.0);
    let found = find(&mixed, RATE_HZ).unwrap();
    assert!(rms(&found.wave[23_000..37_000]) < 1e-3);
    assert_near!(rms(&in_band(&difference(&mixed, &found.wave))[42_000..]), 1.0, 0.05);
}

#[test]
fn muscles_have_no_heart() {
    for (seed, median_hz) in (10..).zip([35.0, 45.0, 80.0, 140.0]) {
        let emg = steady(seed, median_hz, 30.0, 1.0);
        assert!(find(&emg, RATE_HZ).is_none(), "steady at {median_hz} Hz");
        for (period, len) in [(2000, 600), (2000, 120), (1000, 300), (750, 60)] {
            let gated = emg.iter().enumerate().map(|(at, it)| it * f32::from(at % period < len));
            let samples = sum(&gated.collect::<Vec<_>>(), &rest(seed, 30.0, 0.05));
            assert!(find(&samples, RATE_HZ).is_none(), "{len} of {period} at {median_hz} Hz");
        }
    }
}

#[test]
fn other_things_that_recur_are_no_heart() {
    let knock = |time_s: f64| 15.0 * (TAU * 15.0 * time_s).sin() * (-time_s / 0.04).exp();
    let stimulus = |time_s: f64| if time_s < 0.001 { 2.0 } else { 0.0 };
    let at_random_s = white(8, 60).into_iter().map(|it| (f64::from(it) * 1e3).rem_euclid(30.0));
    let emg = steady(20, 80.0, 30.0, 1.0);
    let stance = train(paced_s(1.0, 0.02), |_| 1.0);
    let steps: Vec<f32> = emg.iter().zip(stance).map(|(a, b)| 0.3 * a * b).collect();
    let signs = white(9, 60).into_iter().map(|it| it > 0.0);
    let clicks_s = |upright: bool| {
        paced_s(2.0, 0.0).zip(signs.clone()).filter(move |it| it.1 == upright).map(|it| it.0)
    };
    let [upright, inverted] = [true, false].map(|it| train(clicks_s(it), potential(0.012)));
    let cases = [
        ("a wide motor unit", train(paced_s(8.0, 0.1), potential(0.008))),
        ("M-waves", train(paced_s(1.0, 0.0), potential(0.003))),
        ("wide M-waves", train(paced_s(2.0, 0.0), |it| potential(0.008)(it) + stimulus(it))),
        ("stimuli", train(paced_s(2.0, 0.0), stimulus)),
        ("knocks at a pace", sum(&emg, &train(paced_s(1.0, 0.02), knock))),
        ("bumps at random", train(at_random_s, potential(0.012))),
        ("bumps that soon stop", train(paced_s(1.0, 0.02).take(7), potential(0.012))),
        ("bumps of either sign", difference(&upright, &inverted)),
        ("heel strikes", sum(&steps, &train(paced_s(1.0, 0.02), |it| 3.0 * potential(0.012)(it)))),
        ("footfalls, two to a burst", sum(&steps, &train(paced_s(2.0, 0.01), potential(0.012)))),
        ("a tone", sum(&emg, &sine(35.0, RATE_HZ, 30.0, 1.0))),
        ("hum", hum(50.0, &[1.0, 0.1, 0.3], 30.0, 1.0)),
    ];
    for (name, samples) in cases {
        assert!(find(&sum(&samples, &rest(21, 30.0, 0.01)), RATE_HZ).is_none(), "{name}");
    }
}

#[test]
fn silence_and_scraps_have_no_heart() {
    let noise = white(22, 4000);
    for len in [0, 1, 100, 2000, 2700, 4000] {
        assert!(find(&noise[..len], RATE_HZ).is_none());
        assert!(find(&vec![0.5; len], RATE_HZ).is_none());
    }
    let mut click = vec![0.0; 20_000];
    click[9_000] = 1.0;
    assert!(find(&click, RATE_HZ).is_none());
}
