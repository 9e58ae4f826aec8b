//! Runs the command's generator into an array.

use std::sync::atomic::{AtomicBool, Ordering};

use myobench_command::{SignalFlags, signal_warnings};
use myobench_take::Error;
use myobench_take::render::{self, Paths, Rendered, Track};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::errors::exception;
use crate::flags::{self, Flag, Setting};
use crate::folder::{self, Files};
use crate::keywords::in_python_words;
use crate::work;

#[derive(IntoPyObject)]
pub struct Generated<'py> {
    /// Of `f32`, with the samples of the channels in turn.
    samples: Bound<'py, PyByteArray>,
    channels: usize,
    rate: u32,
    /// The tables, named as beside `signal.wav`.
    files: Files,
    /// The text and the code of each.
    warnings: Vec<(String, &'static str)>,
}

/// The flags that `generate` takes.
#[pyfunction]
pub fn generator_flags() -> Vec<Flag> {
    flags::describe::<SignalFlags>()
}

/// Returns a signal and the tables of its truth.
#[pyfunction]
pub fn generate(py: Python, settings: Vec<Setting>) -> PyResult<Generated> {
    let signal = flags::interpret(&settings, Ok::<SignalFlags, _>)?;
    let course = py.detach(|| signal.course()).map_err(|error| exception("the signal", error))?;
    let (track, rate_hz) = flags::interpret(&settings, |flags: SignalFlags| {
        Ok((flags.track(course.clone())?, flags.rate))
    })?;
    let too_long = || PyMemoryError::new_err("the signal is too long. Lower `seconds` or `rate`");
    let len = track.samples(rate_hz).checked_mul(track.channels() * size_of::<f32>());
    let len = len.filter(|&len| isize::try_from(len).is_ok()).ok_or_else(too_long)?;

    let cancel = &AtomicBool::new(false);
    let mut files = Files::default();
    let mut warnings = Vec::new();
    let samples = PyByteArray::new_with(py, len, |bytes| {
        let outcome = work::run(py, cancel, || fill(bytes, &track, rate_hz, cancel))?;
        let (rendered, tables) = outcome.map_err(|error| exception("the signal", error))?;
        files = tables;
        warnings.extend(signal_warnings(&rendered).map(|(code, it)| (in_python_words(&it), code)));
        Ok(())
    });
    let samples = samples.map_err(|error| match error.is_instance_of::<PyMemoryError>(py) {
        true => too_long(),
        false => error,
    })?;
    Ok(Generated { samples, channels: track.channels(), rate: rate_hz, files, warnings })
}

fn fill(
    bytes: &mut [u8],
    track: &Track,
    rate_hz: u32,
    cancel: &AtomicBool,
) -> myobench_take::Result<(Rendered, Files)> {
    let scratch = folder::temporary()?;
    let mut places = bytes.as_chunks_mut().0.iter_mut();
    let keep = |sample: f32| {
        if let Some(place) = places.next() {
            *place = sample.to_ne_bytes();
        }
        if cancel.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    };
    let paths = Paths::of(&scratch.path().join("signal.wav"));
    let rendered = render::stream(&paths, track, rate_hz, keep)?;
    Ok((rendered, folder::read(scratch.path())?))
}
