//! Tables of samples or marks, as people and spreadsheets really save them.
//!
//! Bytes are decoded (`encoding`), split into cells (`dialect`, `cell`), gathered into named columns (`table`,
//! `heading`), and then given a meaning (`signals` with `time_axis`, or `marks`).

mod cell;
mod dialect;
mod encoding;
mod heading;
mod marks;
mod signals;
mod table;
mod time_axis;

use std::path::Path;

pub use dialect::rows_of_text;
pub use encoding::decode;
pub(crate) use encoding::is_plain_text;
pub(crate) use marks::parse_marks;
use qrsbench_api::{Hertz, choice};
pub(crate) use signals::TextRecord;

/// The endings that a table of samples or marks may have in a dataset's folder.
pub const EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];

pub fn has_table_extension(path: &Path) -> bool {
    EXTENSIONS.contains(&crate::files::extension(path).as_str())
}

/// What settles a table that can be read in more than one way. Anything left out is inferred.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct TextOptions {
    /// The rate, where the file has none.
    pub fs: Option<Hertz>,
    pub decimal: Option<Decimal>,
    pub first_value: Option<FirstValue>,
    pub blank_rows: Option<BlankRows>,
}

choice! {
    /// The decimal mark.
    pub enum Decimal {
        Point = "point",
        Comma = "comma",
    }
}

choice! {
    /// What the first number of a single column is.
    pub enum FirstValue {
        Rate = "rate",
        Sample = "sample",
    }
}

choice! {
    /// What an empty row means in a table with no time or index column.
    pub enum BlankRows {
        Gap = "gap",
        Skip = "skip",
    }
}
