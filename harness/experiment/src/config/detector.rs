//! One detector of a config, and how it is reached.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use qrsbench_api::TrainingData;
use qrsbench_records::LeadChoice;

use crate::peers::{self, EVERY_PEER, Peer};
use crate::registry::Registry;
use crate::spec::Spec;
use crate::yaml::{Fields, Node, Value};

/// What [`ProgramConfig::python`] holds for a peer, whose adapter is built in. No module can have this name.
const PEER_TARGET: &str = "<peer>";

/// One detector with one value for each setting. A grid gives many of them.
#[derive(Debug, Clone)]
pub struct DetectorConfig {
    /// Its name and its settings.
    pub spec: Spec,
    /// How it is reached.
    pub route: Route,
    /// The leads to use in place of each dataset's.
    pub leads: Option<Vec<LeadChoice>>,
    /// The data that the config says it has learned from.
    pub trained_on: Vec<TrainingData>,
    /// The parameters that a grid varies.
    pub grid: Vec<String>,
    /// Whether it is only shown beside the delineators where its files exist, and not ranked.
    pub comparison: bool,
}

/// How a detector is reached.
#[derive(Debug, Clone, PartialEq)]
pub enum Route {
    /// It is known by name: a Rust detector of the registry, or else a peer.
    Registry,
    /// It is Python or another program.
    Program(ProgramConfig),
    /// Its marks were made elsewhere.
    Annotations {
        /// Where their files are, if not beside the records.
        folder: Option<PathBuf>,
        /// The ending of those files.
        annotator: Option<String>,
    },
}

/// A detector that runs as another process.
#[derive(Debug, Clone, PartialEq)]
pub struct ProgramConfig {
    /// `file.py:function` or `module:function`.
    pub python: Option<String>,
    /// The program and its arguments. With `python` it is the interpreter, or empty for the default one.
    pub command: Vec<String>,
    /// The longest that it may take for one signal.
    pub timeout: Duration,
    /// Further files whose change makes stored detections stale.
    pub depends_on: Vec<PathBuf>,
}

impl ProgramConfig {
    /// The timeout of a detector that sets none.
    pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(300);

    /// How to run a peer with another Python or timeout than the default. `interpreter` may be empty.
    pub fn for_peer(interpreter: Vec<String>, timeout: Duration) -> Self {
        Self { python: Some(PEER_TARGET.to_owned()), command: interpreter, timeout, depends_on: Vec::new() }
    }

    /// Whether it runs a peer, and so needs no script on disk.
    pub fn is_for_peer(&self) -> bool {
        self.python.as_deref() == Some(PEER_TARGET)
    }

    fn parse(python: Option<String>, command: Vec<String>, fields: &Fields<'_>, folder: &Path) -> Result<Self> {
        let timeout = fields.optional("timeout_s", |node| node.number(0.01..=1e6).map(Duration::from_secs_f64))?;
        let depends_on = fields.list("depends_on", |node| node.path_from(folder))?;
        Ok(Self { python, command, timeout: timeout.unwrap_or(Self::DEFAULT_TIMEOUT), depends_on })
    }
}

impl DetectorConfig {
    /// A detector that uses each dataset's leads, and belongs to no grid.
    pub fn new(spec: Spec, route: Route) -> Self {
        Self { spec, route, leads: None, trained_on: Vec::new(), grid: Vec::new(), comparison: false }
    }

    /// The peer that it is, if it is one. A Rust detector or a host's function of the same name comes first.
    pub fn peer(&self, registry: &Registry) -> Option<&'static Peer> {
        let peer = peers::find(&self.spec.name)?;
        match &self.route {
            Route::Registry if registry.find(peer.name).is_err() && registry.function(peer.name).is_none() => {
                Some(peer)
            }
            Route::Program(program) if program.is_for_peer() => Some(peer),
            _ => None,
        }
    }

    /// Whether it is the word that stands for every peer.
    pub(super) fn is_every_peer(&self) -> bool {
        let is_by_name = match &self.route {
            Route::Registry => true,
            Route::Program(program) => program.is_for_peer(),
            Route::Annotations { .. } => false,
        };
        is_by_name && self.spec.name == EVERY_PEER
    }
}

impl Route {
    pub(super) fn parse(name: &str, fields: &Fields<'_>, folder: &Path) -> Result<Self> {
        if let Some(target) = fields.get("python") {
            let interpreter = fields.list("interpreter", Node::path_text)?;
            return Ok(Self::Program(ProgramConfig::parse(Some(target.path_text()?), interpreter, fields, folder)?));
        }
        if let Some(command) = fields.get("command") {
            let is_list = matches!(command.value, Value::List(_)) || !command.text()?.contains(' ');
            ensure!(
                is_list,
                command.error("no shell is used, so write the command as a list: [program, argument, ...]")
            );
            // Only the program is surely a path. An argument may be a script of several lines.
            command.each(|word| Ok(word.clone()))?[0].path_text()?;
            return Ok(Self::Program(ProgramConfig::parse(None, command.each(Node::string)?, fields, folder)?));
        }
        let annotator = fields.optional("annotator", |node| Ok(node.text()?.trim_start_matches('.').to_owned()))?;
        let marks = fields.optional("annotations", |node| node.path_from(folder))?;
        if marks.is_some() || annotator.is_some() {
            return Ok(Self::Annotations { folder: marks, annotator });
        }
        let is_peer = name == EVERY_PEER || peers::find(name).is_some();
        if is_peer && (fields.get("interpreter").is_some() || fields.get("timeout_s").is_some()) {
            let interpreter = fields.list("interpreter", Node::string)?;
            return Ok(Self::Program(ProgramConfig::parse(Some(PEER_TARGET.to_owned()), interpreter, fields, folder)?));
        }
        Ok(Self::Registry)
    }
}
