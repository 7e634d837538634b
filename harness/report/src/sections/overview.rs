//! Detectors by datasets, on one page.

use qrsbench_experiment::stored::{DescribedDataset, ReferenceKind};

use super::scope::{count_if_any, f1_cell, flags, is_derived, on_clean_signal, per_cent, speed_cell};
use super::styles::Styles;
use crate::content::{Block, Cell, Column, NOT_RUN, Role, Table};
use crate::results::{Key, Overview, OverviewRow, Results, Standing};
use crate::text::{counted, listed};

const RANKS: &str = "On each dataset, the detectors are ranked by F1. The beats of a failed job count as missed. Detectors \
    with the same F1 share the mean of their ranks. The mean rank gives every dataset the same weight, and a lower one is \
    better. A small difference in rank may be chance. \"Worst dataset\" and \"Worst record\" are the lowest F1 of any dataset \
    and of any single record.";
const INCOMPLETE: &str = "Not every detector was ranked on every record. For the mean rank, each pair of detectors is compared \
    only on the records that both ran on, so \"not run\" counts neither for nor against a detector. Its worst scores and \
    its speed cover only what it ran on, so take care when you compare those.";

pub fn blocks(results: &Results<'_>, styles: &Styles) -> Vec<Block> {
    let Some(overview) = Overview::of(results) else { return Vec::new() };
    let datasets: Vec<&DescribedDataset> =
        overview.datasets.iter().map(|&index| &results.study.datasets[index]).collect();
    let mut columns = vec![Role::Name.column("#"), Role::Name.column("Detector"), "Mean rank".into()];
    columns.extend(datasets.iter().map(|dataset| Column::verbatim(heading(dataset))));
    columns.extend(["Worst dataset", "Worst record", "Speed"].map(Column::from));
    columns.extend(["Failed jobs", "Records not run"].map(|heading| Role::Caveat.column(heading)));
    let rows = overview.rows.iter().map(|row| cells(results, styles, &overview.datasets, row)).collect();
    let table = Table::new("overview".to_owned(), caption(results, &overview, &datasets), columns, rows)
        .without_empty_columns();

    let mut blocks = vec![Block::Table(Table { headline: true, ..table }), Block::Text(RANKS.to_owned())];
    if overview.rows.iter().flat_map(OverviewRow::counted).any(|standing| !standing.is_ranked() || standing.is_partial)
    {
        blocks.push(Block::Text(INCOMPLETE.to_owned()));
    }
    blocks
}

fn standings<'a>(overview: &'a Overview<'a>) -> impl Iterator<Item = &'a Standing<'a>> {
    overview.rows.iter().flat_map(|row| &row.standings)
}

/// It explains each mark that the table uses, as the table may be printed by itself.
fn caption(results: &Results<'_>, overview: &Overview<'_>, datasets: &[&DescribedDataset]) -> String {
    let count = counted(datasets.len(), "dataset");
    let mut sentences = vec![format!("Gross F1 (%) for {count}{}.", on_clean_signal(results))];
    let parts: Vec<String> = datasets.iter().filter_map(|dataset| part_used(dataset)).collect();
    if !parts.is_empty() {
        sentences.push(format!("We used only part of {}.", listed(&parts)));
    }
    if datasets.iter().any(|dataset| dataset.is_unranked) {
        sentences.push("A dataset that is not ranked counts for none of the other columns.".to_owned());
    }
    if overview.rows.iter().any(|row| row.throughput().is_some()) {
        sentences.push("Speed is in million samples per second.".to_owned());
    }
    if standings(overview).any(|standing| standing.failed() > 0 && !standing.has_only_failures()) {
        sentences.push("The mark ! means that some jobs failed, and their beats count as missed.".to_owned());
    }
    if standings(overview).any(|standing| standing.is_partial) {
        sentences.push("The mark * means that the score covers only some of the records.".to_owned());
    }
    if standings(overview).any(|standing| standing.has_other_leads) {
        sentences.push("A score in brackets is from other leads, so it is not ranked.".to_owned());
    }
    sentences.join(" ")
}

/// The dataset's label, and a word if its signals or its marks are not real ones.
fn heading(dataset: &DescribedDataset) -> String {
    let mut caveats = Vec::new();
    if is_derived(dataset) {
        caveats.push("derived");
    }
    if dataset.synthetic {
        caveats.push("synthetic");
    }
    if dataset.reference == ReferenceKind::Automatic {
        caveats.push("automatic reference");
    }
    if dataset.is_unranked {
        caveats.push("not ranked");
    }
    caveats.retain(|caveat| !dataset.label.contains(caveat));
    if caveats.is_empty() { dataset.label.clone() } else { format!("{} ({})", dataset.label, caveats.join(", ")) }
}

/// How much of the dataset was used, unless it was all of it.
fn part_used(dataset: &DescribedDataset) -> Option<String> {
    let records = dataset.records.len();
    let mut limits = Vec::new();
    match dataset.records_in_database {
        Some(whole) if records < whole => limits.push(format!("{records} of {whole} records")),
        _ if dataset.partial => limits.push("some records are missing".to_owned()),
        _ => {}
    }
    limits.extend(dataset.duration_s.map(|seconds| format!("first {seconds} s")));
    (!limits.is_empty()).then(|| format!("{} ({})", dataset.label, limits.join(", ")))
}

fn cells(results: &Results<'_>, styles: &Styles, datasets: &[usize], row: &OverviewRow<'_>) -> Vec<Cell> {
    let name = styles.cell(row.detector, results.label(row.detector));
    let mut cells = vec![row.place.map(Cell::count).unwrap_or_default(), name, Cell::number(row.mean_rank, 2)];
    for (&dataset, standing) in datasets.iter().zip(&row.standings) {
        cells.push(score(results, Key::clean(dataset, row.detector), standing));
    }
    cells.extend([per_cent(row.worst_dataset_f1()), per_cent(row.worst_record_f1()), speed_cell(row.throughput())]);
    cells.push(count_if_any(row.counted().map(Standing::failed).sum()));
    cells.push(count_if_any(row.counted().map(|standing| standing.records_not_run).sum()));
    cells
}

/// The marks stand before the number, so that the digits of a column line up. With a space after them, they would seem
/// to belong to the column on their left.
fn score(results: &Results<'_>, key: Key, standing: &Standing<'_>) -> Cell {
    if standing.group.is_none() {
        return if standing.records_not_run > 0 { NOT_RUN.into() } else { Cell::default() };
    }
    if standing.has_only_failures() {
        return Cell::worded("failed".to_owned(), -1.0);
    }
    let mut marks = flags(results, key.dataset, key.detector);
    let further = [(results.is_best_of_grid(key), '§'), (standing.failed() > 0, '!'), (standing.is_partial, '*')];
    marks.extend(further.into_iter().filter(|&(applies, _)| applies).map(|(_, mark)| mark));
    let cell = f1_cell(standing.f1());
    let number = if standing.has_other_leads { format!("({})", cell.text) } else { cell.text };
    // But `!` right before a digit looks like a 1.
    Cell { text: marks.replace('!', "! ") + &number, ..cell }
}
