//! LaTeX tables that fit the text of an A4 `article`: text is wrapped first, and then the table is split.

use super::paper_columns::{ColumnChoice, for_paper};
use super::split::{self, pieces, widest_piece, wrapped};
use super::tex_text::{escape, width};
use crate::content::{Role, Table};
use crate::glossary;
use crate::text::{distinct, printable, shortened};

/// `\small` would grow with the document's font, and the table with it.
const FONT: &str = r"\fontsize{9}{11}\selectfont\setlength{\tabcolsep}{4pt}";
/// Computer Modern at 9 pt is a little wider for its size than at 10 pt.
const EM_PT: f64 = 9.25;
/// The text is 345 pt wide. All widths here are in em.
const ROOM: f64 = 342.0 / EM_PT;
const GAP: f64 = 8.0 / EM_PT;
/// The widths that text is wrapped to: to save a table from being split, and once it has to be split anyway.
const NARROW_TEXT: f64 = 7.0;
const ROOMY_TEXT: f64 = 11.0;
/// A column is widened, up to `ROOMY_TEXT`, to keep its text within about this many lines.
const MAX_HEADING_LINES: f64 = 3.0;
const MAX_CELL_LINES: f64 = 8.0;
/// A table with more lines does not fit on a page with its caption.
const MAX_FLOAT_LINES: usize = 36;
/// A row must be less than a page high.
const MAX_CELL_CHARS: usize = 240;
/// A longer caption stands only over the first part of a table.
const MAX_REPEATED_CAPTION_CHARS: usize = 200;
const NOTE_MARKS: [char; 8] = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];

/// A table to `\input`. It needs the packages `booktabs` and `graphicx`, or `booktabs` and `longtable` if it is long.
pub fn latex(table: &Table, choice: &ColumnChoice) -> String {
    let mut table = for_paper(table, choice);
    for cell in table.rows.iter_mut().flatten() {
        cell.text = shortened(&cell.text, MAX_CELL_CHARS);
        if cell.value.is_some() && cell.text.starts_with('-') {
            cell.text.replace_range(..1, "−");
        }
    }
    move_baseline_to_caption(&mut table);
    let notes = move_notes_below(&mut table);

    let parts: Vec<Part> = split_to_fit(&table);
    let is_long = parts.iter().any(|part| part.lines() > MAX_FLOAT_LINES);
    let mut tex = format!("% Needs the packages booktabs and {}.\n", if is_long { "longtable" } else { "graphicx" });
    for (number, part) in (1..).zip(&parts) {
        let of_several = if parts.len() > 1 { format!(" (part {number} of {})", parts.len()) } else { String::new() };
        let label = if number > 1 { format!("{}:{number}", table.id) } else { table.id.clone() };
        let caption = if number > 1 && table.caption.chars().count() > MAX_REPEATED_CAPTION_CHARS {
            format!("Table~\\ref{{tab:{}}}, continued{of_several}", table.id)
        } else {
            breakable(&format!("{}{of_several}", table.caption.trim_end_matches('.')))
        };
        let caption = format!("\\caption{{{caption}}}\\label{{tab:{label}}}");
        let key = breakable(format!("{} {notes}", glossary::key(&part.table)).trim());
        // A flag is set as mathematics, and stays on the line of its meaning.
        let key = key.replace("$ ", "$~");
        tex += &if is_long { part.long_table(&caption, &key) } else { part.float(&caption, &key) };
    }
    tex
}

/// A column that names the same detector in every row takes much room to say little.
fn move_baseline_to_caption(table: &mut Table) {
    let Some(column) = table.columns.iter().position(|column| column.role == Role::Baseline) else { return };
    let [baseline] = distinct(table.rows.iter().map(|row| &row[column].text))[..] else { return };
    table.caption = format!("{}; against {baseline}", table.caption);
    table.remove_column(column);
}

/// Replaces the column of notes by a letter after each row's name, and returns what the letters mean.
fn move_notes_below(table: &mut Table) -> String {
    let Some(column) = table.columns.iter().position(|column| column.role == Role::Note) else { return String::new() };
    let texts = table.rows.iter().map(|row| &row[column].text).filter(|text| !text.is_empty());
    let notes: Vec<String> = distinct(texts).into_iter().cloned().collect();
    if notes.len() > NOTE_MARKS.len() {
        return String::new();
    }
    for row in &mut table.rows {
        if let Some(index) = notes.iter().position(|note| *note == row[column].text) {
            row[0].text += &format!(" ({})", NOTE_MARKS[index]);
        }
    }
    table.remove_column(column);
    NOTE_MARKS.iter().zip(&notes).map(|(mark, note)| format!("({mark}) {note}. ")).collect()
}

