//! Finding how a table separates its cells and writes its decimals.

use std::borrow::Cow;
use std::path::Path;

use super::Decimal;
use super::cell::{self, Cell};
use crate::error::excerpt;
use crate::{Error, Result};

const SAMPLED_LINES: usize = 400;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Separator {
    Char(char),
    Spaces,
    /// One column.
    None,
}

#[derive(Debug, Clone)]
pub struct Dialect {
    pub separator: Separator,
    pub decimal: Decimal,
    /// For each column, whether it holds numbers or times.
    pub numeric: Vec<bool>,
    /// A cell from each column of text that looks meant as numbers, such as `0.5 mV`.
    pub almost_numbers: Vec<String>,
}

pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    (line.starts_with(['#', '%']) || line.starts_with("//"))
        && !cell::SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error))
}

impl Separator {
    /// Replaces `cells` with those of `line`.
    pub fn split<'a>(self, line: &'a str, cells: &mut Vec<Cow<'a, str>>) {
        cells.clear();
        let borrowed = |cell: &'a str| Cow::Borrowed(cell::trimmed(cell));
        match self {
            Self::None => cells.push(borrowed(line)),
            Self::Spaces => cells.extend(line.split_ascii_whitespace().map(borrowed)),
            Self::Char(separator) => {
                // A row is one line, so that an unclosed quote in a title cannot swallow the table.
                let mut quoted = false;
                let ends_cell = |c: char| {
                    quoted ^= c == '"';
                    c == separator && !quoted
                };
                cells.extend(line.split(ends_cell).map(borrowed).map(|cell| match cell.contains("\"\"") {
                    true => Cow::Owned(cell.replace("\"\"", "\"")),
                    false => cell,
                }));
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

fn is_numeric(cell: &str) -> bool {
    [Decimal::Point, Decimal::Comma]
        .iter()
        .any(|&decimal| matches!(cell::parse(cell, decimal), Cell::Number(_) | Cell::Clock(_)))
}

impl Dialect {
    /// Judges by lines from all over the file, so that a long preamble or a flat start does not mislead.
    /// `None` if no line holds a number.
    pub fn sniff(path: &Path, text: &str, given: Option<Decimal>) -> Result<Option<Self>> {
        let lines = || text.lines().filter(|line| line.bytes().any(|byte| byte.is_ascii_digit()) && !is_comment(line));
        let sample: Vec<&str> = lines().step_by((lines().count() / SAMPLED_LINES) | 1).collect();
        let readable_rows = |separator: Separator, least: usize| {
            let is_readable = |line: &&&str| {
                let cells = separator.cells(line);
                // Under the wrong separator, pieces of numbers run together into text that starts as a number does.
                let garbled = |cell: &str| {
                    !is_numeric(cell) && cell.contains([',', ';', '\t', '|']) && cell.contains(char::is_numeric)
                };
                cells.len() >= least
                    && cells.iter().any(|cell| is_numeric(cell))
                    && !cells.iter().any(|cell| garbled(cell))
            };
            sample.iter().filter(is_readable).count()
        };
        let all_numeric = |separator: Separator| {
            let fits = |line: &&&str| separator.cells(line).iter().all(|cell| is_numeric(cell));
            2 * sample.iter().filter(fits).count() > sample.len()
        };
        let fits = |separator: Separator| 2 * readable_rows(separator, 2) > sample.len();
        let separator = match ['\t', ';', '|'].map(Separator::Char).into_iter().find(|&separator| fits(separator)) {
            Some(separator) => separator,
            None if all_numeric(Separator::None) && fits(Separator::Char(',')) => {
                lone_comma(path, text, &sample, given)?
            }
            None if fits(Separator::Spaces) && all_numeric(Separator::Spaces) => Separator::Spaces,
            None if fits(Separator::Char(',')) => Separator::Char(','),
            None if !all_numeric(Separator::None) && fits(Separator::Spaces) => Separator::Spaces,
            None => Separator::None,
        };

        let rows: Vec<Vec<Cow<'_, str>>> = sample.iter().map(|line| separator.cells(line)).collect();
        let rows: Vec<_> = rows.into_iter().filter(|row| row.iter().any(|cell| is_numeric(cell))).collect();
        if rows.is_empty() {
            return Ok(None);
        }
        let decimal = match given {
            Some(decimal) => decimal,
            None => decimal_of(path, rows.iter().flatten())?,
        };
        let mut widths: Vec<usize> = rows.iter().map(Vec::len).collect();
        widths.sort_unstable();
        let width = widths[widths.len() * 3 / 4];
        crate::limits::check(path, "columns", width, crate::limits::LEADS).map_err(|error| {
            Error::new(path, format!("{}; samples go down the rows, a lead a column", error.problem))
        })?;
        let numeric = (0..width).map(|column| {
            let cells = || rows.iter().filter_map(|row| row.get(column)).map(|cell| cell::parse(cell, decimal));
            let numbers = cells().filter(|cell| matches!(cell, Cell::Number(_) | Cell::Clock(_))).count();
            numbers >= cells().filter(|&cell| cell == Cell::Text).count()
        });
        let numeric: Vec<bool> = numeric.collect();
        let is_almost_number = |cell: &&Cow<'_, str>| {
            2 * cell.chars().filter(|c| c.is_numeric()).count() >= cell.chars().count().max(1) && !is_numeric(cell)
        };
        let example =
            |column: usize| Some(excerpt(rows.iter().filter_map(|row| row.get(column)).find(is_almost_number)?));
        let almost_numbers = (0..width).filter(|&column| !numeric[column]).filter_map(example).collect();
        Ok(Some(Self { separator, decimal, numeric, almost_numbers }))
    }
}

/// Rows such as `12,34` are one column with decimal commas, or two of whole numbers.
fn lone_comma(path: &Path, text: &str, sample: &[&str], given: Option<Decimal>) -> Result<Separator> {
    let (one, two) = (Separator::None, Separator::Char(','));
    let pairs: Vec<(&str, &str)> = sample
        .iter()
        .filter(|line| is_numeric(cell::trimmed(line)))
        .filter_map(|line| line.trim().split_once(','))
        .collect();
    let heading =
        text.lines().take_while(|line| !is_numeric(cell::trimmed(line))).filter(|line| !line.trim().is_empty()).last();
    let counts_up =
        pairs.len() > 2 && pairs.windows(2).all(|pair| pair[0].0.parse::<u64>().ok() < pair[1].0.parse().ok());
    let only_decimals_do =
        |&(whole, fraction): &(&str, &str)| whole == "-0" || (fraction.len() > 1 && fraction.starts_with('0'));
    match (given, heading.filter(|line| !is_comment(line)).map(|line| two.cells(line).len())) {
        (Some(Decimal::Comma), _) => Ok(one),
        (Some(Decimal::Point), _) => Ok(two),
        _ if pairs.iter().any(|pair| pair.0.contains('.') || pair.1.contains('.')) => Ok(two),
        _ if pairs.iter().any(only_decimals_do) => Ok(one),
        (_, Some(1)) => Ok(one),
        (_, Some(2)) => Ok(two),
        _ if counts_up => Ok(two),
        _ => Err(Error::new(
            path,
            format!(
                "`{}` could be one number with a decimal comma, or two columns; say which with --decimal comma or \
                 --decimal point (`decimal` in a config)",
                excerpt(sample[sample.len() / 2])
            ),
        )),
    }
}

fn decimal_of<'a>(path: &Path, cells: impl Iterator<Item = &'a Cow<'a, str>> + Clone) -> Result<Decimal> {
    let proofs = |decimal| cells.clone().filter(|cell| cell::proven_decimal(cell) == Some(decimal)).count();
    let undecided = cells.clone().find(|cell| cell.contains(',') && !cell.contains(':') && is_numeric(cell));
    match (proofs(Decimal::Point), proofs(Decimal::Comma), undecided) {
        (0, 0, Some(cell)) => Err(Error::new(
            path,
            format!(
                "the comma in `{}` could be a decimal mark or separate thousands; say which with --decimal comma or \
                 --decimal point (`decimal` in a config)",
                excerpt(cell)
            ),
        )),
        (points, commas, _) => Ok(if commas > points { Decimal::Comma } else { Decimal::Point }),
    }
}
