//! `run`.

use std::path::PathBuf;

use anyhow::Result;
use qrsbench_experiment::stored::Shard;
use qrsbench_experiment::{Registry, missing_data};
use qrsbench_library::fetch::FetchRequest;
use qrsbench_library::run::{Finished, RunRequest};
use qrsbench_library::shipped;

use crate::args::{DataArgs, MirrorArgs, SpeciesArgs};
use crate::progress::Progress;
use crate::{Ending, console};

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
    #[arg(long, short, value_name = "N")]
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
    let (config, data) = (shipped::load(&args.config, registry, &console::Console)?, args.data.folder());
    if args.fetch {
        for (database, records) in missing_data(&config.datasets, &config.noise, &data) {
            let (dataset, mirror) = (database.name.to_owned(), args.mirror.mirror.clone());
            FetchRequest { dataset, records, data: Some(data.clone()), mirror, dry_run: false }
                .run(&console::Console)?;
        }
    }
    let request = RunRequest {
        config: args.config.clone(),
        data: Some(data),
        out: args.out.clone(),
        jobs: args.jobs.map(f64::from),
        species: args.species.species,
        force: args.force,
        shard: args.shard,
        call: None,
    };
    let progress = Progress::start();
    let Finished { folder, stats, rendered } = request.run(config, registry, &progress)?;
    progress.finish();
    console::say(&format!(
        "{} jobs: detectors ran {} times, and {} stored results were reused",
        stats.jobs, stats.computed, stats.reused
    ));
    super::report::conclude(&rendered, &folder.join("report.html"))
}
