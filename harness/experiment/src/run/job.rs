//! The jobs of one record: detect, score, draw.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use anyhow::Result;
use qrsbench_api::Trace;
use qrsbench_records::LeadInfo;
use qrsbench_records::catalogue::picks;
use qrsbench_score::causes::Cause;
use qrsbench_score::{BeatScore, Counts, Mistakes, Reference, WaveLead, median_qt};

use super::agreement::{self, Finished, MAX_COMPARED};
use super::context::Run;
use super::detect::{Request, detections};
use super::failure::Failure;
use super::inputs::{Input, Job, list_jobs};
use super::record::{self, LoadedRecord};
use super::references::{ReferenceCache, References};
use super::signals::SignalCache;
use super::strip::Scene;
use super::{scoring, stored_marks};
use crate::contender::{Contender, Question};
use crate::detections::{Detections, Wanted};
use crate::panics::lock;
use crate::peers::field;
use crate::plan::{CLEAN, MarkSource};
use crate::stored::{Outcome, Qt, ReferenceKind, Scores, StoredBeats, Strip};

/// Of a large grid, only the first detectors keep strips of the ECG.
const MAX_WITH_STRIPS: usize = 30;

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

    /// Only a clean signal of one lead has a key.
    fn key(&self, job: Job) -> Option<String> {
        if job.condition != CLEAN {
            return None;
        }
        let of_input = || match self.record.leads(self.inputs[job.input].known_leads()).ok()?[..] {
            [lead] => Some(field::key(lead.checksum(), self.reference_beats(job.input)?)),
            _ => None,
        };
        self.keys[job.input].get_or_init(of_input).clone()
    }

    fn field_outcome(&self, job: Job) -> Outcome {
        let (key, spec) = (self.key(job), &self.record.run.plan.study.detectors[job.detector].spec);
        let stored: Vec<_> =
            self.record.protocols.iter().map(|protocol| field::counts(key.as_deref(), protocol, spec)).collect();
        let scores = |counts: &Result<Counts, _>| Scores {
            beats: counts.ok().filter(|_| stored[0].is_ok()).map(|counts| BeatScore { counts, ..BeatScore::default() }),
            ..Scores::default()
        };
        Outcome {
            not_run: stored[0].err().map(str::to_owned),
            detections: stored[0].map_or(0, |counts| counts.tp + counts.fp) as usize,
            scores: stored.iter().map(scores).collect(),
            ..self.blank_outcome(job)
        }
    }

    /// Adds what shows why the job has its errors: their kinds, and strips of the signal.
    fn explain(
        &self,
        job: Job,
        (found, references, mistakes): (&Detections, &References, &Mistakes),
        signals: &mut SignalCache,
        outcome: &mut Outcome,
    ) {
        let leads = self.record.leads(self.inputs[job.input].known_leads()).unwrap_or_default();
        let (Some(first), reference) = (leads.first(), references.beats.as_ref()) else { return };
        if let Some(reference) = reference.filter(|_| job.condition == CLEAN) {
            for cause in reference.causes(mistakes, &first.lead.samples, self.record.species().speed()) {
                outcome.causes.resize(Cause::FALSE.len() + Cause::MISSED.len(), 0);
                outcome.causes[cause as usize] += 1;
            }
        }
        let plan = self.record.run.plan;
        let is_shown =
            job.detector < MAX_WITH_STRIPS && plan.conditions[job.condition].has_strips(&plan.noises, plan.config.seed);
        let has_something = job.condition == CLEAN || *mistakes != Mistakes::default();
        if is_shown
            && has_something
            && let Ok(given) = signals.signals(&self.record, &leads, job.condition)
        {
            let scene = Scene { lead: &first.lead, given: given[0], reference, found, mistakes };
            outcome.worst = scene.worst_stretch();
            if job.condition == CLEAN {
                outcome.drawings = self.drawings(job, scene);
            }
        }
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

    /// The strips that the config asks for.
    fn drawings(&self, job: Job, scene: Scene<'_>) -> Vec<Strip> {
        let mut strips = Vec::new();
        for drawing in &self.record.run.plan.config.drawings {
            if !drawing.records.iter().any(|asked| picks(asked, &self.record.file.name)) {
                continue;
            }
            let seconds = drawing.start_s..drawing.start_s + drawing.duration_s;
            let mut trace = Trace::within(seconds.clone());
            let traced = if drawing.stages { self.run_traced(job, &mut trace) } else { None };
            let scene = Scene { found: traced.as_ref().unwrap_or(scene.found), ..scene };
            strips.extend(scene.strip(seconds, &trace));
        }
        strips
    }

    /// Stages are not stored, so they take a run of their own.
    fn run_traced(&self, job: Job, trace: &mut Trace) -> Option<Detections> {
        let contender = self.record.run.plan.detectors[job.detector].contender()?;
        let leads = self.record.leads(self.inputs[job.input].known_leads()).ok()?;
        let signals: Vec<_> = leads.iter().map(|lead| lead.lead.signal()).collect();
        let question = Question {
            mv_per_unit: leads.first()?.mv_per_unit(),
            ..Question::new(Wanted::Waves, self.record.species())
        };
        contender.detect(&signals, question, trace).ok()
    }
}
