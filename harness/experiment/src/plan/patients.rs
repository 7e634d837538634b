//! Giving each record of a dataset its patient.

use anyhow::{Result, bail, ensure};
use qrsbench_api::suggestion;
use qrsbench_records::catalogue::{self, Database, picks};

use super::folder::RecordFile;
use crate::config::{DatasetConfig, Patients};

/// The patient of each of `records`. Two records have the same name here if they are of one person.
pub fn of_records(config: &DatasetConfig, records: &[RecordFile]) -> Result<Vec<String>> {
    let mut patients: Vec<String> = records.iter().map(|record| unstated_patient(config, record)).collect();
    match &config.patients {
        Patients::Unstated => {}
        Patients::ByFolder => {
            for (record, patient) in records.iter().zip(&mut patients) {
                let Some((folder, _)) = record.name.split_once('/') else {
                    bail!(config.node.error(format!(
                        "record `{}` is in no folder, so `patients: folder` cannot tell its patient; list the patients instead",
                        record.name
                    )));
                };
                *patient = named_patient(folder);
            }
        }
        Patients::Listed(listed) => {
            let has_every_record = config.records.is_empty() && config.exclude.is_empty() && !config.optional;
            let mut is_placed = vec![false; records.len()];
            for patient in listed {
                let mut name = patient.name.as_deref().map(named_patient);
                for asked in &patient.records {
                    let picked: Vec<usize> =
                        (0..records.len()).filter(|&index| picks(asked, &records[index].name)).collect();
                    if picked.is_empty() && has_every_record {
                        let hint = suggestion(asked, records.iter().map(|record| &record.name));
                        bail!(patient.node.error(format!("{} has no record `{asked}`; {hint}", config.label)));
                    }
                    for index in picked {
                        let twice =
                            format!("record `{}` is listed twice under `patients`; keep one", records[index].name);
                        ensure!(!is_placed[index], patient.node.error(twice));
                        is_placed[index] = true;
                        patients[index] = name.get_or_insert_with(|| patients[index].clone()).clone();
                    }
                }
            }
        }
    }
    Ok(patients)
}

fn named_patient(name: &str) -> String {
    format!("patient {name}")
}

/// The database whose patients these are. A copy under another `name` is known by its folder.
pub fn known_database(config: &DatasetConfig) -> Option<&'static Database> {
    config.database().or_else(|| catalogue::of_folder(config.path.as_deref()?))
}

/// The patient as the database has it, whatever the config says under `patients`.
pub fn unstated_patient(config: &DatasetConfig, record: &RecordFile) -> String {
    match known_database(config) {
        Some(database) => catalogue::patient_of_file(database.name, &record.name, &record.path),
        None => format!("{}/{}", config.name.to_lowercase(), record.name),
    }
}
