//! Opening a record, whatever its format.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use qrsbench_api::front::option;
use qrsbench_api::{Hertz, suggestion};

use crate::content::{Content, Kind};
use crate::edf::Edf;
use crate::files::{self, extension, with_suffix};
use crate::lead_choice::is_ecg_label;
use crate::options::IndexBase;
use crate::synthetic::{self, SyntheticRecord};
use crate::table::TableRecord;
use crate::table_files::{self, Numbers};
use crate::text::{Purpose, TextOptions};
use crate::wfdb::WfdbRecord;
use crate::{Error, LeadChoice, LeadInfo, Marks, Record, Result, Sample, limits};

const MAX_LISTED_LEADS: usize = 32;

/// An opened record whose leads are known.
pub struct Source {
    /// The record's path with no extension: its annotation files are this plus `.atr` and the like.
    stem: PathBuf,
    path: PathBuf,
    leads: Vec<LeadInfo>,
    format: Format,
    /// What had to be inferred, for the user to check.
    pub notes: Vec<String>,
}

enum Format {
    Wfdb(WfdbRecord),
    Edf(Edf),
    /// With whether the same file also holds marks.
    Table(TableRecord, bool),
    Synthetic(SyntheticRecord),
}

impl Source {
    /// Opens a WFDB record (with or without `.hea` or `.dat`), an EDF or BDF file, a text table, a spreadsheet, a
    /// MATLAB, Octave, NumPy or WAV file, or `synthetic:NAME`. Any single file may be packed with gzip, and `-` is
    /// standard input.
    pub fn open(path: &Path, options: &TextOptions) -> Result<Self> {
        let mut notes = Vec::new();
        let mut stem = files::stem(path);
        let format = if let Some(name) = path.to_str().and_then(|path| path.strip_prefix(synthetic::PREFIX)) {
            Format::Synthetic(SyntheticRecord::named(name).map_err(|problem| Error::new(path, problem.to_string()))?)
        } else if let Some(header) = wfdb_header(path) {
            stem = header.with_extension("");
            Format::Wfdb(WfdbRecord::open(&header)?)
        } else if path.exists() || files::is_stdin(path) {
            open_file(path, options, &mut notes)?
        } else {
            return Err(Error::missing(path, "record", "there is neither this file nor a .hea of this name"));
        };
        let leads = match &format {
            Format::Wfdb(record) => record.leads(),
            Format::Edf(record) => record.leads(),
            Format::Table(record, _) => record.leads(),
            Format::Synthetic(record) => record.leads(),
        };
        if let (Some(given), Some(lead)) = (options.fs, leads.first())
            && leads.iter().all(|lead| (lead.fs.0 / given.0 - 1.0).abs() > 1e-3)
        {
            notes.push(format!("the file has its own rate, {} Hz, so the given {} Hz is not used", lead.fs.0, given.0));
        }
        Ok(Self { stem, path: path.to_owned(), leads, format, notes })
    }

    /// A record of one generated lead.
    #[doc(hidden)]
    pub fn of_generated(name: &Path, lead: synthetic::Generated, fs: Hertz) -> Self {
        let record = SyntheticRecord { fs, leads: vec![lead] };
        let (stem, path) = (name.to_owned(), name.to_owned());
        Self { stem, path, leads: record.leads(), format: Format::Synthetic(record), notes: Vec::new() }
    }

    /// Every signal of the record, ECG or not.
    pub fn leads(&self) -> &[LeadInfo] {
        &self.leads
    }

    /// The rate that sample numbers in the record's annotation files count at, for one of its leads.
    pub fn annotation_rate(&self, lead: &LeadInfo) -> Hertz {
        match &self.format {
            Format::Wfdb(record) => record.frame_rate(),
            _ => lead.fs,
        }
    }

    /// A lead's number of samples, if that is known without reading them.
    pub fn stated_len(&self, lead: &LeadInfo) -> Option<usize> {
        match &self.format {
            Format::Wfdb(record) => record.stated_len(lead),
            _ => None,
        }
    }

    /// The indices of the chosen leads.
    pub fn select(&self, choice: &LeadChoice) -> Result<Vec<usize>> {
        let count = self.leads.len();
        if count == 0 {
            return Err(Error::new(&self.path, "holds no signals"));
        }
        match choice {
            LeadChoice::Default => Ok(vec![self.default_lead()?]),
            LeadChoice::All => {
                let ecgs = self.ecg_leads();
                Ok(if ecgs.is_empty() { (0..count).collect() } else { ecgs })
            }
            LeadChoice::Index(index) if *index < count => Ok(vec![*index]),
            LeadChoice::Index(index) => {
                Err(Error::new(&self.path, format!("has no lead {index}; its leads are {}", self.list_of_leads())))
            }
            LeadChoice::Name(name) => Ok(vec![self.lead_named(name)?]),
        }
    }

    /// The leads that are known to be ECGs.
    fn ecg_leads(&self) -> Vec<usize> {
        if let Format::Table(record, _) = &self.format {
            return record.ecgs.all.clone();
        }
        let leads = self.leads.iter().filter(|lead| !self.infers_lead() || is_ecg_label(&lead.name));
        leads.map(|lead| lead.index).collect()
    }

    fn default_lead(&self) -> Result<usize> {
        if let Format::Table(record, _) = &self.format {
            return Ok(record.ecgs.default);
        }
        if let Some(&first) = self.ecg_leads().first() {
            return Ok(first);
        }
        if self.leads.len() > 1 && matches!(self.format, Format::Edf(_)) {
            let advice = format!("choose one with {} (`leads` in a config)", option("lead"));
            let problem = format!("no channel is labelled as an ECG; {advice}: {}", self.list_of_leads());
            return Err(Error::new(&self.path, problem));
        }
        Ok(0)
    }

