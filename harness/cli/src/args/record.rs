//! RECORD, its leads and its marks.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use qrsbench_api::Hertz;
use qrsbench_experiment::find_marks;
use qrsbench_records::text::{BlankRows, Decimal, FirstValue, TextOptions};
use qrsbench_records::{Lead, LeadChoice, LeadInfo, Marks, Sample, Source};
use qrsbench_score::Reference;

use super::{number, value};
use crate::console;

#[derive(clap::Args)]
pub struct RecordArgs {
    /// A WFDB record (with or without .hea or .dat), an EDF file, a CSV or text file, or synthetic:NAME
    pub record: PathBuf,
    /// An index from 0, a name in any letter case, or `all` [default: 0, or the first lead labelled as an ECG]
    #[arg(long)]
    pub lead: Option<String>,
    /// The sampling rate, where the file has none
    #[arg(long, value_name = "HZ", value_parser = number::<1, 1_000_000>, help_heading = "Text files")]
    fs: Option<f64>,
    /// The decimal mark, where it is ambiguous: point or comma
    #[arg(long, value_name = "MARK", value_parser = value::<Decimal>, help_heading = "Text files")]
    decimal: Option<Decimal>,
    /// What the first number of a single column is: rate or sample
    #[arg(long, value_name = "WHAT", value_parser = value::<FirstValue>, help_heading = "Text files")]
    first_value: Option<FirstValue>,
    /// What an empty row means where there is no time column: gap or skip
    #[arg(long, value_name = "WHAT", value_parser = value::<BlankRows>, help_heading = "Text files")]
    blank_rows: Option<BlankRows>,
}

/// An opened record and the chosen leads, of which there is at least one.
pub struct Opened {
    pub source: Source,
    pub leads: Vec<LeadInfo>,
}

impl RecordArgs {
    pub fn choice(&self) -> LeadChoice {
        self.lead.as_deref().map_or(LeadChoice::Default, LeadChoice::from)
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
        let source = Source::open(&self.record, &options)?;
        source.notes.iter().for_each(|note| console::note(note));
        let leads: Vec<LeadInfo> =
            source.select(choice)?.into_iter().map(|index| source.leads()[index].clone()).collect();
        leads
            .iter()
            .filter(|_| source.infers_lead())
            .for_each(|lead| console::note(&format!("using {}", source.describe(lead))));
        Ok(Opened { source, leads })
    }
}

impl Opened {
    pub fn read<T: Sample>(&self, leads: &[LeadInfo]) -> Result<Vec<Lead<T>>> {
        let record = self.source.read(&leads.iter().map(|lead| lead.index).collect::<Vec<_>>())?;
        record.warnings.iter().for_each(|warning| console::warn(warning));
        Ok(record.leads)
    }

    /// Reads a file of marks onto `lead`'s time axis.
    pub fn marks_in(&self, path: &Path, lead: &LeadInfo) -> Result<Marks> {
        let marks = Marks::read(path, self.source.annotation_rate(lead), lead.fs)?;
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
            None => self.source.own_marks(lead)?,
        };
        // A file for each lead is how ludb is marked, which leaves out the first and last beats.
        let marked_span_only = path.is_some() && path == own_lead;
        Ok(marks.map(|marks| Reference { marked_span_only, ..Reference::complete(marks, lead.fs) }))
    }
}
