//! Reading a finished run's folder.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use qrsbench_cli::embedded;
use qrsbench_experiment::stored::{self, FinishedRun};

use crate::arrays::{Indices, indices};
use crate::calls::{Messages, without_gil};

#[pyclass(frozen)]
pub struct StoredBeats(stored::StoredBeats);

#[pymethods]
impl StoredBeats {
    fn read<'py>(&self, messages: Messages<'py>, folder: PathBuf) -> PyResult<Indices<'py>> {
        Ok(indices(messages.py(), without_gil(&messages, || self.0.read(&folder))?))
    }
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
    beats: Option<StoredBeats>,
}

#[pyfunction]
pub fn jobs(messages: Messages<'_>, folder: PathBuf) -> PyResult<Vec<Job>> {
    without_gil(&messages, || list_jobs(&folder))
}

fn list_jobs(folder: &Path) -> anyhow::Result<Vec<Job>> {
    let run = FinishedRun::open(folder)?;
    let (study, mut jobs) = (&run.manifest.config, Vec::new());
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
            beats: outcome.stored_beats.map(StoredBeats),
        });
    }
    Ok(jobs)
}

/// Writes the tables and the report of the run in `folder` into `out`.
#[pyfunction]
pub fn report(messages: Messages<'_>, folder: PathBuf, out: PathBuf) -> PyResult<()> {
    without_gil(&messages, || embedded::report(folder, &out).map(drop))
}
