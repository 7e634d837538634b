//! The marks that a record is scored against.

use std::path::Path;

use anyhow::Result;
use qrsbench_api::{Millis, Point, Waves};
use qrsbench_records::{LeadChoice, LeadInfo, Marks, Source};
use qrsbench_score::{Reference, consensus};

use super::Run;
use super::record::{Input, LoadedRecord};
use super::signals::Workbench;
use crate::contender::Wanted;
use crate::stored::ReferenceKind;

#[derive(Default, Clone)]
pub struct References {
    pub beats: Option<Reference>,
    pub waves: Option<Reference>,
    pub qt: Option<Millis>,
}

impl References {
    /// Marks of every beat, and of its waves if `rows` has any.
    pub fn of_rows(rows: Vec<Waves>, lead: &LeadInfo) -> Self {
        let beats = Marks::of_beats(rows.iter().filter_map(|waves| waves[Point::R]));
        let has_waves = rows.iter().any(|waves| waves.marked().count() > 1);
        let waves = has_waves.then(|| Reference::complete(Marks { waves: rows, ..beats.clone() }, lead.fs));
        Self { beats: Some(Reference::complete(beats, lead.fs)), waves, qt: None }
    }
}

impl LoadedRecord<'_> {
    /// An input's references. If its leads do not exist, those of the record's first lead say what is missed.
    pub fn references<'a>(&self, run: &Run<'_>, input: &'a Input) -> Result<&'a References, String> {
        let load = || {
            let Some(source) = &self.source else { return Ok(self.without_source(run)) };
            let Some(lead) = input.leads.iter().flatten().chain(source.leads()).next() else {
                return Ok(References::default());
            };
            let mut references = match self.dataset.reference {
                ReferenceKind::Automatic => {
                    References::of_rows(self.consensus.get_or_init(|| self.vote(run, source)).clone()?, lead)
                }
                ReferenceKind::OwnClean | ReferenceKind::None => References::default(),
                _ => self.annotated(run, source, lead)?,
            };
            let qt_lead = self.dataset.database.and_then(|database| database.qt_reference).map(|extra| extra.lead);
            if input.label != "all" && qt_lead.is_some_and(|name| name.eq_ignore_ascii_case(&lead.name)) {
                references.qt = self.dataset.qt.as_ref().and_then(|qt| qt.0.get(&self.file.name)).copied();
            }
            Ok(references)
        };
        input.references.get_or_init(load).as_ref().map_err(String::clone)
    }

    /// A record that cannot be opened has no time axis, but its beats can still be counted as missed.
    fn without_source(&self, run: &Run<'_>) -> References {
        let fs = self.dataset.config.text.fs.unwrap_or(qrsbench_api::Hertz(250.0));
        let is_annotated = matches!(self.dataset.reference, ReferenceKind::Expert | ReferenceKind::Supplied);
        let path = self.dataset.marks_file(self.file, self.dataset.beat_annotator(), None).filter(|_| is_annotated);
        let marks = path
            .and_then(|path| Marks::read(&path, fs, fs).ok())
            .inspect(|marks| marks.file.iter().for_each(|file| run.used(file)));
        References { beats: marks.map(|marks| Reference::complete(marks, fs)), ..References::default() }
    }

    fn annotated(&self, run: &Run<'_>, source: &Source, lead: &LeadInfo) -> Result<References, String> {
        let read = |annotator: Option<&str>| {
            let path = self.dataset.marks_file(self.file, annotator, Some(lead));
            path.map(|path| self.read_marks(run, &path, lead)).transpose()
        };
        let beats = match read(self.dataset.beat_annotator())? {
            Some(marks) => Some(marks),
            None => source.own_marks(lead).map_err(|error| error.to_string())?.map(|marks| self.cut(marks, lead)),
        };
        let waves = match self.dataset.wave_annotator() {
            Some(annotator) if Some(annotator) != self.dataset.beat_annotator() => read(Some(annotator))?,
            _ => beats.as_ref().filter(|marks| !marks.waves.is_empty()).cloned(),
        };
        let database = self.dataset.database;
        let reference = |marks| Reference {
            marks,
            fs: lead.fs,
            marked_span_only: database.is_some_and(|database| database.marked_span_only),
            // Wave marks in a file of their own may cover only some beats.
            waves_complete: database
                .map_or(self.dataset.wave_annotator().is_none(), |database| database.waves_complete),
        };
        Ok(References {
            beats: beats.map(reference),
            waves: waves.filter(|marks| !marks.waves.is_empty()).map(reference),
            qt: None,
        })
    }

    /// Reads marks onto `lead`'s time axis.
    pub fn read_marks(&self, run: &Run<'_>, path: &Path, lead: &LeadInfo) -> Result<Marks, String> {
        let rate = self.source.as_ref().map_or(lead.fs, |source| source.annotation_rate(lead));
        let marks = Marks::read(path, rate, lead.fs).map_err(|error| error.to_string())?;
        marks.file.iter().for_each(|file| run.used(file));
        marks.notes.iter().for_each(|note| run.observer.note(&format!("{}: {note}", path.display())));
        let mut marks = self.cut(marks, lead);
        let len =
            self.leads_of(std::slice::from_ref(lead)).ok().and_then(|leads| Some(leads.first()?.lead.samples.len()));
        if let Some(warning) = len.and_then(|len| marks.cut_at(len)) {
            run.warn(format!("{}: {warning}", path.display()));
        }
        Ok(marks)
    }

    fn cut(&self, mut marks: Marks, lead: &LeadInfo) -> Marks {
        if let Some(seconds) = self.dataset.config.duration_s {
            marks.cut_at(lead.fs.sample_at(seconds));
        }
        marks
    }

    fn vote(&self, run: &Run<'_>, source: &Source) -> Result<Vec<Waves>, String> {
        let all = source.select(&LeadChoice::All).map_err(|error| error.to_string())?;
        let leads = LeadInfo::combinable(&all.iter().map(|&index| source.leads()[index].clone()).collect::<Vec<_>>());
        if self.inputs.iter().flat_map(|input| input.leads.iter().flatten()).any(|lead| lead.fs != leads[0].fs) {
            return Err("an automatic reference needs leads of one rate".to_owned());
        }
        let mut votes = Vec::new();
        for lead in leads.chunks(1) {
            for voter in &run.plan.panel {
                let found = self.detections(run, voter, lead, 0, Wanted::Waves, &mut Workbench::default());
                let found = found.map_err(|error| format!("{error:#}"))?;
                votes.push(found.map_err(|why| format!("no automatic reference: {why}"))?.rows());
            }
        }
        Ok(consensus::vote(&votes, leads[0].fs))
    }
}
