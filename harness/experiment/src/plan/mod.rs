//! Everything that is decided before a signal is read: records, detectors and noise conditions.

mod dataset;
mod folder;
mod labelled;
mod manifest;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
pub(crate) use dataset::{Dataset, fetch_command};
pub use folder::find_marks;
pub(crate) use folder::{RecordFile, find_marks_in};
pub use labelled::{LabelledLead, labelled_leads};
use qrsbench_noise::{Kind, Level};
use qrsbench_records::catalogue::{self, Database};
use qrsbench_records::files::InputFile;

use crate::config::{Config, DetectorConfig, NoiseConfig, Route};
use crate::contender::{Builder, Contender};
use crate::{Registry, Spec};

/// Records × lead choices × detectors × noise conditions.
const MOST_JOBS: usize = 10_000_000;

pub struct Plan {
    pub config: Config,
    pub(crate) datasets: Vec<Dataset>,
    pub(crate) entrants: Vec<Entrant>,
    /// The detectors that vote on automatic references; empty if there is none to make.
    pub(crate) panel: Vec<Runner>,
    pub(crate) noises: Vec<LoadedNoise>,
    /// The clean signal first.
    pub(crate) conditions: Vec<Condition>,
    pub warnings: Vec<String>,
}

pub(crate) struct Entrant {
    pub config: DetectorConfig,
    pub source: MarkSource,
}

pub(crate) enum MarkSource {
    Runner(Runner),
    Files { folder: Option<PathBuf>, annotator: Option<String> },
}

pub(crate) struct Runner {
    pub contender: Contender,
    pub fingerprint: String,
}

pub(crate) struct LoadedNoise {
    pub config: NoiseConfig,
    pub kind: Kind,
    pub files: Vec<InputFile>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Condition {
    /// An index into the plan's noises, and the level; `None` for the clean signal.
    pub noise: Option<(usize, Level)>,
    pub seed: u64,
}

impl Runner {
    fn new(builder: &mut Builder<'_>, config: &DetectorConfig) -> Result<Self> {
        let contender = builder.build(config)?;
        Ok(Self { fingerprint: contender.fingerprint(), contender })
    }
}

impl Plan {
    /// `data` holds one folder a database.
    pub fn new(config: Config, registry: &Registry, data: &Path) -> Result<Self> {
        let mut warnings = Vec::new();
        let datasets: Vec<Dataset> = config
            .datasets
            .iter()
            .map(|dataset| Dataset::resolve(dataset, data, &mut warnings))
            .collect::<Result<_>>()?;
        for drawing in &config.drawings {
            let records = || datasets.iter().flat_map(|dataset| &dataset.records);
            let is_absent = |asked: &&String| !records().any(|record| catalogue::picks(asked, &record.name));
            if let Some(absent) = drawing.records.iter().find(is_absent) {
                warnings.push(
                    drawing.node.error(format!("record `{absent}` is not in this run, so it is not drawn")).to_string(),
                );
            }
        }

        let load = |noise: &NoiseConfig| {
            let mut files = Vec::new();
            let kind = noise.kind.load(data, &mut files).map_err(|error| noise.node.error(error))?;
            Ok(LoadedNoise { config: noise.clone(), kind, files })
        };
        let noises: Vec<LoadedNoise> = config.noise.iter().map(load).collect::<Result<_>>()?;
        let repeats =
            |noise: &LoadedNoise| if noise.kind.is_random(noise.config.schedule) { noise.config.repeats } else { 1 };
        let condition_count = 1 + noises.iter().map(|noise| repeats(noise) * noise.config.levels.len()).sum::<usize>();
        let inputs: usize = datasets.iter().map(|dataset| dataset.records.len() * dataset.config.leads.len()).sum();
        let jobs = inputs.max(1).saturating_mul(config.detectors.len()).saturating_mul(condition_count);
        let file = config.file.display();
        ensure!(
            jobs <= MOST_JOBS,
            "{file}: makes {jobs} jobs, over the limit of {MOST_JOBS}; split it into smaller configs"
        );
        let mut conditions = vec![Condition { noise: None, seed: config.seed }];
        for (index, noise) in noises.iter().enumerate() {
            for seed in (config.seed..).take(repeats(noise)) {
                conditions
                    .extend(noise.config.levels.iter().map(|&level| Condition { noise: Some((index, level)), seed }));
            }
        }

        let mut builder = Builder::new(registry, config.folder());
        let mut enter = |detector: &DetectorConfig| {
            let source = match &detector.route {
                Route::Annotations { folder, annotator } => {
                    if let Some(folder) = folder {
                        ensure!(
                            folder.is_dir(),
                            "{}: no such folder; paths are relative to the config",
                            folder.display()
                        );
                    }
                    MarkSource::Files { folder: folder.clone(), annotator: annotator.clone() }
                }
                _ => MarkSource::Runner(Runner::new(&mut builder, detector)?),
            };
            Ok(Entrant { config: detector.clone(), source })
        };
        let entrants = (config.detectors.iter())
            .map(|detector| enter(detector).with_context(|| format!("{file}: detector `{}`", detector.spec)))
            .collect::<Result<_>>()?;
        let voters = registry.entries().iter().filter(|entry| entry.votes && datasets.iter().any(Dataset::needs_panel));
        let panel = voters
            .map(|entry| Runner::new(&mut builder, &DetectorConfig::new(Spec::named(entry.name), Route::Registry)))
            .collect::<Result<_>>()?;
        Ok(Self { config, datasets, entrants, panel, noises, conditions, warnings })
    }
}

/// The databases that `config` needs and `data` lacks, each with the records to get (none for all).
/// Optional datasets are left for the user to fetch.
pub fn needed_downloads(config: &Config, data: &Path) -> Vec<(&'static Database, Vec<String>)> {
    let mut needed = Vec::new();
    for dataset in config.datasets.iter().filter(|dataset| dataset.path.is_none() && !dataset.optional) {
        let is_whole = || Dataset::resolve(dataset, data, &mut Vec::new()).is_ok_and(|found| found.is_complete());
        needed.extend(dataset.database().filter(|_| !is_whole()).map(|database| (database, dataset.records.clone())));
    }
    let mut noises: Vec<String> = config.noise.iter().flat_map(|noise| noise.kind.nstdb_records()).collect();
    noises.retain(|name| !folder::is_present(&data.join("nstdb").join(name)));
    needed.extend(catalogue::find("nstdb").filter(|_| !noises.is_empty()).map(|database| (database, noises)));
    needed
}

/// How many of a database's ECG records are in `data`.
pub fn records_present(database: &Database, data: &Path) -> usize {
    let listed = folder::list_records(&data.join(database.name), None).unwrap_or_default();
    listed
        .iter()
        .filter(|record| !database.noise_records.contains(&record.name.as_str()) && folder::is_present(&record.path))
        .count()
}
