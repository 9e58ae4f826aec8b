use std::path::Path;

use myobench_host::Plugin;
use serde_json::json;

use crate::{Results, built};

fn start(name: &str, rate_hz: f64, channels: u32, settings: &[(&str, &str)]) -> Plugin {
    let mut plugin =
        Plugin::load(&built()[0].join(format!("Myobench {name}.clap"))).expect("the bundle loads");
    plugin.activate(rate_hz, channels).expect("it activates");
    settings.iter().for_each(|(name, text)| plugin.set(name, text).expect("it takes the setting"));
    plugin
}

/// An active generator. The settings take effect with the first block.
pub fn generator(rate_hz: f64, channels: u32, settings: &[(&str, &str)]) -> Plugin {
    start("Generator", rate_hz, channels, settings)
}

/// The same for the analyzer.
pub fn analyzer(rate_hz: f64, channels: u32, settings: &[(&str, &str)]) -> Plugin {
    start("Analyzer", rate_hz, channels, settings)
}

/// An analyzer that logs below `logs` while playing.
pub fn logging_analyzer(
    logs: &Path,
    rate_hz: f64,
    channels: u32,
    settings: &[(&str, &str)],
) -> Plugin {
    let mut plugin = analyzer(rate_hz, channels, &[&[("Log", "While Playing")], settings].concat());
    let stored = json!({ "log_folder": logs }).to_string();
    plugin
        .restore_json(&json!({ "params": {}, "fields": { "stored": stored } }).to_string())
        .expect("it takes the state");
    plugin
}

/// The takes below `logs`, oldest first.
pub fn takes(logs: &Path) -> Vec<Results> {
    let mut paths: Vec<_> = logs
        .read_dir()
        .into_iter()
        .flatten()
        .map(|entry| entry.expect("it can be listed").path())
        .collect();
    paths.sort();
    paths.iter().map(|path| Results::open(path)).collect()
}