/// How wide one column can be.
struct Column {
    /// Without what its group's title says.
    heading: String,
    is_numeric: bool,
    /// With its heading wrapped as far as looks good, and its text as far as is possible.
    least: f64,
    /// With no cell wrapped.
    cells: f64,
}

impl Column {
    fn all(table: &Table) -> Vec<Self> {
        let numeric = table.numeric_columns();
        let mut columns = Vec::new();
        for group in split::groups(table) {
            let share_of_title = widest_piece(group.title) / group.columns.len() as f64;
            for index in group.columns {
                let heading = printable(table.columns[index].heading[group.title.len()..].trim_start());
                let widest = |measure: fn(&str) -> f64| {
                    table.rows.iter().map(|row| measure(&row[index].text)).fold(0.0, f64::max)
                };
                let cells = widest(width);
                let least_for_text = widest(widest_piece).max((cells / MAX_CELL_LINES).min(ROOMY_TEXT));
                let least_for_cells = if numeric[index] { cells } else { least_for_text };
                let least_for_heading =
                    widest_piece(&heading).max((width(&heading) / MAX_HEADING_LINES).min(ROOMY_TEXT));
                let least = least_for_cells.max(least_for_heading).max(share_of_title);
                columns.push(Self { heading, is_numeric: numeric[index], least, cells });
            }
        }
        columns
    }

    fn with_text_wrapped_to(&self, text_width: f64) -> f64 {
        self.least.max(self.cells.min(text_width))
    }
}

fn split_to_fit(table: &Table) -> Vec<Part> {
    let columns = Column::all(table);
    let parts_at = |text_width: f64| {
        let widths: Vec<f64> = columns.iter().map(|column| column.with_text_wrapped_to(text_width) + GAP).collect();
        split::parts(table, &widths, ROOM + GAP)
    };
    let (narrow, roomy) = (parts_at(NARROW_TEXT), parts_at(ROOMY_TEXT));
    let parts = if narrow.len() == 1 || roomy.len() > narrow.len() + 1 { narrow } else { roomy };
    parts.iter().map(|columns| Part::new(table.with_columns(columns))).collect()
}

/// Columns that fit side by side.
struct Part {
    table: Table,
    columns: Vec<Column>,
    widths: Vec<f64>,
}

impl Part {
    fn new(table: Table) -> Self {
        let columns = Column::all(&table);
        let mut widths: Vec<f64> = columns.iter().map(|column| column.least).collect();
        let room = ROOM - GAP * columns.len().saturating_sub(1) as f64;
        // Spare room goes to short texts first, then to long ones, and then to the headings.
        for text_width in [NARROW_TEXT, ROOMY_TEXT, ROOM] {
            widen(&mut widths, room, columns.iter().map(|column| column.with_text_wrapped_to(text_width)));
        }
        widen(&mut widths, room, columns.iter().map(|column| width(&column.heading)));
        Self { table, columns, widths }
    }

    fn wraps(&self, column: usize) -> bool {
        self.columns[column].cells > self.widths[column] + 1e-6
    }

    fn lines(&self) -> usize {
        let lines_of = |text: &str, column: usize| wrapped(text, self.widths[column]).len();
        let heading = self.columns.iter().enumerate().map(|(index, column)| lines_of(&column.heading, index)).max();
        let wrapping: Vec<usize> = (0..self.columns.len()).filter(|&column| self.wraps(column)).collect();
        let rows =
            self.table.rows.iter().map(|row| {
                wrapping.iter().map(|&column| lines_of(&row[column].text, column)).max().unwrap_or(1).max(1)
            });
        heading.unwrap_or(0) + rows.sum::<usize>()
    }

    fn alignment(&self) -> String {
        let of = |column: usize| match (self.wraps(column), self.columns[column].is_numeric) {
            (true, _) => format!("p{{{:.1}pt}}", self.widths[column] * EM_PT + 0.1),
            (false, true) => "r".to_owned(),
            (false, false) => "l".to_owned(),
        };
        format!("@{{}}{}@{{}}", (0..self.columns.len()).map(of).collect::<String>())
    }

    /// The row of the groups' titles, if there are any groups.
    fn group_titles(&self) -> String {
        let (mut cells, mut rules) = (Vec::new(), String::new());
        for group in split::groups(&self.table) {
            let (first, last) = (group.columns.start + 1, group.columns.end);
            if group.title.is_empty() {
                cells.push(String::new());
                continue;
            }
            let room = self.widths[group.columns.clone()].iter().sum();
            let alignment = if last == self.columns.len() { "c@{}" } else { "c" };
            let title = stacked(&printable(group.title), room, 'c');
            cells.push(format!("\\multicolumn{{{}}}{{{alignment}}}{{{title}}}", group.columns.len()));
            rules += &format!("\\cmidrule(l){{{first}-{last}}}");
        }
        if rules.is_empty() { String::new() } else { format!("{} \\\\\n{rules}\n", cells.join(" & ")) }
    }

