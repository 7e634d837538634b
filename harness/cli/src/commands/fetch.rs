use std::path::Path;

use anyhow::{Context, Result};
use indicatif::DecimalBytes;
use qrsbench_api::suggestion;
use qrsbench_records::catalogue::{self, Database, PHYSIONET_CITATION};
use qrsbench_records::fetch::{Client, Plan};

use crate::args::{DataArgs, MirrorArgs};
use crate::{Ending, console};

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
        console::say(&format!("{name}: asking {} for its list of files", client.mirror()));
    }
    let plan = Plan::new(client, database, records, data)?;
    plan.warnings.iter().for_each(|warning| console::warn(warning));
    if plan.downloads.is_empty() {
        console::say(&format!("{name}: everything is in {} already", folder.display()));
        return Ok(());
    }
    let at_least = if plan.downloads.iter().any(|download| download.bytes.is_none()) { "at least " } else { "" };
    console::say(&format!(
        "{name}: {} files, {at_least}{}, to download into {}",
        plan.downloads.len(),
        DecimalBytes(plan.bytes()),
        folder.display()
    ));
    if !dry_run {
        let bar = console::progress(plan.bytes(), "{decimal_bytes} of {decimal_total_bytes}, {eta} left");
        plan.run(client, &|bytes| bar.inc(bytes))?;
        bar.finish_and_clear();
        console::say(&format!("{name}: done. Please cite:\n  {}\n  {PHYSIONET_CITATION}", database.citation));
    }
    Ok(())
}
