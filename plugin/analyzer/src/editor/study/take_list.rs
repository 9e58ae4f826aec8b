//! The dialog that lists the takes which this project has written.

use egui::{Align, Button, Label, Layout, RichText, Ui};
use myobench_ui::theme::{DIM, ORANGE};

use super::clock;
use crate::editor::widgets::{Shared, button, button_if, press};
use myobench_live::link::lock;
use myobench_live::message::{Command, Reading};
use myobench_live::study::ListedTake;
use myobench_live::view::Status;

const LIST_HEIGHT: f32 = 260.0;
const ROW_HEIGHT: f32 = 22.0;

/// Returns whether it is over.
pub fn show(ui: &mut Ui, shared: &Shared, status: &Status) -> bool {
    let takes = lock(&shared.parameters.takes).newest_first();
    let mut is_over = false;
    ui.heading("This project's takes");
    ui.separator();
    let area =
        egui::ScrollArea::vertical().min_scrolled_height(LIST_HEIGHT).max_height(LIST_HEIGHT);
    area.auto_shrink(false).show_rows(ui, ROW_HEIGHT, takes.len().max(1), |ui, rows| {
        if takes.is_empty() {
            ui.weak("A take of 5 s or more is listed here once it has been logged or saved.");
        }
        for take in takes.iter().skip(rows.start).take(rows.len()) {
            is_over |= ui.horizontal(|ui| row(ui, take, shared, status)).inner;
        }
    });
    ui.separator();
    ui.horizontal(|ui| {
        let tip = "Takes the earlier trend out of the plot.";
        if button_if(ui, status.underlaid.is_some(), "Clear underlay", tip) {
            shared.link.command(Command::ClearUnderlay);
            is_over = true;
        }
        if status.root.is_none() {
            ui.colored_label(ORANGE, "Takes can be opened once the host runs the plugin.");
        }
        let close = |ui: &mut Ui| button(ui, "Close", "Goes back to the plots.");
        is_over |= ui.with_layout(Layout::right_to_left(Align::Center), close).inner;
    });
    is_over
}

/// Returns whether the take was chosen.
fn row(ui: &mut Ui, take: &ListedTake, shared: &Shared, status: &Status) -> bool {
    let row = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if button(ui, "Remove", "Takes it off this list. Its folder stays on the disk.") {
            lock(&shared.parameters.takes).remove(&take.folder);
        }
        let can_read = status.root.is_some();
        let underlay =
            Button::new("Underlay").selected(status.underlaid.as_ref() == Some(&take.folder));
        let tip = "Draws its trend in grey under the one in view, from the same start.";
        let underlays = press(ui, can_read, underlay, tip).then_some(Reading::ToUnderlay);
        let tip = "Shows its results, as its folder has them.";
        let opens = button_if(ui, can_read, "Open", tip).then_some(Reading::ToShow);
        let facts = format!("{}   {}", take.began(), clock(take.duration_s));
        ui.label(RichText::new(facts).color(DIM));
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let title =
                Some(take.trial.title()).filter(|it| !it.is_empty()).unwrap_or("Take".into());
            ui.add(Label::new(title).truncate()).on_hover_text(take.folder.display().to_string());
        });
        opens.or(underlays)
    });
    row.inner
        .inspect(|&reading| shared.link.command(Command::Read(take.clone(), reading)))
        .is_some()
}
