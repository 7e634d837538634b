//! The jobs of one record: detect, score, draw.

mod explain;
mod stored_field;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use anyhow::Result;
use qrsbench_records::LeadInfo;
use qrsbench_score::{Reference, WaveLead, median_qt};

use super::agreement::{self, Finished, MAX_COMPARED};
use super::context::Run;
use super::detect::{Request, detections};
use super::failure::Failure;
use super::inputs::{Input, Job, list_jobs};
use super::record::{self, LoadedRecord};
use super::references::{ReferenceCache, References};
use super::signals::SignalCache;
use super::{scoring, stored_marks};
use crate::contender::Contender;
use crate::detections::{Detections, Wanted};
use crate::panics::lock;
use crate::plan::{CLEAN, MarkSource};
use crate::stored::{Outcome, Qt, ReferenceKind, Scores, StoredBeats};

/// One record, under some of the plan's conditions.
pub struct Unit {
    pub dataset: usize,
    pub record: usize,
    pub conditions: Range<usize>,
    /// It is too long to be copied, so it has one condition, and no other unit is in memory with it.
    pub is_long: bool,
}

/// A record in memory with its list of jobs. Several threads may work on it at once.
pub struct RecordJobs<'a> {
    unit: &'a Unit,
    pub record: LoadedRecord<'a>,
    inputs: Vec<Input>,
    references: ReferenceCache,
    /// For each input, its key in the published field.
    keys: Vec<OnceLock<Option<String>>>,
    jobs: Vec<Job>,
    finished: Mutex<Vec<Finished>>,
}

impl<'a> RecordJobs<'a> {
    pub fn load(run: &'a Run<'a>, unit: &'a Unit) -> Self {
        let dataset = &run.plan.datasets[unit.dataset];
        let file = &dataset.records[unit.record];
        let source = record::open(dataset, file);
        let leads = dataset.config.own_leads_of(&file.name).unwrap_or(&dataset.config.leads);
        let (inputs, jobs) = list_jobs(&source, leads, &run.plan.detectors, &unit.conditions);
        let mut record = LoadedRecord::read(run, dataset, file, source, &inputs);
        if unit.is_long {
            record.add_noise_in_place(unit.conditions.start);
        }
        let (references, keys) = (ReferenceCache::new(inputs.len()), vec![OnceLock::new(); inputs.len()]);
        Self { unit, record, references, keys, inputs, jobs, finished: Mutex::default() }
    }

    pub fn count(&self) -> usize {
        self.jobs.len()
    }

    /// Does the job of this index. The thread that finishes the last job gets all the record's outcomes, in order.
    pub fn work_on(&self, index: usize, signals: &mut SignalCache) -> Result<Option<Vec<Outcome>>> {
        let Some(&job) = self.jobs.get(index) else { return Ok(Some(Vec::new())) };
        let done = self.do_job(job, signals)?;
        let mut finished = lock(&self.finished);
        finished.push(done);
        if finished.len() < self.jobs.len() {
            return Ok(None);
        }
        Ok(Some(self.conclude(std::mem::take(&mut *finished))))
    }

    /// The first leads that this detector gets, and their reference beats.
    pub fn first_input(&self, detector: usize) -> Option<(&[LeadInfo], &Reference)> {
        let input = self.jobs.iter().find(|job| job.detector == detector)?.input;
        Some((self.inputs[input].leads.as_deref().ok()?, self.reference_beats(input)?))
    }

    fn reference_beats(&self, input: usize) -> Option<&Reference> {
        self.references.get(&self.record, &self.inputs, input).ok()?.beats.as_ref()
    }

    fn conclude(&self, mut finished: Vec<Finished>) -> Vec<Outcome> {
        finished.retain(|job| !self.is_absent_comparison(job.outcome.detector));
        scoring::score_nearest_waves(&self.record, &mut finished);
        agreement::add(&mut finished, &self.inputs, &self.record.protocols[0]);
        let mut outcomes: Vec<Outcome> = finished.into_iter().map(|job| job.outcome).collect();
        outcomes.sort_by_key(Outcome::order);
        outcomes
    }

    /// A comparison is shown only for the records that it has marks for.
    fn is_absent_comparison(&self, detector: usize) -> bool {
        let detector = &self.record.run.plan.detectors[detector];
        match &detector.marks {
            MarkSource::Files(files) => {
                detector.config.comparison && stored_marks::find_file(&self.record, files).is_err()
            }
            MarkSource::Contender(_) | MarkSource::Field => false,
        }
    }

