//! The flags of `velocity`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use myobench_dsp::setting::{BAND_HIGH_HZ, BAND_LOW_HZ, LEAST_CORRELATION, VELOCITY_WINDOW_S};
use myobench_dsp::{Band, MainsMode, VelocitySettings};
use myobench_take::Montage;
use myobench_take::file::Velocity;

use super::print;
use crate::arguments::{Destination, band, help, mains, set, usage};
use crate::hints::HintFlags;
use crate::remedies::with_flags;
use crate::trial::TrialFlags;

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording from electrodes in a row along the fibres
    file: PathBuf,
    /// The channels by number or name, in their order on the skin
    #[arg(long, required = true, value_name = "A,B,...", value_delimiter = ',')]
    channels: Vec<String>,
    /// What the channels hold. Double differentials are formed if there are enough
    #[arg(long)]
    montage: MontageName,
    /// The distance between neighbouring electrodes
    #[arg(long, value_name = "MM")]
    spacing_mm: f64,
    #[command(flatten)]
    destination: Destination,
    #[arg(long, value_name = "S")]
    #[arg(help = help("The length of a window. Windows overlap by half", &[VELOCITY_WINDOW_S]))]
    window: Option<f64>,
    #[arg(long, value_name = "R")]
    #[arg(help = help("Below this correlation a window is blank", &[LEAST_CORRELATION]))]
    least_correlation: Option<f64>,
    #[arg(long, value_name = "LOW:HIGH", value_parser = band)]
    #[arg(help = help("The band in Hz", &[BAND_LOW_HZ, BAND_HIGH_HZ]))]
    band: Option<Band>,
    /// The hum to subtract
    #[arg(long, default_value = MainsMode::default().name(), value_parser = mains())]
    mains: MainsMode,
    #[command(flatten)]
    hints: HintFlags,
    #[command(flatten)]
    trial: TrialFlags,
}

/// In the order of how often the electrodes' signals were differenced.
#[derive(Clone, Copy, clap::ValueEnum)]
enum MontageName {
    Monopolar,
    Single,
    Double,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut settings = VelocitySettings::default();
    settings.spacing_mm = arguments.spacing_mm;
    settings.mains = arguments.mains;
    set(&mut settings.window_s, arguments.window);
    set(&mut settings.least_correlation, arguments.least_correlation);
    set(&mut settings.band, arguments.band);
    settings.check().map_err(usage)?;
    let montage = match arguments.montage {
        MontageName::Monopolar => Montage::Monopolar,
        MontageName::Single => Montage::Single,
        MontageName::Double => Montage::Double,
    };
    let Arguments { file, channels, hints, .. } = arguments;
    if channels.len() < montage.least_channels() {
        Err(usage(format!("this montage needs {} channels or more", montage.least_channels())))?;
    }
    let velocity =
        Velocity { channels: channels.clone(), montage, settings, trial: arguments.trial.trial() };
    let destination = arguments.destination.of(file, &velocity.trial);
    let summary = velocity.run(&hints.source(file), &destination).map_err(with_flags);
    let summary = summary.with_context(|| file.display().to_string())?;
    print::results(&summary, &destination.folder, arguments.destination.json)
}
