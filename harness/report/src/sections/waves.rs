//! Wave marks and QT.

use qrsbench_api::Point;
use qrsbench_experiment::stored::ReferenceKind;
use qrsbench_score::{WaveInterval, cse_limit};

use super::scope::{Scope, plotted};
use crate::chart::{Axis, Chart, Layer, Panel, Shape, Style, palette};
use crate::content::{Block, Cell, Column, Role, Table};
use crate::results::{CLEAN, Group, Results};

pub const INTRODUCTION: &str = "A mark's error is how much later it is than the reference mark. Bias is the mean \
    error, and SD is the standard deviation of the error. The pooled SD is that of all marks together. The CSE limit \
    is the largest SD that is usually accepted. Each lead is scored by itself, unless the scoring rules say \
    otherwise. +P is given only where the reference marks every beat.";
const IEC_CAVEAT: &str = "The limits of IEC 60601-2-25 are for the bias and the SD of global intervals, which are measured \
    over all leads of the CSE recordings. These intervals are of single beats in other recordings, so the limits are only \
    a guide, and no test of the standard. We have them from a secondary source.";

/// Whether any waves were scored against marks that people made.
pub fn have_human_reference(results: &Results<'_>) -> bool {
    results.groups.keys().any(|key| {
        is_human(results.study.datasets[key.dataset].reference)
            && !results.scored_points(key.dataset, key.detector).is_empty()
    })
}

/// Whether every detector of the run is a delineator, so that the run is about waves.
pub fn are_marked_by_all(results: &Results<'_>) -> bool {
    let datasets = 0..results.study.datasets.len();
    let marks_waves = |detector| datasets.clone().any(|dataset| !results.scored_points(dataset, detector).is_empty());
    (0..results.study.detectors.len()).all(marks_waves)
}

fn is_human(reference: ReferenceKind) -> bool {
    matches!(reference, ReferenceKind::Expert | ReferenceKind::Supplied)
}

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let points_of = |detector: usize| scope.results.scored_points(scope.dataset, detector);
    let mut groups = scope.at(CLEAN);
    groups.retain(|&(detector, _)| !points_of(detector).is_empty());
    if groups.is_empty() || scope.is_against_clean() {
        return Vec::new();
    }
    let reference = scope.info().reference;
    // The limits describe how well cardiologists agree, and say nothing about an automatic reference.
    let has_limits = reference != ReferenceKind::Automatic;

    let mut rows = Vec::new();
    for point in Point::ALL {
        let marking = groups.iter().filter(|&&(detector, _)| points_of(detector).contains(&point));
        rows.extend(marking.filter_map(|&(detector, group)| row(scope, point, detector, group, has_limits)));
    }
    let mut columns = vec![Role::Name.column("Point"), Role::Name.column("Detector")];
    columns.extend([Role::Extra.column("Records"), Role::Extra.column("Marks")]);
    columns.extend(["Se (%)", "+P (%)", "Bias (ms)", "Pooled SD (ms)"].map(Column::from));
    columns.push(Role::Extra.column("Mean SD per record (ms)").keyed("Mean SD a record (ms)"));
    columns.push("CSE limit (ms)".into());
    let table = scope.table("waves", "the errors of the wave marks", columns, rows).without_empty_columns();
    let headline = is_human(reference);
    let mut blocks = Vec::new();
    if has_limits {
        blocks.extend(figure(scope, &groups));
    }
    blocks.push(Block::Table(Table { headline, ..table }));
    blocks.extend(interval_blocks(scope, &groups));
    blocks
}

fn interval_blocks(scope: &Scope<'_>, groups: &[(usize, &Group)]) -> Vec<Block> {
    let mut rows = Vec::new();
    for wanted in WaveInterval::ALL {
        for &(detector, group) in groups {
            let Some((_, errors)) = group.interval_errors().find(|(interval, _)| *interval == wanted) else { continue };
            let (bias, sd) = wanted.iec_limits_ms;
            let is_within =
                errors.mean().zip(errors.sd()).is_some_and(|(mean, spread)| mean.abs() <= bias && spread <= sd);
            let mut row = vec![wanted.label.into(), scope.detector_cell(detector), Cell::count(errors.count)];
            row.extend([errors.mean(), errors.sd()].map(|ms| Cell::number(ms, 1)));
            row.push(format!("{} {bias} and {sd}", if is_within { "within" } else { "over" }).into());
            rows.push(row);
        }
    }
    if rows.is_empty() {
        return Vec::new();
    }
    let mut columns = vec![Role::Name.column("Interval"), Role::Name.column("Detector"), Role::Extra.column("Beats")];
    columns.extend(["Bias (ms)", "SD (ms)", "IEC limits (ms)"].map(Column::from));
    let what = "the errors of the intervals, in the beats in which both ends were found";
    vec![Block::Table(scope.table("intervals", what, columns, rows)), Block::Text(IEC_CAVEAT.to_owned())]
}

