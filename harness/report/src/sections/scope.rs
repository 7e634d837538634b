//! The results that may stand in one table, and what every section needs to show them.

use qrsbench_experiment::stored::{DescribedDataset, ReferenceKind};
use qrsbench_records::catalogue;

use super::styles::Styles;
use crate::chart::palette::heat_class;
use crate::chart::{Chart, Style};
use crate::content::{Block, Cell, Column, Figure, Role, Table};
use crate::glossary;
use crate::results::{CLEAN, Footing, Group, Key, Results};
use crate::text::{counted, listed};

/// More lines than this cannot be told apart in one figure. Tables have them all.
const MAX_PLOTTED: usize = 15;
/// The same for a figure in which each detector has a row.
const MAX_PLOTTED_ROWS: usize = 60;

const STRETCHED: &str = "scale is stretched near 100 %, so that small differences between high scores show.";

/// The detectors that were scored on the same beats of one dataset.
///
/// One that combines two leads is scored once on each beat, and one that takes them in turn is scored twice, so they
/// get a scope each. Unless a section says otherwise, it shows the first protocol.
pub struct Scope<'a> {
    pub results: &'a Results<'a>,
    pub styles: &'a Styles,
    pub dataset: usize,
    is_member: Vec<bool>,
    /// What sets it apart from the dataset's other scopes. It is empty if there are none.
    distinction: String,
    is_first: bool,
}

impl<'a> Scope<'a> {
    /// At least one for each dataset, in the order of the datasets.
    pub fn all(results: &'a Results<'a>, styles: &'a Styles) -> Vec<Self> {
        (0..results.study.datasets.len()).flat_map(|dataset| Self::of_dataset(results, styles, dataset)).collect()
    }

    fn of_dataset(results: &'a Results<'a>, styles: &'a Styles, dataset: usize) -> Vec<Self> {
        let detectors = &results.study.detectors;
        let mut groups = results.at(dataset, 0, CLEAN);
        groups.retain(|&(detector, _)| !detectors[detector].comparison);
        groups.sort_by_cached_key(|(_, group)| Footing::of(group));
        let sets: Vec<&[(usize, &Group)]> = groups.chunk_by(|a, b| Footing::of(a.1) == Footing::of(b.1)).collect();

        // The first scope also takes the detectors that are not ranked.
        let mut scopes = vec![Self {
            results,
            styles,
            dataset,
            is_member: vec![true; detectors.len()],
            distinction: String::new(),
            is_first: true,
        }];
        for set in sets.iter().skip(1) {
            let mut is_member = vec![false; detectors.len()];
            for &(detector, _) in *set {
                is_member[detector] = true;
                scopes[0].is_member[detector] = false;
            }
            scopes.push(Self { results, styles, dataset, is_member, distinction: String::new(), is_first: false });
        }
        if sets.len() > 1 {
            for (scope, set) in scopes.iter_mut().zip(&sets) {
                scope.distinction = distinction(set[0].1, scope.info());
            }
        }
        scopes
    }

