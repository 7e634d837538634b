use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use qrsbench_api::TrainingData;
use qrsbench_noise::{Level, Schedule, Strength, Unit};
use qrsbench_records::LeadChoice;
use qrsbench_score::Protocol;

use crate::config::{
    DatasetConfig, DetectorSetup, Disturbance, Drawing, Experiment, KEYS, MarkFiles, NoiseKind, Process, Reach,
    ReadFile, Sweep, entry, latex_columns, sweep,
};
use crate::peers::Peer;
use crate::stored::PublishedRow;
use crate::{Registry, Spec, yaml};

/// What [`ProgramConfig::python`] holds for a peer. No module can have this name.
const PEER_TARGET: &str = "<peer>";

#[deprecated = "use `Experiment`"]
pub struct Config {
    pub file: PathBuf,
    pub text: String,
    pub name: String,
    pub description: String,
    pub notes: Vec<String>,
    pub datasets: Vec<DatasetConfig>,
    pub detectors: Vec<DetectorConfig>,
    pub noise: Vec<NoiseConfig>,
    pub protocols: Vec<Protocol>,
    pub seed: u64,
    pub published: Vec<PublishedRow>,
    pub drawings: Vec<Drawing>,
}

#[deprecated = "use `Sweep`"]
#[derive(Debug, Clone)]
pub struct NoiseConfig {
    pub label: String,
    pub kind: NoiseKind,
    pub levels: Vec<Level>,
    pub schedule: Schedule,
    pub repeats: usize,
    node: yaml::Node,
}

#[deprecated = "use `DetectorSetup`"]
#[derive(Debug, Clone)]
pub struct DetectorConfig {
    pub spec: Spec,
    pub route: Route,
    pub leads: Option<Vec<LeadChoice>>,
    pub trained_on: Vec<TrainingData>,
    pub grid: Vec<String>,
    pub comparison: bool,
}

#[deprecated = "use `Reach`"]
#[derive(Debug, Clone, PartialEq)]
pub enum Route {
    Registry,
    Program(ProgramConfig),
    Annotations { folder: Option<PathBuf>, annotator: Option<String> },
}

#[deprecated = "use `Reach` and `Process`"]
#[derive(Debug, Clone, PartialEq)]
pub struct ProgramConfig {
    pub python: Option<String>,
    pub command: Vec<String>,
    pub timeout: Duration,
    pub depends_on: Vec<PathBuf>,
}

impl Config {
    pub fn load(path: &Path, registry: &Registry) -> Result<Self> {
        Experiment::load(path, registry).map(Self::of)
    }

    pub fn load_with(path: &Path, registry: &Registry, read: ReadFile<'_>) -> Result<Self> {
        Experiment::load_with(path, registry, read).map(Self::of)
    }

    pub fn folder(&self) -> &Path {
        self.file.parent().unwrap_or(Path::new(""))
    }

    fn of(experiment: Experiment) -> Self {
        let detectors = experiment.detectors.iter().map(DetectorConfig::of).collect();
        let Experiment {
            file,
            text,
            name,
            description,
            notes,
            datasets,
            noise,
            protocols,
            seed,
            published,
            drawings,
            ..
        } = experiment;
        let noise = noise.into_iter().filter_map(NoiseConfig::of).collect();
        Self { file, text, name, description, notes, datasets, detectors, noise, protocols, seed, published, drawings }
    }

    /// The keys that have no field here are read from the text again. That of a config built in code may be anything.
    pub(super) fn to_experiment(&self) -> Result<Experiment> {
        let root = yaml::parse(&self.file, self.text.as_bytes()).ok();
        let fields = root.as_ref().and_then(|root| root.fields(KEYS).ok());
        let key = |name| fields.as_ref().and_then(|fields| fields.get(name));
        let written = key("detectors").map(|list| entry::parse_all(list, self.folder(), None)).transpose()?;
        let setup = |detector: &DetectorConfig| {
            detector.to_setup(written.iter().flatten().find(|written| written.spec == detector.spec))
        };
        let mut sweeps =
            fields.as_ref().map(|fields| sweep::parse_all(fields, self.folder())).transpose()?.unwrap_or_default();
        sweeps.retain(|sweep| NoiseConfig::of(sweep.clone()).is_none());
        Ok(Experiment {
            file: self.file.clone(),
            text: self.text.clone(),
            name: self.name.clone(),
            description: self.description.clone(),
            notes: self.notes.clone(),
            datasets: self.datasets.clone(),
            detectors: self.detectors.iter().map(setup).collect(),
            noise: self.noise.iter().map(NoiseConfig::to_sweep).chain(sweeps).collect(),
            protocols: self.protocols.clone(),
            seed: self.seed,
            published: self.published.clone(),
            drawings: self.drawings.clone(),
            latex_columns: key("latex_columns").map(latex_columns).transpose()?.unwrap_or_default(),
            baseline: key("baseline").cloned(),
            warnings: Vec::new(),
        })
    }
}

