//! Runs the command's analysis on a path or an array.

use std::io::ErrorKind;
use std::path::PathBuf;

use myobench_command::{RecordingFlags, short_summary};
use myobench_take::Destination;
use myobench_take::file::{Analysis, LoggedTake, Mvc, Recording, Source};
use pyo3::prelude::*;

use crate::errors::{exception, os_error};
use crate::flags::{self, Flag, Setting};
use crate::folder::{self, Files};
use crate::samples::{Fetching, Samples};
use crate::work;

#[derive(FromPyObject)]
pub enum Input {
    Path(PathBuf),
    Array(Samples),
}

#[derive(IntoPyObject)]
pub struct Analyzed {
    files: Files,
    findings: String,
    /// The text, the code, the channels and the level of each.
    warnings: Vec<(String, String, Vec<u32>, &'static str)>,
}

/// The flags that `analyze` takes.
#[pyfunction]
pub fn analysis_flags() -> Vec<Flag> {
    flags::describe::<RecordingFlags>()
}

/// Returns the files of the results folder, and the short summary.
#[pyfunction]
pub fn analyze(
    py: Python,
    input: Input,
    mvc: Option<Samples>,
    settings: Vec<Setting>,
) -> PyResult<Analyzed> {
    let subject = match &input {
        Input::Path(path) => path.display().to_string(),
        Input::Array(_) => "the array".into(),
    };
    let refused = |error| exception(&subject, error);
    let logged = match &input {
        Input::Path(path) if LoggedTake::is_at(path) => {
            Some(py.detach(|| LoggedTake::open(path)).map_err(refused)?)
        }
        Input::Path(path) if path.is_dir() => {
            let message = format!(
                "{subject} is a folder, and no logged take. Analyze its recordings one by one"
            );
            return Err(os_error(ErrorKind::IsADirectory, message));
        }
        _ => None,
    };
    let defaults = logged.as_ref().map(Analysis::of_take).transpose().map_err(refused)?;
    let (mut analysis, hints) = flags::interpret(&settings, |flags: RecordingFlags| {
        Ok((flags.analysis.apply(defaults.clone().unwrap_or_default())?, flags.hints.hints()))
    })?;
    let fetching = Fetching::default();
    analysis.cancel = fetching.cancel.clone();
    if let Some(samples) = mvc {
        analysis.mvc = Some(Mvc::Matrix(samples.into_matrix(hints.rate_hz, &fetching)));
    }
    let recording = match (input, &logged) {
        (_, Some(logged)) => Recording::Take(logged),
        (Input::Path(path), None) => Recording::File(&Source { path, hints }),
        (Input::Array(samples), None) => {
            Recording::Matrix(&samples.into_matrix(hints.rate_hz, &fetching))
        }
    };
    let outcome = work::run(py, &fetching.cancel, || measure(&analysis, recording))?;
    outcome.map_err(|error| {
        fetching.failure.get().map_or_else(|| refused(error), |failure| failure.clone_ref(py))
    })
}

/// By way of a folder, because only the files have every row of a long take.
fn measure(analysis: &Analysis, recording: Recording) -> myobench_take::Result<Analyzed> {
    let scratch = folder::temporary()?;
    let destination = Destination { folder: scratch.path().into(), replaces: false };
    let summary = analysis.run(recording, &destination, &|_| {})?;
    let warnings = short_summary::warnings(&summary).into_iter();
    Ok(Analyzed {
        files: folder::read(scratch.path())?,
        findings: short_summary::findings(&summary),
        warnings: warnings.map(|it| (it.text, it.code, it.channels, it.level.name())).collect(),
    })
}
