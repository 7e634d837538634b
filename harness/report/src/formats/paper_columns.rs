//! Which of a table's columns go into its LaTeX file.

use std::collections::{BTreeMap, HashSet};

use qrsbench_api::suggestion;

use crate::content::{Column, Role, Table};
use crate::text::slug;

/// The config's `latex_columns`: for a table's name, or the start of it, the headings to show.
pub type ColumnChoice = BTreeMap<String, Vec<String>>;

const ALL: &str = "all";

/// A copy of `table` with only the columns that a paper gets.
pub fn for_paper(table: &Table, choice: &ColumnChoice) -> Table {
    let matching = |is_wanted: &dyn Fn(&Column) -> bool| -> Vec<usize> {
        (0..table.columns.len()).filter(|&column| is_wanted(&table.columns[column])).collect()
    };
    let mut columns = matching(&Column::names_rows);
    match choice.iter().filter(|(name, _)| is_named(table, name)).max_by_key(|(name, _)| name.len()) {
        Some((_, wanted)) if wanted.iter().any(|name| name == ALL) => columns = matching(&|_| true),
        Some((_, wanted)) => {
            columns.extend(wanted.iter().flat_map(|name| matching(&|column| means(name, column))));
            columns.extend(matching(&|column| matches!(column.role, Role::Caveat | Role::Note)));
        }
        None => {
            columns.extend(matching(&|column| column.role != Role::Extra));
            columns
                .retain(|&column| table.rows.is_empty() || table.rows.iter().any(|row| !row[column].text.is_empty()));
        }
    }
    let mut seen = HashSet::new();
    columns.retain(|&column| seen.insert(column));
    table.with_columns(&columns)
}

/// A warning for each name in `choice` that matches nothing. They are known only once the tables have been made.
pub fn unknown_names(tables: &[&Table], choice: &ColumnChoice) -> Vec<String> {
    let mut warnings = Vec::new();
    for (name, wanted) in choice {
        let named: Vec<&&Table> = tables.iter().filter(|table| is_named(table, name)).collect();
        if named.is_empty() {
            let kinds = tables.iter().filter_map(|table| table.id.split('-').next());
            let hint = suggestion(name, kinds.collect::<std::collections::BTreeSet<_>>());
            warnings.push(format!("In `latex_columns`: this report has no table `{name}`; {hint}"));
            continue;
        }
        let columns = || named.iter().flat_map(|table| &table.columns);
        for column in wanted.iter().filter(|&column| column != ALL) {
            if !columns().any(|known| means(column, known)) {
                let hint = suggestion(column, crate::text::distinct(columns().map(|known| &known.heading)));
                warnings.push(format!("In `latex_columns`: the table `{name}` has no column `{column}`; {hint}"));
            }
        }
    }
    warnings
}

fn is_named(table: &Table, name: &str) -> bool {
    table.id.strip_prefix(&slug(name)).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
}

/// A column may be named in any letter case, without its unit or its flags, or as its CSV file names it.
/// The heading of the interval has a comma, which YAML would split at, so its last word is enough.
fn means(name: &str, Column { heading, key, .. }: &Column) -> bool {
    [heading, key].into_iter().any(|form| {
        let without_unit = form.rsplit_once(" (").map_or(form.as_str(), |(start, _)| start);
        let without_flags = form.trim_end_matches([' ', '†', '‡']);
        [form, without_unit, without_flags].iter().any(|known| known.to_lowercase() == name.to_lowercase())
    }) || (name.eq_ignore_ascii_case("interval") && heading.ends_with("interval"))
}
