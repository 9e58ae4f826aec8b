//! The journal of a take that runs: its live rows, on disk against a crash.

use std::fs;
use std::path::{Path, PathBuf};

use super::publish::{for_each_row, write_findings, write_summary};
use super::table::Table;
use super::{
    AR, BURSTS, Destination, ENVELOPE, EVOKED, FORCE_LEVEL, FRAMES, REFERENCE, Staging, VELOCITY,
    markers, tables,
};
use crate::error::Context;
use crate::{Error, Marker, Row, Summary, Take};

/// A results folder that is being written. A write that fails loses no row, and can be tried again.
pub struct Folder {
    path: PathBuf,
    tables: Vec<Table>,
    /// Those that are on disk.
    markers: Vec<Marker>,
}

impl Folder {
    /// Starts the files of `take` in `path`, which is created if need be. Files that are already
    /// there are an error, and stay as they are.
    pub fn create(path: &Path, take: &Take) -> Result<Self, Error> {
        fs::create_dir_all(path).cannot("create", path)?;
        let tables =
            tables(&take.setup.settings).map(|(name, columns)| Table::create(path, name, columns));
        let mut folder = Self {
            path: path.into(),
            tables: tables.collect::<Result<_, _>>()?,
            markers: Vec::new(),
        };
        folder.checkpoint(take)?;
        Ok(folder)
    }

    /// Starts a folder with the rows that `take` has so far.
    pub fn create_with_history(path: &Path, take: &Take) -> Result<Self, Error> {
        let mut folder = Self::create(path, take)?;
        for table in &mut folder.tables {
            let name = table.name;
            for_each_row(name, take, |row| table.append(&row)).cannot("write", &path.join(name))?;
        }
        Ok(folder)
    }

    /// The same as [`Self::create_with_history`], since a take has all its rows.
    pub fn revise(path: &Path, _live: &Path, take: &Take) -> Result<Self, Error> {
        Self::create_with_history(path, take)
    }

    /// Changes nothing. For a folder that is of no use unless it is finished, see [`Self::save`].
    pub fn holding_frames_back(self) -> Self {
        self
    }

    /// Writes a whole folder at once. A burst under way ends with the take.
    pub fn save(path: &Path, take: &Take) -> Result<Summary, Error> {
        Staging::for_results(&Destination { folder: path.into(), replaces: false })?.publish(take)
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Adds a row that [`Take::push`] returned. It may wait in a buffer until the next flush.
    pub fn append(&mut self, row: &Row) -> Result<(), Error> {
        let name = match row {
            Row::Frame(_) => FRAMES,
            Row::Burst(_) => BURSTS,
            Row::Envelope(_) => ENVELOPE,
            Row::Ar(_) => AR,
            Row::Velocity(_) => VELOCITY,
            Row::Evoked(_) => EVOKED,
            Row::Force(_) => FORCE_LEVEL,
            Row::Reference(_) => REFERENCE,
        };
        let table = self.tables.iter_mut().find(|table| table.name == name);
        table.map_or(Ok(()), |table| table.append(row).cannot("write", table.path()))
    }

    /// Puts a take's markers on disk at once, if they have changed. Every checkpoint does so too.
    pub fn write_markers(&mut self, markers: &[Marker]) -> Result<(), Error> {
        if self.markers != markers {
            markers::write(&self.path, markers)?;
            self.markers = markers.into();
        }
        Ok(())
    }

    /// Hands all rows to the system, where they outlive this process.
    pub fn flush(&mut self) -> Result<(), Error> {
        // One that fails must not hold the others back.
        self.tables.iter_mut().map(Table::flush).fold(Ok(()), Result::and)
    }

    /// Flushes, and writes the summary so far, marked as not complete.
    pub fn checkpoint(&mut self, take: &Take) -> Result<(), Error> {
        self.flush()?;
        self.write_markers(&take.markers)?;
        write_summary(&self.path, &Summary { complete: false, ..take.summary() })
    }

    /// A checkpoint with the exports and the report, for a take that may or may not go on.
    pub fn checkpoint_with_report(&mut self, take: &Take) -> Result<(), Error> {
        self.checkpoint(take)?;
        write_findings(&self.path, take, &take.summary())
    }

    /// Ends the journal of a take that is over, and lets go of its files. Its rows stay as they were
    /// measured, until final results take their place.
    pub fn close(&mut self, take: &Take) -> Result<(), Error> {
        self.tables.iter_mut().try_for_each(Table::close)?;
        self.write_markers(&take.markers)?;
        let summary = take.summary();
        write_findings(&self.path, take, &summary)?;
        // Last, so that `complete` vouches for all the rest.
        write_summary(&self.path, &summary)
    }

    /// Puts the final results of `take` in the journal's place.
    pub fn finish(mut self, take: &Take) -> Result<Summary, Error> {
        self.try_to_finish(take)
    }

    /// Like [`Self::finish`], and can be called again if it fails.
    pub fn try_to_finish(&mut self, take: &Take) -> Result<Summary, Error> {
        self.tables.iter_mut().try_for_each(Table::close)?;
        Staging::for_own_take(&self.path)?.publish(take)
    }
}
