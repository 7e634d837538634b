//! The part of `manifest.json` under the key `details`: who was tuned, who is one patient, and what is compared.
//!
//! Users' code may build a [`Manifest`] field by field, so that struct cannot gain any. New facts go here, each with a
//! default for folders that were written without it.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use qrsbench_api::Lineage;
use serde::{Deserialize, Serialize};

use super::manifest::{MANIFEST, Manifest, Study, damaged};
use crate::patients::patient_of;

/// What a report needs beyond the [`Study`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Details {
    /// One for each of the study's detectors.
    pub detectors: Vec<DetectorDetails>,
    /// For each dataset, the patient of each record.
    pub patients: Vec<Vec<String>>,
    /// The grids of settings.
    pub grids: Vec<Grid>,
    /// The SPEC of the detector that every other is compared with.
    pub baseline: Option<String>,
    /// Warnings that belong beside the scores.
    pub cautions: Vec<String>,
    /// By label, each dataset of hearts that are not human, with how many times faster they are.
    pub heart_speeds: BTreeMap<String, f64>,
    /// By the name of a table, or the start of it, the columns that its LaTeX file shows.
    pub latex_columns: BTreeMap<String, Vec<String>>,
}

/// What a report says about one detector.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DetectorDetails {
    /// Its name in tables and figures.
    pub label: String,
    /// How closely it follows a publication.
    pub kind: DetectorKind,
    /// The source to cite. It is empty if there is none.
    pub citation: String,
    /// A sentence that belongs beside its scores. It is empty if there is none.
    pub caveat: String,
    /// What it was tuned on. It is `None` in a folder from before this was recorded.
    pub tuning: Option<Exposure>,
    /// The versions of the language and the packages that its program loaded.
    pub software: BTreeMap<String, String>,
    /// For a peer, the name that its package has in `software`. It is empty for other detectors.
    pub package: String,
    /// The indices of the datasets that the config does not run it on.
    pub skipped_datasets: Vec<usize>,
}

/// How closely a detector follows a publication.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DetectorKind {
    /// The algorithm as its source describes it.
    Published,
    /// A published algorithm with some of its settings changed by the config.
    Changed,
    /// A published algorithm, changed and tuned to score better.
    Tuned,
    /// A design with no publication behind it.
    Original,
    /// Another project's code, which may differ from any paper that it is named after.
    Peer,
    /// The detector does not say.
    #[default]
    Unstated,
}

/// The parts of a run that a detector has met before, in training or in tuning.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Exposure {
    /// All that it has met, in words.
    pub data: Vec<String>,
    /// For each dataset of the run, the records of the patients that it has met.
    pub records: Vec<Vec<String>>,
    /// The labels of the run's noises that it has met.
    pub noises: Vec<String>,
}

/// The detectors that one entry of a config expands to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Grid {
    /// Their indices in the study.
    pub detectors: Vec<usize>,
    /// How its best setting is chosen, if the config asks for that.
    pub choice: Option<Choice>,
}

/// A further row for a grid, in which each record gets the setting that was best on other patients.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Choice {
    /// What the `detector` column says, such as `mine[chosen]`.
    pub spec: String,
    /// Its name in tables and figures.
    pub label: String,
    /// Which patients the setting is chosen on.
    pub method: ChoiceMethod,
}

/// Which patients a grid's setting is chosen on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ChoiceMethod {
    /// Each dataset's patients are dealt into this many folds, and each fold is scored with the best of the others.
    Folds(usize),
    /// The setting is chosen on the dataset with this index, and the other datasets are scored with it.
    Dataset(usize),
}

impl From<Lineage> for DetectorKind {
    fn from(lineage: Lineage) -> Self {
        match lineage {
            Lineage::Published => Self::Published,
            Lineage::Tuned => Self::Tuned,
            Lineage::Original => Self::Original,
            _ => Self::Unstated,
        }
    }
}

impl DetectorDetails {
    /// For a peer that ran, its package with the version that was installed, such as `sleepecg 0.6.0`.
    pub fn installed_package(&self) -> Option<String> {
        self.software.get(&self.package).map(|version| format!("{} {version}", self.package))
    }
}

impl DetectorKind {
    /// As the `kind` column has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Published => "published",
            Self::Changed => "changed",
            Self::Tuned => "tuned",
            Self::Original => "original",
            Self::Peer => "peer",
            Self::Unstated => "",
        }
    }
}

impl Exposure {
    /// The records of one dataset.
    pub fn records_of(&self, dataset: usize) -> &[String] {
        self.records.get(dataset).map_or(&[], Vec::as_slice)
    }
}

impl Details {
    /// Reads the details of the run in `folder`, whose manifest is `manifest`.
    pub(crate) fn read(folder: &Path, manifest: &Manifest) -> Result<Self> {
        #[derive(Deserialize)]
        struct File {
            details: Option<Details>,
        }
        let path = folder.join(MANIFEST);
        let bytes = std::fs::read(&path).with_context(|| damaged(&path))?;
        let file: File = serde_json::from_slice(&bytes).with_context(|| damaged(&path))?;
        let details = file.details.unwrap_or_else(|| Self::inferred(&manifest.config));
        ensure!(details.fit(&manifest.config), damaged(&path));
        Ok(details)
    }

    /// For a folder that has none: each detector is called by its SPEC, and patients follow from the records' names.
    fn inferred(study: &Study) -> Self {
        let mut details = Self::default();
        for detector in &study.detectors {
            details.detectors.push(DetectorDetails { label: detector.spec.clone(), ..DetectorDetails::default() });
        }
        for dataset in &study.datasets {
            let database =
                qrsbench_records::catalogue::all().find(|known| Some(known.title) == dataset.title.as_deref());
            let patient =
                |record: &String| database.map_or(record.clone(), |database| patient_of(database.name, record));
            details.patients.push(dataset.records.iter().map(patient).collect());
        }
        details
    }

    /// Whether every index is valid.
    fn fit(&self, study: &Study) -> bool {
        let grid_fits = |grid: &Grid| {
            let method = grid.choice.as_ref().map(|choice| choice.method);
            let method_fits = match method {
                Some(ChoiceMethod::Dataset(dataset)) => dataset < study.datasets.len(),
                Some(ChoiceMethod::Folds(folds)) => folds > 1,
                None => true,
            };
            method_fits
                && !grid.detectors.is_empty()
                && grid.detectors.iter().all(|&index| index < study.detectors.len())
        };
        self.detectors.len() == study.detectors.len()
            && self.patients.iter().map(Vec::len).eq(study.datasets.iter().map(|dataset| dataset.records.len()))
            && self.grids.iter().all(grid_fits)
    }

    /// Adds what another shard of the same run has found out.
    pub(super) fn absorb(&mut self, other: Self) {
        for (own, other) in self.detectors.iter_mut().zip(other.detectors) {
            own.software.extend(other.software);
        }
        self.cautions.extend(other.cautions);
        self.cautions.sort();
        self.cautions.dedup();
    }
}
