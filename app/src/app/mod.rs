//! All that is in the window: a row of its own, and under it the analyzer's editor.

mod bar;

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, TryRecvError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use egui::{Align, Button, Color32, Label, Layout, Sense, Ui, UiBuilder};
use myobench_analyzer::standalone::Standalone;
use myobench_ui::theme::{GAP, ORANGE, SKY, VERMILION};
use myobench_ui::{Controls, EditorContent, Frame, banner, card};

use crate::input::{Driver, Input, State};
use crate::opening::{Opening, Outcome};
use crate::settings::{Opened, Settings, SettingsFile};
use crate::try_out::TryOut;

const BAR_HEIGHT: f32 = 36.0;
const SAVING_STEP: Duration = Duration::from_secs(2);

/// What a chooser is to pick.
#[derive(Clone, Copy)]
pub enum Wanted {
    /// One or more.
    Files,
    /// One.
    Folder,
}

/// What the app needs of the system, besides sound.
pub trait Desktop: Send + 'static {
    /// Opens the system's chooser, and does not wait for it.
    fn choose(&self, wanted: Wanted) -> Receiver<Vec<PathBuf>>;
    /// Shows a page or a table in the program that the user has for it.
    fn show(&self, document: &Path) -> std::io::Result<()> {
        open::that_detached(document)
    }
}

/// The program, but for its window.
pub struct App {
    input: Input,
    session: Standalone,
    desktop: Box<dyn Desktop>,
    settings_file: Option<SettingsFile>,
    saved_at: Instant,
    /// It has the window while it lasts.
    try_out: Option<TryOut>,
    chooser: Option<Receiver<Vec<PathBuf>>>,
    /// What is to be opened next.
    waiting: Vec<PathBuf>,
    opening: Option<Opening>,
    /// It stays until it is clicked.
    notice: Option<(String, Color32)>,
    drawn_state: State,
    drawn_at_s: f64,
}

impl App {
    /// With a `log_folder`, takes go there whatever the settings say.
    pub fn new(
        driver: Arc<dyn Driver>,
        desktop: Box<dyn Desktop>,
        settings_folder: &Path,
        log_folder: Option<PathBuf>,
    ) -> Result<Self> {
        let Opened { settings, file, problem } = SettingsFile::open(settings_folder);
        let session =
            Standalone::new(settings.analyzer, log_folder).context("cannot start a thread")?;
        Ok(Self {
            input: Input::start(driver, session.meter(), settings.input)?,
            session,
            desktop,
            settings_file: file,
            saved_at: Instant::now(),
            try_out: None,
            chooser: None,
            waiting: Vec::new(),
            opening: None,
            notice: problem.map(|problem| (problem, ORANGE)),
            drawn_state: State::Closed,
            drawn_at_s: 0.0,
        })
    }

    /// The window's size and scale.
    pub fn frame(&self) -> Arc<Mutex<Frame>> {
        self.session.frame()
    }

    /// Recordings, takes, folders or a study's table. They wait for whatever is being opened.
    pub fn open(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        self.waiting
            .extend(paths.into_iter().map(|path| std::path::absolute(&path).unwrap_or(path)));
    }

    /// What has to go on while the window cannot be seen.
    pub fn work(&mut self) {
        match self.chooser.as_ref().map(Receiver::try_recv) {
            None | Some(Err(TryRecvError::Empty)) => {}
            Some(chosen) => {
                self.chooser = None;
                self.open(chosen.unwrap_or_default());
            }
        }
        if let Some(outcome) = self.opening.as_mut().and_then(Opening::outcome) {
            self.opening = None;
            self.conclude(outcome);
        }
        if self.opening.is_none()
            && !self.waiting.is_empty()
            && let Some(root) = self.root()
        {
            (self.notice, self.try_out) = (None, None);
            match Opening::start(std::mem::take(&mut self.waiting), root) {
                Ok(opening) => self.opening = Some(opening),
                Err(error) => self.conclude(Err(error.to_string())),
            }
        }
        if self.saved_at.elapsed() > SAVING_STEP {
            self.save_settings();
        }
    }

    /// Ends the take that runs, and returns when it and the settings are on disk.
    pub fn quit(&mut self) {
        (self.try_out, self.opening) = (None, None);
        self.input.stop();
        self.session.wait_until_written();
        self.save_settings();
    }

    /// Why quitting now would lose a take.
    pub fn unsaved_take(&self) -> Option<String> {
        self.session.view().status.problem.clone().map(|(_, problem)| problem)
    }

    #[cfg(test)]
    pub(crate) fn wait_until_written(&mut self) {
        self.session.wait_until_written();
        self.try_out.iter_mut().for_each(|try_out| try_out.session.wait_until_written());
    }

