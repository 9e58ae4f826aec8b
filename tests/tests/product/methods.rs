//! Each further method, through the built plugin and through the command.

use myobench_reference::{
    add, assert_near, autoregressive, delayed, filtered, mean, resampled, rest, scaled, sd, sine,
    steady,
};
use myobench_tests::{Results, Scratch, generator, logging_analyzer, takes};

fn logged(
    scratch: &Scratch,
    rate_hz: f64,
    signals: &[&[f32]],
    settings: &[(&str, &str)],
) -> Results {
    let mut plugin =
        logging_analyzer(&scratch.path("logs"), rate_hz, signals.len() as u32, settings);
    plugin.run(&mut signals.iter().map(|it| it.to_vec()).collect::<Vec<_>>(), 256).unwrap();
    drop(plugin);
    takes(&scratch.path("logs")).remove(0)
}

/// The plugin's results, and the command's for the same signals as a.wav.
fn both(
    scratch: &Scratch,
    rate_hz: u32,
    signals: &[&[f32]],
    settings: &[(&str, &str)],
    command: &str,
) -> [Results; 2] {
    scratch.wav("a.wav", rate_hz, signals);
    [logged(scratch, rate_hz.into(), signals, settings), scratch.measure(command)]
}

fn generated(seconds: usize, settings: &[(&str, &str)]) -> [Vec<f32>; 2] {
    let mut signals = [(); 2].map(|()| vec![0.0; 16_000 * seconds]);
    generator(16_000.0, 2, settings).run(&mut signals, 256).unwrap();
    signals
}

#[test]
fn the_ar_model() {
    let scratch = Scratch::default();
    let samples = scaled(autoregressive(1, &[0.9, -0.6], 40_960), 0.05);
    for results in both(&scratch, 2048, &[&samples], &[("AR Model", "On")], "analyze a.wav --ar") {
        assert_near!(mean(results.column("ar", "k1")), 0.9, 0.01);
        assert_near!(mean(results.column("ar", "k2")), -0.6, 0.01);
        assert!(results.text("report.html").contains("AR reflection coefficients"));
    }
    scratch.wav(
        "b.wav",
        2048,
        &[&[samples, scaled(autoregressive(2, &[0.5, -0.6], 20_480), 0.05)].concat()],
    );
    let indexes = scratch.measure("analyze b.wav --ar-reference 2:4").column("ar", "j1");
    assert_near!(mean(indexes[..190].iter().copied()), 1.0, 0.01);
    // 1 - (0.5 - 0.9)² / (1 - 2 × 0.9 × 0.5 + 0.9²)
    assert_near!(mean(indexes[210..].iter().copied()), 0.824, 0.02);
}

#[test]
fn the_servo_and_the_whitened_amplitude() {
    let settings = [("MDF Tracker", "Servo Loop"), ("Whitened RMS", "On")];
    for results in both(
        &Scratch::default(),
        2000,
        &[&steady(3, 80.0, 120.0, 0.05)],
        &settings,
        "analyze a.wav --servo 1 --whiten",
    ) {
        assert_near!(mean(results.column("frames", "servo_mdf_hz")), 80.0, 3.5);
        assert!(
            sd(results.column("frames", "whitened_rms"))
                < 0.8 * sd(results.column("frames", "rms"))
        );
    }
}

#[test]
fn the_curve_of_amplitude_against_force() {
    let force: Vec<_> =
        (0..240_000).map(|at| 0.1 + 0.5 * (at as f32 / 200_000.0 - 0.1).clamp(0.0, 1.0)).collect();
    let emg: Vec<_> = steady(4, 100.0, 120.0, 0.1)
        .iter()
        .zip(&force)
        .map(|(it, force)| it * (2.0 * force - 0.2).powi(2))
        .collect();
    for results in both(
        &Scratch::default(),
        2000,
        &[&emg, &force],
        &[("Input 2", "Force")],
        "analyze a.wav --force-channel 2",
    ) {
        let forces = results.column("force", "force_percent");
        let amplitudes = results.column("force", "rms_percent");
        assert_eq!(forces.len(), 20);
        forces
            .iter()
            .zip(amplitudes)
            .for_each(|(force, rms)| assert_near!(rms, force * force / 100.0, 6.0));
        assert!(results.text("report.html").contains("Amplitude against force"));
    }
}

