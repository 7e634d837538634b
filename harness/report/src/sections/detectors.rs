//! Who each detector is: its source, and the data that shaped it.

use qrsbench_experiment::stored::{DescribedStudy, DetectorKind};

use super::scope::{Scope, on_clean_signal, per_cent};
use super::styles::Styles;
use crate::content::{Block, Cell, Column, Role, Table};
use crate::results::Results;
use crate::text::{distinct, grouped, listed};

pub fn blocks(results: &Results<'_>, styles: &Styles) -> Vec<Block> {
    let mut rows = Vec::new();
    for (detector, info) in results.study.detectors.iter().enumerate() {
        let tuned_on = info.tuning.as_ref().map(|tuning| listed(&tuning.data)).unwrap_or_default();
        let mut row = vec![styles.cell(detector, info.label.clone())];
        row.extend([&info.spec, info.kind.name(), &listed(&info.training.data), &tuned_on].map(Cell::from));
        row.push(info.installed_package().unwrap_or_default().into());
        rows.push(row);
    }
    let caption = "The detectors, and the data that they were trained or tuned on".to_owned();
    let mut columns = vec![Role::Name.column("Detector"), Role::Extra.column("SPEC")];
    columns.extend(["Kind", "Trained on", "Tuned on", "Package"].map(Column::from));
    let table = Table::new("detectors".to_owned(), caption, columns, rows);
    let mut blocks = vec![Block::Table(table.without_empty_columns())];
    blocks.extend(sources(results).into_iter().map(Block::Text));
    blocks
}

/// Each citation once, after the detectors that it is the source of.
fn sources(results: &Results<'_>) -> Vec<String> {
    let cited = results
        .study
        .detectors
        .iter()
        .filter_map(|detector| Some((detector.citation.as_ref()?, &detector.short_label)));
    let line = |(citation, labels): (_, Vec<&String>)| {
        let labels: Vec<String> =
            distinct(labels.into_iter()).into_iter().map(|label| format!("\"{label}\"")).collect();
        format!("Source of {}: {citation}", listed(&labels))
    };
    grouped(cited).into_iter().map(line).collect()
}

/// The name that a detector's published and tuned versions share.
pub fn family(study: &DescribedStudy, detector: usize) -> &str {
    study.detectors[detector].spec.split('[').next().unwrap_or_default()
}

/// Each published algorithm in one row with its tuned version.
pub fn published_beside_tuned(scope: &Scope<'_>) -> Vec<Block> {
    let (study, described) = (scope.results.study, &scope.results.study.detectors);
    let ranked = scope.ranked();
    let mut rows = Vec::new();
    for &(published, own) in ranked.iter().filter(|(detector, _)| described[*detector].kind == DetectorKind::Published)
    {
        let is_default = |detector: usize| study.detectors[detector].spec == family(study, published);
        let Some(&(tuned, other)) = ranked.iter().find(|(detector, _)| is_default(*detector)) else { continue };
        let gain = own.total.f1().zip(other.total.f1()).map(|(published, tuned)| tuned - published);
        rows.push(vec![
            scope.detector_cell(published),
            per_cent(own.total.f1()),
            scope.detector_cell(tuned),
            per_cent(other.total.f1()),
            per_cent(gain),
        ]);
    }
    if rows.is_empty() {
        return Vec::new();
    }
    let values = ["Published F1 (%)", "Tuned", "Tuned F1 (%)", "Gain (points)"].map(Column::from);
    let columns = [Role::Name.column("Published")].into_iter().chain(values);
    vec![Block::Table(scope.table(
        "published-and-tuned",
        &format!("each published algorithm beside its tuned version{}", on_clean_signal(scope.results)),
        columns,
        rows,
    ))]
}
