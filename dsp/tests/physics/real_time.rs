//! After construction nothing allocates or panics, whatever the settings and the input.

use assert_no_alloc::{AllocDisabler, assert_no_alloc};
use myobench_dsp::*;
use myobench_reference::{bursts, hum};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::with;

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

/// Shares from 0 to 1 that often are 0 or 1, since faults hide at the ends of ranges.
fn shares() -> impl Strategy<Value = Vec<[f64; 24]>> {
    prop::collection::vec(
        prop::array::uniform24(prop_oneof![1 => Just(0.0), 1 => Just(1.0), 4 => 0.0..1.0]),
        4,
    )
}

fn between(share: f64, low: f64, high: f64) -> f64 {
    (low * (high / low).powf(share)).clamp(low, high)
}

fn pick<T: Copy>(share: f64, choices: &[T]) -> T {
    choices[((share * choices.len() as f64) as usize).min(choices.len() - 1)]
}

fn generator_settings(s: &[f64; 24]) -> GeneratorSettings {
    with(|it: &mut GeneratorSettings| {
        it.frequency_hz = between(s[0], 10.0, 600.0);
        it.level_dbfs = -200.0 * s[1];
        it.seed = s[1].to_bits();
        it.band = Band { low_hz: between(s[2], 5.0, 100.0), high_hz: between(s[3], 110.0, 1000.0) };
        it.shape = pick(
            s[4],
            &[Shape::DeAngelis, Shape::Shwedyk, Shape::Sine, Shape::MotorUnits, Shape::MWaves],
        );
        it.frequency_course.pattern =
            pick(s[5], &[FrequencyPattern::Step, FrequencyPattern::Ramp, FrequencyPattern::Decay]);
        it.frequency_course.end_ratio = between(s[6], 0.01, 100.0);
        it.frequency_course.duration_s = between(s[7], 1e-6, 9.0);
        it.amplitude_course.pattern =
            pick(s[8], &[AmplitudePattern::Ramp, AmplitudePattern::Sine, AmplitudePattern::Bursts]);
        it.amplitude_course.rise_s = s[9];
        it.amplitude_course.cycle_hz = between(s[10], 0.001, 20.0);
        it.faults.noise_dbfs = -200.0 * s[11];
        it.faults.hum_dbfs = -200.0 * s[12];
        it.faults.artefact_dbfs = -200.0 * s[13];
        it.force = s[14];
        it.stimulus_hz = between(s[15], 0.1, 50.0);
        let travel = with(|it: &mut Travel| {
            it.velocity_m_s = between(s[16], 1.0, 10.0);
            it.spacing_mm = between(s[17], 4.0, 50.0);
        });
        it.travel = (s[18] > 0.5).then_some(travel);
        it.is_reference = s[22] > 0.5;
        it.wander.level_db = s[23];
        it.wander.frequency_share = 0.1 * s[23];
    })
}

fn rig_settings(s: &[f64; 24]) -> RigSettings {
    let band = Band { low_hz: between(s[0], 5.0, 100.0), high_hz: between(s[1], 110.0, 900.0) };
    let analysis = with(|it: &mut AnalyzerSettings| {
        it.band = band;
        it.window_s = between(s[2], 0.1, 8.0);
        it.hop_s = between(s[3], 0.01, 8.0);
        it.split_hz = between(s[4], 10.0, 500.0);
        it.interface_high_pass_hz = 100.0 * s[5];
        it.cycle_s = between(s[6], 0.5, 8.0);
        it.mains = pick(s[7], &[MainsMode::Auto, MainsMode::Hz60, MainsMode::Off]);
        it.onset.detector = pick(s[8], &[Detector::Adaptive, Detector::Adaptive, Detector::TwoSd]);
        it.onset.sensitivity = s[9];
        it.onset.shortest_burst_s = between(s[10], 0.01, 2.0);
        it.onset.shortest_gap_s = between(s[11], 0.02, 2.0);
        it.servo_time_constant_s = Some(between(s[12], 0.2, 10.0));
        it.whitening = true;
        it.full_scale_known = s[13] > 0.5;
    });
    let velocity = with(|it: &mut VelocitySettings| {
        it.band = band;
        it.spacing_mm = between(s[14], 2.0, 50.0);
        it.window_s = between(s[15], 0.1, 2.0);
    });
    let evoked = with(|it: &mut EvokedSettings| {
        it.band = band;
        it.end_ms = between(s[16], 8.0, 200.0);
        it.average = between(s[17], 1.0, 9.0) as u32;
        it.trigger_level = (s[18] > 0.5).then_some(0.001);
    });
    with(|it: &mut RigSettings| {
        it.analysis = analysis;
        it.velocity = velocity;
        it.evoked = Some(evoked);
        it.ar = true;
        it.keeps_signal = true;
    })
}

