//! Reading one cell.

use crate::options::Decimal;
use crate::units::is_grouped;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cell {
    Number(f64),
    /// A time of day or an elapsed time, in seconds.
    Clock(f64),
    Missing,
    Text,
}

impl Cell {
    /// The number, or the time in seconds.
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Number(value) | Self::Clock(value) => Some(value),
            Self::Missing | Self::Text => None,
        }
    }
}

const MISSING: [&str; 12] = ["", "!", "-", "--", "nan", "-nan", "na", "n/a", "<na>", "null", "none", "?"];
pub const DATE_WORDS: [&str; 16] =
    ["am", "pm", "day", "days", "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const GROUPING_SPACES: [char; 5] = ['\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A cell without the padding and quotes around it.
pub fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '"' | '\'' | '“' | '”' | '‘' | '’' | '\u{200b}'..='\u{200f}')
    })
}

/// Whether a formula has failed here, in any language: `#DIV/0!`, `#WERT!`, `#NOM?`, `#N/A`, `#Н/Д` or `Err:502`.
pub fn is_spreadsheet_error(cell: &str) -> bool {
    let Some(name) = cell.strip_prefix('#') else { return cell.starts_with("Err:5") && cell.len() == 7 };
    let is_not_available = name == "NV" || (name.chars().count() == 3 && name.chars().nth(1) == Some('/'));
    let is_in_capitals = !name.contains(|c: char| c.is_lowercase() || c.is_whitespace());
    is_in_capitals && (is_not_available || (name.len() > 1 && name.ends_with(['!', '?'])))
}

/// Whether `text` is what a sketch prints in place of a sample when an electrode has come off.
pub fn is_leads_off(text: &str) -> bool {
    const MAX_LEN: usize = 40;
    let text = trimmed(text);
    if text.len() > MAX_LEN || text.contains([',', ';', '\t']) {
        return false;
    }
    let letters = text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let messages = ["leadoff", "leadsoff", "leadsareoff", "electrodeoff", "electrodesoff"];
    text == "!" || letters == "lo" || messages.iter().any(|message| letters.starts_with(message))
}

pub fn parse(cell: &str, decimal: Decimal) -> Cell {
    let finite = |value: f64| if value.is_finite() { Cell::Number(value) } else { Cell::Missing };
    if (decimal == Decimal::Point || !cell.contains('.'))
        && let Ok(value) = cell.parse()
    {
        return finite(value);
    }
    if MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word)) || is_spreadsheet_error(cell) {
        return Cell::Missing;
    }
    if cell.contains(':') {
        return clock(cell).map_or(Cell::Text, Cell::Clock);
    }
    let (point, group) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let mut plain = cell.replace(['−', '–'], "-").replace(GROUPING_SPACES, " ");
    for mark in [group, ' '] {
        if is_grouped(plain.split(point).next().unwrap_or_default(), mark) {
            plain = plain.replace(mark, "");
        }
    }
    plain.replace(point, ".").parse().map_or(Cell::Text, finite)
}

/// The decimal mark that this cell proves, if it can be read in only one way.
pub fn proven_decimal(cell: &str) -> Option<Decimal> {
    let last = cell.rfind(['.', ','])?;
    let (mark, decimal) = if cell[last..].starts_with('.') { ('.', Decimal::Point) } else { (',', Decimal::Comma) };
    (!is_grouped(cell, mark) && matches!(parse(cell, decimal), Cell::Number(_))).then_some(decimal)
}

/// The time in `[h:]m:s[.f]`, with any date, zone or brackets around it. Passing midnight is left to the caller.
fn clock(cell: &str) -> Option<f64> {
    let words = || cell.split([' ', 'T', '[', ']', 'Z']).filter(|word| !word.is_empty());
    let time = words().find(|word| word.contains(':'))?.split(['+', '-']).next()?.replace(',', ".");
    let is_known = |word: &str| {
        let word = word.trim_end_matches([',', '.']).to_lowercase();
        word.contains(|c: char| c.is_ascii_digit()) || DATE_WORDS.contains(&word.as_str())
    };
    let mut parts: Vec<f64> = time.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    // Some loggers put a colon before the milliseconds.
    if let [_, _, seconds, millis] = parts[..]
        && time.rsplit(':').next().is_some_and(|digits| digits.len() == 3)
    {
        parts.splice(2.., [seconds + millis / 1000.0]);
    }
    if parts.len() > 3 || !parts.iter().all(|part| (0.0..1e9).contains(part)) || !words().all(is_known) {
        return None;
    }
    if let Some(half) = words().find_map(|word| ["am", "pm"].iter().position(|half| word.eq_ignore_ascii_case(half))) {
        parts[0] = parts[0] % 12.0 + 12.0 * half as f64;
    }
    Some(parts.iter().fold(0.0, |seconds, part| seconds * 60.0 + part))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Decimal::{Comma, Point};

    #[test]
    fn numbers_and_times_are_read_however_they_are_spelled() {
        for (cell, decimal, expected) in [
            ("-1,5E-1", Comma, Cell::Number(-0.15)),
            ("1.234,5", Comma, Cell::Number(1234.5)),
            ("1,234", Point, Cell::Number(1234.0)),
            ("1\u{a0}234,5", Comma, Cell::Number(1234.5)),
            ("−2", Point, Cell::Number(-2.0)),
            ("1,23", Point, Cell::Text),
            ("NaN", Point, Cell::Missing),
            ("1:02.5", Point, Cell::Clock(62.5)),
            ("[01:00:00.250 09/12/1994]", Point, Cell::Clock(3600.25)),
            ("2024-05-01T00:00:01,5+02:00", Comma, Cell::Clock(1.5)),
            ("1:00:00 PM", Point, Cell::Clock(46_800.0)),
            ("21 Apr 2026 00:00:02:250 +0700", Point, Cell::Clock(2.25)),
            ("Started 10:30", Point, Cell::Text),
        ] {
            assert_eq!(parse(cell, decimal), expected, "{cell}");
        }
    }
}
