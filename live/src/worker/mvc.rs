//! A capture of maximal contractions on every muscle and the force, with time to get ready.

use myobench_dsp::{Flags, MvcCapture, Trace};
use myobench_results::median;
use myobench_take::MaximalEffort;

use crate::config::{Config, PerInput};
use crate::message::Start;
use crate::view::{Attempt, Attempts, LEVEL_STEP_S, MvcPhase, MvcView};

const READY_S: f64 = 3.0;
/// From the click to the end of the contraction.
pub const ATTEMPT_WITH_READY_S: f64 = READY_S + MvcCapture::ATTEMPT_S;
/// The force's zero is read this early in getting set, before anyone takes up the strain.
const ZERO_S: f64 = 1.5;
/// A force that reads this much has run into the converter's limit.
const CLIPPED_FORCE: f64 = 0.999;

fn steps_in(seconds: f64) -> usize {
    (seconds / LEVEL_STEP_S).round() as usize
}

/// An attempt under way. Each input counts its time by its own steps, so a render keeps time too.
#[derive(Default)]
struct Trying {
    steps: usize,
    /// A muscle's, which are reviewed once it is over.
    samples: Vec<f32>,
    has_clipped: bool,
    force: Vec<f64>,
}

#[derive(Default)]
struct InputAttempts {
    trying: Option<Trying>,
    attempts: Attempts,
    rested_s: f64,
}

#[derive(Default)]
pub struct Mvc {
    inputs: PerInput<InputAttempts>,
    /// The muscle whose time the cues follow.
    pacing_input: usize,
    /// The attempt that was last begun.
    index: usize,
}

impl Mvc {
    /// An attempt that was made before is replaced once the new one is over. Returns whether it
    /// has begun.
    pub fn begin_attempt(&mut self, index: usize, pacing_input: usize) -> bool {
        if index >= MvcCapture::ATTEMPTS || self.inputs[self.pacing_input].trying.is_some() {
            return false;
        }
        self.index = index;
        self.pacing_input = pacing_input;
        self.inputs.iter_mut().for_each(|own| own.trying = Some(Trying::default()));
        true
    }

    /// Takes the next of an input's kept signal.
    pub fn push_samples(&mut self, input: usize, samples: &[f32]) {
        let trying = self.inputs.get_mut(input).and_then(|own| own.trying.as_mut());
        // A spare input has no traces, which would end its attempt.
        trying.filter(|it| it.steps > 0).into_iter().for_each(|it| it.samples.extend(samples));
    }

    /// Returns whether an attempt has just ended in which this muscle did not contract.
    pub fn push_trace(&mut self, input: usize, trace: &Trace, take: &Start) -> bool {
        let Some(own) = self.inputs.get_mut(input) else { return false };
        own.rested_s += LEVEL_STEP_S;
        let Some(trying) = &mut own.trying else { return false };
        trying.steps += 1;
        trying.has_clipped |=
            trying.steps > steps_in(READY_S) && trace.flags.contains(Flags::CLIPPING);
        let Some(Trying { samples, has_clipped, .. }) =
            own.trying.take_if(|trying| trying.steps >= steps_in(ATTEMPT_WITH_READY_S))
        else {
            return false;
        };
        let rate_hz = take.design.analysis_rate_hz;
        let from_s = samples.len() as f64 / rate_hz - MvcCapture::ATTEMPT_S;
        let Config { rig, review, .. } = take.config;
        let effort = MaximalEffort::in_samples(samples, rate_hz, from_s, rig.analysis, review);
        let Some(size) = effort.ok().and_then(|effort| effort.rms) else { return true };
        own.attempts[self.index] = Some(Attempt { size, zero: 0.0, has_clipped });
        own.rested_s = 0.0;
        false
    }

    pub fn push_force(&mut self, input: usize, reading: f64) {
        let Some(own) = self.inputs.get_mut(input) else { return };
        own.trying.iter_mut().for_each(|trying| trying.force.push(reading));
        if let Some(trying) =
            own.trying.take_if(|it| it.force.len() >= steps_in(ATTEMPT_WITH_READY_S))
        {
            own.attempts[self.index] = best_second_of_force(&trying.force);
        }
    }

    pub fn view(&self) -> MvcView {
        let pacing = &self.inputs[self.pacing_input];
        let phase = match pacing.trying.as_ref().map(|it| it.steps as f64 * LEVEL_STEP_S) {
            Some(time_s) if time_s < READY_S => MvcPhase::GettingSet { left_s: READY_S - time_s },
            Some(time_s) => MvcPhase::Contracting { left_s: ATTEMPT_WITH_READY_S - time_s },
            None => MvcPhase::Resting { rested_s: pacing.rested_s },
        };
        MvcView {
            phase,
            is_made: std::array::from_fn(|index| {
                self.inputs.iter().any(|own| own.attempts[index].is_some())
            }),
            attempts: self.inputs.each_ref().map(|own| own.attempts),
        }
    }
}

fn best_second_of_force(readings: &[f64]) -> Option<Attempt> {
    let zero = median(readings[..steps_in(ZERO_S)].iter().copied().filter(|it| it.is_finite()))?;
    let contraction = &readings[steps_in(READY_S)..];
    let swings = contraction
        .windows(steps_in(1.0))
        .map(|second| second.iter().sum::<f64>() / second.len() as f64 - zero);
    let size = swings.filter(|it| it.is_finite()).max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    let has_clipped = contraction.iter().any(|reading| reading.abs() >= CLIPPED_FORCE);
    Some(Attempt { size, zero, has_clipped })
}