    fn root(&self) -> Option<PathBuf> {
        self.session.view().status.root.clone()
    }

    fn save_settings(&mut self) {
        self.saved_at = Instant::now();
        let settings = Settings::new(self.input.choice(), self.session.state());
        if let Some(Err(problem)) = self.settings_file.as_mut().map(|file| file.save(&settings)) {
            self.notice = Some((problem, ORANGE));
        }
    }

    fn conclude(&mut self, outcome: Result<Outcome, String>) {
        let Outcome { takes, document, text, has_failures } = match outcome {
            Ok(outcome) => outcome,
            Err(cause) => return self.notice = Some((format!("Not opened: {cause}"), VERMILION)),
        };
        if !takes.is_empty() {
            self.session.adopt(takes);
        }
        // Without a browser, the notice still says where it is.
        document.inspect(|document| _ = self.desktop.show(document));
        self.notice = (!text.is_empty()).then_some((text, if has_failures { ORANGE } else { SKY }));
    }

    fn bar(&mut self, ui: &mut Ui) {
        let is_in_trial = self.session.is_in_trial();
        let button = |ui: &mut Ui, is_enabled, text, tip| {
            ui.add_enabled(is_enabled, Button::new(text)).on_hover_text(tip).clicked()
        };
        if self.try_out.is_some() {
            self.try_out.take_if(|_| button(ui, true, "Leave", "Goes back to your own session."));
        } else {
            let tip =
                "Runs a simulated participant through an MVC and a hold. It needs no hardware.";
            if button(ui, !is_in_trial && self.opening.is_none(), "Try it", tip) {
                self.try_out = self.root().and_then(|root| TryOut::new(root.join("Try it")));
                self.notice = None;
            }
            let choosers = [
                (Wanted::Folder, "Open folder", "A take, or a folder of recordings or takes."),
                (Wanted::Files, "Open file", "Recordings, or a study's table. Or drop them here."),
            ];
            for (wanted, text, tip) in choosers {
                if button(ui, self.chooser.is_none(), text, tip) {
                    self.chooser = Some(self.desktop.choose(wanted));
                }
            }
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.shrink_clip_rect(ui.max_rect().expand(2.0));
            match &self.try_out {
                Some(try_out) => _ = ui.add(Label::new(try_out.caption()).truncate()),
                None => bar::show(ui, &self.input, is_in_trial),
            }
        });
    }

    fn shown_session(&mut self) -> &mut Standalone {
        self.try_out.as_mut().map_or(&mut self.session, |try_out| &mut try_out.session)
    }
}

impl EditorContent for App {
    const TITLE: &str = Standalone::TITLE;
    const SIZE: [f32; 2] = [Standalone::SIZE[0], Standalone::SIZE[1] + BAR_HEIGHT + GAP];
    const LEAST_SIZE: [f32; 2] = [860.0, Standalone::LEAST_SIZE[1] + 2.0 * (BAR_HEIGHT + GAP)];

    fn is_outdated(&mut self) -> bool {
        self.shown_session().is_outdated()
            || self.try_out.is_some()
            || self.opening.is_some()
            || self.input.state() != self.drawn_state
    }

    fn show(&mut self, ui: &mut Ui, controls: &Controls) {
        let now_s = ui.input(|input| input.time);
        let elapsed_s = now_s - std::mem::replace(&mut self.drawn_at_s, now_s);
        self.try_out.iter_mut().for_each(|try_out| try_out.advance(elapsed_s));
        let dropped = ui.input(|input| input.raw.dropped_files.clone());
        self.open(dropped.iter().map(|file| file.path().to_owned()));
        self.work();
        self.drawn_state = self.input.state();

        let is_the_participants = self.shown_session().is_the_participants();
        if !is_the_participants {
            let (place, _) =
                ui.allocate_exact_size([ui.available_width(), BAR_HEIGHT].into(), Sense::hover());
            card(ui, "bar", place, |ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.bar(ui))
            });
        }
        match bar::warning(&self.input).filter(|_| self.try_out.is_none()) {
            Some((text, true)) => _ = banner(ui, VERMILION, &text),
            Some((text, false)) if !is_the_participants => _ = banner(ui, ORANGE, &text),
            _ => {}
        }
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            banner(ui, SKY, "Drop a recording, a take, a folder or a study's table to open it.");
        }
        self.opening.iter_mut().for_each(|opening| opening.show(ui));
        self.notice
            .take_if(|(text, colour)| banner(ui, *colour, text).interact(Sense::click()).clicked());
        let rest = UiBuilder::new()
            .id_salt(self.try_out.is_some())
            .max_rect(ui.available_rect_before_wrap());
        self.shown_session().show(&mut ui.new_child(rest), controls);
    }
}
