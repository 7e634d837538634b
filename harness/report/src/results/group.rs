//! The sums over one detector's jobs on one dataset, at one noise level, under one protocol.

use std::collections::BTreeMap;

use qrsbench_api::Point;
use qrsbench_experiment::stored::{Outcome, Qt, Scores, WINDOWS_MS};
use qrsbench_score::rank::Merit;
use qrsbench_score::{BeatScore, Counts, Intervals, Moments, PointScore, Precision, Stretch, WaveInterval};

/// The sums over some jobs.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    pub jobs: usize,
    pub failed: usize,
    pub counts: Option<Counts>,
    pub timing: Moments,
    /// One for each point. It is empty if no waves were scored.
    pub waves: Vec<PointScore>,
    /// The detector's time for each job that was timed.
    pub seconds: Moments,
}

#[derive(Debug, Default)]
pub struct Group {
    pub total: Tally,
    /// By the record's index.
    pub records: BTreeMap<usize, Tally>,
    /// The counts of each patient's records together.
    pub patients: BTreeMap<String, Counts>,
    /// The counts of each lead, in the order in which the leads were met.
    pub leads: Vec<(String, Counts)>,
    pub combines_leads: bool,
    pub beats: BeatScore,
    pub intervals: Intervals,
    /// The counts in each rhythm that the reference names.
    rhythms: BTreeMap<String, Counts>,
    /// How many errors there are of each kind.
    pub causes: Vec<u64>,
    /// The errors of each wave interval.
    wave_intervals: Vec<Moments>,
    /// The length of the signals, and how much of that was left out of the scoring.
    pub duration_s: f64,
    pub left_out_s: f64,
    /// It is `None` where the run did not measure them.
    pub extremes: Option<Extremes>,
    pub precision: PrecisionSums,
    pub timed_samples: usize,
    pub by_window: Vec<Counts>,
    pub qt: Vec<Qt>,
    /// The counts against each earlier detector.
    pub agreement: BTreeMap<usize, Counts>,
}

/// Two detectors with the same footing were scored on the same beats. That of the dataset's main table is the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Footing {
    combines_leads: bool,
    record_count: std::cmp::Reverse<usize>,
    jobs: usize,
    records: Vec<usize>,
}

impl Footing {
    pub fn of(group: &Group) -> Self {
        Self {
            combines_leads: group.combines_leads,
            record_count: std::cmp::Reverse(group.records.len()),
            jobs: group.total.jobs,
            records: group.records.keys().copied().collect(),
        }
    }
}

/// The longest runs of mistakes, and the damage to the rhythm.
#[derive(Debug, Default)]
pub struct Extremes {
    pub blind: Option<RecordStretch>,
    pub phantom: Option<RecordStretch>,
    /// One value for each RR interval.
    pub rr_ms: Moments,
    /// RMSSD and SDNN, and then both over normal-to-normal intervals. Each has one value for each job.
    variability_ms: [Moments; 4],
}

#[derive(Debug, Clone, Copy)]
pub struct RecordStretch {
    pub record: usize,
    pub stretch: Stretch,
}

/// `cpsc2019` has one value for each strip, and the other moments have one for each job.
#[derive(Debug, Default)]
pub struct PrecisionSums {
    pub delay_ms: Moments,
    pub without_delay: [Counts; 2],
    pub cpsc2019: Moments,
    pub jf: Moments,
    /// Whether those two were worked out by the rules of version 0.1.0.
    pub is_outdated: bool,
}

impl Tally {
    fn add(&mut self, outcome: &Outcome, scores: &Scores) {
        self.jobs += 1;
        self.failed += usize::from(outcome.failure.is_some());
        if let Some(beats) = scores.beats {
            *self.counts.get_or_insert_default() += beats.counts;
            self.timing += beats.timing;
        }
        add_each(&mut self.waves, &scores.waves);
        self.seconds += outcome.detect_s.into_iter().collect();
    }

    pub fn point(&self, point: Point) -> Option<&PointScore> {
        self.waves.get(point as usize).filter(|score| score.counts.reference() > 0)
    }

    pub fn f1(&self) -> Option<f64> {
        self.counts?.f1()
    }

    pub fn merit(&self) -> Merit {
        Merit::new(self.counts)
    }
}

impl Extremes {
    fn add(&mut self, record: usize, scores: &Scores) {
        for (longest, stretch) in [(&mut self.blind, scores.blind), (&mut self.phantom, scores.phantom)] {
            if let Some(stretch) = stretch
                && longest.is_none_or(|longest| stretch.seconds > longest.stretch.seconds)
            {
                *longest = Some(RecordStretch { record, stretch });
            }
        }
        if let Some(rhythm) = scores.rhythm {
            self.rr_ms += rhythm.rr_ms;
            let errors = [rhythm.rmssd_ms, rhythm.sdnn_ms, rhythm.nn_rmssd_ms, rhythm.nn_sdnn_ms];
            self.variability_ms.iter_mut().zip(errors).for_each(|(sum, error)| *sum += error.into_iter().collect());
        }
    }

    /// The lengths of the blind and of the phantom stretch. Each is 0 if there was no such mistake.
    pub fn seconds(&self) -> [f64; 2] {
        [self.blind, self.phantom].map(|longest| longest.map_or(0.0, |longest| longest.stretch.seconds))
    }

    /// The mean errors of the RR intervals, of RMSSD and of SDNN.
    pub fn rhythm_errors(&self) -> [Option<f64>; 3] {
        [self.rr_ms, self.variability_ms[0], self.variability_ms[1]].map(|errors| errors.mean())
    }

    /// Those of RMSSD and of SDNN over normal-to-normal intervals.
    pub fn normal_rhythm_errors(&self) -> [Option<f64>; 2] {
        [self.variability_ms[2].mean(), self.variability_ms[3].mean()]
    }
}