fn row(scope: &Scope<'_>, point: Point, detector: usize, group: &Group, has_limits: bool) -> Option<Vec<Cell>> {
    let score = group.total.point(point)?;
    let records = group.records.values().filter(|record| record.point(point).is_some()).count();
    let sd_by_record = group.mean(|record| record.point(point)?.error.sd());
    let verdict = match (cse_limit(point), score.error.sd()) {
        (Some(limit), Some(sd)) if has_limits => format!("{} {limit}", if sd <= limit { "within" } else { "over" }),
        _ => String::new(),
    };
    let mut row = vec![point.label().into(), scope.detector_cell(detector)];
    row.extend([records as u64, score.counts.reference()].map(Cell::count));
    row.extend(
        [score.counts.se(), score.ppv(), score.error.mean(), score.error.sd(), sd_by_record]
            .map(|value| Cell::number(value, 1)),
    );
    row.push(verdict.into());
    Some(row)
}

fn figure(scope: &Scope<'_>, groups: &[(usize, &Group)]) -> Option<Block> {
    let sd_of = |group: &Group, point: Point| group.total.point(point)?.error.sd();
    let mut limits: Vec<(Point, f64)> =
        Point::ALL.into_iter().filter_map(|point| Some((point, cse_limit(point)?))).collect();
    // Only what has a bar is named on the axis and in the legend.
    limits.retain(|&(point, _)| groups.iter().any(|(_, group)| sd_of(group, point).is_some()));
    let mut groups = groups.to_vec();
    groups.retain(|(_, group)| limits.iter().any(|&(point, _)| sd_of(group, point).is_some()));
    let (shown, remark) = plotted(&groups);
    let (mut layers, mut heights, width) = (Vec::new(), Vec::new(), 0.8 / shown.len() as f64);
    for (place, &(point, limit)) in limits.iter().enumerate() {
        let left = place as f64 - 0.4;
        for (index, &(detector, group)) in shown.iter().enumerate() {
            let Some(sd) = sd_of(group, point) else { continue };
            let from = left + width * index as f64;
            layers.push(scope.style(detector).bar((from + 0.05 * width, sd), (from + 0.95 * width, 0.0)));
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
    legend.push(("CSE limit".to_owned(), Style::filled(palette::INK, Shape::Dash)));
    let caption = format!(
        "{}: the pooled SD of the error at the start or the end of each wave. Lower is better.{remark}",
        scope.name()
    );
    Some(scope.figure("waves", caption, Chart::single(Panel { title: String::new(), x, y, layers }, 200, legend)))
}

pub fn qt_blocks(scope: &Scope<'_>) -> Vec<Block> {
    let mut groups = scope.at(CLEAN);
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
    let label = scope.name();
    let caption = format!(
        "{label}: the error of each record's median QT interval. The reference was measured in lead II by the \
         participants of the Challenge 2006. A global QT, over all leads, is usually longer"
    );
    let values = ["Records", "Without a QT", "Bias (ms)", "SD (ms)", "RMS (ms)"].map(Column::from);
    let columns = [Role::Name.column("Detector")].into_iter().chain(values);
    let table =
        Table { headline: true, ..Table::new(scope.id("qt"), caption, columns, groups.iter().map(row).collect()) };

    let (shown, remark) = plotted(&groups);
    let errors = |group: &Group| {
        group.qt.iter().filter_map(|qt| Some((qt.reference_ms, qt.median_ms? - qt.reference_ms))).collect::<Vec<_>>()
    };
    let all: Vec<(f64, f64)> = shown.iter().flat_map(|group| errors(group.1)).collect();
    let panel = Panel {
        title: String::new(),
        x: Axis::around("Reference QT (ms)", all.iter().map(|point| point.0), 8),
        y: Axis::around("Error (ms)", all.iter().map(|point| point.1).chain([0.0]), 5),
        layers: shown.iter().map(|&(detector, group)| Layer::Markers(errors(group), scope.style(detector))).collect(),
    };
    let chart = Chart::single(panel, 180, scope.legend(shown.iter().map(|group| group.0)));
    vec![
        Block::Table(table),
        scope.figure("qt", format!("{label}: the error of each record's median QT interval.{remark}"), chart),
    ]
}
