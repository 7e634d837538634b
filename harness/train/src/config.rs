//! The training config.

use std::path::Path;

use anyhow::{Result, ensure};
use qrsbench_experiment::config::DatasetConfig;
use qrsbench_experiment::yaml::{self, Node};
use qrsbench_network::{Network, Shape};
use qrsbench_robust::wave_view;

use crate::base::{Base, extends};
use crate::task::{Marks, Task, wave_marker};

const KEYS: [&str; 12] = [
    "detector",
    "marks",
    "start_from",
    "channels",
    "dilations",
    "datasets",
    "automatic",
    "noise",
    "steps",
    "batch",
    "learning_rate",
    "seed",
];
const DEFAULT_DILATIONS: [usize; 6] = [1, 2, 4, 8, 16, 1];
const NOISE_RECORDS: [&str; 3] = ["bw", "em", "ma"];

/// What to train, on which data and for how long. `docs/training.md` describes the keys.
pub struct TrainConfig {
    /// The config as it was written, which goes into the weights file.
    pub text: String,
    /// What the network learns.
    pub task: Task,
    /// The network's layers, from input to output.
    pub layers: Vec<Shape>,
    /// Datasets whose beats people marked.
    pub datasets: Vec<DatasetConfig>,
    /// Datasets whose marks were made by a program. They count only where Pan-Tompkins agrees with them.
    pub automatic: Vec<DatasetConfig>,
    /// Noise records of nstdb.
    pub noise: Vec<String>,
    /// The number of steps of gradient descent.
    pub steps: usize,
    /// The number of examples in each step.
    pub batch: usize,
    /// The learning rate at its highest, after the warm-up.
    pub learning_rate: f64,
    /// Decides the first weights and every example.
    pub seed: u64,
}

impl TrainConfig {
    /// Reads the YAML in `bytes`. `path` names the file in errors, and other paths are relative to it.
    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self> {
        let root = yaml::parse(path, bytes)?;
        let fields = root.fields(&KEYS)?;
        let dataset = |node: &Node| DatasetConfig::parse(node, path.parent().unwrap_or(Path::new("")));
        let task: Task = fields.require("detector")?.parse()?;
        let channels = fields.optional("channels", |node| node.number(1.0..=128.0))?.unwrap_or(task.default_channels());
        let dilations = match task {
            Task::Robust => fields.optional("dilations", |list| list.each(|node| node.number(1.0..=64.0)))?,
            Task::Neural => None,
        };
        let dilations = dilations.unwrap_or(DEFAULT_DILATIONS.to_vec());
        let marks_waves = task == Task::Robust && fields.optional("marks", Node::parse)? == Some(Marks::Waves);
        let noise = |node: &Node| {
            ensure!(NOISE_RECORDS.contains(&node.text()?), node.error("expected bw, em or ma"));
            node.string()
        };
        let config = Self {
            text: qrsbench_records::text::decode(path, bytes)?.into_owned(),
            task,
            layers: if marks_waves { wave_marker(channels, &dilations) } else { task.layers(channels, &dilations) },
            datasets: fields.list("datasets", dataset)?,
            automatic: if marks_waves { Vec::new() } else { fields.list("automatic", dataset)? },
            noise: fields.list("noise", noise)?,
            steps: fields.require("steps")?.number(1.0..=1e8)?,
            batch: fields.optional("batch", |node| node.number(1.0..=1024.0))?.unwrap_or(16),
            learning_rate: fields.optional("learning_rate", |node| node.number(1e-6..=1.0))?.unwrap_or(0.005),
            seed: fields.optional("seed", |node| node.number::<usize>(0.0..=1e18))?.unwrap_or(1) as u64,
        };
        if task == Task::Robust
            && !marks_waves
            && let Some(node) = fields.get("start_from")
        {
            check_base(node, &config.layers)?;
        }
        fields.refuse_unused("for this detector")?;
        Ok(config)
    }

    /// Whether this is `robust`'s wave network.
    pub(crate) fn marks_waves(&self) -> bool {
        self.layers.last().is_some_and(|last| last.outputs == wave_view::OUTPUTS)
    }

    /// The network that `start_from` names. It is read from the text, as the public fields are fixed.
    pub(crate) fn base(&self) -> Result<Option<Network>> {
        let root = yaml::parse(Path::new("the training config"), self.text.as_bytes())?;
        root.fields(&KEYS)?.optional("start_from", |node| node.parse::<Base>()?.network())
    }
}

fn check_base(node: &Node, layers: &[Shape]) -> Result<()> {
    let base = node.parse::<Base>()?.network()?;
    let context = base.layers.iter().map(|layer| layer.shape).filter(|shape| shape.residual);
    let (channels, dilations): (Vec<usize>, Vec<usize>) = context.map(|shape| (shape.inputs, shape.dilation)).unzip();
    let needs = format!("this base needs `channels: {}`, and `dilations` that begin with {dilations:?}", channels[0]);
    ensure!(extends(layers, &base), node.error(needs));
    Ok(())
}
