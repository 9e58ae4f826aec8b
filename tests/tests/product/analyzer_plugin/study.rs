//! Trials with the editor closed. `tests/hosts/test_study.py` runs them by mouse.

use myobench_host::{Plugin, Transport};
use myobench_reference::{add, assert_near, bursts, ramp, rest, rms, sine};
use myobench_tests::{Results, Scratch, analyzer, eventually, finished, root};
use serde_json::{Value, json};

const MVC_RMS: f64 = 0.2;
const BLOCK_LEN: usize = 500;

fn project(scratch: &Scratch, study: Value, settings: &[(&str, &str)]) -> Plugin {
    let mut plugin = analyzer(2000.0, 1, settings);
    let stored = json!({ "log_folder": scratch.path("logs"), "mvc_rms": [MVC_RMS, null] });
    let fields = json!({ "stored": stored.to_string(), "study": study.to_string() });
    plugin.restore_json(&json!({ "params": {}, "fields": fields }).to_string()).unwrap();
    plugin
}

fn saved(plugin: &mut Plugin, field: &str) -> Value {
    let state: Value = serde_json::from_slice(&plugin.save().unwrap()[8..]).unwrap();
    serde_json::from_str(state["fields"][field].as_str().unwrap()).unwrap()
}

/// Records the signal with notes at their samples, stops, and returns the take from the list.
fn record(plugin: &mut Plugin, mut signal: Vec<f32>, notes: &[(usize, u16)]) -> Results {
    let count = saved(plugin, "takes").as_array().unwrap().len();
    plugin.transport = Some(Transport { is_recording: true, ..Transport::PLAYING });
    for (index, block) in signal.chunks_mut(BLOCK_LEN).enumerate() {
        for &(sample, key) in notes.iter().filter(|(sample, _)| sample / BLOCK_LEN == index) {
            plugin.note((sample % BLOCK_LEN) as u32, key, 100.0 / 127.0);
            plugin.note((sample % BLOCK_LEN) as u32, key, 0.0);
        }
        plugin.process(&mut [block]).unwrap();
    }
    plugin.transport = Some(Transport { is_playing: false, ..Transport::PLAYING });
    plugin.run(&mut [rest(9, 1.0, 1e-3)], BLOCK_LEN).unwrap();
    let listed = eventually(|| saved(plugin, "takes").get(count).cloned());
    finished(listed["folder"].as_str().unwrap().as_ref())
}

/// Rest until 4 s, half the MVC for `held_s`, a quarter of it for 6 s, and rest.
fn hold(seed: u64, mdf_hz: [f64; 2], held_s: f64) -> Vec<f32> {
    let mut signal = rest(seed, held_s + 13.0, 1e-3);
    add(&mut signal, 8000, &ramp(seed, mdf_hz, held_s, MVC_RMS / 2.0));
    let failing = ramp(seed + 100, [120.0, 120.0], 6.0, MVC_RMS / 4.0);
    add(&mut signal, 8000 + (2000.0 * held_s) as usize, &failing);
    signal
}

/// Even a steady EMG leaves the band now and then.
fn time_in_band_s(signal: &[f32]) -> f64 {
    let levels = signal.windows(2000).step_by(200).map(|second| rms(second) / MVC_RMS);
    0.1 * levels.filter(|level| (0.45..=0.55).contains(level)).count() as f64
}

fn markers(take: &Results) -> Vec<(f64, String, Option<f64>)> {
    let read = |it: &Value| {
        (
            it["time_s"].as_f64().unwrap(),
            it["label"].as_str().unwrap().into(),
            it["effort"].as_f64(),
        )
    };
    take.summary["markers"].as_array().into_iter().flatten().map(read).collect()
}

