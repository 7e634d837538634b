//! Finding how a table separates its cells and writes its decimals.

use std::borrow::Cow;
use std::path::Path;

use qrsbench_api::front::option_with;

use super::cell::{self, Cell};
use crate::error::excerpt;
use crate::options::Decimal;
use crate::units::is_grouped;
use crate::{Error, Result, limits};

const SAMPLED_LINES: usize = 400;
const ROWS_UNDER_HEADING: usize = 20;
/// One more than a table may have, so that a huge line costs little and is still refused.
const MAX_CELLS: usize = limits::LEADS + 1;

/// What a table is read for. Only marks need the text of each cell.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Samples,
    Marks,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Separator {
    Char(char),
    Spaces,
    /// One column.
    None,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ColumnKind {
    /// Numbers or times.
    Numbers,
    /// Nearly always empty, so that it may hold numbers or text.
    Sparse,
    Text,
}

#[derive(Debug, Clone)]
pub struct Dialect {
    pub separator: Separator,
    pub decimal: Decimal,
    pub columns: Vec<ColumnKind>,
    /// The cells in most rows. A heading may name further columns, which only some rows reach.
    pub usual_width: usize,
    /// The cells of the last line above the numbers.
    pub heading: Vec<String>,
    /// A cell from each column of text that looks meant as numbers, such as `0.5 mV`.
    pub almost_numbers: Vec<String>,
}

pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    let first_cell = || line.split([',', ';', '\t', '|', ' ', '"']).next().unwrap_or(line);
    (line.starts_with(['#', '%']) || line.starts_with("//")) && !cell::is_spreadsheet_error(first_cell())
}

impl Separator {
    /// Replaces `cells` with those of `line`.
    pub fn split<'a>(self, line: &'a str, cells: &mut Vec<Cow<'a, str>>) {
        cells.clear();
        let borrowed = |cell: &'a str| Cow::Borrowed(cell::trimmed(cell));
        match self {
            Self::None => cells.push(borrowed(line)),
            Self::Spaces => cells.extend(line.split_ascii_whitespace().take(MAX_CELLS).map(borrowed)),
            Self::Char(separator) => {
                // A row is one line, so that an unclosed quote in a title cannot swallow the table.
                let mut quoted = false;
                let ends_cell = |c: char| {
                    quoted ^= c == '"';
                    c == separator && !quoted
                };
                cells.extend(line.split(ends_cell).take(MAX_CELLS).map(borrowed).map(
                    |cell| match cell.contains("\"\"") {
                        true => Cow::Owned(cell.replace("\"\"", "\"")),
                        false => cell,
                    },
                ));
            }
        }
    }

    pub fn cells(self, line: &str) -> Vec<Cow<'_, str>> {
        let mut cells = Vec::new();
        self.split(line, &mut cells);
        cells
    }
}

/// The numbered, non-empty rows of a small table whose first row names its columns, as text.
pub fn rows_of_text(text: &str) -> Vec<(usize, Vec<String>)> {
    let lines = || (1..).zip(text.lines()).filter(|(_, line)| !is_comment(line) && !line.starts_with("sep="));
    let width = |separator: &Separator| lines().take(20).map(|(_, line)| separator.cells(line).len()).sum::<usize>();
    let separator = [',', ';', '\t'].map(Separator::Char).into_iter().max_by_key(width).unwrap_or(Separator::None);
    let rows = lines().map(|(number, line)| (number, separator.cells(line).into_iter().map(Cow::into_owned).collect()));
    rows.filter(|(_, cells): &(usize, Vec<String>)| cells.iter().any(|cell| !cell.is_empty())).collect()
}

pub fn is_numeric(cell: &str) -> bool {
    [Decimal::Point, Decimal::Comma].iter().any(|&decimal| cell::parse(cell, decimal).value().is_some())
}

