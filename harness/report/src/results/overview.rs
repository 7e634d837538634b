//! Every detector on every dataset, with a rank over all of them.

use std::cmp::Ordering;

use qrsbench_experiment::stored::ReferenceKind;
use qrsbench_score::rank::{self, Merit};
use rayon::prelude::*;

use super::all::Results;
use super::group::{Footing, Group, Tally};

pub struct Overview<'a> {
    /// Those with reference beats, as indices into the study's datasets.
    pub datasets: Vec<usize>,
    /// Best first.
    pub rows: Vec<Row<'a>>,
}

pub struct Row<'a> {
    pub detector: usize,
    /// Detectors with the same mean rank, as printed, share a place. One that was ranked nowhere has neither.
    pub place: Option<u64>,
    pub mean_rank: Option<f64>,
    /// One for each of the overview's datasets.
    pub standings: Vec<Standing<'a>>,
}

/// One detector on one dataset, on the clean signal and under the first protocol.
#[derive(Clone, Copy, Default)]
pub struct Standing<'a> {
    pub group: Option<&'a Group>,
    pub has_other_leads: bool,
    dataset_counts: bool,
    /// Whether it has fewer records than the detector with the most.
    pub is_partial: bool,
    pub records_not_run: usize,
}

impl<'a> Overview<'a> {
    /// It is `None` unless at least two datasets have scores.
    pub fn of(results: &'a Results<'_>) -> Option<Self> {
        let study = results.study;
        let has_scores = |&dataset: &usize| {
            let is_scored = !matches!(study.datasets[dataset].reference, ReferenceKind::None | ReferenceKind::OwnClean);
            is_scored && !results.ranked(dataset, 0).is_empty()
        };
        let datasets: Vec<usize> = (0..study.datasets.len()).filter(has_scores).collect();
        if datasets.len() < 2 {
            return None;
        }
        let columns: Vec<Vec<Standing<'a>>> = datasets.iter().map(|&dataset| standings(results, dataset)).collect();
        let mut rows = Vec::new();
        for detector in 0..study.detectors.len() {
            let standings: Vec<Standing<'a>> = columns.iter().map(|column| column[detector]).collect();
            if standings.iter().any(|standing| standing.group.is_some() || standing.records_not_run > 0) {
                rows.push(Row { detector, place: None, mean_rank: None, standings });
            }
        }
        rank(&mut rows);
        Some(Self { datasets, rows })
    }
}

fn standings<'a>(results: &'a Results<'_>, dataset: usize) -> Vec<Standing<'a>> {
    let dataset_counts = !results.study.datasets[dataset].is_unranked;
    let mut standings = vec![Standing { dataset_counts, ..Standing::default() }; results.study.detectors.len()];
    let scored = results.ranked(dataset, 0);
    let Some(&(_, main)) = scored.iter().min_by_key(|(_, group)| Footing::of(group)) else { return standings };
    for (detector, group) in scored {
        let has_same_leads =
            |(record, tally): (&usize, &Tally)| main.records.get(record).is_none_or(|other| other.jobs == tally.jobs);
        standings[detector].group = Some(group);
        let is_comparable = group.combines_leads == main.combines_leads && group.records.iter().all(has_same_leads);
        standings[detector].has_other_leads = !is_comparable;
        standings[detector].is_partial = group.records.len() < main.records.len();
    }
    for (detector, standing) in standings.iter_mut().enumerate() {
        standing.records_not_run = results.records_not_run(dataset, detector);
    }
    standings
}

fn rank(rows: &mut [Row<'_>]) {
    let is_ranked = |row: &&Row<'_>| row.standings.iter().any(|standing| standing.is_ranked());
    let mean_rank = |row: &Row<'_>| {
        let others = rows.iter().filter(is_ranked).filter(|other| other.detector != row.detector);
        let duel =
            |other: &Row<'_>| row.standings.iter().zip(&other.standings).filter_map(|(a, b)| a.compare(b)).collect();
        is_ranked(&row).then(|| rank::mean_rank(others.map(duel)))
    };
    let mean_ranks: Vec<Option<f64>> = rows.par_iter().map(mean_rank).collect();
    rows.iter_mut().zip(mean_ranks).for_each(|(row, mean_rank)| row.mean_rank = mean_rank);

    let as_printed = |row: &Row<'_>| row.mean_rank.map_or(u64::MAX, rank::as_printed);
    rows.sort_by_key(as_printed);
    let places = rank::places(&rows.iter().map(as_printed).collect::<Vec<_>>());
    rows.iter_mut().zip(places).for_each(|(row, place)| row.place = row.mean_rank.map(|_| place));
}

impl Standing<'_> {
    pub fn is_ranked(&self) -> bool {
        self.group.is_some() && self.dataset_counts && !self.has_other_leads
    }

    /// `Greater` if this one is better on the records that both have.
    fn compare(&self, other: &Self) -> Option<Ordering> {
        if !self.is_ranked() || !other.is_ranked() {
            return None;
        }
        let (own_group, other_group) = (self.group?, other.group?);
        if !self.is_partial && !other.is_partial {
            return Some(own_group.total.merit().cmp(&other_group.total.merit()));
        }
        let common: Vec<&usize> =
            own_group.records.keys().filter(|record| other_group.records.contains_key(record)).collect();
        let on_common =
            |group: &Group| Merit::new(Some(common.iter().filter_map(|&record| group.records[record].counts).sum()));
        (!common.is_empty()).then(|| on_common(own_group).cmp(&on_common(other_group)))
    }

    pub fn f1(&self) -> Option<f64> {
        self.group?.total.f1()
    }

    pub fn failed(&self) -> usize {
        self.group.map_or(0, |group| group.total.failed)
    }

    pub fn has_only_failures(&self) -> bool {
        self.group.is_some_and(|group| group.total.failed == group.total.jobs)
    }
}

impl Row<'_> {
    /// Its standings on the datasets that count.
    pub fn counted(&self) -> impl Iterator<Item = &Standing<'_>> {
        self.standings.iter().filter(|standing| standing.dataset_counts)
    }

    fn groups(&self) -> impl Iterator<Item = &Group> {
        self.counted().filter_map(|standing| standing.group)
    }

    pub fn worst_dataset_f1(&self) -> Option<f64> {
        self.counted().filter_map(Standing::f1).reduce(f64::min)
    }

    pub fn worst_record_f1(&self) -> Option<f64> {
        self.groups().filter_map(Group::worst_record).map(|(_, f1)| f1).reduce(f64::min)
    }

    /// Millions of samples per second, over the datasets that count.
    pub fn throughput(&self) -> Option<f64> {
        let samples: usize = self.groups().map(|group| group.timed_samples).sum();
        let seconds: f64 = self.groups().map(Group::seconds).sum();
        (samples > 0 && seconds > 0.0).then(|| samples as f64 / seconds / 1e6)
    }
}
