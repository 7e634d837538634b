//! What all jobs of a run share, and what they find out along the way.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::{Arc, Mutex};

use qrsbench_records::files::InputFile;

use super::failure::Failure;
use crate::dependencies::Dependencies;
use crate::panics::lock;
use crate::plan::Plan;
use crate::spec::Spec;
use crate::stored::{Answer, Details, DetectionCache, Manifest, RunFolder};

/// Further warnings still reach the observer, but not the manifest.
const MAX_STORED_WARNINGS: usize = 200;
/// Each detector is asked twice about this many signals, to see whether it gives the same answer.
const REPEATED_SIGNALS: usize = 2;

/// Hears how a run is going, from any of its threads.
pub trait Observer: Sync {
    /// This share of the run has just been done.
    fn advance(&self, _share: f64) {}
    /// Something may be wrong with an input or a result.
    fn warn(&self, _message: &str) {}
    /// Something was inferred about an input.
    fn note(&self, _message: &str) {}
    /// Once this is true, no further job starts. What has been stored stays, and a later run continues from there.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// How much a run had to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RunStats {
    /// The number of outcomes.
    pub jobs: usize,
    /// How often a detector had to run.
    pub computed: usize,
    /// How often stored detections served instead.
    pub reused: usize,
}

pub struct Run<'a> {
    pub plan: &'a Plan,
    pub folder: &'a RunFolder,
    pub cache: DetectionCache,
    pub tool_build: String,
    pub observer: &'a dyn Observer,
    stats: Mutex<RunStats>,
    findings: Mutex<Findings>,
}

#[derive(Default)]
struct Findings {
    /// The checksum of each file that was read.
    inputs: BTreeMap<String, String>,
    /// The versions that each SPEC ran with.
    software: HashMap<String, BTreeMap<String, String>>,
    /// How many signals each SPEC has been asked twice about.
    repeats: HashMap<String, usize>,
    warnings: BTreeSet<String>,
    cautions: BTreeSet<String>,
}

impl<'a> Run<'a> {
    pub fn new(plan: &'a Plan, folder: &'a RunFolder, tool_build: String, observer: &'a dyn Observer) -> Self {
        let stats = Mutex::new(RunStats { jobs: 0, computed: 0, reused: 0 });
        Self { plan, folder, cache: folder.cache(), tool_build, observer, stats, findings: Mutex::default() }
    }

    pub fn count(&self, update: impl FnOnce(&mut RunStats)) {
        update(&mut lock(&self.stats));
    }

    pub fn store(&self, key: &str, answer: &Answer) -> Result<(), Failure> {
        self.cache.put(key, answer).map_err(|error| Failure::FolderUnwritable(Arc::new(error)))
    }

    pub fn note_input(&self, file: &InputFile) {
        lock(&self.findings).inputs.insert(file.path.display().to_string(), file.sha256.clone());
    }

    pub fn note_dependencies(&self, spec: &Spec, dependencies: &Dependencies) {
        let mut findings = lock(&self.findings);
        findings.inputs.extend(dependencies.checksums().map(|(path, checksum)| (path.clone(), checksum.clone())));
        findings.software.entry(spec.to_string()).or_default().extend(dependencies.software.clone());
    }

    /// Whether this detector should be asked again about the signal that it has just answered.
    pub fn takes_repeat(&self, spec: &Spec) -> bool {
        let mut findings = lock(&self.findings);
        let repeats = findings.repeats.entry(spec.to_string()).or_default();
        *repeats += 1;
        *repeats <= REPEATED_SIGNALS
    }

    /// Warns once, and keeps the warning for the end of the report.
    pub fn warn(&self, message: String) {
        self.tell_once(&mut lock(&self.findings).warnings, message);
    }

    /// Warns once, and keeps the warning for the top of the report, as it changes what the scores mean.
    pub fn caution(&self, message: String) {
        self.tell_once(&mut lock(&self.findings).cautions, message);
    }

    fn tell_once(&self, told: &mut BTreeSet<String>, message: String) {
        if !told.contains(&message) {
            self.observer.warn(&message);
            told.insert(message);
            if told.len() > MAX_STORED_WARNINGS {
                told.pop_last();
            }
        }
    }

    /// Completes the manifest and the details with what the jobs have found out.
    pub fn finish(self, manifest: Manifest) -> (Manifest, Details, RunStats) {
        let stats = *lock(&self.stats);
        let mut findings = std::mem::take(&mut *lock(&self.findings));
        let mut details = self.plan.details.clone();
        details.cautions.extend(findings.cautions);
        details.cautions.sort();
        for (described, detector) in details.detectors.iter_mut().zip(&manifest.config.detectors) {
            described.software = findings.software.remove(&detector.spec).unwrap_or_default();
        }
        let warnings = findings.warnings.into_iter().collect();
        (Manifest { complete: true, jobs: stats.jobs, inputs: findings.inputs, warnings, ..manifest }, details, stats)
    }
}
