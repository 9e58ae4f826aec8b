//! A take whose rows go to a results folder as they come.

use std::path::{Path, PathBuf};

use myobench_dsp::{Event, Role};
use myobench_results::{Folder, Row, Summary, Take};

use crate::error::unsuitable;
use crate::{KeptSignal, Result, SIGNAL_FILE, Staging, review, wiring};

/// Where results go.
#[derive(Clone)]
pub struct Destination {
    /// The results folder.
    pub folder: PathBuf,
    /// Whether earlier results in it may be replaced.
    pub replaces: bool,
}

impl Destination {
    /// Before any work, so that a folder that is taken is refused at once.
    pub(super) fn claim(&self, input: &Path) -> Result<Staging> {
        // Its results are all that describes its signal, so not even a wish to replace them holds.
        if super::LoggedTake::is_at(&self.folder) {
            let folder = self.folder.display();
            return Err(unsuitable(format!(
                "{folder} is a recorded take with its {SIGNAL_FILE}, and is never replaced. Choose another folder"
            )));
        }
        Staging::for_results(&self.folder, input, self.replaces)
    }
}

pub(super) struct Log {
    pub take: Take,
    roles: Vec<Role>,
    folder: Folder,
    staging: Staging,
}

impl Log {
    pub fn new(staging: Staging, take: Take, roles: &[Role]) -> Result<Self> {
        let folder = Folder::create(staging.path(), &take)?.holding_frames_back();
        Ok(Self { take, roles: roles.into(), folder, staging })
    }

    pub fn record(&mut self, input: usize, event: &Event) -> Result<()> {
        for channel in wiring::channels_for(&self.roles, input, event) {
            if let Some(row) = self.take.push(channel, event) {
                self.folder.append(&row)?;
            }
        }
        Ok(())
    }

    /// For a row that the take has already.
    pub fn append(&mut self, row: &Row) -> Result<()> {
        Ok(self.folder.append(row)?)
    }

    /// Reviews the take before its results are put in place.
    pub fn finish_with_review(self, kept: KeptSignal) -> Result<Summary> {
        let summary = review::finish_folder(self.folder, &self.take, kept)?;
        self.staging.commit().map(|()| summary)
    }

    pub fn finish(self) -> Result<Summary> {
        let summary = self.folder.finish(&self.take)?;
        self.staging.commit().map(|()| summary)
    }
}
