//! How detectors compare where there is no reference.

use super::scope::{Scope, on_clean_signal, per_cent};
use crate::content::{Block, Cell, Role, Table};
use crate::results::CLEAN;

pub const INTRODUCTION: &str = "These records have no reference marks, so the detectors can only be compared with \
    each other. Agreement is the F1 of one detector when the other is taken as the reference. It is not accuracy, \
    because two detectors can agree and both be wrong.";

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let mut rows = Vec::new();
    for (detector, group) in scope.at(CLEAN) {
        for (&earlier, counts) in &group.agreement {
            let names = [scope.detector_cell(earlier), scope.detector_cell(detector), per_cent(counts.f1())];
            rows.push([&names[..], &[counts.tp, counts.fn_, counts.fp].map(Cell::count)].concat());
        }
    }
    let mut columns = vec![Role::Name.column("First"), Role::Name.column("Second"), "Agreement (%)".into()];
    columns.extend([Role::Extra.column("Beats in both"), "Only in the first".into(), "Only in the second".into()]);
    let table = scope.table(
        "agreement",
        &format!("agreement between detectors{}", on_clean_signal(scope.results)),
        columns,
        rows,
    );
    if table.rows.is_empty() { Vec::new() } else { vec![Block::Table(Table { headline: true, ..table })] }
}
