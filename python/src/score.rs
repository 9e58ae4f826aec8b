//! Runs the command's `score` on a path or an array.

use myobench_command::ScoreFlags;
use myobench_take::Destination;
use myobench_take::file::Recording;
use myobench_take::score::Scoring;
use pyo3::prelude::*;

use crate::flags::{self, Flag, Setting};
use crate::folder::{self, Files};
use crate::input::Input;
use crate::samples::Fetching;

#[derive(IntoPyObject)]
pub struct Scored {
    files: Files,
    findings: String,
    warnings: Vec<String>,
}

/// The flags that `score` takes.
#[pyfunction]
pub fn score_flags() -> Vec<Flag> {
    flags::describe::<ScoreFlags>()
}

/// Returns the scorecard's files, and what the command prints.
#[pyfunction]
pub fn score(py: Python, input: Input, settings: Vec<Setting>) -> PyResult<Scored> {
    let logged = input.logged_take(py)?;
    let (mut scoring, hints) = flags::interpret(&settings, |flags: ScoreFlags| {
        Ok((flags.scoring(), flags.hints.hints()))
    })?;
    let fetching = Fetching::default();
    scoring.cancel = fetching.cancel.clone();
    input.measure(py, logged.as_ref(), hints, &fetching, |track| scored(&scoring, track))
}

fn scored(scoring: &Scoring, track: Recording) -> myobench_take::Result<Scored> {
    let scratch = folder::temporary()?;
    let card =
        scoring.run(track, &Destination { folder: scratch.path().into(), replaces: false })?;
    Ok(Scored {
        files: folder::read(scratch.path())?,
        findings: card.in_words(),
        warnings: card.warnings,
    })
}
