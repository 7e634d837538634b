//! The rows above the numbers: titles, names and units.

use super::cell::trimmed;
use super::dialect::{Dialect, Separator, is_comment};
use crate::table::Heading;
use crate::units::{millivolts_per, seconds_per};

fn bare(unit: &str) -> &str {
    unit.trim_matches(['(', ')', '[', ']', ' '])
}

fn is_unit(cell: &str) -> bool {
    let unit = bare(cell);
    let last_word = unit.rsplit(' ').next().unwrap_or(unit);
    millivolts_per(unit).is_some() || seconds_per(last_word).is_some() || unit.contains("mm:ss") || unit == "adu"
}

/// A heading for each column, from the last rows of `preamble` that are as wide as the table.
pub fn headings(preamble: &[String], dialect: &Dialect) -> Vec<Heading> {
    let mut rows = heading_rows(preamble, dialect);
    let mut units = Vec::new();
    if let [.., above, last] = &rows[..]
        && is_row_of_units(last, above)
    {
        units = rows.pop().unwrap_or_default();
    }
    // A row that says which columns are calibrated may stand between the names and the units.
    while rows.len() > 1 && rows.last().is_some_and(|row| is_row_of_calibration(row)) {
        rows.pop();
    }
    let names = rows.pop().unwrap_or_default();
    let heading = |column: usize| {
        let mut heading = split_off_unit(names.get(column).map_or("", String::as_str));
        if let Some(unit) = units.get(column).map(|unit| bare(unit)).filter(|unit| !unit.is_empty()) {
            heading.unit = unit.to_owned();
        }
        heading
    };
    (0..dialect.width()).map(heading).collect()
}

fn heading_rows(preamble: &[String], dialect: &Dialect) -> Vec<Vec<String>> {
    let (comments, others): (Vec<&String>, Vec<&String>) = preamble.iter().partition(|line| is_comment(line));
    let rows: Vec<Vec<String>> = others.iter().filter_map(|line| row_of(line, dialect)).collect();
    if !rows.is_empty() {
        return rows;
    }
    // NumPy writes its header as a comment, and some tools call the index column `#`.
    comments.iter().filter_map(|line| row_of(line.trim_start_matches(['#', '%', '/', ' ']), dialect)).collect()
}

fn is_row_of_units(row: &[String], above: &[String]) -> bool {
    let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
    // Other signals have units that are not known here, but nothing is named just `mV`.
    let has_voltage = row.iter().any(|cell| bare(cell).len() > 1 && millivolts_per(bare(cell)).is_some());
    2 * row.iter().filter(|cell| is_unit(cell)).count() >= filled(row) || (has_voltage && filled(above) >= filled(row))
}

fn is_row_of_calibration(row: &[String]) -> bool {
    row.iter().filter(|cell| !cell.is_empty()).all(|cell| ["CAL", "RAW", "UNCAL"].contains(&cell.as_str()))
}

/// `ECG (mV)`, `ECG/mV` and `ECG_mV` all give `ECG` in `mV`.
fn split_off_unit(cell: &str) -> Heading {
    let (name, unit) = match cell.rsplit_once(['(', '[', '/', '_', ' ']) {
        Some((name, unit)) if is_unit(unit) => (name.trim(), bare(unit)),
        _ if is_unit(cell) => (cell, bare(cell)),
        _ => (cell, ""),
    };
    Heading::named(name, unit)
}

/// The cells of `line`, if it is as wide as the table.
fn row_of(line: &str, dialect: &Dialect) -> Option<Vec<String>> {
    let width = dialect.width();
    let mut cells: Vec<String> = dialect.separator.cells(line).into_iter().map(Into::into).collect();
    if dialect.separator == Separator::Spaces && cells.len() > width {
        // Names may hold spaces: they are then quoted, set further apart, or followed by a unit.
        let readings = [filled(line.split(['"', '\''])), filled(line.split("  ")), with_units_joined(cells)];
        cells = readings.into_iter().find(|cells| cells.len() == width)?;
    }
    let used = cells.iter().rposition(|cell| !cell.is_empty())? + 1;
    // A trailing separator on the data rows makes the table one wider than its heading.
    let fits = used <= width && cells.len() + 1 >= width;
    let is_title = cells.len() == 1 && (width > 2 || (width == 2 && line.contains([':', '='])));
    (fits && !is_title).then_some(cells)
}

fn filled<'a>(cells: impl Iterator<Item = &'a str>) -> Vec<String> {
    cells.map(trimmed).filter(|cell| !cell.is_empty()).map(str::to_owned).collect()
}

fn with_units_joined(words: Vec<String>) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in words {
        match cells.last_mut() {
            Some(name) if word.starts_with(['(', '[', '#']) => *name = format!("{name} {word}"),
            _ => cells.push(word),
        }
    }
    cells
}
