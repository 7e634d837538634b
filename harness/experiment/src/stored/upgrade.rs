//! Bringing a `manifest.json` of version 0.1.0 into today's layout.
//!
//! That version kept some facts apart, under the key `details`. Its first builds did not store them at all.

use qrsbench_records::catalogue;
use serde_json::{Map, Value, json};

/// It is `None` if the file is damaged.
pub fn upgrade(file: &mut Value) -> Option<()> {
    let file = file.as_object_mut()?;
    let details = file.remove("details").unwrap_or_default();
    if let Some(cautions) = details.get("cautions") {
        file.insert("cautions".to_owned(), cautions.clone());
    }
    let study = file.get_mut("config")?.as_object_mut()?;
    for key in ["grids", "baseline", "latex_columns"] {
        study.extend(details.get(key).map(|value| (key.to_owned(), value.clone())));
    }
    for (index, dataset) in study.get_mut("datasets")?.as_array_mut()?.iter_mut().enumerate() {
        upgrade_dataset(dataset.as_object_mut()?, &details, index)?;
    }
    for (index, detector) in study.get_mut("detectors")?.as_array_mut()?.iter_mut().enumerate() {
        upgrade_detector(detector.as_object_mut()?, &details["detectors"][index])?;
    }
    Some(())
}

fn upgrade_dataset(dataset: &mut Map<String, Value>, details: &Value, index: usize) -> Option<()> {
    if dataset.contains_key("patients") {
        return Some(());
    }
    let database = catalogue::all().find(|known| dataset.get("title").is_some_and(|title| title == known.title));
    let patient = |record: &str| database.map_or(record.to_owned(), |known| catalogue::patient_of(known.name, record));
    let inferred: Value = dataset.get("records")?.as_array()?.iter().filter_map(Value::as_str).map(patient).collect();
    let heart_speed = details["heart_speeds"][dataset.get("label")?.as_str()?].clone();
    dataset.insert("patients".to_owned(), details["patients"].get(index).cloned().unwrap_or(inferred));
    dataset.insert("heart_speed".to_owned(), heart_speed);
    Some(())
}

fn upgrade_detector(detector: &mut Map<String, Value>, details: &Value) -> Option<()> {
    detector.extend(details.as_object().cloned().unwrap_or_default());
    detector.retain(|key, value| key != "citation" || value != "");
    let spec = detector.get("spec")?.clone();
    let label = detector.entry("label").or_insert(spec).as_str()?;
    let short_label = json!(label.split('[').next()?.trim_end());
    detector.entry("short_label").or_insert(short_label);
    Some(())
}
