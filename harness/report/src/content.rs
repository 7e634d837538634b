//! A report's content, free of any format.

use serde::Serialize;

use crate::chart::Chart;
use crate::text::slug;

/// Stands in place of a number that was not measured.
pub(crate) const NOT_RUN: &str = "not run";

/// A whole report.
#[derive(Serialize)]
pub struct Document {
    /// Its title.
    pub title: String,
    /// What was run, on which data and by which protocol.
    pub summary: String,
    /// Its sections, in order.
    pub sections: Vec<Section>,
}

/// A part of a report, under one heading.
#[derive(Serialize)]
pub struct Section {
    /// The heading.
    pub title: String,
    /// What stands under it.
    pub blocks: Vec<Block>,
}

/// Blocks that a page folds away under a title, until the reader opens them.
pub(crate) struct Fold {
    pub section: usize,
    pub blocks: std::ops::Range<usize>,
    pub title: String,
    pub is_open: bool,
}

/// One piece of a section.
#[derive(Serialize)]
#[serde(tag = "kind", content = "content", rename_all = "lowercase")]
pub enum Block {
    /// A paragraph.
    Text(String),
    /// Something that a reader must not miss.
    Warning(String),
    /// A command to type.
    Command(String),
    /// The title under which a page folds the next blocks away, up to the next such title.
    Part(String),
    /// A table.
    Table(Table),
    /// A figure.
    Figure(Figure),
}

/// A table. Every row has as many cells as there are columns.
#[derive(Serialize, Default)]
pub struct Table {
    /// Its file's name.
    pub id: String,
    /// What it shows.
    pub caption: String,
    /// Its columns.
    pub columns: Vec<Column>,
    /// The cells, row by row.
    pub rows: Vec<Vec<Cell>>,
    /// Also printed in the terminal.
    pub headline: bool,
}

/// One column of a table.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Column {
    /// Its heading in the table's CSV file. Scripts read it, so it stays when the heading is reworded.
    pub key: String,
    /// What a reader sees, with the title of its group.
    pub heading: String,
    /// The title that it shares with its neighbours. It is empty for a column by itself.
    pub group: String,
    pub role: Role,
}

/// What a column is for. That decides where it goes when a table is split, or is set for a paper.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub enum Role {
    /// It says what a row is about.
    Name,
    /// It names what a row is compared with.
    Baseline,
    #[default]
    Value,
    /// A value that a paper leaves out, unless the config asks for it.
    Extra,
    /// The scores beside it would mislead without it.
    Caveat,
    /// A caveat in words.
    Note,
}

/// A chart with its caption.
#[derive(Serialize)]
pub struct Figure {
    /// Its file's name.
    pub id: String,
    /// What it shows.
    pub caption: String,
    #[serde(skip)]
    pub(crate) chart: Chart,
}

/// One cell of a table.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Cell {
    /// What it says, before any escaping.
    pub text: String,
    /// What it sorts by. A cell with none is text, and is escaped as such.
    pub value: Option<f64>,
    /// A detector's colour, shown as a dot.
    pub dot: Option<String>,
    /// Its class in the heat map.
    pub heat: Option<usize>,
}

impl Cell {
    /// Empty if the value is undefined.
    pub fn number(value: Option<f64>, decimals: usize) -> Self {
        let value = value.filter(|value| value.is_finite());
        let text = value.map(|value| format!("{value:.decimals$}")).unwrap_or_default();
        let is_zero = text.bytes().all(|byte| b"-0.".contains(&byte));
        Self { text: if is_zero { text.replace('-', "") } else { text }, value, ..Self::default() }
    }

    /// With as many decimals as it has.
    pub fn plain(value: Option<f64>) -> Self {
        Self { text: value.map(|value| value.to_string()).unwrap_or_default(), value, ..Self::default() }
    }

    /// A whole number.
    pub fn count(count: u64) -> Self {
        Self { text: count.to_string(), value: Some(count as f64), ..Self::default() }
    }

