//! Wave marks and QT.

use qrsbench_api::Point;
use qrsbench_experiment::stored::ReferenceKind;
use qrsbench_score::cse_limit;

use super::{Scope, plotted, single};
use crate::chart::{Axis, Layer, Panel, Shape, Style, palette};
use crate::document::{Block, Cell, Table};
use crate::results::Group;

pub const INTRODUCTION: &str = "The error is the mark's time less the reference's. Each lead is scored by itself, from its own \
    signal alone; the better of two leads is never picked. +P is given only where the reference marks every beat.";

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let (results, dataset) = (scope.results, scope.dataset);
    let mut groups = results.at(dataset, 0, 0);
    groups.retain(|&(detector, _)| !results.scored_points(dataset, detector).is_empty() && !scope.is_against_clean());
    if groups.is_empty() {
        return Vec::new();
    }
    // The limits describe how well cardiologists agree, and say nothing about an automatic reference.
    let limit =
        |point| cse_limit(point).filter(|_| results.study.datasets[dataset].reference != ReferenceKind::Automatic);
    let mut rows = Vec::new();
    for point in Point::ALL {
        for &(detector, group) in groups.iter().filter(|group| results.scored_points(dataset, group.0).contains(&point))
        {
            let Some(score) = group.total.point(point) else { continue };
            let records = group.records.iter().filter(|record| record.1.point(point).is_some()).count();
            let mut row = vec![
                point.label().into(),
                scope.detector_cell(detector),
                Cell::count(records as u64),
                Cell::count(score.counts.reference()),
            ];
            let by_record = group.mean(|record| record.point(point)?.error.sd());
            row.extend(
                [score.counts.se(), score.ppv(), score.error.mean(), score.error.sd(), by_record]
                    .map(|value| Cell::number(value, 1)),
            );
            let verdict = limit(point)
                .zip(score.error.sd())
                .map(|(limit, sd)| format!("{} {limit}", if sd <= limit { "within" } else { "over" }));
            row.push(verdict.unwrap_or_default().into());
            rows.push(row);
        }
    }
    let columns = [
        "Point",
        "Detector",
        "Records",
        "Marks",
        "Se (%)",
        "+P (%)",
        "Bias (ms)",
        "Pooled SD (ms)",
        "Mean SD a record (ms)",
        "CSE limit (ms)",
    ];
    let table =
        Table::new(scope.id("waves"), format!("{}: wave marks", scope.name()), columns, rows).without_empty_columns();
    let headline = matches!(results.study.datasets[dataset].reference, ReferenceKind::Expert | ReferenceKind::Supplied);
    let figure = figure(scope, &groups).filter(|_| limit(Point::TOff).is_some());
    figure.into_iter().chain([Block::Table(Table { headline, ..table })]).collect()
}

fn figure(scope: &Scope<'_>, groups: &[(usize, &Group)]) -> Option<Block> {
    let (shown, remark) = plotted(groups);
    let limits: Vec<(Point, f64)> =
        Point::ALL.into_iter().filter_map(|point| Some((point, cse_limit(point)?))).collect();
    let (mut layers, mut heights, width) = (Vec::new(), Vec::new(), 0.8 / shown.len() as f64);
    for (place, &(point, limit)) in limits.iter().enumerate() {
        let left = place as f64 - 0.4;
        for (index, &(detector, group)) in shown.iter().enumerate() {
            let Some(sd) = group.total.point(point).and_then(|score| score.error.sd()) else { continue };
            let from = left + width * index as f64;
            layers.push(Layer::Box(
                (from + 0.05 * width, sd),
                (from + 0.95 * width, 0.0),
                palette::detector(detector).colour,
            ));
            heights.push(sd);
        }
        layers.push(Layer::Line(vec![(left - 0.04, limit), (left + 0.84, limit)], palette::INK));
    }
    let top = heights.iter().copied().reduce(f64::max)?.max(32.0);
    let (x, y) = (
        Axis::named("", limits.iter().map(|limit| limit.0.label().to_owned())),
        Axis::between("SD of the error (ms)", 0.0, 1.05 * top, 5),
    );
    let mut legend = scope.legend(shown.iter().map(|group| group.0));
    legend.push(("CSE limit".to_owned(), Style { colour: palette::INK, shape: Shape::Dash }));
    let caption = format!("{}: pooled SD of each boundary's error against the CSE limits.{remark}", scope.name());
    Some(scope.figure("waves", caption, single(Panel { title: String::new(), x, y, layers }, 200, legend)))
}

pub fn qt_blocks(scope: &Scope<'_>) -> Vec<Block> {
    let mut groups = scope.results.at(scope.dataset, 0, 0);
    groups.retain(|(_, group)| group.qt_error().count > 0);
    if groups.is_empty() {
        return Vec::new();
    }
    let row = |&(detector, group): &(usize, &Group)| {
        let error = group.qt_error();
        let counts = [error.count, group.qt.len() as u64 - error.count].map(Cell::count);
        [
            &[scope.detector_cell(detector)],
            &counts[..],
            &[error.mean(), error.sd(), error.rms()].map(|ms| Cell::number(ms, 1)),
        ]
        .concat()
    };
    let label = &scope.results.study.datasets[scope.dataset].label;
    let caption = format!(
        "{label}, lead II: each record's median QT against the Challenge 2006 reference, measured by its participants"
    );
    let columns = ["Detector", "Records", "Without a QT", "Bias (ms)", "SD (ms)", "RMS (ms)"];
    let table =
        Table { headline: true, ..Table::new(scope.id("qt"), caption, columns, groups.iter().map(row).collect()) };

    let (shown, remark) = plotted(&groups);
    let errors = |group: &Group| {
        group
            .qt
            .iter()
            .filter_map(|(_, qt)| Some((qt.reference_ms, qt.median_ms? - qt.reference_ms)))
            .collect::<Vec<_>>()
    };
    let all: Vec<(f64, f64)> = shown.iter().flat_map(|group| errors(group.1)).collect();
    let panel = Panel {
        title: String::new(),
        x: Axis::around("Reference QT (ms)", all.iter().map(|point| point.0), 8),
        y: Axis::around("Error (ms)", all.iter().map(|point| point.1).chain([0.0]), 5),
        layers: shown
            .iter()
            .map(|&(detector, group)| Layer::Markers(errors(group), palette::detector(detector)))
            .collect(),
    };
    let chart = single(panel, 180, scope.legend(shown.iter().map(|group| group.0)));
    vec![
        Block::Table(table),
        scope.figure("qt", format!("{label}: the error of each record's median QT.{remark}"), chart),
    ]
}
