//! Runs the command's `study`.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use myobench_command::study::{carry_out, destination, write_template};
use myobench_results::Comparison;
use myobench_take::study::Failure;
use pyo3::prelude::*;

use crate::errors::study_exception;
use crate::folder::Files;
use crate::work;

#[derive(IntoPyObject)]
pub struct Studied {
    folder: PathBuf,
    files: Files,
    findings: Vec<String>,
    warnings: Vec<String>,
    /// The row, the file and the cause of each.
    failures: Vec<(usize, String, String)>,
    measured: usize,
}

/// A `tell` that fails is no reason to stop measuring.
fn teller(tell: &Py<PyAny>) -> impl Fn(&str) + Sync {
    move |line| _ = Python::try_attach(|py| tell.call1(py, (line,)).map(drop))
}

/// Returns the files of the comparison, and what the command prints.
#[pyfunction]
pub fn study(
    py: Python,
    table: PathBuf,
    out: Option<PathBuf>,
    force: bool,
    tell: Py<PyAny>,
) -> PyResult<Studied> {
    let destination = destination(&table, out, force);
    let cancel = Arc::default();
    let run = || carry_out(&table, &destination, &cancel, &teller(&tell), None);
    let outcome = work::run(py, &cancel, run)?.map_err(|error| study_exception(&error))?;
    let read = |&name: &&str| Ok((name.into(), fs::read(destination.folder.join(name))?));
    let files: PyResult<BTreeMap<_, _>> = Comparison::FILES.iter().map(read).collect();
    let failure = |Failure { row, file, cause }| (row, file, cause);
    Ok(Studied {
        folder: destination.folder,
        files: files?,
        findings: outcome.comparison.findings(),
        warnings: outcome.comparison.warnings(),
        failures: outcome.failures.into_iter().map(failure).collect(),
        measured: outcome.measured,
    })
}

/// Returns the path of the table that it wrote.
#[pyfunction]
pub fn study_table(
    py: Python,
    folder: PathBuf,
    out: Option<PathBuf>,
    tell: Py<PyAny>,
) -> PyResult<PathBuf> {
    let written = py.detach(|| write_template(&folder, out.as_deref(), &teller(&tell)));
    written.map(|(path, _)| path).map_err(|error| study_exception(&error))
}
