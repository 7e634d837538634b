//! Samples that run along a line: a row for each lead, or a list in one cell.
//!
//! ```text
//! 318 315 315 314 ...
//!
//! date,frequency,signal
//! 2020-01-02,300,"[-101,-110,-114, ...]"
//! ```
//!
//! Long lists are leads or whole recordings. Many short ones are packets: of one lead, or of one for each label.

use std::path::Path;

use qrsbench_api::Hertz;
use qrsbench_api::front::option;

use super::cell::{self, Cell};
use super::dialect::{Separator, is_comment};
use super::labels::{Labels, Place, only_rows_of};
use super::list_line::ListLine;
use super::stated_rate::stated_rate;
use crate::options::Decimal;
use crate::table::{Column, Firmness, Heading, StatedRate, Table};
use crate::units::PLAUSIBLE_RATES;
use crate::{Result, limits};

/// A bare line holds a lead if it has this many times more numbers than the file has lines.
const MIN_NUMBERS_PER_LINE: usize = 4;
const MAX_PACKET_SAMPLES: usize = 512;
const MIN_PACKETS: usize = 3;
const JUDGED_LINES: usize = 64;
const MAX_HEADER_LINES: usize = 300;

/// The labels of a file whose lists belong to several signals.
struct Signals {
    label_of: fn(&ListLine<'_>) -> String,
    /// One for each lead.
    kept: Vec<String>,
}

impl Signals {
    fn find(text: &str, first: &ListLine<'_>) -> Option<Self> {
        let place = if first.is_labelled() { Place::NamesValue } else { Place::MayNameLeads };
        let readings: [fn(&ListLine<'_>) -> String; 2] = [|line| line.words(), |line| line.numbered_label()];
        readings.into_iter().find_map(|label_of| {
            let lists = text.lines().filter_map(ListLine::of).map(|line| (label_of(&line), line.texts().count()));
            Some(Self { label_of, kept: Labels::count(lists)?.leads(place)? })
        })
    }
}

pub struct ListReader {
    decimal: Option<Decimal>,
    are_packets: bool,
    signals: Option<Signals>,
    /// The lines above the first list. The last of them may name the cells.
    header: Vec<String>,
    separator: Separator,
    headings: Vec<Heading>,
    leads: Vec<Column>,
    /// For packets, the time stamp of each sample.
    stamps: Column,
    rate: Option<StatedRate>,
    notes: Vec<String>,
}

impl ListReader {
    /// A reader, if most of `text` is lists.
    pub fn for_text(text: &str, decimal: Option<Decimal>) -> Option<Self> {
        let lines = || text.lines().filter(|line| !line.trim().is_empty() && !is_comment(line));
        let lists: Vec<ListLine<'_>> = lines().take(JUDGED_LINES).filter_map(ListLine::of).collect();
        let first = lists.first()?;
        let (listed, total) = (lists.iter().map(|line| line.list.len()), lines().take(JUDGED_LINES).map(str::len));
        let samples = first.texts().count();
        let is_long_enough = first.is_enclosed || samples >= MIN_NUMBERS_PER_LINE * lines().count();
        if !is_long_enough || 4 * listed.sum::<usize>() < total.sum() {
            return None;
        }
        let are_packets = first.is_enclosed && samples <= MAX_PACKET_SAMPLES && lists.len() >= MIN_PACKETS;
        // Long lists in a table are recordings, whatever stands beside them.
        let signals = if are_packets || first.is_labelled() { Signals::find(text, first) } else { None };
        Some(Self {
            decimal,
            are_packets: are_packets || signals.is_some(),
            signals,
            header: Vec::new(),
            separator: Separator::Char(
                ['\t', ';'].into_iter().find(|&plain| first.before.contains(plain)).unwrap_or(','),
            ),
            headings: Vec::new(),
            leads: Vec::new(),
            stamps: Column::default(),
            rate: None,
            notes: Vec::new(),
        })
    }

    pub fn take(&mut self, path: &Path, line: &str) -> Result<()> {
        let Some(line) = ListLine::of(line) else {
            if self.leads.is_empty() && !line.trim().is_empty() && self.header.len() < MAX_HEADER_LINES {
                self.headings = self.separator.cells(line).iter().map(|name| Heading::named(name, "")).collect();
                self.header.push(line.to_owned());
            }
            return Ok(());
        };
        let mut lead = if self.are_packets { 0 } else { self.leads.len() };
        if let Some(Signals { label_of, kept }) = &self.signals {
            let label = label_of(&line);
            let Some(index) = kept.iter().position(|known| known.eq_ignore_ascii_case(&label)) else { return Ok(()) };
            lead = index;
        }
        let others = line.other_cells(self.separator);
        let fs = self
            .cell_under(&others, Heading::says_rate)
            .and_then(Cell::value)
            .filter(|fs| PLAUSIBLE_RATES.contains(fs));
        if self.leads.is_empty() {
            let source = "its column of rates".to_owned();
            self.rate = fs.map(|fs| StatedRate { fs: Hertz(fs), source, firmness: Firmness::Stated });
        } else if fs != self.rate.as_ref().map(|rate| rate.fs.0) {
            self.note("recordings whose rate differs from that of the first are left out");
            return Ok(());
        }
        while self.leads.len() <= lead {
            self.start_lead(&line);
            limits::check(path, "lists of samples", self.leads.len(), limits::LEADS)?;
        }
        let added = self.add_samples(lead, &line);
        if self.are_packets && lead == 0 {
            self.add_stamps(&others, added);
        }
        limits::check(path, "samples in a lead", self.leads[lead].values.len(), limits::LEAD_SAMPLES)
    }

    fn note(&mut self, note: &str) {
        if !self.notes.iter().any(|known| known == note) {
            self.notes.push(note.to_owned());
        }
    }

    fn cell_under(&self, cells: &[String], is_wanted: fn(&Heading) -> bool) -> Option<Cell> {
        Some(cell::parse(cells.get(self.headings.iter().position(is_wanted)?)?, Decimal::Point))
    }

    fn start_lead(&mut self, line: &ListLine<'_>) {
        let column = self.separator.cells(line.before).len().saturating_sub(1);
        let label = self.signals.as_ref().map(|signals| signals.kept[self.leads.len()].clone());
        let name = label.unwrap_or_else(|| match self.headings.get(column) {
            _ if line.is_labelled() => line.words(),
            Some(heading) if line.is_enclosed && self.leads.is_empty() => heading.name.clone(),
            Some(heading) if line.is_enclosed => format!("{} {}", heading.name, self.leads.len()),
            _ if line.cells(self.decimal).next() == Some(Cell::Text) => {
                line.texts().next().unwrap_or_default().to_owned()
            }
            _ => String::new(),
        });
        if line.is_enclosed && !self.are_packets && !self.leads.is_empty() {
            self.note(&format!("each of its lists is read as a lead; {} chooses one", option("lead")));
        }
        self.leads.push(Column { heading: Heading::named(&name, ""), ..Column::default() });
    }

    /// Adds the line's list to a lead, and returns its length.
    fn add_samples(&mut self, lead: usize, line: &ListLine<'_>) -> usize {
        let mut cells = line.cells(self.decimal).peekable();
        cells.next_if_eq(&Cell::Text);
        let lead = &mut self.leads[lead];
        let (before, mut has_text) = (lead.values.len(), false);
        for cell in cells {
            has_text |= cell == Cell::Text;
            lead.is_clock |= matches!(cell, Cell::Clock(_));
            lead.values.push(cell.value().unwrap_or(f64::NAN));
        }
        let added = lead.values.len() - before;
        if has_text {
            self.note("text among the samples is read as missing samples");
        }
        added
    }

    fn add_stamps(&mut self, others: &[String], samples: usize) {
        let first_cell =
            || others.first().filter(|_| self.headings.is_empty()).map(|text| cell::parse(text, Decimal::Point));
        let stamp = self.cell_under(others, Heading::says_time).or_else(first_cell).unwrap_or(Cell::Missing);
        self.stamps.is_clock |= matches!(stamp, Cell::Clock(_));
        self.stamps.values.extend(std::iter::repeat_n(stamp.value().unwrap_or(f64::NAN), samples));
    }

    pub fn finish(mut self) -> Table {
        if self.signals.is_some() {
            // A lead with far more or fewer samples has another rate.
            let rows = self.leads.first().map_or(0, |first| first.values.len());
            self.leads.retain(|lead| 10 * lead.values.len().abs_diff(rows) <= rows);
            self.notes.push(only_rows_of(&self.leads.iter().map(|lead| &lead.heading.name[..]).collect::<Vec<_>>()));
        }
        // pandas heads the columns with their numbers, and starts each row with its own.
        let has_row_numbers = self.leads.len() > 1
            && self.leads[0].first().is_some_and(f64::is_nan)
            && self.leads[0].values.get(1) == Some(0.0);
        if self.stamps.has_numbers() {
            let name = self.headings.iter().find(|heading| heading.says_time()).map_or("", |heading| &heading.name);
            self.stamps.heading = Heading::named(format!("time {name}").trim(), "");
            self.leads.insert(0, self.stamps);
        }
        let rate = self.rate.or_else(|| stated_rate(self.header.iter().map(String::as_str)));
        self.notes.insert(0, "the samples are read along its rows".to_owned());
        let mut table = Table { rate, notes: self.notes, ..Table::of_columns(self.leads) };
        table.drop_first_rows(usize::from(has_row_numbers));
        table
    }
}
