//! The flags that say what `analyze` measures.

use std::path::PathBuf;

use myobench_dsp::setting::*;
use myobench_dsp::{Band, Detector, MainsMode};
use myobench_results::{FitFrames, HeartbeatMode, Smoothing, Structure};
use myobench_take::file::{Analysis, Mvc, Reference, RepetitionSource};

use super::hold::HoldFlags;
use crate::arguments::{Usage, band, choice, finite, help, mains, positive, set, span, usage};
use crate::description::DescriptionFlags;
use crate::trial::TrialFlags;

/// The settings of an analysis.
#[derive(clap::Args)]
pub struct AnalysisFlags {
    /// A channel, or the difference of two as in 1-2. May be repeated [default: all that may be EMG]
    #[arg(long = "channel", value_name = "NUMBER|NAME")]
    channels: Vec<String>,

    #[command(flatten)]
    pub(crate) trial: TrialFlags,
    #[command(flatten)]
    description: DescriptionFlags,
    #[command(flatten)]
    hold: HoldFlags,
    /// Time no hold, though a logged take had one
    #[arg(long, help_heading = "Hold")]
    no_hold: bool,

    #[arg(long, value_name = "S", help_heading = "Spectrum")]
    #[arg(help = help("The length of a frame", &[WINDOW_S]))]
    window: Option<f64>,
    #[arg(long, value_name = "S", help_heading = "Spectrum")]
    #[arg(help = help("The time between frames", &[HOP_S]))]
    hop: Option<f64>,
    #[arg(long, value_name = "LOW:HIGH", value_parser = band, help_heading = "Spectrum")]
    #[arg(help = help("The band in Hz", &[BAND_LOW_HZ, BAND_HIGH_HZ]))]
    band: Option<Band>,
    #[arg(long, value_parser = mains(), help_heading = "Spectrum")]
    #[arg(help = format!("The hum to subtract [default: {}]", MainsMode::default().name()))]
    mains: Option<MainsMode>,
    #[arg(long, value_name = "HZ", help_heading = "Spectrum")]
    #[arg(help = help("Where the low-to-high power ratio divides the band", &[SPLIT_HZ]))]
    split: Option<f64>,
    /// Undo the interface's high-pass, as `calibrate` measures it
    #[arg(long, value_name = "HZ", help_heading = "Spectrum")]
    undo_high_pass: Option<f64>,

    /// How onsets are found: adaptive (the default) learns the resting level and back-dates each
    /// edge; 2sd is De Luca's rule, with the first half second as rest
    #[arg(long, value_parser = choice(Detector::ALL, Detector::name), help_heading = "Bursts")]
    detector: Option<Detector>,
    #[arg(long, help_heading = "Bursts")]
    #[arg(help = help("From 0 to 1", &[SENSITIVITY]))]
    sensitivity: Option<f64>,
    #[arg(long, value_name = "S", help_heading = "Bursts")]
    #[arg(help = help("Shorter activity is no burst", &[SHORTEST_BURST_S]))]
    shortest_burst: Option<f64>,
    #[arg(long, value_name = "S", help_heading = "Bursts")]
    #[arg(help = help("A shorter pause does not end a burst", &[SHORTEST_GAP_S]))]
    shortest_gap: Option<f64>,
    /// Seconds that are rest (the last 6 count), in place of learning the resting level
    #[arg(long, value_name = "FROM:TO", value_parser = span, help_heading = "Bursts")]
    rest: Option<[f64; 2]>,
    #[arg(long, value_name = "FROM:TO", value_parser = span, help_heading = "Bursts")]
    #[arg(help = help("The measured part of each burst, in percent", &[BURST_PART_FROM_PERCENT, BURST_PART_TO_PERCENT]))]
    burst_part: Option<[f64; 2]>,

    /// What the sets are [default: auto]
    #[arg(long, help_heading = "Sets")]
    structure: Option<StructureName>,
    /// Measure every muscle over the repetitions of this one
    #[arg(long, value_name = "NUMBER|NAME", conflicts_with = "no_review", help_heading = "Sets")]
    repetitions_of: Option<String>,
    /// Or over those in this table: a start and an end in seconds, or the start of each cycle
    #[arg(long, value_name = "FILE", conflicts_with_all = ["no_review", "repetitions_of", "structure"], help_heading = "Sets")]
    repetitions: Option<PathBuf>,

