//! What a config came to: its datasets, detectors and conditions. Outcomes refer to these lists by index.

use std::collections::BTreeMap;

use qrsbench_api::Lineage;
pub use qrsbench_noise::Unit;
use qrsbench_score::Protocol;
use serde::{Deserialize, Serialize};

use super::citation::Citation;
use super::published::PublishedRow;
use crate::wiring::Wiring;

/// The resolved config.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DescribedStudy {
    /// The report's title.
    pub name: String,
    /// A sentence for the top of the report.
    pub description: String,
    /// Paragraphs for the report.
    pub notes: Vec<String>,
    /// The seed of everything that is random.
    pub seed: u64,
    /// The datasets, in the order of the config.
    pub datasets: Vec<DescribedDataset>,
    /// The detectors, with each grid expanded.
    pub detectors: Vec<DescribedDetector>,
    /// The clean signal, and then each noise at each level and seed.
    pub conditions: Vec<DescribedCondition>,
    /// The rules of scoring.
    pub protocols: Vec<Protocol>,
    /// The detectors that voted on an automatic reference.
    pub panel: Vec<String>,
    /// The printed figures to compare with.
    pub published: Vec<PublishedRow>,
    /// The grids of settings.
    pub grids: Vec<Grid>,
    /// The SPEC of the detector that every other is compared with.
    pub baseline: Option<String>,
    /// By the name of a table, or the start of it, the columns that its LaTeX file shows.
    pub latex_columns: BTreeMap<String, Vec<String>>,
}

/// One dataset of a [`DescribedStudy`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DescribedDataset {
    /// What the results call it.
    pub label: String,
    /// The database's full name, if it is from the catalogue.
    pub title: Option<String>,
    /// The source to cite, if it is from the catalogue.
    pub citation: Option<Citation>,
    /// Whether its signals are generated.
    pub synthetic: bool,
    /// Empty if it was not run.
    pub records: Vec<String>,
    /// The patient of each record.
    pub patients: Vec<String>,
    /// How many records the whole database has.
    pub records_in_database: Option<usize>,
    /// Some records that the config means were not there.
    pub partial: bool,
    /// The command that gets the missing records.
    pub fetch_command: Option<String>,
    /// Whether it is a database of the catalogue that is not on PhysioNet.
    pub is_from_elsewhere: bool,
    /// What a reader of its scores must know. It is empty if there is nothing.
    pub caveat: String,
    /// The leads, as the config names them.
    pub leads: Vec<String>,
    /// The records that use other leads, with those leads.
    pub leads_of_records: Vec<(String, Vec<String>)>,
    /// Whether its invalid samples were interpolated.
    pub fills_gaps: bool,
    /// Whether a mask says which stretches do not count.
    pub has_mask: bool,
    /// Whether it only stands beside the others, and does not count for the rank over all datasets.
    #[serde(default)]
    pub is_unranked: bool,
    /// Who made its marks.
    pub reference: ReferenceKind,
    /// The ending of its files of beat marks.
    pub beat_annotator: Option<String>,
    /// The ending of its files of wave marks.
    pub wave_annotator: Option<String>,
    /// How much of the start of each record was used, if not all of it.
    pub duration_s: Option<f64>,
    /// How many times faster than a human's its hearts are, if they are not human.
    pub heart_speed: Option<f64>,
}

/// Who made the marks that a dataset is scored against.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ReferenceKind {
    /// The database's annotators.
    Expert,
    /// Files that the user named.
    Supplied,
    /// The generator of the signals.
    Synthetic,
    /// A consensus of detectors.
    Automatic,
    /// Each detector's own marks on the clean signal.
    OwnClean,
    /// There are no marks.
    #[default]
    None,
}