    /// A job that fails is scored as if it had found nothing.
    fn do_job(&self, job: Job, signals: &mut SignalCache) -> Result<Finished> {
        if let Some(reason) = self.reason_not_to_run(job) {
            let scores = vec![Scores::default(); self.record.protocols.len()];
            let outcome = Outcome { not_run: Some(reason), scores, ..self.blank_outcome(job) };
            return Ok(Finished { outcome, beats: None, waves: None });
        }
        if matches!(self.record.run.plan.detectors[job.detector].marks, MarkSource::Field) {
            return Ok(Finished { outcome: self.field_outcome(job), beats: None, waves: None });
        }
        let (references, result) = match self.references(job, signals) {
            Ok(references) => {
                let result = self.marks(job, self.wanted(&references), signals);
                (references, result)
            }
            Err(failure) => (Cow::Owned(References::default()), Err(failure)),
        };
        if let Err(fatal @ Failure::FolderUnwritable(_)) = result {
            return Err(fatal.into());
        }

        let mut outcome = self.unscored_outcome(job, &result);
        let has_answered = result.as_ref().err().is_none_or(Failure::is_senseless_answer);
        let found = result.map(|(found, _)| found).unwrap_or_default();
        let len = self.inputs[job.input].known_leads().first().and_then(|lead| self.record.len(lead));
        let mistakes = scoring::score(&self.record, &found, &references, len, &mut outcome);
        outcome.key = self.key(job);
        outcome.qt = self.qt(job, &found, &references);
        let is_users_own = self.record.run.plan.detectors[job.detector].contender().is_none_or(Contender::is_users_own);
        if is_users_own && has_answered && job.condition == CLEAN {
            self.record.run.note_trial(&outcome);
        }

        if outcome.failure.is_none() {
            self.explain(job, (&found, &references, &mistakes), signals, &mut outcome);
        }

        let is_compared = self.record.dataset.reference == ReferenceKind::None && job.detector < MAX_COMPARED;
        let joins_leads = self.record.protocols.iter().any(|protocol| protocol.wave_lead == WaveLead::Nearest);
        let waves = scoring::wave_reference(&found, &references).filter(|_| joins_leads).cloned();
        let waves = waves.map(|reference| (reference, found.waves.unwrap_or_default()));
        Ok(Finished { outcome, beats: is_compared.then_some(found.beats), waves })
    }

    fn reason_not_to_run(&self, job: Job) -> Option<String> {
        let plan = self.record.run.plan;
        if plan.study.detectors[job.detector].skipped_datasets.contains(&self.unit.dataset) {
            return Some("the config skips this dataset".to_owned());
        }
        let lead = self.inputs[job.input].known_leads().first()?;
        let rate = plan.conditions[job.condition].rate(&plan.noises, lead.fs);
        plan.detectors[job.detector].contender()?.refusal(self.record.species().apparent_rate(rate))
    }

    fn references(&self, job: Job, signals: &mut SignalCache) -> Result<Cow<'_, References>, Failure> {
        let shared = self.references.get(&self.record, &self.inputs, job.input)?;
        if self.record.dataset.reference == ReferenceKind::OwnClean
            && let Some(lead) = self.inputs[job.input].known_leads().first()
        {
            let (clean, _) = self.marks(Job { condition: CLEAN, ..job }, Wanted::Waves, signals)?;
            return Ok(Cow::Owned(References { qt: shared.qt, ..References::of_rows(clean.rows(), lead) }));
        }
        Ok(Cow::Borrowed(shared))
    }

    /// Waves cost time, so they are asked for only where they are scored.
    fn wanted(&self, references: &References) -> Wanted {
        let is_against_clean = self.record.dataset.reference == ReferenceKind::OwnClean;
        if references.waves.is_some() || references.qt.is_some() || is_against_clean {
            Wanted::Waves
        } else {
            Wanted::Beats
        }
    }

    fn marks(&self, job: Job, wanted: Wanted, signals: &mut SignalCache) -> Result<(Detections, StoredBeats), Failure> {
        let leads = self.inputs[job.input].leads.as_ref().map_err(Failure::clone)?;
        let detector = &self.record.run.plan.detectors[job.detector];
        match &detector.marks {
            MarkSource::Contender(contender) => {
                detections(&self.record, Request { contender, leads, condition: job.condition, wanted }, signals)
            }
            MarkSource::Field => unreachable!("its jobs end in `field_outcome`"),
            MarkSource::Files(files) => stored_marks::read(&self.record, files, &detector.config.wiring, &leads[0]),
        }
    }

    fn blank_outcome(&self, job: Job) -> Outcome {
        let input = &self.inputs[job.input];
        let names: Vec<&str> = input.known_leads().iter().map(|lead| lead.name.as_str()).collect();
        let loaded = self.record.leads(input.known_leads()).unwrap_or_default();
        Outcome {
            dataset: self.unit.dataset,
            record: self.unit.record,
            input: job.input,
            detector: job.detector,
            condition: job.condition,
            lead: input.label.clone(),
            lead_name: names.join("+"),
            samples: loaded.iter().map(|lead| lead.lead.samples.len()).sum(),
            duration_s: loaded.first().map_or(0.0, |first| first.lead.info.fs.seconds(first.lead.samples.len())),
            ..Outcome::default()
        }
    }

    fn unscored_outcome(&self, job: Job, result: &Result<(Detections, StoredBeats), Failure>) -> Outcome {
        let mut outcome = self.blank_outcome(job);
        match result {
            Ok((found, stored)) => {
                outcome.stored_beats = Some(stored.clone());
                let was_run = self.record.run.plan.detectors[job.detector].contender().is_some();
                outcome.detections = found.beats.len();
                outcome.detect_s = was_run.then_some(found.seconds);
            }
            Err(failure) => {
                outcome.failure = Some(failure.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
            }
        }
        outcome
    }

    /// A detector that marks no waves has no QT to be judged by, unless it found nothing at all.
    fn qt(&self, job: Job, found: &Detections, references: &References) -> Option<Qt> {
        let lead = self.inputs[job.input].known_leads().first()?;
        let reference_ms = references.qt?.0;
        match &found.waves {
            Some(waves) => Some(Qt { reference_ms, median_ms: median_qt(waves, lead.fs).map(|qt| qt.0) }),
            None if found.beats.is_empty() => Some(Qt { reference_ms, median_ms: None }),
            None => None,
        }
    }
}
