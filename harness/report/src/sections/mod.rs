//! The report's sections. Each is a function from results to blocks, and is left out if it has none.

mod about;
mod agreement;
mod beats;
mod choices;
mod detectors;
mod differences;
mod extremes;
mod grids;
mod leaderboard;
mod noise;
mod not_run;
mod notes;
mod published;
mod records;
mod scope;
mod strips;
mod styles;
mod summary;
mod waves;

use self::scope::Scope;
use self::styles::Styles;
use crate::document::{Block, Document, Section};
use crate::results::Results;

/// Whether a report holds samples of the recordings.
#[derive(PartialEq)]
pub enum Strips {
    Shown,
    LeftOut,
}

pub fn document(results: &Results<'_>, strips: Strips) -> Document {
    let styles = Styles::of(results);
    let scopes = Scope::all(results, &styles);
    let for_each = |blocks: fn(&Scope<'_>) -> Vec<Block>| scopes.iter().flat_map(blocks).collect::<Vec<_>>();

    let mut sections = Vec::new();
    let mut add = |title: &str, introduction: &str, mut blocks: Vec<Block>| {
        if blocks.is_empty() {
            return;
        }
        if !introduction.is_empty() {
            blocks.insert(0, Block::Text(introduction.to_owned()));
        }
        sections.push(Section { title: title.to_owned(), blocks });
    };
    add("Leaderboard", "", leaderboard::blocks(results, &scopes));
    add("Notes", "", results.study.notes.iter().cloned().map(Block::Text).collect());
    add("Printed and ours", "", published::blocks(results));
    add("Published and tuned", "", for_each(detectors::published_beside_tuned));
    add("Chosen settings", choices::INTRODUCTION, for_each(choices::blocks));
    add("Agreement", agreement::INTRODUCTION, for_each(agreement::blocks));
    add("Noise", noise::INTRODUCTION, for_each(noise::blocks));
    add("Which gaps are real", differences::INTRODUCTION, for_each(differences::blocks));
    add(extremes::TITLE, extremes::INTRODUCTION, for_each(extremes::blocks));
    add("Waves", waves::INTRODUCTION, for_each(waves::blocks));
    add("QT", "", for_each(waves::qt_blocks));
    add("Parameters", "", for_each(grids::blocks));
    add("By record", "", for_each(records::blocks));
    add("Beat classes and timing", "", for_each(beats::blocks));
    add("Speed", beats::SPEED_INTRODUCTION, for_each(beats::speed_blocks));
    if strips == Strips::Shown {
        add("Records drawn", "", for_each(strips::drawings));
    }
    add("Filters", "", strips::filters(results, &styles));
    if strips == Strips::Shown {
        add("The worst moments", strips::INTRODUCTION, for_each(strips::worst));
    }
    add("Failed jobs", "", about::failures(results));
    add(not_run::TITLE, "", not_run::blocks(results));
    add("The detectors", "", detectors::blocks(results, &styles));
    add("About this run", "", about::blocks(results));

    let mut document = Document { title: results.study.name.clone(), summary: summary::sentence(results), sections };
    document.settle_ids();
    document
}

/// What the terminal prints under the tables, as paragraphs of lines.
pub fn terminal_notes(results: &Results<'_>) -> [Vec<String>; 3] {
    let cautions = notes::cautions(results).into_iter().map(|caution| format!("Warning: {caution}")).collect();
    [notes::footnotes(results), detectors::sources(results), cautions]
}
