//! SPEC, for a built-in detector or a user's own.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use qrsbench_api::suggestion;
use qrsbench_experiment::config::{DetectorConfig, ProgramConfig, Route};
use qrsbench_experiment::contender::{Builder, Contender};
use qrsbench_experiment::{Registry, Spec, peers, split_words};

use super::values::number;

pub const SPEC_HELP: &str =
    "A detector: name, name[key=value,...], FILE.py:FUNCTION, MODULE:FUNCTION or 'command:PROGRAM ARGS'";

/// Where a SPEC that is not built in comes from.
#[derive(clap::Args, Default)]
pub struct OwnDetectorArgs {
    /// A config whose detectors can then be named
    #[arg(long, value_name = "FILE", help_heading = "Your own detectors")]
    config: Option<PathBuf>,
    /// The Python to run FILE.py:FUNCTION or a peer with [default: QRSBENCH_PYTHON, or python3]
    #[arg(long, value_name = "PROGRAM", help_heading = "Your own detectors")]
    interpreter: Option<String>,
    /// The longest that such a detector may take for one signal [default: 300]
    #[arg(long, value_name = "SECONDS", value_parser = number::<0, 1_000_000>, help_heading = "Your own detectors")]
    timeout: Option<f64>,
}

impl OwnDetectorArgs {
    pub fn build(&self, text: &str, registry: &Registry) -> Result<Contender> {
        self.build_spec(text.parse()?, registry)
    }

    pub fn build_spec(&self, spec: Spec, registry: &Registry) -> Result<Contender> {
        self.build_with(spec, registry, &mut Builder::new(registry, Path::new("")))
    }

    /// Builds several detectors. The word `peers` stands for every peer.
    pub fn build_all(&self, texts: &[String], registry: &Registry) -> Result<Vec<Contender>> {
        let mut builder = Builder::new(registry, Path::new(""));
        let mut contenders = Vec::new();
        for text in texts {
            let specs = match text.as_str() {
                peers::EVERY_PEER => peers::PEERS.iter().map(|peer| peer.name).collect(),
                spec => vec![spec],
            };
            for spec in specs {
                contenders.push(self.build_with(spec.parse()?, registry, &mut builder)?);
            }
        }
        Ok(contenders)
    }

    fn build_with(&self, spec: Spec, registry: &Registry, builder: &mut Builder<'_>) -> Result<Contender> {
        let timeout = self.timeout.map_or(ProgramConfig::DEFAULT_TIMEOUT, Duration::from_secs_f64);
        let program = |python: Option<String>, command: Vec<String>| {
            Route::Program(ProgramConfig { python, command, timeout, depends_on: Vec::new() })
        };
        let route = match (spec.name.strip_prefix("command:"), &self.config) {
            (Some(line), _) => {
                program(None, split_words(line).with_context(|| format!("`{line}` has an unclosed quote"))?)
            }
            _ if spec.name.contains(':') || spec.name.ends_with(".py") => {
                let target =
                    spec.name.strip_prefix("python:").filter(|target| target.contains(':')).unwrap_or(&spec.name);
                program(Some(target.to_owned()), self.interpreter.iter().cloned().collect())
            }
            (None, Some(path)) => return from_config(path, &spec, registry),
            (None, None) if registry.find(&spec.name).is_err() && peers::find(&spec.name).is_some() => {
                Route::Program(ProgramConfig::for_peer(self.interpreter.iter().cloned().collect(), timeout))
            }
            (None, None) => Route::Registry,
        };
        builder.build(&DetectorConfig::new(spec, route))
    }
}

/// The config's first detector of that name, with `spec`'s settings on top of its own.
fn from_config(path: &Path, spec: &Spec, registry: &Registry) -> Result<Contender> {
    let config = crate::shipped::load(path, registry)?;
    let mut detector = match config.detectors.iter().find(|detector| detector.spec.name == spec.name) {
        Some(detector) => detector.clone(),
        None => {
            let hint = suggestion(&spec.name, config.detectors.iter().map(|detector| &detector.spec.name));
            let is_known = registry.find(&spec.name).is_ok() || peers::find(&spec.name).is_some();
            ensure!(is_known, "{} has no detector `{}`; {hint}", path.display(), spec.name);
            DetectorConfig::new(Spec::named(&spec.name), Route::Registry)
        }
    };
    detector.spec.settings.retain(|own| spec.settings.iter().all(|given| given.0 != own.0));
    detector.spec.settings.extend(spec.settings.iter().cloned());
    Builder::new(registry, config.folder()).build(&detector)
}
