//! The buttons, and the state of the log. No button ever moves: what cannot be used is greyed.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Align, Button, Label, Layout, RichText, Role, Ui, WidgetInfo};
use myobench_ui::Controls;
use myobench_ui::theme::{DIM, ORANGE, TEXT, VERMILION};

use super::dialogs::Dialog;
use super::folder_chooser::FolderChooser;
use super::widgets::{Shared, button, button_if, lamp, press};
use myobench_live::message::{Command, Request};
use myobench_live::view::{EndedTake, LogSign, Status};

const ROW_HEIGHT: f32 = 27.0;
const MARGIN: f32 = 10.0;
/// Narrower than this, the buttons take two rows.
const LEAST_WIDTH_FOR_ONE_ROW: f32 = 880.0;

pub fn height(width: f32) -> f32 {
    MARGIN + ROW_HEIGHT * if width < LEAST_WIDTH_FOR_ONE_ROW { 3.0 } else { 2.0 }
}

pub struct Footer<'a> {
    pub shared: &'a Shared,
    pub controls: &'a Controls<'a>,
    pub status: &'a Status,
    pub dialog: &'a mut Option<Dialog>,
}

impl Footer<'_> {
    pub fn show(&mut self, ui: &mut Ui, width: f32) {
        let from_the_right = Layout::right_to_left(Align::Center);
        if width < LEAST_WIDTH_FOR_ONE_ROW {
            ui.horizontal(|ui| self.actions(ui));
            ui.horizontal(|ui| {
                self.takes(ui);
                ui.with_layout(from_the_right, |ui| self.log_choices(ui));
            });
            ui.horizontal(|ui| self.log_state(ui));
        } else {
            ui.horizontal(|ui| {
                self.actions(ui);
                ui.add_space(ui.available_width() - TAKES_WIDTH);
                self.takes(ui);
            });
            ui.horizontal(|ui| {
                ui.with_layout(from_the_right, |ui| {
                    self.log_choices(ui);
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| self.log_state(ui));
                });
            });
        }
    }

    fn actions(&mut self, ui: &mut Ui) {
        let link = &self.shared.link;
        self.start_or_stop(ui);
        if button(ui, "New take", "Ends this take, and starts afresh.") {
            link.command(Command::NewTake);
        }
        let tip =
            "Relax for two seconds, then click. They set the resting level until the band changes.";
        if button(ui, "Mark rest", tip) {
            link.command(Command::MarkRest);
        }
        let tip = "Forgets the marked rest, and learns the level again.";
        if button_if(ui, self.status.has_rest, "Learn rest", tip) {
            link.request(Request::LearnRest);
        }
        let tip = "Guides up to three maximal contractions, and then shows amplitude in %MVC.";
        if button(ui, "Capture MVC", tip) {
            *self.dialog = Some(Dialog::Mvc(Box::default()));
        }
    }

    fn start_or_stop(&self, ui: &mut Ui) {
        let by_hand = &self.shared.link.is_logging_by_hand;
        let is_on = by_hand.load(Relaxed);
        let is_logged = matches!(self.status.log, LogSign::On(_) | LogSign::Failing);
        let tip = match (is_on, is_logged) {
            (true, _) => "Ends the logged take.",
            (false, true) => "This take is being logged already.",
            (false, false) => {
                "Starts a take that is logged until Stop log, whatever the transport does."
            }
        };
        let button = Button::new(if is_on { "Stop log" } else { "Start log" })
            .selected(is_on)
            .min_size([84.0, 0.0].into());
        if press(ui, is_on || !is_logged, button, tip) {
            by_hand.store(!is_on, Relaxed);
        }
    }

    fn takes(&mut self, ui: &mut Ui) {
        let link = &self.shared.link;
        let shown = self.status.shown_ended();
        let list = egui::ComboBox::from_id_salt("takes").width(LIST_WIDTH).truncate();
        let list = list.selected_text(shown.map_or(LIVE.into(), take_label));
        let list = ui.allocate_ui([LIST_WIDTH, ui.available_height()].into(), |ui| {
            list.show_ui(ui, |ui| {
                ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
                if button(ui, "All takes", "Lists those that this project has logged or saved.") {
                    *self.dialog = Some(Dialog::Takes);
                }
                ui.separator();
                let ended = self.status.ended.iter().map(|take| (Some(take.id), take_label(take)));
                for (id, label) in [(None, LIVE.into())].into_iter().chain(ended) {
                    if ui.selectable_label(id == shown.map(|take| take.id), label).clicked() {
                        link.command(Command::Show(id));
                    }
                }
            })
        });
        let list =
            list.inner.response.on_hover_text("The take in view. Recent takes stay in memory.");
        list.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, "Takes"));
        let tip =
            "Saves the take in view, as far as it goes, in a new folder. Logging need not be on.";
        let is_in_memory = self.status.shown.is_some() && self.status.reopened.is_none();
        if button_if(ui, is_in_memory, "Save take", tip) {
            self.status.shown.inspect(|&id| link.command(Command::Save(id, None)));
        }
        if button(ui, "Show folder", "Opens the results in the file manager.") {
            link.command(Command::ShowFolder);
        }
    }

    /// From the right.
    fn log_choices(&mut self, ui: &mut Ui) {
        let is_forced = self.status.is_root_forced;
        let tip = if is_forced {
            "MYOBENCH_LOG_DIR sets the folder."
        } else {
            "Chooses where takes are logged."
        };
        if button_if(ui, !is_forced, "Log folder", tip) {
            *self.dialog = Some(Dialog::Folder(FolderChooser::new(None)));
        }
        let tip = "When each take is written to a new results folder.";
        self.controls.list(ui, &self.shared.parameters.log, 132.0, tip);
        ui.weak("Log:");
    }

    fn log_state(&mut self, ui: &mut Ui) {
        let status = self.status;
        let (sign, colour) = match status.log {
            LogSign::Off => ("NOT LOGGED", None),
            LogSign::Missing => ("NOT LOGGED", Some(ORANGE)),
            LogSign::On(_) => ("LOGGING", Some(VERMILION)),
            LogSign::Failing => ("LOG FAILING", Some(ORANGE)),
        };
        lamp(ui, sign, colour, "Whether the take that runs is being written to disk.");
        let root = status.root.clone().unwrap_or_default();
        let is_wanted = self.shared.link.is_logging_by_hand.load(Relaxed);
        let (colour, text) = match (&status.problem, &status.log) {
            (Some((id, problem)), _) => {
                let tip = "The take is in memory, and the log keeps trying. Chooses another place.";
                if button(ui, "Save elsewhere", tip) {
                    *self.dialog = Some(Dialog::Folder(FolderChooser::new(Some(*id))));
                }
                (VERMILION, format!("Not saved: {problem}"))
            }
            _ if is_wanted && !status.has_audio => (
                ORANGE,
                "The host is sending no audio. Arm the track, or monitor its input.".into(),
            ),
            (_, LogSign::On(folder)) => {
                (TEXT, format!("Logging to {}", folder.as_ref().unwrap_or(&root).display()))
            }
            (_, LogSign::Missing) => {
                (ORANGE, "This take is only in memory. Save take keeps it.".into())
            }
            _ if status.root.is_some() => (DIM, format!("Takes go to {}", root.display())),
            _ => (DIM, String::new()),
        };
        ui.add(Label::new(RichText::new(text).color(colour)).truncate());
    }
}

const LIVE: &str = "Live take";
const LIST_WIDTH: f32 = 190.0;
/// Of the list of takes with its buttons.
const TAKES_WIDTH: f32 = LIST_WIDTH + 178.0;

fn take_label(take: &EndedTake) -> String {
    let place = if take.is_on_disk { "saved" } else { "not saved" };
    let name = take.trial_number.map_or(take.began.clone(), |number| format!("Trial {number}"));
    format!("{name}, {:.0} s, {place}", take.duration_s)
}
