//! Reading the outcomes of `jobs.jsonl`, one at a time.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::manifest::Description;
use super::outcome::Outcome;
use super::study::DescribedStudy;

pub const JOBS: &str = "jobs.jsonl";

/// The outcomes of the finished run in `folder`, one at a time. Their indices are checked against `description`.
pub fn read_jobs(folder: &Path, description: &Description) -> Result<impl Iterator<Item = Result<Outcome>> + use<>> {
    ensure!(
        description.complete,
        "{}: this run did not finish; continue it with: {}",
        folder.display(),
        description.command
    );
    let path = folder.join(JOBS);
    let damaged = format!("{}: is missing or damaged; make it again with: {}", path.display(), description.command);
    let file = File::open(&path).context(damaged.clone())?;
    let mut lines = BufReader::new(file).lines();
    let study = description.study.clone();
    // Counting matters: a file that was cut at the end of a line would otherwise pass for a smaller run.
    Ok((0..description.jobs).map(move |_| {
        let outcome = lines.next().and_then(Result::ok).and_then(|line| serde_json::from_str(&line).ok());
        outcome.filter(|outcome| fits(outcome, &study)).with_context(|| damaged.clone())
    }))
}

fn fits(outcome: &Outcome, study: &DescribedStudy) -> bool {
    let is_detector = |index: usize| index < study.detectors.len();
    study.datasets.get(outcome.dataset).is_some_and(|dataset| outcome.record < dataset.records.len())
        && is_detector(outcome.detector)
        && outcome.agreement.iter().all(|&(other, _)| is_detector(other))
        && outcome.condition < study.conditions.len()
        && outcome.scores.len() == study.protocols.len()
}

/// Groups successive outcomes of one record. No group is empty.
pub(super) fn by_record(outcomes: impl Iterator<Item = Result<Outcome>>) -> impl Iterator<Item = Result<Vec<Outcome>>> {
    let mut outcomes = outcomes.peekable();
    std::iter::from_fn(move || {
        let first = match outcomes.next()? {
            Ok(outcome) => outcome,
            Err(error) => return Some(Err(error)),
        };
        let place = (first.dataset, first.record);
        let is_same_record =
            |next: &Result<Outcome>| next.as_ref().is_ok_and(|next| (next.dataset, next.record) == place);
        let mut record = vec![first];
        while let Some(Ok(next)) = outcomes.next_if(is_same_record) {
            record.push(next);
        }
        Some(Ok(record))
    })
}
