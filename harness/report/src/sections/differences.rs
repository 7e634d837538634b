//! Intervals, and paired differences between detectors.

use qrsbench_score::MIN_PATIENTS;
use qrsbench_score::{Counts, verdict};
use rayon::prelude::*;

use super::levels;
use super::scope::{Scope, on_clean_signal, plotted_as_rows};
use crate::chart::{Axis, Chart, Layer, Panel};
use crate::content::{Block, Cell, Column, Role};
use crate::results::{CLEAN, Group, Key};
use crate::text::counted;

pub const INTRODUCTION: &str = "A gap is the difference in F1 between two detectors. It is \"clear\" if the same \
    detector is better on so many patients that chance is a very unlikely cause. The low and high limits come from \
    resampling the patients. They are wider when a table makes more comparisons. If all detectors were equally good, \
    at most one table in twenty would call any gap clear. \"Within chance\" means that these patients cannot decide. \
    It does not mean that the two detectors are equally good.";

/// Up to this many detectors, every pair is listed. Beyond, each is compared with the first and with the next.
const MAX_FOR_ALL_PAIRS: usize = 6;
const MAX_COMPARED: usize = 100;

/// The pairs of detectors that a table lists.
struct Pairs {
    listed: Vec<(usize, usize)>,
    /// How many pairs they were picked from. Picking by rank looks at the data, so all of those count as comparisons.
    candidates: usize,
}

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let ranked = scope.ranked();
    if ranked.len() < 2 {
        return Vec::new();
    }
    let detectors: Vec<usize> = ranked.iter().map(|&(detector, _)| detector).collect();
    let baseline = scope.results.study.baseline.as_ref().and_then(|spec| {
        detectors.iter().copied().find(|&detector| scope.results.study.detectors[detector].spec == *spec)
    });
    let patients = ranked[0].1.patients.len();

    let mut blocks: Vec<Block> = figure(scope, &ranked).into_iter().collect();
    if scope.results.study.baseline.is_some() && baseline.is_none() {
        blocks.push(Block::Text(format!(
            "{}: the baseline was not scored on these beats, so the detectors are compared by rank instead.",
            scope.name()
        )));
    }
    let clean_pairs = baseline.map_or_else(|| by_rank(&detectors), |baseline| against(baseline, &detectors));
    blocks.extend(table(scope, &clean_pairs, &[CLEAN], patients));

    // Each level repeats the rows, so without a baseline the detectors are compared with the best on the clean signal.
    let noisy_pairs =
        Pairs { candidates: clean_pairs.candidates, ..against(baseline.unwrap_or(detectors[0]), &detectors) };
    for levels in scope.results.sweeps() {
        blocks.extend(table(scope, &noisy_pairs, &levels, patients));
    }
    blocks
}

fn against(baseline: usize, detectors: &[usize]) -> Pairs {
    let others = detectors.iter().filter(|&&detector| detector != baseline);
    Pairs {
        listed: others.take(MAX_COMPARED).map(|&detector| (detector, baseline)).collect(),
        candidates: detectors.len() - 1,
    }
}

fn by_rank(detectors: &[usize]) -> Pairs {
    let count = detectors.len().min(MAX_COMPARED);
    let mut listed = Vec::new();
    for better in 0..count {
        for worse in better + 1..count {
            if count <= MAX_FOR_ALL_PAIRS || better == 0 || worse == better + 1 {
                listed.push((detectors[better], detectors[worse]));
            }
        }
    }
    Pairs { listed, candidates: detectors.len() * (detectors.len() - 1) / 2 }
}

