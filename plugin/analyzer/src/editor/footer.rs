//! The buttons, and the state of the log. No button ever moves: what cannot be used is greyed.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Align, Button, Label, Layout, RichText, Role, Ui, WidgetInfo};
use myobench_live::message::Command;
use myobench_live::view::{EndedTake, LogSign, Status};
use myobench_ui::theme::{DIM, ORANGE, TEXT, VERMILION};

use super::dialogs::Dialog;
use super::folder_chooser::FolderChooser;
use super::logging;
use super::widgets::{Shared, button, button_if, press};

const ROW_HEIGHT: f32 = 27.0;
const MARGIN: f32 = 9.0;
/// Narrower than this, the buttons take two rows.
const LEAST_WIDTH_FOR_ONE_ROW: f32 = 1040.0;
const LIVE: &str = "Live take";
const LIST_WIDTH: f32 = 200.0;
const SAVE_WIDTH: f32 = 108.0;

pub fn height(width: f32) -> f32 {
    MARGIN + ROW_HEIGHT * if width < LEAST_WIDTH_FOR_ONE_ROW { 2.0 } else { 1.0 }
}

pub struct Footer<'a> {
    pub shared: &'a Shared,
    pub status: &'a Status,
    pub dialog: &'a mut Option<Dialog>,
}

impl Footer<'_> {
    pub fn show(&mut self, ui: &mut Ui, width: f32) {
        let from_the_right = Layout::right_to_left(Align::Center);
        let is_one_row = width >= LEAST_WIDTH_FOR_ONE_ROW;
        ui.horizontal(|ui| {
            logging::trial_button(ui, self.shared, self.status);
            logging::lamp(ui, self.status);
            ui.with_layout(from_the_right, |ui| {
                if is_one_row {
                    self.buttons(ui);
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| self.log_state(ui));
            });
        });
        if !is_one_row {
            ui.horizontal(|ui| ui.with_layout(from_the_right, |ui| self.buttons(ui)));
        }
    }

    /// From the right.
    fn buttons(&mut self, ui: &mut Ui) {
        let link = &self.shared.link;
        if button(ui, "Show folder", "Opens the results in the file manager.") {
            link.command(Command::ShowFolder);
        }
        self.save_button(ui);
        self.list(ui);
        let is_in_trial = link.is_logging_by_hand.load(Relaxed) || self.status.is_holding();
        let tip = match is_in_trial {
            true => "A trial is under way, and this would split it.",
            false => "Ends this take, and starts afresh.",
        };
        if button_if(ui, !is_in_trial, "New take", tip) {
            link.command(Command::NewTake);
        }
        let tip = "Guides up to three maximal contractions, and then shows amplitude in %MVC.";
        if button(ui, "Capture MVC", tip) {
            *self.dialog = Some(Dialog::Mvc(Box::default()));
        }
    }

    fn list(&self, ui: &mut Ui) {
        let shown = self.status.shown_ended();
        let list = egui::ComboBox::from_id_salt("takes").width(LIST_WIDTH).truncate();
        let list = list.selected_text(shown.map_or(LIVE.into(), take_label));
        let list = ui.allocate_ui([LIST_WIDTH, ui.available_height()].into(), |ui| {
            list.show_ui(ui, |ui| {
                ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
                let ended = self.status.ended.iter().map(|take| (Some(take.id), take_label(take)));
                for (id, label) in [(None, LIVE.into())].into_iter().chain(ended) {
                    if ui.selectable_label(id == shown.map(|take| take.id), label).clicked() {
                        self.shared.link.command(Command::Show(id));
                    }
                }
            })
        });
        let list =
            list.inner.response.on_hover_text("The take in view. Recent takes stay in memory.");
        list.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, "Take in view"));
    }

    fn save_button(&self, ui: &mut Ui) {
        let status = self.status;
        let (text, can_save, tip) = match status.shown_ended() {
            None => {
                let tip = "Saves the take that runs, as far as it goes, in a new folder.";
                ("Save live take", status.shown.is_some(), tip.into())
            }
            Some(take) if !take.is_on_disk => {
                ("Save this take", true, format!("Saves {} in a new folder.", take.name()))
            }
            Some(take) if take.has_changed => {
                let name = take.name();
                ("Save a copy", true, format!("Saves {name} again, with what you have changed."))
            }
            Some(take) => ("Saved", false, format!("It is on disk already: {}.", take.name())),
        };
        if press(ui, can_save, Button::new(text).min_size([SAVE_WIDTH, 0.0].into()), &tip) {
            status.shown.inspect(|&id| self.shared.link.command(Command::Save(id, None)));
        }
    }

    fn log_state(&mut self, ui: &mut Ui) {
        let status = self.status;
        let root = status.root.clone().unwrap_or_default();
        let is_wanted = self.shared.link.is_logging_by_hand.load(Relaxed);
        let (colour, text) = match (&status.problem, &status.log) {
            (Some((id, _)), _) => {
                let tip = "The take is in memory, and the log keeps trying. Chooses another place.";
                if button(ui, "Save elsewhere", tip) {
                    *self.dialog = Some(Dialog::Folder(FolderChooser::new(Some(*id))));
                }
                (VERMILION, "Not saved".into())
            }
            _ if is_wanted && !status.has_audio && !self.shared.parameters.edition.has_host => {
                (ORANGE, "No audio. Choose an input.".into())
            }
            _ if is_wanted && !status.has_audio => {
                (ORANGE, "No audio. Arm the track, or monitor its input.".into())
            }
            (_, LogSign::On(folder)) => {
                let name = folder.as_ref().and_then(|folder| folder.file_name());
                (TEXT, format!("Logging to {}", name.unwrap_or(root.as_os_str()).display()))
            }
            (_, LogSign::Missing) => (ORANGE, "The live take is only in memory.".into()),
            _ if status.root.is_some() => (DIM, format!("Takes go to {}", root.display())),
            _ => (DIM, String::new()),
        };
        ui.add(Label::new(RichText::new(text).color(colour)).truncate());
    }
}

fn take_label(take: &EndedTake) -> String {
    let place = if take.is_on_disk { "saved" } else { "not saved" };
    let name = if take.title.is_empty() { &take.began } else { &take.title };
    format!("{name}, {:.0} s, {place}", take.duration_s)
}
