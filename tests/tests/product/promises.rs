//! What projects and scripts of earlier releases rely on. A failure here is a broken promise: mend
//! the code, and change a fixture or the list of parameters only by adding to it.

use std::fs;

use myobench_host::Plugin;
use myobench_reference::{assert_near, rms};
use myobench_tests::{Results, Scratch, analyzer, analyzer_8, generator, root};
use serde_json::{Value, json};

fn state(plugin: &mut Plugin) -> Value {
    let channels = if plugin.identity[1].ends_with('8') { 8 } else { 1 };
    plugin.run(&mut vec![vec![0.0]; channels], 1).unwrap();
    serde_json::from_slice(&plugin.save().unwrap()[8..]).unwrap()
}

fn describe(mut plugin: Plugin) -> Value {
    let defaults = state(&mut plugin)["params"].clone();
    let plain = |value: &Value| {
        let value = value.as_object().unwrap().values().next().unwrap();
        (value.as_f64().or(value.as_bool().map(f64::from)).unwrap() * 1e4).round() / 1e4
    };
    let parameters: Vec<_> = plugin.parameters().to_vec().into_iter().map(|parameter| {
        let [low, middle, high] = [0.0, 0.5, 1.0].map(|normalized| {
            plugin.automate(&parameter.name, 0, normalized).unwrap();
            state(&mut plugin)["params"].clone()
        });
        let id = low.as_object().unwrap().keys().find(|id| low[id] != high[id]).unwrap();
        let mut entry = json!({
            "name": parameter.name, "id": id, "host_id": parameter.id, "automatable": parameter.is_automatable,
            "range": [plain(&low[id]), plain(&high[id])], "middle": plain(&middle[id]), "default": plain(&defaults[id]),
        });
        if low[id].get("i32").is_some() && parameter.highest < 20.0 {
            let steps = (0..=parameter.highest as u32).map(|step| f64::from(step) / parameter.highest);
            entry["choices"] = steps.map(|it| plugin.text(&parameter.name, Some(it)).unwrap()).collect();
        }
        entry
    }).collect();
    let [clap_id, name, vendor] = &plugin.identity;
    json!({ "name": name, "vendor": vendor, "clap_id": clap_id, "parameters": parameters })
}

#[test]
fn ids_ranges_and_choices_are_those_listed() {
    let built = json!({
        "generator": describe(generator(48_000.0, 1, &[])),
        "analyzer": describe(analyzer(48_000.0, 1, &[])),
        "analyzer_8": describe(analyzer_8(48_000.0, &[])),
    });
    let listed: Value =
        serde_json::from_slice(&fs::read(root().join("take/parameters.json")).unwrap()).unwrap();
    assert!(built == listed, "the plugins have:\n{built}");
}

/// All that `old` has is in `new`, which may have more keys.
#[track_caller]
fn assert_holds(new: &Value, old: &Value) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().for_each(|(key, old)| assert_holds(new.get(key).expect(key), old));
        }
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).for_each(|(new, old)| assert_holds(new, old));
        }
        _ => assert_eq!(new, old),
    }
}

/// The fixtures have the parameters away from their defaults, and every field set.
#[test]
fn the_state_of_format_1_opens_whole() {
    for (name, mut plugin) in [
        ("generator", generator(48_000.0, 1, &[])),
        ("analyzer", analyzer(48_000.0, 1, &[])),
        ("analyzer-8", analyzer_8(48_000.0, &[])),
    ] {
        let text =
            fs::read_to_string(root().join(format!("tests/fixtures/format-1/{name}-state.json")))
                .unwrap();
        plugin.restore_json(&text).unwrap();
        let (stored, loaded): (Value, _) =
            (serde_json::from_str(&text).unwrap(), state(&mut plugin));
        stored["params"]
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(id, value)| assert_eq!(&loaded["params"][id], value, "{id}"));
        let inner = |field: &Value| serde_json::from_str::<Value>(field.as_str().unwrap()).unwrap();
        stored["fields"]
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(id, it)| assert_holds(&inner(&loaded["fields"][id]), &inner(it)));
    }
}

