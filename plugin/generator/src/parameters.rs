//! Ids, ranges and choice lists are kept for good: projects store them.

use std::sync::{Arc, Mutex};

use myobench_common::{Maker, exact, level_dbfs};
use myobench_dsp::{self as dsp, Band, GeneratorSettings, Travel};
use nice_plug::prelude::*;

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
    #[persist = "window"]
    pub window: Arc<Mutex<myobench_ui::Frame>>,
    pub maker: Maker,
}

impl Default for Parameters {
    fn default() -> Self {
        let make = Maker::new(true);
        let level = |name: &str, default: f32, lowest: f32| {
            Maker::with_off(make.linear(name, default, lowest..=-6.0, "", 1), " dBFS", 1)
        };
        Self {
            frequency: make.linear("Median Frequency", 100.0, 30.0..=250.0, " Hz", 1),
            level: level("Level", -24.0, -80.0),
            seed: make.whole("Seed", 1, 0..=9999),
            run: make.choice("Run", Run::WithTransport),
            shape: make.choice("Signal", Shape::DeAngelis),
            aim: make.choice("Aim At", Aim::Median),
            band_low: make.stepped("Band Low", 20.0, 5.0..=100.0, " Hz", 0),
            band_high: make.stepped("Band High", 500.0, 110.0..=1000.0, " Hz", 0),
            frequency_pattern: make.choice("Frequency Course", FrequencyPattern::Constant),
            frequency_start: make.stepped("Frequency Start", 0.0, 0.0..=3600.0, " s", 1),
            frequency_time: make.stepped("Frequency Time", 30.0, 0.1..=3600.0, " s", 1),
            frequency_end: make.linear("Frequency End", 60.0, 10.0..=300.0, " %", 1),
            amplitude_pattern: make.choice("Amplitude Course", AmplitudePattern::Constant),
            amplitude_start: make.stepped("Amplitude Start", 0.0, 0.0..=3600.0, " s", 1),
            amplitude_time: make.stepped("Amplitude Time", 30.0, 0.1..=3600.0, " s", 1),
            amplitude_low: make.stepped("Amplitude Low", 25.0, 0.0..=100.0, " %", 0),
            amplitude_falls: make.switch("Amplitude Falls"),
            cycle_rate: make.stepped("Cycle Rate", 0.5, 0.01..=20.0, " Hz", 2),
            duty: make.stepped("Burst Share", 50.0, 1.0..=99.0, " %", 0),
            rise: make.stepped("Rise Time", 10.0, 0.0..=2000.0, " ms", 0),
            noise: level("Noise", -100.0, -100.0),
            hum: level("Hum", -100.0, -100.0),
            hum_frequency: make.stepped("Hum Frequency", 50.0, 40.0..=70.0, " Hz", 1),
            artefact: level("Movement Artefact", -100.0, -100.0),
            force: make.linear("Force", 50.0, 0.0..=100.0, " %", 1),
            shortening: make.stepped("Shortening", 23.0, 0.0..=50.0, " %", 0),
            stimulus_rate: make.stepped("Stimulus Rate", 20.0, 0.1..=50.0, " Hz", 1),
            second_channel: make.choice("Second Channel", SecondChannel::Same),
            velocity: make.linear("Velocity", 4.0, 1.0..=10.0, " m/s", 2),
            spacing: make.stepped("Spacing", 10.0, 4.0..=50.0, " mm", 1),
            velocity_falls_from: Maker::with_off(
                make.stepped("Falls From", 29.0, 29.0..=250.0, "", 0),
                " Hz",
                0,
            ),
            window: Arc::default(),
            maker: make,
        }
    }
}

impl Parameters {
    /// The settings of the first channel.
    pub fn settings(&self) -> GeneratorSettings {
        let mut settings = GeneratorSettings::default();
        (settings.frequency_hz, settings.level_dbfs) =
            (exact(&self.frequency), level_dbfs(&self.level));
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
        (course.start_s, course.duration_s) =
            (exact(&self.frequency_start), exact(&self.frequency_time));
        course.end_ratio = exact(&self.frequency_end) / 100.0;
        let course = &mut settings.amplitude_course;
        course.pattern = match self.amplitude_pattern.value() {
            AmplitudePattern::Constant => dsp::AmplitudePattern::Constant,
            AmplitudePattern::Step => dsp::AmplitudePattern::Step,
            AmplitudePattern::Ramp => dsp::AmplitudePattern::Ramp,
            AmplitudePattern::Sine => dsp::AmplitudePattern::Sine,
            AmplitudePattern::Bursts => dsp::AmplitudePattern::Bursts,
        };
        (course.start_s, course.duration_s) =
            (exact(&self.amplitude_start), exact(&self.amplitude_time));
        (course.low_ratio, course.falling) =
            (exact(&self.amplitude_low) / 100.0, self.amplitude_falls.value());
        (course.cycle_hz, course.duty) = (exact(&self.cycle_rate), exact(&self.duty) / 100.0);
        course.rise_s = exact(&self.rise) / 1000.0;
        let faults = &mut settings.faults;
        [faults.noise_dbfs, faults.hum_dbfs, faults.artefact_dbfs] =
            [&self.noise, &self.hum, &self.artefact].map(level_dbfs);
        faults.hum_hz = exact(&self.hum_frequency);
        (settings.force, settings.unit_shortening) =
            (exact(&self.force) / 100.0, exact(&self.shortening) / 100.0);
        settings.stimulus_hz = exact(&self.stimulus_rate);
        settings
    }

    /// Set if the second channel is a delayed copy.
    pub fn travel(&self) -> Option<Travel> {
        let mut travel = Travel::default();
        (travel.velocity_m_s, travel.spacing_mm) = (exact(&self.velocity), exact(&self.spacing));
        travel.proportional_from_hz =
            Some(exact(&self.velocity_falls_from)).filter(|&hz| hz >= 30.0);
        (self.second_channel.value() == SecondChannel::Delayed).then_some(travel)
    }
}
