//! What each input carries, and its gain. Only these parameters differ between the editions.

use myobench_common::{ParameterFactory, exact};
use myobench_dsp::Role;
use myobench_take as take;
use nice_plug::prelude::*;

use super::{AnyInput, Montage, SecondInput};
use crate::edition::Edition;
use myobench_live::config::{ArrayWiring, MOST_INPUTS, PerInput};

#[derive(Params)]
pub struct TwoInputs {
    #[id = "second_input"]
    pub second: EnumParam<SecondInput>,
    #[id = "full_scale_1"]
    pub full_scale_1: FloatParam,
    #[id = "full_scale_2"]
    pub full_scale_2: FloatParam,
}

#[derive(Params)]
pub struct EightInputs {
    /// Their ids end in the input's number.
    #[nested(array, group = "Input")]
    pub each: PerInput<OneInput>,
    #[id = "montage"]
    pub montage: EnumParam<Montage>,
}

#[derive(Params)]
pub struct OneInput {
    #[id = "input"]
    pub carries: EnumParam<AnyInput>,
    #[id = "full_scale"]
    pub full_scale: FloatParam,
}

pub enum Inputs {
    Two(Box<TwoInputs>),
    Eight(Box<EightInputs>),
}

// SAFETY: the pointers are into a box that lives as long as this does.
unsafe impl Params for Inputs {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        match self {
            Self::Two(inputs) => inputs.param_map(),
            Self::Eight(inputs) => inputs.param_map(),
        }
    }
}

impl Inputs {
    pub fn new(edition: &Edition, make: &ParameterFactory) -> Self {
        let full_scale = |number: usize| {
            let name = format!("Full Scale {number}");
            ParameterFactory::with_off(make.stepped(&name, 0.0, 0.0..=100_000.0, "", 0), " µV", 0)
        };
        if edition.inputs < MOST_INPUTS {
            return Self::Two(Box::new(TwoInputs {
                second: make.choice("Input 2", SecondInput::Muscle),
                full_scale_1: full_scale(1),
                full_scale_2: full_scale(2),
            }));
        }
        let each = std::array::from_fn(|input| OneInput {
            carries: make.choice(&format!("Input {}", input + 1), AnyInput::Muscle),
            full_scale: full_scale(input + 1),
        });
        Self::Eight(Box::new(EightInputs {
            each,
            montage: make.choice("Montage", Montage::Single),
        }))
    }

    /// When the host gives `connected` channels.
    pub fn roles(&self, connected: usize) -> PerInput<Role> {
        let mut roles = [Role::Unused; MOST_INPUTS];
        match self {
            Self::Two(inputs) => roles[..2].copy_from_slice(&inputs.roles(connected)),
            Self::Eight(inputs) => roles[..connected].copy_from_slice(&inputs.roles()[..connected]),
        }
        roles
    }

    pub fn array(&self, connected: usize) -> Option<ArrayWiring> {
        match self {
            Self::Two(_) => None,
            Self::Eight(inputs) => {
                Some(inputs.array(connected)).filter(ArrayWiring::is_long_enough)
            }
        }
    }

    pub fn full_scale_uv(&self, input: usize) -> Option<f64> {
        let parameter = match self {
            Self::Two(inputs) => *[&inputs.full_scale_1, &inputs.full_scale_2].get(input)?,
            Self::Eight(inputs) => &inputs.each.get(input)?.full_scale,
        };
        Some(exact(parameter).round()).filter(|&microvolts| microvolts > 0.0)
    }
}

impl TwoInputs {
    fn roles(&self, connected: usize) -> [Role; 2] {
        match self.second.value() {
            _ if connected < 2 => [Role::Muscle, Role::Unused],
            SecondInput::Muscle => [Role::Muscle, Role::Muscle],
            SecondInput::Unused => [Role::Muscle, Role::Unused],
            SecondInput::AlongFibres => [Role::MuscleAlongFibres, Role::MuscleAlongFibres],
            SecondInput::Force => [Role::Muscle, Role::Force],
            SecondInput::Trigger => [Role::Muscle, Role::Trigger],
        }
    }
}

impl EightInputs {
    /// A take has one force and one trigger, so only the first of each counts. The velocity along
    /// the fibres is measured apart from these, on differences.
    pub fn roles(&self) -> PerInput<Role> {
        let chosen = self.each.each_ref().map(|input| input.carries.value());
        std::array::from_fn(|input| match chosen[input] {
            AnyInput::Muscle | AnyInput::AlongFibres => Role::Muscle,
            _ if chosen[..input].contains(&chosen[input]) => Role::Unused,
            AnyInput::Unused => Role::Unused,
            AnyInput::Force => Role::Force,
            AnyInput::Trigger => Role::Trigger,
        })
    }

    pub fn array(&self, connected: usize) -> ArrayWiring {
        let is_in_row = std::array::from_fn(|input| {
            input < connected && self.each[input].carries.value() == AnyInput::AlongFibres
        });
        let montage = match self.montage.value() {
            Montage::Monopolar => take::Montage::Monopolar,
            Montage::Single => take::Montage::Single,
            Montage::Double => take::Montage::Double,
        };
        ArrayWiring { is_in_row, montage }
    }
}