#[test]
fn the_results_of_format_1_open_whole_and_their_columns_and_keys_are_still_written() {
    let scratch = Scratch::default();
    let fixture = root().join("tests/fixtures/format-1/results");
    let names: Vec<_> = fixture
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.iter().for_each(|name| scratch.copy(&fixture.join(name), &format!("old/{name}")));
    let printed = scratch.run("report old").output;
    let old = Results::open(&scratch.path("old"));
    assert!(printed.contains(&format!("initial MDF {:.1} Hz", old.fatigue("initial_mdf_hz"))));
    let sections = [
        "Median frequency",
        "13-point average",
        "Repetitions",
        "AR reflection",
        "Evoked response",
        "Conduction velocity",
    ];
    assert!(sections.iter().all(|section| old.text("report.html").contains(section)));

    let methods = [
        ("Input 2", "Along the Fibres"),
        ("AR Model", "On"),
        ("Evoked Responses", "On"),
        ("Average Of", "1"),
    ];
    let mut signals = [vec![0.0; 160_000], vec![0.0; 160_000]];
    generator(
        4000.0,
        2,
        &[("Amplitude Course", "Bursts"), ("Second Channel", "Delayed"), ("Noise", "-50")],
    )
    .run(&mut signals, 500)
    .unwrap();
    for sweep in signals[0].chunks_exact_mut(4000).skip(1).take(10) {
        sweep[..240].fill(0.0);
        sweep[77] = 0.9;
        sweep[110..150].copy_from_slice(&myobench_reference::sine(100.0, 4000.0, 0.01, 0.1));
    }
    myobench_tests::logging_analyzer(&scratch.path("logs"), 4000.0, 2, &methods)
        .run(&mut signals, 500)
        .unwrap();
    let new = myobench_tests::takes(&scratch.path("logs")).remove(0);
    for table in names.iter().filter(|name| name.ends_with(".csv")) {
        assert!(new.text(table).starts_with(old.text(table).lines().next().unwrap()), "{table}");
    }
    assert_has_keys(&new.summary, &old.summary);
}

#[test]
fn a_logged_trial_of_format_1_is_reported_compared_and_measured_again() {
    let scratch = Scratch::default();
    for file in root().join("tests/fixtures/format-1/trial").read_dir().unwrap().flatten() {
        scratch.copy(&file.path(), &format!("old/{}", file.file_name().display()));
    }
    scratch.run("report old");
    let old = Results::open(&scratch.path("old"));
    assert!(old.text("report.html").contains("P07, fresh, trial 2"));
    scratch.run("compare old --out compared");
    assert!(scratch.read("compared/summary.csv").contains("P07,fresh,2"));
    let new = scratch.measure("analyze old");
    assert_holds(&new.summary["trial"], &old.summary["trial"]);
    // The generator played 100 Hz at half the MVC, for 7 s.
    assert_near!(new.number("/hold/endurance_s"), 7.0, 1.0);
    assert_near!(new.number("/hold/mean_level"), 50.0, 3.0);
    assert_near!(new.fatigue("initial_mdf_hz"), old.fatigue("initial_mdf_hz"), 0.5);
    assert_has_keys(&new.summary["hold"], &old.summary["hold"]);
}

fn assert_has_keys(new: &Value, old: &Value) {
    for (key, value) in old.as_object().into_iter().flatten() {
        assert_has_keys(new.get(key).unwrap_or_else(|| panic!("{key} is gone")), value);
    }
    old.get(0).zip(new.get(0)).inspect(|(old, new)| assert_has_keys(new, old));
}

#[test]
fn corrupt_state_is_refused_and_future_state_is_defaulted() {
    let future = json!({
        "version": "9.0.0",
        "params": { "mdf": { "f32": 1e30 }, "level": { "f32": -30.0 }, "run": { "i32": 99 }, "log": { "i32": -4 },
                    "window": { "f32": -1.0 }, "seed": { "string": "x" }, "novel": { "bool": true } },
        "fields": { "stored": "{\"names\": 7}", "window": "{\"size\": [1e30, -5], \"scale\": 0}", "novel": "" },
    });
    let [mut generator, mut analyzer] = [generator(8000.0, 1, &[]), analyzer(8000.0, 1, &[])];
    for plugin in [&mut generator, &mut analyzer] {
        for stream in
            [&b""[..], &[0xff; 64], b"\x09\0\0\0\0\0\0\0{\"params\"", b"\xff\xff\0\0\0\0\0\0{}"]
        {
            assert!(plugin.restore(stream).is_err());
        }
        plugin.restore_json(&future.to_string()).unwrap();
    }
    let mut signals = [vec![0.0; 80_000]];
    generator.run(&mut signals, 512).and_then(|_| analyzer.run(&mut signals, 512)).unwrap();
    assert_near!(rms(&signals[0]), 0.0316, 0.002);
    assert_eq!(
        ["Median Frequency", "Run"].map(|name| generator.text(name, None).unwrap()),
        ["100.0 Hz", "With Transport"]
    );
    assert_eq!(
        ["Log", "Window"].map(|name| analyzer.text(name, None).unwrap()),
        ["While Recording", "1.00 s"]
    );
}
