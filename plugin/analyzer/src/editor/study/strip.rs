//! The row over the footer: which trial this is, and the buttons for markers.

use egui::{Align, Button, Color32, Label, Layout, RichText, Role, Ui, WidgetInfo};
use myobench_results::{HoldStage, Trial};
use myobench_ui::theme::{DIM, ORANGE, TEXT};

use super::clock;
use crate::editor::logging;
use crate::editor::widgets::{Shared, button, button_if, press, text_field};
use myobench_live::link::lock;
use myobench_live::message::Command;
use myobench_live::study::{HIGHEST_EFFORT, Study, TaskKind};
use myobench_live::view::{Status, View};

pub const HEIGHT: f32 = 36.0;
/// Narrower than this, the label of a marker gets less room.
const LEAST_WIDTH_FOR_LONG_LABEL: f32 = 760.0;
/// Under the participant's view, they give way to the operator's other buttons in less than this.
const LEAST_WIDTH_FOR_MARKERS: f32 = 600.0;
const LABELS: [&str; 6] = ["Encouraged", "Pain", "Posture", "Tremor", "Electrode", "Gave up"];

pub fn show(ui: &mut Ui, shared: &Shared, view: &View) {
    ui.horizontal(|ui| state_and_markers(ui, shared, &view.status));
}

/// Returns whether the operator wants the other views back.
pub fn under_participant(ui: &mut Ui, shared: &Shared, view: &View) -> bool {
    let row = ui.horizontal(|ui| {
        let goes_back = button(ui, "Back", "Leaves the participant's view.");
        logging::trial_button(ui, shared, &view.status);
        logging::lamp(ui, &view.status);
        state_and_markers(ui, shared, &view.status);
        goes_back
    });
    row.inner
}

fn state_and_markers(ui: &mut Ui, shared: &Shared, status: &Status) {
    let mut study = lock(&shared.parameters.study);
    let has_mvc = study.has_mvc(&lock(&shared.parameters.stored));
    let (colour, text) = state(&study, status, has_mvc);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if ui.available_width() >= LEAST_WIDTH_FOR_MARKERS {
            markers(ui, &mut study, shared, status);
        }
        let state = Label::new(RichText::new(text).color(colour)).truncate();
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(state));
    });
}

fn state(study: &Study, status: &Status, has_mvc: bool) -> (Color32, String) {
    if let Some(owner) = study.owner_of_other_mvc().filter(|_| has_mvc) {
        return (ORANGE, format!("The MVC is that of {owner}. Capture a new one."));
    }
    let hold = status.hold.filter(|_| !study.hides_timer).and_then(|hold| match hold.stage {
        HoldStage::Holding => Some(format!("holding {}", clock(hold.timer_s))),
        HoldStage::Failed => Some(format!("held {}", clock(hold.timer_s))),
        _ => None,
    });
    let markers = match status.markers {
        0 => None,
        1 => Some("1 marker".into()),
        count => Some(format!("{count} markers")),
    };
    let title = match status.is_logged() {
        true => Some(status.title.clone()).filter(|title| !title.is_empty()),
        false => Some(study.trial().title())
            .filter(|title| !title.is_empty())
            .map(|title| format!("Next: {title}")),
    };
    let lacks_mvc = !has_mvc && study.task.kind != TaskKind::Free && !status.is_logged();
    let rest = status.rested_s.map(|rested_s| format!("rested {}", clock(rested_s.into())));
    let parts = [title, lacks_mvc.then(|| "no MVC".into()), hold, rest, markers];
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    if parts.is_empty() {
        (DIM, "No participant is entered".into())
    } else {
        (if lacks_mvc { ORANGE } else { TEXT }, parts.join("  ·  "))
    }
}

/// From the right.
fn markers(ui: &mut Ui, study: &mut Study, shared: &Shared, status: &Status) {
    // Between takes a marker would go into one that nobody sees or keeps.
    let can_mark = status.roles.is_some() && !status.is_between_takes();
    let tip = |when_usable: &'static str| match can_mark {
        true => when_usable,
        false => "Markers go into a take while it runs.",
    };
    let mark =
        |label: &str, effort| shared.link.command(Command::Mark { label: label.into(), effort });
    let label_width = if ui.available_width() < LEAST_WIDTH_FOR_LONG_LABEL { 56.0 } else { 110.0 };
    ui.spacing_mut().item_spacing.x = 3.0;
    if button_if(ui, can_mark && status.markers > 0, "Undo", tip("Removes the last marker.")) {
        shared.link.command(Command::Unmark);
    }
    ui.add_space(8.0);
    ui.scope(|ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        for effort in (0..=HIGHEST_EFFORT).rev() {
            let button = Button::new(effort.to_string()).min_size([23.0, 22.0].into());
            if press(
                ui,
                can_mark,
                button,
                tip("Marks this rating: 0 is no effort, 10 the hardest."),
            ) {
                mark("", Some(effort.into()));
            }
        }
    });
    ui.weak("Effort");
    ui.add_space(8.0);
    if button_if(ui, can_mark, "Mark", tip("Sets a marker with this label, now.")) {
        mark(Some(study.marker_label.trim()).filter(|it| !it.is_empty()).unwrap_or("Marker"), None);
    }
    let menu = egui::ComboBox::from_id_salt("labels").width(0.0).show_ui(ui, |ui| {
        for label in LABELS.into_iter().filter(|label| ui.selectable_label(false, *label).clicked())
        {
            study.marker_label = label.into();
        }
    });
    let menu = menu.response.on_hover_text("Pick a label.");
    menu.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Labels"));
    text_field(
        ui,
        "Marker label",
        &mut study.marker_label,
        "label",
        label_width,
        Trial::MOST_NAME_CHARS,
    );
    ui.add_space(8.0);
}
