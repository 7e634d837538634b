//! Gathering rows into a table, and telling them from the other lines of a file.

use std::collections::HashSet;
use std::path::Path;

use super::cell::{Cell, is_leads_off};
use super::dialect::{ColumnKind, Dialect, Purpose, is_comment};
use super::heading::headings;
use super::row::{Row, RowFault};
use super::stated_rate::stated_rate;
use crate::error::excerpt;
use crate::options::Decimal;
use crate::table::{Column, Gap, Series, Table};
use crate::{Error, Result, limits};

/// The lines above the first row of numbers.
#[derive(Default)]
struct Preamble {
    lines: Vec<String>,
    /// To know them again above a later block, where a date or a number in them may differ.
    keys: HashSet<String>,
}

impl Preamble {
    /// A line's text up to its first digit, if a word stands there; otherwise the whole line.
    fn key(line: &str) -> &str {
        let start = line.split(|c: char| c.is_ascii_digit()).next().unwrap_or(line);
        if start.chars().filter(|c| c.is_alphabetic()).count() > 1 { start } else { line }
    }

    fn push(&mut self, line: &str) {
        self.keys.insert(Self::key(line).to_owned());
        self.lines.push(line.to_owned());
    }

    fn is_repeated_by(&self, line: &str) -> bool {
        self.keys.contains(Self::key(line))
    }
}

pub struct RowReader<'a> {
    path: &'a Path,
    dialect: &'a Dialect,
    purpose: Purpose,
    /// The starts of header lines that must not change from block to block.
    fixed_lines: &'a [&'a str],
    table: Table,
    preamble: Preamble,
    /// The first of the latest lines that are no rows. They are a footer if no numbers follow, and a fault if some do.
    unread: Option<(usize, RowFault)>,
    /// The empty rows since the last row of numbers.
    blanks: usize,
    /// The first row with a cell that says the leads are off, and how many such rows there are.
    leads_off: Option<(usize, RowFault, usize)>,
    /// The cells in the last row but one, and in the last.
    last_widths: [usize; 2],
}

