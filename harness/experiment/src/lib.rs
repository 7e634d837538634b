//! From a config to stored results.
//!
//! The crate has five jobs. Each is a module, and each uses only those above it in this list.
//!
//! | Module | Job |
//! |---|---|
//! | [`stored`] | What a run's folder holds, and how it is written and read safely |
//! | [`config`] | Reading and checking the YAML file, with the help of [`yaml`] |
//! | [`contender`] | Running one detector on one signal, whether it is Rust, Python or another program |
//! | `plan` | Deciding, before any signal is read, which records, detectors and noises make up the run: a [`PlannedRun`] |
//! | `run` | Doing the plan's jobs on several threads: [`PlannedRun::run`] |
//!
//! [`check`] stands beside them: it puts one contender through synthetic hard signals. [`peers`] lists the detectors of
//! other projects that can be named as the built-in ones are.
//!
//! A *contender* is a detector with its settings, ready to run. A *condition* is the clean signal, or one noise at one
//! level with one seed. A *job* is one contender on one input of one record under one condition, and what became of it
//! is its *outcome*.
//!
//! ```
//! use qrsbench_experiment::config::ReadFile;
//! use qrsbench_experiment::{Experiment, Registry};
//!
//! let text = "detectors: [{name: mine, python: 'mine.py:detect', params: {threshold: [0.3, 0.5]}}]";
//! let read: ReadFile<'_> = &|_| Ok(text.into());
//! let config = Experiment::load_with("study.yaml".as_ref(), &Registry::default(), read)?;
//! assert_eq!(config.detectors[1].spec.to_string(), "mine[threshold=0.5]");
//! # Ok::<(), anyhow::Error>(())
//! ```
#![warn(missing_docs)]

pub mod check;
pub mod config;
pub mod contender;
mod dependencies;
mod detections;
mod diagnosis;
mod error;
mod gaps;
#[doc(hidden)]
pub mod host;
mod observer;
mod pace;
mod panics;
pub mod peers;
mod plan;
mod registry;
mod released;
mod run;
mod shell;
mod spec;
mod species;
pub mod stored;
mod wiring;
pub mod yaml;

pub use config::Experiment;
#[doc(hidden)]
pub use error::ErrorKind;
pub use observer::Observer;
pub use pace::implausible_pace;
#[doc(hidden)]
pub use plan::leads_with_waves;
pub use plan::{LabelledLead, PlannedRun, find_marks, labelled_leads, missing_data, records_present};
pub use registry::{Entry, Registry};
#[expect(deprecated)]
pub use released::{
    config::Config,
    run::{Plan, RunOptions, needed_downloads, run},
};
#[doc(hidden)]
pub use run::replay;
pub use run::{RunSettings, RunStats};
pub use shell::{shell_words, split_words};
pub use spec::Spec;
pub use species::Species;
pub use wiring::{MarkUnit, Wiring};
