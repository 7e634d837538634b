//! Reading a finished run's folder.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use qrsbench_experiment::stored::{StoredBeats, StoredRun, merge_runs};
use qrsbench_library::run::render;

use crate::arrays::{Indices, indices};
use crate::calls::{Messages, without_gil};

/// The beats of the job whose `beats` is `place`.
#[pyfunction]
pub fn stored_beats<'py>(messages: Messages<'py>, folder: PathBuf, place: &str) -> PyResult<Indices<'py>> {
    let beats = without_gil(&messages, |_| serde_json::from_str::<StoredBeats>(place)?.read(&folder))?;
    Ok(indices(messages.py(), beats))
}

/// A job, named as in `results.csv`.
#[derive(IntoPyObject)]
pub struct Job {
    dataset: String,
    record: String,
    lead: String,
    detector: String,
    noise: String,
    level: Option<f64>,
    seed: u64,
    failure: Option<String>,
    not_run: Option<String>,
    /// Where its beats are kept. It is plain text, so that a `Run` can be pickled.
    beats: Option<String>,
}

#[pyfunction]
pub fn jobs(messages: Messages<'_>, folder: PathBuf) -> PyResult<Vec<Job>> {
    without_gil(&messages, |_| list_jobs(&folder))
}

fn list_jobs(folder: &Path) -> anyhow::Result<Vec<Job>> {
    let run = StoredRun::open(folder)?;
    let (study, mut jobs) = (&run.description.study, Vec::new());
    for outcome in run.outcomes()? {
        let outcome = outcome?;
        let (dataset, condition) = (&study.datasets[outcome.dataset], &study.conditions[outcome.condition]);
        jobs.push(Job {
            dataset: dataset.label.clone(),
            record: dataset.records[outcome.record].clone(),
            lead: outcome.lead,
            detector: study.detectors[outcome.detector].spec.clone(),
            noise: condition.noise.clone(),
            level: condition.level,
            seed: condition.seed,
            failure: outcome.failure,
            not_run: outcome.not_run,
            beats: outcome.stored_beats.as_ref().map(serde_json::to_string).transpose()?,
        });
    }
    Ok(jobs)
}

/// Writes the tables and the report of the run in `folder` into `out`.
#[pyfunction]
pub fn report(messages: Messages<'_>, folder: PathBuf, out: PathBuf) -> PyResult<()> {
    without_gil(&messages, |observer| render(&merge_runs(&[folder], &out, observer)?, 0).map(drop))
}
