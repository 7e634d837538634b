//! One line that holds a list of numbers.

use super::cell::{self, Cell, DATE_WORDS, trimmed};
use super::dialect::{Separator, is_comment};
use crate::options::Decimal;

/// The fewest numbers that make a list: in brackets or quotes, after a label, and on a bare line. A labelled line
/// with fewer may hold one sample of each lead.
const MIN_ENCLOSED_NUMBERS: usize = 4;
const MIN_LABELLED_NUMBERS: usize = 17;
const MIN_BARE_NUMBERS: usize = 100;
const MIN_MARKS_IN_A_ROW: usize = 3;
const MAX_TITLE_LINES: usize = 5;

/// A line with a list of numbers in it.
pub struct ListLine<'a> {
    pub before: &'a str,
    pub list: &'a str,
    pub after: &'a str,
    /// Whether brackets, quotes or a label set the list apart.
    pub is_enclosed: bool,
}

impl<'a> ListLine<'a> {
    pub fn of(line: &'a str) -> Option<Self> {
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
        let labelled = || {
            let (before, list) = line.split_at(line.rfind([':', '='])? + 1);
            let is_label = before.rsplit([',', ';', '\t', ' ']).next()?.starts_with(char::is_alphabetic);
            is_label.then_some(Self { before, list, after: "", is_enclosed: true })
        };
        let bare = Self::bare(line);
        in_brackets
            .filter(is_list)
            .or_else(|| in_quotes().filter(is_list))
            .or_else(|| labelled().filter(|line| line.starts_with_numbers(MIN_LABELLED_NUMBERS)))
            .or_else(|| bare.starts_with_numbers(MIN_BARE_NUMBERS).then_some(bare))
    }

    fn bare(line: &'a str) -> Self {
        Self { before: "", list: line, after: "", is_enclosed: false }
    }

    /// Whether a colon ties the list to the text before it.
    pub fn is_labelled(&self) -> bool {
        self.before.trim_end().ends_with([':', '='])
    }

    /// The words around the list, less those of a date.
    pub fn words(&self) -> String {
        let words = [self.before, self.after].into_iter().flat_map(|text| text.split([',', ';', '\t', ' ', ':', '=']));
        let words = words.map(|word| word.trim_matches(|c: char| !c.is_alphanumeric()));
        let is_name =
            |word: &&str| word.starts_with(char::is_alphabetic) && !DATE_WORDS.contains(&word.to_lowercase().as_str());
        words.filter(is_name).collect::<Vec<_>>().join(" ")
    }

    /// A label with its number, as in `Lead 2: [...]`.
    pub fn numbered_label(&self) -> String {
        let label = self.before.trim_start_matches(|c: char| !c.is_alphabetic()).trim_end_matches([':', '=', ' ']);
        if self.is_labelled() { label.to_owned() } else { String::new() }
    }

    fn separator(&self) -> char {
        let list = self.list.trim();
        // In `0,5 0,6` the commas are decimal marks, and in `II,1,2` a name may hold a space.
        let (spaces, commas) = (list.matches(' ').count(), list.matches(',').count());
        let is_spaced = commas == 0 || (!list.contains(", ") && spaces + 1 >= commas);
        ['\t', ';'].into_iter().find(|&plain| list.contains(plain)).unwrap_or(if is_spaced { ' ' } else { ',' })
    }

    pub fn texts(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let separator = self.separator();
        let texts = self.list.trim_end().trim_end_matches(separator).split(separator).map(trimmed);
        texts.filter(move |text| separator != ' ' || !text.is_empty())
    }

    pub fn cells(&self, given: Option<Decimal>) -> impl Iterator<Item = Cell> + use<'a> {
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
    pub fn other_cells(&self, separator: Separator) -> Vec<String> {
        separator.cells(&[self.before, self.after].concat()).into_iter().map(Into::into).collect()
    }
}

/// Marks that are all on one line, written one under another. Titles and a name may stand above that line.
pub fn as_one_column(text: &str) -> Option<String> {
    let is_filled = |line: &&str| line.contains(char::is_alphanumeric) && !is_comment(line);
    let lines: Vec<&str> = text.lines().filter(is_filled).take(MAX_TITLE_LINES + 2).collect();
    let (row, above) = lines.split_last().filter(|(_, above)| above.len() <= MAX_TITLE_LINES)?;
    let separator = match ListLine::bare(row).separator() {
        ' ' => Separator::Spaces,
        other => Separator::Char(other),
    };
    let filled = |line| separator.cells(line).into_iter().filter(|cell| !cell.is_empty()).collect::<Vec<_>>();
    let is_text =
        |cell: &str| [Decimal::Point, Decimal::Comma].iter().all(|&mark| cell::parse(cell, mark) == Cell::Text);
    let mut cells = filled(row);
    if cells.len() < MIN_MARKS_IN_A_ROW || cells[1..].iter().any(|cell| is_text(cell)) {
        return None;
    }
    let are_titles = above.iter().rev().skip(1).all(|line| filled(line).iter().all(|cell| is_text(cell)));
    match &above.last().map(|line| filled(line)).unwrap_or_default()[..] {
        _ if !are_titles => return None,
        [] => {}
        [name] if is_text(name) => cells.insert(0, name.clone()),
        // pandas numbers the columns, and unless told not to, the row too.
        heading if heading.len() > 1 && heading.iter().enumerate().all(|(index, cell)| cell.parse() == Ok(index)) => {
            if cells.len() > heading.len() && !is_text(&cells[0]) {
                cells.remove(0);
            }
        }
        _ => return None,
    }
    // The tabs keep a comma or a space in a number from being taken for a separator.
    Some(cells.iter().map(|cell| format!("{cell}\t\n")).collect())
}
