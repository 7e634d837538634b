//! The experiment's YAML file, checked and with its grids expanded.

mod dataset;
mod detector;
mod noise;
mod published;
mod scoring;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
pub use dataset::{DatasetConfig, ReferenceChoice, SYNTHETIC};
pub use detector::{DetectorConfig, ProgramConfig, Route};
pub use noise::{NoiseConfig, NoiseKind};
use qrsbench_records::files;
use qrsbench_score::Protocol;

use crate::Registry;
use crate::stored::PublishedRow;
use crate::yaml::{self, Node};

/// Reads a file that a config names. Shipped configs read theirs from inside the binary.
pub type ReadFile<'a> = &'a dyn Fn(&Path) -> Result<Vec<u8>>;

const KEYS: [&str; 11] = [
    "name",
    "description",
    "notes",
    "datasets",
    "detectors",
    "noise",
    "repeats",
    "scoring",
    "seed",
    "published",
    "draw",
];

pub struct Config {
    /// As the user named it.
    pub file: PathBuf,
    pub text: String,
    pub name: String,
    pub description: String,
    /// Paragraphs for the report.
    pub notes: Vec<String>,
    pub datasets: Vec<DatasetConfig>,
    /// One for each point of each grid.
    pub detectors: Vec<DetectorConfig>,
    pub noise: Vec<NoiseConfig>,
    pub protocols: Vec<Protocol>,
    pub seed: u64,
    pub published: Vec<PublishedRow>,
    pub drawings: Vec<Drawing>,
}

/// A stretch of a record to show in the report, with each detector's marks.
#[derive(Debug, Clone)]
pub struct Drawing {
    pub records: Vec<String>,
    pub start_s: f64,
    pub duration_s: f64,
    /// Also show the detector's stages and filters.
    pub stages: bool,
    pub(crate) node: Node,
}

impl Config {
    pub fn load(path: &Path, registry: &Registry) -> Result<Self> {
        Self::load_with(path, registry, &|path| Ok(files::read(path, yaml::MOST_BYTES)?))
    }

    pub fn load_with(path: &Path, registry: &Registry, read: ReadFile<'_>) -> Result<Self> {
        let bytes = read(path)?;
        let root = yaml::parse(path, &bytes)?;
        let fields = root.fields(&KEYS)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let repeats = fields.optional("repeats", noise::repeats)?.unwrap_or(1);

        let mut config = Self {
            file: path.to_owned(),
            text: qrsbench_records::text::decode(path, &bytes)?.into_owned(),
            name: fields.optional("name", Node::string)?.unwrap_or_else(stem),
            description: fields.optional("description", Node::string)?.unwrap_or_default(),
            notes: fields.list("notes", Node::string)?,
            datasets: match fields.get("datasets") {
                Some(datasets) => datasets.each(|node| DatasetConfig::parse(node, folder))?,
                None => vec![DatasetConfig::named(SYNTHETIC, &root)],
            },
            detectors: detector::parse_all(fields.require("detectors")?, registry, folder)?,
            noise: noise::with_distinct_labels(
                fields.list("noise", |node| NoiseConfig::parse(node, folder, repeats))?,
            )?,
            protocols: scoring::parse_all(fields.get("scoring"))?,
            seed: fields.optional("seed", |node| node.number::<usize>(0.0..=1e18))?.unwrap_or(1) as u64,
            published: Vec::new(),
            drawings: fields.list("draw", Drawing::parse)?,
        };
        distinct(
            config.datasets.iter().map(|dataset| (&dataset.label, &dataset.node)),
            "dataset",
            "give one a `label`",
        )?;
        if let Some(node) = fields.get("published") {
            let path = folder.join(node.text()?);
            config.published = published::parse(&path, &read(&path).map_err(|error| node.error(error))?, &config)?;
        }
        Ok(config)
    }

    /// The folder that the config's paths are relative to.
    pub fn folder(&self) -> &Path {
        self.file.parent().unwrap_or(Path::new(""))
    }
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

/// Results are told apart by their labels alone, so no two may be the same.
fn distinct<'a>(labels: impl Iterator<Item = (&'a String, &'a Node)>, what: &str, advice: &str) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    for (label, node) in labels {
        ensure!(seen.insert(label), node.error(format!("{what} `{label}` is listed twice; {advice}")));
    }
    Ok(())
}
