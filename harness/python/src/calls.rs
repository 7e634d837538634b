//! Doing work without the GIL, and handing its error and its messages to Python.

use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyList;
use qrsbench_api::ParamValue;
use qrsbench_experiment::{ErrorKind, Observer};
use qrsbench_library::values;

pyo3::create_exception!(_native, Failure, PyException, "An error of the library.");
pyo3::create_exception!(_native, Missing, Failure, "A file, a record or a folder is not there.");

/// The list to which a call adds each of its messages, as its kind and its text.
pub type Messages<'py> = Bound<'py, PyList>;

#[derive(Default)]
struct Collector(Mutex<Vec<(&'static str, String)>>);

impl Observer for Collector {
    fn warn(&self, message: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(("warning", message.to_owned()));
    }

    fn note(&self, message: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(("note", message.to_owned()));
    }
}

pub fn failure(error: anyhow::Error) -> PyErr {
    match ErrorKind::of(&error) {
        ErrorKind::Missing => Missing::new_err(format!("{error:#}")),
        ErrorKind::DetectorFailed | ErrorKind::BadInput => Failure::new_err(format!("{error:#}")),
    }
}

/// The argument `key`, which is a word or a number, if it was given.
pub fn parsed<T: ParamValue>(key: &str, value: Option<Bound<'_, PyAny>>) -> PyResult<Option<T>> {
    value.map(|value| values::parse(key, &value.to_string()).map_err(failure)).transpose()
}

/// The messages are kept even if `work` fails, as they may say why.
pub fn without_gil<T: Send>(
    messages: &Messages<'_>,
    work: impl FnOnce(&dyn Observer) -> anyhow::Result<T> + Send,
) -> PyResult<T> {
    let collector = Collector::default();
    let result = messages.py().detach(|| work(&collector));
    for message in collector.0.into_inner().unwrap_or_else(PoisonError::into_inner) {
        messages.append(message)?;
    }
    result.map_err(failure)
}
