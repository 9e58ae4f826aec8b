//! Reaper projects. Ids and ranges come from the list of parameters that a test holds equal to
//! those of the built plugins.

use std::fmt::Write;

use base64::Engine;
use myobench_dsp::{Contraction, Model};
use serde::Deserialize;
use serde_json::json;

use crate::Result;
use crate::error::unsuitable;

/// Each contraction has rest before and after it, so that the analyzer sees it as a burst.
const REST_S: f64 = 5.0;
const POINTS_PER_SECOND: f64 = 10.0;
/// Reaper feeds one input to both channels of a track, and so does the generator.
const ONE_INPUT: (&str, Value) = ("Input 2", Value::Choice("Unused"));
/// Armed on input 1, and not sent to the speakers. Monitoring is tape style (2): the analyzer hears
/// the electrodes while stopped or recording, and during playback only what was recorded.
const RECORDING_TRACK: &str = "REC 1 0 2 0\nMAINSEND 0 0";
/// The same on inputs 1 to 8. An input of 2048 takes as many, from the first, as the track has.
const RECORDING_TRACK_OF_8: &str = "NCHAN 8\nREC 1 2048 2 0\nMAINSEND 0 0";

#[derive(Deserialize)]
pub(super) struct Plugins {
    pub generator: Plugin,
    pub analyzer: Plugin,
    analyzer_8: Plugin,
}

#[derive(Deserialize)]
pub(super) struct Plugin {
    name: String,
    vendor: String,
    clap_id: String,
    parameters: Vec<Parameter>,
}

#[derive(Deserialize)]
struct Parameter {
    name: String,
    id: String,
    host_id: u32,
    range: [f64; 2],
    #[serde(default)]
    choices: Vec<String>,
}

/// What a parameter is set to.
#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Choice(&'a str),
    Number(f64),
    Whole(u64),
    Switch(bool),
}

/// Time, plain value, and whether the value holds until the next point.
pub(super) type Point = (f64, f64, bool);

impl Plugins {
    pub fn listed() -> Result<Self> {
        Ok(serde_json::from_str(include_str!("../../parameters.json"))?)
    }
}

impl Plugin {
    pub fn range(&self, name: &str) -> Result<[f64; 2]> {
        Ok(self.parameter(name)?.1.range)
    }

    fn parameter(&self, name: &str) -> Result<(usize, &Parameter)> {
        let found =
            self.parameters.iter().enumerate().find(|(_, parameter)| parameter.name == name);
        found.ok_or_else(|| unsuitable(format!("{} has no parameter {name}", self.name)))
    }

    /// `kind` is "CLAPi" for an instrument. Values past a parameter's range end at its limit.
    pub fn block(
        &self,
        kind: &str,
        values: &[(&str, Value)],
        envelopes: &[(&str, Vec<Point>)],
    ) -> Result<String> {
        let mut params = json!({});
        for &(name, value) in values {
            let (_, Parameter { id, choices, range: [low, high], .. }) = self.parameter(name)?;
            params[id] = match value {
                Value::Choice(wanted) => {
                    let index = choices.iter().position(|choice| choice == wanted);
                    json!({ "i32": index.ok_or_else(|| unsuitable("no such choice"))? })
                }
                Value::Number(number) => json!({ "f32": number.clamp(*low, *high) }),
                Value::Whole(number) => json!({ "i32": number.min(*high as u64) }),
                Value::Switch(is_on) => json!({ "bool": is_on }),
            };
        }
        let state = json!({ "version": env!("CARGO_PKG_VERSION"), "params": params, "fields": {} })
            .to_string();
        let stream = [&(state.len() as u64).to_le_bytes(), state.as_bytes()].concat();
        let Self { name, vendor, clap_id, .. } = self;
        let mut text = format!(
            "BYPASS 0 0 0\n<CLAP \"{kind}: {name} ({vendor})\" {clap_id} \"\"\nCFG 4 0 0 \"\"\n<STATE\n"
        );
        // 96 bytes are 128 characters.
        stream
            .chunks(96)
            .try_for_each(|it| writeln!(text, "{}", base64::prelude::BASE64_STANDARD.encode(it)))?;
        text += ">\n>\n";
        for (name, points) in envelopes {
            let (index, Parameter { host_id, range: [low, high], .. }) = self.parameter(name)?;
            writeln!(
                text,
                "<PARMENV {index}:{host_id} 0 1 0.5 \"{name} / {}\"\nACT 1 -1\nVIS 1 1 1\nARM 0",
                self.name
            )?;
            for &(time_s, value, holds) in points {
                let normalized = ((value - low) / (high - low)).clamp(0.0, 1.0);
                writeln!(text, "PT {time_s:.3} {normalized:.8} {}", u8::from(holds))?;
            }
            text += ">\n";
        }
        Ok(text + "WAK 0 0\n")
    }
}

