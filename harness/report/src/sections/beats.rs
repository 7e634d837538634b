//! Beat classes, timing and speed.

use qrsbench_experiment::stored::WINDOWS_MS;
use qrsbench_score::{BeatClass, Counts};

use super::scope::{Scope, on_clean_signal, per_cent, plotted, speed_cell};
use crate::chart::{Axis, Chart, Layer, Panel};
use crate::content::{Block, Cell, Column, Role};
use crate::results::Group;

pub const INTRODUCTION: &str = "Bias is how late the detections are on average, and jitter is how much that \
    varies. A mean score is the mean of the records' own scores. The error rate counts the false and the missed \
    beats, as a share of the true beats.";
pub const SPEED_INTRODUCTION: &str = "This is the detector's own time on one thread, without reading or scoring. \
    It includes marking the waves if they were scored. It was measured while other jobs ran on the same machine, so \
    it is only a rough guide.";

const CLASS_NAMES: [&str; 5] = ["normal", "supraventricular", "ventricular", "fusion", "paced or other"];

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let ranked = scope.examined();
    if ranked.is_empty() {
        return Vec::new();
    }
    let mut blocks = Vec::new();
    let beats = ranked[0].1.beats.classes.map(|class| class.reference());
    if beats.iter().filter(|&&count| count > 0).count() > 1 {
        let columns = BeatClass::ALL
            .map(|class| format!("{class:?}: {} ({})", CLASS_NAMES[class as usize], beats[class as usize]));
        let cells = |group: &Group| group.beats.classes.map(|class| per_cent(class.se())).to_vec();
        blocks.push(scope.ranked_table(
            "classes",
            "Se (%) for each class of beat in the AAMI standard. The number of beats is in brackets",
            columns,
            cells,
        ));
    }
    let columns = ["Bias (ms)", "Jitter, SD (ms)", "Mean Se (%)", "Mean +P (%)", "Mean F1 (%)", "Error rate (%)"];
    let cells = |group: &Group| {
        let timing = [group.total.timing.mean(), group.total.timing.sd()].map(|ms| Cell::number(ms, 1));
        let means =
            [Counts::se, Counts::ppv, Counts::f1].map(|metric| per_cent(group.mean(|record| metric(&record.counts?))));
        [&timing[..], &means, &[per_cent(group.total.counts.and_then(|counts| counts.error_rate()))]].concat()
    };
    let what = "the timing of the detections, and the mean scores of the records";
    blocks.push(scope.ranked_table("timing", what, columns, cells));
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
        layers: shown.iter().flat_map(|&(detector, group)| scope.style(detector).curve(points(group))).collect(),
    };
    let caption = format!(
        "{}: gross F1 for each size of the matching window, which is how far a detection may be from its beat.{remark}",
        scope.name()
    );
    scope.figure("window", caption, Chart::single(panel, 190, scope.legend(shown.iter().map(|group| group.0))))
}

/// One detector's accuracy and speed.
struct Timed {
    detector: usize,
    f1: f64,
    million_samples_per_s: f64,
    seconds_per_job: f64,
}

pub fn speed_blocks(scope: &Scope<'_>) -> Vec<Block> {
    let timed = |(detector, group): (usize, &Group)| {
        let (f1, seconds_per_job) = (group.total.f1()?, group.total.seconds.mean()?);
        Some(Timed { detector, f1, million_samples_per_s: group.throughput()?, seconds_per_job })
    };
    let timed: Vec<Timed> = scope.examined().into_iter().filter_map(timed).collect();
    if timed.is_empty() {
        return Vec::new();
    }
    let row = |timed: &Timed| {
        vec![
            scope.detector_cell(timed.detector),
            per_cent(Some(timed.f1)),
            speed_cell(Some(timed.million_samples_per_s)),
            Cell::number(Some(1e3 * timed.seconds_per_job), 2),
        ]
    };
    let columns = [
        Role::Name.column("Detector"),
        "F1 (%)".into(),
        Column::from("Million samples per second").keyed("Million samples a second"),
        Column::from("Time per job (ms)").keyed("ms a job"),
    ];
    let table = Block::Table(scope.table(
        "speed",
        &format!("speed{}", on_clean_signal(scope.results)),
        columns,
        timed.iter().map(row).collect(),
    ));
    if timed.len() > 1 { vec![speed_figure(scope, &timed), table] } else { vec![table] }
}

fn speed_figure(scope: &Scope<'_>, timed: &[Timed]) -> Block {
    let (shown, remark) = plotted(timed);
    let point = |timed: &Timed| (timed.million_samples_per_s.log10(), timed.f1);
    let panel = Panel {
        title: String::new(),
        x: Axis::logarithmic("Speed (million samples per second)", shown.iter().map(|timed| point(timed).0)),
        y: Axis::per_cent("F1 (%)", shown.iter().map(|timed| timed.f1)),
        layers: shown.iter().map(|timed| Layer::Markers(vec![point(timed)], scope.style(timed.detector))).collect(),
    };
    let chart = Chart::single(panel, 190, scope.legend(shown.iter().map(|timed| timed.detector)));
    scope.figure(
        "speed",
        format!(
            "{}: F1 and speed. A better detector is higher, and a faster one is further right.{remark}",
            scope.name()
        ),
        chart,
    )
}
