//! A capture of maximal contractions on every muscle and the force, with time to get ready.

use myobench_dsp::{Flags, MvcCapture, Trace};
use myobench_results::median;
use myobench_take::MaximalEffort;

use super::rest_check::RestCheck;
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
/// A force that moves less than this many times its range at rest, or than this share of full
/// scale, has only drifted.
const LEAST_SWING_OVER_REST: f64 = 3.0;
const LEAST_SWING: f64 = 1e-3;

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
    /// Forgets the one that is under way, whose signal has a break.
    pub fn drop_attempt(&mut self) {
        self.inputs.iter_mut().for_each(|input| input.trying = None);
    }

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
    pub fn push_trace(
        &mut self,
        input: usize,
        trace: &Trace,
        take: &Start,
        rest: &mut RestCheck,
    ) -> bool {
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
        let is_active = |rms: &f64| 20.0 * rms.log10() > f64::from(rest.active_dbfs());
        let Some(size) = effort.ok().and_then(|effort| effort.rms).filter(is_active) else {
            return true;
        };
        own.attempts[self.index] = Some(Attempt { size, zero: 0.0, has_clipped });
        own.rested_s = 0.0;
        false
    }

    /// Returns whether an attempt has just ended in which there was no force.
    pub fn push_force(&mut self, input: usize, reading: f64) -> bool {
        let Some(own) = self.inputs.get_mut(input) else { return false };
        own.trying.iter_mut().for_each(|trying| trying.force.push(reading));
        let is_over = |trying: &mut Trying| trying.force.len() >= steps_in(ATTEMPT_WITH_READY_S);
        let Some(trying) = own.trying.take_if(is_over) else { return false };
        let attempt = best_second_of_force(&trying.force);
        own.attempts[self.index] = attempt.or(own.attempts[self.index]);
        attempt.is_none()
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
    let at_rest =
        readings[..steps_in(ZERO_S)].iter().copied().filter(|reading| reading.is_finite());
    let zero = median(at_rest.clone())?;
    // The median, since someone may be early to take up the strain.
    let rest_range = 4.0 * median(at_rest.map(|reading| (reading - zero).abs()))?;
    let contraction = &readings[steps_in(READY_S)..];
    let swings = contraction
        .windows(steps_in(1.0))
        .map(|second| second.iter().sum::<f64>() / second.len() as f64 - zero);
    let size = swings.filter(|it| it.is_finite()).max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    let has_clipped = contraction.iter().any(|reading| reading.abs() >= CLIPPED_FORCE);
    let least_swing = LEAST_SWING.max(LEAST_SWING_OVER_REST * rest_range);
    (size.abs() >= least_swing).then_some(Attempt { size, zero, has_clipped })
}
