//! The experiment's YAML file, checked and with its grids expanded.

mod dataset;
mod detector;
pub(crate) mod entry;
mod noise;
mod patients;
mod published;
mod scoring;
pub(crate) mod sweep;
mod wiring;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
pub use dataset::{DatasetConfig, ReferenceChoice, SYNTHETIC};
pub(crate) use detector::Choose;
pub use detector::{DetectorSetup, InputFormat, MarkFiles, MatlabFunction, Process, Reach};
pub use noise::NoiseKind;
pub(crate) use patients::Patients;
use qrsbench_records::files;
use qrsbench_score::Protocol;
pub use sweep::{Disturbance, Sweep};

pub use crate::gaps::Gaps;
use crate::registry::Registry;
#[expect(deprecated)]
pub use crate::released::config::{Config, DetectorConfig, NoiseConfig, ProgramConfig, Route};
use crate::spec::Spec;
use crate::stored::PublishedRow;
use crate::yaml::{self, Node, Value};

/// Reads a file that a config names. Shipped configs read theirs from inside the binary.
pub type ReadFile<'a> = &'a dyn Fn(&Path) -> Result<Vec<u8>>;

pub(crate) const KEYS: &[&str] = &[
    "name",
    "description",
    "notes",
    "datasets",
    "detectors",
    "baseline",
    "noise",
    "repeats",
    "scoring",
    "seed",
    "published",
    "draw",
    "latex_columns",
];

/// An experiment, as its YAML file describes it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Experiment {
    /// As the user named it.
    pub file: PathBuf,
    /// The file's content.
    pub text: String,
    /// The report's title, and the name of the run's folder.
    pub name: String,
    /// A sentence for the top of the report.
    pub description: String,
    /// Paragraphs for the report.
    pub notes: Vec<String>,
    /// The sets of records to run on.
    pub datasets: Vec<DatasetConfig>,
    /// One for each point of each grid.
    pub detectors: Vec<DetectorSetup>,
    /// The kinds of noise to add, each with its levels.
    pub noise: Vec<Sweep>,
    /// The rules to score by. There is at least one.
    pub protocols: Vec<Protocol>,
    /// The seed of everything that is random.
    pub seed: u64,
    /// The printed figures to compare with.
    pub published: Vec<PublishedRow>,
    /// The strips to draw in the report.
    pub drawings: Vec<Drawing>,
    /// By the name of a table, or the start of it, the columns that its LaTeX file shows.
    pub latex_columns: BTreeMap<String, Vec<String>>,
    /// It names the detector that every other is compared with.
    pub(crate) baseline: Option<Node>,
    /// What was left out of the files that it names.
    pub(crate) warnings: Vec<String>,
}

/// A stretch of a record to show in the report, with each detector's marks.
#[derive(Debug, Clone)]
pub struct Drawing {
    /// The records to draw.
    pub records: Vec<String>,
    /// Where the strip starts, in seconds.
    pub start_s: f64,
    /// How long it is, in seconds.
    pub duration_s: f64,
    /// Also show the detector's stages and filters.
    pub stages: bool,
    pub(crate) node: Node,
}

impl Experiment {
    /// Reads and checks the config at `path`.
    pub fn load(path: &Path, registry: &Registry) -> Result<Self> {
        Self::load_with(path, registry, &|path| Ok(files::read(path, yaml::MAX_BYTES)?))
    }

    /// Like [`Experiment::load`], but it and the printed figures that it names come from `read`.
    pub fn load_with(path: &Path, registry: &Registry, read: ReadFile<'_>) -> Result<Self> {
        let bytes = read(path)?;
        let root = yaml::parse(path, &bytes)?;
        Self::parse(path, &qrsbench_records::text::decode(path, &bytes)?, &root, registry, read)
    }

    /// Reads a config that a program has written as `json`. Its errors give `name`, and no line.
    #[doc(hidden)]
    pub fn from_json(name: &Path, json: &str, registry: &Registry, read: ReadFile<'_>) -> Result<Self> {
        let mut root = yaml::parse(name, json.as_bytes())?;
        root.forget_lines();
        Self::parse(name, json, &root, registry, read)
    }

