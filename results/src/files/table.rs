//! A table on disk that loses no row to a failed write.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::error::Context;
use crate::{Error, Row};

/// Rows are written without being asked once this much of them is waiting.
const BUFFER_BYTES: usize = 32 * 1024;

pub(super) struct Table {
    pub name: &'static str,
    path: PathBuf,
    /// Opened anew after a failure, since a handle does not outlive its drive's connection.
    file: Option<File>,
    written: u64,
    /// Held until a flush succeeds.
    waiting: Vec<u8>,
}

impl Table {
    /// A file that is already there is an error.
    pub fn create(folder: &Path, name: &'static str, columns: &[&str]) -> Result<Self, Error> {
        let path = folder.join(name);
        let file = File::create_new(&path).cannot("create", &path)?;
        let waiting = (columns.join(",") + "\n").into_bytes();
        Ok(Self { name, path, file: Some(file), written: 0, waiting })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The row is kept for the next flush even if this fails.
    pub fn append(&mut self, row: &Row) -> io::Result<()> {
        row.write_line(&mut self.waiting);
        if self.waiting.len() < BUFFER_BYTES { Ok(()) } else { self.write_waiting() }
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.write_waiting().cannot("write", &self.path)
    }

    /// Flushes, lets go of the file, and makes sure that it holds every row.
    pub fn close(&mut self) -> Result<(), Error> {
        self.flush()?;
        self.file = None;
        // Writes to a file that was deleted or moved succeed, and end up elsewhere.
        let found = fs::metadata(&self.path).and_then(|it| check_length(it.len(), self.written));
        found.cannot("write", &self.path)
    }

    fn write_waiting(&mut self) -> io::Result<()> {
        if self.waiting.is_empty() {
            return Ok(());
        }
        let mut file = self.file.take().map_or_else(|| self.reopen(), Ok)?;
        file.write_all(&self.waiting)?;
        self.written += self.waiting.len() as u64;
        self.waiting.clear();
        self.file = Some(file);
        Ok(())
    }

    /// At the end of the last whole write.
    fn reopen(&self) -> io::Result<File> {
        let mut file = File::options().write(true).open(&self.path)?;
        check_length(file.metadata()?.len(), self.written)?;
        file.set_len(self.written)?;
        file.seek(SeekFrom::End(0))?;
        Ok(file)
    }
}

fn check_length(found: u64, written: u64) -> io::Result<()> {
    if found < written { Err(io::Error::other("rows have gone missing from it")) } else { Ok(()) }
}
