//! A recording as Python gives it.

use std::io::ErrorKind;
use std::path::PathBuf;

use myobench_read::Hints;
use myobench_take::file::{LoggedTake, Recording, Source};
use pyo3::prelude::*;

use crate::errors::{exception, os_error};
use crate::samples::{Fetching, Samples};
use crate::work;

#[derive(FromPyObject)]
pub enum Input {
    Path(PathBuf),
    Array(Samples),
}

impl Input {
    /// What messages call it.
    pub fn subject(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Array(_) => "the array".into(),
        }
    }

    /// The take, if it is the folder of one. Any other folder is refused.
    pub fn logged_take(&self, py: Python) -> PyResult<Option<LoggedTake>> {
        let subject = self.subject();
        match self {
            Self::Path(path) if LoggedTake::is_at(path) => py
                .detach(|| LoggedTake::open(path))
                .map(Some)
                .map_err(|error| exception(&subject, error)),
            Self::Path(path) if path.is_dir() => {
                let message = format!(
                    "{subject} is a folder, and no logged take. Analyze its recordings one by one"
                );
                Err(os_error(ErrorKind::IsADirectory, message))
            }
            _ => Ok(None),
        }
    }

    /// Gives it to `measure`, as long work. `logged` is its own take.
    pub fn measure<T: Send>(
        self,
        py: Python,
        logged: Option<&LoggedTake>,
        hints: Hints,
        fetching: &Fetching,
        measure: impl FnOnce(Recording) -> myobench_take::Result<T> + Send,
    ) -> PyResult<T> {
        let subject = self.subject();
        let recording = match (self, logged) {
            (_, Some(logged)) => Recording::Take(logged),
            (Self::Path(path), None) => Recording::File(&Source { path, hints }),
            (Self::Array(samples), None) => {
                Recording::Matrix(&samples.into_matrix(hints.rate_hz, fetching))
            }
        };
        work::run(py, &fetching.cancel, || measure(recording))?.map_err(|error| {
            let failure = fetching.failure.get();
            failure.map_or_else(|| exception(&subject, error), |failure| failure.clone_ref(py))
        })
    }
}
