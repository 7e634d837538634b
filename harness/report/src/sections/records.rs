//! Scores by record and by lead.

use qrsbench_score::Counts;

use super::scope::{Scope, f1_cell, per_cent, plotted, plotted_as_rows};
use crate::chart::palette::{self, HEAT, heat_class};
use crate::chart::{Axis, Chart, Layer, Panel, Shape, Style};
use crate::content::{Block, Cell, Column, Role, Table};
use crate::results::Group;
use crate::text::{distinct, shortened};

/// Up to this many detectors, the table has all their counts; beyond, only F1.
const MAX_IN_DETAIL: usize = 2;
/// More records than this are drawn worst first, without their names.
const MAX_NAMED: usize = 52;
/// The names of this many detectors fit side by side in a narrow figure.
const MAX_TURNED: usize = 20;

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let ranked = scope.ranked();
    let (shown, remark) = plotted(&ranked);
    let records = 0..scope.results.study.datasets[scope.dataset].records.len();
    let records: Vec<usize> =
        records.filter(|&record| shown.iter().any(|(_, group)| counts(group, record).is_some())).collect();
    let mut blocks = Vec::new();
    if records.len() > 1 {
        blocks
            .extend([heat_map(scope, &ranked, records.clone()), Block::Table(table(scope, shown, &records, &remark))]);
    }
    if ranked.iter().any(|(_, group)| group.leads.len() > 1) {
        blocks.push(Block::Table(by_lead(scope, &ranked)));
    }
    blocks
}

fn counts(group: &Group, record: usize) -> Option<Counts> {
    group.records.get(&record)?.counts
}

fn table(scope: &Scope<'_>, shown: &[(usize, &Group)], records: &[usize], remark: &str) -> Table {
    let in_detail = shown.len() <= MAX_IN_DETAIL;
    let mut columns = vec![Role::Name.column("Record"), "Beats".into()];
    for (detector, _) in shown {
        let label = Column::verbatim(scope.label(*detector).replace(" [", "[").replace('[', " ["));
        let details = ["FP", "FN", "Se", "+P", "F1"].map(|what| label.above(what));
        columns.extend(if in_detail { details.to_vec() } else { vec![label] });
    }
    let row = |&record: &usize| {
        let beats = shown.iter().filter_map(|(_, group)| counts(group, record)).map(|counts| counts.reference()).max();
        let mut row = vec![scope.record_name(record).into(), Cell::count(beats.unwrap_or(0))];
        for (_, group) in shown {
            let counts = counts(group, record);
            if in_detail {
                row.extend(
                    [counts.map(|c| c.fp), counts.map(|c| c.fn_)]
                        .map(|count| count.map(Cell::count).unwrap_or_default()),
                );
                row.extend([counts.and_then(|c| c.se()), counts.and_then(|c| c.ppv())].map(per_cent));
            }
            let failed = group.records.get(&record).is_some_and(|tally| tally.failed == tally.jobs);
            row.push(if failed {
                Cell::worded("failed".to_owned(), -1.0)
            } else {
                f1_cell(counts.and_then(|c| c.f1()))
            });
        }
        row
    };
    let what = if in_detail {
        "the counts and the scores (%) of each record."
    } else {
        "F1 (%) of each record. The file results.csv has all counts."
    };
    Table::new(
        scope.id("records"),
        format!("{}: {what}{remark}", scope.name()),
        columns,
        records.iter().map(row).collect(),
    )
}

fn heat_map(scope: &Scope<'_>, ranked: &[(usize, &Group)], mut records: Vec<usize>) -> Block {
    let (shown, remark) = plotted_as_rows(ranked);
    let named = records.len() <= MAX_NAMED;
    let f1 = |group: &Group, record: usize| counts(group, record)?.f1();
    if !named {
        let total = |&record: &usize| shown.iter().filter_map(|(_, group)| f1(group, record)).sum::<f64>();
        records.sort_by(|a, b| total(a).total_cmp(&total(b)));
    }
    let (mut layers, mut turned_layers) = (Vec::new(), Vec::new());
    for (row, (_, group)) in shown.iter().enumerate() {
        let classes: Vec<Option<usize>> = records.iter().map(|&record| f1(group, record).map(heat_class)).collect();
        let (mut left, top, bottom) = (-0.5, row as f64 - 0.46, row as f64 + 0.46);
        for run in classes.chunk_by(|a, b| a == b) {
            let right = left + run.len() as f64;
            if let Some(class) = run[0] {
                layers.push(Layer::Box((left, top), (right, bottom), HEAT[class].1));
                turned_layers.push(Layer::Box((top, left), (bottom, right), HEAT[class].1));
            }
            left = right;
        }
    }
    let names = || records.iter().map(|&record| shortened(scope.record_name(record), 22));
    let x = if named {
        Axis::named("Record", names())
    } else {
        Axis { grid: false, ..Axis::between("Records, the hardest first", -0.5, records.len() as f64 - 0.5, 10) }
    };
    let detectors = Axis::named("", shown.iter().map(|(detector, _)| scope.label(*detector)));
    let panel = Panel { title: String::new(), x, y: detectors.clone().reversed(), layers };
    let mut chart = Chart::single(panel, 18 * shown.len() as u32 + 10, heat_legend());
    // In a narrow figure, only the long side has room for the names of many records.
    if named && records.len() > shown.len() && shown.len() <= MAX_TURNED {
        let turned =
            Panel { title: String::new(), x: detectors, y: Axis::named("", names()).reversed(), layers: turned_layers };
        chart.narrow = Some(Box::new(Chart::single(turned, 18 * records.len() as u32, heat_legend())));
    }
    scope.figure("records", format!("{}: F1 (%) of each record. Darker is worse.{remark}", scope.name()), chart)
}

fn heat_legend() -> Vec<(String, Style)> {
    let mut legend: Vec<(String, Style)> =
        HEAT.iter().map(|&(low, colour)| (format!("≥ {low}"), Style::filled(colour, Shape::Square))).collect();
    // The best class is nearly white, and needs an outline.
    legend[0].1 = Style::filled(palette::GRID, Shape::Ring);
    legend[0].0.insert_str(0, "F1 ");
    legend[HEAT.len() - 1].0 = format!("< {}", HEAT[HEAT.len() - 2].0);
    legend
}

fn by_lead(scope: &Scope<'_>, ranked: &[(usize, &Group)]) -> Table {
    let leads = distinct(ranked.iter().flat_map(|(_, group)| &group.leads).map(|lead| &lead.0));
    let row = |&(detector, group): &(usize, &Group)| {
        let f1 =
            |lead: &&String| f1_cell(group.leads.iter().find(|known| known.0 == **lead).and_then(|known| known.1.f1()));
        [scope.detector_cell(detector)].into_iter().chain(leads.iter().map(f1)).collect()
    };
    let columns = [Role::Name.column("Detector")]
        .into_iter()
        .chain(leads.iter().map(|lead| Column::verbatim(format!("Lead {lead}"))));
    Table::new(
        scope.id("leads"),
        format!("{}: F1 (%) of each lead. The other tables count all leads together", scope.name()),
        columns,
        ranked.iter().map(row).collect(),
    )
}
