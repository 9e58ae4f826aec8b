//! What hosts do between blocks changes nothing, in either format.

use myobench_host::{Manners, Plugin, Transport, vst3};
use myobench_reference::{add, assert_near, ramp, rest, rms, sine};
use myobench_tests::{
    Scratch, analyzer, bundles_path, finished, folder_with_frames, generator, takes,
};
use serde_json::{Value, json};

const FORMATS: [&str; 2] = ["clap", "vst3"];
const NAMES: [&str; 3] = ["Generator", "Analyzer", "Analyzer 8"];
const STOPPED: Transport = Transport { is_playing: false, ..Transport::PLAYING };
const BLOCK_LEN: usize = 100;

enum Hosted {
    Clap(Box<Plugin>),
    Vst3(vst3::Plugin),
}

fn load_vst3(name: &str) -> vst3::Plugin {
    vst3::Plugin::load(&bundles_path().join(format!("Myobench {name}.vst3"))).unwrap()
}

impl Hosted {
    fn start(name: &str, format: &str, manners: Manners, rate_hz: f64, state: &Value) -> Self {
        if format == "clap" {
            let mut plugin =
                Plugin::load(&bundles_path().join(format!("Myobench {name}.clap"))).unwrap();
            plugin.restore_json(&state.to_string()).unwrap();
            plugin.activate(rate_hz, 1).unwrap();
            plugin.manners = manners;
            return Self::Clap(Box::new(plugin));
        }
        let mut plugin = load_vst3(name);
        plugin.restore_json(&state.to_string()).unwrap();
        plugin.activate(rate_hz).unwrap();
        plugin.manners = manners;
        Self::Vst3(plugin)
    }

    fn play(&mut self, transport: Transport, signal: &mut [f32]) {
        let mut blocks = signal.chunks_mut(BLOCK_LEN);
        match self {
            Self::Clap(plugin) => {
                plugin.transport = Some(transport);
                blocks.for_each(|block| _ = plugin.process(&mut [block]).unwrap());
            }
            Self::Vst3(plugin) => {
                plugin.transport = transport;
                blocks.try_for_each(|block| plugin.process(block)).unwrap();
            }
        }
    }
}

/// Log is the index of the choice.
fn project(scratch: &Scratch, log: i32, study: Value) -> Value {
    let stored = json!({ "log_folder": scratch.path("logs"), "mvc_rms": [0.2, null] });
    let fields = json!({ "stored": stored.to_string(), "study": study.to_string() });
    json!({ "version": "0.1.0", "params": { "log": { "i32": log } }, "fields": fields })
}

#[test]
fn a_played_take_is_logged_whole_under_all_manners() {
    let signal = ramp(1, [120.0, 80.0], 20.0, 0.05);
    let mut courses = Vec::new();
    for (format, manners) in
        FORMATS.into_iter().flat_map(|format| Manners::ALL.map(|own| (format, own)))
    {
        let scratch = Scratch::default();
        let while_playing = project(&scratch, 2, json!({}));
        let mut plugin = Hosted::start("Analyzer", format, manners, 2000.0, &while_playing);
        plugin.play(STOPPED, &mut rest(1, 1.0, 1e-3));
        plugin.play(Transport::PLAYING, &mut signal.clone());
        plugin.play(STOPPED, &mut rest(1, 1.0, 1e-3));
        let take = finished(&folder_with_frames(&scratch.path("logs"), 0));
        assert_eq!(take.number("/duration_s"), 20.0, "{format}, {manners:?}");
        assert_near!(take.fatigue("slope_hz_per_s"), -2.0, 0.5);
        courses.push(take.column("frames", "mdf_hz"));
    }
    assert!(courses.iter().all(|course| *course == courses[0]));
}

#[test]
fn a_hold_stays_one_trial_though_the_host_deactivates_the_plugin_at_each_start_and_stop() {
    let mut signal = rest(1, 36.0, 1e-3);
    add(&mut signal, 8000, &ramp(1, [110.0, 80.0], 24.0, 0.1));
    for format in FORMATS {
        let scratch = Scratch::default();
        let study = json!({ "participant": "P01", "trial_number": 1, "task": { "kind": "hold" } });
        let manners = Manners::DeactivatesAtStops;
        let mut plugin =
            Hosted::start("Analyzer", format, manners, 2000.0, &project(&scratch, 1, study));
        let mut signal = signal.clone();
        let (beginning, later) = signal.split_at_mut(24_000);
        plugin.play(STOPPED, beginning);
        folder_with_frames(&scratch.path("logs"), 0);
        for (piece, transport) in
            later.chunks_mut(12_000).zip([Transport::PLAYING, STOPPED].repeat(2))
        {
            plugin.play(transport, piece);
        }
        drop(plugin);
        let take = finished(&folder_with_frames(&scratch.path("logs"), 0));
        assert_eq!(takes(&scratch.path("logs")).len(), 1, "{format}");
        assert_near!(take.number("/hold/endurance_s"), 23.5, 0.7);
        assert_near!(take.fatigue("slope_hz_per_s"), -1.25, 0.4);
    }
}

#[test]
fn the_generator_plays_the_same_noise_under_all_manners() {
    let state = json!({ "version": "0.1.0", "params": {}, "fields": {} });
    let played = |format: &str, manners: Manners| {
        let mut plugin = Hosted::start("Generator", format, manners, 48_000.0, &state);
        let mut signal = vec![0.0; 48_000];
        plugin.play(STOPPED, &mut signal[..1000]);
        plugin.play(Transport::PLAYING, &mut signal);
        signal
    };
    let plain = played("clap", Manners::Plain);
    assert!(
        rms(&plain) > 0.01
            && plain[24_000..][..BLOCK_LEN] != plain[24_000 + BLOCK_LEN..][..BLOCK_LEN]
    );
    for (format, manners) in
        FORMATS.into_iter().flat_map(|format| Manners::ALL.map(|own| (format, own)))
    {
        assert!(played(format, manners) == plain, "{format}, {manners:?}");
    }
}

#[test]
fn the_tail_is_endless_before_the_first_block_and_terminate_lets_go_of_the_handler() {
    for mut plugin in [generator(48_000.0, 2, &[]), analyzer(48_000.0, 2, &[])] {
        assert_eq!(plugin.has_endless_tail(), Some(true));
    }
    for name in NAMES {
        let mut plugin = load_vst3(name);
        assert!(plugin.has_endless_tail() && plugin.holds_handler(), "{name}");
        plugin.terminate();
        assert!(!plugin.holds_handler(), "{name}");
    }
}

#[test]
fn bypassed_the_analyzer_passes_its_input_sends_nothing_and_begins_no_log() {
    let scratch = Scratch::default();
    let settings = [("Output", "Cleaned EMG"), ("MIDI CCs", "On"), ("Bypass", "On")];
    let mut plugin = myobench_tests::logging_analyzer(&scratch.path("logs"), 2000.0, 1, &settings);
    let bypasses = plugin.parameters().iter().filter(|parameter| parameter.is_bypass);
    assert_eq!(bypasses.map(|parameter| &parameter.name).collect::<Vec<_>>(), ["Bypass"]);
    let input = [sine(77.0, 2000.0, 6.0, 0.1)];
    let mut output = input.clone();
    plugin.run(&mut output, BLOCK_LEN).unwrap();
    assert!(output == input && plugin.midi.is_empty());
    drop(plugin);
    assert!(takes(&scratch.path("logs")).is_empty());
}
