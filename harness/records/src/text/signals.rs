//! A table as a record: which columns are leads, and at what rate.

use std::path::Path;

use qrsbench_api::Hertz;

use super::table::{Column, Table};
use super::time_axis::{EvenAxis, PLAUSIBLE_RATES, Role, seconds_per};
use super::{BlankRows, FirstValue, TextOptions};
use crate::files::{self, InputFile};
use crate::{Error, Lead, LeadInfo, Record, Result, Sample, limits};

const GIVE_RATE: &str = "give the rate with --fs (`fs` in a config)";
/// This many empty rows together are a dropout; fewer are more likely layout.
const SHORTEST_BLANK_GAP: usize = 3;

pub(crate) struct TextRecord {
    leads: Vec<Lead<f64>>,
    file: InputFile,
}

/// The rate that a table gives, and the rows that are missing from it.
#[derive(Default)]
struct Timing {
    fs: Option<Hertz>,
    missing: Option<Vec<(usize, usize)>>,
}

impl TextRecord {
    pub fn open(path: &Path, options: &TextOptions, notes: &mut Vec<String>) -> Result<Self> {
        // What was inferred on the way is often the cause.
        Self::infer(path, options, notes).map_err(|mut error| {
            error.problem.extend(notes.iter().map(|note| format!(" (note: {note})")));
            error
        })
    }

    fn infer(path: &Path, options: &TextOptions, notes: &mut Vec<String>) -> Result<Self> {
        let bytes = files::read(path, limits::TEXT_BYTES)?;
        let mut table = Table::parse(path, &bytes, options.decimal, false)?;
        let file = InputFile::of(path, &bytes);
        drop(bytes);
        notes.append(&mut table.notes);
        // A named column with no values is a lead that was off; an unnamed one comes from a trailing separator.
        table.columns.retain(|column| {
            column.values.iter().any(|value| value.is_finite())
                || !(column.values.is_empty() || column.heading.name.is_empty())
        });
        let leading_rate = take_leading_rate(path, &mut table, options, notes)?;
        let roles = roles(&table.columns);
        if table.starts_with_column_numbers() && roles.iter().all(|&role| role == Role::Lead) {
            // Several leads do not start at 0, 1, 2 by chance, but one may well start at 0.
            if roles.len() > 1 {
                table.drop_first_rows(1);
            }
            let reading =
                if roles.len() > 1 { "their heading" } else { "a sample; name the column if it is its heading" };
            notes.push(format!("the first row numbers the columns as pandas does, and is read as {reading}"));
        }
        if !roles.contains(&Role::Lead) {
            return Err(Error::new(path, "holds no column of samples; expected a row a sample and a column a lead"));
        }

        let timing = timing(path, &table, &roles, options, notes)?;
        let stated = table.stated_rate.inspect(|fs| {
            if timing.fs.is_none() {
                notes.push(format!("rate {} Hz, from the text above the table", fs.0));
            }
        });
        let Some(fs) = timing.fs.or(leading_rate).or(stated).or(options.fs) else {
            return Err(Error::new(
                path,
                format!("has no usable time column, so its sampling rate is unknown; {GIVE_RATE}"),
            ));
        };
        let missing = timing.missing.unwrap_or_else(|| blank_gaps(&table, options.blank_rows, notes));
        let gaps = missing.iter().fold(0, |sum: usize, hole| sum.saturating_add(hole.1));
        limits::check(path, "samples of gaps", gaps.saturating_mul(roles.len()), limits::IMPLIED_GAP_SAMPLES)?;

        let columns = table.columns.into_iter().zip(roles).filter(|(_, role)| *role == Role::Lead);
        let leads: Vec<Lead<f64>> = (columns.enumerate())
            .map(|(index, (column, _))| {
                let unit = unit_of(&column, index, notes);
                let name =
                    Some(column.heading.name).filter(|name| !name.is_empty()).unwrap_or(format!("signal {index}"));
                Lead { info: LeadInfo { index, name, unit, fs }, samples: with_gaps(column.values, &missing) }
            })
            .collect();
        Ok(Self { leads, file })
    }

