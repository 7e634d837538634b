//! Who each detector is: its source, and the data that shaped it.

use qrsbench_experiment::stored::{DetectorKind, Study};

use super::notes::without_settings;
use super::scope::{Scope, on_clean_signal, per_cent};
use super::styles::Styles;
use crate::document::{Block, Cell, Table};
use crate::results::Results;
use crate::text::{distinct, listed};

pub fn blocks(results: &Results<'_>, styles: &Styles) -> Vec<Block> {
    let mut rows = Vec::new();
    for (detector, (info, details)) in results.study.detectors.iter().zip(&results.details.detectors).enumerate() {
        let tuned_on = details.tuning.as_ref().map(|tuning| listed(&tuning.data)).unwrap_or_default();
        let mut row = vec![styles.cell(detector, details.label.clone())];
        row.extend(
            [info.spec.clone(), details.kind.name().to_owned(), listed(&info.trained_on), tuned_on].map(Cell::from),
        );
        row.push(details.installed_package().unwrap_or_default().into());
        rows.push(row);
    }
    let caption = "The detectors, and the data that they were trained or tuned on".to_owned();
    let table = Table::new(
        "detectors".to_owned(),
        caption,
        ["Detector", "SPEC", "Kind", "Trained on", "Tuned on", "Package"],
        rows,
    );
    let mut blocks = vec![Block::Table(table.without_empty_columns())];
    blocks.extend(sources(results).into_iter().map(Block::Text));
    blocks
}

/// Each citation once, after the detectors that it is the source of.
pub fn sources(results: &Results<'_>) -> Vec<String> {
    let described = &results.details.detectors;
    let mut lines = Vec::new();
    for citation in
        distinct(described.iter().map(|detector| &detector.citation)).into_iter().filter(|text| !text.is_empty())
    {
        let citing = described.iter().filter(|detector| detector.citation == *citation);
        let labels: Vec<String> = citing.map(|detector| without_settings(&detector.label)).collect();
        let labels: Vec<String> = distinct(labels.iter()).into_iter().map(|label| format!("\"{label}\"")).collect();
        lines.push(format!("Source of {}: {citation}", listed(&labels)));
    }
    lines
}

/// The name that a detector's published and tuned versions share.
pub fn family(study: &Study, detector: usize) -> &str {
    study.detectors[detector].spec.split('[').next().unwrap_or_default()
}

/// Each published algorithm in one row with its tuned version.
pub fn published_beside_tuned(scope: &Scope<'_>) -> Vec<Block> {
    let (study, described) = (scope.results.study, &scope.results.details.detectors);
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
    let columns = ["Published", "Published F1 (%)", "Tuned", "Tuned F1 (%)", "Gain (points)"];
    vec![Block::Table(scope.table(
        "published-and-tuned",
        &format!("each published algorithm beside its tuned version{}", on_clean_signal(scope.results)),
        &columns,
        rows,
    ))]
}
