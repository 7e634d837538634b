//! Which settings `choose` has chosen.

use qrsbench_experiment::Spec;
use qrsbench_experiment::stored::{ChoiceMethod, ChosenRow, ChosenSetting};

use super::scope::{Scope, per_cent};
use crate::content::{Block, Cell, Column, Role, Table};
use crate::text::counted;

pub const INTRODUCTION: &str = "In a row that ends in [chosen], each record is scored with the setting that had \
    the highest gross F1 on other patients. A fold is one group of patients. The setting is chosen on the clean \
    signal, and is also used with noise. The file chosen.csv lists the setting of each record.";

/// A setting for up to this many records names them.
const MAX_NAMED_RECORDS: usize = 3;
const MAX_HEADLINE_ROWS: usize = 12;

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let rows = scope.results.run.chosen.iter().filter(|row| scope.has(row.detector));
    rows.filter_map(|row| table(scope, row)).map(Block::Table).collect()
}

fn table(scope: &Scope<'_>, chosen: &ChosenRow) -> Option<Table> {
    let mut uses: Vec<(ChosenSetting, Vec<&str>)> = Vec::new();
    for (record, setting) in chosen.settings[scope.dataset].iter().enumerate() {
        let Some(setting) = *setting else { continue };
        match uses.iter_mut().find(|(known, _)| *known == setting) {
            Some((_, records)) => records.push(scope.record_name(record)),
            None => uses.push((setting, vec![scope.record_name(record)])),
        }
    }
    if uses.is_empty() {
        return None;
    }
    uses.sort_by_key(|(setting, _)| setting.fold);

    let source = match chosen.method {
        ChoiceMethod::Dataset(dataset) => format!("on {}", scope.results.study.datasets[dataset].label),
        _ => "on the other folds".to_owned(),
    };
    let label = &scope.results.study.detectors[chosen.detector].label;
    let values = ["Used for", "Setting", "Patients chosen on", "F1 there (%)"].map(Column::from);
    let columns = [Role::Name.column("Fold")].into_iter().chain(values);
    let rows = uses.iter().map(|(setting, records)| row(scope, setting, records)).collect();
    let table =
        scope.table(&format!("chosen-{label}"), &format!("the settings of {label}, chosen {source}"), columns, rows);
    Some(Table { headline: uses.len() <= MAX_HEADLINE_ROWS, ..table.without_empty_columns() })
}

fn row(scope: &Scope<'_>, setting: &ChosenSetting, records: &[&str]) -> Vec<Cell> {
    let info = &scope.results.study.detectors[setting.detector];
    let mut varied = info.spec.parse::<Spec>().map(|spec| spec.settings).unwrap_or_default();
    varied.retain(|(key, _)| info.grid.contains(key));
    let varied: Vec<String> = varied.iter().map(|(key, value)| format!("{key}={value}")).collect();
    let used_for =
        if records.len() <= MAX_NAMED_RECORDS { records.join(", ") } else { counted(records.len(), "record") };
    vec![
        setting.fold.map(|fold| Cell::count(fold as u64)).unwrap_or_default(),
        used_for.into(),
        varied.join(", ").into(),
        Cell::count(setting.patients as u64),
        per_cent(Some(setting.f1)),
    ]
}
