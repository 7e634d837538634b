//! A document in each format. Every piece of text is escaped here, and only here.

mod citing;
mod csv_text;
mod html;
mod latex;
mod markdown;
mod paper_columns;
mod split;
mod tex_text;
mod xlsx;

pub(crate) use citing::{bibtex, latex_paragraph};
pub use csv_text::{csv, csv_line};
pub(crate) use html::{html, render_page};
pub(crate) use latex::latex;
pub use markdown::{markdown, markdown_table};
pub(crate) use paper_columns::unknown_names;
pub(crate) use xlsx::workbook;

use crate::content::Table;
use crate::text::printable;

/// The table's first `max_rows` rows, in aligned columns.
pub fn terminal(table: &Table, max_rows: usize) -> String {
    let cells = table.rows.iter().take(max_rows).map(|row| row.iter().map(|cell| printable(&cell.text)).collect());
    let rows: Vec<Vec<String>> =
        [table.columns.iter().map(|column| printable(&column.heading)).collect()].into_iter().chain(cells).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let layout: Vec<(usize, bool)> = (0..table.columns.len()).map(width).zip(table.numeric_columns()).collect();
    let mut text = if table.caption.is_empty() { String::new() } else { printable(&table.caption) + "\n" };
    for row in &rows {
        let pad = |(cell, &(width, right)): (&String, &(usize, bool))| {
            if right { format!("{cell:>width$}") } else { format!("{cell:width$}") }
        };
        text += format!("  {}", row.iter().zip(&layout).map(pad).collect::<Vec<_>>().join("  ")).trim_end();
        text.push('\n');
    }
    if table.rows.len() > max_rows {
        text += &format!("  ... and {} more\n", table.rows.len() - max_rows);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::content::Cell;

    #[test]
    fn hostile_text_stays_text_in_every_format() {
        let row =
            vec![Cell::from("=1+1,\"x\""), Cell::from("<b>[a](b)|_c_ \\input{x} 5%\x1b"), Cell::number(Some(-1.0), 1)];
        let table = Table::new("t".into(), "a & b".into(), ["A", "B", "C"], vec![row]);
        assert!(csv(&table).unwrap().contains("\"'=1+1,\"\"x\"\"\",") && csv(&table).unwrap().ends_with(",-1.0\n"));
        assert!(markdown_table(&table).contains(r"\<b\>[a]\(b)\|\_c\_ \\input{x} 5%"));
        let tex = latex(&table, &Default::default());
        assert!(tex.contains(r"\_c\_ \textbackslash{}input\{x\} 5\%") && tex.contains(r"a \& b"));
        assert!(!terminal(&table, 9).contains('\x1b'));
    }
}