impl NoiseConfig {
    pub fn description(&self) -> String {
        self.to_sweep().description()
    }

    /// It is `None` for a sweep that version 0.1.0 did not have.
    fn of(Sweep { label, disturbance, unit, levels, repeats, node }: Sweep) -> Option<Self> {
        let Disturbance::Noise(kind, schedule) = disturbance else { return None };
        let level = match unit {
            Unit::SnrDb => Level::SnrDb,
            Unit::Millivolts => Level::Millivolts,
            Unit::Relative => Level::Relative,
            _ => return None,
        };
        Some(Self { label, kind, levels: levels.into_iter().map(level).collect(), schedule, repeats, node })
    }

    pub(super) fn to_sweep(&self) -> Sweep {
        let Self { label, kind, levels, schedule, repeats, node } = self.clone();
        let unit = levels.first().map_or(Unit::SnrDb, |&level| Strength::from(level).unit);
        let levels = levels.into_iter().map(Level::value).collect();
        Sweep { label, disturbance: Disturbance::Noise(kind, schedule), unit, levels, repeats, node }
    }
}

impl DetectorConfig {
    pub fn new(spec: Spec, route: Route) -> Self {
        Self { spec, route, leads: None, trained_on: Vec::new(), grid: Vec::new(), comparison: false }
    }

    pub fn peer(&self, registry: &Registry) -> Option<&'static Peer> {
        self.to_setup(None).peer(registry)
    }

    fn of(setup: &DetectorSetup) -> Self {
        let DetectorSetup { spec, reach, process, leads, trained_on, grid, comparison, .. } = setup.clone();
        let is_usual = process == Process::default();
        let Process { interpreter, timeout, depends_on, .. } = process;
        let program = |python, command| Route::Program(ProgramConfig { python, command, timeout, depends_on });
        let route = match reach {
            Reach::Python(target) => program(Some(target), interpreter),
            Reach::Command(words) | Reach::FileProgram(words, _) => program(None, words),
            Reach::Matlab(function) => program(None, vec![function.file]),
            Reach::Annotations(MarkFiles { folder, annotator }) => Route::Annotations { folder, annotator },
            Reach::Name if !is_usual => program(Some(PEER_TARGET.to_owned()), interpreter),
            _ => Route::Registry,
        };
        Self { spec, route, leads, trained_on, grid, comparison }
    }

    /// What has no field here is taken from the detector as the config's text has it.
    pub(super) fn to_setup(&self, written: Option<&DetectorSetup>) -> DetectorSetup {
        let Self { spec, route, leads, trained_on, grid, comparison } = self.clone();
        let mut setup = written.cloned().unwrap_or_else(|| DetectorSetup::new(spec, Reach::Name));
        if Self::of(&setup).route != route {
            (setup.reach, setup.process) = route.into_parts();
        }
        DetectorSetup { leads, trained_on, grid, comparison, ..setup }
    }
}

impl Route {
    fn into_parts(self) -> (Reach, Process) {
        match self {
            Self::Registry => (Reach::Name, Process::default()),
            Self::Annotations { folder, annotator } => {
                (Reach::Annotations(MarkFiles { folder, annotator }), Process::default())
            }
            Self::Program(ProgramConfig { python, command, timeout, depends_on }) => {
                let (reach, interpreter) = match python {
                    Some(target) if target == PEER_TARGET => (Reach::Name, command),
                    Some(target) => (Reach::Python(target), command),
                    None => (Reach::Command(command), Vec::new()),
                };
                (reach, Process { interpreter, timeout, depends_on })
            }
        }
    }
}

impl ProgramConfig {
    pub const DEFAULT_TIMEOUT: Duration = Process::DEFAULT_TIMEOUT;

    pub fn for_peer(interpreter: Vec<String>, timeout: Duration) -> Self {
        Self { python: Some(PEER_TARGET.to_owned()), command: interpreter, timeout, depends_on: Vec::new() }
    }

    pub fn is_for_peer(&self) -> bool {
        self.python.as_deref() == Some(PEER_TARGET)
    }
}
