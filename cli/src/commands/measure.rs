//! Streams one file through the analyzers into a results folder.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use indicatif::ProgressBar;
use myobench_dsp::{Analyzer, AnalyzerSettings, ArTracker, Event, ForceMeter, MvcCapture};
use myobench_results::{ArSetup, ChannelInfo, Folder, Settings, Summary, Take};
use rayon::prelude::*;

use super::analyze::Arguments;
use super::batch::STEPS_PER_FILE;
use super::relay;
use crate::output::Staging;
use crate::read::Selection;

/// The meters of one channel.
struct Lane {
    analyzer: Analyzer,
    ar: Option<ArTracker>,
    force: Option<ForceMeter>,
}

/// A block of each signal, and what each lane found in it.
#[derive(Default)]
struct Parcel {
    blocks: Vec<Vec<f32>>,
    events: Vec<Vec<Event>>,
}

impl Lane {
    fn process(&mut self, block: &[f32], force: Option<&Vec<f32>>, mut keep: impl FnMut(Event)) {
        self.analyzer.process(block, &mut keep);
        if let Some(ar) = &mut self.ar {
            ar.process(block, &mut keep);
        }
        if let Some((meter, force)) = self.force.as_mut().zip(force) {
            meter.process(force, &mut keep);
        }
    }
}

/// The force signal, if there is one, is the last pick.
fn open(
    path: &Path,
    arguments: &Arguments,
    with_force: bool,
) -> Result<(Selection, Vec<Lane>, AnalyzerSettings)> {
    let mut selection = Selection::open(path, arguments.hints)?;
    let force =
        arguments.force_channel.as_ref().map(|wanted| selection.find(wanted)).transpose()?;
    selection.choose(&arguments.channels)?;
    if let Some(force) = force.as_ref().filter(|_| arguments.channels.is_empty()) {
        selection.picks.retain(|pick| pick.info.channel != force.info.channel);
        ensure!(!selection.picks.is_empty(), "it has no channel besides the force");
    }
    let force = force.filter(|_| with_force);
    let mut settings = arguments.settings()?;
    settings.full_scale_known = selection.recording.is_audio;
    let lane = |info: &ChannelInfo| -> Result<Lane> {
        let analyzer = Analyzer::new(info.sample_rate_hz, settings)?;
        let has_ar = arguments.ar || arguments.ar_reference.is_some();
        let ar = has_ar
            .then(|| ArTracker::new(info.sample_rate_hz, analyzer.design().band))
            .transpose()?;
        let force =
            force.as_ref().map(|force| ForceMeter::new(force.info.sample_rate_hz)).transpose()?;
        Ok(Lane { analyzer, ar, force })
    };
    let lanes = selection.picks.iter().map(|pick| lane(&pick.info)).collect::<Result<_>>()?;
    selection.picks.extend(force);
    Ok((selection, lanes, settings))
}

/// Fresh meters that have run to the end of a stretch, so that they can describe it.
fn run_through(
    path: &Path,
    arguments: &Arguments,
    flag: &str,
    [_, to_s]: [f64; 2],
) -> Result<Vec<Lane>> {
    let (mut selection, mut lanes, _) = open(path, arguments, false)?;
    selection.stream_until(to_s, |blocks| {
        for (lane, block) in lanes.iter_mut().zip(blocks) {
            lane.process(block, None, |_| {});
        }
    })?;
    let length_s = selection.read_s();
    ensure!(length_s >= to_s - 0.01, "{flag} ends at {to_s} s, but the file at {length_s:.2} s");
    Ok(lanes)
}

/// The best second of each channel, in the file's unit.
fn read_mvc(path: &Path, arguments: &Arguments, infos: &[ChannelInfo]) -> Result<Vec<f64>> {
    let (mut selection, mut lanes, _) = open(path, arguments, false)?;
    let layout = |info: &ChannelInfo| (info.channel, info.unit.clone());
    let is_alike =
        selection.picks.iter().map(|pick| layout(&pick.info)).eq(infos.iter().map(layout));
    ensure!(is_alike, "its channels or their units differ from the recording's");
    let mut capture = MvcCapture::default();
    capture.begin_attempt(f64::MAX);
    let mut captures = vec![capture; lanes.len()];
    selection.stream_until(f64::MAX, |blocks| {
        for ((lane, capture), block) in lanes.iter_mut().zip(&mut captures).zip(blocks) {
            lane.analyzer.process(block, |event| {
                if let Event::Trace(trace) = event {
                    capture.push(&trace);
                }
            });
        }
    })?;
    let best = |capture: &MvcCapture| {
        capture.best_rms().map(f64::from).context("a channel has no second of signal")
    };
    captures.iter().map(best).collect()
}

