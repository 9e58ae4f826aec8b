//! The analyzer without a host: its session and its editor, for a program that has a window and a
//! signal to give.

mod meter;
mod state;

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use egui::Ui;
pub use meter::Meter;
use myobench_live::Worker;
use myobench_live::link::{Link, lock};
use myobench_live::message::Command;
use myobench_live::study::{Study, Task};
use myobench_live::view::View;
use myobench_ui::{Controls, EditorContent, Frame};
pub use nice_plug::prelude::PluginState as State;

use crate::edition::Edition;
use crate::editor::{AnalyzerEditor, Tab};
use crate::parameters::Parameters;

/// One session.
pub struct Standalone {
    parameters: Arc<Parameters>,
    link: Arc<Link>,
    editor: AnalyzerEditor,
    worker: Worker,
}

impl Standalone {
    /// With a `log_folder`, takes go there whatever the state says. `None` if no thread can start.
    pub fn new(state: Option<State>, log_folder: Option<PathBuf>) -> Option<Self> {
        let parameters = Arc::new(Parameters::new(Edition::ALONE));
        parameters.offered_inputs.store(1, Relaxed);
        state.into_iter().for_each(|state| state::restore(state, &parameters));
        let link = Arc::new(Link::default());
        link.prepare();
        let worker = Worker::start(parameters.clone(), link.clone(), log_folder)?;
        let editor = AnalyzerEditor::new(parameters.clone(), link.clone());
        Some(Self { parameters, link, editor, worker })
    }

    /// The settings, the participants and the table of takes.
    pub fn state(&self) -> State {
        state::of(&self.parameters)
    }

    /// The window's size and scale, which are part of the state.
    pub fn frame(&self) -> Arc<Mutex<Frame>> {
        self.parameters.window_frame.clone()
    }

    /// What takes the signal. A session has room for one.
    pub fn meter(&self) -> Meter {
        Meter::new(self.parameters.clone(), self.link.clone())
    }

    /// What the editor draws.
    pub fn view(&self) -> Arc<View> {
        self.link.is_watched.store(true, Relaxed);
        lock(&self.link.view).clone()
    }

    /// Whether a change of the input would cut a trial short.
    pub fn is_in_trial(&self) -> bool {
        let view = self.view();
        let is_by_hand = self.link.is_logging_by_hand.load(Relaxed);
        view.status.has_audio && (is_by_hand || view.status.is_holding())
    }

    /// Whether the participant's screen is up, which wants the whole window.
    pub fn is_the_participants(&self) -> bool {
        self.editor.is_the_participants()
    }

    /// Adds these results to the table of takes. One is brought into view, and several are listed.
    pub fn adopt(&mut self, folders: Vec<PathBuf>) {
        let shows = folders.len() == 1;
        self.editor.show_tab(if shows { Tab::Fatigue } else { Tab::Takes });
        folders.into_iter().for_each(|folder| self.link.command(Command::Adopt { folder, shows }));
    }

    /// Fills in the Study panel, and names the first muscle.
    pub fn prepare_trial(&self, participant: &str, muscle: &str, task: Task) {
        let mut study = lock(&self.parameters.study);
        *study = Study::default();
        (study.participant, study.trial_number, study.task) = (participant.into(), Some(1), task);
        lock(&self.parameters.stored).set_name(0, muscle.into());
    }

    /// Does what Capture MVC and then Start attempt do.
    pub fn begin_mvc(&mut self) {
        self.editor.begin_mvc();
    }

    /// Does what Use it does, once it can. Returns whether the guide is still open.
    pub fn use_mvc(&mut self) -> bool {
        self.editor.use_mvc()
    }

    /// Does what Start trial does.
    pub fn start_trial(&self) {
        self.link.is_logging_by_hand.store(true, Relaxed);
    }

    /// Waits until the takes that have ended are on disk, or their disk has failed.
    pub fn wait_until_written(&mut self) {
        self.link.command(Command::Refresh);
        while !self.worker.wait_until_written() {}
        self.worker.note_activation();
    }
}

impl EditorContent for Standalone {
    const TITLE: &str = Edition::ALONE.name;
    const SIZE: [f32; 2] = AnalyzerEditor::SIZE;
    const LEAST_SIZE: [f32; 2] = AnalyzerEditor::LEAST_SIZE;

    fn is_outdated(&mut self) -> bool {
        self.editor.is_outdated()
    }

    fn show(&mut self, ui: &mut Ui, controls: &Controls) {
        self.editor.show(ui, controls);
    }
}
