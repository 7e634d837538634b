//! Downloading from PhysioNet or a mirror of it.
//!
//! A [`Plan`] lists what is missing and its size; nothing but the two index files is fetched before it is run.

mod client;
mod connection;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use client::{Client, Download, is_unfinished};
use qrsbench_api::suggestion;

use crate::catalogue::{self, Database, Extra};
use crate::files::{self, InputFile};
use crate::{Error, Result};

/// Where the databases are published.
pub const PHYSIONET: &str = "https://physionet.org/files";
/// Enough to hide the latency of many small files, and still polite.
const CONNECTIONS: usize = 4;

/// What there is to download.
#[derive(Debug, Default)]
pub struct Plan {
    /// The files that are missing or damaged.
    pub downloads: Vec<Download>,
    /// What cannot be had, but does not stop the rest.
    pub warnings: Vec<String>,
}

impl Plan {
    /// What `data` lacks of the `records` (all if empty) of `database`. A damaged file counts as lacking.
    pub fn new(client: &Client, database: &Database, records: &[String], data: &Path) -> Result<Self> {
        let mut plan = Self::without_sizes(client, database, records, data)?;
        plan.ask_sizes(client, usize::MAX, &|_| {})?;
        Ok(plan)
    }

    /// As [`Plan::new`], before the server has been asked for any size.
    #[doc(hidden)]
    pub fn without_sizes(client: &Client, database: &Database, records: &[String], data: &Path) -> Result<Self> {
        let folder = catalogue::folder(data, database.name);
        if !database.can_be_fetched() {
            let problem = format!("has no known address to download it from; put its files in {}", folder.display());
            return Err(Error::new(Path::new(database.name), problem));
        }
        let index = Index::fetch(client, database.name, database.version)?;
        let listing = client.text(&format!("{}/RECORDS", index.url))?;
        let listed: Vec<&str> = listing.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        if let Some(outside) = listed.iter().find(|record| !files::stays_inside(record)) {
            return Err(index.leaves_folder(outside));
        }
        if let Some(unknown) = records.iter().find(|asked| !listed.iter().any(|record| catalogue::picks(asked, record)))
        {
            let problem = format!("has no record `{unknown}`; {}", suggestion(unknown, &listed));
            return Err(Error::new(Path::new(database.name), problem));
        }
        let is_asked =
            |record: &&str| records.is_empty() || records.iter().any(|asked| catalogue::picks(asked, record));
        let wanted: Vec<&str> = listed.iter().copied().filter(is_asked).collect();
        let is_wanted = |file: &str| {
            file.rsplit_once('.')
                .is_some_and(|(record, extension)| database.extensions.contains(&extension) && wanted.contains(&record))
        };

        let mut plan = Self::default();
        plan.add(&index, &folder, |file| file == "RECORDS" || is_wanted(file));
        let lacking: Vec<&&str> =
            wanted.iter().filter(|record| !index.checksums.contains_key(&format!("{record}.hea"))).collect();
        if let Some(first) = lacking.first() {
            let others = if lacking.len() > 1 {
                format!(", nor the headers of {} more records", lacking.len() - 1)
            } else {
                String::new()
            };
            plan.warnings.push(format!("{}{others}; check the mirror", index.lacks(&format!("{first}.hea"))));
        }
        if let Some(extra) = database.qt_reference {
            plan.add_extra(client, extra, &catalogue::folder(data, extra.folder));
        }
        Ok(plan)
    }

    fn add_extra(&mut self, client: &Client, extra: Extra, folder: &Path) {
        let path = folder.join(extra.file);
        let error = match Index::fetch(client, extra.folder, extra.version) {
            Ok(index) if index.checksums.contains_key(extra.file) => {
                return self.add(&index, folder, |file| file == extra.file);
            }
            Ok(index) => index.lacks(extra.file),
            Err(error) => error,
        };
        if !path.is_file() {
            self.warnings.push(format!("{error}; QT cannot be scored until you put a copy at {}", path.display()));
        }
    }

