//! The detectors of one dataset, best first.

use qrsbench_experiment::stored::ReferenceKind;
use qrsbench_score::rank;

use super::scope::{Scope, count_if_any, on_clean_signal, per_cent};
use crate::content::{Block, Cell, Column, NOT_RUN, Role, Table};
use crate::results::{Group, Key};
use crate::text::counted;

pub const TITLE: &str = "Leaderboard";

const APART: &str = "Some detectors were scored on other leads or records than the rest. They have a table of their own, because \
    their scores are not from the same beats.";

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    if scope.info().records.is_empty() || scope.is_against_clean() {
        return Vec::new();
    }
    if scope.info().reference == ReferenceKind::None {
        let name = scope.name();
        return vec![Block::Text(format!("{name} has no beat marks, so its detectors cannot be scored or ranked."))];
    }
    let protocols = 0..scope.results.study.protocols.len();
    protocols.filter_map(|protocol| table(scope, protocol)).map(Block::Table).collect()
}

/// The same blocks, but the terminal does not print them.
pub fn blocks_for_the_report_only(scope: &Scope<'_>) -> Vec<Block> {
    let mut blocks = blocks(scope);
    for block in &mut blocks {
        if let Block::Table(table) = block {
            table.headline = false;
        }
    }
    blocks
}

pub fn remark(scopes: &[Scope<'_>]) -> Option<String> {
    scopes.iter().any(|scope| !scope.is_first()).then(|| APART.to_owned())
}

fn table(scope: &Scope<'_>, protocol: usize) -> Option<Table> {
    let ranked = scope.ranked_under(protocol);
    let scored = ranked.iter().map(|(_, group)| group.scored_records()).max()?;
    let merits: Vec<_> = ranked.iter().map(|(_, group)| group.total.merit()).collect();
    let rows = ranked
        .iter()
        .zip(rank::places(&merits))
        .map(|(&(detector, group), rank)| row(scope, Key { protocol, ..scope.key(detector) }, group, rank))
        .chain(scope.wholly_not_run().map(|detector| row_not_run(scope, detector)));
    let name = &scope.results.study.protocols[protocol].name;
    let clean = on_clean_signal(scope.results);
    let what = format!("gross scores of {}{clean}, by the rules {name}", counted(scored, "record"));
    let mut table = scope.table("leaderboard", &what, columns(), rows.collect()).without_empty_columns();
    if protocol > 0 {
        table.id += &format!("-{name}");
    }
    Some(Table { headline: true, ..table })
}

fn columns() -> Vec<Column> {
    let with_role =
        |role: Role, headings: &[&str]| headings.iter().map(|heading| role.column(heading)).collect::<Vec<_>>();
    [
        with_role(Role::Name, &["#", "Detector"]),
        with_role(Role::Value, &["F1 (%)", "Se (%)", "+P (%)", "F1, 95 % interval"]),
        with_role(Role::Extra, &["TP", "FP", "FN"]),
        with_role(Role::Caveat, &["Failed jobs"]),
        with_role(Role::Extra, &["Records trained on", "Records tuned on"]),
        with_role(Role::Caveat, &["Records not run"]),
    ]
    .concat()
}

fn row(scope: &Scope<'_>, key: Key, group: &Group, rank: u64) -> Vec<Cell> {
    let results = scope.results;
    let mut name = scope.detector_cell(key.detector);
    if results.is_best_of_grid(key) {
        name.text += " §";
    }
    let counts = group.total.counts;
    let interval = group.intervals.f1.map(|f1| Cell::worded(format!("{:.2} to {:.2}", f1.low, f1.high), f1.low));

    let mut row = vec![Cell::count(rank), name];
    row.extend(counts.map_or([None; 3], |counts| [counts.f1(), counts.se(), counts.ppv()]).map(per_cent));
    row.push(interval.unwrap_or_default());
    row.extend(counts.map(|counts| [counts.tp, counts.fp, counts.fn_].map(Cell::count)).unwrap_or_default());
    row.extend(
        [group.total.failed, results.trained_records(key), results.tuned_records(key).unwrap_or(0)].map(count_if_any),
    );
    row.push(count_if_any(results.records_not_run(key.dataset, key.detector)));
    row
}

fn row_not_run(scope: &Scope<'_>, detector: usize) -> Vec<Cell> {
    let mut row = vec![Cell::default(), scope.detector_cell(detector), NOT_RUN.into()];
    row.resize(columns().len() - 1, Cell::default());
    row.push(count_if_any(scope.results.records_not_run(scope.dataset, detector)));
    row
}
