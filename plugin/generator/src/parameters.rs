//! Ids, ranges and choice lists are kept for good: projects store them.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use myobench_common::{ParameterFactory, exact, level_dbfs};
use myobench_dsp::generator_setting::*;
use myobench_dsp::setting::{BAND_HIGH_HZ, BAND_LOW_HZ, Setting};
use myobench_dsp::{self as dsp, Band, Faults, GeneratorSettings, Travel, Wander};
use nice_plug::prelude::*;

/// A fault's level is off at its lowest, and so is the frequency that the velocity falls from.
const FAULT_OFF_DBFS: f32 = -100.0;
const FALL_OFF_HZ: f32 = 29.0;
const HIGHEST_DBFS: f32 = -6.0;
const PERCENT: f64 = 100.0;
const MS_PER_S: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum Run {
    #[name = "With Transport"]
    WithTransport,
    Always,
    #[name = "MIDI Notes"]
    MidiNotes,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum Aim {
    Median,
    Mean,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum Shape {
    DeAngelis,
    Shwedyk,
    Sine,
    #[name = "Motor Units"]
    MotorUnits,
    #[name = "M-Waves"]
    MWaves,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum FrequencyPattern {
    Constant,
    Step,
    Ramp,
    Decay,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum AmplitudePattern {
    Constant,
    Step,
    Ramp,
    Sine,
    Bursts,
}

#[derive(Clone, Copy, Debug, PartialEq, Enum)]
pub enum SecondChannel {
    Same,
    Delayed,
}

#[derive(Params)]
pub struct Parameters {
    #[id = "mdf"]
    pub frequency: FloatParam,
    #[id = "level"]
    pub level: FloatParam,
    #[id = "seed"]
    pub seed: IntParam,
    #[id = "run"]
    pub run: EnumParam<Run>,
    #[id = "shape"]
    pub shape: EnumParam<Shape>,
    #[id = "aim"]
    pub aim: EnumParam<Aim>,
    #[id = "band_low"]
    pub band_low: FloatParam,
    #[id = "band_high"]
    pub band_high: FloatParam,
    #[id = "frequency_course"]
    pub frequency_pattern: EnumParam<FrequencyPattern>,
    #[id = "frequency_start"]
    pub frequency_start: FloatParam,
    #[id = "frequency_time"]
    pub frequency_time: FloatParam,
    #[id = "frequency_end"]
    pub frequency_end: FloatParam,
    #[id = "amplitude_course"]
    pub amplitude_pattern: EnumParam<AmplitudePattern>,
    #[id = "amplitude_start"]
    pub amplitude_start: FloatParam,
    #[id = "amplitude_time"]
    pub amplitude_time: FloatParam,
    #[id = "amplitude_low"]
    pub amplitude_low: FloatParam,
    #[id = "amplitude_falls"]
    pub amplitude_falls: BoolParam,
    #[id = "cycle_rate"]
    pub cycle_rate: FloatParam,
    #[id = "duty"]
    pub duty: FloatParam,
    #[id = "rise"]
    pub rise: FloatParam,
    #[id = "noise"]
    pub noise: FloatParam,
    #[id = "hum"]
    pub hum: FloatParam,
    #[id = "hum_frequency"]
    pub hum_frequency: FloatParam,
    #[id = "artefact"]
    pub artefact: FloatParam,
    #[id = "force"]
    pub force: FloatParam,
    #[id = "shortening"]
    pub shortening: FloatParam,
    #[id = "stimulus_rate"]
    pub stimulus_rate: FloatParam,
    #[id = "second_channel"]
    pub second_channel: EnumParam<SecondChannel>,
    #[id = "velocity"]
    pub velocity: FloatParam,
    #[id = "spacing"]
    pub spacing: FloatParam,
    #[id = "velocity_falls_from"]
    pub velocity_falls_from: FloatParam,
    #[id = "heartbeat"]
    pub heartbeat: FloatParam,
    #[id = "heart_rate"]
    pub heart_rate: FloatParam,
    #[id = "spikes"]
    pub spikes: FloatParam,
    #[id = "spike_rate"]
    pub spike_rate: FloatParam,
    #[id = "drop_outs"]
    pub drop_outs: FloatParam,
    #[id = "drop_out_length"]
    pub drop_out_length: FloatParam,
    #[id = "drop_outs_hold"]
    pub drop_outs_hold: BoolParam,
    #[id = "reference"]
    pub reference: BoolParam,
    #[id = "person"]
    pub person: BoolParam,
    #[persist = "window"]
    pub window: Arc<Mutex<myobench_ui::Frame>>,
    pub factory: ParameterFactory,
}

impl Default for Parameters {
    fn default() -> Self {
        let make = ParameterFactory::new(true);
        let level = |name: &str, default: f32, lowest: f32| {
            ParameterFactory::with_off(
                make.linear(name, default, lowest..=HIGHEST_DBFS, "", 1),
                " dBFS",
                1,
            )
        };
        let fault = |name: &str| level(name, FAULT_OFF_DBFS, FAULT_OFF_DBFS);
        let linear = |name: &str, it: Setting, unit, decimals| {
            make.linear(name, it.default as f32, range_of(it), unit, decimals)
        };
        let stepped = |name: &str, it: Setting, unit, decimals| {
            make.stepped(name, it.default as f32, range_of(it), unit, decimals)
        };
        // A control has less than the generator's range where the rest would waste its travel.
        let start_s = within(START_S, 0.0, 3600.0);
        let duration_s = within(DURATION_S, 0.1, 3600.0);
        Self {
            frequency: linear("Median Frequency", within(FREQUENCY_HZ, 30.0, 250.0), " Hz", 1),
            level: level("Level", LEVEL_DBFS.default as f32, -80.0),
            seed: make.whole("Seed", 1, 0..=9999),
            run: make.choice("Run", Run::WithTransport),
            shape: make.choice("Signal", Shape::DeAngelis),
            aim: make.choice("Aim At", Aim::Median),
            band_low: stepped("Band Low", BAND_LOW_HZ, " Hz", 0),
            band_high: stepped(
                "Band High",
                within(BAND_HIGH_HZ, BAND_HIGH_HZ.lowest, 1000.0),
                " Hz",
                0,
            ),
            frequency_pattern: make.choice("Frequency Course", FrequencyPattern::Constant),
            frequency_start: stepped("Frequency Start", start_s, " s", 1),
            frequency_time: stepped("Frequency Time", duration_s, " s", 1),
            frequency_end: linear(
                "Frequency End",
                within(times(PERCENT, END_RATIO), 10.0, 300.0),
                " %",
                1,
            ),
            amplitude_pattern: make.choice("Amplitude Course", AmplitudePattern::Constant),
            amplitude_start: stepped("Amplitude Start", start_s, " s", 1),
            amplitude_time: stepped("Amplitude Time", duration_s, " s", 1),
            amplitude_low: stepped("Amplitude Low", times(PERCENT, LOW_RATIO), " %", 0),
            amplitude_falls: make.switch("Amplitude Falls"),
            cycle_rate: stepped("Cycle Rate", within(CYCLE_HZ, 0.01, CYCLE_HZ.highest), " Hz", 2),
            duty: stepped("Burst Share", times(PERCENT, DUTY), " %", 0),
            rise: stepped("Rise Time", within(times(MS_PER_S, RISE_S), 0.0, 2000.0), " ms", 0),
            noise: fault("Noise"),
            hum: fault("Hum"),
            hum_frequency: stepped("Hum Frequency", HUM_HZ, " Hz", 1),
            artefact: fault("Movement Artefact"),
            force: linear("Force", times(PERCENT, FORCE), " %", 1),
            shortening: stepped("Shortening", times(PERCENT, SHORTENING), " %", 0),
            stimulus_rate: stepped("Stimulus Rate", STIMULUS_HZ, " Hz", 1),
            second_channel: make.choice("Second Channel", SecondChannel::Same),
            velocity: linear("Velocity", VELOCITY_M_S, " m/s", 2),
            spacing: stepped("Spacing", SPACING_MM, " mm", 1),
            velocity_falls_from: ParameterFactory::with_off(
                make.stepped("Falls From", FALL_OFF_HZ, FALL_OFF_HZ..=250.0, "", 0),
                " Hz",
                0,
            ),
            heartbeat: fault("Heartbeat"),
            heart_rate: stepped("Heart Rate", HEARTBEATS_PER_MIN, " /min", 0),
            spikes: fault("Spikes"),
            spike_rate: stepped("Spike Rate", SPIKES_PER_MIN, " /min", 0),
            drop_outs: ParameterFactory::with_off(
                stepped("Drop-Outs", DROP_OUTS_PER_MIN, "", 0),
                " /min",
                0,
            ),
            drop_out_length: stepped("Drop-Out Length", times(MS_PER_S, DROP_OUT_S), " ms", 0),
            drop_outs_hold: make.switch("Drop-Outs Hold"),
            reference: make.switch("Reference"),
            person: make.switch("Person"),
            window: Arc::default(),
            factory: make,
        }
    }
}

fn range_of(setting: Setting) -> RangeInclusive<f32> {
    setting.lowest as f32..=setting.highest as f32
}

fn within(mut setting: Setting, lowest: f64, highest: f64) -> Setting {
    setting.lowest = lowest;
    setting.highest = highest;
    setting
}

/// The same setting in a smaller unit.
fn times(factor: f64, mut setting: Setting) -> Setting {
    setting.default *= factor;
    within(setting, factor * setting.lowest, factor * setting.highest)
}

impl Parameters {
    /// The settings of the first channel.
    pub fn settings(&self) -> GeneratorSettings {
        let mut settings = GeneratorSettings::default();
        settings.frequency_hz = exact(&self.frequency);
        settings.level_dbfs = level_dbfs(&self.level);
        settings.seed = self.seed.value() as u64;
        settings.band = Band { low_hz: exact(&self.band_low), high_hz: exact(&self.band_high) };
        settings.aim =
            if self.aim.value() == Aim::Mean { dsp::Aim::Mean } else { dsp::Aim::Median };
        settings.shape = match self.shape.value() {
            Shape::DeAngelis => dsp::Shape::DeAngelis,
            Shape::Shwedyk => dsp::Shape::Shwedyk,
            Shape::Sine => dsp::Shape::Sine,
            Shape::MotorUnits => dsp::Shape::MotorUnits,
            Shape::MWaves => dsp::Shape::MWaves,
        };
        let course = &mut settings.frequency_course;
        course.pattern = match self.frequency_pattern.value() {
            FrequencyPattern::Constant => dsp::FrequencyPattern::Constant,
            FrequencyPattern::Step => dsp::FrequencyPattern::Step,
            FrequencyPattern::Ramp => dsp::FrequencyPattern::Ramp,
            FrequencyPattern::Decay => dsp::FrequencyPattern::Decay,
        };
        course.start_s = exact(&self.frequency_start);
        course.duration_s = exact(&self.frequency_time);
        course.end_ratio = exact(&self.frequency_end) / PERCENT;
        let course = &mut settings.amplitude_course;
        course.pattern = match self.amplitude_pattern.value() {
            AmplitudePattern::Constant => dsp::AmplitudePattern::Constant,
            AmplitudePattern::Step => dsp::AmplitudePattern::Step,
            AmplitudePattern::Ramp => dsp::AmplitudePattern::Ramp,
            AmplitudePattern::Sine => dsp::AmplitudePattern::Sine,
            AmplitudePattern::Bursts => dsp::AmplitudePattern::Bursts,
        };
        course.start_s = exact(&self.amplitude_start);
        course.duration_s = exact(&self.amplitude_time);
        course.low_ratio = exact(&self.amplitude_low) / PERCENT;
        course.falling = self.amplitude_falls.value();
        course.cycle_hz = exact(&self.cycle_rate);
        course.duty = exact(&self.duty) / PERCENT;
        course.rise_s = exact(&self.rise) / MS_PER_S;
        settings.faults = self.faults();
        settings.force = exact(&self.force) / PERCENT;
        settings.unit_shortening = exact(&self.shortening) / PERCENT;
        settings.stimulus_hz = exact(&self.stimulus_rate);
        settings.wander = if self.person.value() { Wander::PERSON } else { Wander::default() };
        settings
    }

    /// Those of the second channel, unless it is a copy of the first.
    pub fn second_settings(&self) -> Option<GeneratorSettings> {
        let mut settings = self.settings();
        settings.is_reference = self.reference.value();
        settings.travel = self.travel().filter(|_| !settings.is_reference);
        (settings.is_reference || settings.travel.is_some()).then_some(settings)
    }

    pub fn faults(&self) -> Faults {
        let mut faults = Faults::default();
        faults.noise_dbfs = level_dbfs(&self.noise);
        faults.hum_dbfs = level_dbfs(&self.hum);
        faults.hum_hz = exact(&self.hum_frequency);
        faults.artefact_dbfs = level_dbfs(&self.artefact);
        faults.heartbeat_dbfs = level_dbfs(&self.heartbeat);
        faults.heartbeats_per_min = exact(&self.heart_rate);
        faults.spike_peak_dbfs = level_dbfs(&self.spikes);
        faults.spikes_per_min = exact(&self.spike_rate);
        faults.drop_outs_per_min = exact(&self.drop_outs);
        faults.drop_out_s = exact(&self.drop_out_length) / MS_PER_S;
        faults.drop_outs_hold = self.drop_outs_hold.value();
        faults
    }

    /// Set if the second channel is a delayed copy.
    fn travel(&self) -> Option<Travel> {
        let mut travel = Travel::default();
        travel.velocity_m_s = exact(&self.velocity);
        travel.spacing_mm = exact(&self.spacing);
        travel.proportional_from_hz =
            Some(exact(&self.velocity_falls_from)).filter(|hz| hz.floor() > FALL_OFF_HZ.into());
        (self.second_channel.value() == SecondChannel::Delayed).then_some(travel)
    }
}
