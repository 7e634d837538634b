//! Which records of a dataset are there, and what they are scored against.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use qrsbench_api::{Millis, suggestion};
use qrsbench_records::catalogue::{Database, PER_LEAD, picks};
use qrsbench_records::files::InputFile;
use qrsbench_records::{LeadInfo, qt_reference, synthetic};

use super::folder::{RecordFile, find_marks, find_marks_in, is_present, list_records};
use crate::config::{DatasetConfig, ReferenceChoice};
use crate::stored::ReferenceKind;

pub struct Dataset {
    pub config: DatasetConfig,
    pub database: Option<&'static Database>,
    pub records: Vec<RecordFile>,
    /// Asked for, but not there.
    pub missing: Vec<String>,
    pub reference: ReferenceKind,
    pub qt: Option<(HashMap<String, Millis>, InputFile)>,
}

/// The command that gets `records` (all if empty) of a database into `data`.
pub fn fetch_command(database: &str, records: &[String], data: Option<&Path>) -> String {
    let mut words = vec!["qrsbench".to_owned(), "fetch".to_owned(), database.to_owned()];
    if !records.is_empty() {
        words.extend(["--records".to_owned(), records.join(",")]);
    }
    words.extend(data.into_iter().flat_map(|data| ["--data".to_owned(), data.display().to_string()]));
    crate::shell_words(words)
}

impl Dataset {
    pub fn resolve(config: &DatasetConfig, data: &Path, warnings: &mut Vec<String>) -> Result<Self> {
        let database = config.database();
        let mut dataset = Self {
            config: config.clone(),
            database,
            records: Vec::new(),
            missing: Vec::new(),
            reference: ReferenceKind::None,
            qt: None,
        };
        dataset.find_records(data).map_err(|error| config.node.error(error))?;
        dataset.reference = dataset.reference_kind(warnings).map_err(|error| config.node.error(error))?;
        if let Some(extra) = database.and_then(|database| database.qt_reference).filter(|_| !dataset.records.is_empty())
        {
            match qt_reference::read(&data.join(extra.folder).join(extra.file)) {
                Ok(qt) => dataset.qt = Some(qt),
                Err(error) => warnings.push(format!("QT is not scored: {error}")),
            }
        }
        if !dataset.is_whole() {
            let get = dataset
                .fetch_command(Some(data))
                .map(|command| format!("; get the rest with: {command}"))
                .unwrap_or_default();
            let state = if dataset.records.is_empty() { "not run" } else { "partial" };
            warnings.push(format!(
                "{} is {state}: {} of its records are here{get}",
                config.label,
                dataset.records.len()
            ));
        }
        Ok(dataset)
    }

    fn find_records(&mut self, data: &Path) -> Result<()> {
        let config = &self.config;
        let folder = config.path.clone().unwrap_or_else(|| data.join(&config.name));
        let mut listed = match () {
            () if config.is_synthetic() => {
                let record = |name: String| RecordFile { path: format!("{}{name}", synthetic::PREFIX).into(), name };
                synthetic::record_names().into_iter().map(record).collect()
            }
            () if folder.is_dir() => list_records(&folder, config.marks.as_deref())?,
            () if folder.is_file() => {
                vec![RecordFile {
                    name: folder.file_stem().unwrap_or_default().to_string_lossy().into(),
                    path: folder.clone(),
                }]
            }
            () => Vec::new(),
        };
        listed.retain(|record| {
            !self.database.is_some_and(|database| database.noise_records.contains(&record.name.as_str()))
        });

        // Only a list of the whole database can tell a mistyped name from a record that has not been fetched.
        let lists_all = !listed.is_empty() && self.database.is_none_or(|database| listed.len() >= database.records);
        let hint = |name: &str| suggestion(name, listed.iter().map(|record| &record.name));
        for asked in config.records.iter().chain(&config.exclude) {
            if !listed.iter().any(|record| picks(asked, &record.name)) {
                ensure!(!lists_all, "{} has no record `{asked}`; {}", config.label, hint(asked));
                self.missing.extend(config.records.contains(asked).then(|| asked.clone()));
            }
        }
        let any_picks = |names: &[String], record: &RecordFile| names.iter().any(|asked| picks(asked, &record.name));
        let wanted = |record: &RecordFile| {
            (config.records.is_empty() || any_picks(&config.records, record)) && !any_picks(&config.exclude, record)
        };
        for record in listed.iter().filter(|record| wanted(record)) {
            // A user's own record that lacks its signal is a failed job, not a smaller dataset.
            if self.database.is_none() || is_present(&record.path) {
                self.records.push(record.clone());
            } else {
                self.missing.push(record.name.clone());
            }
        }

        if config.optional || (!self.records.is_empty() && (config.records.is_empty() || self.missing.is_empty())) {
            return Ok(());
        }
        let lacking = match self.missing.first().filter(|_| !config.records.is_empty() && !listed.is_empty()) {
            Some(record) => format!("record `{record}` of {} is not in {}", config.label, folder.display()),
            None if folder.is_dir() => {
                format!("there are no records of {} with their signals in {}", config.label, folder.display())
            }
            None => format!("dataset {} is missing: there is no folder {}", config.label, folder.display()),
        };
        ensure!(
            config.path.is_some() || !data.ends_with(&config.name),
            "{lacking}; --data is the folder above {}",
            config.name
        );
        match self.fetch_command(Some(data)) {
            Some(command) => bail!("{lacking}. Add --fetch, point --data at your copy, or get it with:\n  {command}"),
            None => bail!("{lacking}; paths are relative to the config, and records are WFDB, EDF or CSV files"),
        }
    }

