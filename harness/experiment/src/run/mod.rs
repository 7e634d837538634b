//! Running a plan into a folder.
//!
//! `schedule` shares the records out among threads. A `record` is read once, `inputs` lists its jobs, and each `job`
//! gets its detections from `detect` or `stored_marks`, its `references`, and its `scoring`.

mod agreement;
mod context;
mod detect;
mod failure;
mod inputs;
mod job;
mod record;
mod references;
mod schedule;
mod scoring;
mod signals;
mod stored_marks;
mod strip;

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
pub use context::{Observer, RunStats};

use self::context::Run;
use crate::host::tool_build;
use crate::plan::Plan;
use crate::stored::{FORMAT, FORMAT_VERSION, Manifest, RunFolder, Shard, keep_if_replaced};

/// How to run a plan.
pub struct RunOptions {
    /// How many threads to use; 0 for one on each core.
    pub threads: usize,
    /// The part of the jobs to do, if not all of them.
    pub shard: Option<Shard>,
    /// The command line that repeats the run.
    pub command: String,
}

/// Runs every job that `folder` does not already hold, and stores the outcomes of all.
///
/// A job that fails is an outcome like any other. An error means that the folder could not be written, or that
/// the observer has cancelled the run.
pub fn run(plan: &Plan, folder: &RunFolder, options: &RunOptions, observer: &dyn Observer) -> Result<RunStats> {
    let run = Run::new(plan, folder, tool_build()?, observer);
    let manifest = unfinished_manifest(&run, options);
    if let Some(copy) = keep_if_replaced(folder.path(), &manifest)? {
        observer.note(&format!("the results of the earlier config are kept in {}", copy.display()));
    }
    folder.write_manifest(&manifest, &plan.details)?;

    let noise_files = plan.noises.iter().flat_map(|noise| &noise.files);
    let qt_files = plan.datasets.iter().filter_map(|dataset| dataset.qt.as_ref()).map(|(_, file)| file);
    noise_files.chain(qt_files).for_each(|file| run.note_input(file));

    let units = schedule::units(plan, options.shard);
    schedule::work_through(&run, &units, options.threads)?;
    ensure!(!observer.is_cancelled(), "the run was interrupted");
    folder.gather(0..units.len())?;

    let (manifest, details, stats) = run.finish(manifest);
    folder.write_manifest(&manifest, &details)?;
    Ok(stats)
}

fn unfinished_manifest(run: &Run<'_>, options: &RunOptions) -> Manifest {
    let config = &run.plan.config;
    Manifest {
        format: FORMAT.to_owned(),
        format_version: FORMAT_VERSION,
        tool_version: env!("CARGO_PKG_VERSION").to_owned(),
        tool_build: run.tool_build.clone(),
        complete: false,
        jobs: 0,
        shard: options.shard,
        command: options.command.clone(),
        directory: std::env::current_dir().unwrap_or_default().display().to_string(),
        config_file: config.file.display().to_string(),
        config_text: config.text.clone(),
        config: run.plan.study(),
        inputs: BTreeMap::new(),
        warnings: Vec::new(),
    }
}
