//! Whether one detector is really better than another.
//!
//! If two detectors are equally good, each patient is as likely to favour the one as the other. That holds however
//! unevenly the errors are spread, so it gives an exact test: swap the two detectors in some of the patients, and see
//! how often the gap is as large as the real one. The interval here holds the differences that this test would accept.
//! Its limits are percentiles of the difference over random halves of the patients (Hartigan's subsample method).
//!
//! A table holds many comparisons, so the risk of a false verdict is shared out among them (Bonferroni's correction).

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Counts, Interval};

/// One table in this many may call a gap clear where the detectors differ only by chance.
const TABLES_PER_FALSE_VERDICT: usize = 20;
/// Up to this many patients, every subset of them is used instead of random ones.
const MAX_PATIENTS_IN_FULL: usize = 14;
/// Random subsets are drawn until this many lie beyond each limit, within the two bounds below.
const SUBSETS_BEYOND_LIMIT: usize = 10;
const MIN_SUBSETS: usize = 4_000;
const MAX_SUBSETS: usize = 400_000;

/// The gross F1 of one detector less that of another, in points.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// The difference over all patients.
    pub points: f64,
    /// Its interval. It is `None` if there are too few patients for this many comparisons.
    pub interval: Option<Interval>,
}

impl Difference {
    /// Whether the gap is too large to be chance.
    pub fn is_clear(&self) -> bool {
        self.interval.is_some_and(|interval| interval.low > 0.0 || interval.high < 0.0)
    }
}

/// Compares two detectors' counts for each patient, as one of `comparisons` that a reader could pick from.
///
/// With 95 % confidence, the intervals of all those comparisons hold at once. It is `None` if an F1 is undefined.
pub fn difference(patients: &[(Counts, Counts)], comparisons: usize) -> Option<Difference> {
    let first: Counts = patients.iter().map(|patient| patient.0).sum();
    let second: Counts = patients.iter().map(|patient| patient.1).sum();
    let points = first.f1()? - second.f1()?;
    Some(Difference { points, interval: interval(&shares(patients, first, second), comparisons) })
}

/// The fewest patients that allow a verdict, or `None` if there are too many comparisons for any number.
///
/// With fewer, it could be chance even if every patient favoured the same detector.
pub fn patients_needed(comparisons: usize) -> Option<usize> {
    let tails = tails(comparisons);
    (tails <= MAX_SUBSETS).then(|| tails.next_power_of_two().ilog2() as usize)
}

/// Each limit of an interval may be wrong once in this many times.
fn tails(comparisons: usize) -> usize {
    comparisons.max(1).saturating_mul(2 * TABLES_PER_FALSE_VERDICT)
}

/// What some patients add to the difference. For all patients together, `gap / weight` is the difference itself.
#[derive(Debug, Clone, Copy, Default)]
struct Share {
    /// It changes its sign, and nothing else, if the two detectors are swapped in these patients.
    gap: f64,
    weight: f64,
}

impl std::ops::Add for Share {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { gap: self.gap + other.gap, weight: self.weight + other.weight }
    }
}

/// F1 is a ratio, 2 TP / (2 TP + FP + FN). This splits the difference of two such ratios into a sum over patients.
fn shares(patients: &[(Counts, Counts)], first: Counts, second: Counts) -> Vec<Share> {
    let numerator = |counts: Counts| (2 * counts.tp) as f64;
    let denominator = |counts: Counts| (2 * counts.tp + counts.fp + counts.fn_) as f64;
    let both = denominator(first) + denominator(second);
    let pooled_f1 = (numerator(first) + numerator(second)) / both;
    let weight_per_mark = 2.0 * denominator(first) * denominator(second) / (both * both);
    let above_pooled = |counts: Counts| numerator(counts) - pooled_f1 * denominator(counts);

    let share = |&(first, second): &(Counts, Counts)| Share {
        gap: 100.0 * (above_pooled(first) - above_pooled(second)),
        weight: weight_per_mark * (denominator(first) + denominator(second)),
    };
    patients.iter().map(share).filter(|share| share.weight > 0.0).collect()
}

