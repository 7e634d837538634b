//! Telling index and time columns from leads.

use super::column::{Column, steps};

const INDEX_WORDS: [&str; 11] =
    ["index", "indices", "idx", "sample", "samples", "n", "no", "nr", "unnamed", "row", "frame"];
/// Devices' names for their packet counters, which may count in any way.
const COUNTER_NAMES: [&str; 2] = ["sampleindex", "nseq"];
/// A shorter column can rise throughout by chance.
const MIN_UNNAMED_TIME_ROWS: usize = 9;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Index,
    Time,
    Lead,
}

/// How a column moves from row to row.
#[derive(Default)]
struct Movement {
    steps: usize,
    rises: usize,
    rises_by_one: usize,
    falls: usize,
}

impl Movement {
    fn of(column: &Column) -> Self {
        let mut movement = Self::default();
        for step in steps(column.iter().filter(|value| value.is_finite())) {
            movement.steps += 1;
            movement.rises += usize::from(step > 0.0);
            movement.rises_by_one += usize::from(step == 1.0);
            movement.falls += usize::from(step < 0.0);
        }
        movement
    }

    /// A counter may start again now and then.
    fn counts(&self) -> bool {
        10 * self.rises_by_one > 8 * self.steps
    }

    fn keeps_rising(&self) -> bool {
        2 * self.rises > self.steps && 50 * self.falls <= self.rises
    }
}

impl Role {
    /// An ECG goes up and down; a column that only rises is an axis, whatever it is called.
    pub fn of(column: &Column) -> Self {
        let movement = Movement::of(column);
        let moves_as_time = movement.keeps_rising() || movement.falls == 0;
        let is_plainly_time = column.is_clock || column.heading.has_word(&["time", "timestamp"]);
        // Stamps that repeat within a packet do not keep rising, but nothing else is so large and so seldom falls.
        let is_stamps = column.holds_dates() && movement.rises > 10 * movement.falls;
        let is_counter = COUNTER_NAMES.contains(&column.heading.words().concat().as_str());
        // With no names under it, a line such as `Sample rate,250` is taken for them.
        let is_named_index = column.heading.has_word(&INDEX_WORDS) && !column.heading.has_word(&["rate", "frequency"]);
        if is_plainly_time || (column.is_named_time() && moves_as_time) || (is_stamps && !movement.counts()) {
            Self::Time
        } else if is_counter || movement.counts() || (movement.keeps_rising() && is_named_index) {
            Self::Index
        } else if movement.keeps_rising() && column.values.len() >= MIN_UNNAMED_TIME_ROWS {
            Self::Time
        } else {
            Self::Lead
        }
    }

    pub fn of_each(columns: &[Column]) -> Vec<Self> {
        let mut roles: Vec<Self> = columns.iter().map(Self::of).collect();
        // At 1000 Hz, milliseconds count up just as the index before them does.
        if !roles.contains(&Self::Time) && roles.starts_with(&[Self::Index; 2]) && columns[1].heading.name.is_empty() {
            roles[1] = Self::Time;
        }
        roles
    }
}
