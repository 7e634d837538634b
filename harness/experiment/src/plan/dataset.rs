//! A dataset of the plan: its records, their patients, and what they are scored against.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use qrsbench_api::Millis;
use qrsbench_records::catalogue::{self, Database, PER_LEAD};
use qrsbench_records::files::{self, InputFile};
use qrsbench_records::{LeadChoice, LeadInfo, Source, fetch, qt_reference};

use super::folder::{RecordFile, find_marks, find_marks_in};
use super::{patients, records};
use crate::config::{DatasetConfig, ReferenceChoice};
use crate::stored::ReferenceKind;

pub struct Dataset {
    pub config: DatasetConfig,
    pub database: Option<&'static Database>,
    pub records: Vec<RecordFile>,
    /// Every record of its folder, also those that the config leaves out.
    pub listed: Vec<RecordFile>,
    /// One for each record.
    pub patients: Vec<String>,
    pub reference: ReferenceKind,
    /// Each record's reference QT, and the file that they are from.
    pub qt: Option<(HashMap<String, Millis>, InputFile)>,
    is_whole: bool,
}

impl Dataset {
    pub fn resolve(config: &DatasetConfig, data: &Path, warnings: &mut Vec<String>) -> Result<Self> {
        let found = records::find(config, data).map_err(|error| config.node.locate(error))?;
        let database = config.database();
        let expected = match database {
            Some(database) if config.records.is_empty() => database.records.saturating_sub(config.exclude.len()),
            _ => 1,
        };
        let mut dataset = Self {
            config: config.clone(),
            database,
            is_whole: found.missing.is_empty() && found.records.len() >= expected,
            patients: patients::of_records(config, &found.records)?,
            records: found.records,
            listed: found.listed,
            reference: ReferenceKind::None,
            qt: None,
        };
        dataset.reference = dataset.reference_kind(warnings).map_err(|error| config.node.error(error))?;
        if !dataset.records.is_empty()
            && let Some(extra) = database.and_then(|database| database.qt_reference)
        {
            match qt_reference::read(&catalogue::folder(data, extra.folder).join(extra.file)) {
                Ok(qt) => dataset.qt = Some(qt),
                Err(error) => warnings.push(format!("QT is not scored: {error}")),
            }
        }
        if !dataset.is_whole {
            warnings.push(dataset.partial_warning(data));
        }
        Ok(dataset)
    }

    fn partial_warning(&self, data: &Path) -> String {
        let state = if self.records.is_empty() { "not run" } else { "partial" };
        let advice = self.fetch_command(Some(data)).map(|command| format!("; get the rest with: {command}"));
        format!(
            "{} is {state}: {} of its records are here{}",
            self.config.label,
            self.records.len(),
            advice.unwrap_or_default()
        )
    }

    /// Takes out each record whose flag is set.
    pub fn leave_out(&mut self, is_left_out: &[bool]) {
        let records = self.records.drain(..).zip(self.patients.drain(..));
        let kept = records.zip(is_left_out).filter(|(_, is_left_out)| !**is_left_out);
        (self.records, self.patients) = kept.map(|(record, _)| record).unzip();
    }

    fn reference_kind(&self, warnings: &mut Vec<String>) -> Result<ReferenceKind> {
        let config = &self.config;
        let kind = match &config.reference {
            ReferenceChoice::None => return Ok(ReferenceKind::None),
            ReferenceChoice::Consensus => return Ok(ReferenceKind::Automatic),
            ReferenceChoice::Clean => return Ok(ReferenceKind::OwnClean),
            _ if config.is_synthetic() => return Ok(ReferenceKind::Synthetic),
            _ if self.uses_own_annotations() => ReferenceKind::Expert,
            _ => ReferenceKind::Supplied,
        };
        if self.beat_annotator() == Some(PER_LEAD) || config.beat_column.is_some() || self.records.is_empty() {
            return Ok(kind);
        }

        let label = &config.label;
        let marked = self.records.iter().filter(|record| self.has_beat_marks(record)).count();
        if marked == 0 {
            if let ReferenceChoice::Annotator(name) = &config.reference {
                bail!(
                    "no record of {label} has a file of marks ending in .{name}; set `reference` to the ending of your \
                     files, or to consensus, clean or none"
                );
            }
            if self.wave_annotator().is_none() {
                warnings.push(format!(
                    "{label} has no beat marks, so agreement between detectors is reported, not Se and +P"
                ));
                return Ok(ReferenceKind::None);
            }
        }
        let total = self.records.len();
        if marked < total {
            let unmarked = total - marked;
            warnings.push(format!(
                "{unmarked} of the {total} records of {label} have no beat marks, and do not count towards Se and +P"
            ));
        }
        Ok(kind)
    }

