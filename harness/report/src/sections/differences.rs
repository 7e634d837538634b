//! Intervals, and paired differences between detectors.

use qrsbench_score::{Counts, bootstrap};
use rayon::prelude::*;

use super::{Scope, plotted, single};
use crate::chart::{Axis, Layer, Panel, palette, shortened};
use crate::document::{Block, Cell, Table};
use crate::results::Group;

pub const INTRODUCTION: &str = "Intervals come from drawing the records anew, with replacement. A difference draws the same \
    records for both detectors, so it can be clear even where their own intervals overlap. No correction is made for \
    comparing many pairs.";

/// Up to this many detectors, every pair is listed. Beyond, each is compared with the first and with the next.
const MOST_FOR_ALL_PAIRS: usize = 6;
const MOST_COMPARED: usize = 100;

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let mut ranked = scope.ranked();
    ranked.retain(|(_, group)| group.intervals[2].is_some());
    if ranked.len() < 2 {
        return Vec::new();
    }
    let count = ranked.len().min(MOST_COMPARED);
    let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b)));
    let pairs: Vec<(usize, usize)> =
        pairs.filter(|&(a, b)| count <= MOST_FOR_ALL_PAIRS || a == 0 || b == a + 1).collect();
    let rows = pairs.par_iter().filter_map(|&(a, b)| row(scope, ranked[a], ranked[b])).collect();
    let columns = ["Detector", "Against", "F1 difference (points)", "95 % low", "95 % high", "Gap"];
    let table =
        Table::new(scope.id("differences"), format!("{}: paired differences in F1", scope.name()), columns, rows);
    vec![figure(scope, &ranked), Block::Table(table)]
}

fn row(scope: &Scope<'_>, first: (usize, &Group), second: (usize, &Group)) -> Option<Vec<Cell>> {
    let both =
        |(record, tally): &(usize, crate::results::Tally)| Some((tally.counts?, second.1.record(*record)?.counts?));
    let records: Vec<(Counts, Counts)> = first.1.records.iter().filter_map(both).collect();
    let interval = bootstrap::f1_difference(&records)?;
    let difference = records.iter().map(|pair| pair.0).sum::<Counts>().f1()?
        - records.iter().map(|pair| pair.1).sum::<Counts>().f1()?;
    let verdict = if interval.low > 0.0 || interval.high < 0.0 { "clear" } else { "within chance" };
    let [difference, low, high] = [difference, interval.low, interval.high].map(|value| Cell::number(Some(value), 3));
    Some(vec![scope.detector_cell(first.0), scope.detector_cell(second.0), difference, low, high, verdict.into()])
}

fn figure(scope: &Scope<'_>, ranked: &[(usize, &Group)]) -> Block {
    let (shown, remark) = plotted(ranked);
    let (mut layers, mut values) = (Vec::new(), Vec::new());
    for (row, &(detector, group)) in shown.iter().enumerate() {
        let (Some(interval), Some(f1), style) = (group.intervals[2], group.total.f1(), palette::detector(detector))
        else {
            continue;
        };
        layers.push(Layer::Line(vec![(interval.low, row as f64), (interval.high, row as f64)], style.colour));
        layers.push(Layer::Markers(vec![(f1, row as f64)], style));
        values.extend([interval.low, f1]);
    }
    let y = Axis::named("", shown.iter().map(|(detector, _)| shortened(&scope.label(*detector), 44))).reversed();
    let panel = Panel { title: String::new(), x: Axis::per_cent("F1 (%)", values), y, layers };
    let caption = format!("{}: gross F1 with its 95 % interval.{remark}", scope.name());
    scope.figure("intervals", caption, single(panel, 22 * shown.len() as u32, Vec::new()))
}
