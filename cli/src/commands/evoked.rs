use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use myobench_dsp::{Analyzer, AnalyzerSettings, Band, EvokedMeter, EvokedSettings};
use myobench_results::{EvokedSetup, Folder, Settings, Summary, Take};

use super::{measure, print};
use crate::arguments::{Destination, band, finite, positive, span, usage};
use crate::output::Staging;
use crate::read::{Hints, Selection};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// A recording made during electrical stimulation
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
    /// A channel with responses. May be repeated [default: all that may be EMG]
    #[arg(long = "channel", value_name = "NUMBER|NAME")]
    channels: Vec<String>,
    /// The channel with the stimulator's trigger [default: stimuli are found from their artefact]
    #[arg(long, value_name = "NUMBER|NAME")]
    trigger: Option<String>,
    /// The level that the trigger, or else the artefact, rises through [default: halfway up the trigger]
    #[arg(long, value_name = "LEVEL", value_parser = finite)]
    trigger_level: Option<f64>,
    /// The file is sweeps of this length end to end, each starting with its stimulus
    #[arg(long, value_name = "MS", value_parser = positive, conflicts_with_all = ["trigger", "trigger_level"])]
    sweep_ms: Option<f64>,
    /// The part of each response that is measured. What comes before is blanked
    #[arg(long, value_name = "FROM:TO", default_value = "3:30", value_parser = span)]
    window_ms: [f64; 2],
    /// How many responses make an average
    #[arg(long, value_name = "N", default_value_t = 10)]
    average: u32,
    /// The band of median and mean frequency, in Hz
    #[arg(long, value_name = "LOW:HIGH", default_value = "20:500", value_parser = band)]
    band: Band,
    /// The microvolts at the electrodes that give a sample value of 1
    #[arg(long, value_name = "UV", value_parser = positive)]
    full_scale_uv: Option<f64>,
    #[command(flatten)]
    hints: Hints,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut settings = EvokedSettings::default();
    [settings.blank_ms, settings.end_ms] = arguments.window_ms;
    (settings.average, settings.band) = (arguments.average, arguments.band);
    settings.check().map_err(usage)?;
    if arguments.sweep_ms.is_some_and(|sweep_ms| sweep_ms <= settings.end_ms) {
        Err(usage("--window-ms must end before --sweep-ms does"))?;
    }
    let folder = arguments.destination.folder_for(&arguments.file);
    let summary = measure(arguments, settings, &folder)
        .with_context(|| arguments.file.display().to_string())?;
    print::results(&summary, &folder, arguments.destination.json)
}

/// Halfway between the trigger's extremes.
fn trigger_level(arguments: &Arguments, wanted: &str) -> Result<f64> {
    let mut selection = Selection::open(&arguments.file, arguments.hints)?;
    selection.picks.push(selection.find(wanted)?);
    let (mut low, mut high) = (f32::MAX, f32::MIN);
    selection.stream_until(f64::MAX, |blocks| {
        (low, high) =
            blocks[0].iter().fold((low, high), |(low, high), &it| (low.min(it), high.max(it)));
    })?;
    ensure!(low < high, "the trigger channel never changes");
    Ok((f64::from(low) + f64::from(high)) / 2.0)
}

fn measure(arguments: &Arguments, mut settings: EvokedSettings, target: &Path) -> Result<Summary> {
    let staging = Staging::for_results(target, &arguments.file, arguments.destination.force)?;
    let mut selection = Selection::open(&arguments.file, arguments.hints)?;
    let trigger = arguments.trigger.as_ref().map(|wanted| selection.find(wanted)).transpose()?;
    selection.choose(&arguments.channels)?;
    selection
        .picks
        .retain(|pick| trigger.as_ref().is_none_or(|it| it.info.channel != pick.info.channel));
    let mut infos: Vec<_> = selection.picks.iter().map(|pick| pick.info.clone()).collect();
    arguments
        .full_scale_uv
        .inspect(|&uv| infos.iter_mut().for_each(|info| info.set_full_scale_uv(uv)));
    let rate_hz = infos.first().context("it has no channel besides the trigger")?.sample_rate_hz;
    selection.picks.extend(trigger);
    let is_one_rate = selection.picks.iter().all(|pick| pick.info.sample_rate_hz == rate_hz);
    ensure!(
        is_one_rate,
        "these channels differ in sample rate. Choose those of one rate with --channel"
    );
    settings.full_scale_known = selection.recording.is_audio;
    let stimuli;
    (settings.trigger_level, stimuli) =
        match (&arguments.trigger, arguments.trigger_level, arguments.sweep_ms) {
            (_, _, Some(_)) => (Some(0.5), "the start of each sweep"),
            (Some(wanted), None, _) => {
                (Some(trigger_level(arguments, wanted)?), "a trigger channel")
            }
            (Some(_), level, _) => (level, "a trigger channel"),
            (None, level, _) => (level, "their artefact"),
        };
    let mut meters =
        infos.iter().map(|_| EvokedMeter::new(rate_hz, settings)).collect::<Result<Vec<_>, _>>()?;
    let mut analysis = AnalyzerSettings::default();
    analysis.band = settings.band;
    let mut described = Settings::new(&analysis, &Analyzer::new(rate_hz, analysis)?.design());
    described.evoked = Some(EvokedSetup::new(&settings, stimuli));
    let mut take = Take::new(selection.setup(described), infos);
    let mut folder = Folder::create(staging.path(), &take)?;
    let (mut blocks, mut events, mut position) = (Vec::new(), vec![Vec::new(); meters.len()], 0);
    while selection.read(&mut blocks)? {
        let start = position;
        position += blocks.iter().map(Vec::len).max().unwrap_or(0) as u64;
        let sweeps = arguments.sweep_ms.map(|sweep_ms| {
            let is_early =
                |index: u64| ((index as f64 + 0.5) / (sweep_ms / 1000.0 * rate_hz)).fract() < 0.5;
            (start..position).map(|index| f32::from(is_early(index))).collect()
        });
        let trigger: Option<&Vec<f32>> = sweeps.as_ref().or(blocks.get(meters.len()));
        for ((meter, block), events) in meters.iter_mut().zip(&blocks).zip(&mut events) {
            meter.process(block, trigger.map(Vec::as_slice), |event| events.push(event));
        }
        measure::record(&mut events, &mut take, &mut folder)?;
    }
    meters
        .iter_mut()
        .zip(&mut events)
        .for_each(|(meter, events)| meter.finish(|event| events.push(event)));
    measure::record(&mut events, &mut take, &mut folder)?;
    (take.duration_s, take.warnings) = (selection.read_s(), selection.warnings());
    let summary = folder.finish(&take)?;
    staging.commit().map(|()| summary)
}