    /// Our own words about a number, which sort by that number.
    pub fn worded(text: String, value: f64) -> Self {
        Self { text, value: Some(value), ..Self::default() }
    }
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

impl Column {
    /// A column that is headed by a user's own text.
    pub fn verbatim(heading: String) -> Self {
        Self { key: heading.clone(), heading, ..Self::default() }
    }

    pub fn keyed(self, key: &str) -> Self {
        Self { key: key.to_owned(), ..self }
    }

    /// One of several columns that have this one as their title.
    pub fn above(&self, heading: &str) -> Self {
        let own = Self::from(heading);
        let (key, heading) = (format!("{} {}", self.key, own.key), format!("{} {heading}", self.heading));
        Self { key, heading, group: self.heading.clone(), role: self.role }
    }

    pub fn names_rows(&self) -> bool {
        matches!(self.role, Role::Name | Role::Baseline)
    }
}

/// A column of values that is headed by our own words. A spreadsheet would take `+P` for a formula.
impl<T: AsRef<str>> From<T> for Column {
    fn from(heading: T) -> Self {
        Self::verbatim(heading.as_ref().to_owned()).keyed(&heading.as_ref().replace("+P", "PPV"))
    }
}

impl Role {
    /// A column with this role.
    pub fn column(self, heading: &str) -> Column {
        Column { role: self, ..heading.into() }
    }
}

impl Table {
    /// A table that is not printed in the terminal.
    pub fn new(
        id: String,
        caption: String,
        columns: impl IntoIterator<Item: Into<Column>>,
        rows: Vec<Vec<Cell>>,
    ) -> Self {
        Self { id, caption, columns: columns.into_iter().map(Into::into).collect(), rows, headline: false }
    }

    pub fn remove_column(&mut self, column: usize) {
        self.columns.remove(column);
        self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
    }

    /// Drops each column in which no cell has any text.
    pub fn without_empty_columns(mut self) -> Self {
        for column in (0..self.columns.len()).rev() {
            if self.rows.iter().all(|row| row[column].text.is_empty()) {
                self.remove_column(column);
            }
        }
        self
    }

    /// A copy with only these columns, in this order.
    pub(crate) fn with_columns(&self, columns: &[usize]) -> Self {
        let rows = self.rows.iter().map(|row| columns.iter().map(|&column| row[column].clone()).collect()).collect();
        Self::new(
            self.id.clone(),
            self.caption.clone(),
            columns.iter().map(|&column| self.columns[column].clone()),
            rows,
        )
    }

    /// For each column, whether it holds numbers and so is set to the right.
    pub fn numeric_columns(&self) -> Vec<bool> {
        let is_numeric = |cell: &Cell| cell.value.is_some() || (cell.text == NOT_RUN && cell.dot.is_none());
        (0..self.columns.len()).map(|column| self.rows.iter().any(|row| is_numeric(&row[column]))).collect()
    }
}

impl Document {
    fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.sections.iter().flat_map(|section| &section.blocks)
    }

    /// Every table, in order.
    pub fn tables(&self) -> Vec<&Table> {
        self.blocks().filter_map(|block| if let Block::Table(table) = block { Some(table) } else { None }).collect()
    }

    /// Every figure, in order.
    pub fn figures(&self) -> Vec<&Figure> {
        self.blocks().filter_map(|block| if let Block::Figure(figure) = block { Some(figure) } else { None }).collect()
    }

    /// Turns every id into a file name of its own that is safe on any system.
    pub(crate) fn settle_ids(&mut self) {
        let mut taken = std::collections::HashSet::new();
        for block in self.sections.iter_mut().flat_map(|section| &mut section.blocks) {
            let (id, is_table) = match block {
                Block::Table(table) => (&mut table.id, true),
                Block::Figure(figure) => (&mut figure.id, false),
                _ => continue,
            };
            let slug = slug(id);
            let numbered = (1..).map(|number| if number == 1 { slug.clone() } else { format!("{slug}-{number}") });
            *id = numbered.into_iter().find(|id| taken.insert((id.clone(), is_table))).unwrap_or_default();
        }
    }
}
