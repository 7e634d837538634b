//! A table as a record: which columns are leads, and at what rate.

use qrsbench_api::Hertz;
use qrsbench_api::front::option_with;

use super::column::Column;
use super::ecg_columns::EcgColumns;
use super::first_rows::{drop_column_numbers, drop_row_of_counts, settle_first_value};
use super::role::Role;
use super::rows::{Firmness, Gap, StatedRate, Table};
use super::timing::Timing;
use crate::files::InputFile;
use crate::options::{BlankRows, TextOptions};
use crate::units::PLAUSIBLE_RATES;
use crate::{Error, Lead, LeadInfo, Record, Result, Sample, limits};

/// This many empty rows together are a dropout; fewer are more likely layout.
const MIN_BLANK_GAP: usize = 3;
/// One wrong time in a table of hundreds of columns must not exhaust memory.
const MAX_GAP_SAMPLES_READ: usize = 16 * limits::IMPLIED_GAP_SAMPLES;
/// An ECG's range is below the first if it is in V, and below the second if it is in mV.
const MAX_RANGE_IN_VOLTS: f64 = 0.05;
const MAX_RANGE_IN_MILLIVOLTS: f64 = 50.0;

pub(crate) struct TableRecord {
    leads: Vec<Column>,
    /// One for each lead.
    rates: Vec<Hertz>,
    gaps: Vec<Gap>,
    files: Vec<InputFile>,
    pub ecgs: EcgColumns,
}

impl TableRecord {
    pub fn new(table: Table, file: InputFile, options: &TextOptions, notes: &mut Vec<String>) -> Result<Self> {
        // What was inferred on the way is often the cause.
        Self::infer(table, file, options, notes).map_err(|mut error| {
            error.problem.extend(notes.iter().map(|note| format!(" (note: {note})")));
            error
        })
    }

    fn infer(mut table: Table, file: InputFile, options: &TextOptions, notes: &mut Vec<String>) -> Result<Self> {
        let path = &file.path;
        notes.append(&mut table.notes);
        table.columns.retain(|column| column.has_numbers() || is_lead_that_was_off(column));
        if table.is_from_lines() && options.first_value.is_none() {
            drop_row_of_counts(&mut table, notes);
        }
        if table.is_from_lines() || options.first_value.is_some() {
            settle_first_value(path, &mut table, options, notes)?;
        }
        table.rate = table.rate.take().or_else(|| table.columns.iter().find_map(rate_in_column));
        let roles = Role::of_each(&table.columns);
        drop_column_numbers(&mut table, &roles, notes);
        if !roles.contains(&Role::Lead) {
            return Err(Error::new(
                path,
                "holds no column of samples; expected one row for each sample and one column for each lead",
            ));
        }

        let Timing { fs, gaps } = Timing::of(path, &table, &roles, options, notes)?;
        let gaps = gaps.unwrap_or_else(|| gaps_without_axis(&table, options.blank_rows, notes));
        limits::check(path, "samples of gaps", Gap::total(&gaps), limits::IMPLIED_GAP_SAMPLES)?;

        let with_roles = table.columns.into_iter().zip(roles);
        let mut leads: Vec<Column> = with_roles.filter(|(_, role)| *role == Role::Lead).map(|(lead, _)| lead).collect();
        let mut rates = vec![fs; leads.len()];
        for (lead, fs) in table.other_leads {
            leads.push(lead);
            rates.push(fs);
        }
        let ecgs = EcgColumns::among(&leads, &rates, notes);
        guess_units(&mut leads, ecgs.default, notes);
        let files = [file].into_iter().chain(table.sidecars).collect();
        Ok(Self { leads, rates, gaps, files, ecgs })
    }

    pub fn leads(&self) -> Vec<LeadInfo> {
        let info = |(index, Column { heading, .. }): (usize, &Column)| {
            let name = if heading.name.is_empty() { format!("signal {index}") } else { heading.name.clone() };
            LeadInfo { index, name, unit: heading.unit.clone(), fs: self.rates[index] }
        };
        self.leads.iter().enumerate().map(info).collect()
    }

