//! From a file's text to a table: choosing how to read it, and doing so.

use std::borrow::Cow;
use std::path::Path;

use super::along_rows::ListReader;
use super::chunks::Chunks;
use super::devices;
use super::dialect::{Dialect, Purpose, rows_of_text};
use super::layout::Layout;
use super::list_line::as_one_column;
use super::long_table::LongTable;
use super::reader::RowReader;
use super::row::{Row, starts_with_cut_row};
use crate::error::excerpt;
use crate::options::Decimal;
use crate::table::Table;
use crate::unread::refuse_markup;
use crate::{Error, Result};

/// A table of marks with no numbers may have this many lines: names and units.
const MAX_HEADING_LINES: usize = 2;

/// A file with no numbers gives a table with no columns.
pub fn read_table(
    path: &Path,
    mut chunks: Chunks<'_, '_>,
    decimal: Option<Decimal>,
    purpose: Purpose,
) -> Result<Table> {
    let mut start = chunks.next_lines()?.unwrap_or_default();
    refuse_markup(path, &start)?;
    if purpose == Purpose::Marks {
        start = as_one_column(&start).unwrap_or(start);
    }
    let layout = devices::recognise(path, &start);
    let lists = if layout.is_none() { ListReader::for_text(&start, decimal) } else { None };
    let table = match lists {
        Some(reader) => read_lists(path, reader, &start, chunks)?,
        None => read_rows(path, layout.unwrap_or_default(), &start, chunks, decimal, purpose)?,
    };
    // A heading alone is a detector that found nothing; more text than that is some other kind of file.
    if purpose == Purpose::Marks && table.rows == 0 && rows_of_text(&start).len() > MAX_HEADING_LINES {
        return Err(Error::new(path, "holds no sample numbers or times; expected one row for each beat"));
    }
    Ok(table)
}

fn read_lists(path: &Path, mut reader: ListReader, start: &str, mut chunks: Chunks<'_, '_>) -> Result<Table> {
    start.lines().try_for_each(|line| reader.take(path, line))?;
    while let Some(text) = chunks.next_lines()? {
        text.lines().try_for_each(|line| reader.take(path, line))?;
    }
    Ok(reader.finish())
}

fn read_rows(
    path: &Path,
    layout: Layout,
    start: &str,
    mut chunks: Chunks<'_, '_>,
    decimal: Option<Decimal>,
    purpose: Purpose,
) -> Result<Table> {
    let header: Vec<&str> = start.lines().take(layout.header_lines).collect();
    let mut left_out = None;
    let body = rewritten(after_lines(start, header.len()), &layout, &mut left_out);
    let Some(dialect) = Dialect::sniff(path, &body, layout.separator, decimal.or(layout.decimal), purpose)? else {
        return Ok(Table::default());
    };
    let is_cut = purpose == Purpose::Samples && starts_with_cut_row(&body, &dialect);
    let long_table = if purpose == Purpose::Samples { LongTable::find(&body, &dialect) } else { None };
    let leads = long_table.as_ref().map_or(1, |long_table| long_table.labels.len());
    let mut rows = Rows {
        readers: (0..leads).map(|_| RowReader::new(path, &dialect, purpose, &header, layout.fixed_lines)).collect(),
        dialect: &dialect,
        long_table,
        lines_done: header.len() + usize::from(is_cut),
    };
    rows.take(after_lines(&body, usize::from(is_cut)))?;
    while let Some(text) = chunks.next_lines()? {
        rows.take(&rewritten(&text, &layout, &mut left_out))?;
    }

    let mut table = rows.finish()?;
    if is_cut {
        table.notes.push(format!("line {} is cut short, and is left out", header.len() + 1));
    }
    table.notes.extend(left_out.map(|line| format!("the lines of other signals, such as `{line}`, are left out")));
    layout.apply(&mut table);
    Ok(table)
}

/// Hands each line to the reader that it belongs to: the only one, or in a long table that of its lead.
struct Rows<'a> {
    dialect: &'a Dialect,
    readers: Vec<RowReader<'a>>,
    long_table: Option<LongTable>,
    lines_done: usize,
}

impl Rows<'_> {
    fn take(&mut self, text: &str) -> Result<()> {
        let mut row = Row::default();
        for line in text.lines() {
            self.lines_done += 1;
            row.read(self.lines_done, line, self.dialect);
            match &self.long_table {
                Some(long_table) if row.has_numbers() => {
                    if let Some(lead) = long_table.lead_of(&row) {
                        self.readers[lead].take(&row)?;
                    }
                }
                _ => self.readers.iter_mut().try_for_each(|reader| reader.take(&row))?,
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Table> {
        let mut tables: Vec<Table> = self.readers.into_iter().map(RowReader::finish).collect::<Result<_>>()?;
        Ok(match self.long_table {
            Some(long_table) => long_table.join(tables),
            None => tables.pop().unwrap_or_default(),
        })
    }
}

fn after_lines(text: &str, count: usize) -> &str {
    &text[text.split_inclusive('\n').take(count).map(str::len).sum::<usize>()..]
}

/// The lines of other signals become comments, so that each line keeps its number. The first is put in `left_out`.
fn rewritten<'a>(text: &'a str, layout: &Layout, left_out: &mut Option<String>) -> Cow<'a, str> {
    let Some(rewrite) = &layout.rewrite else { return text.into() };
    let mut rows = String::new();
    for line in text.lines() {
        match rewrite(line) {
            Some(row) => rows += &row,
            None => {
                left_out.get_or_insert_with(|| excerpt(line));
                rows.push('#');
            }
        }
        rows.push('\n');
    }
    rows.into()
}
