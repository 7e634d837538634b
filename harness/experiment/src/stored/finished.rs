//! A finished run as its report sees it: with a further detector for each grid that has `choose`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use qrsbench_noise::derive_seed;
use qrsbench_score::choosing::{self, Best, PatientCounts};

use super::jobs::{by_record, read_jobs};
use super::manifest::Description;
use super::outcome::Outcome;
use super::study::{Choice, ChoiceMethod, DescribedDetector, DetectorKind, ReferenceKind};

/// A run's folder, opened for reading.
#[non_exhaustive]
pub struct StoredRun {
    /// What was run. The chosen rows follow the detectors that ran.
    pub description: Description,
    /// One for each grid that has `choose`.
    pub chosen: Vec<ChosenRow>,
    folder: PathBuf,
}

/// A row such as `mine[chosen]`.
#[derive(Clone)]
#[non_exhaustive]
pub struct ChosenRow {
    /// Its index among the detectors.
    pub detector: usize,
    /// Which patients its settings were chosen on.
    pub method: ChoiceMethod,
    /// For each dataset, the setting of each record that it has one for.
    pub settings: Vec<Vec<Option<ChosenSetting>>>,
}

/// The setting that one record is scored with.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ChosenSetting {
    /// The index of the grid's detector that has this setting.
    pub detector: usize,
    /// The record's fold, counted from 1, if folds were used.
    pub fold: Option<usize>,
    /// How many patients it was chosen on.
    pub patients: usize,
    /// Its gross F1 on those patients.
    pub f1: f64,
}

impl StoredRun {
    /// Opens `folder`, and chooses the settings from its stored scores. No detector runs.
    pub fn open(folder: &Path) -> Result<Self> {
        let mut run = Self { description: Description::read(folder)?, chosen: Vec::new(), folder: folder.to_owned() };
        let has_choices = run.description.study.grids.iter().any(|grid| grid.choice.is_some());
        // One shard does not hold all the patients.
        if has_choices && run.description.shard.is_none() {
            run.choose()?;
        }
        Ok(run)
    }

    /// Every job's outcome and those of the chosen rows, in the order of [`Outcome::order`].
    pub fn outcomes(&self) -> Result<impl Iterator<Item = Result<Outcome>> + '_> {
        let records = by_record(read_jobs(&self.folder, &self.description)?);
        Ok(records.flat_map(|record| match record {
            Ok(outcomes) => self.with_chosen(outcomes).into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        }))
    }

    /// Whether this detector is a chosen row, whose outcomes are copies of other detectors'.
    pub fn is_chosen_row(&self, detector: usize) -> bool {
        self.chosen.iter().any(|row| row.detector == detector)
    }

    fn with_chosen(&self, mut outcomes: Vec<Outcome>) -> Vec<Outcome> {
        let (dataset, record) = (outcomes[0].dataset, outcomes[0].record);
        for row in &self.chosen {
            let Some(setting) = row.settings[dataset][record] else { continue };
            let copy = |outcome: &Outcome| Outcome {
                detector: row.detector,
                detect_s: None,
                agreement: Vec::new(),
                drawings: Vec::new(),
                ..outcome.clone()
            };
            let copies: Vec<Outcome> =
                outcomes.iter().filter(|outcome| outcome.detector == setting.detector).map(copy).collect();
            outcomes.extend(copies);
        }
        outcomes.sort_by_key(Outcome::order);
        outcomes
    }

    /// The settings are chosen on the clean signal, under the first protocol.
    fn choose(&mut self) -> Result<()> {
        let datasets = &self.description.study.datasets;
        let mut counts = vec![PatientCounts::new(); datasets.len()];
        for outcome in read_jobs(&self.folder, &self.description)? {
            let outcome = outcome?;
            if let Some(beats) = outcome.scores[0].beats.filter(|_| outcome.condition == 0) {
                let patient = datasets[outcome.dataset].patients[outcome.record].clone();
                *counts[outcome.dataset].entry(patient).or_default().entry(outcome.detector).or_default() +=
                    beats.counts;
            }
        }
        for grid in self.description.study.grids.clone() {
            let Some(choice) = &grid.choice else { continue };
            let settings = (0..counts.len()).map(|dataset| self.settings(&counts, &grid.detectors, choice, dataset));
            let settings = settings.collect();
            let detector = self.add_detector(&grid.detectors, choice);
            self.chosen.push(ChosenRow { detector, method: choice.method, settings });
        }
        Ok(())
    }

    fn settings(
        &mut self,
        counts: &[PatientCounts],
        grid: &[usize],
        choice: &Choice,
        dataset: usize,
    ) -> Vec<Option<ChosenSetting>> {
        let study = &self.description.study;
        let info = &study.datasets[dataset];
        let (source, mut best) = match choice.method {
            ChoiceMethod::Dataset(source) if source == dataset => return vec![None; info.records.len()],
            ChoiceMethod::Dataset(source) => {
                (&study.datasets[source], choosing::on_other_dataset(&counts[source], grid, &info.patients))
            }
            ChoiceMethod::Folds(folds) => {
                let lot = |patient: &str| derive_seed(study.seed, &["fold", patient]);
                (info, choosing::by_folds(&counts[dataset], grid, &info.patients, folds, lot))
            }
        };
        // Against its own clean marks, every setting is perfect.
        if source.reference == ReferenceKind::OwnClean {
            best.fill(None);
        }
        let unchosen = best.iter().filter(|setting| setting.is_none()).count();
        if unchosen > 0 {
            self.description.cautions.push(format!(
                "{} leaves out {unchosen} of the records of {}, as {} has no other patient with beat marks to choose on.",
                choice.label, info.label, source.label
            ));
        }
        let chosen = |Best { setting, fold, patients, f1 }| ChosenSetting { detector: setting, fold, patients, f1 };
        best.into_iter().map(|best| best.map(chosen)).collect()
    }

    /// The new row has met whatever any setting of its grid has met.
    fn add_detector(&mut self, grid: &[usize], choice: &Choice) -> usize {
        let detectors = &mut self.description.study.detectors;
        let (spec, label) = (choice.spec.clone(), choice.label.clone());
        let mut row = DescribedDetector { spec, label, grid: Vec::new(), ..detectors[grid[0]].clone() };
        for point in grid.iter().map(|&point| &detectors[point]) {
            row.training.include(&point.training);
            if let (Some(own), Some(other)) = (&mut row.tuning, &point.tuning) {
                own.include(other);
            }
            if point.kind != row.kind {
                row.kind = DetectorKind::Changed;
            }
        }
        detectors.push(row);
        detectors.len() - 1
    }
}
