//! Ids, ranges and choice lists are kept for good: projects store them.

mod choices;
mod inputs;
mod reading;

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex};

pub use choices::*;
pub use inputs::{EightInputs, Inputs, TwoInputs};
use myobench_common::ParameterFactory;
use myobench_dsp::setting::*;
use nice_plug::prelude::*;

use crate::edition::Edition;
use myobench_live::stored::Stored;
use myobench_live::study::{Study, TakeList};

const PERCENT: f64 = 100.0;
const MS_PER_S: f64 = 1000.0;
/// The meter takes more than these two, but a parameter's range cannot change.
const LONGEST_BLANKING_MS: f64 = 100.0;
const MOST_AVERAGED: i32 = 200;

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
    #[nested]
    pub inputs: Inputs,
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
    #[id = "round_trip"]
    pub round_trip: FloatParam,
    #[id = "keep_signal"]
    pub keep_signal: BoolParam,
    #[id = "heartbeat"]
    pub heartbeat: EnumParam<Heartbeat>,
    #[id = "subtract_noise"]
    pub subtract_noise: BoolParam,
    #[id = "bypass"]
    pub bypass: BoolParam,
    #[id = "reference"]
    pub reference: BoolParam,
    #[persist = "window"]
    pub window_frame: Arc<Mutex<myobench_ui::Frame>>,
    #[persist = "stored"]
    pub stored: Mutex<Stored>,
    #[persist = "study"]
    pub study: Mutex<Study>,
    #[persist = "takes"]
    pub takes: Mutex<TakeList>,
    /// Of the settings. A change of most starts a new take, so hosts may not automate them.
    pub factory: ParameterFactory,
    pub edition: &'static Edition,
    /// How many of the edition's inputs may carry anything. In a host, all may.
    pub offered_inputs: AtomicUsize,
}

impl Parameters {
    pub fn new(edition: &'static Edition) -> Self {
        let make = ParameterFactory::new(false);
        let live = ParameterFactory::new(true);
        let scaled = |name: &str, setting: Setting, factor: f64, unit, decimals| {
            let [default, lowest, highest] =
                [setting.default, setting.lowest, setting.highest].map(|it| (factor * it) as f32);
            make.stepped(name, default, lowest..=highest, unit, decimals)
        };
        let number = |name, setting: Setting, decimals| {
            scaled(name, setting, 1.0, spaced(setting.unit), decimals)
        };
        let percent = |name, share| scaled(name, share, PERCENT, " %", 0);
        let milliseconds = |name, seconds| scaled(name, seconds, MS_PER_S, " ms", 0);
        let mut blanking = BLANKING_MS;
        blanking.highest = LONGEST_BLANKING_MS;
        Self {
            log: live.choice("Log", Log::WhileRecording),
            output: live.choice("Output", Output::Input),
            midi_notes: live.switch("MIDI Notes"),
            midi_cc: live.switch("MIDI CCs"),
            inputs: Inputs::new(edition, &make),
            mains: make.choice("Mains", Mains::Auto),
            undo_high_pass: ParameterFactory::with_off(
                number("Undo High-Pass", INTERFACE_HIGH_PASS_HZ, 1),
                " Hz",
                1,
            ),
            window: number("Window", WINDOW_S, 2),
            hop: number("Hop", HOP_S, 2),
            band_low: number("Band Low", BAND_LOW_HZ, 0),
            band_high: number("Band High", BAND_HIGH_HZ, 0),
            split: number("Ratio Split", SPLIT_HZ, 0),
            detector: make.choice("Detector", Detector::Adaptive),
            sensitivity: percent("Sensitivity", SENSITIVITY),
            shortest_burst: milliseconds("Shortest Burst", SHORTEST_BURST_S),
            shortest_gap: milliseconds("Shortest Gap", SHORTEST_GAP_S),
            burst_part_from: number("Burst Part From", BURST_PART_FROM_PERCENT, 0),
            burst_part_to: number("Burst Part To", BURST_PART_TO_PERCENT, 0),
            smoothing: make.choice("Smoothing", Smoothing::MovingAverage),
            cycle: number("Exercise Cycle", CYCLE_S, 2),
            fit_rest: make.switch("Fit Rest Too"),
            tracker: make.choice("MDF Tracker", Tracker::Spectrum),
            servo_time: number("Servo Time", SERVO_TIME_CONSTANT_S, 1),
            whitening: make.switch("Whitened RMS"),
            ar: make.switch("AR Model"),
            spacing: number("Spacing", SPACING_MM, 1),
            least_correlation: percent("Least Correlation", LEAST_CORRELATION),
            evoked: make.switch("Evoked Responses"),
            blanking: number("Blanking", blanking, 1),
            response_end: number("Response End", RESPONSE_END_MS, 1),
            average: make.whole(
                "Average Of",
                AVERAGE.default as i32,
                AVERAGE.lowest as i32..=MOST_AVERAGED,
            ),
            trigger_level: make.stepped("Trigger Level", 10.0, 1.0..=95.0, " %", 0),
            round_trip: make.stepped("Round Trip", 0.0, 0.0..=2000.0, " ms", 1),
            keep_signal: BoolParam::new("Keep Signal", true).non_automatable(),
            heartbeat: make.choice("Heartbeat", Heartbeat::Subtract),
            subtract_noise: make.switch("Subtract Noise"),
            bypass: live.switch("Bypass").make_bypass(),
            reference: make.switch("Reference"),
            window_frame: Arc::default(),
            stored: Mutex::default(),
            study: Mutex::default(),
            takes: Mutex::default(),
            factory: make,
            edition,
            offered_inputs: edition.inputs.into(),
        }
    }
}

/// A unit as it follows a number. The framework wants a text that lasts for good.
fn spaced(unit: &'static str) -> &'static str {
    [" s", " ms", " Hz", " mm", " %"].into_iter().find(|it| it.trim() == unit).unwrap_or(unit)
}