    pub fn info(&self) -> &'a DescribedDataset {
        &self.results.study.datasets[self.dataset]
    }

    pub fn is_first(&self) -> bool {
        self.is_first
    }

    pub fn has(&self, detector: usize) -> bool {
        self.is_member[detector]
    }

    /// Its name with all that a reader must know about it, for every caption.
    pub fn name(&self) -> String {
        let name = dataset_name(self.info());
        if self.distinction.is_empty() { name } else { format!("{name}, {}", self.distinction) }
    }

    pub fn id(&self, topic: &str) -> String {
        let id = format!("{topic}-{}", self.info().label);
        if self.is_first { id } else { format!("{id}-{}", self.distinction) }
    }

    pub fn record_name(&self, record: usize) -> &'a str {
        &self.info().records[record]
    }

    pub fn key(&self, detector: usize) -> Key {
        Key::clean(self.dataset, detector)
    }

    /// Each detector's group under one condition, in the config's order.
    pub fn at(&self, condition: usize) -> Vec<(usize, &'a Group)> {
        self.members(self.results.at(self.dataset, 0, condition))
    }

    pub fn ranked_under(&self, protocol: usize) -> Vec<(usize, &'a Group)> {
        self.members(self.results.ranked(self.dataset, protocol))
    }

    /// The detectors with beat scores, best first. Against its own clean marks each is perfect, so there are none.
    pub fn ranked(&self) -> Vec<(usize, &'a Group)> {
        if self.is_against_clean() {
            return Vec::new();
        }
        let mut ranked = self.ranked_under(0);
        ranked.retain(|(_, group)| group.total.counts.is_some());
        ranked
    }

    /// The same without the stored field, of which only the counts are known.
    pub fn examined(&self) -> Vec<(usize, &'a Group)> {
        let mut ranked = self.ranked();
        ranked.retain(|&(detector, _)| !self.results.study.detectors[detector].is_stored);
        ranked
    }

    fn members(&self, mut groups: Vec<(usize, &'a Group)>) -> Vec<(usize, &'a Group)> {
        groups.retain(|&(detector, _)| self.has(detector));
        groups
    }

    pub fn is_against_clean(&self) -> bool {
        self.info().reference == ReferenceKind::OwnClean
    }

    /// The detector's label, with its own leads if it has any, and the flags for what it has met of this dataset.
    pub fn label(&self, detector: usize) -> String {
        let (label, flags) = (self.results.label(detector), flags(self.results, self.dataset, detector));
        if flags.is_empty() { label } else { format!("{label} {flags}") }
    }

    pub fn detector_cell(&self, detector: usize) -> Cell {
        self.styles.cell(detector, self.label(detector))
    }

    pub fn style(&self, detector: usize) -> Style {
        self.styles.get(detector)
    }

    pub fn legend(&self, detectors: impl IntoIterator<Item = usize>) -> Vec<(String, Style)> {
        detectors.into_iter().map(|detector| (self.label(detector), self.style(detector))).collect()
    }

    /// The detectors that were not run on any record of the dataset. The first scope shows them.
    pub fn wholly_not_run(&self) -> impl Iterator<Item = usize> {
        (0..self.results.study.detectors.len()).filter(|&detector| {
            let has_scores = self.results.groups.contains_key(&self.key(detector));
            self.is_first && !has_scores && self.results.records_not_run(self.dataset, detector) > 0
        })
    }

    /// The chart gets the meaning of the flags in it, and the caption a remark on an unusual scale.
    pub fn figure(&self, topic: &str, mut caption: String, mut chart: Chart) -> Block {
        let flags: Vec<String> = glossary::flags(chart.names()).into_iter().map(str::to_owned).collect();
        if let Some(narrow) = &mut chart.narrow {
            narrow.notes.extend(flags.clone());
        }
        chart.notes.extend(flags);
        let stretched = chart.stretched_panels();
        if stretched.len() == chart.panels.len() {
            caption += &format!(" The {STRETCHED}");
        } else if !stretched.is_empty() {
            let titles: Vec<String> = stretched.iter().map(|title| format!("\"{title}\"")).collect();
            caption += &format!(" In {}, the {STRETCHED}", listed(&titles));
        }
        Block::Figure(Figure { id: self.id(topic), caption, chart })
    }

    /// A table whose caption says `what` it shows of this scope.
    pub fn table(
        &self,
        topic: &str,
        what: &str,
        columns: impl IntoIterator<Item: Into<Column>>,
        rows: Vec<Vec<Cell>>,
    ) -> Table {
        Table::new(self.id(topic), format!("{}: {what}", self.name()), columns, rows)
    }

    /// A table with one row for each examined detector. `columns` and `cells` are those after its name.
    pub fn ranked_table(
        &self,
        topic: &str,
        what: &str,
        columns: impl IntoIterator<Item: Into<Column>>,
        cells: impl Fn(&Group) -> Vec<Cell>,
    ) -> Block {
        let row = |(detector, group): (usize, &Group)| [vec![self.detector_cell(detector)], cells(group)].concat();
        let mut table = self.table(topic, what, columns, self.examined().into_iter().map(row).collect());
        table.columns.insert(0, Role::Name.column("Detector"));
        Block::Table(table.without_empty_columns())
    }
}

