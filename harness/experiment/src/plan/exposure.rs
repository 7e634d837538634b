//! Working out which records and noises of a run a detector has met in training or in tuning.

use std::collections::HashSet;

use qrsbench_api::{TrainingData, suggestion};
use qrsbench_records::catalogue::{self, Database, borrowed_patients, expand_subsets, patient_of, picks};

use super::dataset::Dataset;
use super::patients::unstated_patient;
use crate::config::{SYNTHETIC, Sweep};
use crate::stored::Exposure;

const GENERATED_NOISES: [&str; 4] = ["white", "drift", "mains", "muscle"];
const RECORDED_NOISES: [&str; 3] = ["bw", "em", "ma"];

/// The datasets and noises of a run, which the names in `trained_on` and `tuned_on` are matched with.
pub struct RunData<'a> {
    pub datasets: &'a [Dataset],
    pub noises: &'a [Sweep],
}

/// All that a list of names stands for.
#[derive(Default)]
struct Seen {
    whole_databases: Vec<String>,
    patients: HashSet<String>,
    /// Kinds or labels, in lower case.
    noises: HashSet<String>,
}

impl RunData<'_> {
    pub fn exposure(&self, list: &[TrainingData]) -> Exposure {
        let mut seen = Seen::default();
        for data in list {
            self.add_patients(data, &mut seen);
            seen.noises.extend(noises_in(data));
        }
        let noises = self.noises.iter().filter(|noise| seen.has_noise(noise));
        Exposure {
            data: list.iter().map(in_words).collect(),
            records: self.datasets.iter().map(|dataset| seen.records_of(dataset)).collect(),
            noises: noises.map(|noise| noise.label.clone()).collect(),
        }
    }

    /// Says why `data` can flag nothing, if its name or one of its records is unknown.
    pub fn fault_in(&self, data: &TrainingData) -> Option<String> {
        let name = data.dataset.to_lowercase();
        let known = self.known_names();
        if catalogue::find(&name).is_none() && !known.iter().any(|known| known.to_lowercase() == name) {
            let hint = suggestion(&name, known);
            return Some(format!(
                "`{}` is not a dataset or noise that this run knows, so no score is flagged for it; {hint}",
                data.dataset
            ));
        }
        // Only a dataset that lists all its records can show that a name is wrong.
        let dataset = self.named(&name).find(|dataset| dataset.lists_every_record() && name != "nstdb")?;
        let records = expand_subsets(&dataset.config.name, &data.records);
        let unknown =
            records.iter().find(|asked| !dataset.records.iter().any(|record| is_meant(asked, &record.name)))?;
        Some(format!("{} has no record `{unknown}`, so no score is flagged for that name", dataset.config.label))
    }

    fn known_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = Vec::new();
        let in_run = self.datasets.iter().flat_map(|dataset| [dataset.config.label.as_str(), &dataset.config.name]);
        let noises =
            self.noises.iter().map(|noise| noise.label.as_str()).chain(GENERATED_NOISES).chain(RECORDED_NOISES);
        let databases = catalogue::all().map(|database| database.name).chain([SYNTHETIC, TrainingData::NOISE]);
        for name in in_run.chain(databases).chain(noises) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    fn named(&self, name: &str) -> impl Iterator<Item = &Dataset> {
        let has_name = move |text: &String| text.to_lowercase() == name;
        self.datasets.iter().filter(move |dataset| has_name(&dataset.config.name) || has_name(&dataset.config.label))
    }

    fn add_patients(&self, data: &TrainingData, seen: &mut Seen) {
        let name = data.dataset.to_lowercase();
        if data.records.is_empty() {
            seen.patients.extend(borrowed_patients(&name));
            seen.whole_databases.push(name.clone());
        } else {
            seen.patients.extend(expand_subsets(&name, &data.records).iter().map(|record| patient_of(&name, record)));
        }
        for dataset in self.named(&name) {
            let asked = expand_subsets(&dataset.config.name, &data.records);
            for (record, patient) in dataset.records.iter().zip(&dataset.patients) {
                if asked.is_empty() || asked.iter().any(|asked| is_meant(asked, &record.name)) {
                    seen.patients.extend([patient.clone(), unstated_patient(&dataset.config, record)]);
                }
            }
        }
    }
}

impl Seen {
    fn records_of(&self, dataset: &Dataset) -> Vec<String> {
        let is_seen = |patient: &String| {
            let database = patient.split('/').next().unwrap_or_default();
            self.patients.contains(patient) || self.whole_databases.iter().any(|whole| whole == database)
        };
        let source = dataset.known_as().and_then(Database::derived_from);
        let is_derived_from_seen = self.whole_databases.iter().any(|whole| Some(whole.as_str()) == source);
        // The config may group and rename the patients, but a record is still of the one that its database names.
        let records = || dataset.records.iter().zip(&dataset.patients);
        let met = records().filter(|(record, patient)| {
            let by_name = dataset.known_as().map(|database| patient_of(database.name, &record.name));
            is_derived_from_seen
                || by_name.iter().any(is_seen)
                || is_seen(patient)
                || is_seen(&unstated_patient(&dataset.config, record))
        });
        let met: HashSet<&String> = met.map(|(_, patient)| patient).collect();
        records().filter(|(_, patient)| met.contains(patient)).map(|(record, _)| record.name.clone()).collect()
    }

    fn has_noise(&self, noise: &Sweep) -> bool {
        self.noises.contains(&noise.label.to_lowercase())
            || noise.noise().iter().flat_map(|kind| kind.part_names()).any(|kind| self.noises.contains(kind))
    }
}

fn is_meant(asked: &str, record: &str) -> bool {
    picks(&asked.to_lowercase(), &record.to_lowercase())
}

fn noises_in(data: &TrainingData) -> Vec<String> {
    let name = data.dataset.to_lowercase();
    let records = data.records.iter().map(|record| record.to_lowercase());
    match name.as_str() {
        TrainingData::NOISE if data.records.is_empty() => GENERATED_NOISES.map(str::to_owned).to_vec(),
        TrainingData::NOISE => records.collect(),
        "nstdb" if data.records.is_empty() => RECORDED_NOISES.map(str::to_owned).to_vec(),
        // Each of its ECGs has the electrode motion added.
        "nstdb" => records
            .map(|record| if RECORDED_NOISES.contains(&record.as_str()) { record } else { "em".to_owned() })
            .collect(),
        _ => vec![name],
    }
}

fn in_words(data: &TrainingData) -> String {
    /// Up to this many records are named.
    const MAX_NAMED: usize = 4;
    match data.records.len() {
        0 => data.dataset.clone(),
        1..=MAX_NAMED => format!("{} ({})", data.dataset, data.records.join(", ")),
        count => format!("{} ({count} records)", data.dataset),
    }
}
