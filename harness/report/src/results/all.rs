//! All groups of a run.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use qrsbench_api::Point;
use qrsbench_experiment::stored::{
    DescribedDetector, DescribedStudy, Description, Met, Outcome, StoredRun, Strip, Unit,
};
use rayon::prelude::*;

use super::group::Group;

const MAX_LISTED_FAILURES: usize = 200;
const WORST_STRIPS: usize = 2;
/// The index of the clean signal among the conditions.
pub const CLEAN: usize = 0;

/// What a group is of. All repeats of a noise level go under the first of their conditions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub dataset: usize,
    pub protocol: usize,
    pub condition: usize,
    pub detector: usize,
}

impl Key {
    /// On the clean signal, and under the first protocol.
    pub fn clean(dataset: usize, detector: usize) -> Self {
        Self { dataset, protocol: 0, condition: CLEAN, detector }
    }
}

/// A strip, and the job that it is from.
pub struct JobStrip {
    pub dataset: usize,
    pub record: usize,
    pub detector: usize,
    pub condition: usize,
    pub lead: String,
    pub strip: Strip,
}

/// The jobs of one detector on one dataset that were not run. They are in no group.
pub struct NotRun {
    /// The indices of their records.
    pub records: BTreeSet<usize>,
    /// The reason for the first of them.
    pub reason: String,
}

pub struct Results<'a> {
    pub run: &'a StoredRun,
    pub description: &'a Description,
    pub study: &'a DescribedStudy,
    pub groups: BTreeMap<Key, Group>,
    /// By dataset, detector and condition.
    pub worst: BTreeMap<(usize, usize, usize), Vec<JobStrip>>,
    pub drawings: Vec<JobStrip>,
    pub failures: Vec<Outcome>,
    pub failed: usize,
    /// By dataset and detector.
    pub not_run: BTreeMap<(usize, usize), NotRun>,
    /// For each condition, the first that has the same noise and level.
    first_repeat: Vec<usize>,
    /// The groups that score best in their grid on the clean signal.
    grid_winners: Vec<Key>,
}

impl<'a> Results<'a> {
    pub fn new(run: &'a StoredRun) -> Self {
        let study = &run.description.study;
        let mut firsts = BTreeMap::new();
        let mut first_repeat = Vec::new();
        for (index, condition) in study.conditions.iter().enumerate() {
            first_repeat.push(*firsts.entry((&condition.noise, condition.level.map(f64::to_bits))).or_insert(index));
        }
        Self {
            run,
            description: &run.description,
            study,
            groups: BTreeMap::new(),
            worst: BTreeMap::new(),
            drawings: Vec::new(),
            failures: Vec::new(),
            failed: 0,
            not_run: BTreeMap::new(),
            first_repeat,
            grid_winners: Vec::new(),
        }
    }

    pub fn add(&mut self, mut outcome: Outcome) {
        let Outcome { dataset, record, detector, condition, .. } = outcome;
        if let Some(reason) = outcome.not_run {
            let not_run = self.not_run.entry((dataset, detector));
            not_run.or_insert(NotRun { records: BTreeSet::new(), reason }).records.insert(record);
            return;
        }
        let patient = &self.study.datasets[dataset].patients[record];
        for protocol in 0..self.study.protocols.len() {
            let key = Key { dataset, protocol, condition: self.first_repeat[outcome.condition], detector };
            self.groups.entry(key).or_default().add(&outcome, protocol, patient);
        }
        let of_job = |strip| JobStrip { dataset, record, detector, condition, lead: outcome.lead.clone(), strip };
        self.drawings.extend(outcome.drawings.drain(..).map(of_job));
        if let Some(strip) = outcome.worst.take() {
            let worst = self.worst.entry((dataset, detector, condition)).or_default();
            worst.push(of_job(strip));
            worst.sort_by_key(|shown| Reverse(shown.strip.false_beats.len() + shown.strip.missed_beats.len()));
            worst.dedup_by_key(|shown| shown.record);
            worst.truncate(if condition == CLEAN { WORST_STRIPS } else { 1 });
        }
        // A chosen row only repeats the failures of its grid.
        if outcome.failure.is_some() && !self.run.is_chosen_row(detector) {
            self.failed += 1;
            if self.failed <= MAX_LISTED_FAILURES {
                self.failures.push(outcome);
            }
        }
    }

    pub fn finish(&mut self) {
        self.groups.par_iter_mut().for_each(|(_, group)| group.finish());
        for dataset in 0..self.study.datasets.len() {
            for protocol in 0..self.study.protocols.len() {
                let ranked = self.ranked(dataset, protocol);
                let winners = self.study.grids.iter().filter_map(|grid| {
                    let &(detector, _) = ranked.iter().find(|(detector, _)| grid.detectors.contains(detector))?;
                    Some(Key { dataset, protocol, condition: CLEAN, detector })
                });
                let winners: Vec<Key> = winners.collect();
                self.grid_winners.extend(winners);
            }
        }
    }

    /// Whether this setting is the best of its grid on the very data that it is scored on.
    pub fn is_best_of_grid(&self, key: Key) -> bool {
        self.grid_winners.contains(&Key { condition: CLEAN, ..key })
    }

