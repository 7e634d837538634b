//! Resolving what a config says about labels, tuning, grids and the baseline.

use std::collections::HashMap;

use anyhow::{Result, anyhow, ensure};
use qrsbench_api::{Lineage, Origin, suggestion};

use super::exposure::RunData;
use crate::config::{Choose, Config, DetectorConfig, DetectorEntry, Route};
use crate::registry::Registry;
use crate::spec::Spec;
use crate::species::Species;
use crate::stored::{Choice, ChoiceMethod, Details, DetectorDetails, DetectorKind, Grid};
use crate::yaml::{Node, ensure_distinct};

const PRESET: &str = "preset";

pub fn resolve(config: &Config, registry: &Registry, run_data: &RunData<'_>) -> Result<Details> {
    let design = config.design()?;
    let mut entry_of_spec: HashMap<String, &DetectorEntry> = HashMap::new();
    for entry in &design.entries {
        entry_of_spec.extend(entry.detectors.iter().map(|detector| (detector.spec.to_string(), entry)));
    }
    let entries: Vec<Option<&DetectorEntry>> =
        config.detectors.iter().map(|detector| entry_of_spec.get(&detector.spec.to_string()).copied()).collect();

    let mut details = Details::default();
    for (detector, &entry) in config.detectors.iter().zip(&entries) {
        let skipped = entry.iter().flat_map(|entry| &entry.skip).map(|label| dataset_with_label(label, config));
        let skipped_datasets = skipped.collect::<Result<_>>()?;
        details.detectors.push(DetectorDetails { skipped_datasets, ..describe(detector, entry, registry, run_data) });
    }
    settle_labels(&mut details.detectors, &config.detectors, &entries)?;
    for entry in &design.entries {
        details.cautions.extend(unknown_names(entry, run_data));
        let is_member = |&index: &usize| entries[index].is_some_and(|own| std::ptr::eq(own, entry));
        if entry.detectors.len() > 1 {
            let detectors: Vec<usize> = (0..entries.len()).filter(is_member).collect();
            let choice = choice(entry, &design.entries, config, registry)?;
            details.grids.push(Grid { detectors, choice });
        }
    }
    details.grids.retain(|grid| grid.detectors.len() > 1);
    details.baseline = design.baseline.map(|node| baseline(&node, config, &details)).transpose()?;
    details.latex_columns = design.latex_columns;
    details.patients = run_data.datasets.iter().map(|dataset| dataset.patients.clone()).collect();
    for dataset in config.datasets.iter().filter(|dataset| dataset.species != Species::HUMAN) {
        details.heart_speeds.insert(dataset.label.clone(), dataset.species.speed());
    }
    Ok(details)
}

fn origin_of(spec: &Spec, route: &Route, registry: &Registry) -> Option<Origin> {
    if *route != Route::Registry {
        return None;
    }
    registry.find(&spec.name).ok()?.origin(spec.get(PRESET).unwrap_or("default"))
}

fn describe(
    detector: &DetectorConfig,
    entry: Option<&DetectorEntry>,
    registry: &Registry,
    run_data: &RunData<'_>,
) -> DetectorDetails {
    let spec = &detector.spec;
    let mut details = DetectorDetails { label: spec.to_string(), ..DetectorDetails::default() };
    let mut tuned_on = Vec::new();
    if let Some(origin) = origin_of(spec, &detector.route, registry) {
        let changes = spec.keeping(|key| key != PRESET);
        let is_changed = origin.lineage == Lineage::Published && !changes.settings.is_empty();
        details.kind = if is_changed { DetectorKind::Changed } else { origin.lineage.into() };
        details.label = with_settings(&base_label(&origin, is_changed), &changes);
        (details.citation, details.caveat) = (origin.citation, origin.caveat);
        tuned_on = origin.tuning;
    }
    if let Some(peer) = detector.peer(registry) {
        details.kind = DetectorKind::Peer;
        details.label = with_settings(&peer.label(), spec);
        details.citation = peer.package.citation.to_owned();
        details.caveat = peer.caveat().to_owned();
        details.package = peer.package.name.to_owned();
    }
    if let Some(entry) = entry {
        tuned_on.extend(entry.tuned_on.iter().cloned());
        if let Some(label) = &entry.label {
            details.label = with_settings(label, &spec.keeping(|key| detector.grid.iter().any(|varied| varied == key)));
        }
    }
    details.tuning = Some(run_data.exposure(&tuned_on));
    details
}

/// Only a paper's own settings may stand under its bare name.
fn base_label(origin: &Origin, is_changed: bool) -> String {
    if is_changed { format!("{}, changed", origin.label) } else { origin.label.clone() }
}

fn with_settings(label: &str, spec: &Spec) -> String {
    if spec.settings.is_empty() {
        return label.to_owned();
    }
    Spec { name: format!("{label} "), settings: spec.settings.clone() }.to_string()
}