    fn lead_named(&self, name: &str) -> Result<usize> {
        let names = || self.leads.iter().map(|lead| lead.name.as_str());
        let wanted = name.to_lowercase();
        let exact = names().position(|known| known.to_lowercase() == wanted);
        // EDF labels start with the kind of signal, as in "ECG V2".
        let by_word = || names().position(|known| known.to_lowercase().split(' ').any(|word| word == wanted));
        let unknown = || Error::new(&self.path, format!("has no lead `{name}`; {}", suggestion(name, names())));
        let by_alias = || match &self.format {
            Format::Table(record, _) => record.lead_with_alias(name),
            _ => None,
        };
        exact.or_else(by_word).or_else(by_alias).ok_or_else(unknown)
    }

    fn list_of_leads(&self) -> String {
        let leads = self.leads.iter().take(MAX_LISTED_LEADS).map(|lead| format!("{} {}", lead.index, lead.name));
        leads.collect::<Vec<_>>().join(", ")
    }

    /// Whether the file has no fixed place for the ECG, so that the choice of lead is worth reporting.
    pub fn infers_lead(&self) -> bool {
        matches!(self.format, Format::Edf(_) | Format::Table(..))
    }

    /// Decodes the leads at `indices`, which come from [`Source::select`].
    pub fn read<T: Sample>(&self, indices: &[usize]) -> Result<Record<T>> {
        let lead = |&index: &usize| {
            self.leads.get(index).cloned().ok_or_else(|| Error::new(&self.path, format!("has no lead {index}")))
        };
        let leads: Vec<LeadInfo> = indices.iter().map(lead).collect::<Result<_>>()?;
        match &self.format {
            Format::Wfdb(record) => record.read(leads),
            Format::Edf(record) => record.read(leads),
            Format::Table(record, _) => record.read(leads),
            Format::Synthetic(record) => Ok(record.read(leads)),
        }
    }

    /// The marks inside an EDF+, MATLAB or NumPy file, or made by the generator, on `lead`'s time axis. `None` if
    /// there are no beats.
    pub fn own_marks(&self, lead: &LeadInfo) -> Result<Option<Marks>> {
        self.own_marks_counting_from(lead, None)
    }

    /// As [`Source::own_marks`], with `base` as in [`Marks::read_counting_from`].
    pub fn own_marks_counting_from(&self, lead: &LeadInfo, base: Option<IndexBase>) -> Result<Option<Marks>> {
        match &self.format {
            Format::Table(_, true) => Marks::read_counting_from(&self.path, lead.fs, lead.fs, base).map(Some),
            Format::Synthetic(record) => Ok(Some(record.marks(lead.index))),
            Format::Edf(record) => Ok(Some(record.marks(lead.fs)?).filter(|marks| marks.beats().next().is_some())),
            _ => Ok(None),
        }
    }

    /// The stretches in which a column of zeros and ones is 1, in samples at `fs`.
    #[doc(hidden)]
    pub fn runs_of_ones(&self, column: &LeadChoice, fs: Hertz) -> Result<Vec<RangeInclusive<usize>>> {
        let lead = self.read::<f32>(&self.select(column)?[..1])?.leads.remove(0);
        if let Some(other) = lead.samples.iter().find(|&&value| value != 0.0 && value != 1.0 && !value.is_nan()) {
            let problem = format!("column {column} holds {other}, and should hold only 0 and 1; columns count from 0");
            return Err(Error::new(&self.path, problem));
        }
        let (mut runs, mut start) = (Vec::new(), 0);
        for run in lead.samples.chunk_by(|a, b| a == b) {
            let [first, last] = [start, start + run.len() - 1].map(|sample| fs.sample_at(lead.info.fs.seconds(sample)));
            runs.extend((run[0] == 1.0).then_some(first..=last));
            start += run.len();
        }
        Ok(runs)
    }

    /// A lead in words, to tell the user which one was taken.
    pub fn describe(&self, lead: &LeadInfo) -> String {
        let unit = if lead.unit.is_empty() { "an unknown unit" } else { &lead.unit };
        format!("lead {} `{}` of {}, at {} Hz, in {unit}", lead.index, lead.name, self.leads.len(), lead.fs.0)
    }

    /// The record's path with no extension.
    pub fn stem(&self) -> &Path {
        &self.stem
    }
}

fn open_file(path: &Path, options: &TextOptions, notes: &mut Vec<String>) -> Result<Format> {
    let content = Content::open(path, limits::TEXT_BYTES)?;
    if content.kind() == Kind::Edf {
        return Ok(Format::Edf(Edf::open(content)?));
    }
    let (numbers, file) = table_files::read(content, options.decimal, Purpose::Samples)?;
    let (has_marks, table) = match numbers {
        Numbers::Table(table) => (false, table),
        // The marks are read from the path when they are asked for, which standard input does not allow.
        Numbers::Arrays(variables) => {
            (variables.has_marks() && !files::is_stdin(path), variables.into_signal_table(path)?)
        }
    };
    Ok(Format::Table(TableRecord::new(table, file, options, notes)?, has_marks))
}

fn wfdb_header(path: &Path) -> Option<PathBuf> {
    let header = match extension(path).as_str() {
        "hea" => return Some(path.to_owned()),
        "dat" | "mat" | "xyz" => path.with_extension("hea"),
        _ => with_suffix(path, "hea"),
    };
    header.is_file().then_some(header)
}
