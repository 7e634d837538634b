//! One entry of a config's `datasets`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use qrsbench_api::suggestion;
use qrsbench_records::catalogue::{self, Database, expand_subsets};
use qrsbench_records::text::TextOptions;
use qrsbench_records::{IndexBase, LeadChoice};

use super::patients::Patients;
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
    "reference",
    "waves",
    "marks",
    "duration_s",
    "optional",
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
    /// What beats are scored against.
    pub reference: ReferenceChoice,
    /// The annotator of wave marks, if not the catalogue's.
    pub waves: Option<String>,
    /// The folder of the reference files, if they are not beside the records.
    pub marks: Option<PathBuf>,
    /// Use only the start of each record.
    pub duration_s: Option<f64>,
    /// Run what is present, and report the rest as not run.
    pub optional: bool,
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

pub(super) fn leads(node: &Node) -> Result<Vec<LeadChoice>> {
    node.each(|lead| lead.text().map(LeadChoice::from))
}

impl DatasetConfig {
    pub(super) fn named(name: &str, node: &Node) -> Self {
        Self {
            name: name.to_owned(),
            label: name.to_owned(),
            path: None,
            records: Vec::new(),
            exclude: Vec::new(),
            leads: vec![LeadChoice::Default],
            reference: ReferenceChoice::Default,
            waves: None,
            marks: None,
            duration_s: None,
            optional: false,
            noise: true,
            text: TextOptions::default(),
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
        Ok(Self {
            label: fields.optional("label", Node::string)?.unwrap_or(name.clone()),
            path,
            records: if records == ["all"] { Vec::new() } else { expand_subsets(&name, &records) },
            exclude: expand_subsets(&name, &fields.list("exclude", Node::string)?),
            name,
            patients: fields.optional("patients", Patients::parse)?.unwrap_or_default(),
            index_base: fields.optional("index_base", Node::parse)?,
            species: fields.optional("species", Node::parse)?.unwrap_or_default(),
            leads: fields.optional("leads", leads)?.unwrap_or(vec![LeadChoice::Default]),
            reference,
            waves: fields.optional("waves", Node::string)?,
            marks: fields.optional("marks", place)?,
            duration_s: fields.optional("duration_s", |node| node.number(0.1..=1e7))?,
            optional: fields.optional("optional", Node::parse)?.unwrap_or(false),
            noise: fields.optional("noise", Node::parse)?.unwrap_or(true),
            text: TextOptions {
                fs: fields.optional("fs", |node| node.number(1.0..=1e6))?,
                decimal: fields.optional("decimal", Node::parse)?,
                first_value: fields.optional("first_value", Node::parse)?,
                blank_rows: fields.optional("blank_rows", Node::parse)?,
            },
            node: node.clone(),
        })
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