    /// Whether beats are scored against the marks that the database was published with.
    fn uses_own_annotations(&self) -> bool {
        let Some(database) = self.database else { return false };
        let column = database.columns().map(|columns| LeadChoice::Index(columns.beats));
        self.config.marks.is_none() && database.beats == self.beat_annotator() && column == self.config.beat_column
    }

    fn has_beat_marks(&self, record: &RecordFile) -> bool {
        if self.marks_file(record, self.beat_annotator(), None).is_some() {
            return true;
        }
        if !["edf", "bdf", "mat", "npz"].contains(&files::inner_extension(&record.path).as_str()) {
            return false;
        }
        let Ok(source) = Source::open(&record.path, &self.config.text) else { return false };
        source.leads().first().is_some_and(|lead| matches!(source.own_marks(lead), Ok(Some(_))))
    }

    /// `None` for whatever marks lie beside a record.
    pub fn beat_annotator(&self) -> Option<&str> {
        match &self.config.reference {
            ReferenceChoice::Annotator(name) => Some(name),
            _ if self.config.marks.is_some() => None,
            _ => self.database?.beats,
        }
    }

    pub fn wave_annotator(&self) -> Option<&str> {
        self.config.waves.as_deref().or(self.database.and_then(|database| database.waves))
    }

    pub fn marks_file(&self, record: &RecordFile, annotator: Option<&str>, lead: Option<&LeadInfo>) -> Option<PathBuf> {
        let lead = lead.map(|lead| lead.name.to_lowercase()).unwrap_or_default();
        let annotator = annotator.map(|annotator| annotator.replace(PER_LEAD, &lead));
        match &self.config.marks {
            Some(folder) => find_marks_in(folder, &record.name, annotator.as_deref()),
            None => find_marks(&record.stem(), annotator.as_deref()).filter(|path| *path != record.path),
        }
    }

    pub fn needs_panel(&self) -> bool {
        self.reference == ReferenceKind::Automatic
    }

    /// Whether every record that the config means is there.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// Whether it has all the records of its database or folder.
    pub fn lists_every_record(&self) -> bool {
        let is_unfiltered = self.config.records.is_empty() && self.config.exclude.is_empty();
        is_unfiltered && self.database.is_none_or(|database| self.records.len() >= database.records)
    }

    pub fn known_as(&self) -> Option<&'static Database> {
        patients::known_database(&self.config)
    }

    /// Whether a download could add nothing.
    pub fn is_complete(&self) -> bool {
        let marks_expected =
            self.beat_annotator().is_some_and(|annotator| annotator != PER_LEAD) && self.wave_annotator().is_none();
        let is_marked = |record| !marks_expected || self.marks_file(record, self.beat_annotator(), None).is_some();
        let qt_expected = self.database.is_some_and(|database| database.qt_reference.is_some());
        let has_marks = self.records.iter().all(is_marked) && self.qt.is_some() == qt_expected;
        self.is_whole() && has_marks && !self.records.iter().any(|record| self.is_being_fetched(record))
    }

    /// Not every record has every kind of file, so only its download tells that one is still to come.
    fn is_being_fetched(&self, record: &RecordFile) -> bool {
        let mut extensions = self.database.iter().flat_map(|database| database.extensions);
        extensions.any(|extension| fetch::is_unfinished(&files::with_suffix(&record.stem(), extension)))
    }

    pub fn fetch_command(&self, data: Option<&Path>) -> Option<String> {
        records::download_command(&self.config, data)
    }
}
