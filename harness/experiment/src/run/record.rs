//! One record in memory, with its list of jobs.

use std::sync::{Mutex, OnceLock};

use anyhow::Result;
use qrsbench_api::Waves;
use qrsbench_noise::SignalSize;
use qrsbench_records::{Lead, LeadChoice, LeadInfo, Marks, Source};
use qrsbench_score::{Protocol, Reference};

use super::Run;
use super::references::References;
use super::schedule::Unit;
use super::signals::Workbench;
use crate::contender::catching_panics;
use crate::lock;
use crate::plan::{Dataset, Entrant, MarkSource, RecordFile};
use crate::stored::{Outcome, ReferenceKind};

/// Agreement is worked out between this many detectors at most, as the pairs grow with the square.
const MOST_COMPARED: usize = 30;

pub struct LoadedRecord<'a> {
    pub dataset: &'a Dataset,
    pub file: &'a RecordFile,
    pub place: (usize, usize),
    pub source: Option<Source>,
    /// The leads that any job needs, or why they could not be read.
    pub leads: Result<Vec<LoadedLead>, String>,

    pub inputs: Vec<Input>,
    pub jobs: Vec<Job>,
    pub consensus: OnceLock<Result<Vec<Waves>, String>>,
    finished: Mutex<Vec<(Outcome, Vec<usize>)>>,
}

pub struct LoadedLead {
    pub lead: Lead,
    pub size: OnceLock<SignalSize>,
    checksum: OnceLock<String>,
}

impl LoadedLead {
    /// Of the samples themselves, so that it covers every file and option that they came from.
    pub fn checksum(&self) -> &str {
        self.checksum.get_or_init(|| self.lead.checksum())
    }
}

/// What a detector is given: one lead, or several to combine.
pub struct Input {
    pub label: String,
    /// The leads, or why the choice cannot be met.
    pub leads: Result<Vec<LeadInfo>, String>,
    pub references: OnceLock<Result<References, String>>,
}

#[derive(Debug, Clone, Copy)]
pub struct Job {
    pub input: usize,
    pub condition: usize,
    pub detector: usize,
}

impl<'a> LoadedRecord<'a> {
    pub fn load(run: &Run<'a>, unit: &Unit) -> Self {
        let dataset = &run.plan.datasets[unit.dataset];
        let file = &dataset.records[unit.record];
        let source =
            catching_panics(|| Source::open(&file.path, &dataset.config.text).map_err(|error| error.to_string()));
        let mut record = Self {
            dataset,
            file,
            place: (unit.dataset, unit.record),
            source: None,
            leads: Ok(Vec::new()),

            inputs: Vec::new(),
            jobs: Vec::new(),
            consensus: OnceLock::new(),
            finished: Mutex::default(),
        };
        for (detector, entrant) in run.plan.entrants.iter().enumerate() {
            // Stored marks have met no noise.
            let end = if matches!(entrant.source, MarkSource::Files { .. }) { 1 } else { unit.conditions.end };
            for input in record.inputs_of(entrant, &source) {
                record.jobs.extend((unit.conditions.start..end).map(|condition| Job { input, condition, detector }));
            }
        }
        // In this order, a thread makes each noisy signal once.
        record.jobs.sort_by_key(|job| (job.input, job.condition, job.detector));
        record.leads = source.and_then(|source| {
            let leads = catching_panics(|| record.read(run, &source));
            record.source = Some(source);
            leads
        });
        record
    }

    fn inputs_of(&mut self, entrant: &Entrant, source: &Result<Source, String>) -> Vec<usize> {
        let combines = matches!(&entrant.source, MarkSource::Runner(runner) if runner.contender.combines_leads());
        let mut found = Vec::new();
        for choice in entrant.config.leads.as_ref().unwrap_or(&self.dataset.config.leads) {
            let selected = source.as_ref().map_err(String::clone).and_then(|source| {
                let indices = source.select(choice).map_err(|error| error.to_string())?;
                Ok(indices.into_iter().map(|index| source.leads()[index].clone()).collect::<Vec<_>>())
            });
            let inputs = match (selected, choice) {
                (Err(why), LeadChoice::Default) => vec![("0".to_owned(), Err(why))],
                (Err(why), _) => vec![(choice.to_string(), Err(why))],
                (Ok(leads), LeadChoice::All) if combines => {
                    vec![(choice.to_string(), Ok(LeadInfo::combinable(&leads)))]
                }
                (Ok(leads), LeadChoice::Name(name)) => vec![(name.clone(), Ok(leads))],
                (Ok(leads), _) => leads.into_iter().map(|lead| (lead.index.to_string(), Ok(vec![lead]))).collect(),
            };
            for (label, leads) in inputs {
                // A lead that is named twice, as 0 and as MLII say, is run once.
                let same = |input: &Input| input.leads == leads && (input.label == "all") == (label == "all");
                let index = self.inputs.iter().position(same).unwrap_or(self.inputs.len());
                if index == self.inputs.len() {
                    self.inputs.push(Input { label, leads, references: OnceLock::new() });
                }
                found.extend(Some(index).filter(|index| !found.contains(index)));
            }
        }
        found
    }

