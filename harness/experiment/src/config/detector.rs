//! One detector of a config, and how it is reached.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use qrsbench_api::{TrainingData, choice};
use qrsbench_records::LeadChoice;

use crate::peers::{self, EVERY_PEER, Peer};
use crate::registry::Registry;
use crate::spec::Spec;
use crate::wiring::Wiring;
use crate::yaml::{Fields, Node, Value};

/// One detector with one value for each setting. A grid gives many of them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DetectorSetup {
    /// Its name and its settings.
    pub spec: Spec,
    /// How it is reached.
    pub reach: Reach,
    /// How it is run, if it is another process.
    pub process: Process,
    /// What it expects of its signal, and what its marks mean.
    pub wiring: Wiring,
    /// The source to cite, if the config gives one.
    pub cite: Option<String>,
    /// Its name in reports, if the config gives one.
    pub label: Option<String>,
    /// The leads to use in place of each dataset's.
    pub leads: Option<Vec<LeadChoice>>,
    /// The data that the config says it has learned from.
    pub trained_on: Vec<TrainingData>,
    /// The data that the config says its settings were chosen on.
    pub tuned_on: Vec<TrainingData>,
    /// The parameters that a grid varies.
    pub grid: Vec<String>,
    /// Whether it is only shown beside the delineators where its files exist, and not ranked.
    pub comparison: bool,
    /// Whether its counts are those of the published field, so that it does not run.
    pub(crate) is_stored: bool,
    /// Whether a word for many detectors stands for it, so that the config does not name it.
    pub(crate) is_implied: bool,
    pub(crate) choose: Option<Choose>,
    /// Each holds the label of a dataset that it is not run on.
    pub(crate) skip: Vec<Node>,
    /// The number and the place of its entry in the config. The points of a grid share them.
    pub(crate) entry: Option<(usize, Node)>,
}

/// How a detector is reached.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Reach {
    /// It is known by name: a Rust detector of the registry, a function of the host, or else a peer.
    Name,
    /// It is the Python function `file.py:function` or `module:function`.
    Python(String),
    /// It is a program, with its arguments, that speaks the worker protocol.
    Command(Vec<String>),
    /// It is a program, with its arguments, that is started for each job and reads a file of this format.
    FileProgram(Vec<String>, InputFormat),
    /// It is a function for MATLAB or Octave.
    Matlab(MatlabFunction),
    /// Its marks were made elsewhere.
    Annotations(MarkFiles),
}

choice! {
    /// The file in which a program gets its signal.
    #[non_exhaustive]
    pub enum InputFormat {
        /// One sample on each line.
        Text = "text",
        /// The columns `time_s` and `ecg`.
        Csv = "csv",
        /// A MATLAB file with the row `val` and the number `fs`.
        Mat = "mat",
        /// A WFDB record.
        Wfdb = "wfdb",
    }
}

/// A function for MATLAB or Octave, and how it is called.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct MatlabFunction {
    /// Its `.m` file.
    pub file: String,
    /// Its arguments, in which `signal`, `fs` and the names of parameters stand for their values.
    pub args: Option<Vec<serde_json::Value>>,
}

/// Marks that were made elsewhere.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct MarkFiles {
    /// Where their files are, if not beside the records.
    pub folder: Option<PathBuf>,
    /// The ending of those files.
    pub annotator: Option<String>,
}

/// How another process is run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Process {
    /// The interpreter and its arguments. It is empty for the default one.
    pub interpreter: Vec<String>,
    /// The longest that it may take for one signal.
    pub timeout: Duration,
    /// Further files whose change makes stored detections stale.
    pub depends_on: Vec<PathBuf>,
}

/// On which patients a grid's best setting is chosen.
#[derive(Debug, Clone)]
pub enum Choose {
    Folds(usize),
    /// The node holds a dataset's label.
    Dataset(Node),
}

impl DetectorSetup {
    /// A detector with the default of every key.
    pub fn new(spec: Spec, reach: Reach) -> Self {
        Self {
            spec,
            reach,
            process: Process::default(),
            wiring: Wiring::default(),
            cite: None,
            label: None,
            leads: None,
            trained_on: Vec::new(),
            tuned_on: Vec::new(),
            grid: Vec::new(),
            comparison: false,
            is_stored: false,
            is_implied: false,
            choose: None,
            skip: Vec::new(),
            entry: None,
        }
    }

