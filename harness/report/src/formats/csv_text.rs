//! CSV.

use anyhow::Result;

use crate::content::{Cell, Table};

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

/// The table as CSV, under the keys of its columns.
pub fn csv(table: &Table) -> Result<String> {
    let heading: Vec<Cell> = table.columns.iter().map(|column| Cell::from(&column.key)).collect();
    [&heading].into_iter().chain(&table.rows).map(csv_line).collect()
}
