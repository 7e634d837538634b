use std::path::Path;

use anyhow::{Context, Result};
use indicatif::DecimalBytes;
use qrsbench_api::suggestion;
use qrsbench_records::catalogue::{self, Database, PHYSIONET_CITATION};
use qrsbench_records::fetch::{Client, Plan};

use crate::args::{DataArgs, MirrorArgs};
use crate::progress::Progress;
use crate::{Ending, console};

/// Each size costs a request, and ludb has 2,800 files. The total of more than this many is estimated.
const MAX_SIZES_ASKED: usize = 160;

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
    let unknown = || {
        format!(
            "unknown dataset `{}`; {}",
            args.dataset,
            suggestion(&args.dataset, catalogue::all().map(|database| database.name))
        )
    };
    let database = catalogue::find(&args.dataset).with_context(unknown)?;
    download(&args.mirror.client()?, database, &args.records, &args.data.folder(), args.dry_run)?;
    Ok(Ending::Done)
}

pub fn download(client: &Client, database: &Database, records: &[String], data: &Path, dry_run: bool) -> Result<()> {
    let (name, folder) = (database.name, catalogue::folder(data, database.name));
    if database.can_be_fetched() {
        let mirror = client.mirror();
        console::say(&format!("{name}: asking {mirror} for its list of files, and checking those that are here"));
    }
    let mut plan = Plan::without_sizes(client, database, records, data)?;
    plan.warnings.iter().for_each(|warning| console::warn(warning));
    let (count, folder) = (plan.downloads.len(), folder.display());
    let lacking = "incomplete, as the server lacks what the warning above names";
    if count == 0 {
        let state = if plan.warnings.is_empty() { "everything".to_owned() } else { format!("{lacking}. The rest") };
        console::say(&format!("{name}: {state} is in {folder} already"));
        return Ok(());
    }

    console::say(&format!("{name}: asking for the size of {count} files"));
    let progress = Progress::start();
    let bytes = plan.ask_sizes(client, MAX_SIZES_ASKED, &|share| progress.add(share))?;
    progress.finish();
    let size = match plan.downloads.iter().filter(|download| download.bytes.is_some()).count() {
        0 => "of unknown size".to_owned(),
        known if known < count => format!("about {}", DecimalBytes(bytes)),
        _ => DecimalBytes(bytes).to_string(),
    };
    console::say(&format!("{name}: {count} files, {size}, to download into {folder}"));
    if !dry_run {
        let progress = Progress::start();
        plan.run(client, &|arrived| progress.add(arrived as f64 / bytes.max(1) as f64))?;
        progress.finish();
        let state = if plan.warnings.is_empty() { "done" } else { lacking };
        console::say(&format!("{name}: {state}. Please cite:\n  {}\n  {PHYSIONET_CITATION}", database.citation));
    }
    Ok(())
}
