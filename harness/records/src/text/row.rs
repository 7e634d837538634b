//! One line, split and parsed.

use std::borrow::Cow;

use super::cell::{self, Cell};
use super::dialect::{ColumnKind, Dialect, Separator};
use crate::error::excerpt;

/// Why a line is not one of the table's rows of numbers.
#[derive(Debug, thiserror::Error)]
pub enum RowFault {
    #[error("`{0}` is not a number; correct it, leave the cell empty for a gap, or start the line with #")]
    NotANumber(String),
    #[error("has {found} cells where the other rows have {expected}; correct the row")]
    WrongWidth { found: usize, expected: usize },
}

/// It is used again for each line, to save allocating.
#[derive(Default)]
pub struct Row<'a> {
    /// The line's number in the file, from 1.
    pub number: usize,
    pub line: &'a str,
    pub texts: Vec<Cow<'a, str>>,
    pub cells: Vec<Cell>,
}

impl<'a> Row<'a> {
    pub fn read(&mut self, number: usize, line: &'a str, dialect: &Dialect) {
        (self.number, self.line) = (number, line);
        dialect.separator.split(line, &mut self.texts);
        self.cells.clear();
        self.cells.extend(self.texts.iter().map(|text| cell::parse(text, dialect.decimal)));
    }

    pub fn has_numbers(&self) -> bool {
        self.cells.iter().any(|cell| cell.value().is_some())
    }

    pub fn fault(&self, dialect: &Dialect) -> Option<RowFault> {
        let (found, expected) = (self.cells.len(), dialect.width());
        let is_misplaced_text = |&index: &usize| {
            self.cells[index] == Cell::Text
                && match dialect.columns[index] {
                    ColumnKind::Numbers => true,
                    ColumnKind::Sparse => !self.has_numbers(),
                    ColumnKind::Text => false,
                }
        };
        if let Some(index) = (0..expected.min(found)).find(is_misplaced_text) {
            return Some(RowFault::NotANumber(excerpt(&self.texts[index])));
        }
        let has_extra_number = self.cells.iter().skip(expected).any(|cell| matches!(cell, Cell::Number(_)));
        // With spaces between them there is no telling which cell is the missing one.
        let lacks_a_cell = found < expected && dialect.separator == Separator::Spaces;
        (has_extra_number || lacks_a_cell).then_some(RowFault::WrongWidth { found, expected })
    }

    /// Whether the only text among the numbers says that the leads are off.
    pub fn has_leads_off_cell(&self, dialect: &Dialect) -> bool {
        let cells = self.cells.iter().zip(&self.texts).zip(&dialect.columns);
        let mut texts =
            cells.filter(|((cell, _), kind)| **cell == Cell::Text && **kind == ColumnKind::Numbers).peekable();
        self.has_numbers() && texts.peek().is_some() && texts.all(|((_, text), _)| cell::is_leads_off(text))
    }

    /// Whether a row just above the numbers is one of them with a spoilt cell, and not their heading. Taking it for
    /// the heading would move every sample by one.
    pub fn is_spoilt(&self, width: usize) -> bool {
        let has_digit = |text: &Cow<'_, str>| text.contains(char::is_numeric);
        let has_fraction = |cell: &Cell| matches!(cell, Cell::Number(value) if value.fract() != 0.0);
        self.cells.len() == width && self.texts.iter().all(has_digit) && self.cells.iter().any(has_fraction)
    }

    /// Whether a row that holds no text is still above the table: a lone date or number as a title, or the `,0,1`
    /// that pandas writes for unnamed columns.
    pub fn is_numeric_heading(&self, dialect: &Dialect) -> bool {
        let [first, rest @ ..] = &self.cells[..] else { return false };
        let counts_columns = (0..).zip(rest).all(|(index, &cell)| cell == Cell::Number(f64::from(index)));
        if rest.is_empty() { dialect.usual_width > 1 } else { *first == Cell::Missing && counts_columns }
    }
}

/// Whether the first line of `text` is the end of a row, as a serial port gives when it is opened in the middle of
/// one. Its first cell is then too short or belongs to a later column, and lies far from the cells under it.
pub fn starts_with_cut_row(text: &str, dialect: &Dialect) -> bool {
    const COMPARED_ROWS: usize = 200;
    let rows: Vec<Vec<Cow<'_, str>>> =
        text.lines().take(COMPARED_ROWS).map(|line| dialect.separator.cells(line)).collect();
    let [first, second, ..] = &rows[..] else { return false };
    let value = |row: &Vec<Cow<'_, str>>| cell::parse(row.first()?, dialect.decimal).value();
    let values: Vec<f64> = rows.iter().map_while(value).collect();
    if second.len() < 2 || values.len() < 10 {
        return false;
    }
    let is_shorter = first.len() < second.len() || first[0].len() < second[0].len();
    let largest_step = values[1..].windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
    is_shorter && largest_step > 0.0 && (values[1] - values[0]).abs() > 10.0 * largest_step
}
