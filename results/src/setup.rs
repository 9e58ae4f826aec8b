//! What is known about a take before its first sample: its source, settings and channels.

use myobench_dsp::{
    AnalyzerSettings, Band, Design, Detector, Event, EvokedSettings, MainsMode, Trace,
    VelocitySettings, setting,
};
use serde::{Deserialize, Serialize};

use crate::{
    HoldRule, MvcOrigin, ReviewSettings, SharedRepetitions, Structure, TargetChange, Trial,
};

/// The length of a short epoch.
pub(crate) const EPOCH_S: f64 = 0.5;

/// The origin and the settings of a take.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Setup {
    /// The file's name, or the plugin's.
    pub source: String,
    /// Its place in a study, and its date.
    pub trial: Trial,
    /// The amplifier, in the user's words. Empty if it was not stated.
    pub amplifier: String,
    /// The electrodes' make, material, shape and size, likewise.
    pub electrodes: String,
    /// Where the channels' MVCs come from, if a plugin's project knew.
    pub mvc: Option<MvcOrigin>,
    /// The rate of the first channel.
    pub sample_rate_hz: f64,
    /// Where time 0 lies on the host's timeline, if that was moving.
    pub project_start_s: Option<f64>,
    /// The file's columns that were not analyzed, each with the reason.
    pub left_out: Vec<String>,
    /// The role of each channel of `signal.wav`. Empty if the folder keeps no signal.
    pub kept_roles: Vec<String>,
    /// The rate of `cleaned.csv`, if the folder has that.
    pub cleaned_rate_hz: Option<f64>,
    /// All that a methods section needs.
    pub settings: Settings,
}

impl Setup {
    /// The longest amplifier, electrodes or [`ChannelInfo::place`] that a front end should take.
    pub const MOST_DESCRIPTION_CHARS: usize = 200;

    /// A take that is on no timeline.
    pub fn new(source: &str, sample_rate_hz: f64, settings: Settings) -> Self {
        Self { source: source.into(), sample_rate_hz, settings, ..Self::default() }
    }
}

/// The analysis as it was applied to the first channel.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// The length of a frame.
    pub window_s: f64,
    /// The time between frames.
    pub hop_s: f64,
    /// The band in force.
    pub band_hz: [f64; 2],
    /// Where the low-to-high ratio divides it.
    pub split_hz: f64,
    /// The rate after decimation.
    pub analysis_rate_hz: f64,
    /// The decimation filter, in words.
    pub decimation: Option<String>,
    /// The band-pass filter, in words.
    pub band_pass: String,
    /// The taper, in words.
    pub taper: String,
    /// The length of a frame's transform.
    pub fft_length: usize,
    /// "auto", "50", "60" or "off".
    pub mains: String,
    /// The corner of the interface's high-pass that was undone.
    pub interface_high_pass_hz: Option<f64>,
    /// "adaptive" or "2sd".
    pub detector: String,
    /// The adaptive detector's sensitivity.
    pub sensitivity: f64,
    /// The adaptive detector's shortest burst.
    pub shortest_burst_s: f64,
    /// The adaptive detector's shortest gap.
    pub shortest_gap_s: f64,
    /// Whether the user marked the resting level.
    pub rest_marked: bool,
    /// The measured part of each burst.
    pub burst_part_percent: [f64; 2],
    /// The length of an exercise cycle.
    pub cycle_s: f64,
    /// Which frames are fitted, and how the trend is drawn.
    pub fit: FitOptions,
    /// Set if the task was to hold a level. It can change after a take.
    pub hold: Option<HoldRule>,
    /// The seconds of contraction and of rest, if a cue paced the repetitions.
    pub pace_s: Option<[f64; 2]>,
    /// The level that those repetitions were to reach. The first was cued at its `from_s`.
    pub repetition_target: Option<HoldRule>,
    /// After how many the cue was to stop.
    pub planned_repetitions: Option<u32>,
    /// Each change of the target once the task had begun, in order of time.
    pub target_changes: Vec<TargetChange>,
    /// Set if the muscles do not each have their own repetitions.
    pub shared_repetitions: Option<SharedRepetitions>,
    /// Set if the servo tracker ran.
    pub servo_time_constant_s: Option<f64>,
    /// Whether the whitened amplitude was estimated.
    pub whitening: bool,
    /// The name of the force signal, if there was one.
    pub force_channel: Option<String>,
    /// The name of the reference tone's channel, if there was one.
    pub reference_channel: Option<String>,
    /// Set if the autoregressive model was tracked.
    pub ar: Option<ArSetup>,
    /// Set if conduction velocity was measured.
    pub velocity: Option<VelocitySetup>,
    /// Set if evoked responses were measured.
    pub evoked: Option<EvokedSetup>,
    /// Set if the take was reviewed, or is to be.
    pub review: Option<ReviewSettings>,
}

