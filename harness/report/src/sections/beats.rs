//! Beat classes, timing and speed.

use qrsbench_experiment::stored::WINDOWS_MS;
use qrsbench_score::{BeatClass, Counts};

use super::{Scope, curve, per_cent, plotted, single};
use crate::chart::{Axis, Layer, Panel, palette};
use crate::document::{Block, Cell, Table};
use crate::results::Group;

pub const SPEED_INTRODUCTION: &str = "The detector's own time on one thread, without reading or scoring, on the machine that \
    ran it and while other jobs ran. It includes delineation where waves are scored.";

const CLASS_NAMES: [&str; 5] = ["normal", "supraventricular", "ventricular", "fusion", "paced or other"];

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let ranked = scope.ranked();
    if ranked.is_empty() {
        return Vec::new();
    }
    let table = |topic: &str, what: &str, columns: Vec<String>, cells: &dyn Fn(&Group) -> Vec<Cell>| {
        let rows = ranked.iter().map(|&(detector, group)| [vec![scope.detector_cell(detector)], cells(group)].concat());
        let columns = ["Detector".to_owned()].into_iter().chain(columns);
        Block::Table(
            Table::new(scope.id(topic), format!("{}: {what}", scope.name()), columns, rows.collect())
                .without_empty_columns(),
        )
    };
    let mut blocks = Vec::new();
    let beats = ranked[0].1.beats.classes.map(|class| class.reference());
    if beats.iter().filter(|&&count| count > 0).count() > 1 {
        let columns = BeatClass::ALL
            .map(|class| format!("{class:?}: {} ({})", CLASS_NAMES[class as usize], beats[class as usize]));
        let cells = |group: &Group| group.beats.classes.map(|class| per_cent(class.se())).to_vec();
        blocks.push(table("classes", "Se (%) by AAMI beat class, with the number of beats", columns.to_vec(), &cells));
    }
    let columns = ["Bias (ms)", "Jitter, SD (ms)", "Mean Se (%)", "Mean +P (%)", "Mean F1 (%)", "Error rate (%)"]
        .map(str::to_owned);
    let cells = |group: &Group| {
        let timing = [group.total.timing.mean(), group.total.timing.sd()].map(|ms| Cell::number(ms, 1));
        let means =
            [Counts::se, Counts::ppv, Counts::f1].map(|metric| per_cent(group.mean(|record| metric(&record.counts?))));
        [&timing[..], &means, &[per_cent(group.total.counts.and_then(|counts| counts.error_rate()))]].concat()
    };
    blocks.push(table(
        "timing",
        "timing error (detection less reference), and scores averaged over records",
        columns.to_vec(),
        &cells,
    ));
    blocks.push(window_figure(scope, &ranked));
    blocks
}

fn window_figure(scope: &Scope<'_>, ranked: &[(usize, &Group)]) -> Block {
    let (shown, remark) = plotted(ranked);
    let points = |group: &Group| {
        WINDOWS_MS.iter().zip(&group.by_window).filter_map(|(&ms, counts)| Some((ms, counts.f1()?))).collect::<Vec<_>>()
    };
    let panel = Panel {
        title: String::new(),
        x: Axis::between("Matching window (ms)", 0.0, 205.0, 8),
        y: Axis::per_cent("F1 (%)", shown.iter().flat_map(|group| points(group.1)).map(|point| point.1)),
        layers: shown.iter().flat_map(|&(detector, group)| curve(points(group), detector)).collect(),
    };
    let caption = format!("{}: gross F1 against the window of one-to-one matching.{remark}", scope.name());
    scope.figure("window", caption, single(panel, 190, scope.legend(shown.iter().map(|group| group.0))))
}

pub fn speed_blocks(scope: &Scope<'_>) -> Vec<Block> {
    let timed = |(detector, group): (usize, &Group)| {
        Some((detector, group.throughput()?, group.total.f1()?, group.total.seconds.mean()?))
    };
    let timed: Vec<_> = scope.ranked().into_iter().filter_map(timed).collect();
    if timed.is_empty() {
        return Vec::new();
    }
    let row = |&(detector, speed, f1, seconds): &(usize, f64, f64, f64)| {
        vec![
            scope.detector_cell(detector),
            per_cent(Some(f1)),
            Cell::number(Some(speed), if speed < 10.0 { 2 } else { 0 }),
            Cell::number(Some(1e3 * seconds), 2),
        ]
    };
    let columns = ["Detector", "F1 (%)", "Million samples a second", "ms a job"];
    let table = Table::new(
        scope.id("speed"),
        format!("{}: speed on the clean signal", scope.name()),
        columns,
        timed.iter().map(row).collect(),
    );
    let (shown, remark) = plotted(&timed);
    let panel = Panel {
        title: String::new(),
        x: Axis::logarithmic("Speed (million samples a second)", shown.iter().map(|timed| timed.1.log10())),
        y: Axis::per_cent("F1 (%)", shown.iter().map(|timed| timed.2)),
        layers: shown
            .iter()
            .map(|timed| Layer::Markers(vec![(timed.1.log10(), timed.2)], palette::detector(timed.0)))
            .collect(),
    };
    let chart = single(panel, 190, scope.legend(shown.iter().map(|timed| timed.0)));
    let figure = (timed.len() > 1)
        .then(|| scope.figure("speed", format!("{}: accuracy against speed.{remark}", scope.name()), chart));
    figure.into_iter().chain([Block::Table(table)]).collect()
}
