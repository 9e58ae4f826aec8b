//! The flags of `evoked`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use myobench_dsp::setting::{AVERAGE, BAND_HIGH_HZ, BAND_LOW_HZ, BLANKING_MS, RESPONSE_END_MS};
use myobench_dsp::{Band, EvokedSettings};
use myobench_take::file::{Evoked, Stimuli};

use super::print;
use crate::arguments::{Destination, band, finite, help, positive, set, span, usage};
use crate::hints::HintFlags;
use crate::remedies::with_flags;
use crate::trial::TrialFlags;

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
    #[arg(long, value_name = "FROM:TO", value_parser = span)]
    #[arg(help = help("The part of each response that is measured. What comes before is blanked", &[BLANKING_MS, RESPONSE_END_MS]))]
    window_ms: Option<[f64; 2]>,
    #[arg(long, value_name = "N")]
    #[arg(help = help("How many responses make an average", &[AVERAGE]))]
    average: Option<u32>,
    #[arg(long, value_name = "LOW:HIGH", value_parser = band)]
    #[arg(help = help("The band of median and mean frequency, in Hz", &[BAND_LOW_HZ, BAND_HIGH_HZ]))]
    band: Option<Band>,
    /// The microvolts at the electrodes that give a sample value of 1
    #[arg(long, value_name = "UV", value_parser = positive)]
    full_scale_uv: Option<f64>,
    #[command(flatten)]
    hints: HintFlags,
    #[command(flatten)]
    trial: TrialFlags,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut settings = EvokedSettings::default();
    set(&mut settings.blank_ms, arguments.window_ms.map(|[from_ms, _]| from_ms));
    set(&mut settings.end_ms, arguments.window_ms.map(|[_, to_ms]| to_ms));
    set(&mut settings.average, arguments.average);
    set(&mut settings.band, arguments.band);
    settings.check().map_err(usage)?;
    settings.trigger_level = arguments.trigger_level;
    let stimuli = match (arguments.sweep_ms, &arguments.trigger) {
        (Some(sweep_ms), _) if sweep_ms <= settings.end_ms => {
            return Err(usage("--window-ms must end before --sweep-ms does").into());
        }
        (Some(sweep_ms), _) => Stimuli::Sweeps(sweep_ms),
        (None, Some(channel)) => Stimuli::Trigger(channel.clone()),
        (None, None) => Stimuli::Artefact,
    };
    let Arguments { file, channels, full_scale_uv, hints, .. } = arguments;
    let evoked = Evoked {
        channels: channels.clone(),
        settings,
        stimuli,
        full_scale_uv: *full_scale_uv,
        trial: arguments.trial.trial(),
    };
    let destination = arguments.destination.of(file, &evoked.trial);
    let summary = evoked.run(&hints.source(file), &destination).map_err(with_flags);
    let summary = summary.with_context(|| file.display().to_string())?;
    print::results(&summary, &destination.folder, arguments.destination.json)
}
