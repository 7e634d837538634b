//! Which of a table's columns go into its LaTeX file.

use std::collections::BTreeMap;

use qrsbench_api::suggestion;

use super::split::names_rows;
use crate::document::Table;
use crate::text::slug;

/// The config's `latex_columns`: for a table's name, or the start of it, the headings to show.
pub type ColumnChoice = BTreeMap<String, Vec<String>>;

/// For each kind of table, the columns that it leaves out unless the config asks for them.
const LEFT_OUT: [(&str, &[&str]); 6] = [
    ("leaderboard", &["TP", "FP", "FN", "Records trained on", "Records tuned on"]),
    ("noise", &["F1 falls below 99 at", "F1 falls below 95 at"]),
    ("waves", &["Records", "Marks", "Mean SD per record (ms)"]),
    ("worst", &["Blind stretch at", "Phantom stretch at"]),
    ("agreement", &["Beats in both"]),
    ("detectors", &["SPEC"]),
];
/// The scores beside these would mislead without them.
const CAVEATS: [&str; 3] = ["Failed jobs", "Records not run", "Note"];
const ALL: &str = "all";

/// A copy of `table` with only the columns that a paper gets.
pub fn for_paper(table: &Table, choice: &ColumnChoice) -> Table {
    let every_column = 0..table.columns.len();
    let heading = |column: usize| table.columns[column].as_str();
    let most_exact = choice.iter().filter(|(name, _)| is_named(table, name)).max_by_key(|(name, _)| name.len());
    let columns: Vec<usize> = match most_exact {
        Some((_, wanted)) if wanted.iter().any(|name| name == ALL) => every_column.collect(),
        Some((_, wanted)) => {
            let mut columns: Vec<usize> = every_column.clone().filter(|&column| names_rows(heading(column))).collect();
            let asked =
                wanted.iter().flat_map(|name| every_column.clone().filter(|&column| means(name, heading(column))));
            for column in asked.chain(every_column.clone().filter(|&column| CAVEATS.contains(&heading(column)))) {
                if !columns.contains(&column) {
                    columns.push(column);
                }
            }
            columns
        }
        None => {
            let left_out = LEFT_OUT.iter().find(|(kind, _)| is_named(table, kind)).map_or(&[][..], |kind| kind.1);
            let is_empty =
                |column: usize| !table.rows.is_empty() && table.rows.iter().all(|row| row[column].text.is_empty());
            let mut columns: Vec<usize> =
                every_column.filter(|&column| !left_out.contains(&heading(column)) && !is_empty(column)).collect();
            columns.sort_by_key(|&column| !names_rows(heading(column)));
            columns
        }
    };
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
        let headings = crate::text::distinct(named.iter().flat_map(|table| &table.columns));
        for column in wanted.iter().filter(|&column| column != ALL) {
            if !headings.iter().any(|heading| means(column, heading)) {
                let hint = suggestion(column, &headings);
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
fn means(name: &str, heading: &str) -> bool {
    let forms = [heading.to_owned(), super::csv_text::csv_heading(heading)];
    forms.iter().any(|form| {
        let without_unit = form.rsplit_once(" (").map_or(form.as_str(), |(start, _)| start);
        let without_flags = form.trim_end_matches([' ', '†', '‡']);
        [form, without_unit, without_flags].iter().any(|known| known.to_lowercase() == name.to_lowercase())
    }) || (name.eq_ignore_ascii_case("interval") && heading.ends_with("interval"))
}
