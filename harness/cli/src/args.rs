//! Arguments that several commands take.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use qrsbench_api::{Hertz, ParamValue, Trace, suggestion};
use qrsbench_experiment::config::{DetectorConfig, ProgramConfig, Route};
use qrsbench_experiment::contender::{Builder, Contender, Detections, Wanted};
use qrsbench_experiment::{Registry, Spec, find_marks};
use qrsbench_records::fetch::{Client, PHYSIONET};
use qrsbench_records::text::{BlankRows, Decimal, FirstValue, TextOptions};
use qrsbench_records::{Lead, LeadChoice, LeadInfo, Marks, Sample, Source, catalogue};
use qrsbench_score::Reference;

use crate::console;

/// Parses a value as configs do.
pub fn value<T: ParamValue>(text: &str) -> Result<T, String> {
    T::parse(text).ok_or_else(|| format!("expected {}", T::allowed()))
}

/// Parses a number from `LOW` to `HIGH`.
pub fn number<const LOW: i64, const HIGH: i64>(text: &str) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| (LOW as f64..=HIGH as f64).contains(number));
    number.ok_or_else(|| format!("expected a number from {LOW} to {HIGH}"))
}

#[derive(clap::Args)]
pub struct DataArgs {
    /// The folder that holds one folder a database [default: your cache folder]
    #[arg(long, env = "QRSBENCH_DATA", value_name = "DIR", hide_env_values = true)]
    data: Option<PathBuf>,
}

impl DataArgs {
    pub fn folder(&self) -> PathBuf {
        self.data.clone().unwrap_or_else(|| dirs::cache_dir().unwrap_or_default().join("qrsbench"))
    }
}

#[derive(clap::Args)]
pub struct MirrorArgs {
    /// Where to download from: an address that holds NAME/VERSION/ folders
    #[arg(long, env = "QRSBENCH_MIRROR", value_name = "URL", default_value = PHYSIONET, hide_env_values = true)]
    mirror: String,
}

impl MirrorArgs {
    pub fn client(&self) -> Result<Client> {
        Ok(Client::new(&self.mirror)?)
    }
}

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
        let marked_span_only =
            path.is_some() && path == own_lead && catalogue::find("ludb").is_some_and(|ludb| ludb.marked_span_only);
        Ok(marks.map(|marks| Reference { marked_span_only, ..Reference::complete(marks, lead.fs) }))
    }
}

pub const SPEC_HELP: &str =
    "A detector: name, name[key=value,...], FILE.py:FUNCTION, MODULE:FUNCTION or 'command:PROGRAM ARGS'";

/// Where a SPEC that is not built in comes from.
#[derive(clap::Args)]
pub struct OwnDetectorArgs {
    /// A config whose detectors can then be named
    #[arg(long, value_name = "FILE", help_heading = "Your own detectors")]
    config: Option<PathBuf>,
    /// The Python to run FILE.py:FUNCTION with [default: QRSBENCH_PYTHON, or python3]
    #[arg(long, value_name = "PROGRAM", help_heading = "Your own detectors")]
    interpreter: Option<String>,
    /// The longest that such a detector may take for one signal [default: 300]
    #[arg(long, value_name = "SECONDS", value_parser = number::<0, 1_000_000>, help_heading = "Your own detectors")]
    timeout: Option<f64>,
}

impl OwnDetectorArgs {
    pub fn build(&self, text: &str, registry: &Registry) -> Result<Contender> {
        let program = |python: Option<String>, command: Vec<String>| {
            let timeout = self.timeout.map_or(ProgramConfig::DEFAULT_TIMEOUT, Duration::from_secs_f64);
            Route::Program(ProgramConfig { python, command, timeout, depends_on: Vec::new() })
        };
        let spec: Spec = text.parse()?;
        let route = match (spec.name.strip_prefix("command:"), &self.config) {
            (Some(line), _) => {
                program(None, shlex::split(line).with_context(|| format!("`{line}` has an unclosed quote"))?)
            }
            _ if spec.name.contains(':') || spec.name.ends_with(".py") => {
                let target =
                    spec.name.strip_prefix("python:").filter(|target| target.contains(':')).unwrap_or(&spec.name);
                program(Some(target.to_owned()), self.interpreter.iter().cloned().collect())
            }
            (None, Some(path)) => return from_config(path, &spec, registry),
            (None, None) => Route::Registry,
        };
        Builder::new(registry, Path::new("")).build(&DetectorConfig::new(spec, route))
    }
}

/// The config's first detector of that name, with `spec`'s settings on top of its own.
fn from_config(path: &Path, spec: &Spec, registry: &Registry) -> Result<Contender> {
    let config = crate::shipped::load(path, registry)?;
    let mut detector = match config.detectors.iter().find(|detector| detector.spec.name == spec.name) {
        Some(detector) => detector.clone(),
        None => {
            let hint = suggestion(&spec.name, config.detectors.iter().map(|detector| &detector.spec.name));
            ensure!(registry.find(&spec.name).is_ok(), "{} has no detector `{}`; {hint}", path.display(), spec.name);
            DetectorConfig::new(Spec::named(&spec.name), Route::Registry)
        }
    };
    detector.spec.settings.retain(|own| spec.settings.iter().all(|given| given.0 != own.0));
    detector.spec.settings.extend(spec.settings.iter().cloned());
    Builder::new(registry, config.folder()).build(&detector)
}

/// A detector that crashed or answered nonsense, as opposed to bad input.
#[derive(Debug)]
pub struct DetectorFailed(String);

impl std::fmt::Display for DetectorFailed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

pub fn detect(contender: &Contender, leads: &[Lead], wanted: Wanted, trace: &mut Trace) -> Result<Detections> {
    let signals: Vec<_> = leads.iter().map(Lead::signal).collect();
    let found = contender
        .run(&signals, wanted, trace)
        .map_err(|why| anyhow!(DetectorFailed(format!("{} failed: {why}", contender.spec))))?;
    found.warnings.iter().for_each(|warning| console::warn(&format!("{}: {warning}", contender.spec)));
    Ok(found)
}
