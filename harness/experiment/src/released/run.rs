use std::path::Path;

use anyhow::Result;
use qrsbench_api::{Signal, Trace};
use qrsbench_records::catalogue::Database;

use super::config::{Config, DetectorConfig};
use crate::contender::{Builder, Contender, Detections, Question, Wanted};
use crate::stored::{RunFolder, Shard};
use crate::{Observer, PlannedRun, Registry, RunSettings, RunStats, Species, missing_data};

#[deprecated = "use `PlannedRun`"]
pub struct Plan {
    pub config: Config,
    pub warnings: Vec<String>,
    planned: PlannedRun,
}

impl Plan {
    pub fn new(config: Config, registry: &Registry, data: &Path) -> Result<Self> {
        let planned = PlannedRun::new(config.to_experiment()?, registry, data)?;
        Ok(Self { config, warnings: planned.warnings.clone(), planned })
    }
}

#[deprecated = "use `RunSettings`"]
pub struct RunOptions {
    pub threads: usize,
    pub shard: Option<Shard>,
    pub command: String,
}

#[deprecated = "use `PlannedRun::run`"]
pub fn run(plan: &Plan, folder: &RunFolder, options: &RunOptions, observer: &dyn Observer) -> Result<RunStats> {
    let (threads, shard, command) = (options.threads, options.shard, options.command.clone());
    plan.planned.run(folder, &RunSettings { threads, shard, command, revision: None }, observer)
}

#[deprecated = "use `missing_data`"]
pub fn needed_downloads(config: &Config, data: &Path) -> Vec<(&'static Database, Vec<String>)> {
    missing_data(&config.datasets, &config.noise.iter().map(|noise| noise.to_sweep()).collect::<Vec<_>>(), data)
}

impl Builder<'_> {
    #[deprecated = "use `start`"]
    pub fn build(&mut self, config: &DetectorConfig) -> Result<Contender> {
        self.start(&config.to_setup(None))
    }
}

type Answer = Result<Detections, String>;

impl Contender {
    #[deprecated = "use `detect`"]
    pub fn run(&self, leads: &[Signal<'_>], wanted: Wanted, trace: &mut Trace) -> Answer {
        self.run_for(leads, wanted, Species::HUMAN, trace)
    }

    #[deprecated = "use `detect`"]
    pub fn run_for(&self, leads: &[Signal<'_>], wanted: Wanted, species: Species, trace: &mut Trace) -> Answer {
        self.detect(leads, Question::new(wanted, species), trace).map_err(|error| error.to_string())
    }

    #[deprecated = "use `detect`"]
    pub fn examine(&self, leads: &[Signal<'_>], wanted: Wanted, species: Species, trace: &mut Trace) -> Answer {
        let question = Question { assessed: true, ..Question::new(wanted, species) };
        self.detect(leads, question, trace).map_err(|error| error.to_string())
    }
}
