//! Running a plan into a folder.

mod job;
mod record;
mod references;
mod schedule;
mod signals;
mod strip;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result};
use qrsbench_records::files::InputFile;

use crate::stored::{DetectionStore, FORMAT_VERSION, Manifest, RunFolder, Shard};
use crate::{Plan, lock};

/// Further warnings still reach the observer, but not the manifest.
const MOST_STORED_WARNINGS: usize = 200;

pub struct RunOptions {
    /// 0 for one a core.
    pub threads: usize,
    pub shard: Option<Shard>,
    /// The command line that repeats the run.
    pub command: String,
}

/// Hears how a run is going, from any of its threads.
pub trait Observer: Sync {
    /// This share of the run has just been done.
    fn advance(&self, _share: f64) {}
    fn warn(&self, _message: &str) {}
    /// Something that was inferred about an input.
    fn note(&self, _message: &str) {}
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RunStats {
    pub jobs: usize,
    /// The times that a detector ran, and that stored detections served instead.
    pub computed: usize,
    pub reused: usize,
}

/// What all jobs share.
struct Run<'a> {
    plan: &'a Plan,
    folder: &'a RunFolder,
    store: DetectionStore,
    tool_build: String,
    observer: &'a dyn Observer,
    inputs: Mutex<BTreeMap<String, String>>,
    warnings: Mutex<BTreeSet<String>>,
    jobs: AtomicUsize,
    computed: AtomicUsize,
    reused: AtomicUsize,
}

impl Run<'_> {
    fn used(&self, file: &InputFile) {
        lock(&self.inputs).insert(file.path.display().to_string(), file.sha256.clone());
    }

    fn warn(&self, message: String) {
        let mut warnings = lock(&self.warnings);
        if !warnings.contains(&message) {
            self.observer.warn(&message);
            warnings.insert(message);
            if warnings.len() > MOST_STORED_WARNINGS {
                warnings.pop_last();
            }
        }
    }
}

/// Runs every job that `folder` does not already hold, and stores the outcomes of all.
///
/// A job that fails is an outcome like any other. An error means that the folder could not be written.
pub fn run(plan: &Plan, folder: &RunFolder, options: &RunOptions, observer: &dyn Observer) -> Result<RunStats> {
    let run = Run {
        plan,
        folder,
        store: folder.detections(),
        tool_build: tool_build()?,
        observer,
        inputs: Mutex::default(),
        warnings: Mutex::default(),
        jobs: AtomicUsize::new(0),
        computed: AtomicUsize::new(0),
        reused: AtomicUsize::new(0),
    };
    let manifest = Manifest {
        format: crate::stored::FORMAT.to_owned(),
        format_version: FORMAT_VERSION,
        tool_version: env!("CARGO_PKG_VERSION").to_owned(),
        tool_build: run.tool_build.clone(),
        complete: false,
        jobs: 0,
        shard: options.shard,
        command: options.command.clone(),
        directory: std::env::current_dir().unwrap_or_default().display().to_string(),
        config_file: plan.config.file.display().to_string(),
        config_text: plan.config.text.clone(),
        config: plan.study(),
        inputs: BTreeMap::new(),
        warnings: Vec::new(),
    };
    folder.write_manifest(&manifest)?;
    let qt_files = plan.datasets.iter().filter_map(|dataset| Some(&dataset.qt.as_ref()?.1));
    plan.noises.iter().flat_map(|noise| &noise.files).chain(qt_files).for_each(|file| run.used(file));

    let units = schedule::units(plan, options.shard);
    schedule::work_through(&run, &units, options.threads)?;
    folder.gather(0..units.len())?;

    let [jobs, computed, reused] = [&run.jobs, &run.computed, &run.reused].map(|count| count.load(Ordering::Relaxed));
    let (inputs, warnings) = (lock(&run.inputs).clone(), lock(&run.warnings).iter().cloned().collect());
    folder.write_manifest(&Manifest { complete: true, jobs, inputs, warnings, ..manifest })?;
    Ok(RunStats { jobs, computed, reused })
}

/// The checksum of the running program, which covers the detectors of a user's own crate too.
fn tool_build() -> Result<String> {
    // This link leads to the running code even after the file has been rebuilt.
    let running = Some(Path::new("/proc/self/exe").to_owned()).filter(|link| link.exists());
    let program = running.map_or_else(std::env::current_exe, Ok).context("cannot find the running program")?;
    Ok(InputFile::hash(&program)?.sha256)
}
