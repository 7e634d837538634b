//! A table's rate and gaps.
//!
//! The rate is the first there is of: an exact time column, a rate that the file states, the user's rate, a rate that
//! the file hints at, and the mean rate of uneven time stamps.

use std::path::Path;

use qrsbench_api::Hertz;

use super::column::{Column, steps};
use super::counter::Counter;
use super::role::Role;
use super::rows::{Firmness, Gap, Table};
use super::stamps::{Known, fit_stamps};
use super::time_axis::{EvenAxis, Uneven, Unevenness, elapsed};
use crate::options::{GIVE_RATE, TextOptions};
use crate::units::{PLAUSIBLE_RATES, seconds_per};
use crate::{Error, Result};

/// The units that a time column may have when it names none: s, ms, µs and ns.
const UNSTATED_UNITS_S: [f64; 4] = [1.0, 1e-3, 1e-6, 1e-9];
/// Stamps that differ from the rate in use by more than this share are worth a note.
const NOTED_RATE_DIFFERENCE: f64 = 0.05;
/// Rows that follow each other for less than this, with long waits between, are bursts and not stretches of signal.
const MAX_BURST_SECONDS: f64 = 0.5;
const MAX_BURST_ROWS: usize = 2000;
/// Stamps that step back this often are jittery. Fewer steps back are mistakes in the file.
const MIN_JITTERY_STEPS_BACK: usize = 3;

pub struct Timing {
    pub fs: Hertz,
    /// `None` if the table has no axis that could show gaps.
    pub gaps: Option<Vec<Gap>>,
}

/// How well a time column fits equal steps, the best first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Fit {
    /// Each row has its own time, right to its last digit.
    Exact,
    /// Coarsely rounded, or a little unsteady.
    Close,
    /// Stamped on arrival.
    Loose,
}

struct Clock<'a> {
    column: &'a Column,
    axis: EvenAxis,
    fit: Fit,
}

struct Axes<'a> {
    table: &'a Table,
    indices: Vec<&'a Column>,
    times: Vec<&'a Column>,
}

impl Timing {
    pub fn of(
        path: &Path,
        table: &Table,
        roles: &[Role],
        options: &TextOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let axes = Axes::of(table, roles);
        let known_rate = axes.known_rate(options);
        let (mut gaps, cycle) = axes.counted_gaps();
        let known = Known { gaps: gaps.as_deref().unwrap_or_default(), cycle };
        let clock = match axes.best_clock(&known) {
            Ok(clock) => clock,
            Err((line, why)) if known_rate.is_some() => {
                notes.push(format!("line {line}: {why}, so the rows are taken as evenly spaced"));
                gaps.get_or_insert_default();
                None
            }
            Err((line, why)) => {
                let problem = format!("{why}; correct it, or {GIVE_RATE} to take the rows as evenly spaced");
                return Err(Error::at_line(path, line, problem));
            }
        };

        let clock_rate = clock.as_ref().and_then(|clock| clock.rate_to_use(known_rate.as_ref(), options, notes));
        let fs = match (clock_rate, known_rate) {
            (Some(fs), _) => fs,
            (None, Some((fs, source))) => {
                notes.extend(source.map(|source| format!("rate {} Hz, from {source}", fs.0)));
                fs
            }
            (None, None) => {
                let problem = format!("has no usable time column, so its sampling rate is unknown; {GIVE_RATE}");
                return Err(Error::new(path, problem));
            }
        };
        if let Some(clock) = clock {
            gaps = Some(clock.gaps(gaps.unwrap_or_default(), fs));
        }
        axes.describe(gaps.as_deref().unwrap_or_default(), notes);
        Ok(Self { fs, gaps })
    }
}

/// A rate, and where in the file it stands if it is not the user's.
type KnownRate = (Hertz, Option<String>);

impl<'a> Axes<'a> {
    fn of(table: &'a Table, roles: &[Role]) -> Self {
        let with_role = |wanted: Role| -> Vec<&Column> {
            table.columns.iter().zip(roles).filter(|(_, role)| **role == wanted).map(|(column, _)| column).collect()
        };
        let is_gapless = table.rate.as_ref().is_some_and(|rate| rate.firmness == Firmness::Gapless);
        let times = if is_gapless { Vec::new() } else { with_role(Role::Time) };
        Self { table, indices: with_role(Role::Index), times }
    }

