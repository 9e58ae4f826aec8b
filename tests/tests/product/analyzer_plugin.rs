mod disks;
mod manners;
mod signal;
mod study;
mod tracks;

use myobench_host::{Midi, Transport};
use myobench_reference::{Welch, add, assert_near, bursts, mean, ramp, resampled, sine, steady};
use myobench_tests::{Scratch, analyzer, logging_analyzer, takes};

#[test]
fn the_input_passes_bit_for_bit_without_latency() {
    let mut input = sine(100.0, 48_000.0, 2.0, 0.5);
    input[500..505].copy_from_slice(&[f32::NAN, f32::INFINITY, -0.0, 1e-42, f32::MAX]);
    for channels in [1, 2] {
        let mut plugin = analyzer(48_000.0, channels, &[]);
        let mut signals = vec![input.clone(); channels as usize];
        plugin.run(&mut signals, 333).unwrap();
        assert!(signals.iter().all(|signal| {
            signal.iter().map(|it| it.to_bits()).eq(input.iter().map(|it| it.to_bits()))
        }));
        assert_eq!(plugin.latency(), Some(0));
    }
}

#[test]
fn two_muscles_are_logged_exactly_as_the_command_measures_their_file() {
    let muscles =
        [ramp(1, [120.0, 60.0], 20.0, 0.05), bursts(2, &[[3.0, 9.0], [12.0, 30.0]], 20.0, 20.0)];
    let scratch = Scratch::default();
    let signals = muscles.map(|it| resampled(&it, 2000.0, 44_100.0));
    scratch.wav("a.wav", 44_100, &[&signals[0], &signals[1]]);
    let from_file = scratch.measure("analyze a.wav");
    for block_len in [1, 441, 8192] {
        let logs = scratch.path(&format!("logs{block_len}"));
        let mut plugin = logging_analyzer(&logs, 44_100.0, 2, &[]);
        plugin.transport = Some(Transport { position: 441_000, ..Transport::PLAYING });
        plugin.run(&mut signals.clone(), block_len).unwrap();
        drop(plugin);
        let [logged] = &takes(&logs)[..] else { panic!("there is not one take") };
        assert_eq!(logged.summary["channels"], from_file.summary["channels"]);
        for (channel, table, column) in
            [(1, "frames", "mdf_hz"), (2, "frames", "active"), (2, "bursts", "onset_s")]
        {
            assert_eq!(
                logged.column_of(channel, table, column),
                from_file.column_of(channel, table, column)
            );
        }
        assert_near!(logged.fatigue("slope_hz_per_s"), -3.0, 0.6);
        assert_near!(logged.column("frames", "project_time_s")[0], 10.5, 3e-4);
        assert!(logged.text("bursts.audacity.txt").starts_with("13.00"));
    }
}

#[test]
fn a_stop_a_jump_a_new_rate_and_a_new_setting_each_leave_a_complete_take() {
    let scratch = Scratch::default();
    let mut plugin = logging_analyzer(&scratch.path("logs"), 8000.0, 1, &[]);
    let play = |plugin: &mut myobench_host::Plugin, rate_hz: f64, seconds: f64| {
        plugin.run(&mut [sine(77.0, rate_hz, seconds, 0.1)], 400).unwrap();
    };
    play(&mut plugin, 8000.0, 2.0);
    plugin.transport = Some(Transport { is_playing: false, ..Transport::PLAYING });
    play(&mut plugin, 8000.0, 9.0);
    plugin.transport = Some(Transport::PLAYING);
    play(&mut plugin, 8000.0, 3.0);
    plugin.transport = Some(Transport { position: 8000, ..Transport::PLAYING });
    play(&mut plugin, 8000.0, 4.0);
    plugin.activate(16_000.0, 1).unwrap();
    play(&mut plugin, 16_000.0, 5.0);
    plugin.set("Window", "2").unwrap();
    play(&mut plugin, 16_000.0, 6.0);
    drop(plugin);
    let takes = takes(&scratch.path("logs"));
    let lengths: Vec<_> = takes
        .iter()
        .map(|it| (it.number("/duration_s"), it.column("frames", "time_s").len()))
        .collect();
    assert_eq!(lengths, [(2.0, 11), (3.0, 21), (4.0, 31), (5.0, 41), (6.0, 41)]);
    assert!(
        takes
            .iter()
            .all(|it| it.summary["complete"] == true && it.text("report.html").contains("Methods"))
    );
}

