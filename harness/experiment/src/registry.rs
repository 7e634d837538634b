//! The Rust detectors that are known by name.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, ensure};
use qrsbench_api::{Algorithm, Detector, Origin, ParamError, ParamInfo, Parameters, Preset, suggestion};

use crate::host::Function;
use crate::peers::{EVERY_PEER, PEERS};
use crate::spec::Spec;

type Build = fn(&[(String, String)]) -> Result<Box<dyn Detector>, ParamError>;

/// The Rust detectors that can be named in a config or on the command line.
#[derive(Default)]
pub struct Registry {
    entries: Vec<Entry>,
    functions: Vec<(String, Arc<dyn Function>)>,
}

/// One detector of a [`Registry`].
pub struct Entry {
    /// What a SPEC calls it.
    pub name: &'static str,
    /// One line on how it works.
    pub summary: &'static str,
    /// Its parameters, with their defaults.
    pub params: Vec<ParamInfo>,
    /// Each with the parameters in which it differs from the default.
    pub presets: Vec<Preset<Vec<ParamInfo>>>,
    /// Whether it has a vote in the automatic reference.
    pub votes: bool,
    build: Build,
    origin: fn(&str) -> Option<Origin>,
    pub(crate) idle_settings: fn(&[(String, String)]) -> Vec<String>,
}

impl Entry {
    /// Where the preset of this name comes from, if the detector says so.
    pub fn origin(&self, preset: &str) -> Option<Origin> {
        (self.origin)(preset)
    }
}

impl Registry {
    /// Adds a detector, in place of any of the same name.
    pub fn with<A: Algorithm>(mut self) -> Self {
        let params = A::Params::default().describe();
        let changed = |preset: Preset<A::Params>| Preset {
            name: preset.name,
            summary: preset.summary,
            params: preset.params.describe().into_iter().filter(|param| !params.contains(param)).collect(),
        };
        let presets = A::presets().into_iter().map(changed).collect();
        let build: Build = |settings| Ok(Box::new(A::from_settings(settings)?));
        self.entries.retain(|entry| entry.name != A::NAME);
        self.entries.push(Entry {
            name: A::NAME,
            summary: A::SUMMARY,
            params,
            presets,
            votes: false,
            build,
            origin: A::origin,
            idle_settings: A::idle_settings,
        });
        self
    }

    /// Makes the detectors added so far the panel that votes on automatic references. A fixed panel keeps such a
    /// reference the same whichever detectors a config compares.
    pub fn voting(mut self) -> Self {
        self.entries.iter_mut().for_each(|entry| entry.votes = true);
        self
    }

    /// Adds a function of the host. A config may name it, and one that does not gets it as a further detector.
    #[doc(hidden)]
    pub fn with_function(mut self, name: &str, function: Arc<dyn Function>) -> Result<Self> {
        let is_plain = name.parse::<Spec>().is_ok_and(|spec| spec.name == name);
        ensure!(is_plain, "`{name}` cannot name a function; use a word with no brackets, such as `mine`");
        let is_taken = self.entries.iter().any(|entry| entry.name == name);
        ensure!(!is_taken, "`{name}` is a built-in detector; give your function another name");
        self.functions.push((name.to_owned(), function));
        Ok(self)
    }

    pub(crate) fn function(&self, name: &str) -> Option<&Arc<dyn Function>> {
        self.functions.iter().find(|(known, _)| known == name).map(|(_, function)| function)
    }

    pub(crate) fn function_names(&self) -> impl Iterator<Item = &str> {
        self.functions.iter().map(|(name, _)| name.as_str())
    }

    /// The detectors, in the order in which they were added.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The detector of this name, or an error that suggests the nearest name.
    pub fn find(&self, name: &str) -> Result<&Entry> {
        let unknown = || anyhow!("unknown detector `{name}`; {}", self.hint(name));
        self.entries.iter().find(|entry| entry.name == name).ok_or_else(unknown)
    }

    fn hint(&self, unknown: &str) -> String {
        // Users know a peer by its method alone, such as `xqrs`.
        let ending = format!("-{}", unknown.to_lowercase());
        let with_method: Vec<&str> =
            PEERS.iter().map(|peer| peer.name).filter(|name| name.ends_with(&ending)).collect();
        if !with_method.is_empty() {
            return format!("did you mean `{}`?", with_method.join("` or `"));
        }
        if unknown == EVERY_PEER {
            return "that word stands for many detectors, so name one of those in `qrsbench list peers`".to_owned();
        }
        let mut names: Vec<&str> = self.entries.iter().map(|entry| entry.name).collect();
        names.extend(self.function_names());
        names.push(EVERY_PEER);
        names.extend(PEERS.iter().map(|peer| peer.name));
        suggestion(unknown, names)
    }

    /// Builds `spec`, whose files are relative to `folder`.
    pub fn build(&self, spec: &Spec, folder: &Path) -> Result<Box<dyn Detector>> {
        let entry = self.find(&spec.name)?;
        let mut settings = spec.settings.clone();
        for (key, value) in &mut settings {
            if entry.params.iter().any(|param| param.is_path && param.name == key) {
                *value = folder.join(&value).display().to_string();
            }
        }
        (entry.build)(&settings).with_context(|| format!("detector `{}`", spec.name))
    }
}
