//! Turns the errors of a take into Python's exceptions.

use std::io::{self, ErrorKind};

use myobench_command::{explain, with_flags};
use myobench_take::Error;
use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

use crate::keywords::in_python_words;

/// An `OSError` if the system refused, and else a `ValueError`. `subject` is what "it" refers to.
pub fn exception(subject: &str, error: Error) -> PyErr {
    let refusal = system_refusal(&error);
    let message = format!("{subject}: {}", in_python_words(&explain(&with_flags(error))));
    match refusal {
        Some(kind) => os_error(kind, message),
        None => PyValueError::new_err(message),
    }
}

/// The same for a study. Its other flags are columns of the table, and stay as they are.
pub fn study_exception(error: &anyhow::Error) -> PyErr {
    let message = explain(error);
    let refusal = error.chain().find_map(|cause| match cause.downcast_ref::<Error>() {
        Some(error) => system_refusal(error),
        None => cause.downcast_ref::<io::Error>().map(io::Error::kind),
    });
    match refusal {
        _ if message.contains("--force ") => {
            os_error(ErrorKind::AlreadyExists, message.replace("--force ", "force=True "))
        }
        Some(kind) => os_error(kind, message),
        None => PyValueError::new_err(message),
    }
}

/// PyO3 picks the subclass, such as `FileNotFoundError`, by the kind.
pub fn os_error(kind: ErrorKind, message: String) -> PyErr {
    io::Error::new(kind, message).into()
}

fn system_refusal(error: &Error) -> Option<ErrorKind> {
    use myobench_read::Error::{Open, Read};
    match error {
        Error::About { cause, .. } => system_refusal(cause),
        Error::Read(Open(cause))
        | Error::Io(cause)
        | Error::Results(myobench_results::Error::Io { cause, .. }) => Some(cause.kind()),
        // A decoder reports a damaged file in this way too, but with no number from the system.
        Error::Read(Read(cause)) => cause.raw_os_error().map(|_| cause.kind()),
        _ => None,
    }
}
