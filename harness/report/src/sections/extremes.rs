//! What an average hides: the worst record, long runs of mistakes, damage to the rhythm, and imprecise marks.

use super::scope::{Scope, on_clean_signal, per_cent};
use crate::content::{Block, Cell, Role};
use crate::results::{Extremes, Group, RecordStretch};

pub const TITLE: &str = "What the average hides";
pub const INTRODUCTION: &str = "A blind stretch is a series of missed beats. A phantom stretch is a series of \
    false beats with no true beat among them. An RR interval is the time from one beat to the next. RMSSD and SDNN \
    measure how much these intervals vary. Their errors include the effect of every false and missed beat. NN means \
    that only intervals between normal beats count, as in studies of heart-rate variability. CPSC2019 and JF are \
    stricter scores. CPSC2019 gives no points to a strip of 10 s with two or more errors. JF is an F1 without a window, \
    divided by (1 + jitter / 10 ms), where jitter is how much the timing of the detections varies.";
const OUTDATED: &str = "This run was made by version 0.1.0, whose CPSC2019 and JF differ from their authors' \
    programs. Run it again before you cite those two.";

pub fn blocks(scope: &Scope<'_>) -> Vec<Block> {
    let ranked = scope.examined();
    if ranked.is_empty() {
        return Vec::new();
    }
    let worst_columns = [
        "Worst record".into(),
        "Its F1 (%)".into(),
        "Longest blind stretch (s)".into(),
        Role::Extra.column("Blind stretch at").keyed("Blind in"),
        "Longest phantom stretch (s)".into(),
        Role::Extra.column("Phantom stretch at").keyed("Phantom in"),
    ];
    let mut blocks = vec![scope.ranked_table(
        "worst",
        &format!("each detector's worst results{}", on_clean_signal(scope.results)),
        worst_columns,
        |group| worst_cells(scope, group),
    )];
    if ranked.iter().all(|(_, group)| group.extremes.is_none()) {
        return blocks;
    }
    let rhythm_columns = ["RR interval (ms)", "RMSSD (ms)", "SDNN (ms)", "RMSSD, NN (ms)", "SDNN, NN (ms)"];
    blocks.push(scope.ranked_table(
        "rhythm",
        &format!("mean absolute error of the rhythm measures{}", on_clean_signal(scope.results)),
        rhythm_columns,
        |group| {
            let all = group.extremes.as_ref().map_or([None; 3], Extremes::rhythm_errors);
            let normal = group.extremes.as_ref().map_or([None; 2], Extremes::normal_rhythm_errors);
            all.into_iter().chain(normal).map(|ms| Cell::number(ms, 1)).collect()
        },
    ));
    let precision_columns = [
        "Delay (ms)",
        "F1 at 75 ms",
        "F1 at 50 ms",
        "F1 at 75 ms, no delay",
        "F1 at 50 ms, no delay",
        "CPSC2019",
        "JF",
    ];
    let what = "stricter scores (%). \"No delay\" means that each record's median delay was removed first";
    blocks.push(scope.ranked_table("precision", what, precision_columns, precision_cells));
    if ranked.iter().any(|(_, group)| group.precision.is_outdated) {
        blocks.push(Block::Warning(OUTDATED.to_owned()));
    }
    blocks
}

fn worst_cells(scope: &Scope<'_>, group: &Group) -> Vec<Cell> {
    let mut cells = (group.worst_record())
        .map(|(record, f1)| [scope.record_name(record).into(), per_cent(Some(f1))])
        .unwrap_or_default()
        .to_vec();
    let Some(extremes) = &group.extremes else {
        cells.resize(cells.len() + 4, Cell::default());
        return cells;
    };
    let place = |longest: RecordStretch| {
        format!("{} at {:.0} s", scope.record_name(longest.record), longest.stretch.start_s.floor())
    };
    for (longest, seconds) in [extremes.blind, extremes.phantom].into_iter().zip(extremes.seconds()) {
        cells.push(Cell::number(Some(seconds), 1));
        cells.push(longest.map(place).unwrap_or_default().into());
    }
    cells
}

fn precision_cells(group: &Group) -> Vec<Cell> {
    let precision = &group.precision;
    let mut cells = vec![Cell::number(precision.delay_ms.mean(), 1)];
    cells.extend(group.narrow_f1().map(per_cent));
    cells.extend([precision.cpsc2019.mean(), precision.jf.mean()].map(|score| Cell::number(score, 1)));
    cells
}
