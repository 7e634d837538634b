//! Making the signal of finished jobs again, and scoring their stored marks again. No user's code runs.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use qrsbench_api::ParamValue;
use qrsbench_records::{Lead, LeadChoice, LeadInfo};
use qrsbench_score::causes::{Cause, rhythm_at};
use qrsbench_score::{Comparison, Reference};

use super::context::Run;
use super::inputs::inputs_for;
use super::record::{self, LoadedRecord};
use super::references::{ReferenceCache, References};
use super::scoring;
use super::signals::SignalCache;
use crate::config::Experiment;
use crate::detections::Detections;
use crate::plan::{CLEAN, PlannedRun};
use crate::registry::Registry;
use crate::species::Species;
use crate::stored::{JobChoice, Outcome, ReferenceKind, RunFolder, StoredRun};

/// One signal of a run, with the jobs that were asked for.
pub struct Replay {
    /// The record, with its noise.
    pub title: String,
    /// The first lead as it was read. All marks count at its rate.
    pub lead: Lead,
    /// The leads as the detectors got them.
    pub given: Vec<Lead>,
    pub species: Species,
    pub window_ms: f64,
    pub jobs: Vec<ReplayedJob>,
}

pub struct ReplayedJob {
    pub spec: String,
    /// Why it has no marks, if it failed or was not run.
    pub fault: Option<String>,
    pub found: Detections,
    /// Under the first protocol. It is `None` if the record has no reference.
    pub scored: Option<(Reference, Comparison)>,
    /// In time order.
    pub mistakes: Vec<Mistake>,
}

/// A false or a missed beat.
pub struct Mistake {
    pub sample: usize,
    /// That of the reference beat, if it is a missed one.
    pub symbol: Option<char>,
    pub rhythm: Option<String>,
    pub cause: Cause,
}

/// `run` is the run in `folder`. Its config lay at `config_file`, and its databases lie in `data`.
pub fn replay(
    folder: &Path,
    run: &StoredRun,
    choice: &JobChoice,
    config_file: &Path,
    data: &Path,
    registry: &Registry,
) -> Result<Replay> {
    let (jobs, study) = (choice.pick(run)?, &run.description.study);
    let (first, described) = (&jobs[0], &study.datasets[jobs[0].dataset]);
    let name = &described.records[first.record];

    let mut config = Experiment::without_detectors(config_file, &run.description.config_text)?;
    config.datasets.iter_mut().for_each(|dataset| dataset.optional |= dataset.label != described.label);
    let species = described.heart_speed.and_then(|speed| Species::parse(&speed.to_string())).unwrap_or_default();
    config.datasets.iter_mut().for_each(|dataset| dataset.species = species);
    let plan = PlannedRun::new(config, registry, data)?;
    let dataset = plan.datasets.get(first.dataset).filter(|_| first.condition < plan.conditions.len());
    let file = dataset.and_then(|dataset| dataset.records.iter().find(|file| file.name == *name));
    let (Some(dataset), Some(file)) = (dataset, file) else {
        bail!("record `{name}` of {} is no longer there", described.label)
    };

    // A vote on the reference stores its detections, and the run's own folder is only read.
    let scratch = tempfile::tempdir()?;
    let scratch = RunFolder::claim(scratch.path())?;
    let context = Run::new(&plan, &scratch, String::new(), &());
    let source = record::open(dataset, file);
    let inputs = inputs_for(&LeadChoice::from(first.lead.as_str()), &source, true);
    let infos: Vec<LeadInfo> = inputs.first().context("the record no longer has this lead")?.leads.clone()?;
    let record = LoadedRecord::read(&context, dataset, file, source, &inputs);
    let leads = record.leads(&infos)?;
    let mut signals = SignalCache::default();
    let as_given = |(signal, info): (qrsbench_api::Signal<'_>, &LeadInfo)| Lead {
        info: LeadInfo { fs: signal.fs, ..info.clone() },
        samples: signal.samples.to_vec(),
    };
    let given = signals.signals(&record, &leads, first.condition)?.into_iter().zip(&infos).map(as_given).collect();
    let shared = ReferenceCache::new(1).get(&record, &inputs, 0)?.clone();
    if let Some((index, _)) = plan.conditions[first.condition].noise {
        plan.noises[index].files.iter().for_each(|file| context.note_input(file));
    }
    if let Some(path) = context.changed_input(&run.description) {
        bail!("{path} has changed since the run, so its jobs cannot be shown as they were scored; run it again");
    }

    let lead = leads[0].lead.clone();
    let mut replayed = Vec::new();
    for job in &jobs {
        let mut references = shared.clone();
        if dataset.reference == ReferenceKind::OwnClean {
            let is_clean = |other: &Outcome| other.order() == Outcome { condition: CLEAN, ..job.clone() }.order();
            let clean = run.outcomes()?.flatten().find(is_clean).context("the clean job is in another shard")?;
            references = References::of_rows(stored_marks(&clean, folder)?.rows(), &lead.info);
        }
        let mut job_again = score(&record, &lead, job, stored_marks(job, folder)?, references)?;
        job_again.spec = study.detectors[job.detector].spec.clone();
        replayed.push(job_again);
    }
    let condition = &study.conditions[first.condition];
    let noise = condition.level.map(|level| format!(", {} at {} = {level}", condition.noise, condition.level_unit));
    let (title, window_ms) = (format!("{name}{}", noise.unwrap_or_default()), record.protocols[0].window_ms);
    Ok(Replay { title, lead, given, species, window_ms, jobs: replayed })
}

fn stored_marks(job: &Outcome, folder: &Path) -> Result<Detections> {
    match &job.stored_beats {
        Some(stored) => stored.read_marks(folder),
        None if job.failure.is_some() || job.not_run.is_some() => Ok(Detections::default()),
        None => {
            bail!("{} is from an earlier qrsbench, which did not list its detections; run it again", folder.display())
        }
    }
}

fn score(
    record: &LoadedRecord<'_>,
    lead: &Lead,
    job: &Outcome,
    found: Detections,
    references: References,
) -> Result<ReplayedJob> {
    let fault = job.failure.clone().or(job.not_run.clone());
    let mut again = ReplayedJob { spec: String::new(), fault, found, scored: None, mistakes: Vec::new() };
    let Some((reference, stored)) = references.beats.zip(job.scores[0].beats) else { return Ok(again) };
    let seed = scoring::sample_seed(record, job);
    let comparison = scoring::compare(&reference, &again.found, lead.samples.len(), &record.protocols[0], seed);
    ensure!(
        comparison.score.counts == stored.counts,
        "this version of qrsbench scores the job differently; run it again"
    );

    let mistakes = &comparison.mistakes;
    let causes = reference.causes(mistakes, &lead.samples, record.species().speed());
    for (&sample, cause) in mistakes.false_beats.iter().chain(&mistakes.missed_beats).zip(causes) {
        let marks = &reference.marks.marks[reference.marks.marks.partition_point(|mark| mark.sample < sample)..];
        let beat = marks.iter().take_while(|mark| mark.sample == sample).max_by_key(|mark| mark.is_beat());
        let symbol = beat.filter(|_| Cause::MISSED.contains(&cause)).map(|beat| beat.symbol);
        again.mistakes.push(Mistake {
            sample,
            symbol,
            rhythm: rhythm_at(&references.rhythms, sample).map(str::to_owned),
            cause,
        });
    }
    again.mistakes.sort_by_key(|mistake| mistake.sample);
    Ok(ReplayedJob { scored: Some((reference, comparison)), ..again })
}
