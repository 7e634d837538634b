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
#[doc(hidden)]
pub mod replay;
mod schedule;
mod scoring;
mod signals;
mod stored_marks;
mod strip;
mod wiring_check;

use anyhow::{Result, ensure};
pub use context::RunStats;

use self::context::Run;
use crate::host::tool_build;
use crate::observer::Observer;
use crate::plan::PlannedRun;
use crate::stored::{Description, FORMAT, FORMAT_VERSION, RunFolder, Shard};

/// How to run a plan.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct RunSettings {
    /// How many threads to use; 0 for one on each core.
    pub threads: usize,
    /// The part of the jobs to do, if not all of them.
    pub shard: Option<Shard>,
    /// The command line that repeats the run.
    pub command: String,
    /// The commit that the program was built from, if that is known.
    pub revision: Option<String>,
}

impl PlannedRun {
    /// Runs every job that `folder` does not already hold, and stores the outcomes of all.
    ///
    /// A job that fails is an outcome like any other. An error means that the folder could not be written, or that
    /// the observer has cancelled the run.
    pub fn run(&self, folder: &RunFolder, settings: &RunSettings, observer: &dyn Observer) -> Result<RunStats> {
        let run = Run::new(self, folder, tool_build()?, observer);
        let description = describe(&run, settings);
        folder.begin(&description)?;

        let noise_files = self.noises.iter().flat_map(|noise| &noise.files);
        let qt_files = self.datasets.iter().filter_map(|dataset| dataset.qt.as_ref()).map(|(_, file)| file);
        noise_files.chain(qt_files).for_each(|file| run.note_input(file));

        let units = schedule::units(self, settings.shard);
        schedule::work_through(&run, &units, settings.threads)?;
        wiring_check::caution_about_poor_scores(&run)?;
        ensure!(!observer.is_cancelled(), "the run was interrupted");
        folder.gather(0..units.len())?;

        let (description, stats) = run.finish(description);
        folder.finish(description, observer)?;
        Ok(stats)
    }
}

fn describe(run: &Run<'_>, settings: &RunSettings) -> Description {
    let config = &run.plan.config;
    Description {
        format: FORMAT.to_owned(),
        format_version: FORMAT_VERSION,
        tool_version: env!("CARGO_PKG_VERSION").to_owned(),
        tool_revision: settings.revision.clone(),
        tool_build: run.tool_build.clone(),
        shard: settings.shard,
        command: settings.command.clone(),
        directory: std::env::current_dir().unwrap_or_default().display().to_string(),
        data: Some(run.plan.data.display().to_string()),
        config_file: config.file.display().to_string(),
        config_text: config.text.clone(),
        study: run.plan.study.clone(),
        cautions: run.plan.cautions.clone(),
        ..Description::default()
    }
}
