//! The panel in which a study is set up: the trial, the muscles' names, the task and the markers.

use std::ops::RangeInclusive;

use egui::{
    Align, DragValue, Key, KeyboardShortcut, Layout, Modifiers, RichText, Role, Sense, TextEdit,
    Ui, UiBuilder, WidgetInfo, vec2,
};
use myobench_results::{HoldRule, Trial};
use myobench_ui::section;
use myobench_ui::theme::DIM;

use crate::editor::channel;
use crate::editor::widgets::{Shared, button_if, text_field};
use myobench_live::link::lock;
use myobench_live::study::{
    BarInput, EFFORT_KEYS, HIGHEST_TRIAL, MarkerNotes, Study, Task, TaskKind,
};
use myobench_live::view::View;

const STEP_BUTTON_WIDTH: f32 = 22.0;

pub fn show(ui: &mut Ui, shared: &Shared, view: &View) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(ui.available_width().min(460.0));
        // The worker counts trials up, so the study is edited in place.
        let study = || lock(&shared.parameters.study);
        section(ui, "Trial", true, |ui| trial(ui, &mut study(), shared));
        section(ui, "Task", true, |ui| task(ui, &mut study(), shared, view));
        section(ui, "Muscles", true, |ui| {
            for source in BarInput::all(&shared.roles()).filter(|source| !source.is_force) {
                row(ui, &format!("Input {}", source.input + 1), "The name in the results.", |ui| {
                    channel::name(ui, source.input, ui.available_width() - 38.0, &shared.parameters)
                });
            }
        });
        section(ui, "Markers", true, |ui| markers(ui, &mut study()));
    });
}

/// Laid out as the settings are.
fn row(ui: &mut Ui, name: &str, tip: &str, control: impl FnOnce(&mut Ui)) {
    let (place, _) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
    let control_width = (0.62 * place.width()).clamp(160.0, 260.0);
    let (left, right) = place.split_left_right_at_x(place.right() - control_width);
    let font = egui::FontId::proportional(13.0);
    ui.painter().text(left.left_center(), egui::Align2::LEFT_CENTER, name, font, DIM);
    ui.interact(left, ui.auto_id_with(name), Sense::hover()).on_hover_text(tip);
    let builder = UiBuilder::new().id_salt(name).max_rect(right);
    control(&mut ui.new_child(builder.layout(Layout::left_to_right(Align::Center))));
}

/// Drag it, click it to type, or step it.
fn number(
    ui: &mut Ui,
    [name, unit, tip]: [&str; 3],
    value: &mut f64,
    range: RangeInclusive<f64>,
    step: f64,
) {
    row(ui, name, tip, |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 2.0;
        let width = ui.available_width() - 2.0 * (STEP_BUTTON_WIDTH + 2.0);
        let step_button = |ui: &mut Ui, sign: &str, verb: &str| {
            let response =
                ui.add_sized([STEP_BUTTON_WIDTH, 22.0], egui::Button::new(sign).frame(false));
            response
                .widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{verb} {name}")));
            f64::from(response.clicked()) * step
        };
        *value -= step_button(ui, "−", "Lower");
        let write = |value: f64, _| match value {
            0.0 => "Off".into(),
            _ => format!("{}", (value * 10.0).round() / 10.0),
        };
        let field = DragValue::new(value).range(range.clone()).speed(step / 8.0);
        let field = field.max_decimals(usize::from(step < 1.0)).update_while_editing(false);
        let response = ui.add_sized([width, 22.0], field.custom_formatter(write).suffix(unit));
        let response = response.on_hover_text(format!("{tip}\nDrag to change. Click to type."));
        response.widget_info(|| WidgetInfo::slider(true, *value, name));
        *value = (*value + step_button(ui, "+", "Raise")).clamp(*range.start(), *range.end());
    });
}

fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    [name, tip]: [&str; 2],
    value: &mut T,
    choices: &[(T, &str)],
) {
    row(ui, name, tip, |ui| {
        let shown = choices.iter().find(|choice| choice.0 == *value).map_or("", |choice| choice.1);
        let list = egui::ComboBox::from_id_salt(name).width(ui.available_width()).truncate();
        let list = list.selected_text(shown).show_ui(ui, |ui| {
            choices.iter().for_each(|&(choice, text)| _ = ui.selectable_value(value, choice, text));
        });
        let response = list.response.on_hover_text(tip);
        response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, name));
    });
}

