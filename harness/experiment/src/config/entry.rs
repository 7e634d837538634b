//! One entry of a config's `detectors`: a detector, or a whole grid of them.

use std::path::Path;

use anyhow::{Result, ensure};
use qrsbench_api::{ParamError, TrainingData};

use super::detector::{Choose, DetectorSetup, Process, Reach};
use super::{dataset, wiring};
use crate::peers::field::{self, FIELD};
use crate::peers::{EVERY_PEER, PEERS};
use crate::registry::Registry;
use crate::spec::Spec;
use crate::wiring::Wiring;
use crate::yaml::{Node, Value, ensure_distinct};

/// With every grid expanded.
const MAX_DETECTORS: usize = 10_000;

const KEYS: &[&str] = &[
    "name",
    "label",
    "params",
    "choose",
    "leads",
    "skip",
    "python",
    "interpreter",
    "command",
    "input",
    "matlab",
    "args",
    "output",
    "expects",
    "returns",
    "cite",
    "timeout_s",
    "depends_on",
    "trained_on",
    "tuned_on",
    "annotations",
    "annotator",
    "comparison",
];

/// Each parameter's key with its values.
type Params<'a> = &'a [(Node, Node)];

/// With a `registry`, the settings of its detectors are checked too.
pub fn parse_all(list: &Node, folder: &Path, registry: Option<&Registry>) -> Result<Vec<DetectorSetup>> {
    let mut detectors = Vec::new();
    list.each(|node| {
        let (mut base, params) = parse_entry(node, folder)?;
        base.entry = Some((detectors.len(), node.place()));
        let is_taken = |registry: &Registry| registry.find(FIELD).is_ok() || registry.function(FIELD).is_some();
        base.is_stored = base.reach == Reach::Name && base.spec.name == FIELD && !registry.is_some_and(is_taken);
        ensure!(
            !base.is_stored || node.text().is_ok_and(|text| text == FIELD),
            node.error("`field` takes no settings or keys")
        );
        for point in expand(base, params, node, MAX_DETECTORS - detectors.len())? {
            if let Some(registry) = registry.filter(|_| !is_every_peer(&point) && !point.is_stored) {
                check_settings(&point, params, node, registry, folder)?;
            }
            detectors.push(point);
        }
        Ok(())
    })?;
    let peers = || PEERS.iter().map(|peer| Spec::named(peer.name)).collect();
    let detectors = with_each(detectors, is_every_peer, peers);
    let field = || field::specs().iter().filter_map(|spec| spec.parse().ok()).collect();
    let detectors = with_each(detectors, |detector| detector.is_stored, field);
    let specs = detectors.iter().filter_map(|detector| Some((detector.spec.to_string(), detector.node()?)));
    ensure_distinct(specs, "detector", "remove or rename one")?;
    Ok(detectors)
}

fn is_every_peer(detector: &DetectorSetup) -> bool {
    detector.reach == Reach::Name && detector.spec.name == EVERY_PEER
}

/// Puts `specs` in place of the word that stands for them all. One that has an entry of its own keeps that one.
fn with_each(
    listed: Vec<DetectorSetup>,
    is_word: fn(&DetectorSetup) -> bool,
    specs: fn() -> Vec<Spec>,
) -> Vec<DetectorSetup> {
    let is_unlisted = |spec: &Spec| listed.iter().all(|detector| detector.spec != *spec);
    let mut expanded = Vec::new();
    for detector in &listed {
        if is_word(detector) {
            let unlisted = specs().into_iter().filter(is_unlisted);
            expanded.extend(unlisted.map(|spec| DetectorSetup { spec, is_implied: true, ..detector.clone() }));
        } else {
            expanded.push(detector.clone());
        }
    }
    expanded
}

