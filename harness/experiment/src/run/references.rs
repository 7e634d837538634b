//! The marks that a record is scored against.

use std::sync::OnceLock;

use qrsbench_api::{Hertz, Millis, Point, Waves};
use qrsbench_records::catalogue::PER_LEAD;
use qrsbench_records::{LeadChoice, LeadInfo, Mark, Marks, Source};
use qrsbench_score::{Reference, consensus};

use super::detect::{Request, detections};
use super::failure::Failure;
use super::inputs::Input;
use super::record::LoadedRecord;
use super::signals::SignalCache;
use crate::detections::Wanted;
use crate::plan::CLEAN;
use crate::stored::ReferenceKind;

/// The rate that marks are read at if their record cannot be opened. Only their number matters then.
const FALLBACK_RATE: Hertz = Hertz(250.0);

#[derive(Default, Clone)]
pub struct References {
    pub beats: Option<Reference>,
    pub waves: Option<Reference>,
    pub qt: Option<Millis>,
    /// Where each rhythm begins, with its label.
    pub rhythms: Vec<(usize, String)>,
}

/// The references of each input of one record, each loaded when a job first needs it.
pub struct ReferenceCache {
    by_input: Vec<OnceLock<Result<References, Failure>>>,
    consensus: OnceLock<Result<Vec<Waves>, Failure>>,
}

impl References {
    /// Marks of every beat, and of its waves if `rows` has any.
    pub fn of_rows(rows: Vec<Waves>, lead: &LeadInfo) -> Self {
        let beats = Marks::of_beats(rows.iter().filter_map(|waves| waves[Point::R]));
        let has_waves = rows.iter().any(|waves| waves.marked().count() > 1);
        let waves = has_waves.then(|| Reference::complete(Marks { waves: rows, ..beats.clone() }, lead.fs));
        Self { beats: Some(Reference::complete(beats, lead.fs)), waves, ..Self::default() }
    }
}

impl ReferenceCache {
    pub fn new(inputs: usize) -> Self {
        Self { by_input: (0..inputs).map(|_| OnceLock::new()).collect(), consensus: OnceLock::new() }
    }

    pub fn get(&self, record: &LoadedRecord<'_>, inputs: &[Input], input: usize) -> Result<&References, Failure> {
        self.by_input[input].get_or_init(|| self.load(record, inputs, input)).as_ref().map_err(Failure::clone)
    }

    fn load(&self, record: &LoadedRecord<'_>, inputs: &[Input], input: usize) -> Result<References, Failure> {
        let Some(source) = &record.source else { return Ok(without_source(record)) };
        // If the input's leads could not be chosen, the marks of the record's first lead say what is missed.
        let Some(lead) = inputs[input].known_leads().first().or(source.leads().first()) else {
            return Ok(References::default());
        };
        let mut references = match record.dataset.reference {
            ReferenceKind::Automatic => {
                let rows = self.consensus.get_or_init(|| vote(record, source, inputs)).clone()?;
                References::of_rows(rows, lead)
            }
            ReferenceKind::OwnClean | ReferenceKind::None => References::default(),
            _ => annotated(record, source, lead)?,
        };
        if let Some(column) = &record.dataset.config.mask_column {
            let mask = source.runs_of_ones(column, lead.fs)?;
            for Reference { marks, .. } in references.beats.iter_mut().chain(&mut references.waves) {
                marks.marks.extend(mask.iter().cloned().flat_map(Mark::mask));
                marks.marks.sort_by_key(|mark| mark.sample);
            }
        }
        references.qt = inputs[input].known_leads().iter().find_map(|lead| reference_qt(record, lead));
        // One lead's own marks are no reference for global ones.
        if inputs[input].known_leads().len() > 1 && record.dataset.wave_annotator() == Some(PER_LEAD) {
            references.waves = None;
        }
        Ok(references)
    }
}

