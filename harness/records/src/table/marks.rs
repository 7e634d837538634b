//! A table as marks: a row a beat, in samples or seconds, with labels or wave points if it has them.

use std::path::Path;

use qrsbench_api::{Hertz, Point, Waves};

use super::column::{Column, steps};
use super::role::Role;
use super::rows::Table;
use crate::marks::{early_marks_note, labelled_marks};
use crate::options::IndexBase;
use crate::{Error, Mark, Marks, Result};

const POSITION_WORDS: [&str; 9] = ["sample", "samples", "r", "rpeak", "rpeaks", "peak", "peaks", "beat", "beats"];
const LABEL_WORDS: [&str; 6] = ["symbol", "type", "label", "class", "annotation", "code"];
/// A few marks may come a little before the first sample. More or earlier ones are a mistake.
const MAX_EARLY_MARKS: usize = 5;
const EARLIEST_SECONDS: f64 = -2.0;

/// The marks in `table`, on the time axis of a lead sampled at `fs`.
pub(crate) fn marks_in(path: &Path, mut table: Table, fs: Hertz, base: IndexBase) -> Result<Marks> {
    if table.columns.len() == 1 && table.starts_with_column_numbers() {
        table.drop_first_rows(1);
        table.notes.push("the 0 in the first row is read as the heading that pandas writes, not as a beat".to_owned());
    }
    if table.columns.iter().any(names_several_leads) {
        return Err(Error::new(path, "holds the marks of several leads; keep the rows of one"));
    }
    let mut marks = Marks { notes: std::mem::take(&mut table.notes), ..Marks::default() };
    if table.rows == 0 {
        marks.notes.push("the table of marks has no row with a number, so it is read as no beats".to_owned());
        return Ok(marks);
    }
    let reader = MarkReader { path, table: &table, fs, first_sample: if base == IndexBase::One { 1.0 } else { 0.0 } };
    match reader.wave_columns() {
        Some(points) => reader.read_waves(&points, &mut marks)?,
        None => reader.read_beats(&mut marks)?,
    }
    Ok(marks)
}

fn names_several_leads(column: &Column) -> bool {
    column.heading.name == "lead" && column.labels.iter().any(|lead| *lead != column.labels[0])
}

struct MarkReader<'a> {
    path: &'a Path,
    table: &'a Table,
    fs: Hertz,
    /// The number that the table gives to the record's first sample.
    first_sample: f64,
}

/// What a column of positions counts in.
#[derive(Clone, Copy)]
enum Unit {
    Samples,
    Seconds(f64),
}