impl Dialect {
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// Judges by lines from all over the file, so that a long preamble or a flat start does not mislead.
    /// `None` if no line holds a number.
    pub fn sniff(
        path: &Path,
        text: &str,
        separator: Option<Separator>,
        given: Option<Decimal>,
        purpose: Purpose,
    ) -> Result<Option<Self>> {
        let sample = Sample::of(text);
        let separator = match separator {
            Some(separator) => separator,
            None => sample.separator(path, text, given, purpose)?,
        };
        let mut rows: Vec<Vec<Cow<'_, str>>> = sample.lines.iter().map(|line| separator.cells(line)).collect();
        rows.retain(|row| row.iter().any(|cell| is_numeric(cell)));
        if rows.is_empty() {
            return Ok(None);
        }
        let decimal = match given {
            Some(decimal) => decimal,
            None => decimal_of(path, &rows, purpose)?,
        };

        let (usual_width, heading) = (usual_width(path, &rows)?, last_heading(text, separator));
        let mut width = usual_width;
        if matches!(separator, Separator::Char(_)) && heading.len() <= limits::LEADS {
            width = width.max(heading.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
        }
        let mut dialect =
            Self { separator, decimal, columns: Vec::new(), usual_width, heading, almost_numbers: Vec::new() };
        for index in 0..width {
            let column: Vec<&str> = rows.iter().filter_map(|row| Some(row.get(index)?.as_ref())).collect();
            let kind = match kind_of(&column, decimal) {
                ColumnKind::Numbers if index >= usual_width => ColumnKind::Sparse,
                kind => kind,
            };
            dialect.columns.push(kind);
            if kind == ColumnKind::Text {
                dialect.almost_numbers.extend(column.into_iter().find(|cell| is_almost_number(cell)).map(excerpt));
            }
        }
        Ok(Some(dialect))
    }
}

fn last_heading(text: &str, separator: Separator) -> Vec<String> {
    let lines = text.lines().filter(|line| !line.trim().is_empty() && !is_comment(line));
    let rows = lines.take(SAMPLED_LINES).map(|line| separator.cells(line));
    // A line such as `Rate,250` may come above the names, so only a run of rows with numbers ends the search.
    let (mut heading, mut rows_with_numbers) = (Vec::new(), 0);
    for row in rows {
        if !row.iter().any(|cell| is_numeric(cell)) {
            (heading, rows_with_numbers) = (row, 0);
        } else if rows_with_numbers == ROWS_UNDER_HEADING {
            break;
        } else {
            rows_with_numbers += 1;
        }
    }
    heading.into_iter().map(Cow::into_owned).collect()
}

fn usual_width(path: &Path, rows: &[Vec<Cow<'_, str>>]) -> Result<usize> {
    let mut widths: Vec<usize> = rows.iter().map(Vec::len).collect();
    widths.sort_unstable();
    let width = widths[widths.len() * 3 / 4];
    if width > limits::LEADS {
        let advice = "save one column for each lead, or one long row for each lead";
        return Err(Error::new(path, format!("has more columns than the limit of {}; {advice}", limits::LEADS)));
    }
    Ok(width)
}

fn kind_of(column: &[&str], decimal: Decimal) -> ColumnKind {
    let cells = || column.iter().map(|text| cell::parse(text, decimal));
    let numbers = cells().filter_map(Cell::value).count();
    let texts =
        column.iter().zip(cells()).filter(|&(text, cell)| cell == Cell::Text && !cell::is_leads_off(text)).count();
    match (numbers, texts) {
        (0, 0) => ColumnKind::Sparse,
        _ if numbers >= texts => ColumnKind::Numbers,
        _ => ColumnKind::Text,
    }
}

fn is_almost_number(cell: &str) -> bool {
    2 * cell.chars().filter(|c| c.is_numeric()).count() >= cell.chars().count().max(1) && !is_numeric(cell)
}

/// Under the wrong separator, numbers run together into text. A comment is in quotes, or has no bare number in it.
fn is_garbled(cell: &str, line: &str) -> bool {
    const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
    let holds_number = || cell.split(SEPARATORS).any(|piece| is_numeric(cell::trimmed(piece)));
    cell.contains(SEPARATORS) && !is_numeric(cell) && holds_number() && !line.contains(&format!("\"{cell}\""))
}

/// Lines with digits, from all over a file.
struct Sample<'a> {
    lines: Vec<&'a str>,
}

impl<'a> Sample<'a> {
    fn of(text: &'a str) -> Self {
        let lines = || text.lines().filter(|line| line.bytes().any(|byte| byte.is_ascii_digit()) && !is_comment(line));
        Self { lines: lines().step_by((lines().count() / SAMPLED_LINES) | 1).collect() }
    }

