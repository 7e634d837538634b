//! CSV.

use anyhow::Result;

use crate::document::{Cell, Table};

/// Headings that the report has reworded, each with the released one. Scripts read the CSV files by their headings.
const RELEASED_HEADINGS: [(&str, &str); 7] = [
    ("Million samples per second", "Million samples a second"),
    ("Time per job (ms)", "ms a job"),
    ("Mean SD per record (ms)", "Mean SD a record (ms)"),
    ("F1 falls below 99 at", "Below 99 at"),
    ("F1 falls below 95 at", "Below 95 at"),
    ("Blind stretch at", "Blind in"),
    ("Phantom stretch at", "Phantom in"),
];

/// One line of CSV. Text that a spreadsheet would take for a formula gets a `'` in front.
pub fn csv_line<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Result<String> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(512).from_writer(Vec::new());
    for cell in cells {
        let is_formula =
            cell.value.is_none() && cell.text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']);
        writer.write_field(if is_formula { format!("'{}", cell.text) } else { cell.text.clone() })?;
    }
    writer.write_record(None::<&[u8]>)?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}

/// The table as CSV, where `+P` is spelled `PPV`.
pub fn csv(table: &Table) -> Result<String> {
    let heading: Vec<Cell> = table.columns.iter().map(|column| csv_heading(column).into()).collect();
    [&heading].into_iter().chain(&table.rows).map(csv_line).collect()
}

pub(super) fn csv_heading(heading: &str) -> String {
    let released = RELEASED_HEADINGS.iter().find(|known| known.0 == heading).map_or(heading, |known| known.1);
    // A spreadsheet would take `+P` for a formula.
    released.replace("+P", "PPV")
}
