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
pub use plan::{LabelledLead, Plan, find_marks, labelled_leads, needed_downloads};
pub use registry::{Entry, Registry};
pub use run::{Observer, RunOptions, RunStats, run};
pub use spec::Spec;

/// Locks a mutex whose data stays valid if a holder panics, as a detector may.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
