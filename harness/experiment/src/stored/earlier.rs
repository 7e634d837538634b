//! The rule that no result is lost: whatever would change a finished run's results keeps that run first.
//!
//! The results themselves are compared, so the rule holds for any cause: a config, an option, the data, a detector's
//! code or a new version of qrsbench.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::Result;
use qrsbench_records::files;

use super::cache::{EARLIER, STORE};
use super::finished::StoredRun;
use super::jobs::JOBS;
use super::manifest::{Description, MANIFEST};

/// The file in the store that lists the files of the report.
pub(super) const RENDERED: &str = "rendered.txt";

/// Copies the finished run in `folder` into `earlier/N`, unless the run in `next` has every one of its results.
pub fn keep_if_changed(folder: &Path, next: &Path) -> Result<Option<PathBuf>> {
    if !Description::read(folder).is_ok_and(|earlier| earlier.complete) {
        return Ok(None);
    }
    let next = results(next)?;
    // If the earlier jobs cannot be read, the tables are all that is left of them.
    if results(folder).is_ok_and(|earlier| earlier.is_subset(&next)) {
        return Ok(None);
    }
    let mut copies = (1..).map(|number: usize| folder.join(EARLIER).join(number.to_string()));
    let Some(copy) = copies.find(|copy| !copy.exists()) else { return Ok(None) };
    let rendered = std::fs::read_to_string(folder.join(STORE).join(RENDERED)).unwrap_or_default();
    let tables = rendered.lines().filter(|name| files::stays_inside(name) && !name.starts_with("figures/"));
    // The manifest comes last, so that a copy that was cut short is no run.
    for name in tables.chain(["results.csv", "summary.csv", "report.html", JOBS, MANIFEST]) {
        if folder.join(name).is_file() {
            files::write(&copy.join(name), files::read(&folder.join(name), u64::MAX)?)?;
        }
    }
    Ok(Some(copy))
}

/// A checksum of each score, with all that says what it is a score of. Times and labels of detectors are left out.
fn results(folder: &Path) -> Result<HashSet<u64>> {
    let run = StoredRun::open(folder)?;
    let (version, study) = (&run.description.tool_version, &run.description.study);
    let mut checksums = HashSet::new();
    for outcome in run.outcomes()? {
        let job = outcome?;
        let (dataset, detector) = (&study.datasets[job.dataset], &study.detectors[job.detector]);
        let (record, condition) = (&dataset.records[job.record], &study.conditions[job.condition]);
        let data = (&dataset.label, dataset.reference, dataset.heart_speed, record, &dataset.patients[job.record]);
        let flags = detector.has_met(job.dataset, record, &condition.noise);
        let beats = job.stored_beats.as_ref().map(|beats| &beats.checksum);
        let answer = (&job.lead, &job.failure, &job.not_run, job.samples, job.qt, job.precision, beats);
        for scores in study.protocols.iter().zip(&job.scores) {
            let mut hasher = DefaultHasher::new();
            serde_json::to_vec(&(version, data, &detector.spec, condition, answer, scores))?.hash(&mut hasher);
            flags.hash(&mut hasher);
            checksums.insert(hasher.finish());
        }
    }
    Ok(checksums)
}