    fn reference_kind(&self, warnings: &mut Vec<String>) -> Result<ReferenceKind> {
        let config = &self.config;
        let own_kind = if self.database.is_some() && config.marks.is_none() {
            ReferenceKind::Expert
        } else {
            ReferenceKind::Supplied
        };
        let kind = match &config.reference {
            ReferenceChoice::None => return Ok(ReferenceKind::None),
            ReferenceChoice::Consensus => return Ok(ReferenceKind::Automatic),
            ReferenceChoice::Clean => return Ok(ReferenceKind::OwnClean),
            _ if config.is_synthetic() => return Ok(ReferenceKind::Synthetic),
            ReferenceChoice::Annotator(name) if self.database.is_none_or(|known| known.beats != Some(name)) => {
                ReferenceKind::Supplied
            }
            _ => own_kind,
        };
        if self.beat_annotator() == Some(PER_LEAD) || self.records.is_empty() {
            return Ok(kind);
        }
        let is_edf = |record: &RecordFile| qrsbench_records::files::extension(&record.path) == "edf";
        let has_edf_marks = |record: &RecordFile| {
            let source = qrsbench_records::Source::open(&record.path, &config.text);
            source.is_ok_and(|source| {
                source.leads().first().is_some_and(|lead| source.own_marks(lead).is_ok_and(|marks| marks.is_some()))
            })
        };
        let is_marked = |record: &&RecordFile| {
            self.marks_file(record, self.beat_annotator(), None).is_some() || (is_edf(record) && has_edf_marks(record))
        };
        let marked = self.records.iter().filter(is_marked).count();
        match (marked, &config.reference) {
            (0, ReferenceChoice::Annotator(name)) => {
                bail!(
                    "no record of {} has a file of marks ending in .{name}; `reference` is such an ending, consensus, clean or none",
                    config.label
                )
            }
            (0, _) if self.wave_annotator().is_none() => {
                warnings.push(format!(
                    "{} has no beat marks, so agreement between detectors is reported, not Se and +P",
                    config.label
                ));
                return Ok(ReferenceKind::None);
            }
            _ if marked < self.records.len() => warnings.push(format!(
                "{} of the {} records of {} have no beat marks, and do not count towards Se and +P",
                self.records.len() - marked,
                self.records.len(),
                config.label
            )),
            _ => {}
        }
        Ok(kind)
    }

    /// `None` for whatever marks lie beside a record.
    pub fn beat_annotator(&self) -> Option<&str> {
        match &self.config.reference {
            ReferenceChoice::Annotator(name) => Some(name),
            _ => self.database.and_then(|database| database.beats).filter(|_| self.config.marks.is_none()),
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
        let expected = self.database.filter(|_| self.config.records.is_empty()).map_or(1, |database| database.records);
        self.missing.is_empty() && self.records.len() + self.config.exclude.len() >= expected
    }

    /// Whether a download could add nothing.
    pub fn is_complete(&self) -> bool {
        let marks_expected =
            self.beat_annotator().is_some_and(|annotator| annotator != PER_LEAD) && self.wave_annotator().is_none();
        let is_marked = |record| !marks_expected || self.marks_file(record, self.beat_annotator(), None).is_some();
        let qt_expected = self.database.is_some_and(|database| database.qt_reference.is_some());
        self.is_whole() && self.records.iter().all(is_marked) && self.qt.is_some() == qt_expected
    }

    pub fn fetch_command(&self, data: Option<&Path>) -> Option<String> {
        let database = self.database.filter(|_| self.config.path.is_none())?;
        Some(fetch_command(database.name, &self.config.records, data))
    }
}

impl RecordFile {
    /// The path with no extension.
    pub fn stem(&self) -> PathBuf {
        if self.path.is_file() { self.path.with_extension("") } else { self.path.clone() }
    }
}
