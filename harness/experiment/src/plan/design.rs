//! Resolving what a config says about labels, tuning, grids and the baseline.

use std::collections::HashMap;

use anyhow::{Result, anyhow, ensure};
use qrsbench_api::{Lineage, Origin, suggestion};

use super::detector::PlannedDetector;
use super::exposure::RunData;
use crate::config::{Choose, DetectorSetup, Experiment, Reach};
use crate::peers::field;
use crate::registry::Registry;
use crate::spec::Spec;
use crate::stored::{Choice, ChoiceMethod, Citation, DescribedDetector, DetectorKind, Grid};
use crate::yaml::{Node, ensure_distinct};

const PRESET: &str = "preset";

pub fn describe_detectors(
    config: &Experiment,
    registry: &Registry,
    planned: &[PlannedDetector],
    run_data: &RunData<'_>,
) -> Result<Vec<DescribedDetector>> {
    let described = planned.iter().map(|detector| describe(detector, config, registry, run_data));
    let mut described: Vec<DescribedDetector> = described.collect::<Result<_>>()?;
    settle_labels(&mut described, &config.detectors)?;
    Ok(described)
}

fn origin_of(spec: &Spec, reach: &Reach, registry: &Registry) -> Option<Origin> {
    registry.find(&spec.name).ok().filter(|_| *reach == Reach::Name)?.origin(spec.get(PRESET).unwrap_or("default"))
}

fn describe(
    planned: &PlannedDetector,
    config: &Experiment,
    registry: &Registry,
    run_data: &RunData<'_>,
) -> Result<DescribedDetector> {
    let (detector, spec) = (&planned.config, &planned.config.spec);
    let mut described = DescribedDetector {
        spec: spec.to_string(),
        label: spec.to_string(),
        short_label: spec.name.clone(),
        grid: detector.grid.clone(),
        leads: detector.leads.iter().flatten().map(ToString::to_string).collect(),
        wiring: detector.wiring,
        comparison: detector.comparison,
        fingerprint: planned.fingerprint(),
        training: run_data.exposure(&planned.trained_on()),
        skipped_datasets: detector.skip.iter().map(|label| dataset_with_label(label, config)).collect::<Result<_>>()?,
        ..DescribedDetector::default()
    };
    let mut tuned_on = Vec::new();
    if let Some(origin) = origin_of(spec, &detector.reach, registry) {
        let changes = spec.keeping(|key| key != PRESET);
        let is_changed = origin.lineage == Lineage::Published && !changes.settings.is_empty();
        described.kind = if is_changed { DetectorKind::Changed } else { origin.lineage.into() };
        set_label(&mut described, &base_label(&origin, is_changed), &changes);
        described.citation = (!origin.citation.is_empty()).then(|| Citation::new(&origin.citation));
        (described.caveat, tuned_on) = (origin.caveat, origin.tuning);
    }
    if let Some(peer) = detector.peer(registry) {
        described.kind = DetectorKind::Peer;
        set_label(&mut described, &peer.label(), spec);
        described.citation = Some(Citation::new(peer.package.citation));
        described.caveat = peer.caveat().to_owned();
        (described.package, tuned_on) = (peer.package.name.to_owned(), peer.tuned_on());
    }
    if detector.is_stored
        && let Some((package, version)) = field::software(&described.spec)
    {
        (described.is_stored, described.package) = (true, package.to_owned());
        described.software.insert(package.to_owned(), version.to_owned());
        described.label += " (stored)";
    }
    if let Some(label) = &detector.label {
        set_label(&mut described, label, &spec.keeping(|key| detector.grid.iter().any(|varied| varied == key)));
    }
    if let Some(cite) = &detector.cite {
        described.citation = Some(Citation::new(cite));
    }
    tuned_on.extend(detector.tuned_on.iter().cloned());
    described.tuning = Some(run_data.exposure(&tuned_on));
    Ok(described)
}

/// Only a paper's own settings may stand under its bare name.
fn base_label(origin: &Origin, is_changed: bool) -> String {
    if is_changed { format!("{}, changed", origin.label) } else { origin.label.clone() }
}

/// The label ends in the settings of `shown`.
fn set_label(detector: &mut DescribedDetector, label: &str, shown: &Spec) {
    detector.short_label = label.to_owned();
    detector.label =
        Spec { name: format!("{label} "), settings: shown.settings.clone() }.to_string().trim_end().to_owned();
}

/// Detectors that would share a label by default are called by their SPECs. A clash of given labels is an error.
fn settle_labels(described: &mut [DescribedDetector], detectors: &[DetectorSetup]) -> Result<()> {
    let mut uses: HashMap<String, usize> = HashMap::new();
    for detector in described.iter() {
        *uses.entry(detector.label.clone()).or_default() += 1;
    }
    for (described, detector) in described.iter_mut().zip(detectors) {
        if uses[&described.label] > 1 && detector.label.is_none() {
            (described.label, described.short_label) = (detector.spec.to_string(), detector.spec.name.clone());
        }
    }
    let labels = described.iter().zip(detectors);
    let labels = labels.filter_map(|(described, detector)| Some((described.label.clone(), detector.node()?)));
    ensure_distinct(labels, "label", "change one")
}

