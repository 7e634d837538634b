//! Opening one record, its leads and its marks.

use std::path::{Component, Path, PathBuf};

use anyhow::Result;
use qrsbench_api::front::option;
use qrsbench_experiment::{ErrorKind, Observer, check, find_marks, shell_words};
use qrsbench_records::text::{BlankRows, Decimal, FirstValue, TextOptions};
use qrsbench_records::{IndexBase, Lead, LeadChoice, LeadInfo, Marks, Sample, Source, catalogue, files, synthetic};
use qrsbench_score::Reference;

use crate::values::{data_folder, rate};

pub const CASE_PREFIX: &str = "check:";

pub struct RecordRequest {
    pub record: PathBuf,
    pub lead: LeadChoice,
    pub data: Option<PathBuf>,
    pub fs: Option<f64>,
    pub decimal: Option<Decimal>,
    pub first_value: Option<FirstValue>,
    pub blank_rows: Option<BlankRows>,
    pub index_base: Option<IndexBase>,
}

/// An opened record and the chosen leads, of which there is at least one.
pub struct Opened<'a> {
    pub source: Source,
    pub leads: Vec<LeadInfo>,
    index_base: Option<IndexBase>,
    observer: &'a dyn Observer,
}

impl RecordRequest {
    /// The record as it is given or, if nothing is there, in the data folder: `mitdb/100`.
    fn path(&self) -> Result<PathBuf> {
        let exists = |path: &Path| path.exists() || files::with_suffix(path, "hea").exists();
        let mut parts = self.record.components();
        let (Some(Component::Normal(first)), false) =
            (parts.next(), exists(&self.record) || files::is_stdin(&self.record))
        else {
            return Ok(self.record.clone());
        };
        let (data, name, record) = (data_folder(self.data.as_deref()), first.to_string_lossy(), parts.as_path());
        let folder = catalogue::folder(&data, &name);
        // ludb keeps its records in a folder `data`.
        let places = [data.join(&self.record), folder.join(record), folder.join("data").join(record)];
        if let Some(found) = places.into_iter().find(|path| exists(path)) {
            return Ok(found);
        }
        if catalogue::find(&name).is_some_and(|database| database.can_be_fetched()) && record.file_name().is_some() {
            let record = record.with_extension("");
            let command = shell_words(["qrsbench", "fetch", &name, "--records", &record.to_string_lossy()]);
            return Err(ErrorKind::Missing.error(format!(
                "{}: no such record, here or in {}; name your copy's folder with {}, or get it with:\n  {command}",
                self.record.display(),
                data.display(),
                option("data")
            )));
        }
        Ok(self.record.clone())
    }

    /// A case of `check` is `check:NAME`, and also `synthetic:NAME` if no synthetic record has that name.
    fn source(&self, options: &TextOptions) -> Result<Source> {
        let name = self.record.to_string_lossy();
        let case = |name| check::case_named(name).map(|(lead, fs)| Source::of_generated(&self.record, lead, fs));
        if let Some(name) = name.strip_prefix(CASE_PREFIX) {
            return case(name);
        }
        Source::open(&self.path()?, options)
            .or_else(|error| name.strip_prefix(synthetic::PREFIX).and_then(|name| case(name).ok()).ok_or(error.into()))
    }

    pub fn open<'a>(&self, observer: &'a dyn Observer) -> Result<Opened<'a>> {
        let options = TextOptions {
            fs: self.fs.map(rate).transpose()?,
            decimal: self.decimal,
            first_value: self.first_value,
            blank_rows: self.blank_rows,
        };
        let source = self.source(&options)?;
        source.notes.iter().for_each(|note| observer.note(note));
        let leads: Vec<LeadInfo> =
            source.select(&self.lead)?.into_iter().map(|index| source.leads()[index].clone()).collect();
        leads
            .iter()
            .filter(|_| source.infers_lead())
            .for_each(|lead| observer.note(&format!("using {}", source.describe(lead))));
        Ok(Opened { source, leads, index_base: self.index_base, observer })
    }
}

impl Opened<'_> {
    /// The record's name in a dataset, from which its noise is seeded.
    pub fn name(&self) -> String {
        self.source.stem().file_name().unwrap_or_default().to_string_lossy().replace(synthetic::PREFIX, "")
    }

    pub fn read<T: Sample>(&self, leads: &[LeadInfo]) -> Result<Vec<Lead<T>>> {
        let record = self.source.read(&leads.iter().map(|lead| lead.index).collect::<Vec<_>>())?;
        record.warnings.iter().for_each(|warning| self.observer.warn(warning));
        Ok(record.leads)
    }

    /// The first of the chosen leads, and with `every_ecg` all other ECGs of its rate, in the order of the file.
    pub fn leads_of_one_rate(&self, every_ecg: bool) -> Result<Vec<LeadInfo>> {
        let main = &self.leads[0];
        let others = if every_ecg { self.source.select(&LeadChoice::All)? } else { Vec::new() };
        let is_wanted =
            |lead: &&LeadInfo| (lead.index == main.index || others.contains(&lead.index)) && lead.fs == main.fs;
        Ok(self.source.leads().iter().filter(is_wanted).cloned().collect())
    }

    /// Reads a file of marks onto `lead`'s time axis.
    pub fn marks_in(&self, path: &Path, lead: &LeadInfo) -> Result<Marks> {
        let (marks, warnings) =
            Marks::read_with_warnings(path, self.source.annotation_rate(lead), lead.fs, self.index_base)?;
        warnings.iter().for_each(|warning| self.observer.warn(&format!("{}: {warning}", path.display())));
        marks.notes.iter().for_each(|note| self.observer.note(&format!("{}: {note}", path.display())));
        Ok(marks)
    }

    /// The reference that `asked` names, as a file or an ending; or else whatever the record has.
    pub fn reference(&self, asked: Option<&str>, lead: &LeadInfo) -> Result<Option<Reference>> {
        let stem = self.source.stem();
        let own_lead = find_marks(stem, Some(&lead.name.to_lowercase()));
        let path = match asked {
            Some(file) if Path::new(file).is_file() => Some(PathBuf::from(file)),
            Some(ending) => Some(find_marks(stem, Some(ending)).ok_or_else(|| {
                ErrorKind::Missing.error(format!("there is neither a file {ending} nor {}.{ending}", stem.display()))
            })?),
            None => find_marks(stem, None).or(own_lead.clone()),
        };
        let marks = match &path {
            Some(path) => Some(self.marks_in(path, lead)?),
            None => self.source.own_marks_counting_from(lead, self.index_base)?,
        };
        // A file for each lead is how ludb is marked, which leaves out the first and last beats.
        let marked_span_only = path.is_some() && path == own_lead;
        Ok(marks.map(|marks| Reference { marked_span_only, ..Reference::complete(marks, lead.fs) }))
    }
}