    fn read(&self, run: &Run<'_>, source: &Source) -> Result<Vec<LoadedLead>, String> {
        let mut indices: Vec<usize> =
            self.inputs.iter().flat_map(|input| input.leads.iter().flatten()).map(|lead| lead.index).collect();
        if self.dataset.needs_panel() {
            indices.extend(source.select(&LeadChoice::All).unwrap_or_default());
        }
        indices.sort_unstable();
        indices.dedup();
        let record = source.read::<f32>(&indices).map_err(|error| error.to_string())?;
        let chosen = record.leads.iter().filter(|_| source.infers_lead()).map(|lead| source.describe(&lead.info));
        for note in source.notes.iter().cloned().chain(chosen) {
            run.observer.note(&format!("{}: {note}", self.file.path.display()));
        }
        record.warnings.into_iter().for_each(|warning| run.warn(warning));
        record.files.iter().for_each(|file| run.used(file));

        let load = |mut lead: Lead| {
            let kept = self.dataset.config.duration_s.map_or(usize::MAX, |seconds| lead.info.fs.sample_at(seconds));
            lead.samples.truncate(kept);
            LoadedLead { checksum: OnceLock::new(), lead, size: OnceLock::new() }
        };
        Ok(record.leads.into_iter().map(load).collect())
    }

    /// The loaded leads of an input.
    pub fn leads_of(&self, wanted: &[LeadInfo]) -> Result<Vec<&LoadedLead>, String> {
        let loaded = self.leads.as_ref().map_err(String::clone)?;
        Ok(wanted.iter().filter_map(|info| loaded.iter().find(|lead| lead.lead.info.index == info.index)).collect())
    }

    /// Does job `turn`. The thread that finishes the record's last job gets all its outcomes, in order.
    pub fn work_on(&self, run: &Run<'_>, turn: usize, bench: &mut Workbench) -> Result<Option<Vec<Outcome>>> {
        let Some(&job) = self.jobs.get(turn) else { return Ok(Some(Vec::new())) };
        let (outcome, mut beats) = self.do_job(run, job, bench)?;
        if self.dataset.reference != ReferenceKind::None || job.detector >= MOST_COMPARED {
            beats = Vec::new();
        }
        let mut finished = lock(&self.finished);
        finished.push((outcome, beats));
        if finished.len() < self.jobs.len() {
            return Ok(None);
        }
        let mut finished = std::mem::take(&mut *finished);
        finished.retain(|(outcome, _)| !self.is_left_out(run, outcome));
        if self.dataset.reference == ReferenceKind::None {
            self.compare(&mut finished, &run.plan.config.protocols[0]);
        }
        let mut outcomes: Vec<Outcome> = finished.into_iter().map(|finished| finished.0).collect();
        outcomes.sort_by_key(Outcome::order);
        Ok(Some(outcomes))
    }

    /// A comparison is shown only where it exists.
    fn is_left_out(&self, run: &Run<'_>, outcome: &Outcome) -> bool {
        let entrant = &run.plan.entrants[outcome.detector];
        entrant.config.comparison && self.stored_marks_file(&entrant.source).is_err()
    }

    /// Scores each detector against the earlier ones that met the same signal.
    fn compare(&self, finished: &mut [(Outcome, Vec<usize>)], protocol: &Protocol) {
        finished.sort_by_key(|(outcome, _)| (outcome.input, outcome.condition, outcome.detector));
        for group in finished.chunk_by_mut(|a, b| (a.0.input, a.0.condition) == (b.0.input, b.0.condition)) {
            let Some(lead) = self.inputs[group[0].0.input].leads.iter().flatten().next() else { continue };
            for earlier in 0..group.partition_point(|job| job.0.detector < MOST_COMPARED) {
                let reference = Reference::complete(Marks::of_beats(group[earlier].1.iter().copied()), lead.fs);
                let detector = group[earlier].0.detector;
                for (outcome, beats) in group[earlier + 1..].iter_mut().filter(|job| job.0.detector < MOST_COMPARED) {
                    outcome.agreement.push((detector, reference.score_beats(beats, protocol).0.counts));
                }
            }
        }
    }
}
