//! Opens recordings, takes, folders and studies' tables, while the input goes on being measured.

mod job;
mod question;

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use egui::{Id, Label, Modal, ProgressBar, Ui};
pub use job::Outcome;
use job::{Event, Job, Progress};
use myobench_live::link::lock;
use question::{Answer, Question};

const DIALOG_WIDTH: f32 = 520.0;

/// One request, under way.
pub struct Opening {
    events: Receiver<Event>,
    progress: Arc<Mutex<Progress>>,
    cancel: Arc<AtomicBool>,
    asked: Option<(Question, Sender<Answer>)>,
    thread: Option<JoinHandle<()>>,
}

impl Opening {
    /// New results go below `root`. There must be a path.
    pub fn start(paths: Vec<PathBuf>, root: PathBuf) -> std::io::Result<Self> {
        let (sender, events) = channel();
        let progress = Arc::new(Mutex::new(Progress { text: "Opening".into(), share: None }));
        let cancel = Arc::new(AtomicBool::new(false));
        let job = Job { root, events: sender, progress: progress.clone(), cancel: cancel.clone() };
        let builder = std::thread::Builder::new().name("myobench-open".into());
        let thread = builder.spawn(move || job.run(&paths))?;
        Ok(Self { events, progress, cancel, asked: None, thread: Some(thread) })
    }

    /// Once it is over.
    pub fn outcome(&mut self) -> Option<Result<Outcome, String>> {
        match self.events.try_recv() {
            Ok(Event::Done(outcome)) => return Some(outcome),
            Ok(Event::Ask(question, reply)) => self.asked = Some((question, reply)),
            Err(TryRecvError::Empty) => {}
            Err(TryRecvError::Disconnected) => {
                return Some(Err("that met a fault in Myobench".into()));
            }
        }
        None
    }

    /// A row that says how far it is, and a dialog if there is a question.
    pub fn show(&mut self, ui: &mut Ui) {
        let Progress { text, share } = lock(&self.progress).clone();
        ui.horizontal(|ui| {
            if ui.button("Stop").clicked() {
                self.cancel.store(true, Relaxed);
            }
            match share {
                Some(share) => {
                    ui.add(ProgressBar::new(share).desired_width(160.0).desired_height(10.0))
                }
                None => ui.spinner(),
            };
            ui.add(Label::new(text).truncate());
        });
        self.asked.take_if(|(question, reply)| {
            let dialog = Modal::new(Id::unique("question")).show(ui.ctx(), |ui| {
                ui.set_width(DIALOG_WIDTH);
                let is_answered = question.show(ui).map(|answer| reply.send(answer)).is_some();
                ui.separator();
                // Without an answer the job ends.
                ui.button("Cancel").clicked() || is_answered
            });
            dialog.inner
        });
    }
}

impl Drop for Opening {
    /// Waits, so that no half-written results are left behind.
    fn drop(&mut self) {
        self.cancel.store(true, Relaxed);
        self.asked = None;
        // A question that is still on its way ends with the channel.
        self.events = channel().1;
        self.thread.take().into_iter().for_each(|thread| _ = thread.join());
    }
}
