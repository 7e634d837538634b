//! Which of a dataset's records a config means, and which of those are there.

use std::path::{Path, PathBuf};

use anyhow::{Error, Result, ensure};
use qrsbench_api::front::{by_front, option};
use qrsbench_api::suggestion;
use qrsbench_records::catalogue::{self, picks};
use qrsbench_records::{files, synthetic};

use super::folder::{RecordFile, is_present, list_records};
use crate::config::DatasetConfig;
use crate::error::ErrorKind;
use crate::shell::fetch_command;

#[derive(Default)]
pub struct Found {
    pub records: Vec<RecordFile>,
    /// These were asked for, but are not there.
    pub missing: Vec<String>,
    /// Every record of the folder, whether it was asked for or not.
    pub listed: Vec<RecordFile>,
}

pub fn find(config: &DatasetConfig, data: &Path) -> Result<Found> {
    let listed = list(config, &folder_of(config, data))?;
    let mut found = Found { records: Vec::new(), missing: unlisted(config, &listed)?, listed: listed.clone() };
    let is_picked_by = |names: &[String], record: &RecordFile| names.iter().any(|asked| picks(asked, &record.name));
    for record in &listed {
        let is_wanted = config.records.is_empty() || is_picked_by(&config.records, record);
        if !is_wanted || is_picked_by(&config.exclude, record) {
            continue;
        }
        // A user's own record that lacks its signal is a failed job, and does not make the dataset smaller.
        if config.database().is_none() || is_present(&record.path) {
            found.records.push(record.clone());
        } else {
            found.missing.push(record.name.clone());
        }
    }

    let lacks_named_record = !config.records.is_empty() && !found.missing.is_empty();
    if config.optional || !(found.records.is_empty() || lacks_named_record) {
        return Ok(found);
    }
    let missing_record = if lacks_named_record && !listed.is_empty() { found.missing.first() } else { None };
    Err(absence(config, data, missing_record))
}

/// The command that downloads the dataset, if it comes from the catalogue.
pub fn download_command(config: &DatasetConfig, data: Option<&Path>) -> Option<String> {
    if config.path.is_some() {
        return None;
    }
    let database = config.database().filter(|database| database.can_be_fetched())?;
    Some(fetch_command(database.name, &config.records, data))
}

fn folder_of(config: &DatasetConfig, data: &Path) -> PathBuf {
    config.path.clone().unwrap_or_else(|| catalogue::folder(data, &config.name))
}

fn list(config: &DatasetConfig, folder: &Path) -> Result<Vec<RecordFile>> {
    if config.is_synthetic() {
        let record = |name: String| RecordFile::new(&name, format!("{}{name}", synthetic::PREFIX).into());
        return Ok(synthetic::record_names().into_iter().map(record).collect());
    }
    if folder.is_file() {
        let name = files::stem(folder).file_name().unwrap_or_default().to_owned();
        return Ok(vec![RecordFile::new(&name.to_string_lossy(), folder.to_owned())]);
    }
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let mut listed = list_records(folder, config.marks.as_deref())?;
    if let Some(database) = config.database() {
        listed.retain(|record| !database.noise_records.contains(&record.name.as_str()));
    }
    Ok(listed)
}

/// The records that the config names and `listed` does not have.
fn unlisted(config: &DatasetConfig, listed: &[RecordFile]) -> Result<Vec<String>> {
    // Only a list of the whole database can tell a mistyped name from a record that has not been fetched.
    let lists_all = !listed.is_empty() && config.database().is_none_or(|database| listed.len() >= database.records);
    let mut missing = Vec::new();
    for asked in config.records.iter().chain(&config.exclude).chain(config.lead_of.iter().map(|(record, _)| record)) {
        if listed.iter().any(|record| picks(asked, &record.name)) {
            continue;
        }
        let hint = suggestion(asked, listed.iter().map(|record| &record.name));
        ensure!(!lists_all, "{} has no record `{asked}`; {hint}", config.label);
        if config.records.contains(asked) {
            missing.push(asked.clone());
        }
    }
    Ok(missing)
}

/// Says what is not there, and how to get it.
fn absence(config: &DatasetConfig, data: &Path, missing_record: Option<&String>) -> Error {
    let (label, folder) = (&config.label, folder_of(config, data));
    let lacking = match missing_record {
        Some(record) => format!("record `{record}` of {label} is not in {}", folder.display()),
        None if folder.is_dir() => {
            format!("there are no records of {label} with their signals in {}", folder.display())
        }
        None => format!("dataset {label} is missing: there is no folder {}", folder.display()),
    };
    let data_option = option("data");
    let advice = match download_command(config, Some(data)) {
        _ if config.path.is_none() && data.ends_with(&config.name) => {
            format!("; {data_option} must name the folder that contains {}", config.name)
        }
        Some(command) => {
            let fetch = by_front("Add --fetch", "Call `qrsbench.fetch`");
            format!(". {fetch}, name your copy's folder with {data_option}, or get it with:\n  {command}")
        }
        None => "; paths are relative to the config, and records are WFDB, EDF or CSV files".to_owned(),
    };
    ErrorKind::Missing.error(lacking + &advice)
}
