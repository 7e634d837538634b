//! Reading a finished run's folder.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use qrsbench_experiment::stored::{StoredBeats, StoredRun, merge_runs};
use qrsbench_library::replay::{JobChoice, OpenedRun};
use qrsbench_library::run::render;

use crate::arrays::{Indices, indices};
use crate::calls::{Messages, without_gil};

/// The beats of the job whose `beats` is `place`.
#[pyfunction]
pub fn stored_beats<'py>(messages: Messages<'py>, folder: PathBuf, place: &str) -> PyResult<Indices<'py>> {
    let beats = without_gil(&messages, |_| serde_json::from_str::<StoredBeats>(place)?.read(&folder))?;
    Ok(indices(messages.py(), beats))
}

/// A false or a missed beat.
#[derive(IntoPyObject)]
pub struct Mistake {
    kind: &'static str,
    sample: usize,
    time_s: f64,
    symbol: Option<char>,
    rhythm: Option<String>,
    cause: &'static str,
}

/// The cells of `results.csv` that name a job.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct JobCells {
    dataset: String,
    record: String,
    lead: String,
    detector: String,
    noise: String,
    level: Option<f64>,
    seed: u64,
}

#[pyfunction]
pub fn mistakes(
    messages: Messages<'_>,
    folder: PathBuf,
    job: JobCells,
    data: Option<PathBuf>,
) -> PyResult<Vec<Mistake>> {
    let JobCells { dataset, record, lead, detector, noise, level, seed } = job;
    let (dataset, lead, noise, seed) = (Some(dataset), Some(lead), Some(noise), Some(seed));
    let choice = JobChoice { record, detectors: vec![detector], dataset, lead, noise, level, seed };
    without_gil(&messages, |_| {
        let mut replay = OpenedRun::open(&folder)?.replay(&choice, data.as_deref(), &qrsbench_library::builtin())?;
        let job = replay.jobs.remove(0);
        anyhow::ensure!(job.scored.is_some(), "record {} has no reference beats for {}", choice.record, job.spec);
        let listed = job.mistakes.into_iter().map(|mistake| Mistake {
            kind: if mistake.symbol.is_some() { "missed" } else { "false" },
            sample: mistake.sample,
            time_s: replay.lead.info.fs.seconds(mistake.sample),
            symbol: mistake.symbol,
            rhythm: mistake.rhythm,
            cause: mistake.cause.name(),
        });
        Ok(listed.collect())
    })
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
