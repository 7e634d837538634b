//! What all jobs of a run share, and what they find out along the way.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::{Arc, Mutex};

use qrsbench_api::front::by_front;
use qrsbench_records::files::InputFile;
use qrsbench_score::Counts;

use super::failure::Failure;
use crate::config::DetectorSetup;
use crate::dependencies::Dependencies;
use crate::observer::Observer;
use crate::panics::lock;
use crate::plan::PlannedRun;
use crate::spec::Spec;
use crate::stored::{Answer, Description, DetectionCache, Outcome, RunFolder};

/// Further warnings still reach the observer, but not the manifest.
const MAX_STORED_WARNINGS: usize = 200;
/// Each detector is asked twice about this many signals, to see whether it gives the same answer.
const REPEATED_SIGNALS: usize = 2;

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
    pub plan: &'a PlannedRun,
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
    /// What has been said, but is not stored, as a fresh run would not say it.
    remarks: BTreeSet<String>,
    /// By dataset and detector, the clean jobs of the detectors whose wiring may be wrong.
    trials: BTreeMap<(usize, usize), Trial>,
}

/// How a user's detector has done on the clean signals of one dataset.
#[derive(Default)]
pub struct Trial {
    pub counts: Counts,
    /// The length in seconds of each record on which it has given an answer, however senseless.
    pub records: BTreeMap<usize, f64>,
}

impl<'a> Run<'a> {
    pub fn new(plan: &'a PlannedRun, folder: &'a RunFolder, tool_build: String, observer: &'a dyn Observer) -> Self {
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

    /// A file that has been read here, and that the run of `description` did not read as it is now.
    pub fn changed_input(&self, description: &Description) -> Option<String> {
        let is_new = |checksum: &String| !description.inputs.values().any(|known| known == checksum);
        lock(&self.findings).inputs.iter().find(|(_, checksum)| is_new(checksum)).map(|(path, _)| path.clone())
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

    pub fn note_unseen_files(&self, name: &str) {
        let declares_files =
            |detector: &DetectorSetup| detector.spec.name == name && !detector.process.depends_on.is_empty();
        if !self.plan.config.detectors.iter().any(declares_files) {
            let force = by_front("--force", "`force=True`");
            let message = format!(
                "stored results of {name} are reused, although qrsbench cannot see which files that program reads. List \
                 them under `depends_on:`, or run it again with {force}."
            );
            self.tell_once(&mut lock(&self.findings).remarks, message);
        }
    }

    pub fn note_trial(&self, outcome: &Outcome) {
        let Some(beats) = outcome.scores[0].beats else { return };
        let mut findings = lock(&self.findings);
        let trial = findings.trials.entry((outcome.dataset, outcome.detector)).or_default();
        trial.counts += beats.counts;
        trial.records.insert(outcome.record, outcome.duration_s);
    }

    pub fn take_trials(&self) -> BTreeMap<(usize, usize), Trial> {
        std::mem::take(&mut lock(&self.findings).trials)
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

    /// Completes the description with what the jobs have found out.
    pub fn finish(self, mut description: Description) -> (Description, RunStats) {
        let stats = *lock(&self.stats);
        let mut findings = std::mem::take(&mut *lock(&self.findings));
        description.cautions.extend(findings.cautions);
        description.cautions.sort();
        for detector in &mut description.study.detectors {
            detector.software.extend(findings.software.remove(&detector.spec).unwrap_or_default());
        }
        let warnings = findings.warnings.into_iter().collect();
        (Description { jobs: stats.jobs, inputs: findings.inputs, warnings, ..description }, stats)
    }
}
