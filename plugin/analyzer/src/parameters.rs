//! Ids, ranges and choice lists are kept for good: projects store them.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use myobench_common::{Maker, exact};
use myobench_dsp::{
    self as dsp, AnalyzerSettings, Band, EvokedSettings, MainsMode, VelocitySettings,
};
use myobench_results::{self as results, FitFrames, FitOptions};
use nice_plug::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum Log {
    Off,
    #[name = "While Recording"]
    WhileRecording,
    #[name = "While Playing"]
    WhilePlaying,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum SecondInput {
    #[name = "Second Muscle"]
    Muscle,
    Unused,
    #[name = "Along the Fibres"]
    AlongFibres,
    Force,
    Trigger,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum Mains {
    Auto,
    #[name = "50 Hz"]
    Hz50,
    #[name = "60 Hz"]
    Hz60,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum Detector {
    Adaptive,
    #[name = "2 SD Rule"]
    TwoSd,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum Smoothing {
    None,
    #[name = "0.5 s Epochs"]
    Epochs,
    #[name = "Cycle Epochs"]
    Cycles,
    #[name = "13-Point Average"]
    MovingAverage,
    #[name = "Low-Pass"]
    LowPass,
    #[name = "Three-Point"]
    ThreePoint,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum Tracker {
    Spectrum,
    #[name = "Servo Loop"]
    Servo,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum Output {
    Input,
    #[name = "Cleaned EMG"]
    Cleaned,
}

/// What is saved with a project besides the parameters.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Stored {
    pub names: [String; 2],
    pub log_folder: Option<PathBuf>,
    /// With full scale at 1, so that it holds when the gain is entered later.
    pub mvc_rms: [Option<f64>; 2],
}

impl Stored {
    pub fn name(&self, index: usize) -> String {
        Some(self.names[index].trim())
            .filter(|name| !name.is_empty())
            .map_or(format!("Channel {}", index + 1), Into::into)
    }
}

#[derive(Params)]
pub struct Parameters {
    #[id = "log"]
    pub log: EnumParam<Log>,
    #[id = "output"]
    pub output: EnumParam<Output>,
    #[id = "midi_notes"]
    pub midi_notes: BoolParam,
    #[id = "midi_cc"]
    pub midi_cc: BoolParam,
    #[id = "second_input"]
    pub second_input: EnumParam<SecondInput>,
    #[id = "full_scale_1"]
    pub full_scale_1: FloatParam,
    #[id = "full_scale_2"]
    pub full_scale_2: FloatParam,
    #[id = "mains"]
    pub mains: EnumParam<Mains>,
    #[id = "undo_high_pass"]
    pub undo_high_pass: FloatParam,
    #[id = "window"]
    pub window: FloatParam,
    #[id = "hop"]
    pub hop: FloatParam,
    #[id = "band_low"]
    pub band_low: FloatParam,
    #[id = "band_high"]
    pub band_high: FloatParam,
    #[id = "split"]
    pub split: FloatParam,
    #[id = "detector"]
    pub detector: EnumParam<Detector>,
    #[id = "sensitivity"]
    pub sensitivity: FloatParam,
    #[id = "shortest_burst"]
    pub shortest_burst: FloatParam,
    #[id = "shortest_gap"]
    pub shortest_gap: FloatParam,
    #[id = "burst_part_from"]
    pub burst_part_from: FloatParam,
    #[id = "burst_part_to"]
    pub burst_part_to: FloatParam,
    #[id = "smoothing"]
    pub smoothing: EnumParam<Smoothing>,
    #[id = "cycle"]
    pub cycle: FloatParam,
    #[id = "fit_rest"]
    pub fit_rest: BoolParam,
    #[id = "tracker"]
    pub tracker: EnumParam<Tracker>,
    #[id = "servo_time"]
    pub servo_time: FloatParam,
    #[id = "whitening"]
    pub whitening: BoolParam,
    #[id = "ar"]
    pub ar: BoolParam,
    #[id = "spacing"]
    pub spacing: FloatParam,
    #[id = "least_correlation"]
    pub least_correlation: FloatParam,
    #[id = "evoked"]
    pub evoked: BoolParam,
    #[id = "blanking"]
    pub blanking: FloatParam,
    #[id = "response_end"]
    pub response_end: FloatParam,
    #[id = "average"]
    pub average: IntParam,
    #[id = "trigger_level"]
    pub trigger_level: FloatParam,
    #[persist = "window"]
    pub window_frame: Arc<Mutex<myobench_ui::Frame>>,
    #[persist = "stored"]
    pub stored: Mutex<Stored>,
    /// Of the settings. A change of most starts a new take, so hosts may not automate them.
    pub maker: Maker,
}

impl Default for Parameters {
    fn default() -> Self {
        let (make, live) = (Maker::new(false), Maker::new(true));
        let full_scale =
            |name: &str| Maker::with_off(make.stepped(name, 0.0, 0.0..=100_000.0, "", 0), " µV", 0);
        Self {
            log: live.choice("Log", Log::WhileRecording),
            output: live.choice("Output", Output::Input),
            midi_notes: live.switch("MIDI Notes"),
            midi_cc: live.switch("MIDI CCs"),
            second_input: make.choice("Input 2", SecondInput::Muscle),
            full_scale_1: full_scale("Full Scale 1"),
            full_scale_2: full_scale("Full Scale 2"),
            mains: make.choice("Mains", Mains::Auto),
            undo_high_pass: Maker::with_off(
                make.stepped("Undo High-Pass", 0.0, 0.0..=100.0, "", 1),
                " Hz",
                1,
            ),
            window: make.stepped("Window", 1.0, 0.1..=8.0, " s", 2),
            hop: make.stepped("Hop", 0.1, 0.01..=8.0, " s", 2),
            band_low: make.stepped("Band Low", 20.0, 5.0..=100.0, " Hz", 0),
            band_high: make.stepped("Band High", 500.0, 110.0..=900.0, " Hz", 0),
            split: make.stepped("Ratio Split", 80.0, 10.0..=500.0, " Hz", 0),
            detector: make.choice("Detector", Detector::Adaptive),
            sensitivity: make.stepped("Sensitivity", 50.0, 0.0..=100.0, " %", 0),
            shortest_burst: make.stepped("Shortest Burst", 50.0, 10.0..=2000.0, " ms", 0),
            shortest_gap: make.stepped("Shortest Gap", 100.0, 20.0..=2000.0, " ms", 0),
            burst_part_from: make.stepped("Burst Part From", 25.0, 0.0..=90.0, " %", 0),
            burst_part_to: make.stepped("Burst Part To", 75.0, 5.0..=100.0, " %", 0),
            smoothing: make.choice("Smoothing", Smoothing::MovingAverage),
            cycle: make.stepped("Exercise Cycle", 2.4, 0.5..=8.0, " s", 2),
            fit_rest: make.switch("Fit Rest Too"),
            tracker: make.choice("MDF Tracker", Tracker::Spectrum),
            servo_time: make.stepped("Servo Time", 1.0, 0.2..=10.0, " s", 1),
            whitening: make.switch("Whitened RMS"),
            ar: make.switch("AR Model"),
            spacing: make.stepped("Spacing", 10.0, 2.0..=50.0, " mm", 1),
            least_correlation: make.stepped("Least Correlation", 60.0, 0.0..=100.0, " %", 0),
            evoked: make.switch("Evoked Responses"),
            blanking: make.stepped("Blanking", 3.0, 0.0..=100.0, " ms", 1),
            response_end: make.stepped("Response End", 30.0, 5.0..=200.0, " ms", 1),
            average: make.whole("Average Of", 10, 1..=200),
            trigger_level: make.stepped("Trigger Level", 10.0, 1.0..=95.0, " %", 0),
            window_frame: Arc::default(),
            stored: Mutex::default(),
            maker: make,
        }
    }
}

/// All that must stay the same throughout a take.
#[derive(Clone, Copy, PartialEq)]
pub struct Config {
    pub analysis: AnalyzerSettings,
    /// How many inputs carry EMG.
    pub muscles: usize,
    pub full_scale_uv: [Option<f64>; 2],
    pub has_force: bool,
    pub has_ar: bool,
    pub velocity: Option<VelocitySettings>,
    pub evoked: Option<EvokedSettings>,
}

impl Parameters {
    fn analysis(&self) -> AnalyzerSettings {
        let mut settings = AnalyzerSettings::default();
        (settings.window_s, settings.hop_s) = (exact(&self.window), exact(&self.hop));
        settings.band = Band { low_hz: exact(&self.band_low), high_hz: exact(&self.band_high) };
        (settings.split_hz, settings.cycle_s) = (exact(&self.split), exact(&self.cycle));
        settings.mains = match self.mains.value() {
            Mains::Auto => MainsMode::Auto,
            Mains::Hz50 => MainsMode::Hz50,
            Mains::Hz60 => MainsMode::Hz60,
            Mains::Off => MainsMode::Off,
        };
        settings.interface_high_pass_hz = exact(&self.undo_high_pass);
        let onset = &mut settings.onset;
        onset.detector = if self.detector.value() == Detector::TwoSd {
            dsp::Detector::TwoSd
        } else {
            dsp::Detector::Adaptive
        };
        onset.sensitivity = exact(&self.sensitivity) / 100.0;
        (onset.shortest_burst_s, onset.shortest_gap_s) =
            (exact(&self.shortest_burst) / 1e3, exact(&self.shortest_gap) / 1e3);
        let from = exact(&self.burst_part_from);
        settings.burst_part = (from / 100.0, exact(&self.burst_part_to).max(from + 6.0) / 100.0);
        settings.servo_time_constant_s =
            (self.tracker.value() == Tracker::Servo).then(|| exact(&self.servo_time));
        settings.whitening = self.whitening.value();
        settings
    }

    pub fn config(&self, channels: usize) -> Config {
        let second = if channels > 1 { self.second_input.value() } else { SecondInput::Unused };
        let (analysis, mut velocity, mut evoked) =
            (self.analysis(), VelocitySettings::default(), EvokedSettings::default());
        (velocity.band, velocity.mains, velocity.spacing_mm) =
            (analysis.band, analysis.mains, exact(&self.spacing));
        velocity.least_correlation = exact(&self.least_correlation) / 100.0;
        (evoked.band, evoked.average, evoked.blank_ms) =
            (analysis.band, self.average.value() as u32, exact(&self.blanking));
        evoked.end_ms = exact(&self.response_end).max(evoked.blank_ms + 5.0);
        evoked.trigger_level =
            (second == SecondInput::Trigger).then(|| exact(&self.trigger_level) / 100.0);
        Config {
            analysis,
            muscles: 1 + usize::from(matches!(
                second,
                SecondInput::Muscle | SecondInput::AlongFibres
            )),
            full_scale_uv: [&self.full_scale_1, &self.full_scale_2]
                .map(|it| Some(exact(it).round()).filter(|&uv| uv > 0.0)),
            has_force: second == SecondInput::Force,
            has_ar: self.ar.value(),
            velocity: (second == SecondInput::AlongFibres).then_some(velocity),
            evoked: self.evoked.value().then_some(evoked),
        }
    }

    pub fn fit(&self, span_s: Option<[f64; 2]>) -> FitOptions {
        let mut fit = FitOptions::default();
        fit.span_s = span_s;
        fit.frames = if self.fit_rest.value() { FitFrames::All } else { FitFrames::Active };
        fit.smoothing = match self.smoothing.value() {
            Smoothing::None => results::Smoothing::None,
            Smoothing::Epochs => results::Smoothing::Epochs,
            Smoothing::Cycles => results::Smoothing::Cycles,
            Smoothing::MovingAverage => results::Smoothing::MovingAverage,
            Smoothing::LowPass => results::Smoothing::LowPass,
            Smoothing::ThreePoint => results::Smoothing::ThreePoint,
        };
        fit
    }
}
