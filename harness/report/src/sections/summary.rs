//! The sentences under the title: what was run, on which data, and by which rules.

use qrsbench_experiment::stored::{DescribedDataset, DescribedStudy};
use qrsbench_score::Protocol;

use super::levels::is_added_noise;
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

    let sweeps = results.sweeps();
    let mut uses = vec!["as they are".to_owned()];
    for (how, is_added) in [("with added noise", true), ("degraded", false)] {
        let firsts = sweeps.iter().map(|levels| &study.conditions[levels[0]]);
        let names: Vec<String> =
            firsts.filter(|first| is_added_noise(first) == is_added).map(|first| first.noise.clone()).collect();
        uses.extend((!names.is_empty()).then(|| format!("{how} ({})", listed(&names))));
    }
    if uses.len() > 1 {
        sentences.push(format!("The signals were used {}.", uses.join(", and ")));
    }
    for protocol in &study.protocols {
        sentences.push(format!("Scoring rules ({}): {}.", protocol.name, protocol.describe()));
    }
    if study.protocols.iter().any(|protocol| protocol.name.starts_with("ec57") && scores_learning_time(protocol)) {
        sentences.push("The standard EC57 itself starts at 300 s.".to_owned());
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

/// Whether it scores some of the first five minutes, which the standard leaves out.
pub fn scores_learning_time(protocol: &Protocol) -> bool {
    protocol.start_s < 300.0
}

/// What follows a dataset's name, such as `, lead ii`. It is empty if every detector has leads of its own.
pub fn leads(dataset: &DescribedDataset, study: &DescribedStudy) -> String {
    if study.detectors.iter().all(|detector| !detector.leads.is_empty()) {
        return String::new();
    }
    let own = |(record, leads): &(String, Vec<String>)| format!("{} in record {record}", listed(leads));
    let own: Vec<String> = dataset.leads_of_records.iter().map(own).collect();
    let exceptions = if own.is_empty() { String::new() } else { format!(" (but lead {})", listed(&own)) };
    let usual = match &dataset.leads[..] {
        [only] if only == "all" => ", all leads".to_owned(),
        [only] if only == "default" => ", first ECG lead".to_owned(),
        [only] => format!(", lead {only}"),
        leads => format!(", leads {}", listed(leads)),
    };
    usual + &exceptions
}
