//! Splitting a table that is too wide into several, each with the columns that name its rows.

use std::ops::Range;

use super::tex_text::width;
use crate::content::Table;
use crate::glossary;

/// A longer word may be broken.
const MAX_WORD_CHARS: usize = 16;
const MAX_PIECE_CHARS: usize = 8;
/// A word that is wider than this many em is cut anywhere. "Electrocardiography" is not.
const MAX_UNCUT_EM: f64 = 11.0;
/// These stay on the line of the word before them.
const UNITS: [&str; 4] = ["%", "dB", "mV", "ms"];

/// Neighbouring columns that stay together.
pub struct ColumnGroup<'a> {
    pub columns: Range<usize>,
    /// What their headings share. It is empty for a column by itself.
    pub title: &'a str,
}

pub fn groups(table: &Table) -> Vec<ColumnGroup<'_>> {
    let (mut groups, mut start) = (Vec::new(), 0);
    for run in table.columns.chunk_by(|a, b| !a.group.is_empty() && a.group == b.group) {
        let title = if run.len() > 1 { run[0].group.as_str() } else { "" };
        groups.push(ColumnGroup { columns: start..start + run.len(), title });
        start += run.len();
    }
    groups
}

/// The columns of each part. `widths` are the least that the columns need, and each part has about as many.
pub fn parts(table: &Table, widths: &[f64], room: f64) -> Vec<Vec<usize>> {
    let mut parts = filled(table, widths, room);
    if parts.len() > 1 {
        let smaller_rooms = (1..25).map(|step| room * (1.0 - 0.02 * f64::from(step)));
        let count = parts.len();
        let evener = smaller_rooms.map(|room| filled(table, widths, room)).take_while(|parts| parts.len() == count);
        parts = evener.last().unwrap_or(parts);
    }
    parts
}

/// Fills each part before it starts the next.
fn filled(table: &Table, widths: &[f64], room: f64) -> Vec<Vec<usize>> {
    let mut naming: Vec<usize> = (0..widths.len()).filter(|&column| table.columns[column].names_rows()).collect();
    if naming.is_empty() && !widths.is_empty() {
        naming.push(0);
    }
    let mut parts = Vec::new();
    let mut part = naming.clone();
    for group in groups(table) {
        let new: Vec<usize> = group.columns.filter(|column| !naming.contains(column)).collect();
        let needed: f64 = part.iter().chain(&new).map(|&column| widths[column]).sum();
        if needed > room && part.len() > naming.len() && !new.is_empty() {
            parts.push(std::mem::replace(&mut part, naming.clone()));
        }
        part.extend(new);
    }
    parts.push(part);
    parts.iter_mut().for_each(|part| part.sort_unstable());
    parts
}

pub fn has_long_word(text: &str) -> bool {
    text.split([' ', '-']).any(|word| word.chars().count() > MAX_WORD_CHARS)
}

/// `text` cut after each space and hyphen, but not after a minus sign, and not before a unit or a flag.
fn words(text: &str) -> Vec<&str> {
    let (mut words, mut start, mut end) = (Vec::new(), 0, 0);
    for next in text.split_inclusive([' ', '-']) {
        let word = &text[start..end];
        let bare = next.trim_end_matches([' ', ',']);
        let is_flags = !bare.is_empty() && bare.chars().all(glossary::is_flag);
        if !(word.is_empty() || word == "-" || is_flags || UNITS.contains(&bare)) {
            words.push(word);
            start = end;
        }
        end += next.len();
    }
    if start < end {
        words.push(&text[start..]);
    }
    words
}

/// `text` cut at each place where a line may end. A long word, such as a SPEC or a path, is cut after its punctuation.
pub fn pieces(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    for word in words(text) {
        if !has_long_word(word) {
            pieces.push(word);
            continue;
        }
        for mut rest in word.split_inclusive([',', '=', '/', '_', '[', '.', ':']) {
            while has_long_word(rest) && width(rest) > MAX_UNCUT_EM {
                let cut = rest.char_indices().nth(MAX_PIECE_CHARS).map_or(rest.len(), |(index, _)| index);
                pieces.push(&rest[..cut]);
                rest = &rest[cut..];
            }
            pieces.push(rest);
        }
    }
    pieces
}

/// The width in em below which `text` cannot be wrapped.
pub fn widest_piece(text: &str) -> f64 {
    pieces(text).into_iter().map(|piece| width(piece.trim_end())).fold(0.0, f64::max)
}

/// The lines of `text` in a column of this many em.
pub fn wrapped(text: &str, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces(text) {
        match lines.last_mut() {
            Some(line) if width(line) + width(piece.trim_end()) <= room + 1e-6 => line.push_str(piece),
            _ => lines.push(piece.to_owned()),
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::content::{Column, Role};

    #[test]
    fn a_line_ends_neither_inside_an_ordinary_word_nor_before_a_unit_or_a_flag() {
        assert_eq!(pieces("at -12 dB Electrocardiography"), ["at ", "-12 dB ", "Electrocardiography"]);
        assert_eq!(pieces("Laguna-Thakor, tuned †‡"), ["Laguna-", "Thakor, ", "tuned †‡"]);
        assert!(widest_piece(&"W".repeat(60)) < 16.0);
    }

    #[test]
    fn each_part_names_its_rows_and_keeps_a_printed_figure_beside_ours() {
        let sides = |count: &str| ["printed", "ours"].map(|side| Column::from(count).above(side));
        let columns =
            [&[Role::Name.column("Record")], &sides("FP")[..], &sides("FN"), &[Role::Name.column("Level")]].concat();
        let table = Table::new(String::new(), String::new(), columns, Vec::new());
        assert_eq!(parts(&table, &[1.0; 6], 5.0), [[0, 1, 2, 5], [0, 3, 4, 5]]);
        assert_eq!(parts(&table, &[1.0; 6], 6.0), [[0, 1, 2, 3, 4, 5]]);
    }
}
