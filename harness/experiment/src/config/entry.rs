//! One entry of a config's `detectors`: a detector, or a whole grid of them.

use std::path::Path;

use anyhow::{Result, ensure};
use qrsbench_api::{ParamError, TrainingData};

use super::dataset;
use super::detector::{DetectorConfig, Route};
use crate::peers::PEERS;
use crate::registry::Registry;
use crate::spec::{Spec, setting_as_json};
use crate::yaml::{Node, Value};

/// With every grid expanded.
const MAX_DETECTORS: usize = 10_000;

const KEYS: [&str; 16] = [
    "name",
    "label",
    "params",
    "choose",
    "leads",
    "skip",
    "python",
    "interpreter",
    "command",
    "timeout_s",
    "depends_on",
    "trained_on",
    "tuned_on",
    "annotations",
    "annotator",
    "comparison",
];

#[derive(Clone)]
pub struct DetectorEntry {
    pub node: Node,
    /// One for each point of its grid, or just one.
    pub detectors: Vec<DetectorConfig>,
    pub label: Option<String>,
    pub tuned_on: Vec<TrainingData>,
    pub choose: Option<Choose>,
    /// Each holds the label of a dataset that it is not run on.
    pub skip: Vec<Node>,
    /// So that an error about a parameter can point at its line.
    parameter_keys: Vec<Node>,
}

/// On which patients a grid's best setting is chosen.
#[derive(Clone)]
pub enum Choose {
    Folds(usize),
    /// The node holds a dataset's label.
    Dataset(Node),
}

pub fn parse_all(list: &Node, folder: &Path) -> Result<Vec<DetectorEntry>> {
    let mut room = MAX_DETECTORS;
    let entries = list.each(|node| {
        let entry = DetectorEntry::parse(node, folder, room)?;
        room -= entry.detectors.len();
        Ok(entry)
    })?;
    let entries = with_every_peer(entries)?;
    let specs = entries
        .iter()
        .flat_map(|entry| entry.detectors.iter().map(|detector| (detector.spec.to_string(), &entry.node)));
    crate::yaml::ensure_distinct(specs, "detector", "remove or rename one")?;
    Ok(entries)
}

/// Puts the peers in place of the word that stands for them all. A peer that has an entry of its own keeps that one.
fn with_every_peer(entries: Vec<DetectorEntry>) -> Result<Vec<DetectorEntry>> {
    let listed: Vec<Spec> = entries.iter().map(|entry| entry.detectors[0].spec.clone()).collect();
    let mut expanded = Vec::new();
    for entry in entries {
        let first = &entry.detectors[0];
        if !first.is_every_peer() {
            expanded.push(entry);
            continue;
        }
        ensure!(
            first.spec.settings.is_empty() && entry.label.is_none(),
            entry.node.error("`peers` stands for many detectors, so it takes no settings or label; give those to one")
        );
        for spec in PEERS.iter().map(|peer| Spec::named(peer.name)).filter(|spec| !listed.contains(spec)) {
            expanded.push(DetectorEntry { detectors: vec![DetectorConfig { spec, ..first.clone() }], ..entry.clone() });
        }
    }
    Ok(expanded)
}

impl DetectorEntry {
    fn parse(node: &Node, folder: &Path, room: usize) -> Result<Self> {
        let mut entry = Self {
            node: node.clone(),
            detectors: Vec::new(),
            label: None,
            tuned_on: Vec::new(),
            choose: None,
            skip: Vec::new(),
            parameter_keys: Vec::new(),
        };
        if !matches!(node.value, Value::Map(_)) {
            entry.expand(DetectorConfig::new(parse_spec(node)?, Route::Registry), &[], room)?;
            return Ok(entry);
        }

        let fields = node.fields(&KEYS)?;
        let spec = parse_spec(fields.require("name")?)?;
        let route = Route::parse(&spec.name, &fields, folder)?;
        let mut base = DetectorConfig::new(spec, route);
        entry.skip = fields.list("skip", |label| Ok(label.clone()))?;
        base.leads = fields.optional("leads", dataset::leads)?;
        base.trained_on = fields.list("trained_on", parse_seen_data)?;
        entry.tuned_on = fields.list("tuned_on", parse_seen_data)?;
        entry.label = fields.optional("label", Node::string)?;
        let mut params: &[(Node, Node)] = &[];
        if matches!(base.route, Route::Annotations { .. }) {
            base.comparison = fields.optional("comparison", Node::parse)?.unwrap_or(false);
        } else {
            params = fields.optional("params", parse_params)?.unwrap_or_default();
            entry.choose = fields.optional("choose", Choose::parse)?;
        }
        fields.refuse_unused("for this kind of detector")?;

        entry.expand(base, params, room)?;
        ensure!(
            entry.choose.is_none() || entry.detectors.len() > 1,
            node.error(
                "`choose` needs a grid to choose from; give a parameter several values, as in {threshold: [0.2, 0.3]}"
            )
        );
        Ok(entry)
    }

