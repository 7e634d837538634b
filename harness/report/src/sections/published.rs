//! Printed figures beside ours.

use qrsbench_api::Point;
use qrsbench_experiment::stored::{Measure, Metric, PublishedRow};
use qrsbench_records::catalogue::picks;
use qrsbench_score::{Counts, Moments};

use super::scope::dataset_name;
use crate::content::{Block, Cell, Column, NOT_RUN, Role, Table};
use crate::results::{Key, Results, Tally};
use crate::text::{counted, distinct, listed};

pub const INTRODUCTION: &str = "\"Printed\" is the number in the paper or thesis. \"Ours\" is the number from this \
    run, and \"diff.\" is ours minus the printed one.";

/// A longer table is not printed in the terminal.
const MAX_HEADLINE_ROWS: usize = 12;

/// A heading, and what a row says under it.
type KeyColumn<'a> = (&'a str, &'a dyn Fn(&PublishedRow) -> String);

pub fn blocks(results: &Results<'_>) -> Vec<Block> {
    let published = &results.study.published;
    let titles = distinct(published.iter().map(|row| &row.table));
    let mut blocks = Vec::new();
    let mut explained = Vec::new();
    for title in titles {
        let rows: Vec<&PublishedRow> = published.iter().filter(|row| row.table == *title).collect();
        blocks.push(Block::Table(table(results, title, &rows)));
        // A detector's caveat follows the first table that it is in.
        for details in &results.study.detectors {
            let is_new = !details.caveat.is_empty() && !explained.contains(&&details.caveat);
            if is_new && rows.iter().any(|row| row.detector == details.spec) {
                blocks.push(Block::Text(format!("{}: {}", details.label, details.caveat)));
                explained.push(&details.caveat);
            }
        }
    }
    blocks
}

fn table(results: &Results<'_>, title: &str, rows: &[&PublishedRow]) -> Table {
    let dataset = |row: &PublishedRow| {
        let run =
            results.study.datasets.iter().find(|dataset| dataset.label == row.dataset && !dataset.records.is_empty());
        run.map_or(row.dataset.clone(), dataset_name)
    };
    let detector = |row: &PublishedRow| {
        let index = results.study.detectors.iter().position(|detector| detector.spec == row.detector);
        index.map_or(row.detector.clone(), |index| results.study.detectors[index].label.clone())
    };
    let record_column: KeyColumn<'_> = ("Record", &|row| row.record.clone().unwrap_or("all".to_owned()));
    let keys: [KeyColumn<'_>; 6] = [
        ("Dataset", &dataset),
        ("Detector", &detector),
        ("Protocol", &|row| row.protocol.clone()),
        ("Noise", &|row| row.noise.clone()),
        ("Level", &|row| row.level.map(|level| level.to_string()).unwrap_or_default()),
        record_column,
    ];
    // What all rows share goes into the caption.
    let (mut varying, shared): (Vec<KeyColumn<'_>>, Vec<KeyColumn<'_>>) =
        keys.into_iter().partition(|(_, text)| rows.iter().any(|row| text(row) != text(rows[0])));
    if varying.is_empty() {
        varying.push(record_column);
    }

    let metrics = distinct(rows.iter().flat_map(|row| &row.figures).map(|figure| &figure.metric));
    let mut columns: Vec<Column> = varying.iter().map(|&(name, _)| Role::Name.column(name)).collect();
    for metric in &metrics {
        columns.extend(["printed", "ours", "diff."].map(|side| Column::from(heading(metric)).above(side)));
    }
    columns.push(Role::Note.column("Note"));
    let cells = |row: &&PublishedRow| {
        let tallies = tallies(results, row);
        let mut cells: Vec<Cell> = varying.iter().map(|(_, text)| text(row).into()).collect();
        cells.extend(metrics.iter().flat_map(|metric| printed_and_ours(row, metric, &tallies)));
        cells.push(remark(results, row, &tallies).into());
        cells
    };
    let table = Table::new(
        format!("printed-{title}"),
        caption(title, &shared, rows[0]),
        columns,
        rows.iter().map(cells).collect(),
    );
    Table { headline: rows.len() <= MAX_HEADLINE_ROWS, ..table.without_empty_columns() }
}

