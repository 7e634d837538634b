//! The sentences under the title: what was run, on which data, and by which rules.

use qrsbench_experiment::stored::{DescribedDataset, DescribedStudy};
use qrsbench_score::Protocol;

use super::scope::dataset_name;
use crate::results::Results;
use crate::text::{counted, listed};

/// More datasets are only counted here. The tables and the methods paragraph describe each.
const MAX_DESCRIBED: usize = 3;

pub fn sentences(results: &Results<'_>) -> String {
    let study = results.study;
    let present: Vec<&DescribedDataset> = study.datasets.iter().filter(|dataset| !dataset.records.is_empty()).collect();
    let data = match present.len() {
        0 => "no records".to_owned(),
        count if count > MAX_DESCRIBED => counted(count, "dataset"),
        _ => present.iter().map(|dataset| describe(dataset, study)).collect::<Vec<_>>().join(", and on "),
    };
    let detectors = counted(study.detectors.len() - results.run.chosen.len(), "detector");
    let mut sentences = vec![study.description.clone(), format!("We ran {detectors} on {data}.")];

    let noises: Vec<String> = results.sweeps().iter().map(|levels| study.conditions[levels[0]].noise.clone()).collect();
    if !noises.is_empty() {
        sentences.push(format!("The signals were used as they are, and with added noise ({}).", listed(&noises)));
    }
    for protocol in &study.protocols {
        sentences.push(format!("Scoring rules ({}): {}.", protocol.name, rules(protocol, study)));
    }
    sentences.join(" ").trim_start().to_owned()
}

fn describe(dataset: &DescribedDataset, study: &DescribedStudy) -> String {
    let name = dataset_name(dataset) + &leads(dataset, study);
    match dataset.records_in_database {
        // The name of a part gives the number of its records.
        Some(whole) if dataset.records.len() < whole => name,
        _ => format!("{} of {name}", counted(dataset.records.len(), "record")),
    }
}

/// A protocol calls the records whole, as it does not know that `duration_s` has cut them.
pub fn rules(protocol: &Protocol, study: &DescribedStudy) -> String {
    if study.datasets.iter().any(|dataset| dataset.duration_s.is_some()) {
        return protocol.describe().replace("whole records", "from the start of each record");
    }
    protocol.describe()
}

/// What follows a dataset's name, such as `, lead ii`. It is empty if every detector has leads of its own.
pub fn leads(dataset: &DescribedDataset, study: &DescribedStudy) -> String {
    if study.detectors.iter().all(|detector| !detector.leads.is_empty()) {
        return String::new();
    }
    match &dataset.leads[..] {
        [only] if only == "all" => ", all leads".to_owned(),
        [only] if only == "default" => ", first ECG lead".to_owned(),
        [only] => format!(", lead {only}"),
        leads => format!(", leads {}", listed(leads)),
    }
}
