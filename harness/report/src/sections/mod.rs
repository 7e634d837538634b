//! The report's sections. Each is a function from results to blocks, and is left out if it has none.

mod about;
mod agreement;
mod beats;
mod differences;
mod grids;
mod leaderboard;
mod noise;
mod published;
mod records;
mod strips;
mod waves;

use qrsbench_experiment::stored::ReferenceKind;

use crate::chart::{Chart, Layer, Panel, Style, Xy, palette};
use crate::document::{Block, Cell, Document, Figure, Section};
use crate::results::{Group, Results};

/// More lines than this cannot be told apart in one figure. Tables have them all.
const MOST_PLOTTED: usize = 15;

pub fn document(results: &Results<'_>, with_signals: bool) -> Document {
    let for_each = |blocks: fn(&Scope<'_>) -> Vec<Block>| {
        (0..results.study.datasets.len()).flat_map(|dataset| blocks(&Scope { results, dataset })).collect::<Vec<_>>()
    };
    let signals = |blocks: Vec<Block>| if with_signals { blocks } else { Vec::new() };
    let sections = [
        ("Leaderboard", "", leaderboard::blocks(results)),
        ("Notes", "", results.study.notes.iter().cloned().map(Block::Text).collect()),
        ("Printed and ours", "", published::blocks(results)),
        ("Agreement", agreement::INTRODUCTION, for_each(agreement::blocks)),
        ("Which gaps are real", differences::INTRODUCTION, for_each(differences::blocks)),
        ("Noise", noise::INTRODUCTION, for_each(noise::blocks)),
        ("Waves", waves::INTRODUCTION, for_each(waves::blocks)),
        ("QT", "", for_each(waves::qt_blocks)),
        ("Parameters", "", for_each(grids::blocks)),
        ("By record", "", for_each(records::blocks)),
        ("Beat classes and timing", "", for_each(beats::blocks)),
        ("Speed", beats::SPEED_INTRODUCTION, for_each(beats::speed_blocks)),
        ("Records drawn", "", signals(strips::drawings(results))),
        ("Filters", "", strips::filters(results)),
        ("Why it failed", strips::INTRODUCTION, signals(for_each(strips::worst))),
        ("Failed jobs", "", about::failures(results)),
        ("About this run", "", about::blocks(results)),
    ];
    let section = |(title, introduction, blocks): (&str, &str, Vec<Block>)| Section {
        title: title.to_owned(),
        blocks: (!introduction.is_empty())
            .then(|| Block::Text(introduction.to_owned()))
            .into_iter()
            .chain(blocks)
            .collect(),
    };
    let sections = sections.into_iter().filter(|section| !section.2.is_empty()).map(section).collect();
    let mut document = Document { title: results.study.name.clone(), summary: leaderboard::summary(results), sections };
    document.settle_ids();
    document
}

/// The results on one dataset. Unless a section says otherwise, it shows the first protocol.
#[derive(Clone, Copy)]
struct Scope<'a> {
    results: &'a Results<'a>,
    dataset: usize,
}

impl<'a> Scope<'a> {
    /// The dataset's name with all that a reader must know about it, for every caption.
    fn name(&self) -> String {
        let dataset = &self.results.study.datasets[self.dataset];
        let part = match dataset.records_in_database {
            Some(whole) if dataset.partial => Some(format!("partial: {} of {whole} records", dataset.records.len())),
            Some(whole) if dataset.records.len() < whole => {
                Some(format!("{} chosen of {whole} records", dataset.records.len()))
            }
            _ => dataset.partial.then(|| "partial".to_owned()),
        };
        let reference = match dataset.reference {
            ReferenceKind::Automatic => Some("automatic reference"),
            ReferenceKind::OwnClean => Some("automatic reference: own marks on the clean signal"),
            _ => None,
        };
        let synthetic = dataset.synthetic.then_some("generated signals, not recordings");
        let caveats: Vec<&str> = part.as_deref().into_iter().chain(synthetic).chain(reference).collect();
        if caveats.is_empty() { dataset.label.clone() } else { format!("{} ({})", dataset.label, caveats.join("; ")) }
    }

    fn id(&self, topic: &str) -> String {
        format!("{topic}-{}", self.results.study.datasets[self.dataset].label)
    }

    fn record_name(&self, record: usize) -> &'a str {
        &self.results.study.datasets[self.dataset].records[record]
    }

    /// The detectors with beat scores, best first. Against its own clean marks each is perfect, so there are none.
    fn ranked(&self) -> Vec<(usize, &'a Group)> {
        let mut ranked = self.results.ranked(self.dataset, 0);
        ranked.retain(|(_, group)| group.total.counts.is_some() && !self.is_against_clean());
        ranked
    }

    fn is_against_clean(&self) -> bool {
        self.results.study.datasets[self.dataset].reference == ReferenceKind::OwnClean
    }

    /// The SPEC, with its own leads if it has any, and a dagger if it was trained on some of this dataset.
    fn label(&self, detector: usize) -> String {
        let info = &self.results.study.detectors[detector];
        let leads = if info.leads.is_empty() { String::new() } else { format!(", lead {}", info.leads.join("+")) };
        format!("{}{leads}{}", info.spec, if info.trained_records[self.dataset].is_empty() { "" } else { " †" })
    }

    fn detector_cell(&self, detector: usize) -> Cell {
        Cell { dot: Some(palette::hex(palette::detector(detector).colour)), ..self.label(detector).into() }
    }

    fn legend(&self, detectors: impl IntoIterator<Item = usize>) -> Vec<(String, Style)> {
        detectors.into_iter().map(|detector| (self.label(detector), palette::detector(detector))).collect()
    }

    fn figure(&self, topic: &str, caption: String, chart: Chart) -> Block {
        Block::Figure(Figure { id: self.id(topic), caption, chart })
    }
}

/// The first of `ranked` that fit in a figure, and a remark for its caption if that is not all.
fn plotted<T>(ranked: &[T]) -> (&[T], String) {
    let remark = if ranked.len() > MOST_PLOTTED {
        format!(" The first {MOST_PLOTTED} of {} are drawn.", ranked.len())
    } else {
        String::new()
    };
    (&ranked[..ranked.len().min(MOST_PLOTTED)], remark)
}

/// A detector's line with its markers.
fn curve(points: Vec<Xy>, detector: usize) -> [Layer; 2] {
    let style = palette::detector(detector);
    [Layer::Line(points.clone(), style.colour), Layer::Markers(points, style)]
}

fn single(panel: Panel, panel_height: u32, legend: Vec<(String, Style)>) -> Chart {
    Chart { panels: vec![panel], columns: 1, panel_height, legend }
}

fn per_cent(value: Option<f64>) -> Cell {
    Cell::number(value, 2)
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Each name once, in the order of its first appearance.
fn distinct<'a>(names: impl Iterator<Item = &'a String>) -> Vec<&'a String> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|&name| seen.insert(name)).collect()
}

/// `a`, `a and b`, `a, b and c`.
fn listed(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}
