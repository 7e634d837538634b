//! The signals that each record is run as: clean, and with each noise at each level and seed.

use std::path::Path;

use anyhow::Result;
use qrsbench_noise::{Kind, Level};
use qrsbench_records::files::InputFile;

use crate::config::NoiseConfig;

/// A noise whose recordings have been read.
pub struct LoadedNoise {
    pub config: NoiseConfig,
    pub kind: Kind,
    pub files: Vec<InputFile>,
}

#[derive(Debug, Clone, Copy)]
pub struct Condition {
    /// An index into the plan's noises, and the level. It is `None` for the clean signal.
    pub noise: Option<(usize, Level)>,
    pub seed: u64,
}

/// The index of the clean signal among the conditions.
pub const CLEAN: usize = 0;

impl LoadedNoise {
    pub fn load(config: &NoiseConfig, data: &Path) -> Result<Self> {
        let mut files = Vec::new();
        let kind = config.kind.load(data, &mut files).map_err(|error| config.node.locate(error))?;
        Ok(Self { config: config.clone(), kind, files })
    }

    /// A noise that every seed makes alike is run once.
    fn repeats(&self) -> usize {
        if self.kind.is_random(self.config.schedule) { self.config.repeats } else { 1 }
    }
}

/// How many conditions [`list`] would give.
pub fn count(noises: &[LoadedNoise]) -> usize {
    1 + noises.iter().map(|noise| noise.repeats() * noise.config.levels.len()).sum::<usize>()
}

pub fn list(noises: &[LoadedNoise], first_seed: u64) -> Vec<Condition> {
    let mut conditions = vec![Condition { noise: None, seed: first_seed }];
    for (index, noise) in noises.iter().enumerate() {
        for seed in (first_seed..).take(noise.repeats()) {
            for &level in &noise.config.levels {
                conditions.push(Condition { noise: Some((index, level)), seed });
            }
        }
    }
    conditions
}