#[test]
fn conduction_velocity_that_falls_with_mdf() {
    let fatigue = [("Frequency Course", "Ramp"), ("Frequency Time", "20"), ("Frequency End", "75")];
    let pair =
        [("Second Channel", "Delayed"), ("Velocity", "5"), ("Falls From", "100"), ("Noise", "-44")];
    let [first, second] = generated(20, &[&fatigue[..], &pair].concat());
    let command = "velocity a.wav --channels 1,2 --montage double --spacing-mm 10";
    for results in both(
        &Scratch::default(),
        16_000,
        &[&first, &second],
        &[("Input 2", "Along the Fibres")],
        command,
    ) {
        assert_near!(results.number("/velocity/trend/initial"), 5.0 - 0.5 * 1.25 / 20.0, 0.04);
        assert_near!(results.number("/velocity/trend/slope"), -1.25 / 20.0, 0.003);
        assert_near!(results.number("/velocity_m_s"), 4.375, 0.044);
    }
}

/// Electrodes 8 mm apart over potentials that travel both ways from `zone` at 4.2 m/s.
fn array(scratch: &Scratch, zone: f64, crosstalk_rms: f64) {
    let muscle = steady(5, 90.0, 10.0, 0.02);
    let far = steady(6, 50.0, 10.0, crosstalk_rms);
    let electrode = |place: u32| {
        let mut samples = delayed(&muscle, 2000.0, (f64::from(place) - zone).abs() * 0.008 / 4.2);
        add(&mut samples, 0, &rest(place.into(), 10.0, 0.001));
        add(&mut samples, 0, &far.iter().map(|it| it * place as f32).collect::<Vec<_>>());
        samples
    };
    let signals: Vec<_> = (1..=10).map(electrode).collect();
    scratch.wav("a.wav", 2000, &signals.iter().map(Vec::as_slice).collect::<Vec<_>>());
}

#[test]
fn an_array_gives_velocity_innervation_zone_and_the_crosstalk_check() {
    let scratch = Scratch::default();
    let all = "velocity a.wav --channels 1,2,3,4,5,6,7,8,9,10 --montage monopolar --spacing-mm 8";
    array(&scratch, 5.0, 1e-6);
    let results = scratch.measure(all);
    assert_near!(results.number("/velocity_m_s"), 4.2, 0.042);
    assert_near!(results.number("/velocity/array/innervation_zone_mm"), 32.0, 4.0);
    array(&scratch, -3.0, 1e-6);
    let results = scratch.measure(all);
    assert!(
        results.summary["velocity"]["array"]["innervation_zone_mm"].is_null()
            && results.warnings() == ["no_rest"]
    );
    array(&scratch, -3.0, 0.08);
    let results = scratch.measure(all);
    assert_near!(results.number("/velocity_m_s"), 4.2, 0.042);
    assert!(results.warnings().contains(&"crosstalk"));
    let results =
        scratch.measure("velocity a.wav --channels 1,2,3 --montage monopolar --spacing-mm 8");
    assert!(
        results.summary["velocity_m_s"].is_null() && results.warnings().contains(&"not_travelling")
    );
}

#[test]
fn evoked_responses_that_widen() {
    let settings = [
        ("Signal", "M-Waves"),
        ("Level", "-20"),
        ("Noise", "-70"),
        ("Frequency Course", "Ramp"),
        ("Frequency Time", "10"),
    ];
    let [emg, _] = generated(10, &settings);
    for results in
        both(&Scratch::default(), 16_000, &[&emg], &[("Evoked Responses", "On")], "evoked a.wav")
    {
        assert_eq!(results.column("evoked", "responses").iter().sum::<f64>(), 199.0);
        assert_near!(mean(results.column("evoked", "peak_to_peak")), 0.2, 0.002);
        assert_near!(results.number("/channels/0/evoked/trends/mdf_hz/slope"), -4.0, 0.15);
        let durations_ms = results.column("evoked", "duration_ms");
        assert_near!(durations_ms[19] / durations_ms[0], 99.0 / 61.0, 0.05);
    }
}

#[test]
fn evoked_responses_to_a_trigger_channel() {
    let mut emg = rest(7, 5.0, 1e-4);
    let mut trigger = vec![0.0; 10_000];
    for stimulus in (200..9800).step_by(400) {
        add(&mut trigger, stimulus, &[0.5; 3]);
        add(&mut emg, stimulus + 20, &sine(100.0, 2000.0, 0.01, 0.1 / 2_f64.sqrt()));
    }
    let settings = [("Evoked Responses", "On"), ("Input 2", "Trigger"), ("Average Of", "8")];
    for results in both(
        &Scratch::default(),
        2000,
        &[&emg, &trigger],
        &settings,
        "evoked a.wav --trigger 2 --average 8",
    ) {
        assert_eq!(results.column("evoked", "latency_ms"), [10.5; 3]);
        assert_near!(mean(results.column("evoked", "peak_to_peak")), 0.2, 0.001);
    }
}