fn caption(title: &str, shared: &[KeyColumn<'_>], row: &PublishedRow) -> String {
    let mut facts = Vec::new();
    for (name, text) in shared {
        let value = text(row);
        if !["", "none", "all"].contains(&value.as_str()) {
            facts.push(format!("{} {value}", name.to_lowercase()));
        }
    }
    if facts.is_empty() { title.to_owned() } else { format!("{title}: {}", listed(&facts)) }
}

/// The printed figure, ours, and the difference.
fn printed_and_ours(row: &PublishedRow, column: &str, tallies: &[&Tally]) -> [Cell; 3] {
    let printed = row.figures.iter().find(|figure| figure.metric == column);
    let (Some(printed), Some(Measure { point, metric, is_mean })) = (printed, Measure::parse(column)) else {
        return Default::default();
    };
    let ours = if is_mean {
        tallies.chunks(1).filter_map(|record| value(record, point, metric)).collect::<Moments>().mean()
    } else {
        value(tallies, point, metric)
    };
    let decimals = match metric {
        Metric::Seconds => 4,
        _ if metric.is_count() => 0,
        _ => printed.decimals.max(1),
    };
    [
        Cell::number(Some(printed.value), printed.decimals),
        if tallies.is_empty() { NOT_RUN.into() } else { Cell::number(ours, decimals) },
        Cell::number(ours.map(|ours| ours - printed.value), decimals),
    ]
}

fn heading(column: &str) -> String {
    let Some(Measure { point, metric, is_mean }) = Measure::parse(column) else { return column.to_owned() };
    let names = [
        "Total",
        "TP",
        "FP",
        "FN",
        "Se",
        "+P",
        "F1",
        "Errors (%)",
        "Mean Se",
        "Mean +P",
        "of 10",
        "Bias (ms)",
        "SD (ms)",
        "Seconds",
    ];
    let point = point.map(|point| format!("{} ", point.label())).unwrap_or_default();
    format!("{point}{}{}", if is_mean { "mean " } else { "" }, names[metric as usize])
}

/// The tallies of the records that a row is about.
fn tallies<'a>(results: &'a Results<'_>, row: &PublishedRow) -> Vec<&'a Tally> {
    let study = results.study;
    let key = || {
        Some(Key {
            dataset: study.datasets.iter().position(|dataset| dataset.label == row.dataset)?,
            protocol: study.protocols.iter().position(|protocol| protocol.name == row.protocol)?,
            condition: study
                .conditions
                .iter()
                .position(|condition| condition.noise == row.noise && condition.level == row.level)?,
            detector: study.detectors.iter().position(|detector| detector.spec == row.detector)?,
        })
    };
    let Some((key, group)) = key().and_then(|key| results.groups.get_key_value(&key)) else { return Vec::new() };
    let is_meant = |record: usize| {
        row.record.as_ref().is_none_or(|asked| picks(asked, &study.datasets[key.dataset].records[record]))
    };
    group.records.iter().filter(|&(&record, _)| is_meant(record)).map(|(_, tally)| tally).collect()
}

fn remark(results: &Results<'_>, row: &PublishedRow, tallies: &[&Tally]) -> String {
    let dataset = results.study.datasets.iter().find(|dataset| dataset.label == row.dataset);
    match (
        tallies.iter().map(|tally| tally.failed).sum::<usize>(),
        dataset.and_then(|dataset| dataset.fetch_command.as_ref()),
    ) {
        (0, Some(command)) if tallies.is_empty() && row.record.is_none() => format!("get it with: {command}"),
        (0, _) => String::new(),
        (failed, _) => format!("{} failed", counted(failed, "job")),
    }
}

fn value(tallies: &[&Tally], point: Option<Point>, metric: Metric) -> Option<f64> {
    let of = |tally: &&Tally| match point {
        Some(point) => tally.point(point).map(|score| (score.counts, score.error)),
        None => tally.counts.map(|counts| (counts, tally.timing)),
    };

    if metric == Metric::Seconds {
        return tallies.iter().map(|tally| tally.seconds).sum::<Moments>().mean();
    }
    let records: Vec<(Counts, Moments)> = tallies.iter().filter_map(of).collect();
    let counts: Counts = records.iter().map(|record| record.0).sum();
    let error: Moments = records.iter().map(|record| record.1).sum();
    let mean = |ratio: fn(&Counts) -> Option<f64>| {
        records.iter().filter_map(|record| ratio(&record.0)).collect::<Moments>().mean()
    };
    let count = |count: u64| (!records.is_empty()).then_some(count as f64);
    match metric {
        Metric::Total => count(counts.reference()),
        Metric::Tp => count(counts.tp),
        Metric::Fp => count(counts.fp),
        Metric::Fn => count(counts.fn_),
        Metric::Se => counts.se(),
        Metric::Ppv => counts.ppv(),
        Metric::F1 => counts.f1(),
        Metric::ErrorRate => counts.error_rate(),
        Metric::MeanSe => mean(Counts::se),
        Metric::MeanPpv => mean(Counts::ppv),
        Metric::Per10 => counts.se().map(|se| se / 10.0),
        Metric::BiasMs => error.mean(),
        Metric::SdMs => error.sd(),
        Metric::Seconds => None,
    }
}