    fn head(&self) -> String {
        let heading = |(column, &room): (&Column, &f64)| {
            stacked(&column.heading, room, if column.is_numeric { 'r' } else { 'l' })
        };
        let headings: Vec<String> = self.columns.iter().zip(&self.widths).map(heading).collect();
        format!("\\toprule\n{}{} \\\\\n\\midrule\n", self.group_titles(), headings.join(" & "))
    }

    fn body(&self) -> String {
        // `\raggedright` gives `\\` another meaning in its cell.
        let last_wraps = self.columns.len().checked_sub(1).is_some_and(|last| self.wraps(last));
        let end = if last_wraps { r"\tabularnewline" } else { r"\\" };
        let mut body = String::new();
        for row in &self.table.rows {
            let cell = |column: usize| match &row[column].text {
                text if self.wraps(column) => format!("\\raggedright {}", breakable_with(text, "~")),
                text => escape(text),
            };
            body += &format!("{} {end}\n", (0..self.columns.len()).map(cell).collect::<Vec<_>>().join(" & "));
        }
        body
    }

    /// It shrinks only where the line is narrower than an `article`'s, as in a journal of two columns.
    fn float(&self, caption: &str, key: &str) -> String {
        let (alignment, head, body) = (self.alignment(), self.head(), self.body());
        let key = if key.is_empty() { String::new() } else { format!("\\par\\smallskip {key}\\par\n") };
        format!(
            "\\begin{{table}}[htbp]\n\\centering\n{caption}\n\\smallskip{FONT}\n\
             \\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n\
             \\begin{{tabular}}{{{alignment}}}\n{head}{body}\\bottomrule\n\\end{{tabular}}}}\n{key}\\end{{table}}\n"
        )
    }

    fn long_table(&self, caption: &str, key: &str) -> String {
        let (alignment, head, body) = (self.alignment(), self.head(), self.body());
        let key = if key.is_empty() { String::new() } else { format!("\\centering {key}\\par\n") };
        format!(
            "\\begingroup{FONT}\n\\begin{{longtable}}{{{alignment}}}\n{caption} \\\\\n{head}\\endfirsthead\n\
             {head}\\endhead\n{body}\\bottomrule\n\\end{{longtable}}\n{key}\\endgroup\n"
        )
    }
}

/// Moves each width towards the one that is wanted, all by the same share of the way, as far as `room` allows.
fn widen(widths: &mut [f64], room: f64, wanted: impl Iterator<Item = f64>) {
    let lacking: Vec<f64> = wanted.zip(&*widths).map(|(wanted, width)| (wanted - width).max(0.0)).collect();
    let (spare, total) = (room - widths.iter().sum::<f64>(), lacking.iter().sum::<f64>());
    if spare > 0.0 && total > 0.0 {
        widths.iter_mut().zip(lacking).for_each(|(width, lack)| *width += lack * (spare / total).min(1.0));
    }
}

/// A heading of as many lines as it needs.
fn stacked(text: &str, room: f64, alignment: char) -> String {
    let lines: Vec<String> = wrapped(text, room).iter().map(|line| escape(line)).collect();
    if lines.len() < 2 {
        return lines.concat();
    }
    format!("\\begin{{tabular}}[b]{{@{{}}{alignment}@{{}}}}{}\\end{{tabular}}", lines.join(r"\\"))
}

/// Escaped, and with a place to end a line between the pieces of each long word.
pub(super) fn breakable(text: &str) -> String {
    breakable_with(text, " ")
}

/// `tie` is put for each space that should not end a line.
fn breakable_with(text: &str, tie: &str) -> String {
    let text = printable(text);
    let mut tex = String::new();
    for piece in pieces(&text) {
        if tex.ends_with('-') && piece.starts_with('-') {
            tex += "{}";
        } else if !tex.is_empty() && !tex.ends_with([' ', '-']) {
            // A line may end short here, even in justified text.
            tex += r"\hfil\penalty50\hfilneg{}";
        }
        // A space inside a piece stands before a unit or a flag.
        let (inside, end) = piece.split_at(piece.trim_end().len());
        tex += &inside.split(' ').map(escape).collect::<Vec<_>>().join(tie);
        tex += end;
    }
    tex
}
