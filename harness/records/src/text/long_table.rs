//! Tables with a row for each measurement, where a column says what was measured.
//!
//! ```text
//! timestamp,source,value
//! 03:04:05.990,ECG,-417
//! 03:04:06.000,Heart Rate,70
//! ```

use super::dialect::{ColumnKind, Dialect, is_numeric};
use super::labels::{Labels, Place, only_rows_of};
use super::row::Row;
use crate::table::{Column, Heading, Table};

const VALUE_WORDS: [&str; 6] = ["value", "values", "val", "voltage", "amplitude", "data"];

pub struct LongTable {
    /// The column that says what was measured.
    key: usize,
    /// The measurements that become leads.
    pub labels: Vec<String>,
}

impl LongTable {
    pub fn find(text: &str, dialect: &Dialect) -> Option<Self> {
        let mut keys = (0..dialect.width()).filter(|&index| dialect.columns[index] == ColumnKind::Text);
        keys.find_map(|key| Some(Self { key, labels: labels_to_keep(text, dialect, key)? }))
    }

    /// The index of the label whose lead `row` belongs to.
    pub fn lead_of(&self, row: &Row<'_>) -> Option<usize> {
        let label = row.texts.get(self.key)?;
        self.labels.iter().position(|kept| kept.eq_ignore_ascii_case(label))
    }

    /// Joins the tables of the labels, side by side, on the first one's time axis.
    pub fn join(&self, tables: Vec<Table>) -> Table {
        let mut tables = self.labels.iter().zip(tables);
        let Some((label, mut joined)) = tables.next() else { return Table::default() };
        let Some(index) = value_column(&joined.columns) else { return joined };
        let rename = |column: &mut Column, label: &str| {
            column.heading = Heading::named(label, &column.heading.unit).also_called(&column.heading.name);
        };
        rename(&mut joined.columns[index], label);
        let mut read = vec![label.as_str()];
        // A lead with another number of rows cannot share the axis, but the last row may have been cut off.
        for (label, mut table) in tables.filter(|(_, table)| table.rows.abs_diff(joined.rows) <= 1) {
            let mut column = table.columns.swap_remove(index);
            rename(&mut column, label);
            column.values = column.iter().chain([f64::NAN]).take(joined.rows).collect();
            joined.columns.push(column);
            read.push(label);
        }
        joined.notes.push(only_rows_of(&read));
        joined
    }
}

fn value_column(columns: &[Column]) -> Option<usize> {
    let named = columns.iter().position(|column| column.has_numbers() && column.heading.has_word(&VALUE_WORDS));
    named.or_else(|| columns.iter().rposition(|column| column.has_numbers() && !column.is_named_time()))
}

fn labels_to_keep(text: &str, dialect: &Dialect, key: usize) -> Option<Vec<String>> {
    let label_of = |line| {
        let cells = dialect.separator.cells(line);
        let label = cells.get(key).filter(|_| cells.iter().any(|cell| is_numeric(cell)))?;
        Some((label.clone(), 1))
    };
    let heading = Heading::named(dialect.heading.get(key).map_or("", String::as_str), "");
    Labels::count(text.lines().filter_map(label_of))?.leads(Place::under(&heading))
}
