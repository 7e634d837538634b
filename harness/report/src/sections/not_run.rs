//! The jobs for which a detector was not asked.

use std::collections::BTreeSet;

use crate::content::{Block, Cell, Role, Table};
use crate::results::Results;
use crate::text::counted;

pub const TITLE: &str = "Not run";

pub fn blocks(results: &Results<'_>) -> Vec<Block> {
    let mut rows = Vec::new();
    for (&(dataset, detector), not_run) in &results.not_run {
        let dataset = &results.study.datasets[dataset];
        let records = format!("{} of {}", not_run.records.len(), dataset.records.len());
        let label = &results.study.detectors[detector].label;
        rows.push([&dataset.label, label, &records, &not_run.reason].map(Cell::from).to_vec());
    }
    if rows.is_empty() {
        return Vec::new();
    }
    let caption = "The records that a detector was not run on. They are not failures, and have no score".to_owned();
    let columns = [Role::Name.column("Dataset"), Role::Name.column("Detector"), "Records".into(), "Reason".into()];
    vec![Block::Table(Table::new("not-run".to_owned(), caption, columns, rows))]
}

/// A sentence for under the scores.
pub fn note(results: &Results<'_>) -> Option<String> {
    let detectors = results.not_run.keys().map(|(_, detector)| detector).collect::<BTreeSet<_>>().len();
    if detectors == 0 {
        return None;
    }
    Some(format!(
        "For {}, some records were not run and have no score. The report's section \"{TITLE}\" says why.",
        counted(detectors, "detector")
    ))
}