impl Settings {
    /// Describes an analyzer, with no further method.
    pub fn new(settings: &AnalyzerSettings, design: &Design) -> Self {
        let taps = design.decimation_taps;
        let (from, to) = settings.burst_part;
        Self {
            window_s: settings.window_s,
            hop_s: settings.hop_s,
            band_hz: [design.band.low_hz, design.band.high_hz],
            split_hz: settings.split_hz,
            analysis_rate_hz: design.analysis_rate_hz,
            decimation: (taps > 0)
                .then(|| format!("linear-phase FIR, {taps} taps, Kaiser window, 80 dB")),
            band_pass: "Butterworth, fourth order at each edge".into(),
            taper: format!("Tukey, {:.0} % tapered", 100.0 * design.taper_share),
            fft_length: design.fft_len,
            mains: settings.mains.name().into(),
            interface_high_pass_hz: Some(settings.interface_high_pass_hz).filter(|&hz| hz > 0.0),
            detector: settings.onset.detector.name().into(),
            sensitivity: settings.onset.sensitivity,
            shortest_burst_s: settings.onset.shortest_burst_s,
            shortest_gap_s: settings.onset.shortest_gap_s,
            burst_part_percent: [from, to].map(|share| (1000.0 * share).round() / 10.0),
            cycle_s: settings.cycle_s,
            servo_time_constant_s: settings.servo_time_constant_s,
            whitening: settings.whitening,
            ..Self::default()
        }
    }

    /// Takes the whole task from `other`: the hold or the pace, and the target with its changes.
    pub fn adopt_task(&mut self, other: &Self) {
        self.hold = other.hold;
        self.pace_s = other.pace_s;
        self.repetition_target = other.repetition_target;
        self.planned_repetitions = other.planned_repetitions;
        self.target_changes.clone_from(&other.target_changes);
    }

    /// What the sets are taken for: the user's choice, or else what the task asked for.
    pub fn structure(&self) -> Structure {
        match self.fit.structure {
            Structure::Auto if self.hold.is_some() => Structure::Hold,
            Structure::Auto if self.pace_s.is_some() => Structure::Repetitions,
            chosen => chosen,
        }
    }

    /// The stretch of signal that an analyzer with these settings took an event from.
    pub fn span_of(&self, event: &Event) -> Option<[f64; 2]> {
        let around =
            |time_s: f64, length_s: f64| [time_s - length_s / 2.0, time_s + length_s / 2.0];
        Some(match event {
            Event::Frame(frame) => around(frame.time_s, self.window_s),
            Event::Spectrum(spectrum) => around(spectrum.time_s, self.window_s),
            Event::Epoch(epoch) if epoch.is_cycle => around(epoch.time_s, self.cycle_s),
            Event::Epoch(epoch) => around(epoch.time_s, EPOCH_S),
            Event::Trace(it) => [it.time_s, it.time_s + it.cells.len() as f64 * Trace::CELL_S],
            Event::Burst(it) => self
                .burst_part_percent
                .map(|percent| it.onset_s + percent / 100.0 * (it.offset_s - it.onset_s)),
            _ => return None,
        })
    }

    /// The analyzer's settings that these describe, unless a later release wrote them with a choice
    /// that is unknown here. Whether full scale is known belongs to the signal, and is left as the
    /// default.
    pub fn analysis(&self) -> Option<AnalyzerSettings> {
        let mut settings = AnalyzerSettings::default();
        settings.window_s = self.window_s;
        settings.hop_s = self.hop_s;
        // A band that a low rate narrowed is narrowed again.
        let high_hz = self.band_hz[1].max(setting::BAND_HIGH_HZ.lowest);
        settings.band = Band { low_hz: self.band_hz[0], high_hz };
        settings.split_hz = self.split_hz;
        settings.mains = MainsMode::named(&self.mains)?;
        settings.interface_high_pass_hz = self.interface_high_pass_hz.unwrap_or(0.0);
        settings.onset.detector = Detector::named(&self.detector)?;
        settings.onset.sensitivity = self.sensitivity;
        settings.onset.shortest_burst_s = self.shortest_burst_s;
        settings.onset.shortest_gap_s = self.shortest_gap_s;
        settings.burst_part = self.burst_part_percent.map(|percent| percent / 100.0).into();
        settings.cycle_s = self.cycle_s;
        settings.servo_time_constant_s = self.servo_time_constant_s;
        settings.whitening = self.whitening;
        Some(settings)
    }
}

/// Which frames are fitted, and how the trend is drawn. These can change after a take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct FitOptions {
    /// Whether rest is left out.
    pub frames: FitFrames,
    /// Only this part of the take is fitted. Without it, the hold is, if there is one.
    pub span_s: Option<[f64; 2]>,
    /// Overrules the guess whether a set is a hold or repetitions. Only a review can find
    /// repetitions, so a change to them needs a new one.
    pub structure: Structure,
    /// For the drawn curve only; the fit takes unsmoothed values.
    pub smoothing: Smoothing,
}