fn trial(ui: &mut Ui, study: &mut Study, shared: &Shared) {
    let text_row = |ui: &mut Ui, [name, hint, tip]: [&str; 3], text: &mut String| {
        let mut has_changed = false;
        row(ui, name, tip, |ui| {
            let field =
                text_field(ui, name, text, hint, ui.available_width(), Trial::MOST_NAME_CHARS);
            has_changed = field.on_hover_text(tip).changed();
        });
        has_changed
    };
    let tip = "It goes into the folder's name and the results, so use a code and not a name.";
    let is_new_participant = text_row(ui, ["Participant code", "P01", tip], &mut study.participant);
    let was_blank = study.condition.is_empty();
    let tip = "What sets this trial apart. Trials are compared by it.";
    let is_new_condition = text_row(ui, ["Condition", "baseline", tip], &mut study.condition);
    if is_new_participant || (is_new_condition && was_blank && study.trial_number.is_none()) {
        let next = lock(&shared.parameters.takes).next_trial_number(&study.participant);
        let is_described = !(study.participant.is_empty() && study.condition.is_empty());
        study.trial_number = is_described.then_some(next);
    }
    let mut trial_number = f64::from(study.trial_number.unwrap_or(0));
    let tip = "It counts up after each take with an effort in it that is logged or saved.";
    number(ui, ["Trial number", "", tip], &mut trial_number, 0.0..=HIGHEST_TRIAL.into(), 1.0);
    study.trial_number = Some(trial_number.round() as u32).filter(|&number| number > 0);
    let notes = TextEdit::multiline(&mut study.notes).hint_text("Notes").desired_rows(2);
    // Enter leaves it, as any other field, so that the space bar is the host's again.
    let notes = notes.return_key(KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter));
    let notes = ui.add(notes.char_limit(Trial::MOST_NOTES_CHARS).desired_width(f32::INFINITY));
    if ui.input(|input| input.key_pressed(Key::Enter) && !input.modifiers.shift) {
        notes.surrender_focus();
    }
    let tip = "They go into every take until you change them. Shift+Enter starts a new line.";
    let notes = notes.on_hover_text(tip);
    ui.ctx().accesskit_node_builder(notes.id, |node| node.set_label("Notes"));
}

fn task(ui: &mut Ui, study: &mut Study, shared: &Shared, view: &View) {
    let task = &mut study.task;
    let kinds = [
        (TaskKind::Free, "No target"),
        (TaskKind::Hold, "Hold"),
        (TaskKind::Repetitions, "Repetitions"),
    ];
    choice(ui, ["Kind", "What the participant's view asks for."], &mut task.kind, &kinds);
    let roles = shared.roles();
    let Some(source) = task.source(&roles) else { return };
    let name = |it: BarInput| match it.is_force {
        true => "Force".into(),
        false => lock(&shared.parameters.stored).name(it.input),
    };
    let names: Vec<(usize, String)> =
        BarInput::all(&roles).map(|it| (it.input, name(it))).collect();
    let names: Vec<_> = names.iter().map(|(input, name)| (*input, name.as_str())).collect();
    let mut input = source.input;
    choice(ui, ["Bar shows", "The input that the participant steers by."], &mut input, &names);
    if input != source.input {
        task.input = Some(input);
    }
    if source.is_force {
        row(ui, "Force at rest", "The reading that counts as no force.", |ui| {
            let reading = view.levels[source.input].filter(|reading| reading.is_finite());
            let tip = "Relax, then click. Capturing an MVC sets it too.";
            if button_if(ui, reading.is_some(), "Set zero", tip) {
                study.force.zero = reading.unwrap_or_default();
            }
            ui.weak(format!("{:.1} % FS", 100.0 * study.force.zero));
        });
    }
    if task.kind == TaskKind::Free {
        return;
    }
    let unit = if source.is_force && study.force.mvc_swing.is_none() { " % FS" } else { " %MVC" };
    let tip = "The middle of the band.";
    number(ui, ["Target", unit, tip], &mut task.target_percent, Task::TARGET_PERCENT, 1.0);
    let range = task.tolerance_range_percent();
    let tip = "How far the band reaches above and below the target.";
    number(ui, ["Band ±", unit, tip], &mut task.tolerance_percent, range, 0.5);
    if task.kind == TaskKind::Hold {
        let tip = "The hold has failed once the level has been below the band for this long.";
        number(ui, ["Fails after", " s", tip], &mut task.failure_s, HoldRule::FAILURE_RANGE_S, 0.5);
    } else {
        let tip = "The length of each contraction.";
        number(ui, ["Contract for", " s", tip], &mut task.contract_s, Task::PHASE_S, 0.5);
        number(
            ui,
            ["Rest for", " s", "The pause between two."],
            &mut task.rest_s,
            Task::PHASE_S,
            0.5,
        );
    }
}

fn markers(ui: &mut Ui, study: &mut Study) {
    let choices = [
        (MarkerNotes::Off, "Ignored"),
        (MarkerNotes::Labels, "Set markers"),
        (MarkerNotes::LabelsAndEffort, "Markers and effort"),
    ];
    let tip = "What a note from a foot switch or a keyboard does.";
    choice(ui, ["MIDI notes", tip], &mut study.marker_notes, &choices);
    let remark = match study.marker_notes {
        MarkerNotes::Off => return,
        MarkerNotes::Labels => "Any note but middle C acts as Mark.".into(),
        MarkerNotes::LabelsAndEffort => format!(
            "Notes {} to {} rate the effort from 0 to 10. Any other but middle C acts as Mark.",
            EFFORT_KEYS.start(),
            EFFORT_KEYS.end()
        ),
    };
    ui.label(RichText::new(remark).small().color(DIM));
}
