//! Controls for parameters. Each change reaches the host as a gesture, so automation records.

use std::f32::consts::PI;

use egui::{
    Align2, Color32, FontId, Pos2, Rect, Response, Role, Sense, Shape, Stroke, TextEdit, Ui,
    UiBuilder, Vec2, WidgetInfo, vec2,
};
use nice_plug::prelude::{BoolParam, Param, ParamSetter};

use crate::theme::{BLUE, CONTROL, DIM, TEXT};

const ROW_HEIGHT: f32 = 22.0;
/// The drag that covers a whole range, and how much slower it is with Shift.
const DRAG_POINTS: f32 = 260.0;
const FINE: f32 = 0.1;
const DRAG_HELP: &str =
    "Drag to change, with Shift for fine steps. Double-click to reset. Right-click to type.";

/// Draws controls that act on a host's parameters.
pub struct Controls<'a> {
    /// `None` without a host.
    pub(crate) setter: Option<ParamSetter<'a>>,
}

fn shown(parameter: &impl Param) -> String {
    parameter.normalized_value_to_string(parameter.unmodulated_normalized_value(), true)
}

impl Controls<'_> {
    fn tell_host(&self, tell: impl FnOnce(&ParamSetter)) {
        if let Some(host) = &self.setter {
            tell(host);
        }
    }

    /// Changes a value and tells the host, within a gesture.
    ///
    /// The framework alone would wait for the host to send the value back (VST3), or to ask for it
    /// (CLAP). Ardour never sends back what cannot be automated, and a host that bypasses a plugin
    /// may do neither.
    fn edit(&self, parameter: &impl Param, normalized: f32) {
        // SAFETY: the pointer is to a borrowed parameter, whose values are atomics. None of ours
        // has a smoother, and the audio thread reads them again after each change.
        unsafe { parameter.as_ptr()._internal_set_normalized_value(normalized) };
        self.tell_host(|host| host.set_parameter_normalized(parameter, normalized));
    }

    fn set_normalized(&self, parameter: &impl Param, normalized: f32) {
        self.tell_host(|host| host.begin_set_parameter(parameter));
        self.edit(parameter, normalized);
        self.tell_host(|host| host.end_set_parameter(parameter));
    }

    /// Sets a parameter in one whole gesture.
    pub fn set<P: Param>(&self, parameter: &P, value: P::Plain) {
        self.set_normalized(parameter, parameter.preview_normalized(value));
    }

    /// A large round control that fills `place`.
    pub fn knob(
        &self,
        ui: &mut Ui,
        place: Rect,
        parameter: &impl Param,
        colour: Color32,
        tip: &str,
    ) {
        let response =
            ui.interact(place, ui.auto_id_with(parameter.name()), Sense::click_and_drag());
        let radius = (place.width().min(place.height() - 8.0) / 2.0 - 8.0).max(10.0);
        let centre = place.center() - vec2(0.0, 2.0);
        let at = |share: f32| centre + radius * Vec2::angled(PI * (0.75 + 1.5 * share));
        let arc =
            |share: f32| (0..=64).map(|step| at(share * step as f32 / 64.0)).collect::<Vec<Pos2>>();
        let painter = ui.painter();
        let share = parameter.unmodulated_normalized_value();
        painter.add(Shape::line(arc(1.0), Stroke::new(8.0, CONTROL)));
        painter.add(Shape::line(arc(share), Stroke::new(8.0, colour)));
        painter.circle_filled(at(share), if response.hovered() { 9.0 } else { 7.5 }, TEXT);
        let text = shown(parameter);
        let (number, unit) = text.split_once(' ').unwrap_or((&text, ""));
        painter.text(
            centre,
            Align2::CENTER_CENTER,
            number,
            FontId::proportional((0.55 * radius).floor()),
            TEXT,
        );
        painter.text(
            centre + vec2(0.0, 0.5 * radius),
            Align2::CENTER_CENTER,
            unit,
            FontId::proportional(13.0),
            DIM,
        );
        painter.text(
            centre + vec2(0.0, 0.71 * radius + 10.0),
            Align2::CENTER_TOP,
            parameter.name(),
            FontId::proportional(14.5),
            TEXT,
        );
        self.operate(
            ui,
            response,
            Rect::from_center_size(centre, vec2(90.0, ROW_HEIGHT)),
            parameter,
            tip,
        );
    }

    /// A row with a name, a bar to drag, and a button for one step each way.
    pub fn number(&self, ui: &mut Ui, parameter: &impl Param, tip: &str) {
        let place = self.row(ui, parameter, tip);
        let (less, rest) = place.split_left_right_at_x(place.left() + 18.0);
        let (bar, more) = rest.split_left_right_at_x(place.right() - 18.0);
        let share = parameter.unmodulated_normalized_value();
        let steps = [
            (less, "−", "Lower", parameter.previous_normalized_step(share, true)),
            (more, "+", "Raise", parameter.next_normalized_step(share, true)),
        ];
        for (place, sign, verb, normalized) in steps {
            let name = format!("{verb} {}", parameter.name());
            let response =
                ui.interact(place, ui.auto_id_with(&name), Sense::click()).on_hover_text(&name);
            response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
            let colour = if response.hovered() { TEXT } else { DIM };
            ui.painter().text(
                place.center(),
                Align2::CENTER_CENTER,
                sign,
                FontId::proportional(15.0),
                colour,
            );
            if response.clicked() {
                self.set_normalized(parameter, normalized);
            }
        }
        let response = ui.interact(bar, ui.auto_id_with(parameter.name()), Sense::click_and_drag());
        let painter = ui.painter();
        painter.rect_filled(bar, 4.0, ui.style().interact(&response).bg_fill);
        painter.rect_filled(bar.with_max_x(bar.left() + share * bar.width()), 4.0, BLUE);
        painter.text(
            bar.center(),
            Align2::CENTER_CENTER,
            shown(parameter),
            FontId::proportional(13.0),
            TEXT,
        );
        self.operate(ui, response, bar, parameter, tip);
    }

    /// A row with a name and a list.
    pub fn choice(&self, ui: &mut Ui, parameter: &impl Param, tip: &str) {
        let place = self.row(ui, parameter, tip);
        self.list(
            &mut ui.new_child(UiBuilder::new().max_rect(place)),
            parameter,
            place.width(),
            tip,
        );
    }

    /// A list by itself.
    pub fn list(&self, ui: &mut Ui, parameter: &impl Param, width: f32, tip: &str) {
        let steps = parameter.step_count().unwrap_or(1);
        let list = egui::ComboBox::from_id_salt(parameter.name()).width(width).truncate();
        let shown_list = list.selected_text(shown(parameter)).show_ui(ui, |ui| {
            for normalized in (0..=steps).map(|step| step as f32 / steps as f32) {
                let text = parameter.normalized_value_to_string(normalized, true);
                if ui.selectable_label(text == shown(parameter), text).clicked() {
                    self.set_normalized(parameter, normalized);
                }
            }
        });
        let response = shown_list.response.on_hover_text(format!("{tip}\nDouble-click to reset."));
        response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, parameter.name()));
        if response.double_clicked() {
            self.set_normalized(parameter, parameter.default_normalized_value());
        }
    }

    /// A row with a name and a switch.
    pub fn switch(&self, ui: &mut Ui, parameter: &BoolParam, tip: &str) {
        let place = self.row(ui, parameter, tip);
        let button =
            egui::Button::new(shown(parameter)).selected(parameter.value()).min_size(place.size());
        let response =
            ui.new_child(UiBuilder::new().max_rect(place)).add(button).on_hover_text(tip);
        response.widget_info(|| {
            WidgetInfo::selected(Role::CheckBox, true, parameter.value(), parameter.name())
        });
        if response.clicked() {
            self.set(parameter, !response.double_clicked() && !parameter.value());
        }
    }

    /// Writes the name, and returns the place for the control.
    fn row(&self, ui: &mut Ui, parameter: &impl Param, tip: &str) -> Rect {
        let (row, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
        ui.painter().text(
            row.left_center(),
            Align2::LEFT_CENTER,
            parameter.name(),
            FontId::proportional(13.0),
            DIM,
        );
        response.on_hover_text(tip);
        row.with_min_x(row.right() - (0.54 * row.width()).clamp(140.0, 220.0))
    }

    fn operate(
        &self,
        ui: &mut Ui,
        response: Response,
        typing_place: Rect,
        parameter: &impl Param,
        tip: &str,
    ) {
        let id = response.id;
        let value = parameter.unmodulated_normalized_value();
        response.widget_info(|| WidgetInfo::slider(true, value.into(), parameter.name()));
        if response.drag_started_by(egui::PointerButton::Primary) {
            self.tell_host(|host| host.begin_set_parameter(parameter));
            ui.data_mut(|data| data.insert_temp(id, value));
        }
        // The dragged value is kept apart, since the parameter's own snaps to steps.
        if let Some(held) = ui.data(|data| data.get_temp::<f32>(id)) {
            let delta = response.drag_delta();
            let speed = if ui.input(|it| it.modifiers.shift) { FINE } else { 1.0 };
            let moved = (held + (delta.x - delta.y) * speed / DRAG_POINTS).clamp(0.0, 1.0);
            if moved != held {
                self.edit(parameter, moved);
                ui.data_mut(|data| data.insert_temp(id, moved));
            }
            if !response.dragged() {
                self.tell_host(|host| host.end_set_parameter(parameter));
                ui.data_mut(|data| data.remove::<f32>(id));
            }
        }
        if response.double_clicked() {
            self.set_normalized(parameter, parameter.default_normalized_value());
        }
        let begins_typing = response.secondary_clicked();
        response.on_hover_text(format!("{tip}\n{DRAG_HELP}"));
        let Some(mut text) =
            ui.data_mut(|data| data.remove_temp::<String>(id)).or(begins_typing.then(String::new))
        else {
            return;
        };
        let field = TextEdit::singleline(&mut text)
            .hint_text(crate::placeholder(format!("was {}", shown(parameter))))
            .desired_width(typing_place.width());
        let field =
            ui.new_child(UiBuilder::new().max_rect(typing_place)).add(field.id(id.with("typing")));
        if begins_typing {
            field.request_focus();
        }
        if begins_typing || field.has_focus() {
            ui.data_mut(|data| data.insert_temp(id, text));
        } else if !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            parameter
                .string_to_normalized_value(&text)
                .inspect(|&typed| self.set_normalized(parameter, typed));
        }
    }
}