    /// Asks for the sizes of about `at_most` files, telling `progress` the share that each answer is. Returns the total,
    /// in which a file of unknown size counts as the mean of those with its ending.
    #[doc(hidden)]
    pub fn ask_sizes(&mut self, client: &Client, at_most: usize, progress: &(dyn Fn(f64) + Sync)) -> Result<u64> {
        let mut by_ending: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (index, download) in self.downloads.iter().enumerate() {
            by_ending.entry(files::extension(&download.path)).or_default().push(index);
        }
        let step = self.downloads.len().div_ceil(at_most).max(1);
        let asked: Vec<usize> = by_ending.values().flat_map(|group| group.iter().copied().step_by(step)).collect();
        let sizes = in_parallel(&asked, |&index| {
            let size = client.size(&self.downloads[index].url);
            progress(1.0 / asked.len() as f64);
            Ok(size)
        })?;
        for (&index, size) in asked.iter().zip(sizes) {
            self.downloads[index].bytes = size;
        }
        let total_of = |group: &Vec<usize>| {
            let known: Vec<u64> = group.iter().filter_map(|&index| self.downloads[index].bytes).collect();
            known.iter().map(|&bytes| bytes as f64).sum::<f64>() * group.len() as f64 / known.len().max(1) as f64
        };
        Ok(by_ending.values().map(total_of).sum::<f64>().round() as u64)
    }

    fn add(&mut self, index: &Index, folder: &Path, is_wanted: impl Fn(&str) -> bool) {
        for (file, sha256) in index.checksums.iter().filter(|(file, _)| is_wanted(file)) {
            let path = folder.join(file);
            if !InputFile::hash(&path).is_ok_and(|present| present.sha256 == *sha256) {
                self.downloads.push(Download {
                    url: format!("{}/{file}", index.url),
                    path,
                    sha256: sha256.clone(),
                    bytes: None,
                });
            }
        }
    }

    /// The total of the sizes that are known.
    pub fn bytes(&self) -> u64 {
        self.downloads.iter().filter_map(|download| download.bytes).fold(0, u64::saturating_add)
    }

    /// Downloads everything, telling `progress` of each batch of bytes. What has arrived stays if this fails.
    pub fn run(&self, client: &Client, progress: &(dyn Fn(u64) + Sync)) -> Result<()> {
        in_parallel(&self.downloads, |download| client.download(download, progress)).map(drop)
    }
}

/// A database's `SHA256SUMS.txt`.
struct Index {
    url: String,
    checksums: BTreeMap<String, String>,
}

impl Index {
    fn fetch(client: &Client, name: &str, version: &str) -> Result<Self> {
        let mut index = Self { url: format!("{}/{name}/{version}", client.mirror()), checksums: BTreeMap::new() };
        for line in client.text(&format!("{}/SHA256SUMS.txt", index.url))?.lines() {
            let Some((hash, file)) = line.trim().split_once(' ').filter(|(hash, _)| hash.len() == 64) else { continue };
            let file = file.trim_start_matches([' ', '*']).trim_start_matches("./");
            if !files::stays_inside(file) {
                return Err(index.leaves_folder(file));
            }
            index.checksums.insert(file.to_owned(), hash.to_lowercase());
        }
        if index.checksums.is_empty() {
            return Err(Error::new(
                Path::new(&index.url),
                "its SHA256SUMS.txt lists no files; check the mirror's address",
            ));
        }
        Ok(index)
    }

    fn lacks(&self, file: &str) -> Error {
        Error::new(Path::new(&self.url), format!("its SHA256SUMS.txt does not list {file}"))
    }

    fn leaves_folder(&self, path: &str) -> Error {
        let problem = format!(
            "lists `{}`, which leaves the database's folder; do not trust this server",
            crate::error::excerpt(path)
        );
        Error::new(Path::new(&self.url), problem)
    }
}

/// Does `work` on each item, and starts no more after one has failed.
fn in_parallel<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> Result<T> + Sync) -> Result<Vec<T>> {
    let next = AtomicUsize::new(0);
    let done = std::sync::Mutex::new(BTreeMap::new());
    std::thread::scope(|scope| {
        for _ in 0..CONNECTIONS {
            scope.spawn(|| {
                let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < items.len());
                while let Some(index) = take() {
                    let result = work(&items[index]).inspect_err(|_| next.store(items.len(), Ordering::Relaxed));
                    done.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).insert(index, result);
                }
            });
        }
    });
    done.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner()).into_values().collect()
}