fn is_finite(event: Event) -> bool {
    let of = |it: Measures| {
        [it.mdf_hz, it.mnf_hz, it.peak_hz, it.low_high_ratio, it.rms, it.arv, it.snr_db]
    };
    let all = |values: &[Option<f32>]| values.iter().flatten().all(|value| value.is_finite());
    match event {
        Event::Frame(it) => {
            all(&of(it.measures)) && all(&[it.whitened_rms, it.servo_mdf_hz, it.input_rms])
        }
        Event::Burst(it) => all(&of(it.measures)) && it.onset_s <= it.offset_s,
        Event::Trace(it) => {
            it.cells.iter().all(|cell| all(&[cell.min, cell.max, cell.rms].map(Some)))
        }
        Event::Spectrum(it) => all(&it.power.map(Some)),
        Event::Mains(it) => it.hz.is_finite() && it.rms.is_finite(),
        Event::Ar(it) => {
            all(&it.reflections.map(Some))
                && it.mdf_hz.is_finite()
                && all(&it.indexes.unwrap_or_default().map(Some))
        }
        Event::Response(it) => {
            all(&[Some(it.peak_to_peak), Some(it.area_ms), it.mdf_hz, it.mnf_hz])
        }
        Event::Velocity(it) => all(&[it.velocity_m_s, it.delay_ms, it.correlation]),
        Event::Force(it) => it.force.is_finite(),
        Event::Reference(truth) => all(&[truth.mdf_hz, Some(truth.rms)]),
        Event::Epoch(it) => it.mdf_hz.is_finite(),
        Event::Onset(it) => it.onset_s.is_finite() && it.onset_s <= it.detected_s,
        Event::Rest(it) => it.rms().is_finite(),
        // It is the input as it was, sound or not.
        Event::Kept(it) => !it.samples().is_empty(),
        Event::Withdrawn => true,
        // A kind of event that is new here has not been looked at.
        _ => false,
    }
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_generator_stays_finite(rate in 0.0..1.0, turns in shares()) {
let mut generator = Generator::new(between(rate, 2000.0, 768_000.0), Default::default()).unwrap();
let mut block = [0.0; 3000];
        for shares in &turns {
            assert_no_alloc(|| {
                generator.set(generator_settings(shares)).unwrap();
                generator.set_gate(shares[19]);
                if shares[20] > 0.3 {
                    generator.seek(pick(shares[21], &[i64::MIN, -7, 0, 123_456_789, i64::MAX]));
                }
                generator.process(&mut block);
                (generator.truth(), generator.take_firing())
            });
            prop_assert!(block.iter().all(|sample| sample.abs() < 100.0));
        }
    }

    #[test]
    fn the_analyzers_stay_finite(rate in 0.0..1.0, turns in shares()) {
        let rate_hz = between(rate, 200.0, 12_000.0);
        let mut rig = Rig::adjustable(rate_hz, &[Role::Muscle; 3], Default::default()).unwrap();
        for s in &turns {
            let mut samples = bursts(s[0].to_bits(), &[[1.0, 2.0], [3.0, 3.02], [4.0, 9.0]], 6.0, 60.0 * s[19]);
            myobench_reference::add(&mut samples, 0, &hum(50.0 * 2000.0 / rate_hz.max(500.0), &[1.0], 6.0, 0.01 * s[20]));
            samples.iter_mut().for_each(|sample| *sample *= pick(s[21], &[1e-30, 1e-12, 1.0, 1.0, 1e10, 1e14]));
            samples[(11_000.0 * s[22]) as usize..][..900].fill(pick(s[23], &[0.0, f32::NAN, f32::NEG_INFINITY, 9e11, f32::MAX]));
let mut earlier = samples[3..].to_vec();
let mut third = samples.clone();
            let mut is_sound = true;
            let mut check = |_, event| is_sound &= is_finite(event);
            let roles = [Role::MuscleAlongFibres, Role::AlongFibres, pick(s[18], &[Role::Force, Role::Reference, Role::Trigger])];
            assert_no_alloc(|| {
                rig.set(&roles, rig_settings(s)).unwrap();
                rig.process_and_clean(&mut [&mut samples, &mut earlier, &mut third], &mut check);
                let lane = &mut rig.lanes_mut()[0];
                lane.set_rest(lane.measure_rest(9.0 * s[22]).filter(|_| s[13] > 0.7));
                let reference = lane.measure_reference(3.0 * s[22]);
                lane.set_reference(reference);
                rig.finish(&mut check);
                rig.reset();
            });
            prop_assert!(is_sound && samples.iter().all(|sample| sample.is_finite()));
        }
    }
}

#[test]
fn settings_out_of_range_are_refused_by_name() {
    let error = Analyzer::new(2000.0, with(|it: &mut AnalyzerSettings| it.window_s = f64::NAN))
        .err()
        .unwrap();
    assert_eq!(error.to_string(), "the window must be from 0.1 to 8 s, not NaN");
    assert!(
        Analyzer::new(199.0, Default::default()).is_err()
            && Generator::new(1999.0, Default::default()).is_err()
    );
}
