//! The signal at the fixed source rate: noise, band edges, shaping filter, gain, envelope, faults.

use std::f64::consts::{SQRT_2, TAU};

use super::faults::FaultSource;
use super::gate::Gate;
use super::model::{Edges, Model};
use super::motor_units::MotorUnits;
use super::noise::{BATCH, Noise, Stream};
use super::shape::Shaper;
use super::spline::Spline;
use super::tone::Tone;
use super::travel::DelayLine;
use super::{GeneratorSettings, SOURCE_RATE_HZ, Shape, Truth, m_waves};
use crate::numerics::Pipeline;

/// Settings take effect once a millisecond, on a grid fixed to the timeline.
const TICK_SAMPLES: i64 = BATCH as i64;
/// The share of the way to a new setting that one tick covers: a time constant of 4.5 ms.
const GLIDE_PER_TICK: f64 = 0.2;
/// A glide ends once it is this near.
const ARRIVED: f64 = 1e-9;
/// A seek runs the filters for this many of their time constants, which leaves 0.03 % of error.
const RUN_UP_TIME_CONSTANTS: f64 = 8.0;

const LONGEST_DELAY_S: f64 = 0.05;
const UNITS_RUN_UP_SAMPLES: i64 = 1600;

pub(super) struct MuscleSource {
    model: Model,
    /// Settings that wait for the next tick, so that a change every sample stays cheap.
    pending: Option<GeneratorSettings>,
    index: i64,
    noise: Noise,
    edges: Pipeline<BATCH>,
    shaper: Shaper,
    /// This tick's noise.
    shaped: [f64; BATCH],
    faults: FaultSource,
    pub motor_units: MotorUnits,
    pub gate: Gate,
    delay_line: DelayLine,
    tone: Tone,
    /// The target and the level as they are set, gliding.
    set_hz: f64,
    set_rms: f64,
    /// The same with a drawn course and the wander, but before their trajectories. The level is that
    /// at the end of this tick.
    base_hz: f64,
    rms: f64,
    /// That level at its start.
    earlier_rms: f64,
    target_hz: f64,
    /// The frequency that the shaper is tuned to, and the gain that gives unit RMS there.
    tuned_hz: f64,
    unit_gain: f64,
    gain: f64,
    gain_step: f64,
    sine_turns: f64,
}

