use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Error, Result, ensure};
use qrsbench_score::Protocol;
use serde::{Deserialize, Serialize};

use super::PublishedRow;

pub const FORMAT_VERSION: u32 = 1;
pub(crate) const FORMAT: &str = "qrsbench-run";
pub(super) const MANIFEST: &str = "manifest.json";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub format: String,
    pub format_version: u32,
    pub tool_version: String,
    /// The SHA-256 of the program that ran the detectors.
    pub tool_build: String,
    /// False until every job has been stored.
    pub complete: bool,
    /// The lines of `jobs.jsonl`.
    pub jobs: usize,
    pub shard: Option<Shard>,
    /// Repeats the run, from `directory`.
    pub command: String,
    pub directory: String,
    pub config_file: String,
    pub config_text: String,
    pub config: Study,
    /// The SHA-256 of each file that was read.
    pub inputs: BTreeMap<String, String>,
    pub warnings: Vec<String>,
}

/// The resolved config. Outcomes refer to its lists by index.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Study {
    pub name: String,
    pub description: String,
    pub notes: Vec<String>,
    pub seed: u64,
    pub datasets: Vec<DatasetInfo>,
    pub detectors: Vec<DetectorInfo>,
    pub conditions: Vec<ConditionInfo>,
    pub protocols: Vec<Protocol>,
    /// The detectors that voted on an automatic reference.
    pub panel: Vec<String>,
    pub published: Vec<PublishedRow>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct DatasetInfo {
    pub label: String,
    pub title: Option<String>,
    pub citation: Option<String>,
    pub synthetic: bool,
    /// Empty if it was not run.
    pub records: Vec<String>,
    pub records_in_database: Option<usize>,
    /// Some records that the config means were not there.
    pub partial: bool,
    pub fetch_command: Option<String>,
    pub leads: Vec<String>,
    pub reference: ReferenceKind,
    pub beat_annotator: Option<String>,
    pub wave_annotator: Option<String>,
    pub duration_s: Option<f64>,
}

/// Who made the marks that a dataset is scored against.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ReferenceKind {
    /// The database's annotators.
    Expert,
    /// Files that the user named.
    Supplied,
    Synthetic,
    /// A consensus of detectors.
    Automatic,
    /// Each detector's own marks on the clean signal.
    OwnClean,
    None,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct DetectorInfo {
    pub spec: String,
    /// The parameters that a grid varies.
    pub grid: Vec<String>,
    /// Empty if it uses each dataset's.
    pub leads: Vec<String>,
    pub comparison: bool,
    pub fingerprint: String,
    pub trained_on: Vec<String>,
    /// For each dataset, the records from a recording that it was trained on.
    pub trained_records: Vec<Vec<String>>,
    pub trained_noises: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ConditionInfo {
    /// `none` for the clean signal.
    pub noise: String,
    pub description: String,
    pub level: Option<f64>,
    pub level_unit: String,
    pub seed: u64,
}

/// Part `index` of `count`, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parsed = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        parsed
            .filter(|shard| (1..=shard.count).contains(&shard.index) && shard.count <= 100_000)
            .context("expected I/N with I from 1 to N, as in 2/8")
    }
}

impl ReferenceKind {
    /// As the `reference` column has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Expert => "expert",
            Self::Supplied => "supplied",
            Self::Synthetic => "synthetic",
            Self::Automatic => "automatic",
            Self::OwnClean => "automatic-own-clean",
            Self::None => "none",
        }
    }
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let not_a_run = || format!("{} is not a run's folder: it has no {MANIFEST} of qrsbench", folder.display());
        let bytes = std::fs::read(&path).with_context(not_a_run)?;
        let damaged =
            || format!("{}: is damaged; delete it and the files beside it, or choose another folder", path.display());
        let value: serde_json::Value = serde_json::from_slice(&bytes).with_context(damaged)?;
        ensure!(value["format"] == FORMAT, not_a_run());
        let version = value["format_version"].as_u64().with_context(damaged)?;
        ensure!(
            version <= FORMAT_VERSION.into(),
            "{}: has format version {version}, and this qrsbench reads up to {FORMAT_VERSION}; upgrade qrsbench",
            path.display()
        );
        let manifest: Self = serde_json::from_value(value).with_context(damaged)?;
        let Study { datasets, detectors, conditions, protocols, .. } = &manifest.config;
        let is_sound = detectors.iter().all(|detector| detector.trained_records.len() == datasets.len());
        ensure!(is_sound && !conditions.is_empty() && !protocols.is_empty(), damaged());
        Ok(manifest)
    }
}
