//! Samples that run along a line: a row for each lead, or a list in one cell.
//!
//! ```text
//! 318 315 315 314 ...
//!
//! date,frequency,signal
//! 2020-01-02,300,"[-101,-110,-114, ...]"
//! ```
//!
//! Long lists are leads or whole recordings. Many short ones are the packets of one lead.

use std::path::Path;

use qrsbench_api::Hertz;

use super::cell::{self, Cell, trimmed};
use super::dialect::{Separator, is_comment};
use super::stated_rate::stated_rate;
use crate::options::Decimal;
use crate::table::{Column, Firmness, Heading, StatedRate, Table};
use crate::units::PLAUSIBLE_RATES;
use crate::{Result, limits};

/// The fewest numbers in brackets or quotes that make a list, and the fewest on a bare line.
const MIN_ENCLOSED_NUMBERS: usize = 4;
const MIN_BARE_NUMBERS: usize = 100;
/// A bare line holds a lead if it has this many times more numbers than the file has lines.
const MIN_NUMBERS_PER_LINE: usize = 4;
const MAX_PACKET_SAMPLES: usize = 512;
const MIN_PACKETS: usize = 3;
const JUDGED_LINES: usize = 64;
const MAX_HEADER_LINES: usize = 300;

/// A line with a list of numbers in it.
struct ListLine<'a> {
    before: &'a str,
    list: &'a str,
    after: &'a str,
    /// Whether brackets or quotes stand around the list.
    is_enclosed: bool,
}

impl<'a> ListLine<'a> {
    fn of(line: &'a str) -> Option<Self> {
        if is_comment(line) {
            return None;
        }
        let in_brackets = line.split_once(']').and_then(|(start, after)| {
            let (before, list) = start.rsplit_once('[')?;
            Some(Self { before, list, after, is_enclosed: true })
        });
        let in_quotes = || {
            let list = line.split('"').skip(1).step_by(2).max_by_key(|quoted| quoted.len())?;
            let (before, after) = line.split_once(list)?;
            Some(Self { before, list, after, is_enclosed: true })
        };
        let is_list = |line: &Self| line.starts_with_numbers(MIN_ENCLOSED_NUMBERS);
        let bare = Self { before: "", list: line, after: "", is_enclosed: false };
        in_brackets
            .filter(is_list)
            .or_else(|| in_quotes().filter(is_list))
            .or_else(|| bare.starts_with_numbers(MIN_BARE_NUMBERS).then_some(bare))
    }

    fn separator(&self) -> char {
        let list = self.list.trim();
        // In `0,5 0,6` the commas are decimal marks, and in `II,1,2` a name may hold a space.
        let (spaces, commas) = (list.matches(' ').count(), list.matches(',').count());
        let is_spaced = commas == 0 || (!list.contains(", ") && spaces + 1 >= commas);
        ['\t', ';'].into_iter().find(|&plain| list.contains(plain)).unwrap_or(if is_spaced { ' ' } else { ',' })
    }

    fn texts(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let separator = self.separator();
        let texts = self.list.trim_end().trim_end_matches(separator).split(separator).map(trimmed);
        texts.filter(move |text| separator != ' ' || !text.is_empty())
    }

    fn cells(&self, given: Option<Decimal>) -> impl Iterator<Item = Cell> + use<'a> {
        let has_commas = self.separator() != ',' && self.list.contains(',') && !self.list.contains('.');
        let decimal = given.unwrap_or(if has_commas { Decimal::Comma } else { Decimal::Point });
        self.texts().map(move |text| cell::parse(text, decimal))
    }

    /// The first cell of a bare line may be a name.
    fn starts_with_numbers(&self, count: usize) -> bool {
        let cells = self.cells(None).skip(usize::from(!self.is_enclosed)).take(count);
        let cells: Vec<Cell> = cells.take_while(|&cell| cell != Cell::Text).collect();
        cells.len() == count && cells.iter().any(|cell| matches!(cell, Cell::Number(_)))
    }

    /// The line's other cells, with an empty one in place of the list.
    fn other_cells(&self, separator: Separator) -> Vec<String> {
        separator.cells(&[self.before, self.after].concat()).into_iter().map(Into::into).collect()
    }
}

pub struct ListReader {
    decimal: Option<Decimal>,
    are_packets: bool,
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
        Some(Self {
            decimal,
            are_packets: first.is_enclosed && samples <= MAX_PACKET_SAMPLES && lists.len() >= MIN_PACKETS,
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
        if !self.are_packets || self.leads.is_empty() {
            self.start_lead(&line);
            limits::check(path, "lists of samples", self.leads.len(), limits::LEADS)?;
        }
        let added = self.add_samples(&line);
        if self.are_packets {
            self.add_stamps(&others, added);
        }
        limits::check(path, "samples in a lead", self.leads[0].values.len(), limits::LEAD_SAMPLES)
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
        let name = match self.headings.get(column) {
            Some(heading) if line.is_enclosed && self.leads.is_empty() => heading.name.clone(),
            Some(heading) if line.is_enclosed => format!("{} {}", heading.name, self.leads.len()),
            _ if line.cells(self.decimal).next() == Some(Cell::Text) => {
                line.texts().next().unwrap_or_default().to_owned()
            }
            _ => String::new(),
        };
        if line.is_enclosed && !self.leads.is_empty() {
            self.note("each of its lists is read as a lead; --lead chooses one");
        }
        self.leads.push(Column { heading: Heading::named(&name, ""), ..Column::default() });
    }

    /// Adds the line's list to the last lead, and returns its length.
    fn add_samples(&mut self, line: &ListLine<'_>) -> usize {
        let mut cells = line.cells(self.decimal).peekable();
        cells.next_if_eq(&Cell::Text);
        let Some(lead) = self.leads.last_mut() else { return 0 };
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