    /// The lead that the file also calls `name`.
    pub fn lead_with_alias(&self, name: &str) -> Option<usize> {
        self.leads.iter().position(|lead| !name.is_empty() && lead.heading.alias.eq_ignore_ascii_case(name))
    }

    pub fn read<T: Sample>(&self, leads: Vec<LeadInfo>) -> Result<Record<T>> {
        let missing = Gap::total(&self.gaps) * leads.len();
        limits::check(&self.files[0].path, "samples of gaps in the chosen leads", missing, MAX_GAP_SAMPLES_READ)?;
        let lead = |info: LeadInfo| Lead { samples: with_gaps(&self.leads[info.index], &self.gaps), info };
        Ok(Record { leads: leads.into_iter().map(lead).collect(), files: self.files.clone(), warnings: Vec::new() })
    }
}

/// A named column with only empty cells. An unnamed one comes from a separator at the end of each row.
fn is_lead_that_was_off(column: &Column) -> bool {
    !column.values.is_empty() && !column.heading.name.is_empty()
}

/// The rate in a column that is named for it and repeats it.
fn rate_in_column(column: &Column) -> Option<StatedRate> {
    if !column.heading.says_rate() || column.range() != 0.0 {
        return None;
    }
    let fs = column.iter().find(|value| PLAUSIBLE_RATES.contains(value)).map(Hertz)?;
    Some(StatedRate { fs, source: format!("the column `{}`", column.heading.name), firmness: Firmness::Hinted })
}

/// The lines that stand for missing samples, where no axis tells.
fn gaps_without_axis(table: &Table, choice: Option<BlankRows>, notes: &mut Vec<String>) -> Vec<Gap> {
    let is_gap = |blank: &&Gap| match choice {
        Some(choice) => choice == BlankRows::Gap,
        None => blank.samples >= MIN_BLANK_GAP,
    };
    let (mut gaps, skipped): (Vec<Gap>, Vec<Gap>) = table.blanks.iter().partition(is_gap);
    for (blanks, reading, other) in [(&gaps, "read as gaps", "skip"), (&skipped, "skipped", "gap")] {
        if let (None, Some(first)) = (choice, blanks.first()) {
            let line = table.line_of(first.row);
            notes.push(format!(
                "empty rows, first before line {line}, are {reading}; to change that, give {}",
                option_with("blank_rows", other)
            ));
        }
    }
    gaps.extend(&table.dropouts);
    gaps.sort_by_key(|gap| gap.row);
    gaps
}

fn with_gaps<T: Sample>(column: &Column, gaps: &[Gap]) -> Vec<T> {
    let mut samples = Vec::with_capacity(column.values.len() + Gap::total(gaps));
    let mut values = column.iter().map(T::from_f64);
    let mut rows_done = 0;
    for gap in gaps {
        samples.extend(values.by_ref().take(gap.row - rows_done));
        samples.resize(samples.len() + gap.samples, T::MISSING);
        rows_done = gap.row;
    }
    samples.extend(values);
    samples
}

/// Gives each lead that states no unit the one in which it is the size of an ECG.
fn guess_units(leads: &mut [Column], default: usize, notes: &mut Vec<String>) {
    for (index, lead) in leads.iter_mut().enumerate().filter(|(_, lead)| lead.heading.unit.is_empty()) {
        let (unit, reading) = match lead.range() {
            range if range <= 0.0 => ("", "unit unknown, as the lead is flat"),
            range if range < MAX_RANGE_IN_VOLTS => ("V", "unit V, from the size of the values"),
            range if range < MAX_RANGE_IN_MILLIVOLTS => ("mV", "unit mV, from the size of the values"),
            _ => ("", "unit unknown (µV or converter counts), which matters only for noise given in mV"),
        };
        if index == default {
            notes.push(reading.to_owned());
        }
        lead.heading.unit = unit.to_owned();
    }
}