#[test]
fn two_holds_get_their_endurance_their_fit_their_markers_and_their_numbers() {
    let scratch = Scratch::default();
    let study = json!({
        "participant": "P07", "condition": "=fresh", "trial_number": 1, "notes": "left arm",
        "task": { "kind": "hold" }, "marker_notes": "labels_and_effort",
    });
    let mut plugin = project(&scratch, study, &[]);
    let signals = [hold(1, [110.0, 70.0], 40.0), hold(2, [100.0, 60.0], 20.0)];
    let first = record(&mut plugin, signals[0].clone(), &[(24_690, 48), (60_000, 79)]);
    let second = record(&mut plugin, signals[1].clone(), &[]);
    let trials = [(&first, 1, 40.0, 0.25), (&second, 2, 20.0, 0.6)];
    for ((take, number, held_s, slope_tolerance), signal) in trials.into_iter().zip(&signals) {
        let name = take.path.file_name().unwrap().to_string_lossy();
        assert!(name.starts_with(&format!("P07_fresh_trial{number}_take-")), "{name}");
        let trial = &take.summary["trial"];
        assert_eq!([&trial["condition"], &trial["notes"]], ["=fresh", "left arm"]);
        assert_eq!(trial["number"], number);
        assert_eq!(take.summary["hold"]["has_failed"], true);
        // The level is that of a whole second, so it enters the band late and leaves it early.
        assert_near!(take.number("/hold/span_s/0"), 4.3, 0.3);
        assert_near!(take.number("/hold/endurance_s"), held_s - 0.5, 0.5);
        assert_near!(take.number("/hold/in_band_s"), time_in_band_s(signal), 0.7);
        assert_near!(take.number("/hold/mean_level"), 50.0, 1.0);
        assert_near!(take.fatigue("span_s/1"), 4.0 + held_s, 0.5);
        assert_near!(take.fatigue("slope_hz_per_s"), -40.0 / held_s, slope_tolerance);
    }
    assert_eq!(
        markers(&first),
        [(12.345, "Note 48".into(), None), (30.0, String::new(), Some(7.0))]
    );
    assert!(["markers.csv", "report.html"].iter().all(|it| first.text(it).contains("Note 48")));
    assert_eq!(markers(&second), []);
    assert_eq!(saved(&mut plugin, "study")["trial_number"], 3);
}

#[test]
fn the_notes_that_an_analyzer_sends_set_no_marker_and_nor_does_any_note_once_they_are_ignored() {
    let scratch = Scratch::default();
    let signal = bursts(1, &[[2.0, 4.0]], 6.0, 30.0);
    let mut plugin = project(&scratch, json!({}), &[("MIDI Notes", "On")]);
    record(&mut plugin, signal.clone(), &[]);
    let mut notes: Vec<_> = plugin.keys.iter().map(|&key| (5000, key)).collect();
    assert!(!notes.is_empty());
    // Without being asked for, a rating's note is a marker like any other.
    notes.push((6000, 79));
    assert_eq!(
        markers(&record(&mut plugin, signal.clone(), &notes)),
        [(3.0, "Note 79".into(), None)]
    );
    let mut plugin = project(&scratch, json!({ "marker_notes": "off" }), &[]);
    assert_eq!(markers(&record(&mut plugin, signal, &notes)), []);
}

#[test]
fn a_flood_of_notes_costs_the_take_nothing() {
    let scratch = Scratch::default();
    let notes: Vec<_> = (0..3000).map(|index| (4 * index, 48)).collect();
    let take = record(&mut project(&scratch, json!({}), &[]), sine(77.0, 2000.0, 6.0, 0.1), &notes);
    assert_eq!(markers(&take).len(), 1000);
    assert_eq!(take.column("frames", "time_s").len(), 51);
}

#[test]
fn the_first_releases_state_replaces_a_study_and_absurd_numbers_in_one_do_no_harm() {
    let scratch = Scratch::default();
    let task = json!({ "kind": "hold", "input": 99, "target_percent": -1e300, "tolerance_percent": 1e300, "failure_s": 0 });
    let study = json!({ "participant": "P01", "trial_number": u32::MAX, "task": task });
    let mut plugin = project(&scratch, study, &[]);
    let take = record(&mut plugin, hold(1, [100.0, 90.0], 6.0), &[]);
    assert_eq!(take.number("/settings/hold/target"), 2.0);

    let fixture = root().join("tests/fixtures/format-1/analyzer-state.json");
    plugin.restore_json(&std::fs::read_to_string(fixture).unwrap()).unwrap();
    assert_eq!(saved(&mut plugin, "study"), saved(&mut analyzer(2000.0, 1, &[]), "study"));
    assert_eq!(saved(&mut plugin, "takes"), json!([]));
    assert_eq!(saved(&mut plugin, "stored")["mvc_rms"], json!([0.25, 0.125]));
}

#[test]
fn a_state_with_an_unreadable_field_keeps_nothing_of_the_last_and_all_that_it_can_of_its_own() {
    let scratch = Scratch::default();
    let mut plugin = project(&scratch, json!({ "participant": "P01", "condition": "fresh" }), &[]);
    let study = json!({ "participant": 7, "condition": "tired" }).to_string();
    let fields = json!({ "stored": "{ cut off", "study": study });
    plugin.restore_json(&json!({ "params": {}, "fields": fields }).to_string()).unwrap();
    let study = saved(&mut plugin, "study");
    assert_eq!([&study["participant"], &study["condition"]], ["", "tired"]);
    assert_eq!(saved(&mut plugin, "stored"), saved(&mut analyzer(2000.0, 1, &[]), "stored"));
}
