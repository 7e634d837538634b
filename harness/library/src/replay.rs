//! Opening jobs of a finished run.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use qrsbench_api::Trace;
use qrsbench_experiment::config::{DetectorSetup, Reach};
use qrsbench_experiment::contender::{Builder, Question, Wanted};
pub use qrsbench_experiment::replay::Replay;
pub use qrsbench_experiment::stored::JobChoice;
use qrsbench_experiment::stored::StoredRun;
use qrsbench_experiment::{Experiment, Registry, Spec, replay};
use qrsbench_records::Lead;

use crate::values::data_folder;

pub struct OpenedRun<'a> {
    folder: &'a Path,
    run: StoredRun,
    /// What the run's paths start from, if that folder is on this machine.
    directory: Option<PathBuf>,
}

impl<'a> OpenedRun<'a> {
    pub fn open(folder: &'a Path) -> Result<Self> {
        let run = StoredRun::open(folder)?;
        let directory = PathBuf::from(&run.description.directory);
        let is_here =
            directory.is_dir() && directory.is_absolute() && (cfg!(windows) || directory.canonicalize()? == directory);
        Ok(Self { folder, run, directory: is_here.then_some(directory) })
    }

    fn path(&self, stored: &str) -> PathBuf {
        self.directory.as_deref().unwrap_or(Path::new("")).join(stored)
    }

    /// The default of `data` is the run's own data folder.
    pub fn replay(&self, choice: &JobChoice, data: Option<&Path>, registry: &Registry) -> Result<Replay> {
        let description = &self.run.description;
        let own_data = description.data.as_deref().map(|data| self.path(data)).filter(|data| data.is_dir());
        let data = data_folder(data.or(own_data.as_deref()));
        replay::replay(self.folder, &self.run, choice, &self.path(&description.config_file), &data, registry)
    }

    /// Stages are not stored, so the first detector runs again. The error says why it has none to show.
    pub fn trace(&self, replay: &Replay, registry: &Registry, trace: &mut Trace) -> Result<()> {
        let (job, description) = (&replay.jobs[0], &self.run.description);
        let spec: Spec = job.spec.parse()?;
        // A folder from someone else must not start a program, so a user's detector comes from the config on disk.
        let file = self.directory.as_ref().map(|_| self.path(&description.config_file));
        let config = file.and_then(|file| Experiment::load(&file, registry).ok());
        let listed = config.iter().flat_map(|config| &config.detectors).find(|setup| setup.spec == spec).cloned();
        let built_in = registry.find(&spec.name).is_ok().then(|| DetectorSetup::new(spec, Reach::Name));
        let setup = listed.or(built_in).with_context(|| format!("{} does not have it", description.config_file))?;
        if matches!(setup.reach, Reach::Annotations(_) | Reach::FileProgram(..)) || job.fault.is_some() {
            return Ok(());
        }

        let contender =
            Builder::new(registry, config.as_ref().map_or(Path::new(""), Experiment::folder)).start(&setup)?;
        let mut question =
            Question::new(if job.found.waves.is_some() { Wanted::Waves } else { Wanted::Beats }, replay.species);
        question.mv_per_unit = replay.lead.info.millivolts_per_unit().unwrap_or(1.0);
        let signals: Vec<_> = replay.given.iter().map(Lead::signal).collect();
        let mut again = trace.clone();
        let found = contender.detect(&signals, question, &mut again)?.at_rate(signals[0].fs, replay.lead.signal());
        ensure!(found.beats == job.found.beats, "it now gives other beats than it did in the run");
        *trace = again;
        Ok(())
    }
}
