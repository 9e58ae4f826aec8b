//! The thread that writes one take's folder. It never gives up by itself: what fails is tried
//! again, and a folder that cannot be completed is written anew from memory. Once the journal is
//! safe, it publishes the final results.

use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use myobench_results::internal::UNFINISHED_NOTE;
use myobench_take::Cancel;

use super::places::{LogRoot, in_new_folder, rename};
use super::take_folder::TakeFolder;
use crate::link::lock;
use crate::record::{LogState, SharedRecord, Snapshot, guarded};

const FLUSH_INTERVAL: Duration = Duration::from_millis(250);
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(5);
/// Some hosts just stop calling the plugin. After this long without a row, the report is written.
const IDLE: Duration = Duration::from_secs(1);
/// A virus scanner lets go of a file within a moment, so a folder is tried for this long. A host
/// that unloads the plugin waits only a few seconds, and a new folder must fit in those too.
const FINISH_TIME: Duration = Duration::from_millis(500);
const RETRY_INTERVAL: Duration = Duration::from_secs(2);

pub struct Log {
    thread: JoinHandle<()>,
}

impl Log {
    /// The folder's name is the take's trial, and then `stem`.
    pub fn start(record: SharedRecord, root: LogRoot, stem: String) -> std::io::Result<Self> {
        let writer = Writer { record, root, stem, folder: None };
        let thread = thread::Builder::new().name("myobench-log".into()).spawn(|| writer.run())?;
        Ok(Self { thread })
    }

    /// Makes it look at its record now.
    pub fn wake(&self) {
        self.thread.thread().unpark();
    }

    pub fn is_over(&self) -> bool {
        self.thread.is_finished()
    }

    pub fn join(self) {
        _ = self.thread.join();
    }
}

struct Writer {
    record: SharedRecord,
    root: LogRoot,
    stem: String,
    folder: Option<TakeFolder>,
}

impl Writer {
    fn run(mut self) {
        self.follow_take();
        loop {
            let is_last_attempt = self.state(|log| log.must_give_up);
            let mut snapshot = self.snapshot();
            let is_complete = self.finish(&mut snapshot);
            self.state(|log| {
                log.is_complete = is_complete;
                log.has_failed_to_finish = !is_complete;
                log.waiting_rows.shrink_to_fit();
            });
            if is_complete {
                self.publish(&mut snapshot);
                return self.correct_name();
            }
            if is_last_attempt {
                return;
            }
            drop(snapshot);
            thread::park_timeout(RETRY_INTERVAL);
        }
    }

    fn state<T>(&self, access: impl FnOnce(&mut LogState) -> T) -> T {
        access(lock(&self.record).log.get_or_insert_default())
    }

    fn name(&self) -> String {
        lock(&self.record).recorder.take.setup.trial.folder_name(&self.stem)
    }

    /// The trial may have been described after the folder was made, or have turned out to be none.
    fn correct_name(mut self) {
        // Windows renames no folder with open files.
        let Some(path) = self.folder.take().map(|folder| folder.path().to_owned()) else { return };
        let path = rename(path, &self.name());
        self.state(|log| log.folder = Some(path));
    }

    fn snapshot(&self) -> Snapshot {
        lock(&self.record).snapshot()
    }

    /// Lets the worker see how long `write` takes, and how it ends.
    fn attempt(&mut self, write: impl FnOnce(&mut Self) -> Result<(), String>) -> bool {
        self.state(|log| log.writing_since = Some(Instant::now()));
        let outcome = guarded(|| write(self));
        self.state(|log| {
            log.writing_since = None;
            log.folder = self.folder.as_ref().map(|folder| folder.path().into());
            log.error = outcome.err();
            log.error.is_none()
        })
    }

    fn follow_take(&mut self) {
        let mut checkpointed = Instant::now();
        // When rows last came, unless the report has been written since.
        let mut unreported_since = None;
        while !lock(&self.record).recorder.is_over() {
            if self.state(|log| !log.waiting_rows.is_empty()) {
                unreported_since = Some(Instant::now());
            }
            let has_written = self.attempt(|writer| {
                writer.create_folder()?;
                // After a crash the review goes by the signal, so no row may be ahead of that.
                let row_count = writer.state(|log| log.waiting_rows.len());
                let signal_written = writer.write_signal();
                writer.write_rows(row_count)?;
                writer.write_markers();
                let is_idle = unreported_since.take_if(|since| since.elapsed() > IDLE).is_some();
                if is_idle
                    || (unreported_since.is_some() && checkpointed.elapsed() > CHECKPOINT_INTERVAL)
                {
                    checkpointed = Instant::now();
                    writer.checkpoint(is_idle);
                }
                signal_written
            });
            if !has_written {
                self.attempt_elsewhere();
            }
            thread::park_timeout(FLUSH_INTERVAL);
        }
    }

    /// The rows are what counts, so a checkpoint that fails is only left for the next.
    fn checkpoint(&mut self, with_report: bool) {
        let take = self.snapshot().recorder.take;
        let Some(folder) = &mut self.folder else { return };
        let written = folder.checkpoint(take, with_report);
        // Rows go into a folder that was deleted without any error.
        if written.is_err() && !folder.path().exists() {
            _ = self.move_to_new_folder();
        }
    }

