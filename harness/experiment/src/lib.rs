//! From a config to stored results.
//!
//! ```text
//! Config::load -> Plan::new -> run -> a run's folder (stored)
//! ```

pub mod check;
pub mod config;
pub mod contender;
mod plan;
mod registry;
mod run;
mod spec;
pub mod stored;
pub mod yaml;

pub use config::Config;
pub use plan::{LabelledLead, Plan, find_marks, labelled_leads, needed_downloads, records_present};
pub use registry::{Entry, Registry};
pub use run::{Observer, RunOptions, RunStats, run};
pub use spec::Spec;

/// A command line in which a shell takes each of `words` as it stands.
pub fn shell_words<S: AsRef<str>>(words: impl IntoIterator<Item = S>) -> String {
    let quoted = |word: S| match word.as_ref() {
        plain if !plain.is_empty() && plain.chars().all(|c| c.is_alphanumeric() || ",-_./".contains(c)) => {
            plain.to_owned()
        }
        other => shlex::try_quote(other).unwrap_or_default().into_owned(),
    };
    words.into_iter().map(quoted).collect::<Vec<_>>().join(" ")
}

/// Locks a mutex whose data stays valid if a holder panics, as a detector may.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
