//! Picking jobs of a finished run by the names that its tables give them.

use anyhow::{Result, bail, ensure};
use qrsbench_api::front::option;
use qrsbench_records::catalogue::picks;

use super::finished::StoredRun;
use super::outcome::Outcome;

const MAX_LISTED: usize = 12;

/// Some detectors' jobs on one signal. What is left out must be clear, or else it is the first.
#[derive(Debug, Clone, Default)]
#[doc(hidden)]
pub struct JobChoice {
    /// The record's name, perhaps after `DATASET/` or `DATASET:`.
    pub record: String,
    /// Each is a SPEC or a label. With none, every detector is meant.
    pub detectors: Vec<String>,
    pub dataset: Option<String>,
    pub lead: Option<String>,
    /// With neither this nor a level, the clean signal is meant.
    pub noise: Option<String>,
    pub level: Option<f64>,
    pub seed: Option<u64>,
}

impl JobChoice {
    /// The jobs, in the order of the detectors as they were named.
    pub fn pick(&self, run: &StoredRun) -> Result<Vec<Outcome>> {
        let study = &run.description.study;
        let dataset = |job: &Outcome| study.datasets[job.dataset].label.clone();
        let record = |job: &Outcome| study.datasets[job.dataset].records[job.record].clone();
        let is_meant = |job: &Outcome| {
            let own_part = self.record.strip_prefix(&dataset(job)).and_then(|rest| rest.strip_prefix(['/', ':']));
            [&self.record[..]].into_iter().chain(own_part).any(|asked| picks(asked, &record(job)))
        };
        let mut jobs: Vec<Outcome> =
            run.outcomes()?.filter(|job| job.as_ref().map_or(true, is_meant)).collect::<Result<_>>()?;
        jobs.retain(|job| !study.detectors[job.detector].is_stored);
        let records = study.datasets.iter().flat_map(|dataset| dataset.records.iter().cloned());
        ensure!(!jobs.is_empty(), "this run has no record `{}`; it has {}", self.record, listed(records));

        let noise = self.noise.clone().or(self.level.is_none().then(|| "none".to_owned()));
        let condition = |job: &Outcome| &study.conditions[job.condition];
        let level = |job: &Outcome| condition(job).level.map(|level| level.to_string()).unwrap_or_default();
        narrow(&mut jobs, "dataset", self.dataset.clone(), dataset)?;
        let names = distinct(jobs.iter().map(record));
        let name = names.iter().find(|name| **name == self.record || names.len() == 1);
        let Some(name) = name else { bail!("several records fit `{}`: {}", self.record, listed(names.into_iter())) };
        jobs.retain(|job| record(job) == *name);
        jobs.retain(|job| noise.is_some() || condition(job).level.is_some());
        ensure!(!jobs.is_empty(), "this record got no noise; leave out {}", option("level"));
        narrow(&mut jobs, "noise", noise, |job| condition(job).noise.clone())?;
        narrow(&mut jobs, "level", self.level.map(|level| (level + 0.0).to_string()), level)?;
        let seed = self.seed.unwrap_or(condition(&jobs[0]).seed);
        narrow(&mut jobs, "seed", Some(seed.to_string()), |job| condition(job).seed.to_string())?;

        let mut chosen = Vec::new();
        for name in &self.detectors {
            let named = |job: &&Outcome| {
                [&study.detectors[job.detector].spec, &study.detectors[job.detector].label].contains(&name)
            };
            let in_short = |job: &&Outcome| study.detectors[job.detector].spec.split('[').next() == Some(name);
            let mut own: Vec<&Outcome> = jobs.iter().filter(named).collect();
            if own.is_empty() {
                own = jobs.iter().filter(in_short).collect();
            }
            let specs = jobs.iter().map(|job| study.detectors[job.detector].spec.clone());
            let is_one = own.first().is_some_and(|first| own.iter().all(|job| job.detector == first.detector));
            ensure!(is_one, "`{name}` is not one of the detectors that got this signal: {}", listed(specs));
            chosen.extend(own.into_iter().cloned());
        }
        let mut jobs = if self.detectors.is_empty() { jobs } else { chosen };
        let lead = self.lead.clone().unwrap_or(jobs[0].lead.clone());
        let by_name = jobs.iter().find(|job| job.lead_name.eq_ignore_ascii_case(&lead)).map(|job| job.lead.clone());
        narrow(&mut jobs, "lead", by_name.or(Some(lead)), |job| job.lead.clone())?;
        ensure!(jobs.len() >= self.detectors.len(), "these detectors got different leads; open them one at a time");
        Ok(jobs)
    }
}

/// Keeps the jobs whose `value` is the `wanted` one. If none is wanted, all must have the same.
fn narrow(
    jobs: &mut Vec<Outcome>,
    key: &str,
    wanted: Option<String>,
    value: impl Fn(&Outcome) -> String,
) -> Result<()> {
    let values = distinct(jobs.iter().map(&value));
    match wanted {
        Some(wanted) if values.contains(&wanted) => jobs.retain(|job| value(job) == wanted),
        Some(wanted) => {
            bail!("no job of this record has the {key} `{wanted}`; there are: {}", listed(values.into_iter()))
        }
        None => {
            ensure!(values.len() == 1, "several jobs fit; also give {}: {}", option(key), listed(values.into_iter()))
        }
    }
    Ok(())
}

fn distinct(values: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    values.filter(|value| seen.insert(value.clone())).collect()
}

fn listed(values: impl Iterator<Item = String>) -> String {
    let mut values = distinct(values);
    if values.len() > MAX_LISTED {
        values.splice(MAX_LISTED.., ["...".to_owned()]);
    }
    values.join(", ")
}
