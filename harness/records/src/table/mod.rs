//! Columns of numbers, and what they mean.
//!
//! A reader of text, arrays or spreadsheets gathers a file into a [`Table`]. `role` tells its axes from its leads,
//! `timing` finds the rate and the gaps, `ecg_columns` picks the ECG, and `record` makes a record of it all. `marks`
//! reads a table as beats instead, from the column that holds their `positions`.

mod column;
mod counter;
mod ecg_columns;
mod first_rows;
mod likeness;
mod marks;
mod positions;
mod record;
mod role;
mod rows;
mod series;
mod stamps;
mod time_axis;
mod timing;

pub(crate) use column::{Column, Heading};
pub(crate) use marks::marks_in;
pub(crate) use record::TableRecord;
pub(crate) use rows::{Firmness, Gap, StatedRate, Table};
pub(crate) use series::Series;
