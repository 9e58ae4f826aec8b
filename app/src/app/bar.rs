//! The controls that choose the input.

use egui::{Button, ComboBox, Label, RichText, Role, Ui, WidgetInfo};
use myobench_live::config::MOST_INPUTS;
use myobench_ui::theme::{DIM, ORANGE};

use crate::input::{Choice, Input, State};

const NONE: &str = "None";
const DEVICE_WIDTH: f32 = 210.0;
const LOCKED: &str = "A trial is under way, and this would end it.";

pub fn show(ui: &mut Ui, input: &Input, is_in_trial: bool) {
    let before = input.choice();
    let mut choice = before.clone();
    let controls = ui.add_enabled_ui(!is_in_trial, |ui| {
        ui.weak("Input");
        device(ui, input, &mut choice);
        choice.iter_mut().for_each(|choice| channels(ui, choice));
    });
    controls.response.on_disabled_hover_text(LOCKED);
    if choice != before {
        input.choose(choice);
    }
    if let State::Running { rate_hz, lost_s } = input.state() {
        let rate = format!("{} kHz", rate_hz / 1000.0);
        let text = match lost_s > 0.0 {
            true => RichText::new(format!("{rate}, {lost_s:.2} s lost")).color(ORANGE),
            false => RichText::new(rate).color(DIM),
        };
        ui.add(Label::new(text).truncate())
            .on_hover_text("Samples that the driver has lost are marked as missing in the take.");
    }
}

fn device(ui: &mut Ui, input: &Input, choice: &mut Option<Choice>) {
    let name = choice.as_ref().map_or(NONE, |choice| &choice.device.name).to_owned();
    let list = ComboBox::from_id_salt("device").width(DEVICE_WIDTH).truncate().selected_text(name);
    let list = ui.allocate_ui([DEVICE_WIDTH, ui.available_height()].into(), |ui| {
        list.show_ui(ui, |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            if ui.selectable_label(choice.is_none(), NONE).clicked() {
                *choice = None;
            }
            let devices = match input.devices() {
                Some(Ok(devices)) if !devices.is_empty() => devices,
                Some(Ok(_)) => return drop(ui.weak("No input was found.")),
                Some(Err(cause)) => {
                    return drop(ui.weak(format!("Cannot list the inputs: {cause}")));
                }
                None => return drop(ui.weak("Looking for inputs.")),
            };
            for device in devices {
                let is_chosen = choice.as_ref().is_some_and(|own| own.device.id == device.id);
                if ui.selectable_label(is_chosen, &device.name).clicked() {
                    let channels = choice.take().map(|own| own.channels).unwrap_or_default();
                    *choice = Some(Choice::new(device, channels));
                }
            }
        })
    });
    let list = list.inner.response.on_hover_text("The audio interface that the amplifier is on.");
    list.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, "Input device"));
    if list.clicked() {
        input.list_again();
    }
}

/// Only the last input can go, so that no muscle's name or MVC slips to another channel.
fn channels(ui: &mut Ui, Choice { device, channels }: &mut Choice) {
    ui.weak(if channels.len() > 1 { "Channels" } else { "Channel" });
    ui.spacing_mut().item_spacing.x = 3.0;
    let taken = channels.clone();
    for (channel, number) in channels.iter_mut().zip(1..) {
        let menu = ui.menu_button((*channel + 1).to_string(), |ui| {
            egui::ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
                for other in 0..device.channels {
                    let button =
                        Button::selectable(other == *channel, format!("Channel {}", other + 1));
                    if ui
                        .add_enabled(other == *channel || !taken.contains(&other), button)
                        .clicked()
                    {
                        *channel = other;
                    }
                }
            });
        });
        let menu =
            menu.response.on_hover_text(format!("The device's channel that is input {number}."));
        menu.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("Channel of input {number}"))
        });
    }
    let free = (0..device.channels).find(|channel| !channels.contains(channel));
    let free = free.filter(|_| channels.len() < MOST_INPUTS);
    if ui.add_enabled(free.is_some(), Button::new("+")).on_hover_text("Adds a channel.").clicked() {
        channels.extend(free);
    }
    if ui
        .add_enabled(channels.len() > 1, Button::new("-"))
        .on_hover_text("Removes the last.")
        .clicked()
    {
        channels.pop();
    }
}

/// What the user must know of the input, and whether it is a failure.
pub fn warning(input: &Input) -> Option<(String, bool)> {
    let device = input.choice()?.device;
    let name = &device.name;
    match input.state() {
        State::Failed { cause, was_lost: true } => Some((
            format!("{name} was lost: {cause}. The take has ended, and measuring goes on when it returns."),
            true,
        )),
        State::Failed { cause, was_lost: false } => {
            Some((format!("Waiting for {name}: {cause}."), true))
        }
        _ => device.looks_like_a_laptops_microphone().then(|| {
            let text = format!(
                "{name} looks like a computer's own microphone. Such inputs are filtered for speech, \
                 which moves MDF. Use an interface's line input."
            );
            (text, false)
        }),
    }
}
