//! Which of several detectors is better, on one dataset and over many.

use std::cmp::Ordering;

use crate::Counts;

/// A greater merit has a higher F1 as it is printed. A failed job costs its missed beats, and nothing more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Merit(Option<u64>);

impl Merit {
    pub fn new(counts: Option<Counts>) -> Self {
        Self(counts.and_then(|counts| counts.f1()).map(as_printed))
    }
}

/// In hundredths, as scores and mean ranks are printed with two decimals.
pub fn as_printed(value: f64) -> u64 {
    (100.0 * value).round() as u64
}

/// The places of values that are sorted best first. Equal ones share a place, as in 1, 2, 2, 4.
pub fn places<T: PartialEq>(sorted: &[T]) -> Vec<u64> {
    let mut places = Vec::new();
    for tied in sorted.chunk_by(T::eq) {
        places.resize(places.len() + tied.len(), places.len() as u64 + 1);
    }
    places
}

/// A detector's mean rank is 1, plus for each other detector the share of their common datasets on which the other is
/// better. `duels` has, for each other detector, how this one compares with it on each of those datasets.
///
/// A tie counts as half, and so does having no dataset in common. If every detector ran on everything, this is the
/// plain mean of its ranks. If not, a detector gains nothing by missing a hard dataset.
pub fn mean_rank(duels: impl Iterator<Item = Vec<Ordering>>) -> f64 {
    let lost = |order: &Ordering| match order {
        Ordering::Less => 1.0,
        Ordering::Equal => 0.5,
        Ordering::Greater => 0.0,
    };
    let share_lost = |duel: Vec<Ordering>| {
        if duel.is_empty() { 0.5 } else { duel.iter().map(lost).sum::<f64>() / duel.len() as f64 }
    };
    1.0 + duels.map(share_lost).sum::<f64>()
}