    /// Makes one detector for each combination of the parameters' values.
    fn expand(&mut self, base: DetectorConfig, params: &[(Node, Node)], room: usize) -> Result<()> {
        let too_many = format!("the grids make over {MAX_DETECTORS} detectors, which is the limit; list fewer values");
        ensure!(room > 0, self.node.error(too_many));
        self.detectors = vec![base];
        for (key, values) in params {
            let values = values.each(as_setting)?;
            ensure!(self.detectors.len() * values.len() <= room, self.node.error(too_many));
            for detector in std::mem::take(&mut self.detectors) {
                for value in &values {
                    let mut point = detector.clone();
                    point.spec.set(key.text()?, value).map_err(|error| key.error(error))?;
                    if values.len() > 1 {
                        point.grid.push(key.string()?);
                    }
                    self.detectors.push(point);
                }
            }
            self.parameter_keys.push(key.clone());
        }
        Ok(())
    }

    /// Builds each Rust detector once, so that a wrong setting is reported with its line.
    pub fn check_settings(&self, registry: &Registry, folder: &Path) -> Result<()> {
        let first = &self.detectors[0];
        if registry.function(&first.spec.name).is_some() {
            let clash = format!("`{}` is defined here and is also your function's name; rename one", first.spec.name);
            ensure!(first.route == Route::Registry, self.node.error(clash));
            return Ok(());
        }
        let is_rust =
            |detector: &&DetectorConfig| detector.route == Route::Registry && detector.peer(registry).is_none();
        for detector in self.detectors.iter().filter(is_rust) {
            if let Err(error) = registry.build(&detector.spec, folder) {
                let wrong_key = error.downcast_ref::<ParamError>().map(|error| error.key.as_str());
                let culprit = self.parameter_keys.iter().find(|key| key.text().ok() == wrong_key);
                return Err(culprit.unwrap_or(&self.node).error(error));
            }
        }
        Ok(())
    }
}

impl Choose {
    fn parse(node: &Node) -> Result<Self> {
        let fields = node.fields(&["folds", "dataset"])?;
        match (fields.get("folds"), fields.get("dataset")) {
            (Some(folds), None) => Ok(Self::Folds(folds.number(2.0..=1e6)?)),
            (None, Some(dataset)) => Ok(Self::Dataset(dataset.clone())),
            _ => Err(node.error("`choose` takes either {folds: 5} or {dataset: LABEL}")),
        }
    }
}

fn parse_spec(node: &Node) -> Result<Spec> {
    node.text()?.parse().map_err(|error| node.error(error))
}

fn parse_params(node: &Node) -> Result<&[(Node, Node)]> {
    match &node.value {
        Value::Map(params) => Ok(params),
        _ => Err(node.error("`params` takes keys and values, as in {window_ms: [97, 150]}")),
    }
}

/// A value as a SPEC spells it. Lists and maps, which only a user's detector takes, become JSON.
fn as_setting(node: &Node) -> Result<String> {
    if matches!(node.value, Value::Text(_)) { node.string() } else { Ok(as_json(node)?.to_string()) }
}

fn as_json(node: &Node) -> Result<serde_json::Value> {
    match &node.value {
        Value::Empty => Ok(serde_json::Value::Null),
        Value::Text(text) => Ok(setting_as_json(text)),
        Value::List(items) => items.iter().map(as_json).collect(),
        Value::Map(entries) => entries.iter().map(|(key, value)| Ok((key.string()?, as_json(value)?))).collect(),
    }
}

/// An item of `trained_on` or `tuned_on`.
fn parse_seen_data(node: &Node) -> Result<TrainingData> {
    if !matches!(node.value, Value::Map(_)) {
        return Ok(TrainingData { dataset: node.string()?, records: Vec::new() });
    }
    let fields = node.fields(&["name", "records"])?;
    Ok(TrainingData { dataset: fields.require("name")?.string()?, records: fields.list("records", Node::string)? })
}
