//! The training config.

use std::path::Path;

use anyhow::{Result, ensure};
use qrsbench_experiment::config::DatasetConfig;
use qrsbench_experiment::yaml::{self, Node};
use qrsbench_network::Shape;

use crate::Task;

const KEYS: [&str; 10] =
    ["detector", "channels", "dilations", "datasets", "automatic", "noise", "steps", "batch", "learning_rate", "seed"];

pub struct TrainConfig {
    pub text: String,
    pub task: Task,
    pub layers: Vec<Shape>,
    pub datasets: Vec<DatasetConfig>,
    /// Datasets whose marks were made by a program. They count only where Pan-Tompkins agrees with them.
    pub automatic: Vec<DatasetConfig>,
    /// Noise records of nstdb.
    pub noise: Vec<String>,
    pub steps: usize,
    pub batch: usize,
    pub learning_rate: f64,
    pub seed: u64,
}

impl TrainConfig {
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
        let noise = |node: &Node| {
            ensure!(["bw", "em", "ma"].contains(&node.text()?), node.error("expected bw, em or ma"));
            node.string()
        };
        let config = Self {
            text: qrsbench_records::text::decode(path, bytes)?.into_owned(),
            task,
            layers: task.layers(channels, &dilations.unwrap_or(vec![1, 2, 4, 8, 16, 1])),
            datasets: fields.list("datasets", dataset)?,
            automatic: fields.list("automatic", dataset)?,
            noise: fields.list("noise", noise)?,
            steps: fields.require("steps")?.number(1.0..=1e8)?,
            batch: fields.optional("batch", |node| node.number(1.0..=1024.0))?.unwrap_or(16),
            learning_rate: fields.optional("learning_rate", |node| node.number(1e-6..=1.0))?.unwrap_or(0.005),
            seed: fields.optional("seed", |node| node.number::<usize>(0.0..=1e18))?.unwrap_or(1) as u64,
        };
        fields.refuse_unused("for this detector")?;
        Ok(config)
    }
}
