//! The one error of this crate.

use std::io;
use std::path::{Path, PathBuf};

/// How the problem of a file that is not there starts. [`Error`] was released with no room for a kind.
const MISSING: &str = "no such ";

/// What everything that reads or writes a file returns.
pub type Result<T> = std::result::Result<T, Error>;

/// A file, what is wrong with it and what to do.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub struct Error {
    /// The file, or the address of a download.
    pub path: PathBuf,
    /// What is wrong, and what to do about it.
    pub problem: String,
}

impl Error {
    /// An error about the file at `path`.
    pub fn new(path: &Path, problem: impl Into<String>) -> Self {
        Self { path: path.to_owned(), problem: problem.into() }
    }

    /// An error about a `thing`, such as a file or a record, that is not there.
    pub(crate) fn missing(path: &Path, thing: &str, advice: &str) -> Self {
        Self::new(path, format!("{MISSING}{thing}; {advice}"))
    }

    /// Whether the file is not there at all.
    pub fn is_missing(&self) -> bool {
        self.problem.starts_with(MISSING)
    }

    pub(crate) fn at_line(path: &Path, line: usize, problem: impl std::fmt::Display) -> Self {
        Self::new(path, format!("line {line}: {problem}"))
    }

    pub(crate) fn reading(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        move |error| match error.kind() {
            io::ErrorKind::NotFound => Self::missing(path, "file", "check the path"),
            _ => Self::new(path, format!("cannot be read: {error}")),
        }
    }

    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        move |error| match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                Self::new(path, "cannot be written: the disk is full; free some space and run the same command again")
            }
            _ => Self::new(path, format!("cannot be written: {error}")),
        }
    }
}

/// A piece of a file, cut short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    let mut shown: String = text.chars().take(40).map(|c| if c.is_control() { '?' } else { c }).collect();
    if text.chars().nth(40).is_some() {
        shown.push_str("...");
    }
    shown
}
