//! What is in the data folder, and what a config needs beyond that.

use std::path::Path;

use qrsbench_records::catalogue::{self, Database};

use super::dataset::Dataset;
use super::folder::{is_present, list_records};
use crate::config::{DatasetConfig, Sweep};

/// The databases that `datasets` and `noises` need and `data` lacks, each with the records to get (none for all).
/// A dataset with `fetch: false` is left to the user.
pub fn missing_data(
    datasets: &[DatasetConfig],
    noises: &[Sweep],
    data: &Path,
) -> Vec<(&'static Database, Vec<String>)> {
    let mut needed = Vec::new();
    for dataset in datasets.iter().filter(|dataset| dataset.path.is_none() && dataset.fetch) {
        if let Some(database) = dataset.database()
            && database.can_be_fetched()
            && !Dataset::resolve(dataset, data, &mut Vec::new()).is_ok_and(|found| found.is_complete())
        {
            needed.push((database, dataset.records.clone()));
        }
    }
    let mut noises: Vec<String> = noises.iter().flat_map(Sweep::nstdb_records).collect();
    noises.retain(|name| !is_present(&catalogue::folder(data, "nstdb").join(name)));
    if !noises.is_empty()
        && let Some(nstdb) = catalogue::find("nstdb")
    {
        needed.push((nstdb, noises));
    }
    needed
}

/// How many of a database's ECG records are in `data`.
pub fn records_present(database: &Database, data: &Path) -> usize {
    let listed = list_records(&catalogue::folder(data, database.name), None).unwrap_or_default();
    let ecgs = listed.iter().filter(|record| !database.noise_records.contains(&record.name.as_str()));
    ecgs.filter(|record| is_present(&record.path)).count()
}
