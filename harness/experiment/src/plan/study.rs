//! Describing a plan for the run's manifest.

use anyhow::Result;

use super::conditions::{Condition, LoadedNoise};
use super::dataset::Dataset;
use super::design;
use super::detector::PlannedDetector;
use super::exposure::RunData;
use crate::config::Experiment;
use crate::contender::Contender;
use crate::registry::Registry;
use crate::species::Species;
use crate::stored::{Citation, DescribedCondition, DescribedDataset, DescribedStudy};

/// All that a plan has found and built.
pub struct Parts<'a> {
    pub run_data: &'a RunData<'a>,
    pub detectors: &'a [PlannedDetector],
    pub panel: &'a [Contender],
    pub noises: &'a [LoadedNoise],
    pub conditions: &'a [Condition],
}

pub fn describe(config: &Experiment, registry: &Registry, parts: Parts<'_>) -> Result<DescribedStudy> {
    let detectors = design::describe_detectors(config, registry, parts.detectors, parts.run_data)?;
    let grids = design::grids(config, registry)?;
    Ok(DescribedStudy {
        name: config.name.clone(),
        description: config.description.clone(),
        notes: config.notes.clone(),
        seed: config.seed,
        datasets: parts.run_data.datasets.iter().map(describe_dataset).collect(),
        conditions: parts.conditions.iter().map(|condition| describe_condition(condition, parts.noises)).collect(),
        protocols: config.protocols.clone(),
        panel: parts.panel.iter().map(|voter| voter.spec.to_string()).collect(),
        published: config.published.clone(),
        baseline: config
            .baseline
            .as_ref()
            .map(|node| design::baseline(node, config, &detectors, &grids))
            .transpose()?,
        latex_columns: config.latex_columns.clone(),
        detectors,
        grids,
    })
}

fn describe_condition(condition: &Condition, noises: &[LoadedNoise]) -> DescribedCondition {
    let seed = condition.seed;
    let Some((index, level)) = condition.noise else {
        return DescribedCondition { noise: "none".to_owned(), seed, ..DescribedCondition::default() };
    };
    let noise = &noises[index].config;
    DescribedCondition {
        noise: noise.label.clone(),
        description: noise.description(),
        level: Some(level.value()),
        level_unit: level.unit().to_owned(),
        seed,
    }
}

fn describe_dataset(dataset: &Dataset) -> DescribedDataset {
    let config = &dataset.config;
    DescribedDataset {
        label: config.label.clone(),
        title: dataset.database.map(|database| database.title.to_owned()),
        citation: dataset.database.map(|database| Citation::new(database.citation)),
        synthetic: config.is_synthetic(),
        records: dataset.records.iter().map(|record| record.name.clone()).collect(),
        patients: dataset.patients.clone(),
        records_in_database: dataset.database.map(|database| database.records),
        partial: !dataset.is_whole(),
        fetch_command: if dataset.is_whole() { None } else { dataset.fetch_command(None) },
        leads: config.leads.iter().map(ToString::to_string).collect(),
        reference: dataset.reference,
        beat_annotator: dataset.beat_annotator().map(str::to_owned),
        wave_annotator: dataset.wave_annotator().map(str::to_owned),
        duration_s: config.duration_s,
        heart_speed: (config.species != Species::HUMAN).then(|| config.species.speed()),
    }
}