    fn known_rate(&self, options: &TextOptions) -> Option<KnownRate> {
        if let Some(fs) = self.indices.first().and_then(|index| rate_in_unit(&index.heading.unit)) {
            return Some((fs, None));
        }
        match (&self.table.rate, options.fs) {
            (Some(rate), given) if rate.firmness != Firmness::Hinted || given.is_none() => {
                Some((rate.fs, Some(rate.source.clone())))
            }
            (_, given) => Some((given?, None)),
        }
    }

    /// The gaps that an index or a counter shows, and the counter's cycle.
    fn counted_gaps(&self) -> (Option<Vec<Gap>>, Option<usize>) {
        if let Some(counter) = self.indices.iter().find_map(|index| Counter::of(index)) {
            return (Some(counter.gaps), Some(counter.cycle));
        }
        let gaps_in = |index: &&Column| EvenAxis::fit(elapsed(index, &[])).map(|axis| axis.gaps).unwrap_or_default();
        (self.indices.first().map(gaps_in), None)
    }

    /// The time column that fits best. If none fits, the line that shows why, and the reason.
    fn best_clock(&self, known: &Known<'_>) -> std::result::Result<Option<Clock<'a>>, (usize, String)> {
        let (mut best, mut fault): (Option<Clock<'a>>, _) = (None, None);
        for &column in &self.times {
            match Clock::fit(column, self.table, known) {
                Ok(clock) if clock.fit == Fit::Exact => return Ok(Some(clock)),
                Ok(clock) if best.as_ref().is_none_or(|best| clock.fit < best.fit) => best = Some(clock),
                Ok(_) => {}
                Err(uneven) => {
                    fault.get_or_insert((self.table.line_of(uneven.row), format!("{} {}", title(column), uneven.why)));
                }
            }
        }
        match (best, fault) {
            (None, Some(fault)) => Err(fault),
            (best, _) => Ok(best),
        }
    }

    fn describe(&self, gaps: &[Gap], notes: &mut Vec<String>) {
        let axes = self.times.iter().chain(&self.indices);
        if let Some(start) =
            axes.filter(|axis| !axis.is_clock).filter_map(|axis| axis.first()).find(|&start| start > 1.0)
        {
            notes.push(format!(
                "its time or index column starts at {start}, but beats and marks count from 0 at the first row"
            ));
        }
        if let Some(gap) = gaps.first() {
            notes.push(format!(
                "rows are missing, first before line {}; they are read as gaps, which sample numbers include",
                self.table.line_of(gap.row)
            ));
        }
    }
}

impl<'a> Clock<'a> {
    fn fit(column: &'a Column, table: &Table, known: &Known<'_>) -> std::result::Result<Self, Uneven> {
        let times = || elapsed(column, &table.block_starts);
        let uneven = match EvenAxis::fit(times()) {
            Ok(axis) => match Self::judge(column, &axis, known, times()) {
                Fit::Loose => Uneven { row: axis.gaps.first().map_or(0, |gap| gap.row), why: Unevenness::Irregular },
                fit => return Ok(Self { column, axis, fit }),
            },
            Err(uneven) => uneven,
        };
        if uneven.why == Unevenness::GoesBackwards && !is_jittery(times()) {
            return Err(uneven);
        }
        let axis = fit_stamps(times(), table.rows, known).ok_or(uneven)?;
        Ok(Self { column, axis, fit: Fit::Loose })
    }

    fn judge(column: &Column, axis: &EvenAxis, known: &Known<'_>, times: impl Iterator<Item = f64>) -> Fit {
        if takes_bursts_for_stretches(column, axis) {
            return Fit::Loose;
        }
        let rounding = 1.1 * axis.resolution;
        let repeated_times = steps(times).filter(|&step| step < 0.25 * axis.step).count();
        if axis.error <= rounding + 0.05 * axis.step && 5 * repeated_times < column.values.len() {
            return Fit::Exact;
        }
        let holes_are_sure = axis.error <= rounding + axis.step && axis.resolution <= 4.0 * axis.step;
        if holes_are_sure || (axis.gaps.is_empty() && known.gaps.is_empty()) { Fit::Close } else { Fit::Loose }
    }

    /// The seconds in the column's unit: as it says, or as makes the rate a plausible one.
    fn seconds(&self) -> Option<f64> {
        let is_plausible = |&unit: &f64| PLAUSIBLE_RATES.contains(&self.axis.rate(unit).0);
        self.column.stated_seconds().or_else(|| UNSTATED_UNITS_S.into_iter().find(is_plausible))
    }

    /// The column's rate, unless the known one goes before it.
    fn rate_to_use(&self, known: Option<&KnownRate>, options: &TextOptions, notes: &mut Vec<String>) -> Option<Hertz> {
        let title = title(self.column);
        let Some(seconds) = self.seconds() else {
            if known.is_none() {
                notes.push(format!("{title} is not in s, ms, µs or ns"));
            }
            return None;
        };
        let fs = self.axis.rate(seconds);
        // The user's rate goes before a guess at the unit.
        if self.fit == Fit::Exact && self.column.stated_seconds().is_none() && options.fs.is_some() {
            return None;
        }
        if let (Fit::Close | Fit::Loose, Some((known, _))) = (self.fit, known) {
            if (fs.0 / known.0 - 1.0).abs() > NOTED_RATE_DIFFERENCE {
                notes.push(format!("{title} is uneven and does not set the rate, but it suggests {:.0} Hz", fs.0));
            }
            return None;
        }
        let how = if self.fit == Fit::Loose { ", which is uneven, so check it or give --fs" } else { "" };
        notes.push(format!("rate {} Hz, from {title} in units of {seconds} s{how}", fs.0));
        Some(fs)
    }

    /// All the gaps, of which `counted` were known before.
    fn gaps(self, mut counted: Vec<Gap>, fs: Hertz) -> Vec<Gap> {
        if self.fit != Fit::Loose {
            let counter_knows_more = self.fit == Fit::Close && self.axis.gaps.is_empty();
            return if counter_knows_more { counted } else { self.axis.gaps };
        }
        // Stamps that are far from the rate show how the rows were written, and not what was lost.
        if self.seconds().is_some_and(|seconds| (0.5..2.0).contains(&(self.axis.rate(seconds).0 / fs.0))) {
            counted.extend(self.axis.gaps);
            counted.sort_by_key(|gap| gap.row);
        }
        counted
    }
}

/// Whether `axis` has the step within a burst as its step, and the waits between bursts as its gaps.
fn takes_bursts_for_stretches(column: &Column, axis: &EvenAxis) -> bool {
    let rows = column.values.len();
    let missing = axis.gaps.iter().map(|gap| gap.samples).fold(0, usize::saturating_add);
    let stretch_rows = rows / (axis.gaps.len() + 1);
    let are_short = match column.stated_seconds() {
        Some(seconds) => stretch_rows as f64 * axis.step * seconds < MAX_BURST_SECONDS,
        None => stretch_rows < MAX_BURST_ROWS && (axis.gaps.len() > 1 || column.holds_dates()),
    };
    missing > rows && are_short
}

/// Whether the times step back often, and never by much.
fn is_jittery(times: impl Iterator<Item = f64> + Clone) -> bool {
    let span = times.clone().fold(0.0, f64::max);
    let steps_back = || steps(times.clone()).filter(|&step| step < 0.0);
    steps_back().count() >= MIN_JITTERY_STEPS_BACK && steps_back().all(|step| -step < 0.1 * span)
}

fn title(column: &Column) -> String {
    match column.heading.name.as_str() {
        "" => "the time column".to_owned(),
        name => format!("the time column `{name}`"),
    }
}

/// `rdsamp` gives the sample interval as the unit of its index: `0.00277778 sec`.
fn rate_in_unit(unit: &str) -> Option<Hertz> {
    let (count, unit) = unit.split_once(' ')?;
    let seconds = count.parse::<f64>().ok()? * seconds_per(unit)?;
    Some(Hertz((100.0 / seconds).round() / 100.0)).filter(|fs| PLAUSIBLE_RATES.contains(&fs.0))
}
