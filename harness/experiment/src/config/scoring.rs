use anyhow::{Result, ensure};
use qrsbench_score::{Matching, Protocol};

use crate::yaml::{Node, Value};

const MOST_PROTOCOLS: usize = 100;
const KEYS: [&str; 8] =
    ["name", "window_ms", "start_s", "count", "skip_flutter", "found_ms", "true_ms", "sample_beats"];

/// One protocol or a list of them.
pub(super) fn parse_all(node: Option<&Node>) -> Result<Vec<Protocol>> {
    let Some(node) = node else { return Ok(vec![Protocol::default()]) };
    let protocols = node.each(|node| Ok((parse(node)?, node.clone())))?;
    ensure!(
        protocols.len() <= MOST_PROTOCOLS,
        node.error(format!("the limit is {MOST_PROTOCOLS} protocols; remove some"))
    );
    super::distinct(protocols.iter().map(|(protocol, node)| (&protocol.name, node)), "protocol", "give each a `name`")?;
    Ok(protocols.into_iter().map(|protocol| protocol.0).collect())
}

fn parse(node: &Node) -> Result<Protocol> {
    let standard = Protocol::default();
    if matches!(&node.value, Value::Text(name) if *name == standard.name) {
        return Ok(standard);
    }
    let fields = node.fields(&KEYS)?;
    let matching = match (fields.optional("found_ms", range)?, fields.optional("true_ms", range)?) {
        (None, None) => Matching::OneToOne,
        (Some(found_ms), true_ms) => Matching::Any { found_ms, true_ms: true_ms.unwrap_or(found_ms) },
        (None, Some(_)) => return Err(node.error("`true_ms` needs `found_ms` beside it")),
    };
    let mut protocol = Protocol {
        window_ms: fields.optional("window_ms", |node| node.number(0.0..=10_000.0))?.unwrap_or(standard.window_ms),
        start_s: fields.optional("start_s", |node| node.number(0.0..=1e7))?.unwrap_or(standard.start_s),
        counted: fields.optional("count", Node::parse)?.unwrap_or(standard.counted),
        skip_flutter: fields.optional("skip_flutter", Node::parse)?.unwrap_or(standard.skip_flutter),
        sample_beats: fields.optional("sample_beats", |node| node.number(1.0..=1e6))?,
        matching,
        ..standard.clone()
    };
    protocol.name = fields.optional("name", Node::string)?.unwrap_or_else(|| name_of(&protocol, &standard));
    Ok(protocol)
}

/// Only the standard's rules get the standard's name.
fn name_of(protocol: &Protocol, standard: &Protocol) -> String {
    if *standard != (Protocol { window_ms: standard.window_ms, start_s: standard.start_s, ..protocol.clone() }) {
        return "custom".to_owned();
    }
    let changed =
        [("window_ms", protocol.window_ms, standard.window_ms), ("start_s", protocol.start_s, standard.start_s)];
    let settings = changed
        .into_iter()
        .filter(|(_, ours, usual)| ours != usual)
        .map(|(key, ours, _)| (key.into(), ours.to_string()));
    crate::Spec { name: standard.name.clone(), settings: settings.collect() }.to_string()
}

fn range(node: &Node) -> Result<[f64; 2]> {
    match node.each(|end| end.number(-10_000.0..=10_000.0))?[..] {
        [from, to] if from <= to => Ok([from, to]),
        _ => Err(node.error("expected a range in ms, as in [0, 250]")),
    }
}
