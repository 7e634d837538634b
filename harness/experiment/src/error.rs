//! The kind of an error, from which the command takes its exit status and Python its exception.

use std::fmt::Display;

use anyhow::Error;

/// What went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorKind {
    /// A file, a record or a folder is not there.
    Missing,
    /// A detector crashed, or answered nonsense.
    DetectorFailed,
    /// Anything else about the request or its files.
    BadInput,
}

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
struct Kinded {
    kind: ErrorKind,
    message: String,
}

impl ErrorKind {
    /// An error of this kind.
    pub fn error(self, message: impl Display) -> Error {
        Kinded { kind: self, message: format!("{message:#}") }.into()
    }

    /// The kind of any error.
    pub fn of(error: &Error) -> Self {
        if let Some(kinded) = error.downcast_ref::<Kinded>() {
            return kinded.kind;
        }
        let is_missing = error.downcast_ref().is_some_and(qrsbench_records::Error::is_missing);
        if is_missing { Self::Missing } else { Self::BadInput }
    }
}
