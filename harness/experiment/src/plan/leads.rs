//! Records that lack a lead that the config names. That is no detector's fault, so no detector is scored on it.

use anyhow::{Result, bail};
use qrsbench_records::{LeadChoice, Source};

use super::dataset::Dataset;
use super::folder::RecordFile;
use crate::config::DetectorSetup;
use crate::panics;

const MAX_NAMED_RECORDS: usize = 10;

/// Only these choices can be missing from a record that has any lead at all.
pub fn can_be_missing(choice: &LeadChoice) -> bool {
    matches!(choice, LeadChoice::Name(_) | LeadChoice::Index(1..))
}

/// Takes out each record on which some detector would have no lead, and returns what the user must be told.
pub fn leave_out_missing(dataset: &mut Dataset, detectors: &[DetectorSetup]) -> Result<Vec<String>> {
    for record in &dataset.records {
        let own: Vec<&LeadChoice> = dataset.config.own_leads_of(&record.name).into_iter().flatten().collect();
        if let Some(missing) = missing_in(dataset, record, &own).first() {
            bail!(dataset.config.node.error(format!("`lead_of` names a lead that is not there: {}", missing.error)));
        }
    }
    let mut lead_lists: Vec<Vec<LeadChoice>> = Vec::new();
    for detector in detectors {
        let leads = detector.leads.as_ref().unwrap_or(&dataset.config.leads);
        if !lead_lists.contains(leads) {
            lead_lists.push(leads.clone());
        }
    }
    let mut choices: Vec<&LeadChoice> = Vec::new();
    for choice in lead_lists.iter().flatten() {
        if can_be_missing(choice) && !choices.contains(&choice) {
            choices.push(choice);
        }
    }
    if choices.is_empty() {
        return Ok(Vec::new());
    }

    let missing_of = |record: &RecordFile| {
        let is_replaced =
            |choice| dataset.config.own_leads_of(&record.name).is_some() && dataset.config.leads.contains(choice);
        missing_in(dataset, record, &choices.iter().copied().filter(|&choice| !is_replaced(choice)).collect::<Vec<_>>())
    };
    let missing: Vec<Vec<Missing<'_>>> = dataset.records.iter().map(missing_of).collect();
    let lacks = |record: usize, choice: &LeadChoice| missing[record].iter().any(|lead| lead.choice == choice);
    let is_left_out: Vec<bool> = (0..missing.len())
        .map(|record| lead_lists.iter().any(|leads| leads.iter().all(|choice| lacks(record, choice))))
        .collect();

    let mut cautions = Vec::new();
    for &choice in &choices {
        let lacking: Vec<usize> = (0..missing.len()).filter(|&record| lacks(record, choice)).collect();
        if lacking.len() == missing.len()
            && let Some(lead) = missing.iter().flatten().find(|lead| lead.choice == choice)
        {
            bail!(
                dataset
                    .config
                    .node
                    .error(format!("no record of {} has this lead: {}", dataset.config.label, lead.error))
            );
        }
        let (whole, lead_only): (Vec<usize>, Vec<usize>) = lacking.into_iter().partition(|&record| is_left_out[record]);
        for (records, subject) in [(whole, "they are"), (lead_only, "only their other leads are scored. That lead is")]
        {
            if !records.is_empty() {
                let (label, names) = (&dataset.config.label, names(dataset, &records));
                cautions.push(format!(
                    "Some records of {label} have no lead {choice}, so {subject} left out for all detectors: {names}."
                ));
            }
        }
    }
    dataset.leave_out(&is_left_out);
    Ok(cautions)
}

struct Missing<'a> {
    choice: &'a LeadChoice,
    error: qrsbench_records::Error,
}

/// A record that cannot be opened lacks nothing here: it stays, and fails in the open.
fn missing_in<'a>(dataset: &Dataset, record: &RecordFile, choices: &[&'a LeadChoice]) -> Vec<Missing<'a>> {
    if choices.is_empty() {
        return Vec::new();
    }
    let Ok(Ok(source)) = panics::catch(|| Source::open(&record.path, &dataset.config.text)) else { return Vec::new() };
    choices.iter().filter_map(|&choice| Some(Missing { choice, error: source.select(choice).err()? })).collect()
}

fn names(dataset: &Dataset, records: &[usize]) -> String {
    let named = records.iter().take(MAX_NAMED_RECORDS).map(|&record| dataset.records[record].name.as_str());
    let names = named.collect::<Vec<_>>().join(", ");
    match records.len().saturating_sub(MAX_NAMED_RECORDS) {
        0 => names,
        more => format!("{names} and {more} more"),
    }
}
