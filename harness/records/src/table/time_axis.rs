//! Fitting equal steps to a time or index column.

use qrsbench_api::Hertz;

use super::column::{Column, median, steps};
use super::rows::Gap;

/// The steps that show how finely the times were rounded.
const RESOLUTION_STEPS: usize = 2000;
/// At most about this many steps are sorted to find the usual one.
const MAX_SORTED_STEPS: usize = 1 << 20;
/// How many steps a time may lie from its place on the axis, besides its rounding.
const MAX_ERROR_STEPS: f64 = 25.0;
/// A clock that shows only minutes starts again each hour, and any other at midnight.
const CLOCK_PERIODS_S: [f64; 2] = [3600.0, 86_400.0];

/// An axis with equal steps, apart from rounding and rows that were left out.
#[derive(Debug)]
pub struct EvenAxis {
    /// In the column's own unit.
    pub step: f64,
    /// How far rounding can have moved `step`, as a share of it.
    pub uncertainty: f64,
    pub gaps: Vec<Gap>,
    /// The furthest that a time lies from its place, and the power of ten that times were rounded to (or 0).
    pub error: f64,
    pub resolution: f64,
}

/// Why a column is no even axis, and the row that shows it.
pub struct Uneven {
    pub row: usize,
    pub why: Unevenness,
}

#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum Unevenness {
    #[error("has an empty cell")]
    EmptyCell,
    #[error("goes backwards")]
    GoesBackwards,
    #[error("never advances")]
    NeverAdvances,
    #[error("is not evenly spaced")]
    Irregular,
}

/// A column's values less its first, with a clock's passing of midnight or of the hour undone. Where the time starts
/// again at one of the `block_starts`, it goes on from the block before.
pub fn elapsed<'a>(column: &'a Column, block_starts: &'a [usize]) -> impl Iterator<Item = f64> + Clone + 'a {
    let mut offset = -column.iter().find(|value| value.is_finite()).unwrap_or(0.0);
    let mut last = 0.0;
    column.iter().enumerate().map(move |(row, value)| {
        let back = last - (value + offset);
        if back > 0.0 {
            let period = CLOCK_PERIODS_S.into_iter().find(|period| column.is_clock && (period - back).abs() < 60.0);
            if let Some(period) = period {
                offset += period;
            } else if row > 1 && block_starts.binary_search(&row).is_ok() {
                offset += back + last / (row - 1) as f64;
            }
        }
        if value.is_finite() {
            last = value + offset;
        }
        value + offset
    })
}

/// Times that start at 0 and never fall. They are walked several times and not kept, as a day of them is large.
struct Times<I> {
    values: I,
    count: usize,
    span: f64,
    /// The power of ten that the times were rounded to, or 0.
    resolution: f64,
}

impl EvenAxis {
    /// Fits `times`, which come from [`elapsed`].
    pub fn fit(times: impl Iterator<Item = f64> + Clone) -> Result<Self, Uneven> {
        let times = Times::checked(times)?;
        match times.on_one_grid() {
            Some(axis) => Ok(axis),
            None => times.in_even_stretches(),
        }
    }

    /// The rate, if the axis is in units of `seconds`: the roundest one that the times allow.
    pub fn rate(&self, seconds: f64) -> Hertz {
        let exact = 1.0 / (self.step * seconds);
        let rounded = [1.0, 10.0, 100.0, 1e3, 1e4].map(|scale| (exact * scale).round() / scale);
        Hertz(rounded.into_iter().find(|rate| (rate / exact - 1.0).abs() <= self.uncertainty).unwrap_or(exact))
    }
}

impl<I: Iterator<Item = f64> + Clone> Times<I> {
    fn checked(values: I) -> Result<Self, Uneven> {
        let (mut count, mut span) = (0, 0.0);
        for (row, time) in values.clone().enumerate() {
            if !time.is_finite() {
                return Err(Uneven { row, why: Unevenness::EmptyCell });
            }
            if time < span {
                return Err(Uneven { row, why: Unevenness::GoesBackwards });
            }
            (count, span) = (row + 1, time);
        }
        if !span.is_normal() {
            return Err(Uneven { row: 0, why: Unevenness::NeverAdvances });
        }
        Ok(Self { resolution: resolution_of(values.clone()), values, count, span })
    }

    fn steps(&self) -> impl Iterator<Item = f64> {
        steps(self.values.clone())
    }

    /// The axis, if rows are missing and every time lies on one even grid, to within its rounding.
    fn on_one_grid(&self) -> Option<EvenAxis> {
        let rough_step = self.step_between_neighbours()?;
        let places_in = |step: f64| (step / rough_step).round().max(1.0);
        let last_place: f64 = self.steps().map(places_in).sum();

        let (mut place, mut previous, mut worst_error) = (0.0, 0.0, 0.0);
        let mut gaps = Vec::new();
        for (row, time) in self.values.clone().enumerate().skip(1) {
            let places = places_in(time - previous);
            (place, previous) = (place + places, time);
            worst_error = f64::max(worst_error, (time - place * self.span / last_place).abs());
            if worst_error > 1.1 * self.resolution + 0.05 * rough_step {
                return None;
            }
            if places > 1.0 {
                gaps.push(Gap { row, samples: (places - 1.0) as usize });
            }
        }
        let uncertainty = (2.0 * worst_error / self.span).max(1e-7);
        Some(EvenAxis {
            step: self.span / last_place,
            uncertainty,
            gaps,
            error: worst_error,
            resolution: self.resolution,
        })
    }

