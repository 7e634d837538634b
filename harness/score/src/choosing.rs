//! Choosing a grid's setting on some patients, to score it on others.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::Counts;

/// The counts of one dataset, by patient and then by setting.
pub type PatientCounts = BTreeMap<String, HashMap<usize, Counts>>;

/// The setting with the highest gross F1 on some patients. Of equals, the first wins.
#[derive(Debug, Clone, Copy)]
pub struct Best {
    pub setting: usize,
    /// The fold that it is for, counted from 1, if folds were used.
    pub fold: Option<usize>,
    /// How many patients it was chosen on.
    pub patients: usize,
    pub f1: f64,
}

/// For each of `patients`, the best of `grid` on the other folds. `lot` gives each patient a random number.
pub fn by_folds(
    counts: &PatientCounts,
    grid: &[usize],
    patients: &[String],
    folds: usize,
    lot: impl Fn(&str) -> u64,
) -> Vec<Option<Best>> {
    let fold_of = deal_into_folds(patients, folds, lot);
    let best_without =
        |fold: usize| Some(Best { fold: Some(fold + 1), ..best(counts, grid, |patient| fold_of[patient] != fold)? });
    let settings: Vec<_> = (0..folds.min(fold_of.len())).map(best_without).collect();
    patients.iter().map(|patient| settings[fold_of[patient.as_str()]]).collect()
}

/// For each of `patients`, the best of `grid` on another dataset, without that patient.
pub fn on_other_dataset(counts: &PatientCounts, grid: &[usize], patients: &[String]) -> Vec<Option<Best>> {
    let best_on_all = best(counts, grid, |_| true);
    let setting = |patient: &String| {
        if counts.contains_key(patient) { best(counts, grid, |other| other != patient) } else { best_on_all }
    };
    patients.iter().map(setting).collect()
}

fn best(counts: &PatientCounts, grid: &[usize], is_used: impl Fn(&str) -> bool) -> Option<Best> {
    let used: Vec<_> = counts.iter().filter(|(patient, _)| is_used(patient)).collect();
    let mut best: Option<Best> = None;
    for &setting in grid {
        let total: Counts = used.iter().filter_map(|(_, counts)| counts.get(&setting).copied()).sum();
        if let Some(f1) = total.f1()
            && best.is_none_or(|best| f1 > best.f1)
        {
            best = Some(Best { setting, fold: None, patients: used.len(), f1 });
        }
    }
    best
}

/// Each patient's fold, counted from 0. It depends on the lots and on who the patients are, and on nothing else.
fn deal_into_folds(patients: &[String], count: usize, lot: impl Fn(&str) -> u64) -> HashMap<&str, usize> {
    let shuffled: BTreeSet<(u64, &str)> = patients.iter().map(|patient| (lot(patient), patient.as_str())).collect();
    shuffled.into_iter().enumerate().map(|(place, (_, patient))| (patient, place % count)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folds_are_even_and_follow_the_lots_but_not_the_order() {
        let lots = |step: u64| move |patient: &str| patient.parse::<u64>().unwrap() * step % 11;
        let mut patients: Vec<String> = (0..20).map(|record| (record / 2).to_string()).collect();
        let before = patients.clone();
        patients.reverse();
        let folds = deal_into_folds(&patients, 5, lots(3));
        assert!((0..5).all(|fold| folds.values().filter(|&&own| own == fold).count() == 2));
        assert_eq!(folds, deal_into_folds(&before, 5, lots(3)));
        assert_ne!(folds, deal_into_folds(&before, 5, lots(7)));
    }
}
