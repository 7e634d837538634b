//! The rows above the numbers: titles, names and units.

use qrsbench_api::Hertz;

use super::dialect::{Dialect, Separator, is_comment};
use super::time_axis::seconds_per;
use crate::record::millivolts_per;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Heading {
    /// Empty if the column has none.
    pub name: String,
    pub unit: String,
}

impl Heading {
    /// The name's words in lower case: `Time_ms` and `timeMs` both give `time`, `ms`.
    pub fn words(&self) -> Vec<String> {
        let mut spaced = String::new();
        let mut after_lower = false;
        for c in self.name.chars() {
            if after_lower && c.is_uppercase() {
                spaced.push(' ');
            }
            after_lower = c.is_lowercase();
            spaced.extend(c.to_lowercase());
        }
        spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
    }

    pub fn has_word(&self, any_of: &[&str]) -> bool {
        self.words().iter().any(|word| any_of.contains(&word.as_str()))
    }
}

fn bare(unit: &str) -> &str {
    unit.trim_matches(['(', ')', '[', ']', ' '])
}

fn is_unit(cell: &str) -> bool {
    let unit = bare(cell);
    let last_word = unit.rsplit(' ').next().unwrap_or(unit);
    millivolts_per(unit).is_some() || seconds_per(last_word).is_some() || unit.contains("mm:ss") || unit == "adu"
}

/// A heading for each column, from the last rows of `preamble` that are as wide as the table.
pub fn headings(preamble: &[&str], dialect: &Dialect) -> Vec<Heading> {
    let width = dialect.numeric.len();
    let rows_of = |comments: bool| -> Vec<Vec<String>> {
        let lines = preamble.iter().filter(|line| is_comment(line) == comments);
        let lines = lines.map(|line| if comments { line.trim_start_matches(['#', '%', '/', ' ']) } else { line });
        lines.filter_map(|line| row_of(line, dialect.separator, width)).collect()
    };
    // NumPy writes its header as a comment, and some tools call the index column `#`.
    let mut rows = Some(rows_of(false)).filter(|rows| !rows.is_empty()).unwrap_or_else(|| rows_of(true));
    let has_units = rows.len() > 1
        && rows.last().is_some_and(|row| {
            2 * row.iter().filter(|cell| is_unit(cell)).count() >= row.iter().filter(|cell| !cell.is_empty()).count()
        });
    let units = if has_units { rows.pop() } else { None }.unwrap_or_default();
    let names = rows.pop().unwrap_or_default();
    (0..width)
        .map(|column| {
            let name = names.get(column).map_or("", String::as_str);
            let (name, unit) = match name.rfind(['(', '[', '/', '_', ' ']).map(|at| (&name[..at], &name[at + 1..])) {
                Some((before, unit)) if is_unit(unit) => (before.trim(), bare(unit)),
                _ => (name, if is_unit(name) { bare(name) } else { "" }),
            };
            let unit = units.get(column).map(|unit| bare(unit)).filter(|unit| !unit.is_empty()).unwrap_or(unit);
            Heading { name: name.to_owned(), unit: unit.to_owned() }
        })
        .collect()
}

fn row_of(line: &str, separator: Separator, width: usize) -> Option<Vec<String>> {
    let mut cells: Vec<String> = separator.cells(line).into_iter().map(Into::into).collect();
    if separator == Separator::Spaces && cells.len() > width {
        // Names may hold spaces: they are then quoted, set further apart, or followed by a unit.
        let owned = |cell: &str| super::cell::trimmed(cell).to_owned();
        let quoted: Vec<String> = line.split(['"', '\'']).map(owned).filter(|cell| !cell.is_empty()).collect();
        let spread: Vec<String> = line.split("  ").map(owned).filter(|cell| !cell.is_empty()).collect();
        cells.dedup_by(|next, kept| {
            let belongs = next.starts_with(['(', '[', '#']);
            if belongs {
                *kept = format!("{kept} {next}");
            }
            belongs
        });
        cells = [quoted, spread, cells].into_iter().find(|cells| cells.len() == width)?;
    }
    let used = cells.iter().rposition(|cell| !cell.is_empty())? + 1;
    // A trailing separator on the data rows makes the table one wider than its heading.
    (used <= width && cells.len() + 1 >= width && (cells.len() > 1 || width <= 2)).then_some(cells)
}

/// The rate in a line such as `Sample Rate,512 hertz` or `# fs = 360`.
pub fn stated_rate(preamble: &[&str]) -> Option<Hertz> {
    preamble.iter().find_map(|line| {
        let line = line.to_lowercase().replace('_', " ");
        let keys = ["sampling rate", "sample rate", "samplerate", "sampling frequency", "fs=", "fs =", "fs:"];
        let after = keys.iter().find_map(|key| Some(&line[line.find(key)? + key.len()..]))?;
        let after = after.trim_start_matches([' ', ':', '=', ',', ';', '\t', '"', '(', ')', '[', ']', 'h', 'z']);
        let digits = after.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').unwrap_or(after.len());
        let rate: f64 = after[..digits].trim_end_matches([',', '.']).replace(',', ".").parse().ok()?;
        let scale = if after[digits..].trim_start().starts_with("khz") { 1000.0 } else { 1.0 };
        Some(Hertz(rate * scale)).filter(|rate| super::time_axis::PLAUSIBLE_RATES.contains(&rate.0))
    })
}
