//! The generator's motor units, M-waves and delayed channel.

use myobench_dsp::{
    AmplitudePattern, FrequencyPattern, Generator, GeneratorSettings, Shape, Travel,
};
use myobench_reference::{Welch, assert_near, db, delayed, mean, rms, sd};

use crate::{generate, with};

fn units(force: f64) -> GeneratorSettings {
    with(|it: &mut GeneratorSettings| (it.shape, it.force) = (Shape::MotorUnits, force))
}

/// The firing times of each unit.
fn firings_s(settings: GeneratorSettings, seconds: usize) -> Vec<Vec<f64>> {
    let (mut generator, mut times_s) =
        (Generator::new(2000.0, settings).unwrap(), vec![Vec::new(); 30]);
    for _ in 0..10 * seconds {
        generator.process(&mut [0.0; 200]);
        while let Some(firing) = generator.take_firing() {
            times_s[firing.unit as usize - 1].push(firing.time_s);
        }
    }
    times_s
}

#[test]
fn the_truth_of_motor_units_is_the_spectrum_of_their_signal() {
    for force in [0.2, 0.9] {
        let (mut generator, mut samples) =
            (Generator::new(4000.0, units(force)).unwrap(), vec![0.0; 4000 * 300]);
        generator.process(&mut samples);
        let (truth, spectrum) = (generator.truth(), Welch::of(&samples[20_000..], 4000.0));
        assert_near!(spectrum.median_hz(), truth.mdf_hz, 1.2);
        assert_near!(spectrum.mean_hz(), truth.mnf_hz, 1.2);
        assert_near!(db(rms(&samples[20_000..]) / truth.rms), 0.0, 0.15);
    }
}

#[test]
fn kiryu_equations_2_and_3_make_units_30_percent_faster_in_5_s() {
    let mut generator = Generator::new(
        2000.0,
        with(|it: &mut GeneratorSettings| {
            *it = units(0.5);
            (it.frequency_hz, it.amplitude_course.low_ratio) = (70.0, 0.0);
            (it.amplitude_course.pattern, it.amplitude_course.start_s) =
                (AmplitudePattern::Step, 1.0);
        }),
    )
    .unwrap();
    let [fresh, halfway, settled] = [2010, 4990, 6000].map(|len| {
        generator.process(&mut vec![0.0; len]);
        generator.truth().mnf_hz
    });
    assert_near!(halfway / fresh, 1.0 / (1.0 - 0.23 * 0.75), 0.03);
    // The band's lower edge takes a little more from the slower potentials.
    assert_near!(settled / fresh, 1.0 / (1.0 - 0.23), 0.03);
}

#[test]
fn a_force_ramp_recruits_units_in_order_and_they_fire_with_jitter() {
    let mut ramp = units(1.0);
    (ramp.amplitude_course.pattern, ramp.amplitude_course.low_ratio) =
        (AmplitudePattern::Ramp, 0.0);
    let firsts_s: Vec<_> = firings_s(ramp, 30).iter().map(|times_s| times_s[0]).collect();
    assert!(firsts_s[8..].is_sorted(), "{firsts_s:?}");
    assert_near!(firsts_s[29], 0.75 * 30.0, 0.2);
    let steady = firings_s(units(0.41), 100);
    let intervals_s = steady[0].windows(2).map(|pair| pair[1] - pair[0]);
    assert_near!(1.0 / mean(intervals_s.clone()), 18.0, 0.3);
    assert_near!(sd(intervals_s) * 18.0, 0.2, 0.015);
    assert!(steady[29].is_empty());
}

#[test]
fn listed_firings_are_where_the_potentials_are() {
    let samples = generate(units(0.011), 8000.0, 10.0);
    let times_s = firings_s(units(0.011), 10).concat();
    let near =
        |time_s: f64| rms(&samples[((time_s - 0.008) * 8000.0) as usize..][..128]).powi(2) * 128.0;
    let listed: f64 =
        times_s.iter().filter(|&&time_s| (0.01..9.99).contains(&time_s)).map(|&it| near(it)).sum();
    assert_near!(listed / (rms(&samples).powi(2) * 80_000.0), 1.0, 0.03);
}

#[test]
fn m_waves_keep_their_peak_and_widen_with_fatigue() {
    let mut settings = with(|it: &mut GeneratorSettings| {
        (it.shape, it.stimulus_hz, it.level_dbfs) = (Shape::MWaves, 1.0, -20.0)
    });
    (settings.frequency_course.pattern, settings.frequency_course.start_s) =
        (FrequencyPattern::Step, 0.5);
    settings.frequency_course.end_ratio = 0.5;
    let samples = generate(settings, 8000.0, 2.0);
    let [early, late] = [160, 8160].map(|stimulus| {
        assert!(samples[stimulus] > 0.1, "the artefact is at the stimulus");
        let wave = &samples[stimulus + 24..][..800];
        assert_near!(wave.iter().copied().fold(0.0, f32::max), 0.1, 0.001);
        wave.iter().filter(|sample| sample.abs() > 0.01).count() as f64
    });
    assert_near!(late / early, 2.0, 0.06);
}

#[test]
fn the_second_electrode_is_late_by_spacing_over_velocity() {
    for (velocity_m_s, from_hz, wanted_m_s) in [(3.3, None, 3.3), (5.0, Some(125.0), 4.0)] {
        let travel = with(|it: &mut Travel| {
            (it.velocity_m_s, it.proportional_from_hz) = (velocity_m_s, from_hz)
        });
        let second =
            generate(with(|it: &mut GeneratorSettings| it.travel = Some(travel)), 8000.0, 4.0);
        let wanted = delayed(
            &generate(GeneratorSettings::default(), 8000.0, 4.0),
            8000.0,
            0.01 / wanted_m_s,
        );
        let difference: Vec<_> =
            second.iter().zip(&wanted).map(|(a, b)| a - b).skip(2000).take(28_000).collect();
        // An error of 0.1 % in the velocity would leave -54 dB.
        assert!(db(sd(difference) / rms(&second)) < -60.0);
    }
}
