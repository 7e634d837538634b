//! A file's rows, gathered into columns.

use qrsbench_api::Hertz;

use super::column::Column;
use super::series::Series;
use crate::files::InputFile;

/// Samples that a table lacks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gap {
    /// The index of the row after the gap.
    pub row: usize,
    pub samples: usize,
}

impl Gap {
    pub fn total(gaps: &[Self]) -> usize {
        gaps.iter().map(|gap| gap.samples).fold(0, usize::saturating_add)
    }
}

/// A rate that the file gives in so many words.
#[derive(Debug, Clone)]
pub struct StatedRate {
    pub fs: Hertz,
    /// Where it stands, to tell the user.
    pub source: String,
    pub firmness: Firmness,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Firmness {
    /// The recorder writes every sample at this rate, so its time column adds nothing.
    Gapless,
    /// It goes before the user's rate.
    Stated,
    /// It is probably the rate, but the user's goes before it.
    Hinted,
}

#[derive(Debug, Default)]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: usize,
    /// The line of the file that each row came from. Empty if the rows were not lines.
    pub lines: Series,
    /// Empty rows between others.
    pub blanks: Vec<Gap>,
    /// Lines that said, in place of a sample, that the leads were off.
    pub dropouts: Vec<Gap>,
    /// The rows that follow a repeated header, where the time may start again.
    pub block_starts: Vec<usize>,
    pub rate: Option<StatedRate>,
    /// Leads that do not share the rows, as they have rates of their own.
    pub other_leads: Vec<(Column, Hertz)>,
    /// Other files that describe this one.
    pub sidecars: Vec<InputFile>,
    pub notes: Vec<String>,
}

impl Table {
    /// A table of columns that did not come from lines. Short ones are filled with missing values.
    pub fn of_columns(mut columns: Vec<Column>) -> Self {
        let rows = columns.iter().map(|column| column.values.len()).max().unwrap_or(0);
        for column in &mut columns {
            column.values.extend(std::iter::repeat_n(f64::NAN, rows - column.values.len()));
        }
        Self { columns, rows, ..Self::default() }
    }

    pub fn is_from_lines(&self) -> bool {
        !self.lines.is_empty()
    }

    /// The line of the file that `row` came from, or else the row's own number from 1.
    pub fn line_of(&self, row: usize) -> usize {
        self.lines.get(row).map_or(row + 1, |line| line as usize)
    }

    /// Whether the first line is 0, 1, 2 and so on, with no heading above it.
    pub fn starts_with_column_numbers(&self) -> bool {
        let holds_its_number =
            |(index, column): (usize, &Column)| column.heading.name.is_empty() && column.first() == Some(index as f64);
        self.lines.get(0) == Some(1.0) && self.columns.iter().enumerate().all(holds_its_number)
    }

    pub fn drop_first_rows(&mut self, count: usize) {
        self.rows = self.rows.saturating_sub(count);
        self.lines.drop_first(count);
        for gaps in [&mut self.blanks, &mut self.dropouts] {
            gaps.retain(|gap| gap.row > count);
            gaps.iter_mut().for_each(|gap| gap.row -= count);
        }
        self.block_starts.iter_mut().for_each(|row| *row = row.saturating_sub(count));
        for column in &mut self.columns {
            column.values.drop_first(count);
        }
    }
}
