//! The intervals of version 0.1.0, by resampling patients. They cover the truth too seldom, and no report uses them.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Counts;
pub use crate::Interval;

/// How many times the patients are drawn.
pub const RESAMPLES: usize = 2000;

/// The percentile intervals of gross Se, +P and F1. `None` with fewer than two records.
#[deprecated = "it is too narrow; use `Intervals::of`"]
pub fn se_ppv_f1(records: &[Counts]) -> [Option<Interval>; 3] {
    let totals: Vec<Counts> = resample(records.len(), |draw| draw.iter().map(|&index| records[index]).sum());
    [Counts::se, Counts::ppv, Counts::f1].map(|metric| percentiles(totals.iter().filter_map(metric).collect()))
}

/// The interval of the first detector's gross F1 less the second's, drawing the same records for both.
#[deprecated = "it is too narrow with few patients or many comparisons; use `verdict::difference`"]
pub fn f1_difference(records: &[(Counts, Counts)]) -> Option<Interval> {
    let differences = resample(records.len(), |draw| {
        let first: Counts = draw.iter().map(|&index| records[index].0).sum();
        let second: Counts = draw.iter().map(|&index| records[index].1).sum();
        Some(first.f1()? - second.f1()?)
    });
    percentiles(differences.into_iter().flatten().collect())
}

fn resample<T>(records: usize, statistic: impl Fn(&[usize]) -> T) -> Vec<T> {
    if records < 2 {
        return Vec::new();
    }
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut draw = vec![0; records];
    let mut values = Vec::with_capacity(RESAMPLES);
    for _ in 0..RESAMPLES {
        draw.fill_with(|| rng.random_range(0..records));
        values.push(statistic(&draw));
    }
    values
}

fn percentiles(mut values: Vec<f64>) -> Option<Interval> {
    let last = values.len().checked_sub(1)?;
    let mut at = |rank: usize| *values.select_nth_unstable_by(rank, f64::total_cmp).1;
    Some(Interval { low: at(last / 40), high: at(last - last / 40) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[expect(deprecated)]
    fn the_interval_is_as_wide_as_theory_says() {
        // Se is 80 or 100 %, so its mean over 100 records has a standard error of 1 point.
        let records: Vec<_> =
            (0..100).map(|i| Counts { tp: 80 + 20 * (i % 2), fp: 0, fn_: 20 - 20 * (i % 2) }).collect();
        let Interval { low, high } = se_ppv_f1(&records)[0].unwrap();
        assert!((low - 88.04).abs() < 0.3 && (high - 91.96).abs() < 0.3, "{low} to {high}");
        assert_eq!(se_ppv_f1(&records[..1]), [None; 3]);
    }

    #[test]
    #[expect(deprecated)]
    fn pairing_shows_a_small_steady_gap_between_very_different_records() {
        let pair =
            |missed| (Counts { tp: 100 - missed, fp: 0, fn_: missed }, Counts { tp: 100 - missed, fp: 1, fn_: missed });
        assert!(f1_difference(&[0, 10, 50, 70].map(pair)).unwrap().low > 0.0);
    }
}
