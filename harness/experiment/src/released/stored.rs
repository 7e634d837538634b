//! Today's `manifest.json` has every key that these structs have, so they are converted through JSON.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use qrsbench_score::Protocol;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::stored::{
    ChosenRow, DescribedDetector, Description, DetectorKind, Exposure, Grid, Outcome, PublishedRow, ReferenceKind,
    RunFolder, Shard, StoredRun, merge_runs, read_jobs, upgrade,
};

#[deprecated = "use `Description`"]
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub format: String,
    pub format_version: u32,
    pub tool_version: String,
    pub tool_build: String,
    pub complete: bool,
    pub jobs: usize,
    pub shard: Option<Shard>,
    pub command: String,
    pub directory: String,
    pub config_file: String,
    pub config_text: String,
    pub config: Study,
    pub inputs: BTreeMap<String, String>,
    pub warnings: Vec<String>,
}

#[deprecated = "use `DescribedStudy`"]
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
    pub panel: Vec<String>,
    pub published: Vec<PublishedRow>,
}

#[deprecated = "use `DescribedDataset`"]
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct DatasetInfo {
    pub label: String,
    pub title: Option<String>,
    pub citation: Option<String>,
    pub synthetic: bool,
    pub records: Vec<String>,
    pub records_in_database: Option<usize>,
    pub partial: bool,
    pub fetch_command: Option<String>,
    pub leads: Vec<String>,
    pub reference: ReferenceKind,
    pub beat_annotator: Option<String>,
    pub wave_annotator: Option<String>,
    pub duration_s: Option<f64>,
}

#[deprecated = "use `DescribedDetector`"]
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct DetectorInfo {
    pub spec: String,
    pub grid: Vec<String>,
    pub leads: Vec<String>,
    pub comparison: bool,
    pub fingerprint: String,
    pub trained_on: Vec<String>,
    pub trained_records: Vec<Vec<String>>,
    pub trained_noises: Vec<String>,
}

#[deprecated = "use `DescribedCondition`"]
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ConditionInfo {
    pub noise: String,
    pub description: String,
    pub level: Option<f64>,
    pub level_unit: String,
    pub seed: u64,
}

#[deprecated = "use `DescribedStudy`"]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Details {
    pub detectors: Vec<DetectorDetails>,
    pub patients: Vec<Vec<String>>,
    pub grids: Vec<Grid>,
    pub baseline: Option<String>,
    pub cautions: Vec<String>,
    pub heart_speeds: BTreeMap<String, f64>,
    pub latex_columns: BTreeMap<String, Vec<String>>,
}

#[deprecated = "use `DescribedDetector`"]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DetectorDetails {
    pub label: String,
    pub kind: DetectorKind,
    pub citation: String,
    pub caveat: String,
    pub tuning: Option<Exposure>,
    pub software: BTreeMap<String, String>,
    pub package: String,
    pub skipped_datasets: Vec<usize>,
}

#[deprecated = "use `StoredRun`"]
#[non_exhaustive]
pub struct FinishedRun {
    pub manifest: Manifest,
    pub details: Details,
    pub chosen: Vec<ChosenRow>,
    stored: StoredRun,
}

fn view<T: DeserializeOwned>(of: &impl Serialize) -> Result<T> {
    Ok(serde_json::from_value(serde_json::to_value(of)?)?)
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Self> {
        view(&Description::read(folder)?)
    }
}

impl DetectorDetails {
    pub fn installed_package(&self) -> Option<String> {
        let (software, package) = (self.software.clone(), self.package.clone());
        DescribedDetector { software, package, ..DescribedDetector::default() }.installed_package()
    }
}

impl FinishedRun {
    pub fn open(folder: &Path) -> Result<Self> {
        let stored = StoredRun::open(folder)?;
        let study = &stored.description.study;
        let speeds = study.datasets.iter().filter_map(|dataset| Some((dataset.label.clone(), dataset.heart_speed?)));
        let details = Details {
            patients: study.datasets.iter().map(|dataset| dataset.patients.clone()).collect(),
            cautions: stored.description.cautions.clone(),
            heart_speeds: speeds.collect(),
            ..view(study)?
        };
        Ok(Self { manifest: view(&stored.description)?, details, chosen: stored.chosen.clone(), stored })
    }

    pub fn outcomes(&self) -> Result<impl Iterator<Item = Result<Outcome>> + '_> {
        self.stored.outcomes()
    }

    pub fn is_chosen_row(&self, detector: usize) -> bool {
        self.stored.is_chosen_row(detector)
    }
}

#[deprecated = "use `StoredRun::outcomes`"]
pub fn read_outcomes<'a>(
    folder: &Path,
    manifest: &'a Manifest,
) -> Result<impl Iterator<Item = Result<Outcome>> + use<'a>> {
    let mut file = serde_json::to_value(manifest)?;
    upgrade(&mut file);
    read_jobs(folder, &view(&file)?)
}

#[deprecated = "use `merge_runs`"]
pub fn merge(sources: &[PathBuf], out: &Path) -> Result<RunFolder> {
    merge_runs(sources, out, &())
}