    pub fn leads(&self) -> Vec<LeadInfo> {
        self.leads.iter().map(|lead| lead.info.clone()).collect()
    }

    pub fn read<T: Sample>(&self, leads: Vec<LeadInfo>) -> Record<T> {
        let lead = |info: LeadInfo| Lead {
            samples: self.leads[info.index].samples.iter().map(|&x| T::from_f64(x)).collect(),
            info,
        };
        Record { leads: leads.into_iter().map(lead).collect(), files: vec![self.file.clone()], warnings: Vec::new() }
    }
}

fn roles(columns: &[Column]) -> Vec<Role> {
    let mut roles: Vec<Role> = columns.iter().map(Column::role).collect();
    // At 1000 Hz, milliseconds count up just as the index before them does.
    if !roles.contains(&Role::Time) && roles.starts_with(&[Role::Index; 2]) && columns[1].heading.name.is_empty() {
        roles[1] = Role::Time;
    }
    roles
}

/// Takes the rate from the top of a single column, as in Lisiecki's files.
fn take_leading_rate(
    path: &Path,
    table: &mut Table,
    options: &TextOptions,
    notes: &mut Vec<String>,
) -> Result<Option<Hertz>> {
    let [Column { values, .. }] = &table.columns[..] else { return Ok(None) };
    let empty_rows = values.iter().take(SHORTEST_BLANK_GAP).take_while(|value| value.is_nan()).count();
    let [first, rest @ ..] = &values[empty_rows..] else { return Ok(None) };
    let first = *first;
    let next = rest.iter().copied().find(|value| value.is_finite()).unwrap_or(first);
    let largest_step = rest.windows(2).take(5000).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
    let could_be = PLAUSIBLE_RATES.contains(&first) && first.fract() == 0.0;
    let is_rate = match options.first_value {
        Some(choice) => choice == FirstValue::Rate,
        None if !could_be => false,
        None if (first - next).abs() > 1.5 * largest_step => true,
        None if options.fs.is_some() || table.stated_rate.is_some() => false,
        None => {
            let problem = format!(
                "has no time column, and its first value, {first}, could be the rate or a sample; pass --first-value \
                 rate (`first_value` in a config), or {GIVE_RATE}"
            );
            return Err(Error::new(path, problem));
        }
    };
    if !is_rate {
        return Ok(None);
    }
    if !PLAUSIBLE_RATES.contains(&first) {
        return Err(Error::new(path, format!("its first value, {first}, cannot be a sampling rate; {GIVE_RATE}")));
    }
    notes.push(format!("rate {first} Hz, from the first value (--first-value sample if it is one)"));
    table.drop_first_rows(empty_rows + 1);
    Ok(Some(Hertz(first)))
}