/// The name and the text of each project.
pub fn projects() -> Result<[(&'static str, String); 3]> {
    let Plugins { generator, analyzer, analyzer_8 } = Plugins::listed()?;
    let mut regions = String::new();
    let mut frequency = Vec::new();
    let mut level = vec![(0.0, f64::NEG_INFINITY, true)];
    for (contraction, number) in Contraction::ALL.into_iter().zip(1..) {
        let model = Model::new(contraction.settings())?;
        let length_s = Contraction::DURATION_S;
        let start_s = REST_S + f64::from(number - 1) * (length_s + REST_S);
        let end_s = start_s + length_s;
        writeln!(
            regions,
            "MARKER {number} {start_s} \"{}\" 1\nMARKER {number} {end_s} \"\" 1",
            contraction.name()
        )?;
        // The next frequency is set during the rest before it.
        frequency.push((start_s - REST_S / 2.0, model.truth(0.0).mdf_hz, true));
        frequency.extend([
            (start_s, model.truth(0.0).mdf_hz, false),
            (end_s, model.truth(length_s).mdf_hz, true),
        ]);
        let is_steady = model.truth(0.0).rms == model.truth(1.0).rms;
        let count = if is_steady { 1 } else { (length_s * POINTS_PER_SECOND) as u32 };
        let times_s = (0..count).map(|index| f64::from(index) / POINTS_PER_SECOND);
        level.extend(
            times_s.map(|time_s| {
                (start_s + time_s, 20.0 * model.truth(time_s).rms.log10(), is_steady)
            }),
        );
        if let Some(last) = level.last_mut() {
            last.2 = true;
        }
        level.push((end_s, f64::NEG_INFINITY, true));
    }
    let envelopes = [("Median Frequency", frequency), ("Level", level)];
    let chain =
        generator.block("CLAPi", &[("Run", Value::Choice("With Transport"))], &envelopes)?
            + &analyzer.block(
                "CLAP",
                &[("Log", Value::Choice("While Playing")), ONE_INPUT],
                &[],
            )?;
    let recorder =
        analyzer.block("CLAP", &[("Log", Value::Choice("While Recording")), ONE_INPUT], &[])?;
    let recorder_of_8 =
        analyzer_8.block("CLAP", &[("Log", Value::Choice("While Recording"))], &[])?;
    Ok([
        ("four-contractions.RPP", project(&regions, "Test signal", "REC 0 0 0 0", &chain)),
        ("record-input-1.RPP", project("", "EMG", RECORDING_TRACK, &recorder)),
        ("record-8-inputs.RPP", project("", "EMG", RECORDING_TRACK_OF_8, &recorder_of_8)),
    ])
}

pub(super) fn project(regions: &str, track: &str, routing: &str, chain: &str) -> String {
    // TIMEMODE 0 puts the ruler in minutes and seconds, which imported regions are read in. PERF 2
    // turns anticipative processing off, so that the display does not run ahead.
    let flat = format!(
        "<REAPER_PROJECT 0.1 \"7.0\" 0\nTIMEMODE 0\nTEMPO 120 4 4\nSAMPLERATE 48000 0 0\n{regions}\
         <TRACK\nNAME \"{track}\"\nPERF 2\n{routing}\n<FXCHAIN\n{chain}>\n>\n>\n"
    );
    let mut depth = 0;
    let indented = flat.lines().map(|line| {
        depth -= usize::from(line == ">");
        let indent = "  ".repeat(depth);
        depth += usize::from(line.starts_with('<'));
        format!("{indent}{line}\n")
    });
    indented.collect()
}
