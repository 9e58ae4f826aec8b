//! Reads an array block by block through `_samples.py`, where NumPy deals with types and strides.

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use myobench_read::{Matrix, Numbers};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// The class of that name in `_samples.py`.
#[derive(FromPyObject)]
pub struct Samples {
    name: String,
    headings: Vec<String>,
    unit: String,
    rows: usize,
    damaged_rows: Vec<u64>,
    /// Takes the first row and the one after the last, and returns their `f64`s as bytes.
    fetch: Py<PyAny>,
}

/// What all the arrays of one call share.
#[derive(Clone, Default)]
pub struct Fetching {
    pub cancel: Arc<AtomicBool>,
    /// The exception that a fetch raised, which says more than the error that it causes.
    pub failure: Arc<OnceLock<PyErr>>,
}

struct Array {
    fetch: Py<PyAny>,
    damaged_rows: Vec<u64>,
    fetching: Fetching,
}

impl Samples {
    pub fn into_matrix(self, rate_hz: Option<f64>, fetching: &Fetching) -> Matrix {
        let Self { name, headings, unit, rows, damaged_rows, fetch } = self;
        let numbers = Arc::new(Array { fetch, damaged_rows, fetching: fetching.clone() });
        Matrix { name, headings, unit, rate_hz, rows, numbers }
    }
}

impl Numbers for Array {
    fn fetch(&self, rows: Range<usize>) -> io::Result<Vec<f64>> {
        let fetch = |py: Python| -> PyResult<Vec<f64>> {
            let block =
                self.fetch.bind(py).call1((rows.start, rows.end))?.cast_into::<PyBytes>()?;
            Ok(block.as_bytes().as_chunks().0.iter().map(|&it| f64::from_ne_bytes(it)).collect())
        };
        let is_wanted = !self.fetching.cancel.load(Ordering::Relaxed);
        match is_wanted.then(|| Python::try_attach(fetch)).flatten() {
            Some(Ok(numbers)) => return Ok(numbers),
            Some(Err(exception)) => _ = self.fetching.failure.set(exception),
            None => {}
        }
        Err(io::Error::other("the array cannot be read"))
    }

    fn damaged_rows(&self) -> &[u64] {
        &self.damaged_rows
    }
}