/// The table for the clean signal or for the levels of one noise, after a warning if it can give no verdict.
fn table(scope: &Scope<'_>, pairs: &Pairs, conditions: &[usize], patients: usize) -> Vec<Block> {
    let comparisons = pairs.candidates * conditions.len();
    let mut wanted = Vec::new();
    for &pair in &pairs.listed {
        wanted.extend(conditions.iter().map(|&condition| (pair, condition)));
    }
    let rows: Vec<Vec<Cell>> =
        wanted.par_iter().filter_map(|&(pair, condition)| row(scope, pair, condition, comparisons)).collect();
    if rows.is_empty() {
        return Vec::new();
    }

    let noise = &scope.results.study.conditions[conditions[0]];
    let signal = if conditions == [CLEAN] {
        on_clean_signal(scope.results).to_owned()
    } else {
        format!(" {}, by {}", levels::disturbance(noise), levels::wording(noise).axis)
    };
    let what = format!(
        "paired differences in F1{signal} ({}, {})",
        counted(patients, "patient"),
        counted(comparisons, "comparison")
    );
    let mut columns = vec![Role::Name.column("Detector"), Role::Baseline.column("Against")];
    columns.extend(["F1 difference (points)", "95 % low", "95 % high", "Gap"].map(Column::from));
    let mut table = scope.table("differences", &what, columns, rows);
    if conditions != [CLEAN] {
        table.columns.push(Role::Name.column("Level"));
        table.id += &format!("-{}", noise.noise);
    }
    let warning =
        why_no_verdict(patients, comparisons).map(|why| Block::Warning(format!("{}{signal}: {why}", scope.name())));
    warning.into_iter().chain([Block::Table(table)]).collect()
}

fn why_no_verdict(patients: usize, comparisons: usize) -> Option<String> {
    let Some(needed) = verdict::patients_needed(comparisons) else {
        return Some(format!(
            "there is no verdict, because {comparisons} comparisons are too many. Name a `baseline`, or list fewer detectors."
        ));
    };
    if patients >= needed {
        return None;
    }
    let mut why = format!(
        "there is no verdict, because the dataset has too few patients. It has {patients}, and a table of {} needs {needed}. With fewer \
         patients, a gap could be chance even if the same detector were better on all of them.",
        counted(comparisons, "comparison")
    );
    if patients < MIN_PATIENTS {
        why += " The scores have no intervals for the same reason.";
    }
    Some(why)
}

fn row(scope: &Scope<'_>, (first, second): (usize, usize), condition: usize, comparisons: usize) -> Option<Vec<Cell>> {
    let patients_of = |detector| Some(&scope.results.groups.get(&Key { condition, ..scope.key(detector) })?.patients);
    let (own, other) = (patients_of(first)?, patients_of(second)?);
    let patients: Vec<(Counts, Counts)> =
        own.iter().filter_map(|(patient, &counts)| Some((counts, *other.get(patient)?))).collect();
    let difference = verdict::difference(&patients, comparisons)?;
    let gap = match difference.interval {
        None => "no verdict",
        Some(_) if difference.is_clear() => "clear",
        Some(_) => "within chance",
    };
    let limits = difference.interval.map_or([None; 2], |interval| [Some(interval.low), Some(interval.high)]);

    let mut row = vec![scope.detector_cell(first), scope.detector_cell(second)];
    row.extend([Some(difference.points), limits[0], limits[1]].map(|points| Cell::number(points, 3)));
    row.push(gap.into());
    if condition != CLEAN {
        row.push(Cell::plain(scope.results.study.conditions[condition].level));
    }
    Some(row)
}

fn figure(scope: &Scope<'_>, ranked: &[(usize, &Group)]) -> Option<Block> {
    const ROW_HEIGHT: u32 = 22;
    let with_interval: Vec<_> = ranked.iter().copied().filter(|(_, group)| group.intervals.f1.is_some()).collect();
    let (shown, remark) = plotted_as_rows(&with_interval);
    let (mut layers, mut values) = (Vec::new(), Vec::new());
    for (row, &(detector, group)) in shown.iter().enumerate() {
        let (Some(interval), Some(f1)) = (group.intervals.f1, group.total.f1()) else { continue };
        let (style, y) = (scope.style(detector), row as f64);
        layers.push(Layer::Line(vec![(interval.low, y), (interval.high, y)], style.colour));
        layers.push(Layer::Markers(vec![(f1, y)], style));
        values.extend([interval.low, f1, interval.high]);
    }
    if values.is_empty() {
        return None;
    }
    let y = Axis::named("", shown.iter().map(|&(detector, _)| scope.label(detector))).reversed();
    let panel = Panel { title: String::new(), x: Axis::per_cent("F1 (%)", values), y, layers };
    let caption =
        format!("{}: each detector's gross F1, with a line for its 95 % interval over patients.{remark}", scope.name());
    Some(scope.figure("intervals", caption, Chart::single(panel, ROW_HEIGHT * shown.len() as u32, Vec::new())))
}
