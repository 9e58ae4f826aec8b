//! The settings of each input.

use egui::Ui;
use myobench_dsp::Role;
use myobench_live::config::REFERENCE_INPUT;
use myobench_ui::theme::ORANGE;
use myobench_ui::{Controls, banner};

use super::channel;
use crate::parameters::{AnyInput, EightInputs, Inputs, Parameters, SecondInput, TwoInputs};

const LIST_WIDTH: f32 = 104.0;
const FULL_SCALE_TIP: &str =
    "The microvolts at the electrodes that give 0 dBFS here. Off shows full scale.";

pub fn show(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    match &parameters.inputs {
        Inputs::Two(inputs) if parameters.reference.value() => {
            controls.number(ui, &inputs.full_scale_1, FULL_SCALE_TIP)
        }
        Inputs::Two(inputs) => two(ui, controls, parameters, inputs),
        Inputs::Eight(inputs) => eight(ui, controls, parameters, inputs),
    }
    let tip = "Input 2 is the generator's reference tone, whatever else it is set to. The trend then shows the truth.";
    controls.switch(ui, &parameters.reference, tip);
}

fn two(ui: &mut Ui, controls: &Controls, parameters: &Parameters, inputs: &TwoInputs) {
    let second = inputs.second.value();
    let tip = "What the right channel carries. Along the Fibres gives conduction velocity; Force needs a DC-coupled input.";
    controls.choice(ui, &inputs.second, tip);
    if second == SecondInput::AlongFibres {
        velocity(ui, controls, parameters);
    }
    controls.number(ui, &inputs.full_scale_1, FULL_SCALE_TIP);
    if matches!(second, SecondInput::Muscle | SecondInput::AlongFibres) {
        controls.number(ui, &inputs.full_scale_2, FULL_SCALE_TIP);
    }
}

fn eight(ui: &mut Ui, controls: &Controls, parameters: &Parameters, inputs: &EightInputs) {
    let count = parameters.input_count();
    let roles = &inputs.roles()[..count];
    for (index, input) in inputs.each.iter().enumerate().take(count) {
        ui.horizontal(|ui| {
            ui.label((index + 1).to_string());
            if index == REFERENCE_INPUT && parameters.reference.value() {
                ui.weak("The reference tone");
                return;
            }
            let tip = "What this input carries. Along the Fibres adds it to the row that gives conduction velocity; Force needs a DC-coupled input.";
            // A long choice would otherwise widen the list, and squeeze the name.
            let size = egui::vec2(LIST_WIDTH, ui.available_height());
            ui.allocate_ui(size, |ui| controls.list(ui, &input.carries, LIST_WIDTH, tip));
            let width = ui.available_width() - 48.0;
            ui.push_id(index, |ui| channel::name(ui, index, width, parameters));
        });
    }
    let is_overruled = |(index, role): (usize, &Role)| {
        *role == Role::Unused && inputs.each[index].carries.value() != AnyInput::Unused
    };
    if let Some(index) = roles.iter().enumerate().position(is_overruled) {
        let text =
            format!("A take has one force and one trigger. Input {} is left out.", index + 1);
        banner(ui, ORANGE, &text);
    }
    let array = inputs.array(count);
    if array.inputs().next().is_some() {
        let tip = "What the inputs along the fibres hold. They need one gain, and the order that they have on the skin.";
        controls.choice(ui, &inputs.montage, tip);
        velocity(ui, controls, parameters);
        if !array.is_long_enough() {
            let least = array.montage.least_channels();
            banner(ui, ORANGE, &format!("A velocity needs {least} inputs along the fibres."));
        }
    }
    for (input, _) in inputs.each.iter().zip(roles).filter(|(_, role)| role.is_muscle()) {
        controls.number(ui, &input.full_scale, FULL_SCALE_TIP);
    }
}

fn velocity(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    controls.number(ui, &parameters.spacing, "The distance between neighbouring pick-ups.");
    controls.number(ui, &parameters.least_correlation, "Below this the velocity is blank.");
}