/// A caution for each name in `trained_on` or `tuned_on` that can flag nothing.
pub fn unknown_names(detector: &DetectorSetup, run_data: &RunData<'_>) -> Vec<String> {
    let mut cautions = Vec::new();
    for (key, list) in [("trained_on", &detector.trained_on), ("tuned_on", &detector.tuned_on)] {
        let faults = list.iter().filter_map(|data| run_data.fault_in(data));
        cautions.extend(faults.map(|fault| format!("In `{key}` of {}: {fault}", detector.spec.name)));
    }
    cautions
}

pub fn grids(config: &Experiment, registry: &Registry) -> Result<Vec<Grid>> {
    let detectors = &config.detectors;
    let indices: Vec<usize> = (0..detectors.len()).collect();
    let entries = indices.chunk_by(|&a, &b| detectors[a].shares_entry_with(&detectors[b]));
    let grids: Vec<&[usize]> =
        entries.filter(|points| points.len() > 1 && !detectors[points[0]].grid.is_empty()).collect();
    let firsts: Vec<&DetectorSetup> = grids.iter().map(|points| &detectors[points[0]]).collect();
    let grid = |points: &&[usize]| {
        Ok(Grid { detectors: points.to_vec(), choice: choice(&detectors[points[0]], &firsts, config, registry)? })
    };
    grids.iter().map(grid).collect()
}

/// `first` is the first point of its grid, and `all` has that of every grid.
fn choice(
    first: &DetectorSetup,
    all: &[&DetectorSetup],
    config: &Experiment,
    registry: &Registry,
) -> Result<Option<Choice>> {
    let (Some(choose), Some(node)) = (&first.choose, first.node()) else { return Ok(None) };
    let method = match choose {
        Choose::Folds(count) => ChoiceMethod::Folds(*count),
        Choose::Dataset(node) => ChoiceMethod::Dataset(dataset_to_choose_on(node, config)?),
    };
    let fixed = first.fixed_spec();

    // Two grids of one name are told apart by the settings that each keeps fixed, and else by those that it varies.
    let namesakes: Vec<_> =
        all.iter().filter(|other| other.choose.is_some() && other.spec.name == fixed.name).collect();
    let mut words: Vec<String> = Vec::new();
    if namesakes.len() > 1 {
        let twins: Vec<_> = namesakes.iter().filter(|other| other.fixed_spec() == fixed).collect();
        ensure!(
            twins.iter().filter(|other| other.grid == first.grid).count() == 1,
            node.error("another grid with `choose` has the same name and parameters; join the two entries")
        );
        words.extend(fixed.settings.iter().map(|(key, value)| format!("{key}={value}")));
        if twins.len() > 1 {
            words.extend(first.grid.iter().cloned());
        }
    }
    words.push("chosen".to_owned());
    let tail = format!("[{}]", words.join(","));

    let origin = origin_of(&fixed, &first.reach, registry).filter(|_| first.grid.iter().all(|key| key != PRESET));
    let label = match (&first.label, origin) {
        (Some(label), _) => format!("{label} {tail}"),
        (None, Some(origin)) => format!("{} {tail}", base_label(&origin, origin.lineage == Lineage::Published)),
        (None, None) => format!("{}{tail}", fixed.name),
    };
    Ok(Some(Choice { spec: format!("{}{tail}", fixed.name), label, method }))
}

fn dataset_with_label(node: &Node, config: &Experiment) -> Result<usize> {
    let label = node.text()?;
    let labels = || config.datasets.iter().map(|dataset| &dataset.label);
    (labels().position(|known| known == label))
        .or_else(|| labels().position(|known| known.eq_ignore_ascii_case(label)))
        .ok_or_else(|| node.error(format!("no dataset has the label `{label}`; {}", suggestion(label, labels()))))
}

fn dataset_to_choose_on(node: &Node, config: &Experiment) -> Result<usize> {
    let index = dataset_with_label(node, config)?;
    ensure!(
        config.datasets.len() > 1,
        node.error("there is no other dataset to report on; add one, or use `choose: {folds: 5}`")
    );
    Ok(index)
}

/// The SPEC of the detector that `node` names by its SPEC or by its label.
pub fn baseline(node: &Node, config: &Experiment, described: &[DescribedDetector], grids: &[Grid]) -> Result<String> {
    let wanted = node.text()?;
    let wanted_spec = wanted.parse::<Spec>().ok();
    let mut names: Vec<(String, &str)> = Vec::new();
    for (detector, described) in config.detectors.iter().zip(described) {
        if wanted_spec.as_ref().is_some_and(|spec| spec.means(&detector.spec)) {
            return Ok(detector.spec.to_string());
        }
        names.push((detector.spec.to_string(), &described.label));
    }
    let choices = grids.iter().filter_map(|grid| grid.choice.as_ref());
    names.extend(choices.map(|choice| (choice.spec.clone(), choice.label.as_str())));

    let found = names.iter().find(|(spec, label)| spec == wanted || *label == wanted);
    found.map(|(spec, _)| spec.clone()).ok_or_else(|| {
        let hint = suggestion(wanted, names.iter().map(|(spec, _)| spec));
        anyhow!(node.error(format!("the baseline `{wanted}` is not among the detectors; add it there, or {hint}")))
    })
}
