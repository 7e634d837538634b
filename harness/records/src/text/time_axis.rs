//! Recognising index and time columns, and getting the rate from them.

use std::ops::RangeInclusive;

use qrsbench_api::Hertz;

use super::table::Column;

/// Less than a factor of 1000 wide, so that an unlabelled time column can be in only one of s, ms, µs and ns.
pub const PLAUSIBLE_RATES: RangeInclusive<f64> = 40.0..=32_000.0;

const TIME_WORDS: [&str; 13] = [
    "time",
    "times",
    "t",
    "timestamp",
    "timestamps",
    "elapsed",
    "datetime",
    "zeit",
    "temps",
    "tiempo",
    "tempo",
    "czas",
    "vrijeme",
];
pub const INDEX_WORDS: [&str; 11] =
    ["index", "indices", "idx", "sample", "samples", "n", "no", "nr", "unnamed", "row", "frame"];

pub fn seconds_per(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
        "ms" | "msec" | "millis" | "millisecond" | "milliseconds" => Some(1e-3),
        "us" | "µs" | "μs" | "micros" | "microseconds" => Some(1e-6),
        "ns" | "nanoseconds" => Some(1e-9),
        "min" | "minutes" => Some(60.0),
        "hours" => Some(3600.0),
        _ => None,
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Index,
    Time,
    Lead,
}

impl Column {
    /// The seconds in one unit of this column, if it says.
    pub fn stated_seconds(&self) -> Option<f64> {
        let in_name = || self.heading.words().iter().find_map(|word| seconds_per(word));
        if self.is_clock { Some(1.0) } else { seconds_per(&self.heading.unit).or_else(in_name) }
    }

    pub fn is_named_time(&self) -> bool {
        self.heading.has_word(&TIME_WORDS) || self.stated_seconds().is_some()
    }

    /// An ECG goes up and down; a column that only rises is an axis, whatever it is called.
    pub fn role(&self) -> Role {
        let steps = || self.values.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| step.is_finite());
        let (rises, falls) = (steps().filter(|&step| step > 0.0).count(), steps().filter(|&step| step < 0.0).count());
        let counts = 10 * steps().filter(|&step| step == 1.0).count() > 8 * steps().count();
        let rising = 2 * rises > steps().count() && 50 * falls <= rises;
        if self.is_clock
            || (self.is_named_time() && (rising || falls == 0 || self.heading.has_word(&["time", "timestamp"])))
        {
            Role::Time
        } else if counts || (rising && self.heading.has_word(&INDEX_WORDS)) {
            Role::Index
        } else if rising && self.values.len() > 8 {
            Role::Time
        } else {
            Role::Lead
        }
    }
}

/// An axis with equal steps, apart from rounding and rows that were left out.
#[derive(Debug)]
pub struct EvenAxis {
    step: f64,
    /// How far rounding can have moved `step`, as a share of it.
    uncertainty: f64,
    /// Rows left out: the index of the row after them, and how many they are.
    pub missing: Vec<(usize, usize)>,
}

/// Why a column is no even axis, and the row that shows it.
pub struct Uneven {
    pub row: usize,
    pub why: &'static str,
}

impl EvenAxis {
    pub fn fit(column: &Column) -> Result<Self, Uneven> {
        let times = unwrapped(column)?;
        let (count, span) = (times.len(), times.last().copied().unwrap_or(0.0));
        if !span.is_normal() {
            return Err(Uneven { row: 0, why: "never advances" });
        }
        let steps = || times.windows(2).map(|pair| pair[1] - pair[0]);
        let fits = |unit: &f64| steps().take(2000).all(|step| (step / unit - (step / unit).round()).abs() < 0.02);
        let largest_unit = steps().take(2000).fold(0.0, f64::max);
        let units = (-9..=9).rev().map(|power| 10f64.powi(power)).filter(|&unit| unit <= 1.5 * largest_unit);
        let resolution = units.into_iter().find(fits).unwrap_or(0.0);

        if let Some(lattice) = Self::on_lattice(&times, resolution) {
            return Ok(lattice);
        }

        // The median over long strides is moved neither by rounding nor by a few holes.
        let stride = (count / 16).clamp(1, 2048);
        let mut strides: Vec<f64> = (stride..count).step_by(stride).map(|i| times[i] - times[i - stride]).collect();
        strides.sort_by(f64::total_cmp);
        let rough =
            Some(strides[strides.len() / 2] / stride as f64).filter(|&step| step > 0.0).unwrap_or(span / count as f64);
        let exact = 100 * steps().filter(|step| (step / rough - 1.0).abs() < 0.01).count() >= 95 * count;
        let longest = 1.5 * rough + if exact { 0.0 } else { resolution };
        let mut holes: Vec<usize> = (1..count).filter(|&row| times[row] - times[row - 1] > longest).collect();
        if holes.len() > count / 100 + 1 {
            // That many are not holes: rows stamped in batches, or times cut to a few digits.
            holes.clear();
        }

        let edges = || [0].into_iter().chain(holes.iter().copied()).zip(holes.iter().copied().chain([count]));
        let (rise, run) =
            edges().map(|(from, to)| slope_terms(&times[from..to])).fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        let step = if rise > 0.0 { rise / run } else { rough };
        let mut worst: (usize, f64) = (0, 0.0);
        for (from, to) in edges() {
            let errors = (from..to).map(|row| (row, (times[row] - times[from] - (row - from) as f64 * step).abs()));
            worst = errors.fold(worst, |worst, error| if error.1 > worst.1 { error } else { worst });
        }
        if worst.1 > 2.0 * resolution + 25.0 * step {
            return Err(Uneven { row: worst.0, why: "is not evenly spaced" });
        }
        let missing =
            holes.iter().map(|&row| (row, (((times[row] - times[row - 1]) / step).round() as usize).saturating_sub(1)));
        let uncertainty = (2.0 * worst.1 / (step * count as f64)).max(1e-7);
        Ok(Self { step, uncertainty, missing: missing.collect() })
    }