    /// Each detector's group under one condition, in the config's order.
    pub fn at(&self, dataset: usize, protocol: usize, condition: usize) -> Vec<(usize, &Group)> {
        let key = |detector| Key { dataset, protocol, condition, detector };
        self.groups.range(key(0)..=key(usize::MAX)).map(|(key, group)| (key.detector, group)).collect()
    }

    /// The detectors with beat scores on the clean signal, best first.
    pub fn ranked(&self, dataset: usize, protocol: usize) -> Vec<(usize, &Group)> {
        let mut groups = self.at(dataset, protocol, CLEAN);
        groups.retain(|(_, group)| group.total.counts.is_some() || group.total.failed == group.total.jobs);
        let f1 = |group: &Group| group.total.f1().unwrap_or(-1.0);
        groups.sort_by(|(_, a), (_, b)| f1(b).total_cmp(&f1(a)));
        groups
    }

    /// Each noise entry's levels from mild to harsh, as conditions.
    pub fn sweeps(&self) -> Vec<Vec<usize>> {
        let conditions = &self.study.conditions;
        let firsts: Vec<usize> = (1..conditions.len()).filter(|&index| self.first_repeat[index] == index).collect();
        let harshness = |&index: &usize| {
            let level = conditions[index].level.unwrap_or(0.0);
            if conditions[index].unit().is_some_and(Unit::is_harsher_when_lower) { -level } else { level }
        };
        let mut sweeps: Vec<Vec<usize>> =
            firsts.chunk_by(|&a, &b| conditions[a].noise == conditions[b].noise).map(<[_]>::to_vec).collect();
        sweeps.iter_mut().for_each(|levels| levels.sort_by(|a, b| harshness(a).total_cmp(&harshness(b))));
        sweeps
    }

    /// The label of each dataset of hearts that are not human, with how many times faster they are.
    pub fn heart_speeds(&self) -> impl Iterator<Item = (&String, f64)> {
        self.study.datasets.iter().filter_map(|dataset| Some((&dataset.label, dataset.heart_speed?)))
    }

    pub fn has_added_noise(&self) -> bool {
        self.study.conditions.len() > 1
    }

    pub fn repeats(&self, condition: usize) -> usize {
        self.first_repeat.iter().filter(|&&first| first == condition).count()
    }

    /// The points that the detector marks at all, and that the dataset has a reference for.
    pub fn scored_points(&self, dataset: usize, detector: usize) -> Vec<Point> {
        let Some(clean) = self.groups.get(&Key::clean(dataset, detector)) else { return Vec::new() };
        let is_marked =
            |&point: &Point| clean.total.point(point).is_some_and(|score| score.counts.tp + score.counts.fp > 0);
        Point::ALL.into_iter().filter(is_marked).collect()
    }

    /// How many of the group's records are of patients that the detector was trained on.
    pub fn trained_records(&self, key: Key) -> usize {
        self.count_among(key, self.study.detectors[key.detector].training.records_of(key.dataset))
    }

    /// The same for tuning. It is `None` if the run did not record that.
    pub fn tuned_records(&self, key: Key) -> Option<usize> {
        let tuning = self.study.detectors[key.detector].tuning.as_ref()?;
        Some(self.count_among(key, tuning.records_of(key.dataset)))
    }

    fn count_among(&self, key: Key, names: &[String]) -> usize {
        let Some(group) = self.groups.get(&key) else { return 0 };
        group
            .records
            .keys()
            .filter(|&&record| names.contains(&self.study.datasets[key.dataset].records[record]))
            .count()
    }

    /// The detector's label, with its own leads if it has any.
    pub fn label(&self, detector: usize) -> String {
        let DescribedDetector { label, leads, .. } = &self.study.detectors[detector];
        if leads.is_empty() { label.clone() } else { format!("{label}, lead {}", leads.join("+")) }
    }

    pub fn records_not_run(&self, dataset: usize, detector: usize) -> usize {
        self.not_run.get(&(dataset, detector)).map_or(0, |not_run| not_run.records.len())
    }

    pub fn has_met_patients(&self, detector: usize, dataset: usize) -> Met {
        self.study.detectors[detector].met(|exposure| !exposure.records_of(dataset).is_empty())
    }

    pub fn has_met_noise(&self, detector: usize, condition: usize) -> Met {
        self.study.detectors[detector].met(|exposure| exposure.noises.contains(&self.study.conditions[condition].noise))
    }

    /// Dataset, record and lead, detector and noise, cause.
    pub fn describe_failure(&self, outcome: &Outcome) -> [String; 4] {
        let (dataset, condition) = (&self.study.datasets[outcome.dataset], &self.study.conditions[outcome.condition]);
        let noise = condition.level.map(|level| format!(" under {} {level}", condition.noise)).unwrap_or_default();
        [
            dataset.label.clone(),
            format!("{} lead {}", dataset.records[outcome.record], outcome.lead),
            format!("{}{noise}", self.study.detectors[outcome.detector].spec),
            outcome.failure.clone().unwrap_or_default(),
        ]
    }
}
