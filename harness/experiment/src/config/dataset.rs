//! One entry of a config's `datasets`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use qrsbench_api::{Hertz, suggestion};
use qrsbench_records::catalogue::{self, Database, expand_subsets, picks};
use qrsbench_records::text::TextOptions;
use qrsbench_records::{IndexBase, LeadChoice};

use super::patients::Patients;
use crate::gaps::Gaps;
use crate::species::Species;
use crate::yaml::{Node, Value};

/// The built-in dataset's name.
pub const SYNTHETIC: &str = "synthetic";

const KEYS: &[&str] = &[
    "name",
    "label",
    "path",
    "records",
    "exclude",
    "patients",
    "species",
    "leads",
    "lead_of",
    "gaps",
    "reference",
    "beat_column",
    "mask_column",
    "waves",
    "marks",
    "duration_s",
    "optional",
    "ranked",
    "fetch",
    "noise",
    "fs",
    "decimal",
    "first_value",
    "blank_rows",
    "index_base",
];

/// A set of records, with the leads to use and the marks to score against.
#[derive(Debug, Clone)]
pub struct DatasetConfig {
    /// Its name in the catalogue, or that of its folder.
    pub name: String,
    /// What the results call it.
    pub label: String,
    /// Its folder or its one file, if it is not in the data folder.
    pub path: Option<PathBuf>,
    /// The records to use. It is empty for all of them.
    pub records: Vec<String>,
    /// The records to leave out.
    pub exclude: Vec<String>,
    /// The leads to run each detector on.
    pub leads: Vec<LeadChoice>,
    /// The records that use other leads, with those leads.
    pub lead_of: Vec<(String, Vec<LeadChoice>)>,
    /// What becomes of invalid samples.
    pub gaps: Gaps,
    /// What beats are scored against.
    pub reference: ReferenceChoice,
    /// The column of each record's own file that is 1 at the reference beats, and else 0.
    pub beat_column: Option<LeadChoice>,
    /// The column that is 1 where nothing counts, and else 0.
    pub mask_column: Option<LeadChoice>,
    /// The annotator of wave marks, if not the catalogue's.
    pub waves: Option<String>,
    /// The folder of the reference files, if they are not beside the records.
    pub marks: Option<PathBuf>,
    /// Use only the start of each record.
    pub duration_s: Option<f64>,
    /// Run what is present, and report the rest as not run.
    pub optional: bool,
    /// Whether it counts for the rank over all datasets.
    pub ranked: bool,
    /// Whether `--fetch` downloads it.
    pub fetch: bool,
    /// Whether the config's noise is added to it.
    pub noise: bool,
    /// How to read its files, if they are tables.
    pub text: TextOptions,
    /// The number of the first sample in tables and arrays of marks.
    pub index_base: Option<IndexBase>,
    /// Whose hearts they are.
    pub species: Species,
    pub(crate) patients: Patients,
    pub(crate) node: Node,
}

/// What beats are scored against.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ReferenceChoice {
    /// The catalogue's annotator, or whatever marks lie beside the records.
    Default,
    /// The files with this ending.
    Annotator(String),
    /// A vote of the built-in detectors over all leads of the clean record.
    Consensus,
    /// Each detector's own marks on the clean signal.
    Clean,
    /// Nothing, so that only agreement is reported.
    None,
}

fn parse_lead_of(node: &Node) -> Result<Vec<(String, Vec<LeadChoice>)>> {
    let Value::Map(entries) = &node.value else {
        return Err(node.error("`lead_of` takes records with their leads, as in {114: 1}"));
    };
    entries.iter().map(|(record, own)| Ok((record.string()?, leads(own)?))).collect()
}

pub(super) fn leads(node: &Node) -> Result<Vec<LeadChoice>> {
    node.each(|lead| lead.text().map(LeadChoice::from))
}

impl DatasetConfig {
    pub(super) fn named(name: &str, node: &Node) -> Self {
        let columns = catalogue::find(name).and_then(Database::columns);
        Self {
            name: name.to_owned(),
            label: name.to_owned(),
            path: None,
            records: Vec::new(),
            exclude: Vec::new(),
            leads: vec![columns.map_or(LeadChoice::Default, |columns| LeadChoice::Index(columns.signal))],
            lead_of: Vec::new(),
            gaps: Gaps::Keep,
            beat_column: columns.map(|columns| LeadChoice::Index(columns.beats)),
            mask_column: columns.map(|columns| LeadChoice::Index(columns.mask)),
            fetch: true,
            reference: ReferenceChoice::Default,
            waves: None,
            marks: None,
            duration_s: None,
            optional: false,
            ranked: true,
            noise: true,
            text: TextOptions { fs: columns.map(|columns| Hertz(columns.fs)), ..TextOptions::default() },
            index_base: None,
            species: Species::HUMAN,
            patients: Patients::default(),
            node: node.clone(),
        }
    }