    fn separator(&self, path: &Path, text: &str, given: Option<Decimal>, purpose: Purpose) -> Result<Separator> {
        // These never stand inside a number, as commas and spaces can.
        if let Some(plain) = ['\t', ';', '|'].map(Separator::Char).into_iter().find(|&plain| self.is_split_by(plain)) {
            return Ok(plain);
        }
        let is_one_number_a_line = self.is_all_numbers_with(Separator::None);
        let (by_commas, by_spaces) = (self.is_split_by(Separator::Char(',')), self.is_split_by(Separator::Spaces));
        // In `12, 34` the comma ends a cell, although `12,` could be a number.
        let has_spaced_commas = self.mostly(|line| line.contains(", "));
        if by_commas && has_spaced_commas {
            Ok(Separator::Char(','))
        } else if purpose == Purpose::Marks
            && is_one_number_a_line
            && !self.starts_rise()
            && heading_width(text) != Some(2)
        {
            // In `1 029` and `1 247`, the first halves are neither positions nor the numbers of rows.
            Ok(Separator::None)
        } else if is_one_number_a_line && by_commas {
            self.one_column_or_two(path, text, given)
        } else if by_spaces && self.is_all_numbers_with(Separator::Spaces) {
            Ok(Separator::Spaces)
        } else if by_commas {
            Ok(Separator::Char(','))
        } else if by_spaces && !is_one_number_a_line {
            Ok(Separator::Spaces)
        } else {
            Ok(Separator::None)
        }
    }

    fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        2 * self.lines.iter().filter(|line| test(line)).count() > self.lines.len()
    }

    fn is_split_by(&self, separator: Separator) -> bool {
        self.mostly(|line| {
            let cells = separator.cells(line);
            cells.len() > 1
                && cells.iter().any(|cell| is_numeric(cell))
                && !cells.iter().any(|cell| is_garbled(cell, line))
        })
    }

    fn is_all_numbers_with(&self, separator: Separator) -> bool {
        self.mostly(|line| separator.cells(line).iter().all(|cell| is_numeric(cell)))
    }

    /// Whether what stands before a line's first comma or space rises from line to line.
    fn starts_rise(&self) -> bool {
        let start = |line: &&str| line.trim().split([',', ' ']).next()?.parse::<f64>().ok();
        let starts: Vec<f64> = self.lines.iter().filter_map(start).collect();
        // The first and the last line of a log may be cut off.
        let inner = if starts.len() > ROWS_UNDER_HEADING { &starts[1..starts.len() - 1] } else { &starts };
        inner.is_sorted_by(|a, b| a < b)
    }