/// Detectors that would share a label by default are called by their SPECs. A clash of given labels is an error.
fn settle_labels(
    details: &mut [DetectorDetails],
    detectors: &[DetectorConfig],
    entries: &[Option<&DetectorEntry>],
) -> Result<()> {
    let mut uses: HashMap<String, usize> = HashMap::new();
    for detector in details.iter() {
        *uses.entry(detector.label.clone()).or_default() += 1;
    }
    for ((details, detector), entry) in details.iter_mut().zip(detectors).zip(entries) {
        if uses[&details.label] > 1 && entry.is_none_or(|entry| entry.label.is_none()) {
            details.label = detector.spec.to_string();
        }
    }
    let labels =
        details.iter().zip(entries).filter_map(|(details, entry)| Some((details.label.clone(), &(*entry)?.node)));
    ensure_distinct(labels, "label", "change one")
}

fn unknown_names(entry: &DetectorEntry, run_data: &RunData<'_>) -> Vec<String> {
    let first = &entry.detectors[0];
    let mut cautions = Vec::new();
    for (key, list) in [("trained_on", &first.trained_on), ("tuned_on", &entry.tuned_on)] {
        let faults = list.iter().filter_map(|data| run_data.fault_in(data));
        cautions.extend(faults.map(|fault| format!("In `{key}` of {}: {fault}", first.spec.name)));
    }
    cautions
}

fn choice(
    entry: &DetectorEntry,
    all: &[DetectorEntry],
    config: &Config,
    registry: &Registry,
) -> Result<Option<Choice>> {
    let method = match &entry.choose {
        None => return Ok(None),
        Some(Choose::Folds(count)) => ChoiceMethod::Folds(*count),
        Some(Choose::Dataset(node)) => ChoiceMethod::Dataset(dataset_to_choose_on(node, config)?),
    };
    let first = &entry.detectors[0];
    let fixed = first.spec.keeping(|key| first.grid.iter().all(|varied| varied != key));

    // Two grids of one name are told apart by the settings that each keeps fixed, and else by those that it varies.
    let namesakes: Vec<&DetectorConfig> = (all.iter().filter(|other| other.choose.is_some()))
        .map(|other| &other.detectors[0])
        .filter(|other| other.spec.name == fixed.name)
        .collect();
    let mut words: Vec<String> = Vec::new();
    if namesakes.len() > 1 {
        let has_twin =
            |other: &&&DetectorConfig| other.spec.keeping(|key| other.grid.iter().all(|varied| varied != key)) == fixed;
        let twins: Vec<_> = namesakes.iter().filter(has_twin).collect();
        ensure!(
            twins.iter().filter(|other| other.grid == first.grid).count() == 1,
            entry.node.error("another grid with `choose` has the same name and parameters; join the two entries")
        );
        words.extend(fixed.settings.iter().map(|(key, value)| format!("{key}={value}")));
        if twins.len() > 1 {
            words.extend(first.grid.iter().cloned());
        }
    }
    words.push("chosen".to_owned());
    let tail = format!("[{}]", words.join(","));

    let origin = origin_of(&fixed, &first.route, registry).filter(|_| first.grid.iter().all(|key| key != PRESET));
    let label = match (&entry.label, origin) {
        (Some(label), _) => format!("{label} {tail}"),
        (None, Some(origin)) => format!("{} {tail}", base_label(&origin, origin.lineage == Lineage::Published)),
        (None, None) => format!("{}{tail}", fixed.name),
    };
    Ok(Some(Choice { spec: format!("{}{tail}", fixed.name), label, method }))
}

fn dataset_with_label(node: &Node, config: &Config) -> Result<usize> {
    let label = node.text()?;
    let labels = || config.datasets.iter().map(|dataset| &dataset.label);
    (labels().position(|known| known == label))
        .or_else(|| labels().position(|known| known.eq_ignore_ascii_case(label)))
        .ok_or_else(|| node.error(format!("no dataset has the label `{label}`; {}", suggestion(label, labels()))))
}

fn dataset_to_choose_on(node: &Node, config: &Config) -> Result<usize> {
    let index = dataset_with_label(node, config)?;
    ensure!(
        config.datasets.len() > 1,
        node.error("there is no other dataset to report on; add one, or use `choose: {folds: 5}`")
    );
    Ok(index)
}

/// The SPEC of the detector that `node` names by its SPEC or by its label.
fn baseline(node: &Node, config: &Config, details: &Details) -> Result<String> {
    let wanted = node.text()?;
    let wanted_spec = wanted.parse::<Spec>().ok();
    let mut names: Vec<(String, &str)> = Vec::new();
    for (detector, described) in config.detectors.iter().zip(&details.detectors) {
        if wanted_spec.as_ref().is_some_and(|spec| spec.means(&detector.spec)) {
            return Ok(detector.spec.to_string());
        }
        names.push((detector.spec.to_string(), &described.label));
    }
    let choices = details.grids.iter().filter_map(|grid| grid.choice.as_ref());
    names.extend(choices.map(|choice| (choice.spec.clone(), choice.label.as_str())));

    let found = names.iter().find(|(spec, label)| spec == wanted || *label == wanted);
    found.map(|(spec, _)| spec.clone()).ok_or_else(|| {
        let hint = suggestion(wanted, names.iter().map(|(spec, _)| spec));
        anyhow!(node.error(format!("the baseline `{wanted}` is not among the detectors; add it there, or {hint}")))
    })
}
