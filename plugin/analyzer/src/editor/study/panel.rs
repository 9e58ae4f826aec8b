//! The panel in which a study is set up: the trial, the muscles' names, the task and the markers.

use std::ops::RangeInclusive;

use egui::{DragValue, Key, KeyboardShortcut, Modifiers, RichText, Role, TextEdit, Ui, WidgetInfo};
use myobench_results::{HoldRule, MvcOrigin, Setup, Side, Trial};
use myobench_ui::theme::DIM;
use myobench_ui::{placeholder, section};

use crate::editor::channel;
use crate::editor::widgets::{Shared, button_if, entered_text, row, text_field};
use myobench_live::link::lock;
use myobench_live::study::{
    BarInput, EFFORT_KEYS, HIGHEST_TRIAL, MarkerNotes, Study, Task, TaskKind,
};
use myobench_live::view::View;

const STEP_BUTTON_WIDTH: f32 = 22.0;
const MOST_SPACING_MM: f64 = 200.0;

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
        section(ui, "Participant's view", true, |ui| participants_view(ui, &mut study()));
        section(ui, "For the methods", false, |ui| methods(ui, &mut study(), shared));
        section(ui, "Markers", false, |ui| markers(ui, &mut study()));
    });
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
            0.0 => "None".into(),
            _ => format!("{}", (value * 10.0).round() / 10.0),
        };
        let unit = if *value == 0.0 { "" } else { unit };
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
    let most_chars = Trial::MOST_NAME_CHARS;
    let mut is_new_participant = false;
    let name = "Participant code";
    let tip = "It goes into the folder's name and the results, so use a code and not a name.";
    row(ui, name, tip, |ui| {
        let texts = [name, "such as P01", tip];
        let entered = entered_text(ui, texts, &study.participant, ui.available_width(), most_chars);
        if let Some(code) = entered {
            study.enter_participant(&code, &mut lock(&shared.parameters.stored));
            is_new_participant = true;
        }
    });
    let tip = "What sets this trial apart. Trials are compared by it.";
    let mut is_first_condition = false;
    row(ui, "Condition", tip, |ui| {
        let texts = ["Condition", "such as baseline", tip];
        if let Some(text) =
            entered_text(ui, texts, &study.condition, ui.available_width(), most_chars)
        {
            is_first_condition = std::mem::replace(&mut study.condition, text).is_empty();
        }
    });
    if is_new_participant || (is_first_condition && study.trial_number.is_none()) {
        let last = lock(&shared.parameters.takes).last_trial_number(&study.participant);
        let is_described = !(study.participant.is_empty() && study.condition.is_empty());
        study.trial_number = is_described.then(|| last.unwrap_or(0).saturating_add(1));
    }
    let mut trial_number = f64::from(study.trial_number.unwrap_or(0));
    let tip = "It counts up after each take with an effort in it that is logged or saved.";
    number(ui, ["Trial number", "", tip], &mut trial_number, 0.0..=HIGHEST_TRIAL.into(), 1.0);
    study.trial_number = Some(trial_number.round() as u32).filter(|&number| number > 0);
    let notes =
        TextEdit::multiline(&mut study.notes).hint_text(placeholder("notes")).desired_rows(2);
    // Enter leaves it, as any other field, so that the space bar is the host's again.
    let notes = notes.return_key(KeyboardShortcut::new(Modifiers::SHIFT, Key::Enter));
    let notes = ui.add(notes.char_limit(Trial::MOST_NOTES_CHARS).desired_width(f32::INFINITY));
    if ui.input(|input| input.key_pressed(Key::Enter) && !input.modifiers.shift) {
        notes.surrender_focus();
    }
    let tip = "They go into every take until you change them. Shift+Enter starts a new line.";
    let notes = notes.on_hover_text(tip);
    ui.ctx().accesskit_node_builder(notes.id, |node| node.set_label("Notes"));
    mvc(ui, study, shared);
}