fn distinction(group: &Group, dataset: &DescribedDataset) -> String {
    let leads: Vec<String> = group.leads.iter().map(|(name, _)| name.clone()).collect();
    let leads = match &leads[..] {
        _ if group.combines_leads => "leads combined".to_owned(),
        [only] => format!("lead {only}"),
        [_, _] | [_, _, _] => format!("leads {} one at a time", listed(&leads)),
        _ => "one lead at a time".to_owned(),
    };
    if group.records.len() < dataset.records.len() {
        format!("{leads}, {}", counted(group.records.len(), "record"))
    } else {
        leads
    }
}

/// † if the detector was trained on patients of the dataset, and ‡ if it was tuned on any.
pub fn flags(results: &Results<'_>, dataset: usize, detector: usize) -> String {
    let met = results.has_met_patients(detector, dataset);
    [(met.trained, '†'), (met.tuned, '‡')].into_iter().filter(|&(applies, _)| applies).map(|(_, flag)| flag).collect()
}

pub fn is_derived(dataset: &DescribedDataset) -> bool {
    catalogue::all().any(|known| known.is_derived() && dataset.title.as_deref() == Some(known.title))
}

/// A dataset's label, with the caveats that hold for every number on it.
pub fn dataset_name(dataset: &DescribedDataset) -> String {
    let mut caveats = Vec::new();
    let records = dataset.records.len();
    match dataset.records_in_database {
        Some(whole) if dataset.partial => caveats.push(format!("partial: {records} of {whole} records")),
        Some(whole) if records < whole => caveats.push(format!("{records} of its {whole} records")),
        _ if dataset.partial => caveats.push("partial".to_owned()),
        _ => {}
    }
    caveats.extend(dataset.duration_s.map(|seconds| format!("first {seconds} s")));
    if is_derived(dataset) {
        caveats.push("derived excerpts, not the database itself".to_owned());
    }
    if dataset.synthetic {
        caveats.push("generated signals, not recordings".to_owned());
    }
    match dataset.reference {
        ReferenceKind::Automatic => caveats.push("automatic reference".to_owned()),
        ReferenceKind::OwnClean => caveats.push("automatic reference: own marks on the clean signal".to_owned()),
        _ => {}
    }
    if caveats.is_empty() { dataset.label.clone() } else { format!("{} ({})", dataset.label, caveats.join("; ")) }
}

/// The first of `ranked` that fit in a figure, and a remark for its caption if that is not all.
pub fn plotted<T>(ranked: &[T]) -> (&[T], String) {
    first_of(ranked, MAX_PLOTTED)
}

/// The same for a figure in which each has a row of its own.
pub fn plotted_as_rows<T>(ranked: &[T]) -> (&[T], String) {
    first_of(ranked, MAX_PLOTTED_ROWS)
}

fn first_of<T>(ranked: &[T], count: usize) -> (&[T], String) {
    if ranked.len() <= count {
        return (ranked, String::new());
    }
    (&ranked[..count], format!(" Only the first {count} of {} are shown.", ranked.len()))
}

/// Ends a caption. Only a sweep needs it, and elsewhere it would mislead about a database of noisy records.
pub fn on_clean_signal(results: &Results<'_>) -> &'static str {
    if results.has_added_noise() { " on the clean signal" } else { "" }
}

/// Coloured as in the heat map.
pub fn f1_cell(f1: Option<f64>) -> Cell {
    Cell { heat: f1.map(heat_class), ..per_cent(f1) }
}

/// Millions of samples per second, which range over five powers of ten.
pub fn speed_cell(speed: Option<f64>) -> Cell {
    let decimals = match speed {
        Some(10.0..) => 0,
        Some(0.1..) => 2,
        _ => 3,
    };
    Cell::number(speed, decimals)
}

pub fn per_cent(value: Option<f64>) -> Cell {
    Cell::number(value, 2)
}

/// An empty cell for none, so that a column of them can be left out.
pub fn count_if_any(count: usize) -> Cell {
    if count > 0 { Cell::count(count as u64) } else { Cell::default() }
}
