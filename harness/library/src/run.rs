//! Running an experiment, and writing its report.

use std::path::{Path, PathBuf};

use anyhow::Result;
use qrsbench_api::ParamValue;
use qrsbench_experiment::stored::{Description, RunFolder, Shard, full_version};
use qrsbench_experiment::{
    Experiment, Observer, PlannedRun, Registry, RunSettings, RunStats, Species, host, shell_words,
};
use qrsbench_records::files::{is_device_name, is_same};
use qrsbench_report::{Rendered, slug};

use crate::values::{data_folder, within};

#[derive(Default)]
pub struct RunRequest {
    /// The config as the user has named it.
    pub config: PathBuf,
    pub data: Option<PathBuf>,
    pub out: Option<PathBuf>,
    /// How many threads to use.
    pub jobs: Option<f64>,
    /// It holds for every dataset.
    pub species: Option<Species>,
    /// Whether to ignore the stored detections.
    pub force: bool,
    pub shard: Option<Shard>,
    /// The code that repeats the run, if no command can.
    pub call: Option<String>,
}

pub struct Finished {
    pub folder: PathBuf,
    pub stats: RunStats,
    pub rendered: Rendered,
}

fn revision() -> Option<&'static str> {
    Some(env!("QRSBENCH_REVISION")).filter(|revision| !revision.is_empty())
}

/// This program's version, as its reports give it.
pub fn version() -> String {
    full_version(env!("CARGO_PKG_VERSION"), revision(), &host::tool_build().unwrap_or("unknown".to_owned()))
}

impl RunRequest {
    /// Runs `config` and writes its report.
    pub fn run(&self, mut config: Experiment, registry: &Registry, observer: &dyn Observer) -> Result<Finished> {
        if let Some(species) = self.species {
            config.datasets.iter_mut().for_each(|dataset| dataset.species = species);
        }
        let data = data_folder(self.data.as_deref());
        let out = self.out.clone().unwrap_or_else(|| default_folder(&config, self.shard, observer));
        let mut settings = RunSettings::default();
        settings.threads = self.jobs.map_or(Ok(0.0), |jobs| within("jobs", jobs, 1.0..=1024.0))? as usize;
        settings.command = self.call.clone().unwrap_or_else(|| repeating_command(self, &data, &out));
        (settings.shard, settings.revision) = (self.shard, revision().map(str::to_owned));

        let plan = PlannedRun::new(config, registry, &data)?;
        plan.warnings.iter().for_each(|warning| observer.warn(warning));
        let folder = RunFolder::claim(&out)?;
        if self.force {
            folder.forget_detections()?;
        }
        let stats = plan.run(&folder, &settings, observer)?;
        drop(plan);
        Ok(Finished { rendered: render(&folder, settings.threads)?, folder: out, stats })
    }
}

/// The threads are its own and end with it, as a host program may fork, or ask for another number the next time.
pub fn render(folder: &RunFolder, threads: usize) -> Result<Rendered> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(|| qrsbench_report::render(folder))
}

/// `runs/NAME`, or with a number after it if another config of that name has its run there.
fn default_folder(config: &Experiment, shard: Option<Shard>, observer: &dyn Observer) -> PathBuf {
    let shard = shard.map(|shard| format!("-shard-{}-of-{}", shard.index, shard.count)).unwrap_or_default();
    let mut name = slug(&config.name) + &shard;
    // On every system, so that the folder can be copied to Windows.
    if is_device_name(&name) {
        name += "-run";
    }
    let mut folder = Path::new("runs").join(&name);
    for number in 2.. {
        let Ok(earlier) = Description::read(&folder) else { break };
        let file = Path::new(&earlier.config_file);
        if earlier.config_text == config.text || file == config.file || is_same(file, &config.file) {
            break;
        }
        observer.note(&format!("{} holds the run of {}, and is kept", folder.display(), file.display()));
        folder.set_file_name(format!("{name}-{number}"));
    }
    folder
}

fn repeating_command(request: &RunRequest, data: &Path, out: &Path) -> String {
    let [config, data, out] = [request.config.as_path(), data, out].map(|path| path.display().to_string());
    let mut words = ["qrsbench", "run", &config, "--data", &data, "--out", &out].map(str::to_owned).to_vec();
    if let Some(species) = request.species {
        words.extend(["--species".to_owned(), species.show()]);
    }
    if let Some(shard) = request.shard {
        words.extend(["--shard".to_owned(), format!("{}/{}", shard.index, shard.count)]);
    }
    shell_words(words)
}