#[test]
fn each_choice_of_log_logs_when_it_says() {
    for (log, wanted) in [
        ("Off", vec![]),
        ("While Recording", vec![4.0]),
        ("While Playing", vec![7.0]),
        ("Always", vec![2.0, 7.0]),
    ] {
        let scratch = Scratch::default();
        let mut plugin = logging_analyzer(&scratch.path("logs"), 2000.0, 1, &[("Log", log)]);
        for (is_playing, is_recording, seconds) in
            [(false, false, 2.0), (true, false, 3.0), (true, true, 4.0)]
        {
            plugin.transport = plugin.transport.map(|transport| Transport {
                is_playing,
                is_recording,
                ..transport
            });
            plugin.run(&mut [sine(77.0, 2000.0, seconds, 0.1)], 100).unwrap();
        }
        drop(plugin);
        assert_eq!(
            takes(&scratch.path("logs"))
                .iter()
                .map(|it| it.number("/duration_s"))
                .collect::<Vec<_>>(),
            wanted,
            "{log}"
        );
    }
}

#[test]
fn midi_is_off_by_default_and_else_tells_bursts_mdf_and_rms() {
    let mut samples = bursts(3, &[], 8.0, 0.0);
    add(&mut samples, 6000, &sine(85.0, 2000.0, 3.0, 0.1));
    let heard = |settings: &[(&str, &str)]| {
        let mut plugin = analyzer(2000.0, 2, settings);
        plugin.run(&mut [vec![0.0; samples.len()], samples.clone()], 512).unwrap();
        std::mem::take(&mut plugin.midi)
    };
    assert_eq!(heard(&[]), []);
    let notes = heard(&[("MIDI Notes", "On")]);
    assert!(
        matches!(notes[..], [(6000..6100, Midi::NoteOn(1)), (12_000..12_500, Midi::NoteOff(1))]),
        "{notes:?}"
    );
    let controllers = heard(&[("MIDI CCs", "On")]);
    let during: Vec<_> =
        controllers.iter().filter(|it| (10_000..10_200).contains(&it.0)).map(|it| it.1).collect();
    // (85 - 30) / 220 and (80 - 20) / 74, of 127.
    assert!(
        [[0xb1, 20, 32], [0xb1, 21, 103]].iter().all(|it| during.contains(&Midi::Other(*it))),
        "{during:?}"
    );
}

#[test]
fn the_cleaned_output_has_lost_its_hum() {
    let mut signals = [resampled(&steady(4, 100.0, 30.0, 0.02), 2000.0, 16_000.0)];
    add(&mut signals[0], 0, &sine(60.0, 16_000.0, 30.0, 0.2));
    analyzer(16_000.0, 1, &[("Output", "Cleaned EMG")]).run(&mut signals, 256).unwrap();
    let spectrum = Welch::of(&signals[0][48_000..], 16_000.0);
    assert_near!(spectrum.power(0.0, 8000.0).sqrt(), 0.02, 0.001);
    assert_near!(spectrum.median_hz(), 100.0, 4.0);
}

#[test]
fn gain_and_a_stored_mvc_give_microvolts_and_percent() {
    let scratch = Scratch::default();
    let mut plugin = analyzer(2000.0, 1, &[("Log", "Always"), ("Full Scale 1", "4000")]);
    let stored = serde_json::json!({ "log_folder": scratch.path("logs"), "names": ["Soleus", ""], "mvc_rms": [0.4, null] });
    plugin
        .restore_json(
            &serde_json::json!({ "params": {}, "fields": { "stored": stored.to_string() } })
                .to_string(),
        )
        .unwrap();
    plugin.run(&mut [sine(77.0, 2000.0, 3.0, 0.1)], 100).unwrap();
    drop(plugin);
    let take = &takes(&scratch.path("logs"))[0];
    assert_eq!([take.of_channels("name")[0], take.of_channels("unit")[0]], ["Soleus", "µV"]);
    assert_near!(mean(take.column("frames", "rms")), 400.0, 1.0);
    assert_near!(mean(take.column("frames", "percent_mvc")), 25.0, 0.1);
}
