//! Where the errors lie: of which kind they are, in which rhythm, and in which class of beat under noise.

use std::cmp::Reverse;

use qrsbench_score::causes::Cause;
use qrsbench_score::{BeatClass, Counts};

use super::levels;
use super::scope::{Scope, f1_cell, on_clean_signal, plotted};
use crate::content::{Block, Cell, Column, Role};
use crate::results::{CLEAN, Group, Key};
use crate::text::counted;

pub const KINDS_INTRODUCTION: &str = "A false beat is sorted by its time alone. It is doubled within 150 ms of a true \
    beat, on a T wave up to about 500 ms after one, and on a P wave up to 300 ms before one. A missed beat is \
    ventricular if the reference says so. It is early if its RR interval is under 85 % of its neighbours', and small if it \
    has under half their size. Each error has the first kind that fits.";
pub const RHYTHMS_INTRODUCTION: &str = "The rhythms are those of the reference's own marks. A rare rhythm often comes from \
    one or two patients, so its score says little about other patients. The file rhythms.csv has all counts.";

const RHYTHM_NAMES: [(&str, &str); 15] = [
    ("N", "sinus rhythm"),
    ("AB", "atrial bigeminy"),
    ("AFIB", "atrial fibrillation"),
    ("AFL", "atrial flutter"),
    ("B", "ventricular bigeminy"),
    ("BII", "second-degree block"),
    ("IVR", "idioventricular rhythm"),
    ("NOD", "junctional rhythm"),
    ("P", "paced"),
    ("PREX", "pre-excitation"),
    ("SBR", "sinus bradycardia"),
    ("SVTA", "supraventricular tachyarrhythmia"),
    ("T", "ventricular trigeminy"),
    ("VFL", "ventricular flutter"),
    ("VT", "ventricular tachycardia"),
];
/// Under noise, only the commonest rhythms have rows.
const MAX_RHYTHMS_IN_NOISE: usize = 5;

/// The counts of some of a group's beats.
type Part<'a> = Box<dyn Fn(&Group) -> Option<Counts> + 'a>;
type Ratio = fn(&Counts) -> Option<f64>;

pub fn kinds(scope: &Scope<'_>) -> Vec<Block> {
    let ranked = scope.examined();
    if ranked.iter().all(|(_, group)| group.causes.is_empty()) {
        return Vec::new();
    }
    let count = |group: &Group, cause: Cause| group.causes.get(cause as usize).copied().unwrap_or(0);
    let sides = [("False", Cause::FALSE), ("Missed", Cause::MISSED)];
    let columns =
        sides.map(|(side, causes)| causes.map(|cause| Column::from(format!("{side}:")).above(cause.name()))).concat();
    let cells = |group: &Group| sides.map(|(_, causes)| causes.map(|cause| Cell::count(count(group, cause)))).concat();
    let what = format!("the false and the missed beats of each kind{}", on_clean_signal(scope.results));
    let mut blocks = vec![scope.ranked_table("errors", &what, columns, cells)];

    for &(detector, group) in plotted(&ranked).0 {
        let side = |(side, causes): (&str, [Cause; 4])| {
            let (total, noun) =
                (causes.iter().map(|&cause| count(group, cause)).sum::<u64>(), format!("{} beat", side.to_lowercase()));
            // The last kind is that of all other errors, and explains nothing.
            let commonest = causes[..3].iter().copied().max_by_key(|&cause| count(group, cause));
            let part = commonest.filter(|&cause| total > 0 && 4 * count(group, cause) >= total);
            let part = part.map(|cause| format!(" ({} {})", count(group, cause), cause.name()));
            counted(total as usize, &noun) + &part.unwrap_or_default()
        };
        let [extra, missed] = sides.map(side);
        let failed = if group.total.failed > 0 { ", apart from its failed jobs" } else { "" };
        blocks.push(Block::Text(format!("{} has {extra} and {missed}{failed}.", scope.label(detector))));
    }
    blocks
}

/// The rhythms that have beats, the commonest first.
fn rhythms_of(group: &Group) -> Vec<(&str, Counts)> {
    let mut rhythms = group.by_rhythm();
    rhythms.retain(|(_, counts)| counts.reference() > 0);
    rhythms.sort_by_key(|(_, counts)| Reverse(counts.reference()));
    rhythms
}