    /// Give the numbers of the live pass alone, with nothing cleaned or left out in hindsight
    #[arg(long, conflicts_with_all = ["heartbeat", "subtract_noise"], help_heading = "Review")]
    no_review: bool,
    /// What to do about a heartbeat [default: auto]
    #[arg(long, help_heading = "Review")]
    heartbeat: Option<HeartbeatName>,
    /// Take the spectrum of rest off every spectrum
    #[arg(long, overrides_with = "keep_noise", help_heading = "Review")]
    subtract_noise: bool,
    /// Leave the noise in, though a logged take had it subtracted
    #[arg(long, help_heading = "Review")]
    keep_noise: bool,
    /// Also write cleaned.csv: each muscle's signal as it was measured, within the band
    #[arg(long, conflicts_with = "no_review", help_heading = "Review")]
    cleaned: bool,

    /// Fit only these seconds
    #[arg(long, value_name = "FROM:TO", value_parser = span, help_heading = "Trend")]
    span: Option<[f64; 2]>,
    /// Fit all frames, also those outside bursts
    #[arg(long, help_heading = "Trend")]
    fit_all: bool,
    /// The curve in trend.csv and the report. The fit is never smoothed [default: average]
    #[arg(long, help_heading = "Trend")]
    smoothing: Option<SmoothingName>,
    #[arg(long, value_name = "S", help_heading = "Trend")]
    #[arg(help = help("The length of one exercise cycle", &[CYCLE_S]))]
    cycle: Option<f64>,

    /// The microvolts at the electrodes that give a sample value of 1
    #[arg(long, value_name = "UV", value_parser = positive, help_heading = "Amplitude")]
    full_scale_uv: Option<f64>,
    /// A recording of maximal contractions with the same channels. Its best second is 100 %MVC
    #[arg(long, value_name = "FILE", help_heading = "Amplitude")]
    mvc: Option<PathBuf>,
    /// The RMS that is 100 %MVC, in the results' unit
    #[arg(long, value_name = "RMS", value_parser = positive, conflicts_with = "mvc", help_heading = "Amplitude")]
    mvc_rms: Option<f64>,
    /// Add a whitened amplitude estimate
    #[arg(long, help_heading = "Amplitude")]
    whiten: bool,
    /// Give the curve of amplitude against the force in this channel
    #[arg(long, value_name = "NUMBER|NAME", help_heading = "Amplitude")]
    force_channel: Option<String>,