    /// The peer that it is, if it is one. A Rust detector or a host's function of the same name comes first.
    pub fn peer(&self, registry: &Registry) -> Option<&'static Peer> {
        let is_free = |peer: &&Peer| registry.find(peer.name).is_err() && registry.function(peer.name).is_none();
        peers::find(&self.spec.name).filter(|peer| self.reach == Reach::Name && is_free(peer))
    }

    pub(crate) fn node(&self) -> Option<&Node> {
        self.entry.as_ref().map(|(_, node)| node)
    }

    pub(crate) fn shares_entry_with(&self, other: &Self) -> bool {
        matches!((&self.entry, &other.entry), (Some((own, _)), Some((other, _))) if own == other)
    }

    /// Its SPEC without the settings that its grid varies.
    pub(crate) fn fixed_spec(&self) -> Spec {
        self.spec.keeping(|key| self.grid.iter().all(|varied| varied != key))
    }
}

impl Reach {
    /// A program that names its input in its arguments reads a file, even if no format is given.
    pub fn of_command(words: Vec<String>, input: Option<InputFormat>) -> Self {
        let names_input = words.iter().any(|word| word.contains("{input}"));
        match input.or(names_input.then_some(InputFormat::Text)) {
            Some(format) => Self::FileProgram(words, format),
            None => Self::Command(words),
        }
    }

    /// The function in `file`, called with the signal, the rate and its parameters.
    pub fn of_matlab(file: &str) -> Self {
        Self::Matlab(MatlabFunction { file: file.to_owned(), args: None })
    }

    pub(super) fn parse(fields: &Fields<'_>, folder: &Path) -> Result<Self> {
        if let Some(target) = fields.get("python") {
            return Ok(Self::Python(target.path_text()?));
        }
        if let Some(file) = fields.get("matlab") {
            let args = fields.optional("args", |args| args.each(Node::to_json))?;
            return Ok(Self::Matlab(MatlabFunction { file: file.path_text()?, args }));
        }
        if let Some(command) = fields.get("command") {
            let is_list = matches!(command.value, Value::List(_)) || !command.text()?.contains(' ');
            ensure!(
                is_list,
                command.error("no shell is used, so write the command as a list: [program, argument, ...]")
            );
            // Only the program is surely a path. An argument may be a script of several lines.
            command.each(|word| Ok(word.clone()))?[0].path_text()?;
            return Ok(Self::of_command(command.each(parse_word)?, fields.optional("input", Node::parse)?));
        }
        let files = MarkFiles {
            annotator: fields.optional("annotator", |node| Ok(node.text()?.trim_start_matches('.').to_owned()))?,
            folder: fields.optional("annotations", |node| node.path_from(folder))?,
        };
        Ok(if files == MarkFiles::default() { Self::Name } else { Self::Annotations(files) })
    }
}

fn parse_word(node: &Node) -> Result<String> {
    let advice = r#"YAML takes braces for keys and values; put quotes around them, as in "{input}""#;
    ensure!(!matches!(node.value, Value::Map(_)), node.error(advice));
    node.string()
}

impl Default for Process {
    fn default() -> Self {
        Self { interpreter: Vec::new(), timeout: Self::DEFAULT_TIMEOUT, depends_on: Vec::new() }
    }
}

impl Process {
    pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(300);

    /// Reads only the keys that `detector` has a use for, so that the others are refused.
    pub(super) fn parse(detector: &DetectorSetup, fields: &Fields<'_>, folder: &Path) -> Result<Self> {
        let is_peer = detector.spec.name == EVERY_PEER || peers::find(&detector.spec.name).is_some();
        let interpreter = match detector.reach {
            Reach::Python(_) | Reach::Matlab(_) => fields.list("interpreter", Node::path_text)?,
            Reach::Name if is_peer => fields.list("interpreter", Node::path_text)?,
            Reach::Command(_) | Reach::FileProgram(..) => Vec::new(),
            Reach::Name | Reach::Annotations(_) => return Ok(Self::default()),
        };
        let timeout = fields.optional("timeout_s", |node| node.number(0.01..=1e6).map(Duration::from_secs_f64))?;
        let depends_on = fields.list("depends_on", |node| node.path_from(folder))?;
        Ok(Self { interpreter, timeout: timeout.unwrap_or(Self::DEFAULT_TIMEOUT), depends_on })
    }
}

impl Choose {
    pub(super) fn parse(node: &Node) -> Result<Self> {
        let fields = node.fields(&["folds", "dataset"])?;
        match (fields.get("folds"), fields.get("dataset")) {
            (Some(folds), None) => Ok(Self::Folds(folds.number(2.0..=1e6)?)),
            (None, Some(dataset)) => Ok(Self::Dataset(dataset.clone())),
            _ => Err(node.error("`choose` takes either {folds: 5} or {dataset: LABEL}")),
        }
    }
}
