//! Numbers at the top of a table that are not samples.

use std::path::Path;

use qrsbench_api::Hertz;
use qrsbench_api::front::option_with;

use super::column::steps;
use super::role::Role;
use super::rows::{Firmness, StatedRate, Table};
use crate::options::{FirstValue, TextOptions, give_rate};
use crate::units::{PLAUSIBLE_RATES, USUAL_RATES};
use crate::{Error, Result};

/// This many empty cells may stand above a rate.
const MAX_EMPTY_ROWS: usize = 3;
/// The rows that show how far a signal moves from one sample to the next.
const COMPARED_ROWS: usize = 5000;
/// In a shorter table, a first sample could equal the number of rows by chance.
const MIN_COUNTED_ROWS: usize = 100;

/// Some programs put each column's number of samples above it.
pub fn drop_row_of_counts(table: &mut Table, notes: &mut Vec<String>) {
    let count = table.rows.saturating_sub(1);
    let columns = || table.columns.iter().filter(|column| column.first().is_some_and(f64::is_finite));
    // A count under no time is one even if the file has been shortened since.
    let lacks_time =
        table.columns.first().is_some_and(|time| time.is_named_time() && time.first().is_some_and(f64::is_nan));
    let is_count = |first: f64| first == count as f64 || (lacks_time && first.fract() == 0.0 && first >= count as f64);
    let are_counts = columns().all(|column| column.first().is_some_and(is_count) && stands_apart(column.iter()));
    if count >= MIN_COUNTED_ROWS && columns().next().is_some() && are_counts {
        table.drop_first_rows(1);
        notes.push("the first row counts the samples, and is left out".to_owned());
    }
}

/// pandas heads unnamed columns with 0, 1, 2 and so on.
pub fn drop_column_numbers(table: &mut Table, roles: &[Role], notes: &mut Vec<String>) {
    if !table.starts_with_column_numbers() || roles.iter().any(|&role| role != Role::Lead) {
        return;
    }
    // Several leads do not start at 0, 1, 2 by chance, but one may well start at 0.
    let reading = if roles.len() > 1 {
        table.drop_first_rows(1);
        "their heading"
    } else {
        "a sample; name the column if it is its heading"
    };
    notes.push(format!("the first row numbers the columns as pandas does, and is read as {reading}"));
}

/// The first value of a single column may be the rate, as in Lisiecki's files, or what is left of a line that was cut.
pub fn settle_first_value(
    path: &Path,
    table: &mut Table,
    options: &TextOptions,
    notes: &mut Vec<String>,
) -> Result<()> {
    let [column] = &table.columns[..] else { return Ok(()) };
    let empty_rows = column.iter().take(MAX_EMPTY_ROWS).take_while(|value| value.is_nan()).count();
    let values = column.values.iter_from(empty_rows);
    let Some(first) = values.clone().next() else { return Ok(()) };
    let known_rate = options.fs.or(table.rate.as_ref().map(|rate| rate.fs));
    let could_be_rate = PLAUSIBLE_RATES.contains(&first) && first.fract() == 0.0;
    let is_apart = stands_apart(values.clone());

    // A serial port that is opened in the middle of a number gives its last digits, or those of two numbers.
    let is_known_or_usual = known_rate.is_none_or(|known| known.0 == first) || USUAL_RATES.contains(&first);
    let are_counts = values.take(COMPARED_ROWS).all(|value| value.is_nan() || (value >= 0.0 && value.fract() == 0.0));
    if options.first_value.is_none() && is_apart && are_counts && first > 0.0 && !is_known_or_usual {
        notes.push(format!(
            "the first value, {first}, is far from the rest, and is left out because its line seems to be cut off"
        ));
        table.drop_first_rows(empty_rows + 1);
        return Ok(());
    }

    let is_rate = match options.first_value {
        Some(choice) => choice == FirstValue::Rate,
        None if could_be_rate && !is_apart && known_rate.is_none() => {
            let problem = format!(
                "has no time column, and its first value, {first}, could be the rate or a sample; pass {} \
                 (`first_value` in a config), or {}",
                option_with("first_value", "rate"),
                give_rate()
            );
            return Err(Error::new(path, problem));
        }
        None => could_be_rate && is_apart && is_known_or_usual,
    };
    if !is_rate {
        return Ok(());
    }
    if !PLAUSIBLE_RATES.contains(&first) {
        return Err(Error::new(path, format!("its first value, {first}, cannot be a sampling rate; {}", give_rate())));
    }
    let source = format!("the first value ({} if it is one)", option_with("first_value", "sample"));
    table.rate = Some(StatedRate { fs: Hertz(first), source, firmness: Firmness::Stated });
    table.drop_first_rows(empty_rows + 1);
    Ok(())
}

/// Whether the first value is further from the next than any later one is from its neighbour.
fn stands_apart(mut values: impl Iterator<Item = f64> + Clone) -> bool {
    let Some(first) = values.next() else { return false };
    let next = values.clone().find(|value| value.is_finite()).unwrap_or(first);
    let largest_step = steps(values).take(COMPARED_ROWS).map(f64::abs).fold(0.0, f64::max);
    (first - next).abs() > 1.5 * largest_step
}