fn interval(shares: &[Share], comparisons: usize) -> Option<Interval> {
    if shares.len() < patients_needed(comparisons)? {
        return None;
    }
    let tails = tails(comparisons);
    let subsets = if shares.len() <= MAX_PATIENTS_IN_FULL {
        all_subsets(shares)
    } else {
        random_subsets(shares, (SUBSETS_BEYOND_LIMIT * tails).clamp(MIN_SUBSETS, MAX_SUBSETS))
    };
    let filled = subsets.iter().filter(|subset| subset.weight > 0.0);
    let mut differences: Vec<f64> = filled.map(|subset| subset.gap / subset.weight).collect();

    // The values cut the line into parts that are equally likely to hold the true difference.
    let parts = differences.len() + 1;
    let beyond_limit = (parts / tails).checked_sub(1)?;
    let last = differences.len() - 1;
    let mut at = |rank: usize| *differences.select_nth_unstable_by(rank, f64::total_cmp).1;
    Some(Interval { low: at(beyond_limit), high: at(last - beyond_limit) })
}

/// The sum of every subset. Bit `i` of a subset's index says whether it holds share `i`.
fn all_subsets(shares: &[Share]) -> Vec<Share> {
    let mut subsets = vec![Share::default()];
    for &share in shares {
        for index in 0..subsets.len() {
            subsets.push(subsets[index] + share);
        }
    }
    subsets
}

fn random_subsets(shares: &[Share], count: usize) -> Vec<Share> {
    // One random byte then picks among eight patients at once.
    let groups: Vec<Vec<Share>> = shares.chunks(8).map(all_subsets).collect();
    let mut picks = vec![0u8; groups.len()];
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut subsets = Vec::with_capacity(count);
    for _ in 0..count {
        rng.fill_bytes(&mut picks);
        let parts = groups.iter().zip(&picks).map(|(group, &pick)| group[usize::from(pick) % group.len()]);
        subsets.push(parts.fold(Share::default(), |sum, part| sum + part));
    }
    subsets
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    const DETECTORS: usize = 6;
    const PAIRS: usize = DETECTORS * (DETECTORS - 1) / 2;

    /// As in real databases, most patients are easy and a few hold most of the errors.
    fn simulated_study(patients: usize, first_errs_less: f64, rng: &mut impl Rng) -> Vec<[Counts; DETECTORS]> {
        let mut study = Vec::new();
        for _ in 0..patients {
            let beats: u64 = rng.random_range(1500..3000);
            let difficulty = 10f64.powf(rng.random_range(0.0..2.3));
            study.push(std::array::from_fn(|detector| {
                let scale = if detector == 0 { difficulty / first_errs_less } else { difficulty };
                let [fp, fn_] = [(); 2].map(|()| (scale * 3f64.powf(rng.random_range(-1.0..1.0))) as u64);
                Counts { tp: beats - fn_, fp, fn_ }
            }));
        }
        study
    }

    fn has_clear_gap(study: &[[Counts; DETECTORS]]) -> bool {
        let mut pairs = (0..DETECTORS).flat_map(|first| (first + 1..DETECTORS).map(move |second| (first, second)));
        pairs.any(|(first, second)| {
            let patients: Vec<_> = study.iter().map(|patient| (patient[first], patient[second])).collect();
            difference(&patients, PAIRS).unwrap().is_clear()
        })
    }

    fn per_cent_with_clear_gap(studies: usize, patients: usize, first_errs_less: f64) -> f64 {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let clear = (0..studies).filter(|_| has_clear_gap(&simulated_study(patients, first_errs_less, &mut rng)));
        100.0 * clear.count() as f64 / studies as f64
    }

    #[test]
    fn among_six_equal_detectors_at_most_one_table_in_twenty_has_a_clear_gap() {
        for patients in [2, 10, 30] {
            let per_cent = per_cent_with_clear_gap(500, patients, 1.0);
            println!("{patients} patients: {per_cent} % of the tables have a false verdict");
            assert!(per_cent <= 5.0);
        }
    }

    #[test]
    fn a_detector_with_a_third_of_the_errors_is_nearly_always_told_apart() {
        let per_cent = per_cent_with_clear_gap(100, 30, 3.0);
        println!("{per_cent} % of the tables show the gap");
        assert!(per_cent >= 95.0);
    }

    #[test]
    fn one_comparison_needs_six_patients_who_all_agree() {
        let patient = (Counts { tp: 100, fp: 0, fn_: 0 }, Counts { tp: 90, fp: 10, fn_: 10 });
        assert_eq!([1, 15, 1_000_000].map(patients_needed), [Some(6), Some(10), None]);
        assert_eq!(difference(&[patient; 5], 1), Some(Difference { points: 10.0, interval: None }));
        let Interval { low, high } = difference(&[patient; 6], 1).unwrap().interval.unwrap();
        assert!((low - 10.0).abs() < 1e-9 && (high - 10.0).abs() < 1e-9);
        assert!(!difference(&[(patient.0, patient.0); 40], 1).unwrap().is_clear());
    }
}