    /// After a failure, moves on if the folder is gone or the user has chosen another place.
    fn attempt_elsewhere(&mut self) {
        let Some(path) = self.folder.as_ref().map(|folder| PathBuf::from(folder.path())) else {
            return;
        };
        let error = self.state(|log| log.error.clone()).unwrap_or_default();
        self.attempt(|writer| {
            let is_left_behind = !path.exists() || !path.starts_with(writer.root.path());
            if is_left_behind { writer.move_to_new_folder() } else { Err(error) }
        });
    }

    /// Writes all that memory holds into a new folder. If that fails, the old one stays in use.
    fn move_to_new_folder(&mut self) -> Result<(), String> {
        let mut rows_in_take = 0;
        // A place that cannot be written is tried often, and must not cost a copy of the take.
        let create = |path: &Path| {
            let mut record = lock(&self.record);
            let mut snapshot = record.snapshot();
            rows_in_take = record.log.get_or_insert_default().waiting_rows.len();
            drop(record);
            TakeFolder::create(path, &mut snapshot)
        };
        self.folder = Some(in_new_folder(&self.root.path(), &self.name(), create)?);
        self.state(|log| _ = log.waiting_rows.drain(..rows_in_take));
        Ok(())
    }

    fn create_folder(&mut self) -> Result<(), String> {
        if self.folder.is_none() { self.move_to_new_folder() } else { Ok(()) }
    }

    /// Until the folder asks for them, rows stay in the record, which bounds them.
    fn write_rows(&mut self, count: usize) -> Result<(), String> {
        let next_rows =
            || lock(&self.record).log.get_or_insert_default().waiting_rows.drain(..count).collect();
        self.folder.as_mut().map_or(Ok(()), |folder| folder.write_rows(next_rows))
    }

    /// They are tried again, and finishing writes them too.
    fn write_markers(&mut self) {
        let markers = lock(&self.record).recorder.take.markers.clone();
        self.folder.iter_mut().for_each(|folder| _ = folder.write_markers(&markers));
    }

    fn write_signal(&mut self) -> Result<(), String> {
        let signal = lock(&self.record).written_signal();
        self.folder.as_mut().map_or(Ok(()), |folder| folder.catch_up(signal.as_ref()))
    }

    /// Returns whether the take is on disk, whole.
    fn finish(&mut self, snapshot: &mut Snapshot) -> bool {
        let since = Instant::now();
        loop {
            let is_finished = self.attempt(|writer| {
                writer.create_folder()?;
                writer.write_rows(writer.state(|log| log.waiting_rows.len()))?;
                writer.folder.as_mut().map_or(Ok(()), |folder| folder.close(snapshot))
            });
            if is_finished || self.folder.is_none() {
                return is_finished;
            }
            if since.elapsed() > FINISH_TIME {
                break;
            }
            thread::sleep(FLUSH_INTERVAL);
        }
        let cause = self.state(|log| log.error.clone()).unwrap_or_default();
        self.attempt(|writer| writer.write_anew(snapshot, &cause, |_, _| Ok(())))
    }

    /// Puts the ended take into a new folder, and does `then` there. If either fails, the first
    /// folder stays in use.
    fn write_anew(
        &mut self,
        snapshot: &mut Snapshot,
        cause: &str,
        then: impl FnOnce(&Snapshot, &Path) -> Result<(), String>,
    ) -> Result<(), String> {
        let save = |path: &Path| {
            let mut folder = TakeFolder::create(path, snapshot)?;
            folder.close(snapshot)?;
            then(snapshot, path).map(|()| folder)
        };
        let saved = in_new_folder(&self.root.path(), &self.name(), save)?;
        let note = format!(
            "The take's first folder could not be completed ({cause}). The whole take is in {}",
            saved.path().display()
        );
        // A folder that was deleted has been made again under its own name.
        let left = self.folder.take().filter(|left| left.path() != saved.path());
        self.state(|log| log.folder = Some(saved.path().into()));
        self.folder = Some(saved);
        if let Some(left) = left {
            _ = std::fs::write(left.path().join(UNFINISHED_NOTE), format!("{note}\n"));
            self.state(|log| log.notice = Some(note));
        }
        Ok(())
    }

    /// A spreadsheet that has a table open keeps it from being replaced. If a new folder fails too,
    /// the journal stands, and says that it is provisional.
    fn publish(&mut self, snapshot: &mut Snapshot) {
        let Some(folder) = &self.folder else { return };
        let reviewed = snapshot.reviewed(Cancel::default());
        let publish = |snapshot: &Snapshot, folder: &Path| snapshot.publish(&reviewed, folder);
        let published = publish(snapshot, folder.path())
            .or_else(|cause| self.write_anew(snapshot, &cause, publish).map_err(|_| cause));
        let mut record = lock(&self.record);
        match published.and(reviewed) {
            Ok(take) => record.note_review(snapshot, Ok(take)),
            Err(error) => {
                record.log.get_or_insert_default().review_error = Some(error);
                record.revision += 1;
            }
        }
    }
}