fn in_rhythm(group: &Group, label: &str) -> Option<Counts> {
    Some(group.by_rhythm().into_iter().find(|(own, _)| *own == label)?.1)
}

fn rhythm_name(label: &str) -> String {
    RHYTHM_NAMES
        .iter()
        .find(|(known, _)| *known == label)
        .map_or(label.to_owned(), |(_, name)| format!("{label}: {name}"))
}

pub fn rhythms(scope: &Scope<'_>) -> Vec<Block> {
    let ranked = scope.examined();
    let (shown, remark) = plotted(&ranked);
    let rhythms = ranked.first().map(|(_, group)| rhythms_of(group)).unwrap_or_default();
    if rhythms.len() < 2 {
        return Vec::new();
    }
    let table = |(id, name, ratio): (&str, &str, Ratio)| {
        let mut columns = vec![Role::Name.column("Rhythm"), "Beats".into()];
        columns.extend(shown.iter().map(|&(detector, _)| Column::verbatim(scope.label(detector))));
        let row = |&(label, counts): &(&str, Counts)| {
            let scores = shown.iter().map(|(_, group)| f1_cell(in_rhythm(group, label).as_ref().and_then(ratio)));
            [rhythm_name(label).into(), Cell::count(counts.reference())].into_iter().chain(scores).collect()
        };
        let what = format!("{name} (%) in each rhythm{}.{remark}", on_clean_signal(scope.results));
        Block::Table(scope.table(id, &what, columns, rhythms.iter().map(row).collect()))
    };
    vec![table(("rhythms-se", "Se", Counts::se)), table(("rhythms-ppv", "+P", Counts::ppv))]
}

/// For each sweep, Se in each class of beat and in the commonest rhythms.
pub fn in_noise(scope: &Scope<'_>) -> Vec<Block> {
    let (ranked, conditions) = (scope.examined(), &scope.results.study.conditions);
    let Some((_, best)) = ranked.first() else { return Vec::new() };
    let mut parts: Vec<(String, Part<'_>)> = Vec::new();
    for class in BeatClass::ALL.into_iter().filter(|&class| best.beats.classes[class as usize].reference() > 0) {
        parts.push((format!("Class {class:?}"), Box::new(move |group| Some(group.beats.classes[class as usize]))));
    }
    for (label, _) in rhythms_of(best).into_iter().take(MAX_RHYTHMS_IN_NOISE) {
        parts.push((format!("Rhythm {}", rhythm_name(label)), Box::new(move |group| in_rhythm(group, label))));
    }
    let (mut blocks, (shown, remark)) = (Vec::new(), plotted(&ranked));
    for sweep in scope.results.sweeps().into_iter().filter(|sweep| parts.len() > 1 && !scope.at(sweep[0]).is_empty()) {
        let (info, wording) = (&conditions[sweep[0]], levels::wording(&conditions[sweep[0]]));
        let mut columns = vec![Role::Name.column("Beats"), Role::Name.column("Detector"), "Clean".into()];
        columns.extend(
            sweep.iter().filter_map(|&level| Some(format!("{}{}", conditions[level].level?, wording.suffix).into())),
        );
        let mut rows = Vec::new();
        for (name, counts) in &parts {
            for &(detector, _) in shown {
                let group = |condition| scope.results.groups.get(&Key { condition, ..scope.key(detector) });
                let scores = [CLEAN]
                    .iter()
                    .chain(&sweep)
                    .map(|&condition| f1_cell(group(condition).and_then(|group| counts(group)?.se())));
                rows.push([name.into(), scope.detector_cell(detector)].into_iter().chain(scores).collect());
            }
        }
        let what = format!(
            "Se (%) in each class of beat and rhythm {}, by {}.{remark}",
            levels::disturbance(info),
            wording.axis
        );
        blocks.push(Block::Part(info.noise.clone()));
        blocks.push(Block::Table(scope.table(&format!("classes-{}", info.noise), &what, columns, rows)));
    }
    blocks
}
