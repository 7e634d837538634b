//! The 95 % interval of a gross score.
//!
//! The beats of one patient are far from independent, and a few patients hold most of the errors. So the spread is
//! measured by leaving out one patient at a time (the jackknife), on the logarithm of the errors' odds.

use crate::{Counts, Moments};

/// With fewer patients than this, an interval would be far too narrow.
pub const MIN_PATIENTS: usize = 5;

/// A confidence interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    /// The lower limit.
    pub low: f64,
    /// The upper limit.
    pub high: f64,
}

/// The intervals of the gross scores of one detector, in per cent.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Intervals {
    /// That of the sensitivity.
    pub se: Option<Interval>,
    /// That of the positive predictivity.
    pub ppv: Option<Interval>,
    /// That of F1.
    pub f1: Option<Interval>,
}

impl Intervals {
    /// Each of `patients` is the sum over one patient's records. There are no intervals with fewer than [`MIN_PATIENTS`].
    pub fn of(patients: &[Counts]) -> Self {
        Self {
            se: jackknife(patients.iter().map(|counts| (counts.tp, counts.fn_)).collect()),
            ppv: jackknife(patients.iter().map(|counts| (counts.tp, counts.fp)).collect()),
            f1: jackknife(patients.iter().map(|counts| (2 * counts.tp, counts.fp + counts.fn_)).collect()),
        }
    }
}

/// The interval of hits / (hits + errors), from each patient's hits and errors.
fn jackknife(patients: Vec<(u64, u64)>) -> Option<Interval> {
    let hits: u64 = patients.iter().map(|patient| patient.0).sum();
    let errors: u64 = patients.iter().map(|patient| patient.1).sum();
    if patients.len() < MIN_PATIENTS || hits + errors == 0 {
        return None;
    }
    // A count of 0 has no logarithm, so half a beat stands in for it.
    let positive = |count: u64| (count as f64).max(0.5);
    let log_odds = |hits, errors| (positive(errors) / positive(hits)).ln();
    let left_out: Moments = patients.iter().map(|patient| log_odds(hits - patient.0, errors - patient.1)).collect();
    let count = patients.len() as f64;
    let between_patients = left_out.sd()? * (count - 1.0) / count.sqrt();
    // Even patients who are all alike leave the chance of single beats.
    let between_beats = (1.0 / positive(hits) + 1.0 / positive(errors)).sqrt();

    let margin = student_t(count - 1.0) * between_patients.max(between_beats);
    let score = |shift: f64| 100.0 / (1.0 + (log_odds(hits, errors) + shift).exp());
    Some(Interval {
        low: if hits == 0 { 0.0 } else { score(margin) },
        high: if errors == 0 { 100.0 } else { score(-margin) },
    })
}

/// The 97.5th percentile of Student's t, by its series in 1 / `freedom`. From 4 on, it is right to 0.001.
fn student_t(freedom: f64) -> f64 {
    [1.5895, 2.5558, 2.8225, 2.3723, 1.96].iter().fold(0.0, |sum, term| sum / freedom + term)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_are_those_worked_out_by_hand() {
        // Without each patient the odds are 100, 100, 100, 100 and 40 to 4000. Their logarithms have an SD of 0.4098,
        // so the margin around 110 to 5000 is 2.776 × 0.4098 × 4 / √5 = 2.035.
        let patients = [10, 10, 10, 10, 70].map(|fn_| Counts { tp: 1000, fp: 0, fn_ });
        let Intervals { se, ppv, .. } = Intervals::of(&patients);
        assert!((se.unwrap().low - 85.59).abs() < 0.02 && (se.unwrap().high - 99.713).abs() < 0.002, "{se:?}");
        assert!(ppv.unwrap().high == 100.0 && ppv.unwrap().low < 99.9);
        assert_eq!(Intervals::of(&patients[1..]), Intervals::default());
        assert!((student_t(16.0) - 2.120).abs() < 0.001);
    }
}