    /// The mean of the steps that skip no row. `None` if there are no others, or if the two kinds look alike.
    fn step_between_neighbours(&self) -> Option<f64> {
        let mut sample: Vec<f64> = self.steps().step_by((self.count / MAX_SORTED_STEPS) | 1).collect();
        let quartile = sample.len() / 4;
        let short_step = *sample.select_nth_unstable_by(quartile, f64::total_cmp).1;
        // Coarser rounding than this cannot be told from a missing row.
        if short_step < 1.9 * self.resolution || short_step <= 0.0 {
            return None;
        }
        let single_steps = self.steps().filter(|&step| step < 1.49 * short_step + 0.5 * self.resolution);
        let (sum, count) = single_steps.fold((0.0, 0), |(sum, count), step| (sum + step, count + 1));
        (count + 1 < self.count).then_some(sum / count as f64)
    }

    /// The axis as stretches with one step, which holes separate.
    fn in_even_stretches(&self) -> Result<EvenAxis, Uneven> {
        let rough_step = self.rough_step();
        let holes = self.holes(rough_step);
        let starts = [0].into_iter().chain(holes.iter().map(|hole| hole.0));
        let ends = holes.iter().map(|hole| hole.0).chain([self.count]);
        let lengths: Vec<usize> = starts.zip(ends).map(|(start, end)| end - start).collect();

        let step = self.least_squares_step(&lengths).unwrap_or(rough_step);
        let (row, worst_error) = self.worst_error(&lengths, step);
        if worst_error > 2.0 * self.resolution + MAX_ERROR_STEPS * step {
            return Err(Uneven { row, why: Unevenness::Irregular });
        }
        let gap =
            |&(row, length): &(usize, f64)| Gap { row, samples: ((length / step).round() as usize).saturating_sub(1) };
        let uncertainty = (2.0 * worst_error / (step * self.count as f64)).max(1e-7);
        let gaps = holes.iter().map(gap).collect();
        Ok(EvenAxis { step, uncertainty, gaps, error: worst_error, resolution: self.resolution })
    }

    /// The median over long strides, which is moved neither by rounding nor by a few holes.
    fn rough_step(&self) -> f64 {
        let stride = (self.count / 16).clamp(1, 2048);
        match median(steps(self.values.clone().step_by(stride)).collect()) {
            Some(long_step) if long_step > 0.0 => long_step / stride as f64,
            _ => self.span / self.count as f64,
        }
    }

    /// Each row that comes after too long a step, with that step.
    fn holes(&self, rough_step: f64) -> Vec<(usize, f64)> {
        let exact_steps = self.steps().filter(|step| (step / rough_step - 1.0).abs() < 0.01).count();
        let rounding = if 100 * exact_steps >= 95 * self.count { 0.0 } else { self.resolution };
        let max_holes = self.count / 100 + 1;
        let long_steps = (1..).zip(self.steps()).filter(|&(_, step)| step > 1.5 * rough_step + rounding);
        let holes: Vec<(usize, f64)> = long_steps.take(max_holes + 1).collect();
        // More than that are not holes: they are rows stamped in batches, or times cut to a few digits.
        if holes.len() > max_holes { Vec::new() } else { holes }
    }

    /// The slope of time against row that best fits all stretches, whose `lengths` are given.
    fn least_squares_step(&self, lengths: &[usize]) -> Option<f64> {
        let (mut rise, mut run) = (0.0, 0.0);
        self.each_in_its_stretch(lengths, |place, length, time| {
            let from_middle = place as f64 - (length - 1) as f64 / 2.0;
            rise += from_middle * time;
            run += from_middle * from_middle;
        });
        (rise > 0.0).then_some(rise / run)
    }

    /// The row that lies furthest from where `step` puts it, and how far.
    fn worst_error(&self, lengths: &[usize], step: f64) -> (usize, f64) {
        let (mut row, mut worst) = (0, (0, 0.0));
        self.each_in_its_stretch(lengths, |place, _, time| {
            let error = (time - place as f64 * step).abs();
            if error > worst.1 {
                worst = (row, error);
            }
            row += 1;
        });
        worst
    }

    /// Visits each row with its place in its stretch, the stretch's length, and the time since the stretch began.
    fn each_in_its_stretch(&self, lengths: &[usize], mut visit: impl FnMut(usize, usize, f64)) {
        let mut times = self.values.clone();
        for &length in lengths {
            let mut start = None;
            for (place, time) in times.by_ref().take(length).enumerate() {
                visit(place, length, time - *start.get_or_insert(time));
            }
        }
    }
}

/// The largest power of ten of which the first steps are all multiples, or 0.
pub fn resolution_of(times: impl Iterator<Item = f64>) -> f64 {
    let steps: Vec<f64> = steps(times).take(RESOLUTION_STEPS).collect();
    let largest_step = steps.iter().copied().fold(0.0, f64::max);
    let divides_all = |unit: f64| steps.iter().all(|step| (step / unit - (step / unit).round()).abs() < 0.02);
    let mut units = (-9..=9).rev().map(|power| 10f64.powi(power));
    units.find(|&unit| unit <= 1.5 * largest_step && divides_all(unit)).unwrap_or(0.0)
}