/// One detector of a [`DescribedStudy`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DescribedDetector {
    /// What the `detector` column says.
    pub spec: String,
    /// Its name in tables and figures.
    pub label: String,
    /// That name without the settings, which the points of a grid share.
    pub short_label: String,
    /// How closely it follows a publication.
    pub kind: DetectorKind,
    /// The source to cite.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub citation: Option<Citation>,
    /// A sentence that belongs beside its scores. It is empty if there is none.
    pub caveat: String,
    /// The parameters that a grid varies.
    pub grid: Vec<String>,
    /// Empty if it uses each dataset's.
    pub leads: Vec<String>,
    /// How its signal was prepared, and how its marks were read.
    pub wiring: Wiring,
    /// Whether it is only shown beside the delineators, and not ranked.
    pub comparison: bool,
    /// Whether it did not run, and has only the stored counts of the published field.
    pub is_stored: bool,
    /// A checksum of its settings, its code and its files.
    pub fingerprint: String,
    /// What it has learned from.
    #[serde(flatten, with = "TrainingKeys")]
    pub training: Exposure,
    /// What it was tuned on. It is `None` in a folder from before this was recorded.
    pub tuning: Option<Exposure>,
    /// The versions of the language and the packages that its program loaded.
    pub software: BTreeMap<String, String>,
    /// For a peer, the name that its package has in `software`. It is empty for other detectors.
    pub package: String,
    /// The indices of the datasets that the config does not run it on.
    pub skipped_datasets: Vec<usize>,
}

/// The clean signal, or one noise at one level with one seed.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DescribedCondition {
    /// `none` for the clean signal.
    pub noise: String,
    /// The kind of noise and its settings, in words.
    pub description: String,
    /// The same for a methods paragraph. It is empty in a folder of version 0.1.0.
    pub wording: String,
    /// The source of its recordings, if they are published.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub citation: Option<Citation>,
    /// The noise's size. It is `None` for the clean signal.
    pub level: Option<f64>,
    /// The config key that gave the level.
    pub level_unit: String,
    /// The seed of the noise.
    pub seed: u64,
}

impl DescribedCondition {
    /// What its level is given in. It is `None` for the clean signal.
    pub fn unit(&self) -> Option<Unit> {
        Unit::ALL.into_iter().find(|unit| unit.key() == self.level_unit)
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

/// The names that the file gives to the parts of a detector's training.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Exposure")]
struct TrainingKeys {
    #[serde(rename = "trained_on")]
    data: Vec<String>,
    #[serde(rename = "trained_records")]
    records: Vec<Vec<String>>,
    #[serde(rename = "trained_noises")]
    noises: Vec<String>,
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

/// Whether a detector has met some data before.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub struct Met {
    pub trained: bool,
    pub tuned: bool,
}

impl DescribedDetector {
    /// Whether its training, and its tuning, pass `has_met`.
    #[doc(hidden)]
    pub fn met(&self, has_met: impl Fn(&Exposure) -> bool) -> Met {
        Met { trained: has_met(&self.training), tuned: self.tuning.as_ref().is_some_and(has_met) }
    }

    /// Whether it has met the patient of this record, or this noise.
    #[doc(hidden)]
    pub fn has_met(&self, dataset: usize, record: &String, noise: &String) -> Met {
        self.met(|exposure| exposure.records_of(dataset).contains(record) || exposure.noises.contains(noise))
    }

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

    /// Adds all that `other` has met.
    pub(super) fn include(&mut self, other: &Self) {
        let lists = [(&mut self.data, &other.data), (&mut self.noises, &other.noises)];
        for (own, other) in lists.into_iter().chain(self.records.iter_mut().zip(&other.records)) {
            let new: Vec<String> = other.iter().filter(|item| !own.contains(item)).cloned().collect();
            own.extend(new);
        }
    }
}

impl DescribedStudy {
    /// Whether every list has its length, and every index is valid.
    pub(super) fn is_sound(&self) -> bool {
        let grid_fits = |grid: &Grid| {
            let method_fits = match grid.choice.as_ref().map(|choice| choice.method) {
                Some(ChoiceMethod::Dataset(dataset)) => dataset < self.datasets.len(),
                Some(ChoiceMethod::Folds(folds)) => folds > 1,
                None => true,
            };
            method_fits
                && !grid.detectors.is_empty()
                && grid.detectors.iter().all(|&index| index < self.detectors.len())
        };
        !self.conditions.is_empty()
            && !self.protocols.is_empty()
            && self.datasets.iter().all(|dataset| dataset.patients.len() == dataset.records.len())
            && self.grids.iter().all(grid_fits)
    }
}
