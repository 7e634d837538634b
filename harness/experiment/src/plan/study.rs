//! Describing a plan for the run's manifest.

use anyhow::Result;
use qrsbench_noise::{Degradation, Schedule};
use qrsbench_records::{LeadChoice, catalogue};

use super::conditions::{Condition, LoadedNoise};
use super::dataset::Dataset;
use super::design;
use super::detector::PlannedDetector;
use super::exposure::RunData;
use crate::config::{Disturbance, Experiment, Gaps, Sweep};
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
        wording: wording(noise),
        citation: catalogue::find("nstdb")
            .filter(|_| !noise.nstdb_records().is_empty())
            .map(|nstdb| Citation::new(nstdb.citation)),
        level: Some(level.value),
        level_unit: level.unit.key().to_owned(),
        seed,
    }
}

fn wording(sweep: &Sweep) -> String {
    match &sweep.disturbance {
        Disturbance::Noise(kind, Schedule::Continuous) => kind.in_words(),
        Disturbance::Noise(kind, Schedule::Nst) => {
            format!("{}, after five clean minutes, for two minutes in every four,", kind.in_words())
        }
        Disturbance::Degraded(Degradation::Loss(packet)) => format!("packets of {} ms", packet.0),
        Disturbance::Degraded(_) => String::new(),
    }
}

fn describe_dataset(dataset: &Dataset) -> DescribedDataset {
    let config = &dataset.config;
    let names = |leads: &[LeadChoice]| leads.iter().map(ToString::to_string).collect::<Vec<_>>();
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
        is_from_elsewhere: dataset.database.is_some_and(|database| !database.is_on_physionet()),
        caveat: dataset.known_as().map(|database| database.caveat().to_owned()).unwrap_or_default(),
        leads: names(&config.leads),
        leads_of_records: config.lead_of.iter().map(|(record, leads)| (record.clone(), names(leads))).collect(),
        fills_gaps: config.gaps == Gaps::Fill,
        is_unranked: !config.ranked,
        has_mask: config.mask_column.is_some(),
        reference: dataset.reference,
        beat_annotator: dataset.beat_annotator().map(str::to_owned),
        wave_annotator: dataset.wave_annotator().map(str::to_owned),
        duration_s: config.duration_s,
        heart_speed: (config.species != Species::HUMAN).then(|| config.species.speed()),
    }
}