fn parse_entry<'a>(node: &'a Node, folder: &Path) -> Result<(DetectorSetup, Params<'a>)> {
    if !matches!(node.value, Value::Map(_)) {
        return Ok((DetectorSetup::new(parse_spec(node)?, Reach::Name), &[]));
    }
    let fields = node.fields(KEYS)?;
    let mut detector = DetectorSetup::new(parse_spec(fields.require("name")?)?, Reach::parse(&fields, folder)?);
    detector.process = Process::parse(&detector, &fields, folder)?;
    detector.wiring = wiring::parse(&fields, &detector.reach)?;
    detector.cite = fields.optional("cite", Node::string)?;
    detector.skip = fields.list("skip", |label| Ok(label.clone()))?;
    detector.leads = fields.optional("leads", dataset::leads)?;
    detector.trained_on = fields.list("trained_on", parse_seen_data)?;
    detector.tuned_on = fields.list("tuned_on", parse_seen_data)?;
    detector.label = fields.optional("label", Node::string)?;
    let mut params: Params<'a> = &[];
    if matches!(detector.reach, Reach::Annotations(_)) {
        detector.comparison = fields.optional("comparison", Node::parse)?.unwrap_or(false);
    } else {
        params = fields.optional("params", parse_params)?.unwrap_or_default();
        detector.choose = fields.optional("choose", Choose::parse)?;
    }
    fields.refuse_unused("for this kind of detector")?;
    Ok((detector, params))
}

/// Makes one detector for each combination of the parameters' values.
fn expand(base: DetectorSetup, params: Params<'_>, node: &Node, room: usize) -> Result<Vec<DetectorSetup>> {
    ensure!(
        !is_every_peer(&base) || (base.spec.settings.is_empty() && params.is_empty() && base.label.is_none()),
        node.error("`peers` stands for many detectors, so it takes no settings or label; give those to one")
    );
    let too_many = format!("the grids make over {MAX_DETECTORS} detectors, which is the limit; list fewer values");
    ensure!(room > 0, node.error(too_many));
    let mut points = vec![base];
    for (key, values) in params {
        let values = values.each(as_setting)?;
        ensure!(points.len() * values.len() <= room, node.error(too_many));
        for detector in std::mem::take(&mut points) {
            for value in &values {
                let mut point = detector.clone();
                point.spec.set(key.text()?, value).map_err(|error| key.error(error))?;
                if values.len() > 1 {
                    point.grid.push(key.string()?);
                }
                points.push(point);
            }
        }
    }
    ensure!(
        points[0].choose.is_none() || points.len() > 1,
        node.error(
            "`choose` needs a grid to choose from; give a parameter several values, as in {threshold: [0.2, 0.3]}"
        )
    );
    Ok(points)
}

/// Builds a Rust detector once, so that a wrong setting is reported with its line.
fn check_settings(
    detector: &DetectorSetup,
    params: Params<'_>,
    node: &Node,
    registry: &Registry,
    folder: &Path,
) -> Result<()> {
    let (name, is_by_name) = (&detector.spec.name, detector.reach == Reach::Name);
    if registry.function(name).is_some() {
        ensure!(
            is_by_name,
            node.error(format!("`{name}` is defined here and is also your function's name; rename one"))
        );
        return Ok(());
    }
    if !is_by_name || detector.peer(registry).is_some() {
        return Ok(());
    }
    if let Err(error) = registry.build(&detector.spec, folder) {
        let wrong_key = error.downcast_ref::<ParamError>().map(|error| error.key.as_str());
        let culprit = params.iter().map(|(key, _)| key).find(|key| key.text().ok() == wrong_key);
        return Err(culprit.unwrap_or(node).locate(error));
    }
    let is_plain = detector.wiring == Wiring::default();
    ensure!(is_plain, node.error("a built-in detector needs no `expects`, `returns` or `output`; remove them"));
    Ok(())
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
    if matches!(node.value, Value::Text(_)) { node.string() } else { Ok(node.to_json()?.to_string()) }
}

/// An item of `trained_on` or `tuned_on`.
fn parse_seen_data(node: &Node) -> Result<TrainingData> {
    if !matches!(node.value, Value::Map(_)) {
        return Ok(TrainingData { dataset: node.string()?, records: Vec::new() });
    }
    let fields = node.fields(&["name", "records"])?;
    Ok(TrainingData { dataset: fields.require("name")?.string()?, records: fields.list("records", Node::string)? })
}