impl<'a> RowReader<'a> {
    pub fn new(
        path: &'a Path,
        dialect: &'a Dialect,
        purpose: Purpose,
        header: &[&str],
        fixed_lines: &'a [&'a str],
    ) -> Self {
        let mut preamble = Preamble::default();
        header.iter().for_each(|line| preamble.push(line));
        let table = Table { columns: vec![Column::default(); dialect.width()], ..Table::default() };
        Self {
            path,
            dialect,
            purpose,
            fixed_lines,
            table,
            preamble,
            unread: None,
            blanks: 0,
            leads_off: None,
            last_widths: [0; 2],
        }
    }

    pub fn take(&mut self, row: &Row<'_>) -> Result<()> {
        let (width, has_started) = (self.dialect.width(), self.table.rows > 0);
        if row.texts.iter().all(|text| text.is_empty()) && (width > 1 || row.line.trim().is_empty()) {
            // Between several columns, a missing sample still has its separators.
            if has_started && (width == 1 || !row.line.trim().is_empty()) {
                self.blanks += 1;
            }
            return Ok(());
        }
        if !row.has_numbers() && is_leads_off(row.line) {
            self.count_dropout();
            return Ok(());
        }
        let fault = row.fault(self.dialect);
        if is_comment(row.line) {
            self.take_comment(row);
            return Ok(());
        }
        match fault {
            Some(fault) if row.has_leads_off_cell(self.dialect) => {
                self.leads_off.get_or_insert((row.number, fault, 0)).2 += 1;
                self.push(row)
            }
            fault if !has_started && (fault.is_some() || row.is_numeric_heading(self.dialect)) => {
                self.unread =
                    fault.filter(|_| row.is_spoilt(self.dialect.usual_width)).map(|fault| (row.number, fault));
                self.preamble.push(row.line);
                Ok(())
            }
            _ if has_started && !row.has_numbers() && self.preamble.is_repeated_by(row.line) => self.start_block(row),
            Some(_) if self.preamble.is_repeated_by(row.line) => self.start_block(row),
            Some(fault) => {
                self.unread.get_or_insert((row.number, fault));
                Ok(())
            }
            None => self.push(row),
        }
    }

    fn take_comment(&mut self, row: &Row<'_>) {
        if self.table.rows == 0 {
            self.unread = None;
            self.preamble.push(row.line);
        } else if self.preamble.lines.first().is_some_and(|first| first == row.line) {
            self.mark_block_start();
        }
    }

    fn count_dropout(&mut self) {
        match self.table.dropouts.last_mut() {
            Some(dropout) if dropout.row == self.table.rows => dropout.samples += 1,
            _ => self.table.dropouts.push(Gap { row: self.table.rows, samples: 1 }),
        }
    }

    fn start_block(&mut self, row: &Row<'_>) -> Result<()> {
        let is_fixed = self.fixed_lines.iter().any(|start| row.line.starts_with(start));
        if is_fixed && !self.preamble.lines.iter().any(|line| line == row.line) {
            let problem = format!("this block has other settings (`{}`); export it by itself", excerpt(row.line));
            return Err(Error::at_line(self.path, row.number, problem));
        }
        // Empty lines around a header are layout.
        self.blanks = 0;
        self.mark_block_start();
        Ok(())
    }

    fn mark_block_start(&mut self) {
        if self.table.block_starts.last() != Some(&self.table.rows) {
            self.table.block_starts.push(self.table.rows);
        }
    }

    fn push(&mut self, row: &Row<'_>) -> Result<()> {
        if let Some((line, fault)) = &self.unread {
            return Err(Error::at_line(self.path, *line, fault));
        }
        if self.blanks > 0 {
            self.table.blanks.push(Gap { row: self.table.rows, samples: std::mem::take(&mut self.blanks) });
        }
        self.table.rows += 1;
        limits::check(self.path, "rows", self.table.rows, limits::LEAD_SAMPLES)?;
        self.table.lines.push(row.number as f64);
        self.last_widths = [self.last_widths[1], row.cells.len()];
        for (index, column) in self.table.columns.iter_mut().enumerate() {
            if self.purpose == Purpose::Marks {
                column.labels.push(row.texts.get(index).map(|text| text.to_string()).unwrap_or_default());
            }
            if self.dialect.columns[index] != ColumnKind::Text {
                let cell = row.cells.get(index).copied().unwrap_or(Cell::Missing);
                column.is_clock |= matches!(cell, Cell::Clock(_));
                column.values.push(cell.value().unwrap_or(f64::NAN));
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Table> {
        // Leads come off for many samples at a time, so a single such cell is a slip of the hand.
        if let Some((line, fault, 1)) = &self.leads_off {
            return Err(Error::at_line(self.path, *line, fault));
        }
        self.drop_cut_last_row();
        self.add_notes();
        let mut table = self.table;
        for (column, heading) in table.columns.iter_mut().zip(headings(&self.preamble.lines, self.dialect)) {
            column.heading = heading;
        }
        // A name that no row reaches is not a lead that was off.
        for column in table.columns.iter_mut().skip(self.dialect.usual_width).filter(|column| !column.has_numbers()) {
            column.values = Series::default();
        }
        table.rate = stated_rate(self.preamble.lines.iter().map(String::as_str));
        Ok(table)
    }

    /// A recording that is stopped in the middle of a line leaves a row that lacks its last numbers.
    fn drop_cut_last_row(&mut self) {
        let needed =
            self.dialect.columns.iter().take(self.dialect.usual_width).rposition(|&kind| kind == ColumnKind::Numbers);
        let [before, last] = self.last_widths;
        if self.purpose == Purpose::Marks || last >= before || needed.is_none_or(|needed| last > needed) {
            return;
        }
        let table = &mut self.table;
        table.notes.push(format!("line {} is cut short, and is left out", table.line_of(table.rows - 1)));
        table.rows -= 1;
        table.lines.drop_last();
        table.columns.iter_mut().for_each(|column| column.values.drop_last());
    }

    fn add_notes(&mut self) {
        let notes = &mut self.table.notes;
        if let Some((line, _)) = self.unread {
            notes.push(format!("the rows from line {line} on are not numbers, and are left out"));
        }
        for cell in &self.dialect.almost_numbers {
            notes
                .push(format!("a column of text such as `{cell}` is left out; a cell of samples holds a plain number"));
        }
        // Each column of marks settles this for itself.
        if self.dialect.decimal == Decimal::Comma && self.purpose == Purpose::Samples {
            notes.push("commas are read as decimal marks".to_owned());
        }
        if self.leads_off.is_some() || !self.table.dropouts.is_empty() {
            notes.push("where the file says that the leads are off, the samples are read as missing".to_owned());
        }
        if !self.table.block_starts.is_empty() {
            let blocks = self.table.block_starts.len() + 1;
            notes.push(format!("its {blocks} blocks, each with the header above it, are read as one recording"));
        }
    }
}
