//! The muscle fatigue monitor's tracker (DeAngelis, Gilmore and De Luca 1990): a low-pass and a
//! high-pass filter are steered until their outputs have equal power.

use crate::Band;
use crate::analyze::settings::LONGEST_WINDOW_S;
use crate::analyze::{AnalyzerSettings, samples};
use crate::numerics::{Split, Svf, warp};
use crate::ring::Ring;

/// The dampings of a fourth-order Butterworth filter.
const DAMPINGS: [f64; 2] = [0.765_366_864_730_179_5, 1.847_759_065_022_573_5];
const TICK_SAMPLES: u64 = 8;
/// The loop's gain is divided by the power over about this time, so that level does not matter.
const POWER_MEMORY_S: f64 = 0.25;
/// How much the balance of power changes per unit of log frequency, for the generator's noise at
/// 100 Hz. For a sine it is 4, so the loop follows a sine over three times as fast.
const NOISE_SLOPE: f64 = 1.1;
const FIRST_HZ: f64 = 100.0;
/// One tick moves the frequency by at most this share.
const LARGEST_STEP: f64 = 0.2;
/// Less is silence, in which the loop holds still.
const LEAST_ENERGY: f64 = 1e-30;

#[derive(Default)]
struct Loop {
    gain_per_tick: f64,
    memory_per_tick: f64,
    band: Band,
    hz: f64,
    /// The first section gives both outputs, and each goes through a second.
    sections: [Svf; 3],
    low_energy: f64,
    high_energy: f64,
    mean_energy: f64,
    samples: u64,
}

pub(in crate::analyze) struct Servo {
    rate_hz: f64,
    steering: Option<Loop>,
    ticks_hz: Ring<f32>,
}

impl Servo {
    pub fn new(rate_hz: f64) -> Self {
        let ticks = samples(LONGEST_WINDOW_S, rate_hz) / TICK_SAMPLES;
        Self { rate_hz, steering: None, ticks_hz: Ring::new(ticks as usize) }
    }

    pub fn restart(&mut self, settings: &AnalyzerSettings) {
        let tick_s = TICK_SAMPLES as f64 / self.rate_hz;
        self.ticks_hz.clear();
        self.steering = settings.servo_time_constant_s.map(|time_constant_s| Loop {
            gain_per_tick: tick_s / (NOISE_SLOPE * time_constant_s),
            memory_per_tick: tick_s / POWER_MEMORY_S,
            band: settings.band,
            hz: FIRST_HZ,
            ..Loop::default()
        });
    }

    /// What the loop showed at a recent sample.
    pub fn hz_at(&self, index: u64) -> Option<f32> {
        self.steering.as_ref().map(|_| self.ticks_hz.get(index / TICK_SAMPLES))
    }

    #[inline]
    pub fn process_all(&mut self, samples: &[f32]) {
        if self.steering.is_some() {
            samples.iter().for_each(|&sample| self.process(sample));
        }
    }

    #[inline]
    pub fn process(&mut self, sample: f32) {
        let Some(steering) = &mut self.steering else { return };
        if steering.samples.is_multiple_of(TICK_SAMPLES) {
            steering.steer(self.rate_hz);
            self.ticks_hz.push(steering.hz as f32);
        }
        steering.samples += 1;
        let Split { low, high } = steering.sections[0].split(sample.into());
        steering.low_energy += steering.sections[1].split(low).low.powi(2);
        steering.high_energy += steering.sections[2].split(high).high.powi(2);
    }
}

impl Loop {
    fn steer(&mut self, rate_hz: f64) {
        let low = std::mem::take(&mut self.low_energy);
        let high = std::mem::take(&mut self.high_energy);
        let memory =
            self.memory_per_tick.max(TICK_SAMPLES as f64 / self.samples.max(TICK_SAMPLES) as f64);
        self.mean_energy += memory * (low + high - self.mean_energy);
        if self.mean_energy > LEAST_ENERGY {
            let step = (self.gain_per_tick * (high - low) / self.mean_energy)
                .clamp(-LARGEST_STEP, LARGEST_STEP);
            self.hz = (self.hz * (1.0 + step)).clamp(self.band.low_hz, self.band.high_hz);
        } else {
            self.mean_energy = 0.0;
        }
        let warped = warp(self.hz, rate_hz);
        for (section, damping) in
            self.sections.iter_mut().zip([DAMPINGS[0], DAMPINGS[1], DAMPINGS[1]])
        {
            section.tune(warped, damping);
            section.flush_tiny_state();
        }
    }
}