/// Says whose is in force, and from when.
fn mvc(ui: &mut Ui, study: &mut Study, shared: &Shared) {
    let mut stored = lock(&shared.parameters.stored);
    let remark = |ui: &mut Ui, text: &str| _ = ui.label(RichText::new(text).small().color(DIM));
    if study.has_mvc(&stored) {
        let MvcOrigin { participant, captured_at, .. } = study.mvc_origin();
        let owner =
            if participant.is_empty() { String::new() } else { format!(" of {participant}") };
        let time = captured_at.map_or(String::new(), |time| {
            let minute: String = time.chars().take("2000-01-01T00:00".len()).collect();
            format!(", from {}", minute.replace('T', " "))
        });
        remark(ui, &format!("The MVC{owner} is in use{time}."));
        if !study.mvc_history.last_check.is_empty() {
            remark(ui, &format!("{}.", study.mvc_history.last_check));
        }
    } else if !study.participant.trim().is_empty() {
        remark(ui, "This participant has no MVC yet.");
        let Some(last) = study.last_participant_with_mvc() else { return };
        let has_trials = lock(&shared.parameters.takes).last_trial_number(last).is_some();
        let tip = "Only if you have corrected a mistyped code. The MVC becomes this code's.";
        if !has_trials && button_if(ui, true, &format!("Same person as {last}"), tip) {
            study.take_over_last_mvc(&mut stored);
        }
    }
}

fn participants_view(ui: &mut Ui, study: &mut Study) {
    let mut shows_timer = !study.hides_timer;
    ui.checkbox(&mut shows_timer, "Timer and count")
        .on_hover_text("Hidden, they are still measured.");
    study.hides_timer = !shows_timer;
    let tip = "Leave it off if the participant should not know them.";
    ui.checkbox(&mut study.shows_fatigue, "Fatigue numbers").on_hover_text(tip);
}

/// What a journal asks for.
fn methods(ui: &mut Ui, study: &mut Study, shared: &Shared) {
    let text_row = |ui: &mut Ui, [name, hint]: [&str; 2], text: &mut String| {
        row(ui, name, "It goes into each report's methods.", |ui| {
            text_field(ui, name, text, hint, ui.available_width(), Setup::MOST_DESCRIPTION_CHARS);
        });
    };
    text_row(ui, ["Amplifier", "make, gain, band"], &mut study.amplifier);
    text_row(ui, ["Electrodes", "material, shape, size"], &mut study.electrodes);
    for source in BarInput::all(&shared.roles()).filter(|source| !source.is_force) {
        let number_of_input = source.input + 1;
        let before = lock(&shared.parameters.stored).placement(source.input);
        let mut placement = before.clone();
        ui.weak(lock(&shared.parameters.stored).name(source.input));
        let sides =
            [(None, "Not stated"), (Some(Side::Left), "Left"), (Some(Side::Right), "Right")];
        let name = format!("Side {number_of_input}");
        choice(ui, [&name, "The participant's own left or right."], &mut placement.side, &sides);
        text_row(
            ui,
            [&format!("Place {number_of_input}"), "where on the muscle"],
            &mut placement.place,
        );
        let mut spacing_mm = placement.spacing_mm.unwrap_or(0.0);
        let texts =
            [&format!("Spacing {number_of_input}"), " mm", "Between the electrodes' centres."];
        number(ui, texts, &mut spacing_mm, 0.0..=MOST_SPACING_MM, 0.5);
        placement.spacing_mm = Some(spacing_mm).filter(|&spacing_mm| spacing_mm > 0.0);
        if placement != before {
            lock(&shared.parameters.stored).set_placement(source.input, placement);
        }
    }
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
        let mut count = f64::from(task.count.unwrap_or(0));
        let tip = "The cue stops after so many repetitions, and the trial then ends by itself.";
        number(ui, ["Stop after", "", tip], &mut count, 0.0..=Task::MOST_REPETITIONS.into(), 1.0);
        task.count = Some(count.round() as u32).filter(|&count| count > 0);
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