#[test]
fn fast_stimulation_and_a_cut_response_are_warned_of() {
    let mut emg = rest(7, 5.0, 1e-4);
    let mut trigger = vec![0.0; 10_000];
    for stimulus in (200..9800).step_by(40) {
        add(&mut trigger, stimulus, &[0.5; 3]);
        add(&mut emg, stimulus + 20, &sine(100.0, 2000.0, 0.01, 0.1 / 2_f64.sqrt()));
    }
    let settings = [("Evoked Responses", "On"), ("Input 2", "Trigger")];
    for results in
        both(&Scratch::default(), 2000, &[&emg, &trigger], &settings, "evoked a.wav --trigger 2")
    {
        assert_eq!(results.column("evoked", "responses").iter().sum::<f64>(), 240.0);
        assert!(
            ["window_shortened", "unclear_edges"].iter().all(|it| results.warnings().contains(it))
        );
    }
}

#[test]
fn motor_units_from_the_plugin_have_the_commands_truth() {
    let scratch = Scratch::default();
    let [emg, _] = generated(60, &[("Signal", "Motor Units"), ("Force", "60")]);
    scratch.run("generate a.wav --shape motor-units --effort 60 --seconds 60 --rate 16000");
    assert!(
        emg == scratch.samples("a.wav") && scratch.read("a.firings.csv").lines().count() > 20_000
    );
    let truth_hz: f64 = scratch
        .read("a.truth.csv")
        .lines()
        .last()
        .unwrap()
        .split(',')
        .nth(1)
        .unwrap()
        .parse()
        .unwrap();
    assert_near!(
        mean(logged(&scratch, 16_000.0, &[&emg], &[]).column("frames", "mdf_hz").split_off(50)),
        truth_hz,
        2.5
    );
}

#[test]
fn calibration_finds_the_high_pass_and_undoing_it_restores_the_median() {
    let scratch = Scratch::default();
    scratch.run("generate sent.wav --seconds 30 --rate 8000 --seed 3");
    let muscle = resampled(&steady(8, 70.0, 30.0, 0.05), 2000.0, 8000.0);
    scratch.wav("direct.wav", 8000, &[&muscle]);
    for (corner_hz, lead, skip) in [(30.0, 12_345, 0), (8.0, 0, 30_001), (0.0, 99, 0)] {
        let through =
            |samples: &[f32]| filtered(samples, 8000.0, |hz| 0.6 * hz / hz.hypot(corner_hz));
        scratch.wav(
            "back.wav",
            8000,
            &[&[&vec![0.0; lead], &through(&scratch.samples("sent.wav"))[skip..], &[0.0; 9000]]
                .concat()],
        );
        let found: serde_json::Value =
            serde_json::from_str(&scratch.run("calibrate back.wav --seed 3 --json").output)
                .unwrap();
        let found_hz = found["high_pass_hz"].as_f64().unwrap();
        assert_near!(found_hz, corner_hz, if corner_hz > 0.0 { 0.6 } else { 2.5 });
        scratch.wav("muscle.wav", 8000, &[&through(&muscle)]);
        let [direct, corrected] =
            ["direct.wav".into(), format!("muscle.wav --undo-high-pass {found_hz}")].map(
                |arguments| {
                    mean(
                        scratch.measure(&format!("analyze {arguments}")).column("frames", "mdf_hz"),
                    )
                },
            );
        assert_near!(corrected, direct, 0.5);
    }
    scratch.refuses("calibrate back.wav --seed 4", 1, "--seed 4");
}

#[test]
fn the_trend_that_velocity_gives_is_reviewed() {
    let scratch = Scratch::default();
    let muscle = myobench_reference::ramp(1, [100.0, 70.0], 40.0, 0.05);
    let mut later = delayed(&muscle, 2000.0, 0.0025);
    let mut first = muscle;
    let command = "velocity a.wav --channels 1,2 --montage single --spacing-mm 10";
    scratch.wav("a.wav", 2000, &[&first, &later]);
    let clean = scratch.measure(command).fatigue("fatigue_index");
    let heart = myobench_reference::heartbeat([70.0; 2], 40.0, 0.04);
    [&mut first, &mut later].into_iter().for_each(|samples| add(samples, 0, &heart));
    scratch.wav("a.wav", 2000, &[&first, &later]);
    let got = scratch.measure(command);
    assert_near!(clean, 0.3, 0.06);
    assert_near!(got.fatigue("fatigue_index"), clean, 0.02);
    assert!(got.warnings().contains(&"heartbeat"));
}
