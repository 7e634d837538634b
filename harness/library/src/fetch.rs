//! Downloading a database.

use std::path::PathBuf;

use anyhow::{Context, Result};
use indicatif::DecimalBytes;
use qrsbench_api::suggestion;
use qrsbench_experiment::Observer;
use qrsbench_records::catalogue::{self, PHYSIONET_2026_CITATION, PHYSIONET_CITATION};
use qrsbench_records::fetch::{Client, PHYSIONET, Plan};

use crate::values::data_folder;

/// Each size costs a request, and ludb has 2,800 files. The total of more than this many is estimated.
const MAX_SIZES_ASKED: usize = 160;

pub struct FetchRequest {
    pub dataset: String,
    /// It is empty for all of them.
    pub records: Vec<String>,
    pub data: Option<PathBuf>,
    pub mirror: Option<String>,
    /// Whether only to say how much there is to download.
    pub dry_run: bool,
}

/// Hears how a download is going.
pub trait Watcher: Observer {
    fn say(&self, line: &str);
    /// A stage begins. It lasts until its observer is dropped.
    fn stage(&self) -> Box<dyn Observer>;
}

impl FetchRequest {
    pub fn run(&self, watcher: &dyn Watcher) -> Result<()> {
        let hint = || suggestion(&self.dataset, catalogue::all().map(|database| database.name));
        let database = catalogue::find(&self.dataset)
            .with_context(|| format!("unknown dataset `{}`; {}", self.dataset, hint()))?;
        let mirror = self.mirror.clone().or_else(|| std::env::var("QRSBENCH_MIRROR").ok());
        let client = Client::new(mirror.as_deref().unwrap_or(PHYSIONET))?;
        let (data, records) = (&data_folder(self.data.as_deref()), &self.records);

        let (name, folder) = (database.name, catalogue::folder(data, database.name));
        if database.can_be_fetched() {
            let mirror = client.mirror();
            watcher.say(&format!("{name}: asking {mirror} for its list of files, and checking those that are here"));
        }
        let mut plan = Plan::without_sizes(&client, database, records, data)?;
        plan.warnings.iter().for_each(|warning| watcher.warn(warning));
        let (count, folder) = (plan.downloads.len(), folder.display());
        let lacking = "incomplete, as the server lacks what the warning above names";
        if count == 0 {
            let state = if plan.warnings.is_empty() { "everything".to_owned() } else { format!("{lacking}. The rest") };
            watcher.say(&format!("{name}: {state} is in {folder} already"));
            return Ok(());
        }

        watcher.say(&format!("{name}: asking for the size of {count} files"));
        let progress = watcher.stage();
        let bytes = plan.ask_sizes(&client, MAX_SIZES_ASKED, &|share| progress.advance(share))?;
        drop(progress);
        let size = match plan.downloads.iter().filter(|download| download.bytes.is_some()).count() {
            0 => "of unknown size".to_owned(),
            known if known < count => format!("about {}", DecimalBytes(bytes)),
            _ => DecimalBytes(bytes).to_string(),
        };
        watcher.say(&format!("{name}: {count} files, {size}, to download into {folder}"));
        if !self.dry_run {
            let progress = watcher.stage();
            plan.run(&client, &|arrived| progress.advance(arrived as f64 / bytes.max(1) as f64))?;
            drop(progress);
            let state = if plan.warnings.is_empty() { "done" } else { lacking };
            watcher.say(&format!(
                "{name}: {state}. Please cite:\n  {}\n  {PHYSIONET_CITATION}\n  {PHYSIONET_2026_CITATION}",
                database.citation
            ));
        }
        Ok(())
    }
}
