//! A detector's `expects`, `returns` and `output`.

use anyhow::Result;
use qrsbench_api::suggestion;

use super::detector::Reach;
use crate::wiring::{MarkUnit, Wiring};
use crate::yaml::{Fields, Node};

/// Reads only the keys that a detector of this `reach` has a use for, so that the others are refused.
pub fn parse(fields: &Fields<'_>, reach: &Reach) -> Result<Wiring> {
    let mut wiring = Wiring::default();
    if let Some(node) = fields.get("expects") {
        let expects = node.fields(&["fs", "gain", "integers"])?;
        wiring.fs = expects.optional("fs", |node| node.number(10.0..=20_000.0))?;
        if !matches!(reach, Reach::Annotations(_)) {
            wiring.gain = expects.optional("gain", |node| node.number(-1e9..=1e9))?;
            wiring.integers = expects.optional("integers", Node::parse)?.unwrap_or(false);
        }
        expects.refuse_unused("for marks that were made elsewhere")?;
    }
    if let Some(node) = fields.get("returns") {
        let returns = node.fields(&["unit", "index_base", "delay_ms"])?;
        wiring.unit = returns.optional("unit", parse_unit)?.unwrap_or_default();
        wiring.index_base = returns.optional("index_base", |node| node.number(0.0..=1.0))?;
        wiring.delay_ms = returns.optional("delay_ms", |node| node.number(-10_000.0..=10_000.0))?.unwrap_or(0.0);
    }
    if matches!(reach, Reach::Python(_) | Reach::Matlab(_) | Reach::Name) {
        wiring.output = fields.optional("output", |node| node.number(1.0..=50.0))?;
    }
    Ok(wiring)
}

fn parse_unit(node: &Node) -> Result<MarkUnit> {
    let name = node.text()?;
    let unknown =
        || node.error(format!("unknown unit `{name}`; {}", suggestion(name, MarkUnit::ALL.map(MarkUnit::name))));
    MarkUnit::ALL.into_iter().find(|unit| unit.name().eq_ignore_ascii_case(name)).ok_or_else(unknown)
}
