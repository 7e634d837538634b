//! The signals that each record is run as: clean, and with each noise at each level and seed.

use std::path::Path;

use anyhow::Result;
use qrsbench_api::{Hertz, median};
use qrsbench_noise::{Degradation, Kind, Schedule, Strength};
use qrsbench_records::files::InputFile;

use crate::config::{Disturbance, Sweep};

/// A sweep whose recordings have been read.
pub struct LoadedNoise {
    pub config: Sweep,
    pub change: Change,
    pub files: Vec<InputFile>,
}

pub enum Change {
    Added(Kind, Schedule),
    Degraded(Degradation),
}

#[derive(Debug, Clone, Copy)]
pub struct Condition {
    /// An index into the plan's noises, and the level. It is `None` for the clean signal.
    pub noise: Option<(usize, Strength)>,
    pub seed: u64,
}

/// The index of the clean signal among the conditions.
pub const CLEAN: usize = 0;

impl Condition {
    /// Strips take room, so of a sweep only the middle level has them, with the first seed.
    pub fn has_strips(self, noises: &[LoadedNoise], first_seed: u64) -> bool {
        self.noise.is_none_or(|(index, level)| {
            self.seed == first_seed && median(&mut noises[index].config.levels.clone()) == Some(level.value)
        })
    }

    /// The rate at which a detector gets a lead of the rate `fs`.
    pub fn rate(self, noises: &[LoadedNoise], fs: Hertz) -> Hertz {
        match self.noise.map(|(index, level)| (&noises[index].change, level)) {
            Some((Change::Degraded(degradation), level)) => degradation.rate(level.value, fs),
            _ => fs,
        }
    }
}

impl LoadedNoise {
    pub fn load(config: &Sweep, data: &Path) -> Result<Self> {
        let mut files = Vec::new();
        let change = match &config.disturbance {
            Disturbance::Noise(kind, schedule) => {
                Change::Added(kind.load(data, &mut files).map_err(|error| config.node.locate(error))?, *schedule)
            }
            Disturbance::Degraded(degradation) => Change::Degraded(*degradation),
        };
        Ok(Self { config: config.clone(), change, files })
    }

    /// A signal that every seed makes alike is run once.
    fn repeats(&self) -> usize {
        let is_random = match &self.change {
            Change::Added(kind, schedule) => kind.is_random(*schedule),
            Change::Degraded(degradation) => matches!(degradation, Degradation::Loss(_)),
        };
        if is_random { self.config.repeats } else { 1 }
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
                conditions.push(Condition { noise: Some((index, noise.config.unit.of(level))), seed });
            }
        }
    }
    conditions
}