    /// Rows such as `12,34` are one column with decimal commas, or two of whole numbers.
    fn one_column_or_two(&self, path: &Path, text: &str, given: Option<Decimal>) -> Result<Separator> {
        let (one, two) = (Separator::None, Separator::Char(','));
        if let Some(decimal) = given {
            return Ok(if decimal == Decimal::Comma { one } else { two });
        }
        let pairs: Vec<(&str, &str)> = self
            .lines
            .iter()
            .copied()
            .filter(|line| is_one_number(line))
            .filter_map(|line| line.trim().split_once(','))
            .collect();
        let only_ends_lines = pairs.iter().all(|(_, right)| right.is_empty());
        if only_ends_lines || pairs.iter().any(|(left, right)| left.contains('.') || right.contains('.')) {
            return Ok(two);
        }
        // Nobody writes a whole number as `-0` or as `05`.
        if pairs.iter().any(|&(left, right)| left == "-0" || (right.len() > 1 && right.starts_with('0'))) {
            return Ok(one);
        }
        match heading_width(text) {
            Some(1) => Ok(one),
            Some(2) => Ok(two),
            _ if pairs.len() > 2 && self.starts_rise() => Ok(two),
            _ => {
                let example = excerpt(self.lines[self.lines.len() / 2]);
                let problem =
                    format!("`{example}` could be one number with a decimal comma, or two columns; {}", say_decimal());
                Err(Error::new(path, problem))
            }
        }
    }
}

fn is_one_number(line: &str) -> bool {
    is_numeric(cell::trimmed(line))
}

/// The cells that commas make of the last line above a file's single numbers.
fn heading_width(text: &str) -> Option<usize> {
    let heading = text.lines().take_while(|line| !is_one_number(line)).filter(|line| !line.trim().is_empty()).last();
    heading.filter(|line| !is_comment(line)).map(|line| Separator::Char(',').cells(line).len())
}

fn decimal_of(path: &Path, rows: &[Vec<Cow<'_, str>>], purpose: Purpose) -> Result<Decimal> {
    let cells = rows.iter().flatten();
    let proofs = |decimal| cells.clone().filter(|cell| cell::proven_decimal(cell) == Some(decimal)).count();
    let (points, commas) = (proofs(Decimal::Point), proofs(Decimal::Comma));
    if points + commas > 0 {
        return Ok(if commas > points { Decimal::Comma } else { Decimal::Point });
    }
    let with_comma = cells.clone().find(|cell| cell.contains(',') && !cell.contains(':') && is_numeric(cell));
    match (purpose, with_comma) {
        // The order of the marks will settle `1,234`. Until then it is enough that `1.234.567` is a number too.
        (Purpose::Marks, _) => {
            let numbers = |decimal| cells.clone().filter_map(|cell| cell::parse(cell, decimal).value()).count();
            let (with_points, with_commas) = (numbers(Decimal::Point), numbers(Decimal::Comma));
            let is_comma = with_commas > with_points || (with_commas == with_points && with_comma.is_some());
            Ok(if is_comma { Decimal::Comma } else { Decimal::Point })
        }
        (Purpose::Samples, Some(cell)) => {
            let example = excerpt(cell);
            let problem =
                format!("the comma in `{example}` could be a decimal mark or separate thousands; {}", say_decimal());
            Err(Error::new(path, problem))
        }
        (Purpose::Samples, None) => {
            match (0..rows[rows.len() / 2].len()).find_map(|index| point_among_hundreds(rows, index)) {
                Some(cell) => Err(Error::new(
                    path,
                    format!("the point in `{cell}` could be a decimal mark or separate thousands; {}", say_decimal()),
                )),
                None => Ok(Decimal::Point),
            }
        }
    }
}

/// A cell such as `1.021` in a column that also has several such as `993`.
fn point_among_hundreds<'a>(rows: &'a [Vec<Cow<'_, str>>], index: usize) -> Option<&'a str> {
    let mut column = rows.iter().filter_map(|row| Some(row.get(index)?.as_ref()));
    let hundreds = column
        .clone()
        .filter(|cell| cell.parse::<i16>().is_ok_and(|value| (100..1000).contains(&value.unsigned_abs())));
    if hundreds.count() > 2 { column.find(|cell| is_grouped(cell, '.')) } else { None }
}

fn say_decimal() -> String {
    let [comma, point] = ["comma", "point"].map(|mark| option_with("decimal", mark));
    format!("say which with {comma} or {point} (`decimal` in a config)")
}