impl MuscleSource {
    pub fn new(model: Model) -> Self {
        let settings = *model.settings();
        Self {
            model,
            pending: None,
            index: 0,
            noise: Noise::at(settings.seed, Stream::Muscle, 0),
            edges: Pipeline::new(&Edges::new(settings.band, SOURCE_RATE_HZ)),
            shaper: Shaper::default(),
            shaped: Default::default(),
            faults: FaultSource::new(&settings.faults, settings.seed),
            motor_units: MotorUnits::new(settings.seed),
            gate: Gate::at(1.0),
            delay_line: DelayLine::new(),
            tone: Tone::new(settings.band),
            set_hz: 0.0,
            set_rms: 0.0,
            base_hz: 0.0,
            rms: 0.0,
            earlier_rms: 0.0,
            target_hz: 0.0,
            tuned_hz: f64::NAN,
            unit_gain: 0.0,
            gain: 0.0,
            gain_step: 0.0,
            sine_turns: 0.0,
        }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn truth(&self, time_s: f64) -> Truth {
        let truth = self.model.truth_with(time_s, Some(&self.motor_units.pool));
        Truth { rms: truth.rms * self.gate.value, ..truth }
    }

    pub fn set(&mut self, settings: GeneratorSettings) {
        self.pending = (settings != *self.model.settings()).then_some(settings);
    }

    pub fn seek(&mut self, index: i64) {
        self.apply_pending();
        let origin = self.faults.origin_of(index);
        self.run_up_to(origin);
        while self.index < index {
            self.next();
        }
    }

    fn run_up_to(&mut self, index: i64) {
        let settings = *self.model.settings();
        let delay_s = settings.travel.map_or(0.0, |_| LONGEST_DELAY_S)
            + Pipeline::<BATCH>::DELAY as f64 / SOURCE_RATE_HZ;
        let run_up_s = RUN_UP_TIME_CONSTANTS * Edges::time_constant_s(settings.band) + delay_s;
        self.index =
            (index - (run_up_s * SOURCE_RATE_HZ) as i64).div_euclid(TICK_SAMPLES) * TICK_SAMPLES;
        self.noise = Noise::at(settings.seed, Stream::Muscle, self.index);
        self.edges.clear();
        self.shaper.clear();
        self.gate.settle();
        if settings.shape == Shape::MotorUnits {
            // From the same place with and without a delay, so that both fire alike.
            self.index = (index - UNITS_RUN_UP_SAMPLES).div_euclid(TICK_SAMPLES) * TICK_SAMPLES;
            self.noise = Noise::at(settings.seed, Stream::Muscle, self.index);
            self.motor_units.restart(settings.seed, self.index);
        }
        self.set_hz = settings.frequency_hz;
        self.set_rms = self.model.rms();
        self.rms = self.model.base_rms(self.set_rms, self.time_s());
        self.sine_turns = (self.time_s() * self.model.target_hz(self.time_s())).fract();
        while self.index < index {
            self.next_muscle_sample();
            self.index += 1;
        }
        self.faults.restart();
        self.tone.restart();
    }

    #[inline]
    pub fn next(&mut self) -> f32 {
        let muscle = self.next_muscle_sample();
        let settings = self.model.settings();
        let noise_seed = if settings.travel.is_some() { !settings.seed } else { settings.seed };
        let sample = match settings.is_reference {
            true => self.next_tone_sample(),
            false => self.faults.disturb(muscle, noise_seed, self.index),
        };
        self.index += 1;
        sample as f32
    }

    /// Follows the muscle's sample, whose making has moved the gate and the motor units on.
    #[inline(never)]
    fn next_tone_sample(&mut self) -> f64 {
        let (time_s, into_tick) = (self.time_s(), self.index.rem_euclid(TICK_SAMPLES));
        if into_tick == 0 || !self.tone.is_tuned() {
            self.tone.tune(&self.model, &self.motor_units.pool, self.target_hz, time_s);
        }
        let settings = self.model.settings();
        // Motor units have the amplitude course in their force.
        let has_envelope = settings.shape != Shape::MotorUnits;
        let envelope = if has_envelope { settings.amplitude_course.factor(time_s) } else { 1.0 };
        let share = (into_tick + 1) as f64 / TICK_SAMPLES as f64;
        let rms = self.earlier_rms + share * (self.rms - self.earlier_rms);
        self.tone.next(rms * envelope * self.gate.value)
    }

    #[inline]
    fn time_s(&self) -> f64 {
        self.index as f64 * (1.0 / SOURCE_RATE_HZ)
    }

    #[inline(always)]
    fn next_muscle_sample(&mut self) -> f64 {
        if self.index % TICK_SAMPLES == 0 {
            self.tick();
        }
        self.gain += self.gain_step;
        let noise = self.shaped[self.index.rem_euclid(TICK_SAMPLES) as usize];
        let settings = self.model.settings();
        let envelope = settings.amplitude_course.factor(self.time_s());
        let raw = match settings.shape {
            Shape::DeAngelis | Shape::Shwedyk => noise * envelope,
            Shape::Sine => {
                self.sine_turns = (self.sine_turns + self.tuned_hz / SOURCE_RATE_HZ).fract();
                libm::sin(TAU * self.sine_turns) * envelope
            }
            Shape::MotorUnits => self.motor_units.next(self.index),
            Shape::MWaves => m_waves::sample(&self.model, self.base_hz, self.index) * envelope,
        };
        let sample = raw * self.gain * self.gate.next(settings.amplitude_course.rise_s);
        match &settings.travel {
            Some(travel) => self.delay_line.process(sample, self.index, travel, self.tuned_hz),
            None => sample,
        }
    }

    #[inline(never)]
    fn tick(&mut self) {
        let old_gain = self.unit_gain * self.rms;
        let reshaped = self.apply_pending();
        let settings = self.model.settings();
        glide(&mut self.set_hz, settings.frequency_hz);
        glide(&mut self.set_rms, self.model.rms());
        let end_s = (self.index + TICK_SAMPLES) as f64 / SOURCE_RATE_HZ;
        self.earlier_rms =
            std::mem::replace(&mut self.rms, self.model.base_rms(self.set_rms, end_s));
        self.base_hz = self.model.base_hz(self.set_hz, self.time_s());
        let target_hz = self.base_hz * settings.frequency_course.factor(self.time_s());
        self.target_hz = target_hz;
        if settings.shape == Shape::MotorUnits {
            self.motor_units.tick(settings, target_hz, self.index, TICK_SAMPLES);
        }
        if target_hz != self.tuned_hz {
            self.retune(target_hz);
        }
        // The noise runs under the other shapes too, to keep its place on the timeline.
        let mut noise = self.noise.next_batch();
        self.edges.process(&mut noise);
        self.shaped = noise.map(|sample| self.shaper.process(sample.into()));
        let new_gain = self.unit_gain * self.rms;
        // Another shape has another scale, so the old gain would be wrong for it.
        self.gain = if reshaped { new_gain } else { old_gain };
        self.gain_step = (new_gain - self.gain) / TICK_SAMPLES as f64;
    }

    fn retune(&mut self, target_hz: f64) {
        let GeneratorSettings { shape, band, .. } = *self.model.settings();
        let tuning = self.model.tuning(target_hz);
        self.shaper.tune(shape, tuning.warped_cutoff);
        self.tuned_hz = if shape == Shape::Sine {
            target_hz.clamp(band.low_hz, band.high_hz)
        } else {
            target_hz
        };
        self.unit_gain = match shape {
            Shape::DeAngelis | Shape::Shwedyk => tuning.gain,
            Shape::Sine => SQRT_2 / Spline::power_gain(self.tuned_hz).sqrt(),
            Shape::MotorUnits | Shape::MWaves => 1.0,
        };
    }

    /// Returns whether the shape changed.
    fn apply_pending(&mut self) -> bool {
        let Some(new) = self.pending.take() else { return false };
        let old = *self.model.settings();
        if new.seed != old.seed {
            self.noise = Noise::at(new.seed, Stream::Muscle, self.index);
            self.faults.restart();
        }
        if new.shape == Shape::MotorUnits && (new.seed, new.shape) != (old.seed, old.shape) {
            self.motor_units.restart(new.seed, self.index);
        }
        if new.band != old.band {
            self.edges.tune(&Edges::new(new.band, SOURCE_RATE_HZ));
        }
        if new.faults != old.faults || new.seed != old.seed {
            self.faults.set(&new.faults, new.seed);
        }
        if (new.shape, new.is_reference) != (old.shape, old.is_reference) {
            self.tone.restart();
        }
        self.tone.reconsider();
        self.model.set(new);
        self.tuned_hz = f64::NAN;
        new.shape != old.shape
    }
}

/// Ends exactly on the target, so that silence is zero and a steady filter is not retuned.
fn glide(value: &mut f64, target: f64) {
    let gap = target - *value;
    *value = if gap.abs() < ARRIVED { target } else { *value + GLIDE_PER_TICK * gap };
}
