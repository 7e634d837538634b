//! The settings of grids as columns, so that nobody has to take a SPEC apart.

use std::path::Path;

use anyhow::Result;
use qrsbench_experiment::Spec;

use super::file::{CsvFile, commit, count, figure};
use crate::content::Cell;
use crate::formats::csv_line;
use crate::results::Results;
use crate::text::distinct;

const PARAMETER_COLUMNS: [&str; 2] = ["detector", "name"];
const CHOSEN_COLUMNS: [&str; 8] =
    ["dataset", "record", "patient", "detector", "fold", "chosen", "chosen_on_patients", "f1_where_chosen"];

/// Returns the names of the files.
pub fn write(folder: &Path, results: &Results<'_>) -> Result<Vec<String>> {
    let specs: Vec<Spec> = results
        .study
        .detectors
        .iter()
        .map(|info| info.spec.parse().unwrap_or_else(|_| Spec::named(&info.spec)))
        .collect();
    let in_grids: Vec<usize> =
        (0..specs.len()).filter(|&index| !results.study.detectors[index].grid.is_empty()).collect();
    let keys = distinct(in_grids.iter().flat_map(|&index| &specs[index].settings).map(|(key, _)| key));
    let values = |detector: usize| keys.iter().map(|key| value_cell(specs[detector].get(key))).collect::<Vec<_>>();

    let mut parameters = CsvFile::if_filled(folder, "parameters.csv", &heading(&PARAMETER_COLUMNS, &keys)?)?;
    for &detector in &in_grids {
        let names = [&results.study.detectors[detector].spec, &specs[detector].name].map(Cell::from);
        parameters.push(&[names.to_vec(), values(detector)].concat())?;
    }

    let mut chosen = CsvFile::if_filled(folder, "chosen.csv", &heading(&CHOSEN_COLUMNS, &keys)?)?;
    for chosen_row in &results.run.chosen {
        for (dataset, info) in results.study.datasets.iter().enumerate() {
            for (record, setting) in chosen_row.settings[dataset].iter().enumerate() {
                let Some(setting) = setting else { continue };
                let spec = |detector: usize| Cell::from(&results.study.detectors[detector].spec);
                let mut row = [&info.label, &info.records[record], &info.patients[record]].map(Cell::from).to_vec();
                row.extend([
                    spec(chosen_row.detector),
                    setting.fold.map(count).unwrap_or_default(),
                    spec(setting.detector),
                ]);
                row.extend([count(setting.patients), figure(Some(setting.f1))]);
                row.extend(values(setting.detector));
                chosen.push(&row)?;
            }
        }
    }
    commit([parameters, chosen])
}

/// A parameter that has the name of a fixed column gets `param_` in front.
fn heading(fixed: &[&str], keys: &[&String]) -> Result<String> {
    let column = |key: &&String| if fixed.contains(&key.as_str()) { format!("param_{key}") } else { key.to_string() };
    let cells: Vec<Cell> =
        fixed.iter().map(|&name| name.to_owned()).chain(keys.iter().map(column)).map(Cell::from).collect();
    csv_line(&cells)
}

/// A number stays a number, even if it starts with a sign that would make text look like a formula.
fn value_cell(value: Option<&str>) -> Cell {
    let text = value.unwrap_or_default();
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() => Cell::worded(text.to_owned(), number),
        _ => text.into(),
    }
}