fn prepare(path: &Path, arguments: &Arguments) -> Result<(Selection, Vec<Lane>, Take)> {
    let (selection, mut lanes, analysis) = open(path, arguments, true)?;
    let mut settings = Settings::new(&analysis, &lanes[0].analyzer.design());
    (settings.fit, settings.rest_marked) = (arguments.fit(), arguments.rest.is_some());
    settings.force_channel = selection.picks.get(lanes.len()).map(|force| force.info.name.clone());
    settings.ar = lanes[0].ar.as_ref().map(|_| ArSetup::default());
    if let Some(span_s) = arguments.rest {
        for (lane, earlier) in lanes.iter_mut().zip(run_through(path, arguments, "--rest", span_s)?)
        {
            let rest = earlier.analyzer.measure_rest(span_s[1] - span_s[0]);
            lane.analyzer.set_rest(Some(
                rest.context("--rest must span 0.25 s or more of valid noise, not silence")?,
            ));
        }
    }
    if let Some((span_s, setup)) = arguments.ar_reference.zip(settings.ar.as_mut()) {
        for (lane, earlier) in
            lanes.iter_mut().zip(run_through(path, arguments, "--ar-reference", span_s)?)
        {
            let model = earlier.ar.and_then(|mut ar| ar.measure_reference(span_s[1] - span_s[0]));
            let model = model.context("--ar-reference must span 0.3 s or more of valid signal")?;
            setup.reference.get_or_insert(model.reflections());
            lane.ar.iter_mut().for_each(|ar| ar.set_reference(Some(model)));
        }
    }
    let mut infos: Vec<_> =
        selection.picks.iter().take(lanes.len()).map(|pick| pick.info.clone()).collect();
    let read = |file: &Path| {
        read_mvc(file, arguments, &infos).with_context(|| format!("--mvc {}", file.display()))
    };
    let mvcs = arguments.mvc.as_deref().map(read).transpose()?;
    for (index, (info, lane)) in infos.iter_mut().zip(&lanes).enumerate() {
        if let Some(microvolts) = arguments.full_scale_uv {
            ensure!(
                !info.unit.ends_with('V'),
                "{:?} is in {} already. Leave --full-scale-uv out",
                info.name,
                info.unit
            );
            info.set_full_scale_uv(microvolts);
        }
        info.mvc_rms = mvcs.as_ref().map(|mvcs| mvcs[index] * info.scale).or(arguments.mvc_rms);
        let band = lane.analyzer.design().band;
        info.band_hz =
            Some([band.low_hz, band.high_hz]).filter(|&band_hz| band_hz != settings.band_hz);
    }
    let take = Take::new(selection.setup(settings), infos);
    Ok((selection, lanes, take))
}

pub fn file(
    path: &Path,
    target: &Path,
    arguments: &Arguments,
    progress: &ProgressBar,
) -> Result<Summary> {
    let staging = Staging::for_results(target, path, arguments.destination.force)?;
    let (mut selection, mut lanes, mut take) = prepare(path, arguments)?;
    let mut folder = Folder::create(staging.path(), &take)?;
    let mut steps = 0;
    let read = |parcel: &mut Parcel| {
        let all_s = selection.recording.duration_s;
        let share = all_s.map_or(0.0, |all_s| (selection.read_s() / all_s).min(1.0));
        let done = ((share * STEPS_PER_FILE as f64) as u64).max(steps);
        progress.inc(done - std::mem::replace(&mut steps, done));
        selection.read(&mut parcel.blocks)
    };
    let measure = |Parcel { blocks, events }: &mut Parcel| {
        let force = blocks.get(lanes.len());
        events.resize(lanes.len(), Vec::new());
        let each = lanes.par_iter_mut().zip(&*blocks).zip(events);
        each.for_each(|((lane, block), events)| lane.process(block, force, |it| events.push(it)));
    };
    relay::run(read, measure, |parcel| record(&mut parcel.events, &mut take, &mut folder))?;
    let mut events = vec![Vec::new(); lanes.len()];
    lanes
        .iter_mut()
        .zip(&mut events)
        .for_each(|(lane, events)| lane.analyzer.finish(|event| events.push(event)));
    record(&mut events, &mut take, &mut folder)?;
    (take.duration_s, take.warnings) = (selection.read_s(), selection.warnings());
    let summary = folder.finish(&take)?;
    staging.commit().map(|()| summary)
}

/// Empties each channel's events into the take and its folder.
pub fn record(events: &mut [Vec<Event>], take: &mut Take, folder: &mut Folder) -> Result<()> {
    for (index, events) in events.iter_mut().enumerate() {
        events
            .drain(..)
            .filter_map(|event| take.push(index, &event))
            .try_for_each(|row| folder.append(&row))?;
    }
    Ok(())
}
