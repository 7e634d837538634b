//! What the user can say about a table that does not say it itself.

use qrsbench_api::front::option;
use qrsbench_api::{Hertz, choice};

/// The advice in every message about a missing or unusable rate.
pub(crate) fn give_rate() -> String {
    format!("give the rate with {} (`fs` in a config)", option("fs"))
}

/// What settles a table that can be read in more than one way. Anything left out is inferred.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct TextOptions {
    /// The rate, where the file has none.
    pub fs: Option<Hertz>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// What the first number of a single column is.
    pub first_value: Option<FirstValue>,
    /// What an empty row means.
    pub blank_rows: Option<BlankRows>,
}

choice! {
    /// The decimal mark.
    pub enum Decimal {
        /// As in `1.5`.
        Point = "point",
        /// As in `1,5`.
        Comma = "comma",
    }
}

choice! {
    /// What the first number of a single column is.
    pub enum FirstValue {
        /// The sampling rate in Hz.
        Rate = "rate",
        /// The first sample.
        Sample = "sample",
    }
}

choice! {
    /// What an empty row means in a table with no time or index column.
    pub enum BlankRows {
        /// A sample is missing.
        Gap = "gap",
        /// Nothing: it is only layout.
        Skip = "skip",
    }
}

choice! {
    /// The number that a table or an array of marks gives to a record's first sample.
    #[non_exhaustive]
    pub enum IndexBase {
        /// As in Python, C and WFDB.
        Zero = "0",
        /// As in MATLAB and R.
        One = "1",
    }
}