fn reference_qt(record: &LoadedRecord<'_>, lead: &LeadInfo) -> Option<Millis> {
    let measured_lead = record.dataset.database?.qt_reference?.lead;
    if !measured_lead.eq_ignore_ascii_case(&lead.name) {
        return None;
    }
    let (by_record, _) = record.dataset.qt.as_ref()?;
    by_record.get(&record.file.name).copied()
}

/// A record that cannot be opened has no time axis, but its beats can still be counted as missed.
fn without_source(record: &LoadedRecord<'_>) -> References {
    let dataset = record.dataset;
    let fs = dataset.config.text.fs.unwrap_or(FALLBACK_RATE);
    if matches!(dataset.reference, ReferenceKind::Expert | ReferenceKind::Supplied)
        && let Some(path) = dataset.marks_file(record.file, dataset.beat_annotator(), None)
        && let Ok(marks) = Marks::read_counting_from(&path, fs, fs, dataset.config.index_base)
    {
        marks.file.iter().for_each(|file| record.run.note_input(file));
        return References { beats: Some(Reference::complete(marks, fs)), ..References::default() };
    }
    References::default()
}

fn annotated(record: &LoadedRecord<'_>, source: &Source, lead: &LeadInfo) -> Result<References, Failure> {
    let dataset = record.dataset;
    let read = |annotator: Option<&str>| {
        let path = dataset.marks_file(record.file, annotator, Some(lead));
        path.map(|path| record.read_marks(&path, lead)).transpose()
    };
    let in_file = if dataset.config.beat_column.is_some() { None } else { read(dataset.beat_annotator())? };
    let beats = match in_file {
        Some(marks) => Some(marks),
        None => record.own_marks(source, lead)?.map(|marks| record.within_duration(marks, lead)),
    };
    let waves_have_own_file =
        dataset.wave_annotator().is_some() && dataset.wave_annotator() != dataset.beat_annotator();
    let has_waves = |marks: &Marks| !marks.waves.is_empty();
    let waves = if waves_have_own_file {
        read(dataset.wave_annotator())?.filter(has_waves)
    } else {
        beats.as_ref().filter(|marks| has_waves(marks)).cloned()
    };

    let reference = |marks| Reference {
        marks,
        fs: lead.fs,
        marked_span_only: dataset.database.is_some_and(|database| database.marked_span_only),
        // Wave marks in a file of their own may cover only some beats.
        waves_complete: dataset.database.map_or(dataset.wave_annotator().is_none(), |database| database.waves_complete),
    };
    let rhythms = beats.as_ref().map(Marks::rhythms).unwrap_or_default();
    Ok(References { beats: beats.map(reference), waves: waves.map(reference), qt: None, rhythms })
}

/// The marks that most of the panel agrees on, over all leads of the clean record.
fn vote(record: &LoadedRecord<'_>, source: &Source, inputs: &[Input]) -> Result<Vec<Waves>, Failure> {
    let all: Vec<LeadInfo> =
        source.select(&LeadChoice::All)?.into_iter().map(|index| source.leads()[index].clone()).collect();
    let leads = LeadInfo::combinable(&all);
    let fs = leads[0].fs;
    if inputs.iter().flat_map(Input::known_leads).any(|lead| lead.fs != fs) {
        return Err(Failure::MixedRates);
    }
    let mut votes = Vec::new();
    for lead in leads.chunks(1) {
        for contender in &record.run.plan.panel {
            let request = Request { contender, leads: lead, condition: CLEAN, wanted: Wanted::Waves };
            match detections(record, request, &mut SignalCache::default()) {
                Ok((found, _)) => votes.push(found.rows()),
                Err(fatal @ Failure::FolderUnwritable(_)) => return Err(fatal),
                Err(failure) => return Err(Failure::NoConsensus(Box::new(failure))),
            }
        }
    }
    Ok(consensus::vote(&votes, record.species().apparent_rate(fs)))
}
