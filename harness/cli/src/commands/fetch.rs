use anyhow::Result;
use qrsbench_library::fetch::FetchRequest;

use crate::Ending;
use crate::args::{DataArgs, MirrorArgs};
use crate::console::Console;

#[derive(clap::Args)]
#[command(
    after_help = "Only missing or damaged files are downloaded, and each is checked by its SHA-256 checksum. If a download is interrupted, the same command continues it."
)]
pub struct Args {
    /// A database from `qrsbench list`
    dataset: String,
    /// Download only these records, with commas between them
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    records: Vec<String>,
    /// Say how much there is to download, and stop
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    mirror: MirrorArgs,
}

pub fn run(args: &Args) -> Result<Ending> {
    let (dataset, records) = (args.dataset.clone(), args.records.clone());
    let (data, mirror) = (args.data.data.clone(), args.mirror.mirror.clone());
    FetchRequest { dataset, records, data, mirror, dry_run: args.dry_run }.run(&Console)?;
    Ok(Ending::Done)
}
