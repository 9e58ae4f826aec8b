//! The buttons, and the state of the log.

use egui::{Align, Label, Layout, RichText, Ui};
use myobench_ui::theme::{DIM, TEXT, VERMILION};
use myobench_ui::{Controls, button};

use super::AnalyzerFace;
use super::dialogs::Dialog;
use crate::link::{Command, Request};
use crate::worker::View;

pub const HEIGHT: f32 = 64.0;

pub fn show(face: &mut AnalyzerFace, ui: &mut Ui, controls: &Controls, view: &View) {
    let link = &face.link;
    ui.horizontal(|ui| {
        if button(ui, "New take", "Ends this take, and starts afresh.") {
            link.command(Command::ShowLive);
            link.request(Request::NewTake);
        }
        if button(
            ui,
            "Mark rest",
            "Relax for two seconds, then click. They set the resting level until the band changes.",
        ) {
            link.request(Request::MarkRest);
        }
        if view.marks.has_rest
            && button(ui, "Learn rest", "Forgets the marked rest, and learns the level again.")
        {
            link.request(Request::LearnRest);
        }
        if button(
            ui,
            "Capture MVC",
            "Guides three maximal contractions, and then shows amplitude in %MVC.",
        ) {
            face.dialog = Some(Dialog::Mvc);
        }
        if button(
            ui,
            "Save take",
            "Saves the take in view, as far as it goes, in a new folder. Logging need not be on.",
        ) {
            link.command(Command::Save(None));
        }
        if button(ui, "Show folder", "Opens the last results in the file manager.") {
            link.command(Command::ShowFolder);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let tip = if view.log.is_forced {
                "MYOBENCH_LOG_DIR sets the folder."
            } else {
                "Chooses where takes are logged."
            };
            if ui.add_enabled_ui(!view.log.is_forced, |ui| button(ui, "Log folder", tip)).inner {
                link.command(Command::List(None));
                face.dialog = Some(Dialog::LogFolder);
            }
            controls.list(
                ui,
                &face.parameters.log,
                140.0,
                "When each take is written to a new results folder.",
            );
            ui.weak("Log:");
        });
    });
    ui.horizontal(|ui| {
        let place = view.log.place.display();
        let (colour, text) = match &view.log.error {
            Some(error) => {
                if button(
                    ui,
                    "Save elsewhere",
                    "Measuring goes on. Chooses another place for the take in view.",
                ) {
                    link.command(Command::List(None));
                    face.dialog = Some(Dialog::SaveFolder);
                }
                (VERMILION, format!("Not saved: {error}"))
            }
            None if view.log.is_logging => (VERMILION, format!("Logging to {place}")),
            None if view.has_worker => (DIM, format!("Not logging. Takes go to {place}")),
            None => (DIM, "Not logging.".into()),
        };
        let width = ui.available_width() * if view.notice.is_empty() { 1.0 } else { 0.55 };
        ui.scope(|ui| {
            ui.set_max_width(width);
            ui.add(Label::new(RichText::new(text).color(colour)).truncate());
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(&view.notice).color(TEXT)).truncate());
        });
    });
}