    /// Add the servo tracker, with this time constant
    #[arg(long, value_name = "S", value_parser = finite, help_heading = "Further methods")]
    servo: Option<f64>,
    /// Track the autoregressive model
    #[arg(long, help_heading = "Further methods")]
    ar: bool,
    /// Track it, and compare it with these seconds (the last 2 count)
    #[arg(long, value_name = "FROM:TO", value_parser = span, help_heading = "Further methods")]
    ar_reference: Option<[f64; 2]>,
    /// The channel with the generator's reference tone [default: the second of two, if it is heard there]
    #[arg(long, value_name = "NUMBER|NAME", help_heading = "Further methods")]
    reference: Option<String>,
    /// Take no channel for a reference
    #[arg(long, conflicts_with = "reference", help_heading = "Further methods")]
    no_reference: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StructureName {
    /// Tell a hold from repetitions by its level
    Auto,
    /// Fit each set whole, whatever its level does
    Hold,
    /// Divide each set, however faint its rhythm
    Repetitions,
}

impl StructureName {
    fn structure(self) -> Structure {
        match self {
            Self::Auto => Structure::Auto,
            Self::Hold => Structure::Hold,
            Self::Repetitions => Structure::Repetitions,
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum HeartbeatName {
    /// Subtract it, if there is one
    Auto,
    /// Only warn of it
    Off,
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

impl SmoothingName {
    fn smoothing(self) -> Smoothing {
        match self {
            Self::None => Smoothing::None,
            Self::Epochs => Smoothing::Epochs,
            Self::Cycles => Smoothing::Cycles,
            Self::Average => Smoothing::MovingAverage,
            Self::LowPass => Smoothing::LowPass,
            Self::ThreePoint => Smoothing::ThreePoint,
        }
    }
}

impl AnalysisFlags {
    /// Changes what a flag is given for, and leaves the rest.
    pub fn apply(&self, mut analysis: Analysis) -> Result<Analysis, Usage> {
        let settings = &mut analysis.settings;
        set(&mut settings.window_s, self.window);
        set(&mut settings.hop_s, self.hop);
        set(&mut settings.band, self.band);
        set(&mut settings.mains, self.mains);
        set(&mut settings.split_hz, self.split);
        set(&mut settings.interface_high_pass_hz, self.undo_high_pass);
        set(&mut settings.onset.detector, self.detector);
        set(&mut settings.onset.sensitivity, self.sensitivity);
        set(&mut settings.onset.shortest_burst_s, self.shortest_burst);
        set(&mut settings.onset.shortest_gap_s, self.shortest_gap);
        let shares = |percents: [f64; 2]| percents.map(|percent| percent / 100.0).into();
        set(&mut settings.burst_part, self.burst_part.map(shares));
        set(&mut settings.cycle_s, self.cycle);
        set(&mut settings.servo_time_constant_s, self.servo.map(Some));
        settings.whitening |= self.whiten;
        settings.check().map_err(usage)?;

        set(&mut analysis.fit.span_s, self.span.map(Some));
        set(&mut analysis.fit.frames, self.fit_all.then_some(FitFrames::All));
        set(&mut analysis.fit.structure, self.structure.map(StructureName::structure));
        let of_muscle = self.repetitions_of.clone().map(RepetitionSource::Muscle);
        let source = self.repetitions.clone().map(RepetitionSource::Table).or(of_muscle);
        set(&mut analysis.repetitions, source.map(Some));
        set(&mut analysis.fit.smoothing, self.smoothing.map(SmoothingName::smoothing));

        analysis.review = analysis.review.filter(|_| !self.no_review).map(|mut review| {
            let mode = |name| match name {
                HeartbeatName::Auto => HeartbeatMode::Auto,
                HeartbeatName::Off => HeartbeatMode::Off,
            };
            set(&mut review.heartbeat, self.heartbeat.map(mode));
            review.subtract_noise =
                (review.subtract_noise || self.subtract_noise) && !self.keep_noise;
            review.keeps_burst_part |= self.burst_part.is_some();
            review
        });

        set(&mut analysis.channels, Some(self.channels.clone()).filter(|it| !it.is_empty()));
        analysis.rest_s = self.rest;
        analysis.full_scale_uv = self.full_scale_uv;
        analysis.mvc = self.mvc.clone().map(Mvc::Recording).or(self.mvc_rms.map(Mvc::Rms));
        set(&mut analysis.force_channel, self.force_channel.clone().map(Some));
        set(&mut analysis.reference, self.reference.clone().map(Reference::Channel));
        set(&mut analysis.reference, self.no_reference.then_some(Reference::Absent));
        analysis.ar |= self.ar;
        analysis.ar_reference_s = self.ar_reference;

        analysis.trial = self.trial.apply(analysis.trial);
        analysis.description = self.description.description();
        analysis.writes_cleaned = self.cleaned;
        analysis.hold.take_if(|_| self.no_hold);
        self.hold.apply(&mut analysis)?;
        Ok(analysis)
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;
    use myobench_dsp::AnalyzerSettings;

    use super::*;

    #[derive(Parser)]
    struct CommandLine {
        #[command(flatten)]
        flags: AnalysisFlags,
    }

    #[test]
    fn every_setting_has_a_flag() {
        let line = "analyze --window 0.5 --hop 0.25 --band 30:400 --split 90 --mains 60 \
            --undo-high-pass 12 --detector 2sd --sensitivity 0.75 --shortest-burst 0.125 \
            --shortest-gap 0.25 --burst-part 50:100 --cycle 3 --servo 2 --whiten";
        let flags = CommandLine::parse_from(line.split(' ')).flags;
        let mut settings = flags.apply(Analysis::default()).unwrap().settings;
        // The file says this.
        settings.full_scale_known = false;
        assert_eq!(settings, AnalyzerSettings::all_changed());
    }
}
