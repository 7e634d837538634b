//! A config's `scoring`.

use anyhow::{Result, ensure};
use qrsbench_api::ParamValue;
use qrsbench_score::{Matching, Protocol};

use crate::spec::Spec;
use crate::yaml::{Node, Value, ensure_distinct};

const MAX_PROTOCOLS: usize = 100;
const KEYS: &[&str] = &[
    "name",
    "window_ms",
    "start_s",
    "end_s",
    "marked_span",
    "count",
    "skip_flutter",
    "found_ms",
    "true_ms",
    "sample_beats",
    "remove_delay",
    "wave_lead",
];

/// One protocol or a list of them.
pub(super) fn parse_all(node: Option<&Node>) -> Result<Vec<Protocol>> {
    let Some(node) = node else { return Ok(vec![Protocol::default()]) };
    let protocols = node.each(|node| Ok((parse(node)?, node.clone())))?;
    ensure!(
        protocols.len() <= MAX_PROTOCOLS,
        node.error(format!("the limit is {MAX_PROTOCOLS} protocols; remove some"))
    );
    ensure_distinct(
        protocols.iter().map(|(protocol, node)| (protocol.name.clone(), node)),
        "protocol",
        "give each a `name`",
    )?;
    Ok(protocols.into_iter().map(|protocol| protocol.0).collect())
}

fn parse(node: &Node) -> Result<Protocol> {
    let standard = Protocol::default();
    if matches!(&node.value, Value::Text(name) if *name == standard.name) {
        return Ok(standard);
    }
    let fields = node.fields(KEYS)?;
    let matching = match (fields.optional("found_ms", range)?, fields.optional("true_ms", range)?) {
        (None, None) => Matching::OneToOne,
        (Some(found_ms), true_ms) => Matching::Any { found_ms, true_ms: true_ms.unwrap_or(found_ms) },
        (None, Some(_)) => return Err(node.error("`true_ms` needs `found_ms` too")),
    };
    let mut protocol = Protocol {
        window_ms: fields.optional("window_ms", |node| node.number(0.0..=10_000.0))?.unwrap_or(standard.window_ms),
        start_s: fields.optional("start_s", |node| node.number(0.0..=1e7))?.unwrap_or(standard.start_s),
        end_s: fields.optional("end_s", |node| node.number(0.0..=1e7))?,
        marked_span: fields.optional("marked_span", Node::parse)?.unwrap_or(standard.marked_span),
        counted: fields.optional("count", Node::parse)?.unwrap_or(standard.counted),
        skip_flutter: fields.optional("skip_flutter", Node::parse)?.unwrap_or(standard.skip_flutter),
        sample_beats: fields.optional("sample_beats", |node| node.number(1.0..=1e6))?,
        remove_delay: fields.optional("remove_delay", Node::parse)?.unwrap_or(standard.remove_delay),
        wave_lead: fields.optional("wave_lead", Node::parse)?.unwrap_or(standard.wave_lead),
        matching,
        ..standard.clone()
    };
    let is_empty = protocol.end_s.is_some_and(|end_s| end_s <= protocol.start_s);
    ensure!(!is_empty, node.error("`end_s` must be after `start_s`"));
    protocol.name = fields.optional("name", Node::string)?.unwrap_or_else(|| name_of(&protocol, &standard));
    Ok(protocol)
}

/// Only the standard's rules get the standard's name.
fn name_of(protocol: &Protocol, standard: &Protocol) -> String {
    let Protocol { remove_delay, wave_lead, .. } = *protocol;
    if *protocol != (Protocol { remove_delay, wave_lead, ..protocol.standard_within(protocol.window_ms) }) {
        return "custom".to_owned();
    }
    let mut name = Spec::named(&standard.name);
    let mut add = |key: &str, value: String| name.settings.push((key.to_owned(), value));
    if protocol.window_ms != standard.window_ms {
        add("window_ms", protocol.window_ms.to_string());
    }
    if protocol.start_s != standard.start_s {
        add("start_s", protocol.start_s.to_string());
    }
    if let Some(end_s) = protocol.end_s {
        add("end_s", end_s.to_string());
    }
    if protocol.marked_span {
        add("marked_span", true.to_string());
    }
    if remove_delay {
        add("remove_delay", true.to_string());
    }
    if wave_lead != standard.wave_lead {
        add("wave_lead", wave_lead.show());
    }
    name.to_string()
}

fn range(node: &Node) -> Result<[f64; 2]> {
    match node.each(|end| end.number(-10_000.0..=10_000.0))?[..] {
        [from, to] if from <= to => Ok([from, to]),
        _ => Err(node.error("expected a range in ms, as in [0, 250]")),
    }
}
