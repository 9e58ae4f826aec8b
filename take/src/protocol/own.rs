//! What Myobench's own meters read on the tracks.

use std::path::Path;

use myobench_dsp::{Detector, Event, Rig, RigSettings, Role, setting};
use myobench_read::Hints;
use rayon::prelude::*;

use super::answers::{Meter, Series, read_results};
use super::tracks::{Kind, Test};
use crate::error::About;
use crate::file::{Analysis, Recording, Source, inputs_of};
use crate::{Destination, Result};

/// Each meter's answer on one track, if it has one for that kind of track.
#[derive(Default)]
struct Answers {
    reviewed: Option<Series>,
    live: Option<Series>,
    servo: Option<Series>,
    ar: Option<Series>,
    two_sd: Option<Series>,
}

pub fn meters(folder: &Path, tests: &[Test]) -> Result<Vec<Meter>> {
    let answer = |test: &Test| {
        let source = Source { path: test.paths(folder).wav, hints: Hints::default() };
        answers(&source, test).about_file(&source.path)
    };
    let mut all = tests.par_iter().map(answer).collect::<Result<Vec<_>>>()?;
    let mut meter = |name: &str, answer: fn(&mut Answers) -> Option<Series>| Meter {
        name: name.into(),
        answers: all.iter_mut().map(answer).collect(),
        problems: Vec::new(),
    };
    Ok(vec![
        meter("Default", |it| it.reviewed.take()),
        meter("Live", |it| it.live.take()),
        meter("Servo", |it| it.servo.take()),
        meter("AR model", |it| it.ar.take()),
        meter("2 SD rule", |it| it.two_sd.take()),
    ])
}

fn answers(source: &Source, test: &Test) -> Result<Answers> {
    let live = if test.kind == Kind::Bursts { live_onsets(source)? } else { live_medians(source)? };
    Ok(Answers { reviewed: Some(reviewed(source, test)?), ..live })
}

/// What `analyze` writes, read as anyone's results folder is.
fn reviewed(source: &Source, test: &Test) -> Result<Series> {
    let scratch = tempfile::tempdir()?;
    let destination = Destination { folder: scratch.path().join("results"), replaces: false };
    let analysis = Analysis { channels: vec!["1".into()], ..Analysis::default() };
    analysis.run(Recording::File(source), &destination, &|_| {})?;
    read_results(&destination.folder, test)
}

fn live_onsets(source: &Source) -> Result<Answers> {
    let onsets = |detector: Detector| -> Result<Option<Series>> {
        let mut settings = RigSettings::default();
        settings.analysis.onset.detector = detector;
        let onset = |event: Event| match event {
            Event::Burst(burst) => Some([burst.onset_s; 2]),
            _ => None,
        };
        Ok(Some(events_of(source, settings)?.into_iter().filter_map(onset).collect()))
    };
    Ok(Answers {
        live: onsets(Detector::Adaptive)?,
        two_sd: onsets(Detector::TwoSd)?,
        ..Answers::default()
    })
}

fn live_medians(source: &Source) -> Result<Answers> {
    let mut settings = RigSettings::default();
    settings.analysis.servo_time_constant_s = Some(setting::SERVO_TIME_CONSTANT_S.default);
    settings.ar = true;
    let mut spectrum = Series::new();
    let mut servo = Series::new();
    let mut ar = Series::new();
    for event in events_of(source, settings)? {
        match event {
            Event::Frame(frame) => {
                spectrum.extend(frame.measures.mdf_hz.map(|hz| [frame.time_s, hz.into()]));
                servo.extend(frame.servo_mdf_hz.map(|hz| [frame.time_s, hz.into()]));
            }
            Event::Ar(block) => ar.push([block.time_s, block.mdf_hz.into()]),
            _ => {}
        }
    }
    Ok(Answers { live: Some(spectrum), servo: Some(servo), ar: Some(ar), ..Answers::default() })
}

/// The events of a track's first channel.
fn events_of(source: &Source, settings: RigSettings) -> Result<Vec<Event>> {
    let mut selection = source.open()?;
    selection.choose(&["1".into()])?;
    let mut rig = Rig::new(&inputs_of(&selection.picks, &[Role::Muscle]), settings)?;
    let mut events = Vec::new();
    selection
        .stream_until(f64::MAX, |blocks| rig.process(blocks, |_, event| events.push(event)))?;
    rig.finish(|_, event| events.push(event));
    Ok(events)
}
