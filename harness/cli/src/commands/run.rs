//! `run`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use qrsbench_api::ParamValue;
use qrsbench_experiment::stored::{Manifest, RunFolder, Shard};
use qrsbench_experiment::{Config, Observer, Plan, Registry, RunOptions, RunStats, needed_downloads, shell_words};
use qrsbench_records::files::{is_device_name, is_same};
use qrsbench_report::Rendered;
use qrsbench_report::document::slug;

use crate::args::{DataArgs, MirrorArgs, SpeciesArgs};
use crate::progress::Progress;
use crate::{Ending, console, shipped};

#[derive(clap::Args)]
#[command(
    after_help = "Finished jobs are kept. If a run is interrupted, or if you add a detector or a noise level, the same command runs only the missing jobs. --species applies to every dataset of the config."
)]
pub struct Args {
    /// A YAML file, or the name of a built-in config (see `qrsbench configs`)
    pub config: PathBuf,
    #[command(flatten)]
    data: DataArgs,
    /// The run's folder [default: runs/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// First download the records that the config needs, if they are not in the data folder
    #[arg(long)]
    fetch: bool,
    #[command(flatten)]
    mirror: MirrorArgs,
    #[command(flatten)]
    species: SpeciesArgs,
    /// Ignore the stored detections, and run every detector again
    #[arg(long)]
    force: bool,
    /// Run only part I of N, counting from 1; `report` merges the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

pub fn run(args: &Args, registry: &Registry) -> Result<Ending> {
    let (config, data) = (shipped::load(&args.config, registry)?, args.data.folder());
    if args.fetch {
        for (database, records) in needed_downloads(&config, &data) {
            super::fetch::download(&args.mirror.client()?, database, &records, &data, false)?;
        }
    }
    let progress = Progress::start();
    let (out, stats, rendered) = execute(config, args, None, registry, &progress)?;
    progress.finish();
    console::say(&format!(
        "{} jobs: detectors ran {} times, and {} stored results were reused",
        stats.jobs, stats.computed, stats.reused
    ));
    super::report::conclude(&rendered, &out.join("report.html"))
}

/// Runs `config` and writes its report. Returns the run's folder too. `call` repeats the run, if no command can.
pub fn execute(
    mut config: Config,
    args: &Args,
    call: Option<String>,
    registry: &Registry,
    observer: &dyn Observer,
) -> Result<(PathBuf, RunStats, Rendered)> {
    if let Some(species) = args.species.species {
        config.datasets.iter_mut().for_each(|dataset| dataset.species = species);
    }
    let data = args.data.folder();
    let out = args.out.clone().unwrap_or_else(|| default_folder(&config, args.shard));
    let plan = Plan::new(config, registry, &data)?;
    plan.warnings.iter().for_each(|warning| console::warn(warning));
    let folder = RunFolder::claim(&out)?;
    if args.force {
        folder.forget_detections()?;
    }

    let command = call.unwrap_or_else(|| repeating_command(args, &data, &out));
    let options = RunOptions { threads: args.jobs.map_or(0, usize::from), shard: args.shard, command };
    let stats = qrsbench_experiment::run(&plan, &folder, &options, observer)?;
    drop(plan);
    Ok((out, stats, super::report::render(&folder, options.threads)?))
}

/// `runs/NAME`, or with a number after it if another config of that name has its run there.
fn default_folder(config: &Config, shard: Option<Shard>) -> PathBuf {
    let shard = shard.map(|shard| format!("-shard-{}-of-{}", shard.index, shard.count)).unwrap_or_default();
    let mut name = slug(&config.name) + &shard;
    // On every system, so that the folder can be copied to Windows.
    if is_device_name(&name) {
        name += "-run";
    }
    let mut folder = Path::new("runs").join(&name);
    for number in 2.. {
        let Ok(earlier) = Manifest::read(&folder) else { break };
        let file = Path::new(&earlier.config_file);
        if earlier.config_text == config.text || file == config.file || is_same(file, &config.file) {
            break;
        }
        console::note(&format!("{} holds the run of {}, and is kept", folder.display(), file.display()));
        folder.set_file_name(format!("{name}-{number}"));
    }
    folder
}

fn repeating_command(args: &Args, data: &Path, out: &Path) -> String {
    let [config, data, out] = [args.config.as_path(), data, out].map(|path| path.display().to_string());
    let mut words = ["qrsbench", "run", &config, "--data", &data, "--out", &out].map(str::to_owned).to_vec();
    if let Some(species) = args.species.species {
        words.extend(["--species".to_owned(), species.show()]);
    }
    if let Some(shard) = args.shard {
        words.extend(["--shard".to_owned(), format!("{}/{}", shard.index, shard.count)]);
    }
    shell_words(words)
}
