//! A table's rate and gaps.
//!
//! Time stamps set the rate if each row has its own. Stamps that come in bursts only say when rows arrived, so a rate
//! that the file states or the user gives goes before them.

use std::path::Path;

use qrsbench_api::Hertz;
use qrsbench_api::front::option;

use super::column::{Column, steps};
use super::counter::Counter;
use super::likeness::shows_ecg;
use super::role::Role;
use super::rows::{Firmness, Gap, Table};
use super::stamps::{Known, fit_stamps};
use super::time_axis::{EvenAxis, Uneven, Unevenness, elapsed};
use crate::options::{TextOptions, give_rate};
use crate::units::{PLAUSIBLE_RATES, seconds_per};
use crate::{Error, Result};

/// The units that a time column may have when it names none: s, ms, µs and ns.
const UNSTATED_UNITS_S: [f64; 4] = [1.0, 1e-3, 1e-6, 1e-9];
/// Below this, a rate is not a slow attempt at an ECG. So up to a thousand times this, a guessed unit is not in doubt.
const MIN_ATTEMPTED_RATE: f64 = 4.2;
/// A guessed unit is wrong if it puts the stated rate out by this factor, as a column of minutes or ticks does.
const MAX_STATED_RATE_FACTOR: f64 = 20.0;
/// Steady stamps that are this near to a stated rate only confirm it.
const CONFIRMING_RATE_DIFFERENCE: f64 = 0.01;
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
    /// Whether nearly every row has a time of its own, and not that of its burst or packet.
    is_steady: bool,
    /// The seconds in the column's unit, as it says or as is guessed.
    seconds: Option<f64>,
}

