//! Doing work without the GIL, and handing its error and its messages to Python.

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyList;
use qrsbench_cli::embedded::{Message, collect};

pyo3::create_exception!(_native, Failure, PyException, "An error in the words of the command line.");

/// The list to which a call adds each of its messages, as its kind and its text.
pub type Messages<'py> = Bound<'py, PyList>;

pub fn failure(error: anyhow::Error) -> PyErr {
    Failure::new_err(format!("{error:#}"))
}

pub fn kind_and_text(message: Message) -> (&'static str, String) {
    match message {
        Message::Warning(text) => ("warning", text),
        Message::Note(text) => ("note", text),
    }
}

/// The messages are kept even if `work` fails, as they may say why.
pub fn without_gil<T: Send>(messages: &Messages<'_>, work: impl FnOnce() -> anyhow::Result<T> + Send) -> PyResult<T> {
    let (result, collected) = messages.py().detach(|| collect(work));
    for message in collected {
        messages.append(kind_and_text(message))?;
    }
    result.map_err(failure)
}
