//! The flags of `analyze`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use myobench_dsp::{AnalyzerSettings, Band, Detector};
use myobench_results::{FitFrames, FitOptions, Smoothing};

use super::{batch, measure, print};
use crate::arguments::{Destination, Mains, Usage, band, finite, positive, span, usage};
use crate::read::Hints;

#[derive(clap::Args)]
#[command(
    after_help = "bursts.csv also gives De Luca's offline onset, where the regression lines of \
    rest and rising activity cross, as regression_onset_s."
)]
pub struct Arguments {
    /// WAV, RF64, W64, AIFF, FLAC, EDF, BDF, or a table of text
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
    /// A channel, or the difference of two as in 1-2. May be repeated [default: all that may be EMG]
    #[arg(long = "channel", value_name = "NUMBER|NAME")]
    pub channels: Vec<String>,
    #[command(flatten)]
    pub hints: Hints,

    /// The length of a frame
    #[arg(long, value_name = "S", default_value_t = 1.0, help_heading = "Spectrum")]
    window: f64,
    /// The time between frames
    #[arg(long, value_name = "S", default_value_t = 0.1, help_heading = "Spectrum")]
    hop: f64,
    /// The band in Hz
    #[arg(long, value_name = "LOW:HIGH", default_value = "20:500", value_parser = band, help_heading = "Spectrum")]
    band: Band,
    /// The hum to subtract
    #[arg(long, default_value = "auto", help_heading = "Spectrum")]
    mains: Mains,
    /// Where the low-to-high power ratio divides the band
    #[arg(long, value_name = "HZ", default_value_t = 80.0, help_heading = "Spectrum")]
    split: f64,
    /// Undo the interface's high-pass, as `calibrate` measures it
    #[arg(long, value_name = "HZ", help_heading = "Spectrum")]
    undo_high_pass: Option<f64>,

    /// How onsets are found
    #[arg(long, default_value = "adaptive", help_heading = "Bursts")]
    detector: DetectorName,
    /// From 0 to 1
    #[arg(long, default_value_t = 0.5, help_heading = "Bursts")]
    sensitivity: f64,
    /// Shorter activity is no burst
    #[arg(long, value_name = "S", default_value_t = 0.05, help_heading = "Bursts")]
    shortest_burst: f64,
    /// A shorter pause does not end a burst
    #[arg(long, value_name = "S", default_value_t = 0.1, help_heading = "Bursts")]
    shortest_gap: f64,
    /// Seconds that are rest (the last 6 count), in place of learning the resting level
    #[arg(long, value_name = "FROM:TO", value_parser = span, help_heading = "Bursts")]
    pub rest: Option<[f64; 2]>,
    /// The measured part of each burst, in percent
    #[arg(long, value_name = "FROM:TO", default_value = "25:75", value_parser = span, help_heading = "Bursts")]
    burst_part: [f64; 2],

    /// Fit only these seconds
    #[arg(long, value_name = "FROM:TO", value_parser = span, help_heading = "Trend")]
    span: Option<[f64; 2]>,
    /// Fit all frames, also those outside bursts
    #[arg(long, help_heading = "Trend")]
    fit_all: bool,
    /// The curve in trend.csv and the report. The fit is never smoothed
    #[arg(long, default_value = "average", help_heading = "Trend")]
    smoothing: SmoothingName,
    /// The length of one exercise cycle
    #[arg(long, value_name = "S", default_value_t = 2.4, help_heading = "Trend")]
    cycle: f64,

    /// The microvolts at the electrodes that give a sample value of 1
    #[arg(long, value_name = "UV", value_parser = positive, help_heading = "Amplitude")]
    pub full_scale_uv: Option<f64>,
    /// A recording of maximal contractions with the same channels. Its best second is 100 %MVC
    #[arg(long, value_name = "FILE", help_heading = "Amplitude")]
    pub mvc: Option<PathBuf>,
    /// The RMS that is 100 %MVC, in the results' unit
    #[arg(long, value_name = "RMS", value_parser = positive, conflicts_with = "mvc", help_heading = "Amplitude")]
    pub mvc_rms: Option<f64>,
    /// Add a whitened amplitude estimate
    #[arg(long, help_heading = "Amplitude")]
    whiten: bool,
    /// Give the curve of amplitude against the force in this channel
    #[arg(long, value_name = "NUMBER|NAME", help_heading = "Amplitude")]
    pub force_channel: Option<String>,

    /// Add the servo tracker, with this time constant
    #[arg(long, value_name = "S", value_parser = finite, help_heading = "Further methods")]
    servo: Option<f64>,
    /// Track the autoregressive model
    #[arg(long, help_heading = "Further methods")]
    pub ar: bool,
    /// Track it, and compare it with these seconds (the last 2 count)
    #[arg(long, value_name = "FROM:TO", value_parser = span, help_heading = "Further methods")]
    pub ar_reference: Option<[f64; 2]>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DetectorName {
    /// Learns the resting level, and back-dates each edge
    Adaptive,
    /// De Luca's rule, with the first half second as rest
    #[value(name = "2sd")]
    TwoSd,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SmoothingName {
    /// No second curve
    None,
    /// Cho's A: half-second epochs
    Epochs,
    /// Cho's B: epochs of one --cycle
    Cycles,
    /// Cho's C: a 13-point moving average
    Average,
    /// Cho's D: a low-pass at 0.027 Hz
    LowPass,
    /// De Luca's three-point filter
    ThreePoint,
}

impl Arguments {
    pub fn settings(&self) -> Result<AnalyzerSettings, Usage> {
        let mut settings = AnalyzerSettings::default();
        (settings.window_s, settings.hop_s, settings.band) = (self.window, self.hop, self.band);
        (settings.mains, settings.split_hz) = (self.mains.into(), self.split);
        settings.interface_high_pass_hz = self.undo_high_pass.unwrap_or(0.0);
        settings.onset.detector = match self.detector {
            DetectorName::Adaptive => Detector::Adaptive,
            DetectorName::TwoSd => Detector::TwoSd,
        };
        settings.onset.sensitivity = self.sensitivity;
        (settings.onset.shortest_burst_s, settings.onset.shortest_gap_s) =
            (self.shortest_burst, self.shortest_gap);
        settings.burst_part = (self.burst_part[0] / 100.0, self.burst_part[1] / 100.0);
        (settings.cycle_s, settings.servo_time_constant_s, settings.whitening) =
            (self.cycle, self.servo, self.whiten);
        settings.check().map(|()| settings).map_err(usage)
    }

    pub fn fit(&self) -> FitOptions {
        let mut fit = FitOptions::default();
        fit.span_s = self.span;
        fit.frames = if self.fit_all { FitFrames::All } else { FitFrames::Active };
        fit.smoothing = match self.smoothing {
            SmoothingName::None => Smoothing::None,
            SmoothingName::Epochs => Smoothing::Epochs,
            SmoothingName::Cycles => Smoothing::Cycles,
            SmoothingName::Average => Smoothing::MovingAverage,
            SmoothingName::LowPass => Smoothing::LowPass,
            SmoothingName::ThreePoint => Smoothing::ThreePoint,
        };
        fit
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.settings()?;
    let [file] = &arguments.files[..] else { return batch::run(arguments) };
    let (folder, progress) = (arguments.destination.folder_for(file), batch::progress_bar(1));
    let summary = measure::file(file, &folder, arguments, &progress);
    progress.finish_and_clear();
    print::results(
        &summary.with_context(|| file.display().to_string())?,
        &folder,
        arguments.destination.json,
    )
}
