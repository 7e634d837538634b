//! Building the detector that a SPEC names: a built-in one, a peer, or a user's own.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use qrsbench_api::suggestion;
use qrsbench_experiment::config::{DetectorSetup, Reach};
use qrsbench_experiment::contender::{Builder, Contender};
use qrsbench_experiment::{Observer, Registry, Spec, peers, split_words};

use crate::shipped;
use crate::values::within;

/// Where a SPEC that is not built in comes from.
#[derive(Default)]
pub struct DetectorRequest {
    /// A config whose detectors can be named.
    pub config: Option<PathBuf>,
    pub interpreter: Option<String>,
    pub timeout_s: Option<f64>,
}

impl DetectorRequest {
    pub fn build(&self, spec: Spec, registry: &Registry, observer: &dyn Observer) -> Result<Contender> {
        self.build_with(spec, registry, &mut Builder::new(registry, Path::new("")), observer)
    }

    /// Builds several detectors. The word `peers` stands for every peer that is installed.
    pub fn build_all(&self, texts: &[String], registry: &Registry, observer: &dyn Observer) -> Result<Vec<Contender>> {
        let mut builder = Builder::new(registry, Path::new(""));
        let mut contenders = Vec::new();
        for text in texts {
            let mut build = |spec: &str| self.build_with(spec.parse()?, registry, &mut builder, observer);
            if text != peers::EVERY_PEER {
                contenders.push(build(text)?);
                continue;
            }
            let (built, failures): (Vec<_>, Vec<_>) =
                peers::PEERS.iter().map(|peer| build(peer.name)).partition(Result::is_ok);
            for failure in failures.into_iter().filter_map(Result::err) {
                if built.is_empty() {
                    return Err(failure);
                }
                observer.warn(&format!("a peer is left out: {failure:#}"));
            }
            contenders.extend(built.into_iter().flatten());
        }
        Ok(contenders)
    }

    fn build_with(
        &self,
        spec: Spec,
        registry: &Registry,
        builder: &mut Builder<'_>,
        observer: &dyn Observer,
    ) -> Result<Contender> {
        let mut setup = DetectorSetup::new(spec.clone(), reach_of(&spec.name)?);
        setup.process.interpreter = self.interpreter.iter().cloned().collect();
        if let Some(seconds) = self.timeout_s {
            setup.process.timeout = Duration::from_secs_f64(within("timeout", seconds, 0.0..=1e6)?);
        }
        let contender = match &self.config {
            Some(path) if setup.reach == Reach::Name => from_config(path, &spec, registry, observer)?,
            _ => builder.start(&setup)?,
        };
        contender.warnings.iter().for_each(|warning| observer.warn(warning));
        Ok(contender)
    }
}

fn reach_of(name: &str) -> Result<Reach> {
    if let Some(line) = name.strip_prefix("command:") {
        return Ok(Reach::of_command(
            split_words(line).with_context(|| format!("`{line}` has an unclosed quote"))?,
            None,
        ));
    }
    if name.ends_with(".m") {
        return Ok(Reach::of_matlab(name.strip_prefix("matlab:").unwrap_or(name)));
    }
    if name.contains(':') || name.ends_with(".py") {
        let target = name.strip_prefix("python:").filter(|target| target.contains(':')).unwrap_or(name);
        return Ok(Reach::Python(target.to_owned()));
    }
    Ok(Reach::Name)
}

/// The config's first detector of that name, with `spec`'s settings on top of its own.
fn from_config(path: &Path, spec: &Spec, registry: &Registry, observer: &dyn Observer) -> Result<Contender> {
    let config = shipped::load(path, registry, observer)?;
    let mut detector = match config.detectors.iter().find(|detector| detector.spec.name == spec.name) {
        Some(detector) => detector.clone(),
        None => {
            let hint = suggestion(&spec.name, config.detectors.iter().map(|detector| &detector.spec.name));
            let is_known = registry.find(&spec.name).is_ok() || peers::find(&spec.name).is_some();
            ensure!(is_known, "{} has no detector `{}`; {hint}", path.display(), spec.name);
            DetectorSetup::new(Spec::named(&spec.name), Reach::Name)
        }
    };
    detector.spec.settings.retain(|own| spec.settings.iter().all(|given| given.0 != own.0));
    detector.spec.settings.extend(spec.settings.iter().cloned());
    Builder::new(registry, config.folder()).start(&detector)
}
