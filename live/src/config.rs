//! All that must stay the same throughout a take.

use myobench_dsp::{AnalyzerSettings, RigSettings, Role};
use myobench_results::ReviewSettings;
use myobench_take::Montage;

/// The audio thread cannot allocate, so what it passes on has room for this many inputs.
pub const MOST_INPUTS: usize = 8;

/// The one that may carry the reference tone, as the generator's second channel does.
pub const REFERENCE_INPUT: usize = 1;

pub type PerInput<T> = [T; MOST_INPUTS];

#[derive(Clone, Copy, PartialEq)]
pub struct Config {
    pub rig: RigSettings,
    pub roles: PerInput<Role>,
    pub array: Option<ArrayWiring>,
    pub review: ReviewSettings,
    /// Whether folders get the signal.
    pub writes_signal: bool,
    pub full_scale_uv: PerInput<Option<f64>>,
    /// How much later than the host's position says the input was picked up.
    pub round_trip_s: f64,
}

impl Config {
    /// Whether an input is left out for as long as it has no signal of its own.
    pub fn may_be_spare(&self, input: usize) -> bool {
        self.roles[input] == Role::Muscle
            && self.roles[..input].iter().any(|role| role.is_muscle())
            && !self.array.is_some_and(|array| array.is_in_row[input])
    }

    /// The roles that a take starts with.
    pub fn roles_without_spares(&self) -> PerInput<Role> {
        std::array::from_fn(|it| if self.may_be_spare(it) { Role::Unused } else { self.roles[it] })
    }

    /// A rest that was marked through other filters has another level.
    pub fn has_filters_of(&self, other: &Self) -> bool {
        let filters = |it: &AnalyzerSettings| (it.band, it.interface_high_pass_hz, it.mains);
        filters(&self.rig.analysis) == filters(&other.rig.analysis)
    }
}

/// The inputs that lie in a row along the fibres, in the order of their numbers.
#[derive(Clone, Copy, PartialEq)]
pub struct ArrayWiring {
    pub is_in_row: PerInput<bool>,
    pub montage: Montage,
}

impl ArrayWiring {
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        (0..MOST_INPUTS).filter(|&input| self.is_in_row[input])
    }

    pub fn is_long_enough(&self) -> bool {
        self.inputs().count() >= self.montage.least_channels()
    }
}
