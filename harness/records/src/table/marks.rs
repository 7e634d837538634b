//! A table as marks: a row a beat, in samples or seconds, with labels or wave points if it has them.

use std::path::Path;

use qrsbench_api::{Hertz, Point, Waves};

use super::column::{Column, steps};
use super::positions::{Positions, Unit};
use super::rows::Table;
use crate::error::excerpt;
use crate::marks::{MIN_STAGE_SECONDS, early_marks_note, labelled_marks};
use crate::options::IndexBase;
use crate::{Error, Mark, Marks, Result};

const POSITION_WORDS: [&str; 9] = ["sample", "samples", "r", "rpeak", "rpeaks", "peak", "peaks", "beat", "beats"];
const LABEL_WORDS: [&str; 6] = ["symbol", "type", "label", "class", "annotation", "code"];
/// A few marks may come a little before the first sample. More or earlier ones are a mistake.
const MAX_EARLY_MARKS: usize = 5;
const EARLIEST_SECONDS: f64 = -2.0;
/// Fewer beats than this may be any time apart.
const MIN_JUDGED_BEATS: usize = 5;
const NAME_THE_UNIT: &str = "give the column the heading `sample`, `time_s` or `time_ms`";

/// The marks in `table`, on the time axis of a lead sampled at `fs`. What casts doubt on them goes to `warnings`.
pub(crate) fn marks_in(
    path: &Path,
    mut table: Table,
    fs: Hertz,
    base: IndexBase,
    warnings: &mut Vec<String>,
) -> Result<Marks> {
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
    let beats = match reader.wave_columns() {
        Some((points, r_peaks)) => {
            reader.read_waves(&points, &mut marks)?;
            reader.in_samples(r_peaks)
        }
        None => {
            let positions = reader.position_column()?;
            reader.read_beats(&positions, &mut marks)?;
            positions
        }
    };
    marks.marks.sort_by_key(|mark| mark.sample);
    reader.add_doubts(&beats, &marks, warnings);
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

impl<'a> MarkReader<'a> {
    /// The columns of a table that `delineate` wrote, and the one of the R peaks among them.
    fn wave_columns(&self) -> Option<(Vec<(Point, &'a Column)>, &'a Column)> {
        let columns = self.table.columns.iter();
        let points: Vec<(Point, &Column)> = columns
            .filter_map(|column| Some((Point::from_name(&column.heading.name.to_lowercase())?, column)))
            .collect();
        let &(_, r_peaks) = points.iter().find(|&&(point, _)| point == Point::R)?;
        (points.len() > 1).then_some((points, r_peaks))
    }

    fn in_samples(&self, column: &'a Column) -> Positions<'a> {
        Positions::in_unit(column, Some(Unit::Samples), self.fs)
    }

    fn read_waves(&self, points: &[(Point, &'a Column)], marks: &mut Marks) -> Result<()> {
        marks.waves = vec![Waves::default(); self.table.rows];
        for &(point, column) in points {
            for (waves, sample) in marks.waves.iter_mut().zip(self.samples(&self.in_samples(column))?) {
                waves[point] = sample;
            }
        }
        marks.marks = Marks::of_beats(marks.waves.iter().filter_map(|waves| waves[Point::R])).marks;
        Ok(())
    }

    fn read_beats(&self, positions: &Positions<'_>, marks: &mut Marks) -> Result<()> {
        if positions.are_measurements() {
            let problem = "its numbers do not rise from row to row, so they seem to be intervals or amplitudes, and not \
                           positions; give each beat's sample or time, which for RR intervals is their running sum";
            return Err(Error::new(self.path, problem));
        }
        marks.notes.extend(self.note_on_unit(positions)?);
        let labels = self.table.columns.iter().find(|column| holds_labels(column));
        let mut labelled = Vec::new();
        for (row, sample) in self.samples(positions)?.into_iter().enumerate() {
            let label = labels.map_or("N", |labels| &labels.labels[row]);
            labelled.extend(sample.map(|sample| (sample, label)));
        }
        marks.marks = labelled_marks(&labelled, self.fs);

        let early = positions.values.iter().filter(|&&value| self.sample_at(value, positions) <= -0.5).count();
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

    fn sample_at(&self, value: f64, positions: &Positions<'_>) -> f64 {
        if positions.unit == Unit::Samples { value - self.first_sample } else { value * positions.samples_per_unit() }
    }

    /// The sample in each row.
    fn samples(&self, positions: &Positions<'_>) -> Result<Vec<Option<usize>>> {
        let sample = |(row, &value): (usize, &f64)| {
            let sample = self.sample_at(value, positions);
            if sample.is_nan() {
                Ok(None)
            } else if (EARLIEST_SECONDS * self.fs.0..1e15).contains(&sample) {
                Ok(Some(sample.round() as usize))
            } else {
                let problem = format!("{value} is not a position in a record; correct the row");
                Err(Error::at_line(self.path, self.table.line_of(row), problem))
            }
        };
        positions.values.iter().enumerate().map(sample).collect()
    }

    /// The column that moves most as beats do. Its name decides between several that do.
    fn position_column(&self) -> Result<Positions<'a>> {
        let mut columns: Vec<&Column> = self.table.columns.iter().filter(|column| column.has_numbers()).collect();
        if columns.len() > 1 {
            columns.retain(|column| !numbers_the_rows(column));
        }
        let candidates = columns.iter().map(|column| Positions::of(column, self.fs)).filter(|positions| {
            columns.len() == 1
                || is_named(positions.column)
                || (self.table.rows > 1 && positions.is_ordered() && !positions.is_crowded())
        });
        let objections = |positions: &Positions<'_>| {
            let column = positions.column;
            let is_unordered = !positions.is_ordered() && !positions.is_unit_stated;
            [
                positions.are_measurements(),
                positions.is_crowded(),
                is_unordered,
                !is_named(column),
                column.is_named_time(),
            ]
        };
        candidates.min_by_key(objections).ok_or_else(|| {
            Error::new(self.path, "has no column of beat positions; give one column the heading `sample` or `time_s`")
        })
    }

    fn note_on_unit(&self, positions: &Positions<'_>) -> Result<Option<String>> {
        let refuse = |doubt: &str| Err(Error::new(self.path, format!("{doubt}; {NAME_THE_UNIT}")));
        if let Some(cell) = positions.doubtful_cell() {
            return refuse(&format!("the comma in `{cell}` could be a decimal mark or separate thousands"));
        }
        let reading = match positions.unit {
            _ if positions.is_unit_stated => return Ok(None),
            Unit::Samples if positions.column.is_named_time() => {
                return refuse("its times are whole numbers with no unit");
            }
            Unit::Samples => "sample numbers",
            Unit::Seconds(_) => "seconds, as they have decimals",
        };
        Ok(Some(format!("positions are read as {reading}; to change that, {NAME_THE_UNIT}")))
    }

    fn add_doubts(&self, positions: &Positions<'_>, marks: &Marks, warnings: &mut Vec<String>) {
        let heading = &positions.column.heading;
        if !is_named(positions.column)
            && heading.words().iter().any(|word| word.chars().all(char::is_numeric))
            && self.table.is_from_lines()
        {
            warnings
                .push(format!("`{}` is read as a heading; correct it if it is the first beat", excerpt(&heading.name)));
        }
        let (lacking, present): (Vec<usize>, Vec<usize>) =
            (0..positions.values.len()).partition(|&row| positions.values[row].is_nan());
        if let Some(&row) = lacking.first() {
            let cell = positions.column.labels.get(row).filter(|text| !text.is_empty());
            let cell = cell.map_or("an empty cell".to_owned(), |text| format!("`{}`", excerpt(text)));
            let all = if lacking.len() > 1 { format!(" ({} rows in all)", lacking.len()) } else { String::new() };
            let line = self.table.line_of(row);
            warnings.push(format!(
                "line {line}: {cell} is no position, so the row is left out{all}; correct it if it is a beat"
            ));
        }
        if let Some(rows) = present.windows(2).find(|rows| positions.values[rows[1]] < positions.values[rows[0]]) {
            warnings.push(format!(
                "line {}: the marks are not in time order, and have been sorted; check that they are the positions of one record's beats",
                self.table.line_of(rows[1])
            ));
        }
        let seconds = positions.usual_seconds();
        if marks.beats().count() >= MIN_JUDGED_BEATS && (positions.is_crowded() || seconds > MIN_STAGE_SECONDS) {
            warnings.push(format!(
                "its marks are usually {seconds:.3} s apart, which the beats of a heart are not; check their unit and the record's rate"
            ));
        }
    }
}

fn is_named(column: &Column) -> bool {
    column.heading.has_word(&POSITION_WORDS) || column.is_named_time()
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