    /// The axis, if rows are missing and every time lies on one even grid, to within its rounding.
    fn on_lattice(times: &[f64], resolution: f64) -> Option<Self> {
        let mut steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let rank = steps.len() / 4;
        let short = *steps.select_nth_unstable_by(rank, f64::total_cmp).1;
        let count = steps.len();
        steps.retain(|&step| step < 1.49 * short + 0.5 * resolution);
        // Coarser rounding than this cannot be told from a missing row.
        if short < 1.9 * resolution || short <= 0.0 || steps.len() == count {
            return None;
        }
        let rough = steps.iter().sum::<f64>() / steps.len() as f64;
        let mut places = vec![0.0];
        times
            .windows(2)
            .for_each(|pair| places.push(places[places.len() - 1] + ((pair[1] - pair[0]) / rough).round().max(1.0)));
        let (span, last) = (times[count], places[count]);
        let worst =
            times.iter().zip(&places).map(|(time, place)| (time - place * span / last).abs()).fold(0.0, f64::max);
        let holes = places.windows(2).enumerate().map(|(row, pair)| (row + 1, (pair[1] - pair[0] - 1.0) as usize));
        (worst <= 1.1 * resolution + 0.05 * rough).then(|| Self {
            step: span / last,
            uncertainty: (2.0 * worst / span).max(1e-7),
            missing: holes.filter(|hole| hole.1 > 0).collect(),
        })
    }

    /// The rate, if the axis is in units of `seconds`: the roundest one that the times allow.
    pub fn rate(&self, seconds: f64) -> Hertz {
        let exact = 1.0 / (self.step * seconds);
        let rounded = [1.0, 10.0, 100.0, 1e3, 1e4].map(|scale| (exact * scale).round() / scale);
        Hertz(rounded.into_iter().find(|rate| (rate / exact - 1.0).abs() <= self.uncertainty).unwrap_or(exact))
    }
}

/// The values from the first on, with a clock's passing of midnight or of the hour undone.
fn unwrapped(column: &Column) -> Result<Vec<f64>, Uneven> {
    let mut times: Vec<f64> = Vec::with_capacity(column.values.len());
    let mut offset = -column.values.first().copied().unwrap_or(0.0);
    for (row, &value) in column.values.iter().enumerate() {
        let last = times.last().copied().unwrap_or(0.0);
        let back = last - (value + offset);
        if column.is_clock {
            offset += [3600.0, 86_400.0].into_iter().find(|period| (period - back).abs() < 60.0).unwrap_or(0.0);
        }
        match value + offset {
            time if !time.is_finite() => return Err(Uneven { row, why: "has an empty cell" }),
            time if time < last => return Err(Uneven { row, why: "goes backwards" }),
            time => times.push(time),
        }
    }
    Ok(times)
}

/// The numerator and the denominator of the least-squares slope against the row number.
fn slope_terms(times: &[f64]) -> (f64, f64) {
    let middle = (times.len() - 1) as f64 / 2.0;
    let terms = times.iter().enumerate().map(|(row, time)| (row as f64 - middle, time - times[0]));
    terms.fold((0.0, 0.0), |(rise, run), (x, y)| (rise + x * y, run + x * x))
}