impl PrecisionSums {
    fn add(&mut self, precision: &Precision) {
        self.delay_ms += precision.delay_ms.into_iter().collect();
        self.without_delay.iter_mut().zip(precision.without_delay).for_each(|(sum, counts)| *sum += counts);
        self.cpsc2019 += (0..precision.cpsc2019_strips.unwrap_or(1)).map(|_| precision.cpsc2019).collect();
        self.is_outdated |= precision.cpsc2019_strips.is_none();
        self.jf += precision.jf.into_iter().collect();
    }
}

impl Group {
    pub(super) fn add(&mut self, outcome: &Outcome, protocol: usize, patient: &str) {
        let scores = &outcome.scores[protocol];
        self.total.add(outcome, scores);
        self.records.entry(outcome.record).or_default().add(outcome, scores);
        if let Some(beats) = scores.beats {
            self.beats += beats;
            *self.patients.entry(patient.to_owned()).or_default() += beats.counts;
        }
        add_each(&mut self.wave_intervals, &scores.intervals);
        for (rhythm, &counts) in &scores.rhythms {
            *self.rhythms.entry(rhythm.clone()).or_default() += counts;
        }
        self.duration_s += outcome.duration_s;
        self.left_out_s += scores.left_out_s.unwrap_or(0.0);
        self.add_to_lead(&outcome.lead, scores.beats.unwrap_or_default().counts);
        self.combines_leads |= outcome.lead == "all" && outcome.lead_name.contains('+');
        if scores.rhythm.is_some() {
            self.extremes.get_or_insert_default().add(outcome.record, scores);
        }
        if outcome.detect_s.is_some() {
            self.timed_samples += outcome.samples;
        }
        // These are measured over the part of each record that the first protocol scores.
        if protocol == 0 {
            add_each(&mut self.causes, &outcome.causes);
            add_each(&mut self.by_window, &outcome.by_window);
            outcome.precision.iter().for_each(|precision| self.precision.add(precision));
        }
        self.qt.extend(outcome.qt);
        for &(other, counts) in &outcome.agreement {
            *self.agreement.entry(other).or_default() += counts;
        }
    }

    fn add_to_lead(&mut self, lead: &str, counts: Counts) {
        match self.leads.iter_mut().find(|(name, _)| name == lead) {
            Some((_, sum)) => *sum += counts,
            None => self.leads.push((lead.to_owned(), counts)),
        }
    }

    pub(super) fn finish(&mut self) {
        self.intervals = Intervals::of(&self.patients.values().copied().collect::<Vec<_>>());
    }

    /// The mean of `value` over the records that have one.
    pub fn mean(&self, value: impl Fn(&Tally) -> Option<f64>) -> Option<f64> {
        self.records.values().filter_map(value).collect::<Moments>().mean()
    }

    /// How many records have beat marks.
    pub fn scored_records(&self) -> usize {
        self.records.values().filter(|tally| tally.counts.is_some()).count()
    }

    /// The record with the lowest F1, and that F1.
    pub fn worst_record(&self) -> Option<(usize, f64)> {
        let scores = self.records.iter().filter_map(|(&record, tally)| Some((record, tally.f1()?)));
        scores.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Gross F1 at each of [`Precision::WINDOWS_MS`], first as detected and then with the delay removed.
    pub fn narrow_f1(&self) -> [Option<f64>; 4] {
        let as_detected = Precision::WINDOWS_MS.map(|window_ms| {
            let index = WINDOWS_MS.iter().position(|&known| known == window_ms)?;
            self.by_window.get(index)?.f1()
        });
        let aligned = self.precision.without_delay.map(|counts| counts.f1());
        [as_detected[0], as_detected[1], aligned[0], aligned[1]]
    }

    /// The detector's time for all jobs together.
    pub fn seconds(&self) -> f64 {
        self.total.seconds.mean().unwrap_or(0.0) * self.total.seconds.count as f64
    }

    /// Millions of samples per second.
    pub fn throughput(&self) -> Option<f64> {
        let seconds = self.seconds();
        (seconds > 0.0 && self.timed_samples > 0).then(|| self.timed_samples as f64 / seconds / 1e6)
    }

    /// The counts in each rhythm, and then those that lie in none. It is empty if the reference names no rhythm.
    pub fn by_rhythm(&self) -> Vec<(&str, Counts)> {
        let mut rhythms: Vec<(&str, Counts)> =
            self.rhythms.iter().map(|(name, &counts)| (name.as_str(), counts)).collect();
        let (all, named) = (self.beats.counts, self.rhythms.values().copied().sum::<Counts>());
        if !rhythms.is_empty() && all != named {
            let [tp, fp, fn_] = [(all.tp, named.tp), (all.fp, named.fp), (all.fn_, named.fn_)]
                .map(|(all, named)| all.saturating_sub(named));
            rhythms.push(("unlabelled", Counts { tp, fp, fn_ }));
        }
        rhythms
    }

    /// The wave intervals that were measured, with their errors.
    pub fn interval_errors(&self) -> impl Iterator<Item = (WaveInterval, &Moments)> {
        WaveInterval::ALL.into_iter().zip(&self.wave_intervals).filter(|(_, errors)| errors.count > 0)
    }

    /// How far each record's median QT is from its reference.
    pub fn qt_error(&self) -> Moments {
        self.qt.iter().filter_map(|qt| Some(qt.median_ms? - qt.reference_ms)).collect()
    }
}

/// Adds each value to the sum at its place, and makes `sums` longer if need be.
fn add_each<T: Copy + Default + std::ops::AddAssign>(sums: &mut Vec<T>, values: &[T]) {
    sums.resize(sums.len().max(values.len()), T::default());
    sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum += value);
}
