//! Takes the files of a folder into memory, and puts them in another.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use myobench_take::file::claim;
use myobench_take::{Destination, Error};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tempfile::TempDir;

use crate::errors::{exception, os_error};

/// The content of each, by name.
pub type Files = BTreeMap<String, Vec<u8>>;

/// It is deleted when it is dropped.
pub fn temporary() -> io::Result<TempDir> {
    tempfile::Builder::new().prefix("myobench-").tempdir()
}

pub fn read(folder: &Path) -> io::Result<Files> {
    let read_one = |entry: io::Result<fs::DirEntry>| {
        let entry = entry?;
        Ok((entry.file_name().to_string_lossy().into(), fs::read(entry.path())?))
    };
    folder.read_dir()?.map(read_one).collect()
}

/// Writes a results folder whole or not at all. `recording` is the file that was measured.
#[pyfunction]
pub fn save(
    py: Python,
    files: BTreeMap<String, PyBackedBytes>,
    folder: PathBuf,
    recording: Option<PathBuf>,
    force: bool,
) -> PyResult<()> {
    let taken = |what: String| os_error(ErrorKind::AlreadyExists, what);
    let place = folder.display();
    let write = || {
        let destination = Destination { folder: folder.clone(), replaces: force };
        let staging = claim(&destination, &recording.unwrap_or_default())?;
        files.iter().try_for_each(|(name, bytes)| fs::write(staging.path().join(name), bytes))?;
        Ok(staging.commit()?)
    };
    py.detach(write).map_err(|error| match error {
        Error::Exists(_) => {
            taken(format!("{error}. Choose another folder, or give force=True to replace it"))
        }
        Error::ReplacesInput => taken(format!(
            "{place} holds the recording under the name of a result. Choose another folder"
        )),
        Error::Results(myobench_results::Error::Refused { .. }) => taken(error.to_string()),
        other => exception("the results were not saved", other),
    })
}
