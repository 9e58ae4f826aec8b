//! A take's journal and its signal, in one folder.

use std::path::Path;

use myobench_results::{Folder, Marker, Row, Take};
use myobench_take::{KeptSignal, SIGNAL_FILE, SignalFile};

use crate::record::Snapshot;

fn text(error: impl ToString) -> String {
    error.to_string()
}

pub struct TakeFolder {
    journal: Folder,
    signal_file: Option<SignalFile>,
    /// Empty while the signal's file is behind, so that it cannot pass for the whole take.
    kept_roles: Vec<String>,
}

/// Writes the signal, if that is wanted, and tells the take the roles of its channels. The file is
/// locked for as long as it is held, which keeps other programs from reviewing the take.
pub fn write_signal(path: &Path, snapshot: &mut Snapshot) -> Result<Option<SignalFile>, String> {
    let Some(signal) = &snapshot.written_signal else { return Ok(None) };
    let mut file = SignalFile::create(path).map_err(text)?;
    snapshot.recorder.take.setup.kept_roles = file.catch_up(signal).map_err(text)?;
    Ok(Some(file))
}

impl TakeFolder {
    /// With all of the take so far.
    pub fn create(path: &Path, snapshot: &mut Snapshot) -> Result<Self, String> {
        let signal_file = write_signal(path, snapshot)?;
        let take = &snapshot.recorder.take;
        let mut journal = Folder::create_with_history(path, take).map_err(text)?;
        journal.flush().map_err(text)?;
        Ok(Self { journal, signal_file, kept_roles: take.setup.kept_roles.clone() })
    }

    pub fn path(&self) -> &Path {
        self.journal.path()
    }

    /// `next_rows` is called only once all earlier rows are on disk.
    pub fn write_rows(&mut self, next_rows: impl FnOnce() -> Vec<Row>) -> Result<(), String> {
        self.journal.flush().map_err(text)?;
        // The folder keeps a row that it cannot write, and the flush reports the error.
        next_rows().iter().for_each(|row| _ = self.journal.append(row));
        self.journal.flush().map_err(text)
    }

    pub fn write_markers(&mut self, markers: &[Marker]) -> Result<(), String> {
        self.journal.write_markers(markers).map_err(text)
    }

    pub fn catch_up(&mut self, signal: Option<&KeptSignal>) -> Result<(), String> {
        let Some((file, signal)) = self.signal_file.as_mut().zip(signal) else { return Ok(()) };
        self.kept_roles.clear();
        self.kept_roles = file.catch_up(signal).map_err(text)?;
        Ok(())
    }

    pub fn checkpoint(&mut self, mut take: Take, with_report: bool) -> Result<(), String> {
        take.setup.kept_roles.clone_from(&self.kept_roles);
        match with_report {
            true => self.journal.checkpoint_with_report(&take).map_err(text),
            false => self.journal.checkpoint(&take).map_err(text),
        }
    }

    /// Completes the journal, even if the signal cannot be written.
    pub fn close(&mut self, snapshot: &mut Snapshot) -> Result<(), String> {
        let signal_written =
            snapshot.written_signal.as_ref().map_or(Ok(()), |it| self.complete_signal(it));
        snapshot.recorder.take.setup.kept_roles.clone_from(&self.kept_roles);
        self.journal.close(&snapshot.recorder.take).map_err(text)?;
        signal_written
    }

    /// A file that was deleted, or whose drive was away, is written anew.
    fn complete_signal(&mut self, signal: &KeptSignal) -> Result<(), String> {
        let is_there = self.signal_file.is_some() && self.path().join(SIGNAL_FILE).is_file();
        if !is_there || self.catch_up(Some(signal)).is_err() {
            self.signal_file = None;
            self.kept_roles.clear();
            self.signal_file = Some(SignalFile::replace(self.path(), signal).map_err(text)?);
            self.catch_up(Some(signal))?;
        }
        self.signal_file.iter().try_for_each(SignalFile::sync).map_err(text)
    }
}
