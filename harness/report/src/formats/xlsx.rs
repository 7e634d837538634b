//! All tables in one workbook, for those who write in Word.

use anyhow::Result;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet};

use crate::content::{Cell, Table};
use crate::glossary;
use crate::text::shortened;

/// The limits of the format.
const MAX_NAME_CHARS: usize = 31;
const MAX_TEXT_CHARS: usize = 32_000;
const MAX_COLUMNS: usize = 16_384;
/// The caption and an empty row come first.
const HEADING_ROW: u32 = 2;

/// Each table has a sheet, with its caption and its legend.
pub fn workbook(tables: &[&Table]) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    // With a fixed date, the same results give the same file.
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    for (index, table) in tables.iter().enumerate() {
        let name: String = format!("{} {}", index + 1, table.id).chars().take(MAX_NAME_CHARS).collect();
        fill(workbook.add_worksheet().set_name(name)?, table)?;
    }
    Ok(workbook.save_to_buffer()?)
}

fn fill(sheet: &mut Worksheet, table: &Table) -> Result<()> {
    let (bold, numeric) = (Format::new().set_bold(), table.numeric_columns());
    for (index, column) in table.columns.iter().enumerate().take(MAX_COLUMNS) {
        let side = if numeric[index] { FormatAlign::Right } else { FormatAlign::Left };
        let heading = shortened(&column.heading, MAX_TEXT_CHARS);
        sheet.write_string_with_format(HEADING_ROW, index as u16, heading, &bold.clone().set_align(side))?;
        for (row, cells) in (HEADING_ROW + 1..).zip(&table.rows) {
            write_cell(sheet, row, index as u16, &cells[index])?;
        }
    }
    // The long lines come after this, so that they widen no column.
    sheet.autofit();
    sheet.write_string_with_format(0, 0, shortened(&table.caption, MAX_TEXT_CHARS), &bold)?;
    sheet.write_string(HEADING_ROW + table.rows.len() as u32 + 2, 0, glossary::key(table))?;
    Ok(())
}

/// A number shows the digits that the report shows. Text is never taken for a formula.
fn write_cell(sheet: &mut Worksheet, row: u32, column: u16, cell: &Cell) -> Result<()> {
    match cell.value.filter(|_| cell.text.parse::<f64>().is_ok()) {
        Some(value) => {
            let decimals = cell.text.split_once('.').map(|(_, digits)| format!(".{}", "0".repeat(digits.len())));
            let format = Format::new().set_num_format(format!("0{}", decimals.unwrap_or_default()));
            sheet.write_number_with_format(row, column, value, &format)?
        }
        None => sheet.write_string(row, column, shortened(&cell.text, MAX_TEXT_CHARS))?,
    };
    Ok(())
}
