//! The MVC guide and the folder chooser. Both are drawn in the editor, so neither blocks it.

use egui::{Id, Label, Modal, RichText, Ui};
use myobench_dsp::{MvcCapture, MvcStage};
use myobench_ui::theme::{GREEN, ORANGE, TEXT};
use myobench_ui::{banner, button};

use super::AnalyzerFace;
use crate::link::{Command, lock};
use crate::worker::{MvcView, View};

/// De Luca (1997) asks for at least this much rest between attempts.
const RECOVERY_S: f64 = 120.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialog {
    Mvc,
    LogFolder,
    SaveFolder,
}

pub fn show(face: &mut AnalyzerFace, ui: &mut Ui, view: &View) {
    let Some(dialog) = face.dialog else { return };
    let shown = Modal::new(Id::unique("dialog")).show(ui.ctx(), |ui| {
        ui.set_width(520.0);
        if dialog == Dialog::Mvc { mvc(face, ui, view) } else { folder(face, ui, view, dialog) }
    });
    if shown.inner {
        face.link.command(Command::EndMvc);
        face.dialog = None;
    }
}

/// Returns whether the dialog is over.
fn folder(face: &AnalyzerFace, ui: &mut Ui, view: &View, dialog: Dialog) -> bool {
    ui.heading(if dialog == Dialog::LogFolder { "Log takes below" } else { "Save the take below" });
    let Some(listing) = &view.listing else {
        ui.weak("Folders can be listed once the host runs the plugin.");
        return button(ui, "Cancel", "Changes nothing.");
    };
    ui.add(Label::new(listing.path.display().to_string()).truncate());
    ui.horizontal(|ui| {
        let places = [("Up", listing.path.parent().map(Into::into)), ("Home", dirs::home_dir())];
        for (name, path) in places.into_iter().filter(|place| place.1.is_some()) {
            if button(ui, name, "Goes to that folder.") {
                face.link.command(Command::List(path));
            }
        }
        let drives = ('C'..='H').filter(|_| cfg!(windows)).map(|letter| format!("{letter}:\\"));
        for drive in drives.filter(|drive| button(ui, drive, "Goes to that drive.")) {
            face.link.command(Command::List(Some(drive.into())));
        }
    });
    ui.separator();
    egui::ScrollArea::vertical()
        .min_scrolled_height(240.0)
        .max_height(240.0)
        .auto_shrink(false)
        .show(ui, |ui| {
            for name in
                listing.folders.iter().filter(|name| ui.selectable_label(false, *name).clicked())
            {
                face.link.command(Command::List(Some(listing.path.join(name))));
            }
        });
    ui.separator();
    let buttons = ui.horizontal(|ui| {
        let is_chosen = button(ui, "Use this folder", "Each take gets a new folder in it.");
        match dialog {
            Dialog::LogFolder if is_chosen => {
                lock(&face.parameters.stored).log_folder = Some(listing.path.clone())
            }
            _ if is_chosen => face.link.command(Command::Save(Some(listing.path.clone()))),
            _ => {}
        }
        is_chosen | button(ui, "Cancel", "Changes nothing.")
    });
    buttons.inner
}

fn prompt(mvc: Option<&MvcView>) -> (String, egui::Color32) {
    let Some(mvc) = mvc else { return ("Ready?".into(), TEXT) };
    match (mvc.ready_left_s, mvc.stage) {
        (Some(left_s), _) => (format!("Get set  {}", left_s.ceil()), ORANGE),
        (_, MvcStage::Contracting { left_s }) => (format!("CONTRACT  {}", left_s.ceil()), GREEN),
        (_, MvcStage::Done) => ("Done".into(), TEXT),
        _ if mvc.rested_s >= RECOVERY_S => ("Ready?".into(), TEXT),
        _ => {
            let left_s = (RECOVERY_S - mvc.rested_s).ceil() as u32;
            (format!("Rest  {}:{:02}", left_s / 60, left_s % 60), TEXT)
        }
    }
}

/// Returns whether the dialog is over.
fn mvc(face: &AnalyzerFace, ui: &mut Ui, view: &View) -> bool {
    let (mvc, stored) = (view.mvc.as_ref(), lock(&face.parameters.stored).clone());
    let muscles = view.findings.as_ref().map_or(0, |findings| findings.channels.len());
    ui.heading("Maximal voluntary contraction");
    ui.label("In the posture of the test, contract as hard as you can for five seconds, three times, with two minutes of rest between. The best second counts.");
    let (text, colour) = prompt(mvc);
    ui.vertical_centered(|ui| ui.label(RichText::new(text).size(68.0).color(colour)));
    for (index, attempts_rms) in
        mvc.iter().flat_map(|mvc| mvc.attempts_rms.iter().take(muscles).enumerate())
    {
        let levels: Vec<_> =
            attempts_rms.iter().map(|rms| format!("{:.1}", 20.0 * rms.max(1e-9).log10())).collect();
        if !levels.is_empty() {
            ui.add(
                Label::new(format!("{}: {} dBFS", stored.name(index), levels.join(", ")))
                    .truncate(),
            );
        }
    }
    if mvc.is_some_and(|mvc| mvc.has_clipped) {
        banner(
            ui,
            ORANGE,
            "The input clipped, so this MVC is too low. Cancel, turn the gain down, and start again.",
        );
    }
    ui.separator();
    let buttons = ui.horizontal_wrapped(|ui| {
        let done = mvc.map_or(0, |mvc| mvc.attempts_rms[0].len());
        let is_waiting =
            mvc.is_none_or(|mvc| mvc.ready_left_s.is_none() && mvc.stage == MvcStage::Waiting);
        let start = format!("Start attempt {} of {}", done + 1, MvcCapture::ATTEMPTS);
        if is_waiting && button(ui, &start, "Counts down three seconds, then measures for five.") {
            face.link.command(Command::BeginMvcAttempt);
        }
        let (mut is_over, mut mvc_rms) = (false, stored.mvc_rms);
        let choices =
            [("Use it", 0..1), ("Use for 1", 0..1), ("Use for 2", 1..2), ("Use for both", 0..2)];
        let choices = &choices[if muscles > 1 { 1..4 } else { 0..1 }];
        for (text, channels) in choices.iter().filter(|_| done == MvcCapture::ATTEMPTS) {
            if let Some(mvc) = mvc.filter(|_| {
                button(
                    ui,
                    text,
                    "It is saved with the project, and holds while the gain stays the same.",
                )
            }) {
                for index in channels.clone() {
                    mvc_rms[index] =
                        mvc.attempts_rms[index].iter().copied().map(f64::from).reduce(f64::max);
                }
                is_over = true;
            }
        }
        if mvc.is_none()
            && mvc_rms != [None; 2]
            && button(ui, "Forget MVC", "Shows amplitude without it again.")
        {
            (mvc_rms, is_over) = ([None; 2], true);
        }
        if is_over {
            lock(&face.parameters.stored).mvc_rms = mvc_rms;
        }
        is_over | button(ui, "Cancel", "Changes nothing.")
    });
    buttons.inner
}
