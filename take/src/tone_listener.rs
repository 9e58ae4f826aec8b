//! Notices a reference tone in an input that was not said to carry one.

use myobench_dsp::reference::ReferenceMeter;

use crate::Result;

const STEP_S: f64 = 0.01;
/// Noise passes for the tone for a moment now and then, but not for this many steps in a row.
const LEAST_STEPS_IN_A_ROW: u32 = 5;
/// Half a second of such runs, so that short bursts add up.
const LEAST_STEPS: u32 = 50;
/// A line in a muscle's rest, such as a harmonic of hum, does not have this much of its power.
const LEAST_SHARE_OF_POWER: f64 = 0.8;
/// An input that carries something else at -50 dBFS or more for this long is no reference.
const LOUD_RMS: f64 = 0.003;
const LONGEST_LOUD_S: f64 = 2.0;

/// Listens for the tone.
pub struct ToneListener {
    meter: ReferenceMeter,
    rate_hz: f64,
    steps_in_a_row: u32,
    steps: u32,
    /// Power times seconds.
    tone_energy: f64,
    input_energy: f64,
    /// Since the tone last sounded.
    loud_s: f64,
}

impl ToneListener {
    /// For an input with this sample rate.
    pub fn new(rate_hz: f64) -> Result<Self> {
        Ok(Self {
            meter: ReferenceMeter::new(rate_hz, STEP_S, STEP_S)?,
            rate_hz,
            steps_in_a_row: 0,
            steps: 0,
            tone_energy: 0.0,
            input_energy: 0.0,
            loud_s: 0.0,
        })
    }

    /// Takes the next samples. They are judged together, so they should be few.
    pub fn listen(&mut self, samples: &[f32]) {
        let steps_before = self.steps;
        self.meter.process(samples, |frame| {
            self.steps_in_a_row = if frame.mdf_hz.is_some() { self.steps_in_a_row + 1 } else { 0 };
            self.steps += u32::from(self.steps_in_a_row >= LEAST_STEPS_IN_A_ROW);
            self.tone_energy += f64::from(frame.rms).powi(2) * STEP_S;
        });
        let (power, seconds) = (variance(samples), samples.len() as f64 / self.rate_hz);
        self.input_energy += power * seconds;
        if self.steps > steps_before {
            self.loud_s = 0.0;
        } else if power > LOUD_RMS * LOUD_RMS {
            self.loud_s += seconds;
        }
    }

    /// Whether the tone has sounded, with whatever else.
    pub fn has_heard(&self) -> bool {
        self.steps >= LEAST_STEPS
    }

    /// Whether it has been nearly all of the input, which then is no muscle.
    pub fn is_reference(&self) -> bool {
        self.has_heard() && self.tone_energy > LEAST_SHARE_OF_POWER * self.input_energy
    }

    /// Whether the input has lately carried something else.
    pub fn is_something_else(&self) -> bool {
        self.loud_s >= LONGEST_LOUD_S
    }
}

/// Of the samples that are numbers.
fn variance(samples: &[f32]) -> f64 {
    let numbers =
        samples.iter().filter(|sample| sample.is_finite()).map(|&sample| f64::from(sample));
    let count = numbers.clone().count().max(1) as f64;
    let mean = numbers.clone().sum::<f64>() / count;
    numbers.map(|number| (number - mean).powi(2)).sum::<f64>() / count
}
