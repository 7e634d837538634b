//! Describing a plan for the run's folder.

use std::collections::HashSet;

use qrsbench_api::TrainingData;
use qrsbench_records::catalogue::{origin, picks};
use qrsbench_records::files::sha256;

use super::{Condition, Dataset, Entrant, MarkSource, Plan};
use crate::stored::{ConditionInfo, DatasetInfo, DetectorInfo, Study};

impl Plan {
    pub(crate) fn study(&self) -> Study {
        Study {
            name: self.config.name.clone(),
            description: self.config.description.clone(),
            notes: self.config.notes.clone(),
            seed: self.config.seed,
            datasets: self.datasets.iter().map(describe_dataset).collect(),
            detectors: self.entrants.iter().map(|entrant| self.describe_detector(entrant)).collect(),
            conditions: self.conditions.iter().map(|condition| self.describe_condition(condition)).collect(),
            protocols: self.config.protocols.clone(),
            panel: self.panel.iter().map(|voter| voter.contender.spec.to_string()).collect(),
            published: self.config.published.clone(),
        }
    }

    fn describe_detector(&self, entrant: &Entrant) -> DetectorInfo {
        let config = &entrant.config;
        let (mut trained_on, fingerprint) = match &entrant.source {
            MarkSource::Runner(runner) => (runner.contender.trained_on(), runner.fingerprint.clone()),
            MarkSource::Files { annotator, .. } => (Vec::new(), sha256(format!("{annotator:?}").as_bytes())),
        };
        trained_on.extend(config.trained_on.iter().cloned());
        let in_words = |data: &TrainingData| match data.records.len() {
            0 => data.dataset.clone(),
            count => format!("{} ({count} records)", data.dataset),
        };
        let noises = self.noises.iter().filter(|noise| {
            let is_trained =
                |name: &String| trained_on.iter().any(|data| data.dataset == "nstdb" && data.records.contains(name));
            noise.config.kind.nstdb_records().iter().any(is_trained)
        });
        DetectorInfo {
            spec: config.spec.to_string(),
            grid: config.grid.clone(),
            leads: config.leads.iter().flatten().map(ToString::to_string).collect(),
            comparison: config.comparison,
            fingerprint,
            trained_on: trained_on.iter().map(in_words).collect(),
            trained_records: self.datasets.iter().map(|dataset| overlap(&trained_on, dataset)).collect(),
            trained_noises: noises.map(|noise| noise.config.label.clone()).collect(),
        }
    }

    fn describe_condition(&self, condition: &Condition) -> ConditionInfo {
        let noise = condition.noise.map(|(index, level)| (&self.noises[index].config, level));
        ConditionInfo {
            noise: noise.map_or("none".to_owned(), |noise| noise.0.label.clone()),
            description: noise.map(|noise| noise.0.description()).unwrap_or_default(),
            level: noise.map(|noise| noise.1.value()),
            level_unit: noise.map_or("", |noise| noise.1.unit()).to_owned(),
            seed: condition.seed,
        }
    }
}

fn describe_dataset(dataset: &Dataset) -> DatasetInfo {
    let config = &dataset.config;
    DatasetInfo {
        label: config.label.clone(),
        title: dataset.database.map(|database| database.title.to_owned()),
        citation: dataset.database.map(|database| database.citation.to_owned()),
        synthetic: config.is_synthetic(),
        records: dataset.records.iter().map(|record| record.name.clone()).collect(),
        records_in_database: dataset.database.map(|database| database.records),
        partial: !dataset.is_whole(),
        fetch_command: dataset.fetch_command(None).filter(|_| !dataset.is_whole()),
        leads: config.leads.iter().map(ToString::to_string).collect(),
        reference: dataset.reference,
        beat_annotator: dataset.beat_annotator().map(str::to_owned),
        wave_annotator: dataset.wave_annotator().map(str::to_owned),
        duration_s: config.duration_s,
    }
}

/// The dataset's records that come from a recording that the detector was trained on.
fn overlap(trained_on: &[TrainingData], dataset: &Dataset) -> Vec<String> {
    let name = &dataset.config.name;
    let seen: HashSet<String> =
        trained_on.iter().flat_map(|data| data.records.iter().map(|record| origin(&data.dataset, record))).collect();
    let overlaps = |record: &String| {
        let origin = origin(name, record);
        seen.contains(&origin)
            || trained_on.iter().any(|data| match data.records.is_empty() {
                true => data.dataset == *name || origin.starts_with(&format!("{}/", data.dataset)),
                false => data.dataset == *name && data.records.iter().any(|asked| picks(asked, record)),
            })
    };
    dataset.records.iter().map(|record| record.name.clone()).filter(overlaps).collect()
}