    /// Only what decides the signals and the references. Nothing that it holds can start a program.
    pub(crate) fn without_detectors(path: &Path, text: &str) -> Result<Self> {
        let config = Self::of_keys(path, text, &yaml::parse(path, text.as_bytes())?, Vec::new())?;
        Ok(Self { baseline: None, ..config })
    }

    fn parse(path: &Path, text: &str, root: &Node, registry: &Registry, read: ReadFile<'_>) -> Result<Self> {
        let fields = root.fields(KEYS)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let has_only_functions = fields.get("detectors").is_none() && registry.function_names().next().is_some();
        let detectors = if has_only_functions {
            Vec::new()
        } else {
            entry::parse_all(fields.require("detectors")?, folder, Some(registry))?
        };

        let mut config = Self::of_keys(path, text, root, detectors)?;
        for name in registry.function_names() {
            if config.detectors.iter().all(|detector| detector.spec.name != name) {
                config.detectors.push(DetectorSetup::new(Spec::named(name), Reach::Name));
            }
        }
        let labels = config.datasets.iter().map(|dataset| (dataset.label.clone(), &dataset.node));
        yaml::ensure_distinct(labels, "dataset", "give one a `label`")?;
        if let Some(node) = fields.get("published") {
            let path = node.path_from(folder)?;
            let bytes = read(&path).map_err(|error| node.locate(error))?;
            config.published = published::parse(&path, &bytes, &config.names(), &mut config.warnings)?;
        }
        Ok(config)
    }

    fn of_keys(path: &Path, text: &str, root: &Node, detectors: Vec<DetectorSetup>) -> Result<Self> {
        let (fields, folder) = (root.fields(KEYS)?, path.parent().unwrap_or(Path::new("")));
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self {
            file: path.to_owned(),
            text: text.to_owned(),
            name: fields.optional("name", Node::string)?.unwrap_or_else(stem),
            description: fields.optional("description", Node::string)?.unwrap_or_default(),
            notes: fields.list("notes", Node::string)?,
            datasets: match fields.get("datasets") {
                Some(datasets) => datasets.each(|node| DatasetConfig::parse(node, folder))?,
                None => vec![DatasetConfig::named(SYNTHETIC, root)],
            },
            detectors,
            noise: sweep::parse_all(&fields, folder)?,
            protocols: scoring::parse_all(fields.get("scoring"))?,
            seed: fields.optional("seed", |node| node.number::<usize>(0.0..=1e18))?.unwrap_or(1) as u64,
            published: Vec::new(),
            drawings: fields.list("draw", Drawing::parse)?,
            latex_columns: fields.optional("latex_columns", latex_columns)?.unwrap_or_default(),
            baseline: fields.get("baseline").cloned(),
            warnings: Vec::new(),
        })
    }

    fn names(&self) -> published::Names {
        published::Names {
            datasets: self.datasets.iter().map(|dataset| dataset.label.clone()).collect(),
            detectors: self.detectors.iter().map(|detector| detector.spec.to_string()).collect(),
            protocols: self.protocols.iter().map(|protocol| protocol.name.clone()).collect(),
            noises: self.noise.iter().map(|noise| noise.label.clone()).collect(),
        }
    }

    /// The folder that the config's paths are relative to.
    pub fn folder(&self) -> &Path {
        self.file.parent().unwrap_or(Path::new(""))
    }
}

pub(crate) fn latex_columns(node: &Node) -> Result<BTreeMap<String, Vec<String>>> {
    let Value::Map(tables) = &node.value else {
        return Err(node.error("expected a table's name and its columns, as in `{leaderboard: [Se, +P, FP, FN]}`"));
    };
    tables.iter().map(|(table, columns)| Ok((table.string()?, columns.each(Node::string)?))).collect()
}

impl Drawing {
    fn parse(node: &Node) -> Result<Self> {
        let fields = node.fields(&["records", "start_s", "duration_s", "stages"])?;
        Ok(Self {
            records: fields.require("records")?.each(Node::string)?,
            start_s: fields.optional("start_s", |node| node.number(0.0..=1e7))?.unwrap_or(0.0),
            duration_s: fields.optional("duration_s", |node| node.number(0.5..=60.0))?.unwrap_or(10.0),
            stages: fields.optional("stages", Node::parse)?.unwrap_or(false),
            node: node.clone(),
        })
    }
}
