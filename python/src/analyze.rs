//! Runs the command's analysis on a path or an array.

use myobench_command::{RecordingFlags, short_summary};
use myobench_take::Destination;
use myobench_take::file::{Analysis, Mvc, Recording};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::flags::{self, Flag, Setting};
use crate::folder::{self, Files};
use crate::input::Input;
use crate::samples::{Fetching, Samples};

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
    let logged = input.logged_take(py)?;
    let defaults = logged.as_ref().map(Analysis::of_take).transpose();
    let defaults = defaults.map_err(|error| exception(&input.subject(), error))?;
    let (mut analysis, hints) = flags::interpret(&settings, |flags: RecordingFlags| {
        Ok((flags.analysis.apply(defaults.clone().unwrap_or_default())?, flags.hints.hints()))
    })?;
    let fetching = Fetching::default();
    analysis.cancel = fetching.cancel.clone();
    if let Some(samples) = mvc {
        analysis.mvc = Some(Mvc::Matrix(samples.into_matrix(hints.rate_hz, &fetching)));
    }
    input.measure(py, logged.as_ref(), hints, &fetching, |recording| measure(&analysis, recording))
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