/// Which frames are fitted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FitFrames {
    /// Those inside bursts, or all if there is no burst.
    #[default]
    Active,
    /// All.
    All,
}

/// The series that is drawn over the frames. A to D are Cho's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Smoothing {
    /// No second curve.
    None,
    /// A: half-second epochs.
    Epochs,
    /// B: epochs of one exercise cycle.
    Cycles,
    /// C: a 13-point moving average of A.
    #[default]
    MovingAverage,
    /// D: A through a low-pass at 0.027 Hz.
    LowPass,
    /// De Luca's three-point filter on A.
    ThreePoint,
}

/// How the autoregressive model was tracked.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ArSetup {
    /// The first channel's reference coefficients, if a reference was picked.
    pub reference: Option<[f64; 5]>,
}

/// How conduction velocity was measured.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct VelocitySetup {
    /// The distance between electrodes.
    pub spacing_mm: f64,
    /// The length of a window.
    pub window_s: f64,
    /// Below this the velocity is blank.
    pub least_correlation: f64,
    /// The signals that were compared, in words.
    pub signals: String,
}

impl VelocitySetup {
    /// Describes a meter that compares `signals`.
    pub fn new(settings: &VelocitySettings, signals: &str) -> Self {
        let VelocitySettings { spacing_mm, window_s, least_correlation, .. } = *settings;
        Self { spacing_mm, window_s, least_correlation, signals: signals.into() }
    }
}

/// How evoked responses were measured.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct EvokedSetup {
    /// The measured part of a response, after its stimulus.
    pub window_ms: [f64; 2],
    /// How many responses make an average.
    pub average: u32,
    /// How stimuli were found, in words.
    pub stimuli: String,
}

impl EvokedSetup {
    /// Describes a meter that finds stimuli from `stimuli`.
    pub fn new(settings: &EvokedSettings, stimuli: &str) -> Self {
        let window_ms = [settings.blank_ms, settings.end_ms];
        Self { window_ms, average: settings.average, stimuli: stimuli.into() }
    }
}

/// A side of the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Side {
    /// The participant's left.
    Left,
    /// Their right.
    Right,
}

impl Side {
    /// Both.
    pub const ALL: &[Self] = &[Self::Left, Self::Right];

    /// As result files spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
        }
    }
}

/// A channel's identity and calibration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ChannelInfo {
    /// Its number in the source, counted from 1.
    pub channel: u32,
    /// Its name.
    pub name: String,
    /// The unit of its amplitudes; "FS" is full scale.
    pub unit: String,
    /// What an input value of 1 is in that unit.
    pub scale: f64,
    /// Its sample rate.
    pub sample_rate_hz: f64,
    /// The band in force at that rate, if it differs from the settings'.
    pub band_hz: Option<[f64; 2]>,
    /// The RMS of a maximal voluntary contraction, in the channel's unit.
    pub mvc_rms: Option<f64>,
    /// The rest that the user marked, as [`Rest::to_array`](myobench_dsp::Rest::to_array) gives it.
    pub marked_rest: Option<[f32; 4]>,
    /// The side of the body that the muscle is on.
    pub side: Option<Side>,
    /// Where on the muscle the electrodes were, in the user's words. Empty if it was not stated.
    pub place: String,
    /// The distance between the electrodes' centres.
    pub spacing_mm: Option<f64>,
}

impl Default for ChannelInfo {
    fn default() -> Self {
        Self::new(1, "", 0.0)
    }
}

impl ChannelInfo {
    /// An uncalibrated channel.
    pub fn new(channel: u32, name: &str, sample_rate_hz: f64) -> Self {
        let name = name.into();
        let unit = "FS".into();
        Self {
            channel,
            name,
            unit,
            scale: 1.0,
            sample_rate_hz,
            band_hz: None,
            mvc_rms: None,
            marked_rest: None,
            side: None,
            place: String::new(),
            spacing_mm: None,
        }
    }

    /// Says how many microvolts at the electrodes an input value of 1 is.
    pub fn set_full_scale_uv(&mut self, microvolts: f64) {
        self.unit = "µV".into();
        self.scale = microvolts;
    }
}

#[cfg(test)]
mod tests {
    use myobench_dsp::Analyzer;

    use super::*;

    #[test]
    fn every_setting_and_every_choice_is_recorded() {
        let mut settings = AnalyzerSettings::all_changed();
        settings.full_scale_known = true;
        let design = Analyzer::new(2000.0, settings).unwrap().design();
        for (&mains, &detector) in MainsMode::ALL.iter().zip(Detector::ALL.iter().cycle()) {
            settings.mains = mains;
            settings.onset.detector = detector;
            assert_eq!(Settings::new(&settings, &design).analysis(), Some(settings));
        }
    }
}