impl MarkReader<'_> {
    /// The columns of a table that `delineate` wrote.
    fn wave_columns(&self) -> Option<Vec<(Point, &Column)>> {
        let columns = self.table.columns.iter();
        let points: Vec<(Point, &Column)> = columns
            .filter_map(|column| Some((Point::from_name(&column.heading.name.to_lowercase())?, column)))
            .collect();
        (points.len() > 1 && points.iter().any(|&(point, _)| point == Point::R)).then_some(points)
    }

    fn read_waves(&self, points: &[(Point, &Column)], marks: &mut Marks) -> Result<()> {
        marks.waves = vec![Waves::default(); self.table.rows];
        for &(point, column) in points {
            for (waves, sample) in marks.waves.iter_mut().zip(self.positions(column, Unit::Samples)?) {
                waves[point] = sample;
            }
        }
        marks.marks = Marks::of_beats(marks.waves.iter().filter_map(|waves| waves[Point::R])).marks;
        Ok(())
    }

    fn read_beats(&self, marks: &mut Marks) -> Result<()> {
        let column = self.position_column()?;
        let unit = self.unit_of(column, &mut marks.notes)?;
        let labels = self.table.columns.iter().find(|column| holds_labels(column));
        let mut labelled = Vec::new();
        for (row, sample) in self.positions(column, unit)?.into_iter().enumerate() {
            let label = labels.map_or("N", |labels| &labels.labels[row]);
            labelled.extend(sample.map(|sample| (sample, label)));
        }
        marks.marks = labelled_marks(&labelled, self.fs);

        let early = column.iter().filter(|&value| self.in_samples(value, unit) <= -0.5).count();
        if early > MAX_EARLY_MARKS {
            let problem = format!(
                "has {early} negative positions; expected one row for each beat, with positions counted from 0"
            );
            return Err(Error::new(self.path, problem));
        }
        marks.notes.extend(early_marks_note(early));
        if marks_every_sample(&marks.marks) {
            let problem = "has a row for every sample, as a signal or a mask does; keep only the rows of beats";
            return Err(Error::new(self.path, problem));
        }
        let others = marks.marks.len() - marks.beats().count();
        if others > 0 {
            let note = format!("{others} rows have a label that is not a WFDB beat symbol, and do not count as beats");
            marks.notes.push(note);
        }
        Ok(())
    }

    fn in_samples(&self, position: f64, unit: Unit) -> f64 {
        match unit {
            Unit::Samples => position - self.first_sample,
            Unit::Seconds(seconds) => position * (seconds * self.fs.0),
        }
    }

    /// The sample in each row of `column`.
    fn positions(&self, column: &Column, unit: Unit) -> Result<Vec<Option<usize>>> {
        let position = |(row, value): (usize, f64)| {
            let sample = self.in_samples(value, unit);
            if sample.is_nan() {
                Ok(None)
            } else if (EARLIEST_SECONDS * self.fs.0..1e15).contains(&sample) {
                Ok(Some(sample.round() as usize))
            } else {
                let problem = format!("{value} is not a position in a record; correct the row");
                Err(Error::at_line(self.path, self.table.line_of(row), problem))
            }
        };
        column.iter().enumerate().map(position).collect()
    }

    fn position_column(&self) -> Result<&Column> {
        let mut candidates: Vec<&Column> = self.table.columns.iter().filter(|column| column.has_numbers()).collect();
        if candidates.len() > 1 {
            candidates.retain(|column| !numbers_the_rows(column));
        }
        let in_samples =
            candidates.iter().find(|column| column.heading.has_word(&POSITION_WORDS) && !column.is_named_time());
        let in_time = || candidates.iter().find(|column| column.is_named_time());
        let unnamed = || candidates.iter().find(|column| candidates.len() == 1 || Role::of(column) != Role::Lead);
        let none = || {
            Error::new(self.path, "has no column of beat positions; give one column the heading `sample` or `time_s`")
        };
        in_samples.or_else(in_time).or_else(unnamed).copied().ok_or_else(none)
    }

    fn unit_of(&self, column: &Column, notes: &mut Vec<String>) -> Result<Unit> {
        if let Some(seconds) = column.stated_seconds() {
            return Ok(Unit::Seconds(seconds));
        }
        if column.heading.has_word(&["sample", "samples"]) {
            return Ok(Unit::Samples);
        }
        if column.iter().any(|value| !value.is_nan() && value.fract() != 0.0) {
            let note = "positions are read as seconds, as they have decimals; to change that, add the heading `sample` or `time_ms`";
            notes.push(note.to_owned());
            return Ok(Unit::Seconds(1.0));
        }
        if column.is_named_time() {
            let problem =
                "its times are whole numbers with no unit; give the column the heading `sample`, `time_s` or `time_ms`";
            return Err(Error::new(self.path, problem));
        }
        notes.push(
            "positions are read as sample numbers; to change that, add the heading `time_s` or `time_ms`".to_owned(),
        );
        Ok(Unit::Samples)
    }
}

fn holds_labels(column: &Column) -> bool {
    let is_text = column.values.is_empty();
    is_text && (column.heading.has_word(&LABEL_WORDS) || column.labels.iter().all(|label| label.len() == 1))
}

fn numbers_the_rows(column: &Column) -> bool {
    column.first().is_some_and(|first| first <= 1.0) && steps(column.iter()).all(|step| step == 1.0)
}

fn marks_every_sample(marks: &[Mark]) -> bool {
    let adjacent = marks.windows(2).filter(|pair| pair[0].sample.abs_diff(pair[1].sample) <= 1).count();
    adjacent > 20 && 10 * adjacent > 9 * marks.len()
}
