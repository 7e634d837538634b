//! One column, read as the positions of beats.
//!
//! Beats come in order, and some time apart. That tells positions from the intervals and amplitudes that stand beside
//! them, and `1.231` as a thousand and more from `1.231` as a little over one.

use qrsbench_api::Hertz;

use super::column::{Column, median, steps};
use crate::units::is_grouped;

/// No heart beats this fast, not even that of a mouse.
const MIN_BEAT_SECONDS: f64 = 0.04;
/// A column is in order if this share of its steps go one way.
const ORDERED_SHARE: f64 = 0.8;
/// The last of many positions is far larger than the first, but intervals stay within this factor of each other.
const MAX_INTERVAL_FACTOR: f64 = 4.0;

/// What a column of positions counts in.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Samples,
    Seconds(f64),
}

pub struct Positions<'a> {
    pub column: &'a Column,
    /// One for each row, and NaN where a row has none.
    pub values: Vec<f64>,
    pub unit: Unit,
    pub is_unit_stated: bool,
    fs: Hertz,
}

impl<'a> Positions<'a> {
    /// `column` in the unit that its heading gives. With none, whole numbers are samples, and others are seconds.
    pub fn of(column: &'a Column, fs: Hertz) -> Self {
        let in_samples = column.heading.has_word(&["sample", "samples"]).then_some(Unit::Samples);
        Self::in_unit(column, column.stated_seconds().map(Unit::Seconds).or(in_samples), fs)
    }

    pub fn in_unit(column: &'a Column, stated: Option<Unit>, fs: Hertz) -> Self {
        let reading = |values: Vec<f64>| {
            let has_decimals = values.iter().any(|value| value.fract().abs() > 0.0);
            let unit = stated.unwrap_or(if has_decimals { Unit::Seconds(1.0) } else { Unit::Samples });
            Self { column, values, unit, is_unit_stated: stated.is_some(), fs }
        };
        let plain = reading(column.iter().collect());
        let Some(grouped) = with_grouped_thousands(column).map(reading) else { return plain };
        let is_in_small_units = stated.is_some_and(|unit| unit != Unit::Seconds(1.0));
        let is_better_ordered =
            grouped.steps_with(|step| step < 0.0) < plain.steps_with(|step| step < 0.0) && grouped.is_ordered();
        if is_better_ordered || (is_in_small_units && plain.is_crowded()) { grouped } else { plain }
    }

    /// A cell such as `1,231`, if nothing in the column says what its comma is for.
    pub fn doubtful_cell(&self) -> Option<&'a str> {
        let could_be_grouped =
            !self.is_unit_stated && self.unit != Unit::Samples && with_grouped_thousands(self.column).is_some();
        self.column.labels.iter().find(|text| could_be_grouped && text.contains(',')).map(String::as_str)
    }

    pub fn samples_per_unit(&self) -> f64 {
        match self.unit {
            Unit::Samples => 1.0,
            Unit::Seconds(seconds) => seconds * self.fs.0,
        }
    }

    fn present(&self) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().copied().filter(|value| !value.is_nan())
    }

    fn steps_with(&self, test: fn(f64) -> bool) -> usize {
        steps(self.present()).filter(|&step| test(step)).count()
    }

    fn mostly_steps_with(&self, test: fn(f64) -> bool) -> bool {
        self.steps_with(test) as f64 >= ORDERED_SHARE * self.steps_with(|_| true) as f64
    }

    pub fn is_ordered(&self) -> bool {
        self.mostly_steps_with(|step| step > 0.0) || self.mostly_steps_with(|step| step < 0.0)
    }

    /// The usual time from one position to the next, once they are sorted. A single one is measured from 0.
    pub fn usual_seconds(&self) -> f64 {
        let mut sorted: Vec<f64> = self.present().collect();
        sorted.sort_by(f64::total_cmp);
        let step = median(steps(sorted.iter().copied()).collect()).or(sorted.first().copied());
        step.unwrap_or(0.0) * self.samples_per_unit() / self.fs.0
    }

    pub fn is_crowded(&self) -> bool {
        self.usual_seconds() < MIN_BEAT_SECONDS
    }

    /// Whether the values go up and down around one size, as intervals and amplitudes do, or never move.
    pub fn are_measurements(&self) -> bool {
        let (low, high) =
            self.present().fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let only_repeat_rows = self.present().is_sorted() && low < high;
        let are_of_one_size = self.is_crowded() || high < MAX_INTERVAL_FACTOR * low;
        self.steps_with(|_| true) >= 3 && !self.is_ordered() && !only_repeat_rows && are_of_one_size
    }
}

/// The column's values if its points or commas group thousands. `None` if a cell rules that out, or none has any.
fn with_grouped_thousands(column: &Column) -> Option<Vec<f64>> {
    let mark = ['.', ','].into_iter().find(|&mark| column.labels.iter().any(|text| is_grouped(text, mark)))?;
    let whole = |(text, value): (&String, f64)| {
        if is_grouped(text, mark) {
            text.replace(mark, "").parse().ok()
        } else {
            (value.is_nan() || !text.contains(['.', ','])).then_some(value)
        }
    };
    column.labels.iter().zip(column.iter()).map(whole).collect()
}
