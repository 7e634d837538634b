//! Tables of samples or marks, as people, devices and spreadsheets really save them.
//!
//! Bytes are decoded a part at a time (`encoding`, `chunks`). A device that is recognised says how its files are laid
//! out (`devices`). Otherwise the general rules find how cells are separated (`dialect`, `cell`) and what the columns
//! are called (`heading`). `reader` then gathers the rows, unless the samples run along them (`along_rows`).
//! Rows of several signals are told apart by their `labels`.

mod along_rows;
mod cell;
mod chunks;
mod devices;
mod dialect;
mod encoding;
mod heading;
mod labels;
mod layout;
mod list_line;
mod long_table;
mod read;
mod reader;
mod row;
mod stated_rate;

use std::path::Path;

pub(crate) use chunks::Chunks;
pub(crate) use dialect::Purpose;
pub use dialect::rows_of_text;
pub use encoding::decode;
pub(crate) use encoding::is_plain_text;
pub(crate) use read::read_table;

pub use crate::options::{BlankRows, Decimal, FirstValue, TextOptions};

/// The endings that a table of samples or marks may have in a dataset's folder.
pub const EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];

/// Whether `path` ends in one of [`EXTENSIONS`], in any letter case, with or without `.gz` after it.
pub fn has_table_extension(path: &Path) -> bool {
    EXTENSIONS.contains(&crate::files::inner_extension(path).as_str())
}
