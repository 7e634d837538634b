//! One entry of a config's `noise`: what is done to the signals, and at which levels.

use std::path::Path;

use anyhow::{Result, ensure};
use qrsbench_api::{Millis, suggestion};
use qrsbench_noise::{Degradation, Schedule, Unit};

use super::noise::{KIND_KEYS, KINDS, NoiseKind};
use crate::yaml::{Fields, Node, ensure_distinct};

const KEYS: [&str; 4] = ["packet_ms", "name", "schedule", "repeats"];
const DEGRADATIONS: [&str; 3] = ["rate", "bits", "loss"];
const USUAL_PACKET: Millis = Millis(100.0);

/// One disturbance, with the levels that it is tried at.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sweep {
    /// What the `noise` column says.
    pub label: String,
    /// What is done to the signals.
    pub disturbance: Disturbance,
    /// What the levels are given in.
    pub unit: Unit,
    /// There is at least one.
    pub levels: Vec<f64>,
    /// How many seeds it is run with.
    pub repeats: usize,
    pub(crate) node: Node,
}

/// What is done to a signal.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Disturbance {
    /// Noise is added to it.
    Noise(NoiseKind, Schedule),
    /// Something is taken from it.
    Degraded(Degradation),
}

pub(super) fn repeats(node: &Node) -> Result<usize> {
    node.number(1.0..=10_000.0)
}

/// Entries without a `name` that are of one kind are told apart by their settings, and then by their unit.
pub(crate) fn parse_all(config: &Fields<'_>, folder: &Path) -> Result<Vec<Sweep>> {
    let default_repeats = config.optional("repeats", repeats)?.unwrap_or(1);
    let mut sweeps = config.list("noise", |node| parse(node, folder, default_repeats))?;
    let with_unit: fn(&Sweep) -> String = |sweep| format!("{} ({})", sweep.label, sweep.unit.key());
    for longer_label in [Sweep::description, with_unit] {
        let labels: Vec<String> = sweeps.iter().map(|(sweep, _)| sweep.label.clone()).collect();
        for (sweep, _) in sweeps.iter_mut().filter(|(_, is_named)| !is_named) {
            if labels.iter().filter(|&label| *label == sweep.label).count() > 1 {
                sweep.label = longer_label(sweep);
            }
        }
    }
    let labels = sweeps.iter().map(|(sweep, _)| (sweep.label.clone(), &sweep.node));
    ensure_distinct(labels, "noise", "join the two entries, or give one a `name`")?;
    Ok(sweeps.into_iter().map(|(sweep, _)| sweep).collect())
}

/// With whether the config gives it a name.
fn parse(node: &Node, folder: &Path, default_repeats: usize) -> Result<(Sweep, bool)> {
    let fields = node.fields(&[&KIND_KEYS[..], &Unit::ALL.map(Unit::key), &KEYS].concat())?;
    let kind = fields.require("kind")?.text()?;
    let disturbance = Disturbance::parse(&fields, folder)?;
    let units = match disturbance {
        Disturbance::Noise(..) => Unit::OF_NOISE.to_vec(),
        Disturbance::Degraded(degradation) => vec![degradation.unit()],
    };
    let mut given = Vec::new();
    for &unit in &units {
        let level = |node: &Node| match unit {
            Unit::Bits => node.number::<usize>(unit.range()).map(|bits| bits as f64),
            _ => node.number(unit.range()),
        };
        given.push((unit, fields.list(unit.key(), level)?));
    }
    given.retain(|(_, levels)| !levels.is_empty());
    let keys = units.iter().map(|unit| format!("`{}`", unit.key())).collect::<Vec<_>>().join(", ");
    let choice = if units.len() > 1 { "exactly one of " } else { "" };
    ensure!(given.len() == 1, node.error(format!("give the levels under {choice}{keys}")));
    let (unit, levels) = given.remove(0);
    ensure_distinct(levels.iter().map(|level| (level.to_string(), node)), "level", "remove one")?;

    let name = fields.optional("name", Node::string)?;
    let repeats = fields.optional("repeats", repeats)?.unwrap_or(default_repeats);
    let label = name.clone().unwrap_or(kind.to_owned());
    fields.refuse_unused(&format!("on `{kind}` noise"))?;
    ensure!(label != "none", node.error("`none` stands for the clean signal; choose another name"));
    Ok((Sweep { label, disturbance, unit, levels, repeats, node: node.clone() }, name.is_some()))
}

impl Disturbance {
    fn parse(fields: &Fields<'_>, folder: &Path) -> Result<Self> {
        let node = fields.require("kind")?;
        Ok(match node.text()? {
            "rate" => Self::Degraded(Degradation::Rate),
            "bits" => Self::Degraded(Degradation::Bits),
            "loss" => {
                let packet = fields.optional("packet_ms", |node| node.number(1.0..=600_000.0))?;
                Self::Degraded(Degradation::Loss(packet.unwrap_or(USUAL_PACKET)))
            }
            name => {
                let hint = suggestion(name, KINDS.iter().chain(&DEGRADATIONS));
                ensure!(KINDS.contains(&name), node.error(format!("unknown noise kind `{name}`; {hint}")));
                let schedule = fields.optional("schedule", Node::parse)?.unwrap_or(Schedule::Continuous);
                Self::Noise(NoiseKind::parse(fields, folder)?, schedule)
            }
        })
    }
}

impl Sweep {
    /// Everything but the level and the seed that decides the signal. Seeds are derived from it.
    pub fn description(&self) -> String {
        match &self.disturbance {
            Disturbance::Noise(kind, schedule) => kind.describe(*schedule),
            Disturbance::Degraded(Degradation::Loss(packet)) => format!("loss of packets of {} ms", packet.0),
            Disturbance::Degraded(Degradation::Rate) => "rate".to_owned(),
            Disturbance::Degraded(_) => "bits".to_owned(),
        }
    }

    /// The noise that it adds, if it adds any.
    pub(crate) fn noise(&self) -> Option<&NoiseKind> {
        if let Disturbance::Noise(kind, _) = &self.disturbance { Some(kind) } else { None }
    }

    /// The records of nstdb that it plays.
    pub(crate) fn nstdb_records(&self) -> Vec<String> {
        self.noise().map(NoiseKind::nstdb_records).unwrap_or_default()
    }
}