fn timing(
    path: &Path,
    table: &Table,
    roles: &[Role],
    options: &TextOptions,
    notes: &mut Vec<String>,
) -> Result<Timing> {
    let with_role =
        |wanted: Role| table.columns.iter().zip(roles).filter(move |(_, role)| **role == wanted).map(|pair| pair.0);
    let mut timing = Timing::default();
    if let Some(index) = with_role(Role::Index).next() {
        // rdsamp gives the sample interval as the index's unit.
        let interval =
            index.heading.unit.split_once(' ').and_then(|(n, unit)| Some(n.parse::<f64>().ok()? * seconds_per(unit)?));
        timing.fs = interval
            .map(|seconds| Hertz((100.0 / seconds).round() / 100.0))
            .filter(|fs| PLAUSIBLE_RATES.contains(&fs.0));
        timing.missing = Some(EvenAxis::fit(index).map(|axis| axis.missing).unwrap_or_default());
    }
    let mut fault = None;
    for column in with_role(Role::Time) {
        let name = if column.heading.name.is_empty() { String::new() } else { format!(" `{}`", column.heading.name) };
        match EvenAxis::fit(column) {
            Ok(axis) => {
                let plausible = |&seconds: &f64| PLAUSIBLE_RATES.contains(&axis.rate(seconds).0);
                let inferred = || [1.0, 1e-3, 1e-6, 1e-9].into_iter().find(plausible);
                // A given rate goes before a guess at the unit.
                if let Some(seconds) = column.stated_seconds().or_else(|| inferred().filter(|_| options.fs.is_none())) {
                    let fs = axis.rate(seconds);
                    notes.push(format!("rate {} Hz, from the time column{name} in units of {seconds} s", fs.0));
                    timing.fs = Some(fs);
                } else if options.fs.is_none() && timing.fs.is_none() {
                    notes.push(format!("the time column{name} is not in s, ms, µs or ns"));
                }
                timing.missing = Some(axis.missing);
                fault = None;
                break;
            }
            Err(uneven) => {
                let line = table.lines.get(uneven.row).map_or(0, |&line| line as usize);
                fault.get_or_insert((line, format!("the time column{name} {}", uneven.why)));
            }
        }
    }
    match (fault, options.fs) {
        (Some((line, why)), None) => {
            return Err(Error::at_line(
                path,
                line,
                format!("{why}; correct it, or {GIVE_RATE} to take the rows as they stand"),
            ));
        }
        (Some((line, why)), Some(_)) => {
            notes.push(format!("line {line}: {why}, so the rows are taken as evenly spaced"));
            timing.missing.get_or_insert_default();
        }
        (None, _) => {}
    }
    let starts_late = |column: &&Column| column.values.first().is_some_and(|&first| first > 1.0) && !column.is_clock;
    if let Some(axis) = with_role(Role::Time).chain(with_role(Role::Index)).find(starts_late) {
        notes.push(format!("its axis starts at {}, but beats and marks count from 0 at the first row", axis.values[0]));
    }
    if let Some(&(row, _)) = timing.missing.iter().flatten().next() {
        notes.push(format!(
            "rows are missing, first before line {}; they are read as gaps, which sample numbers include",
            table.lines[row]
        ));
    }
    Ok(timing)
}

/// Which empty rows are missing samples, where no axis tells.
fn blank_gaps(table: &Table, choice: Option<BlankRows>, notes: &mut Vec<String>) -> Vec<(usize, usize)> {
    let is_gap =
        |blank: &&(usize, usize)| choice.map_or(blank.1 >= SHORTEST_BLANK_GAP, |choice| choice == BlankRows::Gap);
    let (gaps, skipped): (Vec<_>, Vec<_>) = table.blanks.iter().partition(is_gap);
    for (blanks, reading, other) in [(&gaps, "read as gaps", "skip"), (&skipped, "skipped", "gap")] {
        if let (None, Some(&(row, _))) = (choice, blanks.first()) {
            let line = table.lines[row];
            notes.push(format!(
                "empty rows, first before line {line}, are {reading}; --blank-rows {other} reads them otherwise"
            ));
        }
    }
    gaps
}

fn with_gaps(values: Vec<f64>, missing: &[(usize, usize)]) -> Vec<f64> {
    if missing.is_empty() {
        return values;
    }
    let (mut filled, mut done) = (Vec::new(), 0);
    for &(row, count) in missing {
        filled.extend(values[done..row].iter().copied().chain(std::iter::repeat_n(f64::NAN, count)));
        done = row;
    }
    filled.extend(&values[done..]);
    filled
}

/// The stated unit, or the one in which the column is the size of an ECG.
fn unit_of(column: &Column, index: usize, notes: &mut Vec<String>) -> String {
    if !column.heading.unit.is_empty() {
        return column.heading.unit.clone();
    }
    let values = || column.values.iter().copied();
    let (unit, reading) = match values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min) {
        range if range < 0.05 => ("V", "unit V, from the size of the values"),
        range if range < 50.0 => ("mV", "unit mV, from the size of the values"),
        _ => ("", "unit unknown (µV or converter counts), which matters only for noise given in mV"),
    };
    if index == 0 {
        notes.push(reading.to_owned());
    }
    unit.to_owned()
}
