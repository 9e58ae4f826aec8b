//! What the participant is asked to do.

use std::ops::RangeInclusive;

use myobench_dsp::Role;
use myobench_results::{HoldInput, HoldRule};
use serde::{Deserialize, Serialize};

/// A take opens with this much rest, from which the detector learns the resting level.
pub const LEAD_IN_S: f64 = 3.0;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TaskKind {
    #[default]
    Free,
    Hold,
    Repetitions,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Task {
    pub kind: TaskKind,
    /// The input that the bar shows. Without one it is the force, or else the first muscle.
    pub input: Option<usize>,
    pub target_percent: f64,
    /// The band reaches this far to either side of the target.
    pub tolerance_percent: f64,
    pub failure_s: f64,
    pub contract_s: f64,
    pub rest_s: f64,
    /// After so many repetitions the cue stops.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<u32>,
}

impl Default for Task {
    fn default() -> Self {
        let rule = HoldRule::default();
        Self {
            kind: TaskKind::Free,
            input: None,
            target_percent: rule.target,
            tolerance_percent: rule.tolerance,
            failure_s: rule.failure_s,
            contract_s: 2.0,
            rest_s: 2.0,
            count: None,
        }
    }
}

/// An input that the bar can show.
#[derive(Clone, Copy, PartialEq)]
pub struct BarInput {
    pub input: usize,
    pub is_force: bool,
}

impl BarInput {
    pub fn all(roles: &[Role]) -> impl Iterator<Item = Self> {
        let shown = roles.iter().zip(0..).filter(|(it, _)| it.is_muscle() || **it == Role::Force);
        shown.map(|(&role, input)| Self { input, is_force: role == Role::Force })
    }
}

/// The readings of the force input, with full scale at 1.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ForceScale {
    pub zero: f64,
    /// How far an MVC moves the reading from its zero. Some transducers go negative.
    pub mvc_swing: Option<f64>,
}

impl ForceScale {
    /// Of the MVC, or else of full scale.
    pub fn percent(&self, reading: f64) -> f64 {
        100.0 * (reading - self.zero) / self.mvc_swing.filter(|&it| it != 0.0).unwrap_or(1.0)
    }
}

fn within(value: f64, range: RangeInclusive<f64>) -> f64 {
    value.clamp(*range.start(), *range.end())
}

impl Task {
    pub const TARGET_PERCENT: RangeInclusive<f64> = 2.0..=100.0;
    pub const PHASE_S: RangeInclusive<f64> = 0.5..=60.0;
    pub const MOST_REPETITIONS: u32 = 999;

    /// The band stays clear of rest.
    pub fn tolerance_range_percent(&self) -> RangeInclusive<f64> {
        1.0..=(self.target_percent / 2.0).max(1.0)
    }

    /// A project's file may hold any number.
    pub fn within_limits(mut self) -> Self {
        self.target_percent = within(self.target_percent, Self::TARGET_PERCENT);
        self.tolerance_percent = within(self.tolerance_percent, self.tolerance_range_percent());
        self.failure_s = within(self.failure_s, HoldRule::FAILURE_RANGE_S);
        self.contract_s = within(self.contract_s, Self::PHASE_S);
        self.rest_s = within(self.rest_s, Self::PHASE_S);
        self.count = self.count.filter(|&count| count > 0);
        self
    }

    pub fn band_percent(&self) -> [f64; 2] {
        [self.target_percent - self.tolerance_percent, self.target_percent + self.tolerance_percent]
    }

    pub fn source(&self, roles: &[Role]) -> Option<BarInput> {
        let chosen = BarInput::all(roles).find(|source| Some(source.input) == self.input);
        let force = BarInput::all(roles).find(|source| source.is_force);
        chosen.or(force).or(BarInput::all(roles).next())
    }

    /// The level to hold, or to reach in each repetition.
    pub fn rule(&self, roles: &[Role], force: ForceScale) -> Option<HoldRule> {
        let source = self.source(roles).filter(|_| self.kind != TaskKind::Free)?;
        let mut rule = HoldRule::default();
        rule.target = self.target_percent;
        rule.tolerance = self.tolerance_percent;
        rule.failure_s = self.failure_s;
        if !source.is_force {
            rule.input = HoldInput::Muscle(source.input as u32 + 1);
            return Some(rule);
        }
        rule.input = HoldInput::Force;
        rule.force_zero = force.zero;
        rule.force_mvc = force.mvc_swing.map(|swing| force.zero + swing);
        if rule.force_mvc.is_none() {
            // The rule then takes the input's own unit, in which full scale is 1.
            rule.target /= 100.0;
            rule.tolerance /= 100.0;
        }
        Some(rule)
    }
}
