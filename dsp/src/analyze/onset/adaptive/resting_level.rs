//! What rest is: marked by the user, or learned, and then believed once activity has shown it.

use crate::analyze::onset::Rest;
use crate::analyze::onset::learner::Learner;

pub(super) struct RestingLevel {
    /// The power of activity over that of rest, at least: 2 at the middle sensitivity.
    pub over_rest: f32,
    pub marked: Option<Rest>,
    pub learner: Learner,
    /// Whether the learned level has been seen to lie below activity.
    pub is_confirmed: bool,
}

impl RestingLevel {
    pub fn new(over_rest: f32, rate_hz: f64) -> Self {
        Self { over_rest, marked: None, learner: Learner::new(rate_hz), is_confirmed: false }
    }

    /// The level that the tests work against. It may yet prove to be a steady contraction.
    pub fn assumed(&self) -> Option<Rest> {
        self.marked.or(self.learner.rest)
    }

    /// The level, once there is reason to believe that it is rest.
    pub fn believed(&self) -> Option<Rest> {
        self.marked.or(self.learner.rest.filter(|_| self.is_confirmed))
    }

    /// Whether it rests on enough blocks to be taken as exact.
    pub fn is_settled(&self) -> bool {
        self.marked.is_some() || self.learner.is_settled()
    }

    /// The lowest resting power that has been settled on.
    pub fn floor(&self) -> f32 {
        self.marked.map_or(self.learner.floor(), |rest| rest.power)
    }

    /// Up to this power, a signal is as quiet as the floor.
    pub fn most_power_near_floor(&self) -> f32 {
        self.over_rest * self.floor()
    }
}
