use std::cmp::Reverse;
use std::ops::AddAssign;

use qrsbench_api::median;
use serde::{Deserialize, Serialize};

/// True positives, false positives and false negatives. The ratios are in per cent.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    /// The reference marks that were found.
    pub tp: u64,
    /// The detections that belong to no reference mark.
    pub fp: u64,
    /// The reference marks that were missed.
    #[serde(rename = "fn")]
    pub fn_: u64,
}

fn per_cent(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| 100.0 * part as f64 / whole as f64)
}

impl Counts {
    /// The number of reference marks.
    pub fn reference(&self) -> u64 {
        self.tp + self.fn_
    }

    /// Sensitivity: the share of the reference marks that were found.
    pub fn se(&self) -> Option<f64> {
        per_cent(self.tp, self.reference())
    }

    /// Positive predictivity (+P): the share of the detections that are true.
    pub fn ppv(&self) -> Option<f64> {
        per_cent(self.tp, self.tp + self.fp)
    }

    /// The harmonic mean of Se and +P.
    pub fn f1(&self) -> Option<f64> {
        per_cent(2 * self.tp, 2 * self.tp + self.fp + self.fn_)
    }

    /// False and missed beats, per hundred reference beats.
    pub fn error_rate(&self) -> Option<f64> {
        per_cent(self.fp + self.fn_, self.reference())
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        *self = Self { tp: self.tp + other.tp, fp: self.fp + other.fp, fn_: self.fn_ + other.fn_ };
    }
}

impl std::iter::Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        let mut total = Self::default();
        counts.for_each(|counts| total += counts);
        total
    }
}

/// The median as statistics books have it: of two middle values, their mean.
pub(crate) fn middle(mut values: Vec<f64>) -> Option<f64> {
    let mut reversed: Vec<Reverse<f64>> = values.iter().copied().map(Reverse).collect();
    Some(median(&mut values)?.midpoint(median(&mut reversed)?.0))
}

/// Sums from which the mean and spread of values follow, and which can be pooled.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    /// The number of values.
    pub count: u64,
    sum: f64,
    squares: f64,
}

impl Moments {
    /// Adds a value.
    pub fn push(&mut self, value: f64) {
        *self += Self { count: 1, sum: value, squares: value * value };
    }

    /// The mean, or `None` if there are no values.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }

    /// The sample standard deviation.
    pub fn sd(&self) -> Option<f64> {
        let n = self.count as f64;
        (self.count > 1).then(|| ((self.squares - self.sum * self.sum / n).max(0.0) / (n - 1.0)).sqrt())
    }

    /// The root mean square.
    pub fn rms(&self) -> Option<f64> {
        (self.count > 0).then(|| (self.squares / self.count as f64).sqrt())
    }
}

impl AddAssign for Moments {
    fn add_assign(&mut self, other: Self) {
        *self =
            Self { count: self.count + other.count, sum: self.sum + other.sum, squares: self.squares + other.squares };
    }
}

impl std::iter::Sum for Moments {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut total = Self::default();
        parts.for_each(|part| total += part);
        total
    }
}

impl FromIterator<f64> for Moments {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut moments = Self::default();
        values.into_iter().for_each(|value| moments.push(value));
        moments
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_are_undefined_without_a_denominator() {
        let nothing_found = Counts { tp: 0, fp: 0, fn_: 5 };
        assert_eq!((nothing_found.se(), nothing_found.ppv(), nothing_found.f1()), (Some(0.0), None, Some(0.0)));
        assert_eq!((Counts::default().f1(), Counts::default().error_rate()), (None, None));
        assert_eq!(Moments::from_iter([3.0]).sd(), None);
        assert_eq!(Moments::from_iter([1.0, 3.0, 5.0]).sd(), Some(2.0));
    }
}
