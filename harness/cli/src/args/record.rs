//! RECORD, its leads and its marks.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};
use qrsbench_api::Hertz;
use qrsbench_experiment::{find_marks, shell_words};
use qrsbench_records::text::{BlankRows, Decimal, FirstValue, TextOptions};
use qrsbench_records::{IndexBase, Lead, LeadChoice, LeadInfo, Marks, Sample, Source, catalogue, files, synthetic};
use qrsbench_score::Reference;

use super::data::DataArgs;
use super::values::{number, value};
use crate::console;

#[derive(clap::Args)]
pub struct RecordArgs {
    /// The recording: a WFDB record (with or without .hea or .dat), a record in the data folder such as mitdb/100, a file
    /// (EDF, BDF, CSV, text, .xlsx, .mat, .npy or .npz, also in gzip), - for standard input, or synthetic:NAME
    pub record: PathBuf,
    /// The lead to use: a number from 0, a name, or `all` [default: 0 in a WFDB record, and otherwise the first lead that
    /// is named as an ECG or looks like one]
    #[arg(long)]
    pub lead: Option<String>,
    #[command(flatten)]
    pub data: DataArgs,
    /// The sampling rate, if the file does not state it
    #[arg(long, value_name = "HZ", value_parser = number::<1, 1_000_000>, help_heading = "Text files")]
    fs: Option<f64>,
    /// The decimal mark, if the file can be read in both ways: point or comma
    #[arg(long, value_name = "MARK", value_parser = value::<Decimal>, help_heading = "Text files")]
    decimal: Option<Decimal>,
    /// What the first number of a single column is: rate or sample
    #[arg(long, value_name = "WHAT", value_parser = value::<FirstValue>, help_heading = "Text files")]
    first_value: Option<FirstValue>,
    /// What an empty row means if there is no time column: gap or skip
    #[arg(long, value_name = "WHAT", value_parser = value::<BlankRows>, help_heading = "Text files")]
    blank_rows: Option<BlankRows>,
    /// The first sample's number in tables and arrays of marks: 0 or 1 [default: 1 in .mat files, 0 in others]
    #[arg(long, value_name = "N", value_parser = value::<IndexBase>, help_heading = "Text files")]
    index_base: Option<IndexBase>,
}

/// An opened record and the chosen leads, of which there is at least one.
pub struct Opened {
    pub source: Source,
    pub leads: Vec<LeadInfo>,
    index_base: Option<IndexBase>,
}

impl RecordArgs {
    pub fn choice(&self) -> LeadChoice {
        self.lead.as_deref().map_or(LeadChoice::Default, LeadChoice::from)
    }

    /// RECORD as it is given or, if nothing is there, in the data folder: `mitdb/100`.
    fn path(&self) -> Result<PathBuf> {
        let exists = |path: &Path| path.exists() || files::with_suffix(path, "hea").exists();
        let mut parts = self.record.components();
        let (Some(Component::Normal(first)), false) =
            (parts.next(), exists(&self.record) || files::is_stdin(&self.record))
        else {
            return Ok(self.record.clone());
        };
        let (data, name, record) = (self.data.folder(), first.to_string_lossy(), parts.as_path());
        let folder = catalogue::folder(&data, &name);
        // ludb keeps its records in a folder `data`.
        let places = [data.join(&self.record), folder.join(record), folder.join("data").join(record)];
        if let Some(found) = places.into_iter().find(|path| exists(path)) {
            return Ok(found);
        }
        if catalogue::find(&name).is_some_and(|database| database.can_be_fetched()) && record.file_name().is_some() {
            let record = record.with_extension("");
            let command = shell_words(["qrsbench", "fetch", &name, "--records", &record.to_string_lossy()]);
            bail!(
                "{}: no such record, here or in {}; name your copy's folder with --data, or get it with:\n  {command}",
                self.record.display(),
                data.display()
            );
        }
        Ok(self.record.clone())
    }

    pub fn open(&self) -> Result<Opened> {
        self.open_leads(&self.choice())
    }

    pub fn open_leads(&self, choice: &LeadChoice) -> Result<Opened> {
        let options = TextOptions {
            fs: self.fs.map(Hertz),
            decimal: self.decimal,
            first_value: self.first_value,
            blank_rows: self.blank_rows,
        };
        let source = Source::open(&self.path()?, &options)?;
        source.notes.iter().for_each(|note| console::note(note));
        let leads: Vec<LeadInfo> =
            source.select(choice)?.into_iter().map(|index| source.leads()[index].clone()).collect();
        leads
            .iter()
            .filter(|_| source.infers_lead())
            .for_each(|lead| console::note(&format!("using {}", source.describe(lead))));
        Ok(Opened { source, leads, index_base: self.index_base })
    }
}

impl Opened {
    /// The record's name in a dataset, from which its noise is seeded.
    pub fn name(&self) -> String {
        self.source.stem().file_name().unwrap_or_default().to_string_lossy().replace(synthetic::PREFIX, "")
    }

    pub fn read<T: Sample>(&self, leads: &[LeadInfo]) -> Result<Vec<Lead<T>>> {
        let record = self.source.read(&leads.iter().map(|lead| lead.index).collect::<Vec<_>>())?;
        record.warnings.iter().for_each(|warning| console::warn(warning));
        Ok(record.leads)
    }

    /// Reads a file of marks onto `lead`'s time axis.
    pub fn marks_in(&self, path: &Path, lead: &LeadInfo) -> Result<Marks> {
        let marks = Marks::read_counting_from(path, self.source.annotation_rate(lead), lead.fs, self.index_base)?;
        marks.notes.iter().for_each(|note| console::note(&format!("{}: {note}", path.display())));
        Ok(marks)
    }

    /// The reference that `asked` names, as a file or an ending; or else whatever the record has.
    pub fn reference(&self, asked: Option<&str>, lead: &LeadInfo) -> Result<Option<Reference>> {
        let stem = self.source.stem();
        let own_lead = find_marks(stem, Some(&lead.name.to_lowercase()));
        let path = match asked {
            Some(file) if Path::new(file).is_file() => Some(PathBuf::from(file)),
            Some(ending) => Some(
                find_marks(stem, Some(ending))
                    .with_context(|| format!("there is neither a file {ending} nor {}.{ending}", stem.display()))?,
            ),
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