struct Axes<'a> {
    table: &'a Table,
    indices: Vec<&'a Column>,
    times: Vec<&'a Column>,
    leads: Vec<&'a Column>,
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
                let problem = format!("{why}; correct it, or {} to take the rows as evenly spaced", give_rate());
                return Err(Error::at_line(path, line, problem));
            }
        };

        let clock_rate = match &clock {
            Some(clock) => clock.rate_to_use(path, known_rate.as_ref(), options.fs, notes)?,
            None => None,
        };
        let fs = match (clock_rate, known_rate) {
            (Some(fs), _) => fs,
            (None, Some((fs, source))) => {
                notes.extend(source.map(|source| format!("rate {} Hz, from {source}", fs.0)));
                fs
            }
            (None, None) => {
                let problem = format!("has no usable time column, so its sampling rate is unknown; {}", give_rate());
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
        Self { table, indices: with_role(Role::Index), times, leads: with_role(Role::Lead) }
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
            match Clock::fit(column, self, known) {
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
    fn fit(column: &'a Column, axes: &Axes<'_>, known: &Known<'_>) -> std::result::Result<Self, Uneven> {
        let times = || elapsed(column, &axes.table.block_starts);
        let clock = |axis: EvenAxis, fit: Fit| {
            let seconds = column.stated_seconds().or_else(|| guess_seconds(&axis, &axes.leads));
            Self { column, is_steady: is_steady(&axis, times()), axis, fit, seconds }
        };
        let uneven = match EvenAxis::fit(times()) {
            Ok(axis) => match Self::judge(column, &axis, known, times()) {
                Fit::Loose => Uneven { row: axis.gaps.first().map_or(0, |gap| gap.row), why: Unevenness::Irregular },
                fit => return Ok(clock(axis, fit)),
            },
            Err(uneven) => uneven,
        };
        if uneven.why == Unevenness::GoesBackwards && !is_jittery(times()) {
            return Err(uneven);
        }
        Ok(clock(fit_stamps(times(), axes.table.rows, known).ok_or(uneven)?, Fit::Loose))
    }

    fn judge(column: &Column, axis: &EvenAxis, known: &Known<'_>, times: impl Iterator<Item = f64>) -> Fit {
        if takes_bursts_for_stretches(column, axis) {
            return Fit::Loose;
        }
        let rounding = 1.1 * axis.resolution;
        if axis.error <= rounding + 0.05 * axis.step && is_steady(axis, times) {
            return Fit::Exact;
        }
        let holes_are_sure = axis.error <= rounding + axis.step && axis.resolution <= 4.0 * axis.step;
        if holes_are_sure || (axis.gaps.is_empty() && known.gaps.is_empty()) { Fit::Close } else { Fit::Loose }
    }

    /// The rate that the column settles on. `None` leaves it to the `known` one.
    fn rate_to_use(
        &self,
        path: &Path,
        known: Option<&KnownRate>,
        given: Option<Hertz>,
        notes: &mut Vec<String>,
    ) -> Result<Option<Hertz>> {
        let (title, is_guessed) = (title(self.column), self.column.stated_seconds().is_none());
        let Some(seconds) = self.seconds else {
            if known.is_none() {
                notes.push(format!("{title} is not in s, ms, µs or ns"));
            }
            return Ok(None);
        };
        let fs = self.axis.rate(seconds);
        // Only exact times in a stated unit leave nothing for the user to decide.
        let given = given.filter(|_| is_guessed || self.fit != Fit::Exact);
        let overrules_known = known.is_none_or(|(known, _)| self.overrules(fs, *known));
        if let Some(used) = if overrules_known { given } else { known.map(|(known, _)| *known) } {
            if self.fit != Fit::Exact && (fs.0 / used.0 - 1.0).abs() > NOTED_RATE_DIFFERENCE {
                notes.push(format!("{title} is uneven and does not set the rate, but it suggests {:.0} Hz", fs.0));
            }
            return Ok(given.filter(|_| overrules_known));
        }
        if is_guessed && !PLAUSIBLE_RATES.contains(&fs.0) {
            let problem = format!(
                "{title} gives {:.0} Hz in units of {seconds} s, which is too slow for an ECG; record at 100 Hz or \
                 more, or if the column has another unit, {}",
                fs.0,
                give_rate()
            );
            return Err(Error::new(path, problem));
        }
        let how = if self.fit == Fit::Loose {
            format!(", which is uneven, so check it or give {}", option("fs"))
        } else {
            String::new()
        };
        notes.push(format!("rate {} Hz, from {title} in units of {seconds} s{how}", fs.0));
        if let Some((stated, Some(source))) = known
            && (fs.0 / stated.0 - 1.0).abs() > CONFIRMING_RATE_DIFFERENCE
        {
            notes.push(format!("{source} says {} Hz, but the time stamps are steady and go before it", stated.0));
        }
        Ok(Some(fs))
    }

    /// Whether the column's rate `fs` goes before a `known` one.
    fn overrules(&self, fs: Hertz, known: Hertz) -> bool {
        let factor = f64::max(fs.0 / known.0, known.0 / fs.0);
        if self.column.stated_seconds().is_none() && factor > MAX_STATED_RATE_FACTOR {
            return false;
        }
        let contradicts = factor - 1.0 > CONFIRMING_RATE_DIFFERENCE.max(self.axis.uncertainty);
        self.fit == Fit::Exact || (self.is_steady && contradicts)
    }

    /// All the gaps, of which `counted` were known before.
    fn gaps(self, mut counted: Vec<Gap>, fs: Hertz) -> Vec<Gap> {
        if self.fit != Fit::Loose {
            let counter_knows_more = self.fit == Fit::Close && self.axis.gaps.is_empty();
            return if counter_knows_more { counted } else { self.axis.gaps };
        }
        // Stamps that are far from the rate show how the rows were written, and not what was lost.
        if self.seconds.is_some_and(|seconds| (0.5..2.0).contains(&(self.axis.rate(seconds).0 / fs.0))) {
            counted.extend(self.axis.gaps);
            counted.sort_by_key(|gap| gap.row);
        }
        counted
    }
}

fn is_steady(axis: &EvenAxis, times: impl Iterator<Item = f64>) -> bool {
    let (mut rows, mut without_own_time) = (1, 0);
    for step in steps(times) {
        rows += 1;
        without_own_time += usize::from(step.is_nan() || step < 0.25 * axis.step);
    }
    5 * without_own_time < rows
}

/// The seconds in a unit that the column does not name. Steps of 0.05 are 20 Hz in s and 20 kHz in ms, and the fast
/// reading is believed only if a lead then shows an ECG.
fn guess_seconds(axis: &EvenAxis, leads: &[&Column]) -> Option<f64> {
    let unit = UNSTATED_UNITS_S.into_iter().find(|&unit| axis.rate(unit).0 >= MIN_ATTEMPTED_RATE)?;
    let (fs, faster) = (axis.rate(unit), axis.rate(unit / 1000.0));
    if PLAUSIBLE_RATES.contains(&faster.0) && leads.iter().any(|lead| shows_ecg(&lead.values, faster)) {
        return Some(unit / 1000.0);
    }
    (fs.0 <= *PLAUSIBLE_RATES.end()).then_some(unit)
}

/// Whether `axis` has the step within a burst as its step, and the waits between bursts as its gaps.
fn takes_bursts_for_stretches(column: &Column, axis: &EvenAxis) -> bool {
    let rows = column.values.len();
    let stretch_rows = rows / (axis.gaps.len() + 1);
    let are_short = match column.stated_seconds() {
        Some(seconds) => stretch_rows as f64 * axis.step * seconds < MAX_BURST_SECONDS,
        None => stretch_rows < MAX_BURST_ROWS && (axis.gaps.len() > 1 || column.holds_dates()),
    };
    Gap::total(&axis.gaps) > rows && are_short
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