    /// Reads a dataset's name, or its keys.
    pub fn parse(node: &Node, folder: &Path) -> Result<Self> {
        let dataset = match &node.value {
            Value::Map(_) => Self::parse_keys(node, folder)?,
            _ => Self::named(node.text()?, node),
        };
        if dataset.path.is_none() && dataset.name != SYNTHETIC && dataset.database().is_none() {
            let hint = suggestion(&dataset.name, catalogue::all().map(|database| database.name).chain([SYNTHETIC]));
            return Err(node
                .error(format!("unknown dataset `{}`; {hint}. For a folder of your own, add `path:`", dataset.name)));
        }
        Ok(dataset)
    }

    fn parse_keys(node: &Node, folder: &Path) -> Result<Self> {
        let fields = node.fields(KEYS)?;
        let place = |node: &Node| node.path_from(folder);
        let path = fields.optional("path", place)?;
        // `.` and `..` do not say what the folder is called.
        let named = path
            .clone()
            .and_then(|path| if path.file_name().is_some() { Some(path) } else { path.canonicalize().ok() });
        let name = match named.as_deref().and_then(Path::file_name) {
            Some(folder_name) if fields.get("name").is_none() => folder_name.to_string_lossy().into_owned(),
            _ => fields.require("name")?.string()?,
        };
        let reference = match fields.optional("reference", Node::text)? {
            None => ReferenceChoice::Default,
            Some("consensus") => ReferenceChoice::Consensus,
            Some("clean") => ReferenceChoice::Clean,
            Some("none") => ReferenceChoice::None,
            Some(annotator) => ReferenceChoice::Annotator(annotator.trim_start_matches('.').to_owned()),
        };
        let records = fields.optional("records", |records| records.each(Node::string))?.unwrap_or_default();
        let usual = Self::named(&name, node);
        let column = |key| fields.optional(key, |column| column.text().map(LeadChoice::from));
        let optional = fields.optional("optional", Node::parse)?.unwrap_or(false);
        let has_other_reference = reference != ReferenceChoice::Default || fields.get("marks").is_some();
        let both = "`beat_column` is the reference, so leave out `reference` and `marks`";
        ensure!(!has_other_reference || fields.get("beat_column").is_none(), node.error(both));
        Ok(Self {
            beat_column: column("beat_column")?.or(usual.beat_column).filter(|_| !has_other_reference),
            mask_column: column("mask_column")?.or(usual.mask_column),
            lead_of: fields.optional("lead_of", parse_lead_of)?.unwrap_or_default(),
            gaps: fields.optional("gaps", Node::parse)?.unwrap_or(usual.gaps),
            fetch: fields.optional("fetch", Node::parse)?.unwrap_or(!optional),
            label: fields.optional("label", Node::string)?.unwrap_or(name.clone()),
            path,
            records: if records == ["all"] { Vec::new() } else { expand_subsets(&name, &records) },
            exclude: expand_subsets(&name, &fields.list("exclude", Node::string)?),
            name,
            patients: fields.optional("patients", Patients::parse)?.unwrap_or_default(),
            index_base: fields.optional("index_base", Node::parse)?,
            species: fields.optional("species", Node::parse)?.unwrap_or_default(),
            leads: fields.optional("leads", leads)?.unwrap_or(usual.leads),
            reference,
            waves: fields.optional("waves", Node::string)?,
            marks: fields.optional("marks", place)?,
            duration_s: fields.optional("duration_s", |node| node.number(0.1..=1e7))?,
            optional,
            ranked: fields.optional("ranked", Node::parse)?.unwrap_or(true),
            noise: fields.optional("noise", Node::parse)?.unwrap_or(true),
            text: TextOptions {
                fs: fields.optional("fs", |node| node.number(1.0..=1e6))?.or(usual.text.fs),
                decimal: fields.optional("decimal", Node::parse)?,
                first_value: fields.optional("first_value", Node::parse)?,
                blank_rows: fields.optional("blank_rows", Node::parse)?,
            },
            node: node.clone(),
        })
    }

    /// The leads that this record uses in place of the dataset's, if it does.
    pub(crate) fn own_leads_of(&self, record: &str) -> Option<&Vec<LeadChoice>> {
        self.lead_of.iter().find(|(asked, _)| picks(asked, record)).map(|(_, leads)| leads)
    }

    /// The catalogue's entry of this name, if there is one.
    pub fn database(&self) -> Option<&'static Database> {
        catalogue::find(&self.name)
    }

    /// Whether it is the built-in dataset of generated ECGs.
    pub fn is_synthetic(&self) -> bool {
        self.name == SYNTHETIC && self.path.is_none()
    }
}
