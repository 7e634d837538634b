use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use qrsbench_api::TrainingData;
use qrsbench_records::LeadChoice;

use crate::yaml::{Fields, Node, Value};
use crate::{Registry, Spec};

/// With every grid expanded.
const MOST_DETECTORS: usize = 10_000;

const KEYS: [&str; 12] = [
    "name",
    "params",
    "leads",
    "python",
    "interpreter",
    "command",
    "timeout_s",
    "depends_on",
    "trained_on",
    "annotations",
    "annotator",
    "comparison",
];

#[derive(Debug, Clone)]
pub struct DetectorConfig {
    pub spec: Spec,
    pub route: Route,
    /// In place of each dataset's.
    pub leads: Option<Vec<LeadChoice>>,
    pub trained_on: Vec<TrainingData>,
    /// The parameters that a grid varies.
    pub grid: Vec<String>,
    /// Shown beside the delineators where its files exist, but not ranked.
    pub comparison: bool,
}

/// How a detector is reached.
#[derive(Debug, Clone, PartialEq)]
pub enum Route {
    Registry,
    Program(ProgramConfig),
    /// Marks made elsewhere: in `folder`, or else beside the records.
    Annotations {
        folder: Option<PathBuf>,
        annotator: Option<String>,
    },
}

/// A detector that runs as another process.
#[derive(Debug, Clone, PartialEq)]
pub struct ProgramConfig {
    /// `file.py:function` or `module:function`; `command` is then the interpreter, or empty for the default one.
    pub python: Option<String>,
    pub command: Vec<String>,
    pub timeout: Duration,
    /// Further files whose change makes stored detections stale.
    pub depends_on: Vec<PathBuf>,
}

impl ProgramConfig {
    pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(300);
}

impl DetectorConfig {
    pub fn new(spec: Spec, route: Route) -> Self {
        Self { spec, route, leads: None, trained_on: Vec::new(), grid: Vec::new(), comparison: false }
    }
}

pub(super) fn parse_all(list: &Node, registry: &Registry, folder: &Path) -> Result<Vec<DetectorConfig>> {
    let mut detectors: Vec<(String, Node, DetectorConfig)> = Vec::new();
    list.each(|node| {
        for (detector, culprits) in parse(node, folder, MOST_DETECTORS - detectors.len())? {
            if detector.route == Route::Registry {
                registry.build(&detector.spec, folder).map_err(|error| {
                    let key = error.downcast_ref::<qrsbench_api::ParamError>().map(|error| error.key.as_str());
                    culprits.iter().find(|culprit| culprit.text().ok() == key).unwrap_or(node).error(error)
                })?;
            }
            detectors.push((detector.spec.to_string(), node.clone(), detector));
        }
        Ok(())
    })?;
    super::distinct(detectors.iter().map(|(label, node, _)| (label, node)), "detector", "remove or rename one")?;
    Ok(detectors.into_iter().map(|detector| detector.2).collect())
}

/// Each point of the entry's grid, with the nodes of its parameters' keys.
fn parse(node: &Node, folder: &Path, room: usize) -> Result<Vec<(DetectorConfig, Vec<Node>)>> {
    let spec = |node: &Node| node.text()?.parse::<Spec>().map_err(|error| node.error(error));
    let too_many =
        || node.error(format!("the grids make over {MOST_DETECTORS} detectors, which is the limit; thin them out"));
    ensure!(room > 0, too_many());
    if !matches!(node.value, Value::Map(_)) {
        return Ok(vec![(DetectorConfig::new(spec(node)?, Route::Registry), Vec::new())]);
    }
    let fields = node.fields(&KEYS)?;
    let mut base = DetectorConfig::new(spec(fields.require("name")?)?, route(&fields, folder)?);
    base.leads = fields.optional("leads", super::dataset::leads)?;
    base.trained_on = fields.list("trained_on", training_data)?;
    let takes_params = !matches!(base.route, Route::Annotations { .. });
    base.comparison = !takes_params && fields.optional("comparison", Node::parse)?.unwrap_or(false);
    let params = match takes_params.then(|| fields.get("params")).flatten() {
        None => &[][..],
        Some(Node { value: Value::Map(params), .. }) => params,
        Some(other) => return Err(other.error("`params` takes keys and values, as in {window_ms: [97, 150]}")),
    };
    fields.refuse_unused("for this kind of detector")?;

    let mut points = vec![base];
    for (key, values) in params {
        let values = values.each(as_setting)?;
        ensure!(points.len() * values.len() <= room, too_many());
        let vary = |point: &DetectorConfig, value: &String| {
            let mut point = point.clone();
            point.spec.set(key.text()?, value).map_err(|error| key.error(error))?;
            point.grid.extend((values.len() > 1).then(|| key.string()).transpose()?);
            Ok(point)
        };
        points =
            points.iter().flat_map(|point| values.iter().map(|value| vary(point, value))).collect::<Result<_>>()?;
    }
    let keys: Vec<Node> = params.iter().map(|param| param.0.clone()).collect();
    Ok(points.into_iter().map(|point| (point, keys.clone())).collect())
}

fn route(fields: &Fields<'_>, folder: &Path) -> Result<Route> {
    let place = |node: &Node| Ok(folder.join(node.text()?));
    let program = |python: Option<String>, command: Vec<String>| {
        let timeout = fields.optional("timeout_s", |node| node.number(0.01..=1e6).map(Duration::from_secs_f64))?;
        let timeout = timeout.unwrap_or(ProgramConfig::DEFAULT_TIMEOUT);
        Ok(Route::Program(ProgramConfig { python, command, timeout, depends_on: fields.list("depends_on", place)? }))
    };
    if let Some(target) = fields.get("python") {
        return program(Some(target.string()?), fields.list("interpreter", Node::string)?);
    }
    if let Some(command) = fields.get("command") {
        let is_list = matches!(command.value, Value::List(_)) || !command.text()?.contains(' ');
        ensure!(is_list, command.error("no shell is used, so write the command as a list: [program, argument, ...]"));
        return program(None, command.each(Node::string)?);
    }
    let annotator = fields.optional("annotator", |node| Ok(node.text()?.trim_start_matches('.').to_owned()))?;
    Ok(match (fields.optional("annotations", place)?, annotator) {
        (None, None) => Route::Registry,
        (folder, annotator) => Route::Annotations { folder, annotator },
    })
}

/// A value as a SPEC spells it. Lists and maps, which only a user's detector takes, become JSON.
fn as_setting(node: &Node) -> Result<String> {
    fn json(node: &Node) -> Result<serde_json::Value> {
        Ok(match &node.value {
            Value::Empty => serde_json::Value::Null,
            Value::Text(text) => crate::contender::typed(text),
            Value::List(items) => items.iter().map(json).collect::<Result<_>>()?,
            Value::Map(entries) => {
                entries.iter().map(|(key, value)| Ok((key.string()?, json(value)?))).collect::<Result<_>>()?
            }
        })
    }
    if matches!(node.value, Value::Text(_)) { node.string() } else { Ok(json(node)?.to_string()) }
}

fn training_data(node: &Node) -> Result<TrainingData> {
    if !matches!(node.value, Value::Map(_)) {
        return Ok(TrainingData { dataset: node.string()?, records: Vec::new() });
    }
    let fields = node.fields(&["name", "records"])?;
    Ok(TrainingData { dataset: fields.require("name")?.string()?, records: fields.list("records", Node::string)? })
}
