//! Scoring wave peaks and boundaries.

use std::collections::BTreeMap;

use qrsbench_api::{Hertz, Intervals, Millis, Point, Waves};
use qrsbench_records::Mark;
use serde::{Deserialize, Serialize};

use crate::counts::middle;
use crate::pairing::{Fate, nearest, pair};
use crate::{Counts, Moments, Protocol, Reference, WaveLead};

/// How well one kind of wave point was marked.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct PointScore {
    /// `fp` stays 0 unless the reference is `complete`.
    pub counts: Counts,
    /// Whether the reference marks this point in every beat that has it.
    pub complete: bool,
    /// Of each mark's time less the reference's, in ms.
    pub error: Moments,
}

impl PointScore {
    /// Undefined where only some beats are marked, as an extra mark may then be right.
    pub fn ppv(&self) -> Option<f64> {
        self.counts.ppv().filter(|_| self.complete)
    }
}

impl std::ops::AddAssign for PointScore {
    fn add_assign(&mut self, other: Self) {
        self.counts += other.counts;
        self.complete |= other.complete;
        self.error += other.error;
    }
}

/// The largest SD of the error that the CSE working party accepts, in ms.
pub fn cse_limit(point: Point) -> Option<f64> {
    match point {
        Point::POn => Some(10.2),
        Point::POff => Some(12.7),
        Point::QrsOn => Some(6.5),
        Point::QrsOff => Some(11.6),
        Point::TOff => Some(30.6),
        _ => None,
    }
}

/// The time between two points of a beat.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct WaveInterval {
    /// What the `interval` column says.
    pub name: &'static str,
    /// Its name in a table.
    pub label: &'static str,
    /// The largest mean error, and the largest SD, that IEC 60601-2-25 accepts.
    pub iec_limits_ms: (f64, f64),
    ends: [Point; 2],
}

impl WaveInterval {
    /// The intervals that are scored.
    pub const ALL: [Self; 4] = [
        Self { name: "p", label: "P duration", iec_limits_ms: (10.0, 15.0), ends: [Point::POn, Point::POff] },
        Self { name: "pr", label: "PR", iec_limits_ms: (10.0, 10.0), ends: [Point::POn, Point::QrsOn] },
        Self { name: "qrs", label: "QRS", iec_limits_ms: (10.0, 10.0), ends: [Point::QrsOn, Point::QrsOff] },
        Self { name: "qt", label: "QT", iec_limits_ms: (25.0, 30.0), ends: [Point::QrsOn, Point::TOff] },
    ];
}

/// How well one record's waves were marked.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WaveScores {
    /// The score of each of [`Point::ALL`].
    pub points: [PointScore; 11],
    /// The error of each of [`WaveInterval::ALL`] in ms, over the beats in which both its ends were found.
    pub intervals: [Moments; 4],
}

/// The error of each reference mark that was found, by its sample.
type Errors = BTreeMap<usize, f64>;

impl Reference {
    /// The score of each of [`Point::ALL`].
    pub fn score_waves(&self, test: &[Waves], protocol: &Protocol) -> [PointScore; 11] {
        self.compare_waves(test, protocol).points
    }

    /// Scores points and intervals. For [`WaveLead::Nearest`], `test` holds the beats of all leads.
    pub fn compare_waves(&self, test: &[Waves], protocol: &Protocol) -> WaveScores {
        let scored = Point::ALL.map(|point| self.score_point(point, test, protocol));
        let error = |beat: &Waves, point: Point| scored[point as usize].1.get(&beat[point]?).copied();
        let interval_errors = |WaveInterval { ends: [from, to], .. }| {
            self.marks.waves.iter().filter_map(|beat| Some(error(beat, to)? - error(beat, from)?)).collect()
        };
        WaveScores { intervals: WaveInterval::ALL.map(interval_errors), points: scored.map(|(score, _)| score) }
    }

    fn score_point(&self, point: Point, test: &[Waves], protocol: &Protocol) -> (PointScore, Errors) {
        let (truth, marks) = (sorted_marks(&self.marks.waves, point), sorted_marks(test, point));
        let window = self.fs.samples(Millis(protocol.window_ms));
        let (scored, annotated, mask) =
            (protocol.scored_samples(self.fs), self.annotated(protocol), self.stretches(Mark::MASK));
        let counts = |sample: usize| sample < scored.end && !mask.iter().any(|stretch| stretch.contains(&sample));

        // The other leads' marks of the same wave are no errors.
        let complete = self.waves_complete && protocol.wave_lead == WaveLead::Each;
        let (mut score, mut errors) = (PointScore { complete, ..PointScore::default() }, Errors::new());
        let mut count = |fate: Fate| match fate {
            Fate::Paired { reference, .. } | Fate::Missed(reference) if !counts(truth[reference]) => {}
            Fate::Paired { reference, test } => {
                let error = self.fs.millis(marks[test] as f64 - truth[reference] as f64).0;
                score.counts.tp += 1;
                score.error.push(error);
                errors.insert(truth[reference], error);
            }
            Fate::Missed(_) => score.counts.fn_ += 1,
            Fate::Extra(test) => {
                score.counts.fp += u64::from(complete && counts(marks[test]) && annotated.contains(&marks[test]));
            }
        };
        if protocol.wave_lead == WaveLead::Each {
            pair(&truth, &marks, window, scored.start, count);
        } else {
            for (reference, &sample) in truth.iter().enumerate().filter(|&(_, &sample)| sample >= scored.start) {
                count(match nearest(&marks, sample).filter(|mark| mark.abs_diff(sample) <= window) {
                    Some(mark) => Fate::Paired { reference, test: marks.partition_point(|&other| other < mark) },
                    None => Fate::Missed(reference),
                });
            }
        }
        (score, errors)
    }
}

fn sorted_marks(beats: &[Waves], point: Point) -> Vec<usize> {
    let mut samples: Vec<usize> = beats.iter().filter_map(|waves| waves[point]).collect();
    samples.sort_unstable();
    samples
}

/// A record's typical QT: the median over the beats that have one. Of two middle values, it is their mean.
pub fn median_qt(beats: &[Waves], fs: Hertz) -> Option<Millis> {
    middle(Intervals::of(beats, fs).filter_map(|intervals| Some(intervals.qt?.0)).collect()).map(Millis)
}

#[cfg(test)]
mod tests {
    use qrsbench_records::Marks;

    use super::*;

    fn beat(qrs_on: usize, t_off: usize) -> Waves {
        let mut waves = Waves::at(qrs_on + 40);
        (waves[Point::QrsOn], waves[Point::TOff]) = (Some(qrs_on), Some(t_off));
        waves
    }

    #[test]
    fn an_interval_errs_by_the_difference_of_its_ends_and_each_end_may_take_its_own_lead() {
        let reference = Reference::complete(Marks { waves: vec![beat(1000, 1400)], ..Marks::default() }, Hertz(1000.0));
        let leads = [beat(1002, 1430), beat(980, 1395)];
        let qt_error = |test, protocol| reference.compare_waves(test, protocol).intervals.map(|errors| errors.mean());
        let (each, nearest) = (Protocol::default(), Protocol { wave_lead: WaveLead::Nearest, ..Protocol::default() });
        assert_eq!(qt_error(&leads[..1], &each), [None, None, None, Some(28.0)]);
        assert_eq!(qt_error(&leads, &nearest)[3], Some(-7.0));
        assert_eq!(reference.score_waves(&leads, &nearest)[Point::TOff as usize].ppv(), None);
    }

    #[test]
    fn extra_marks_count_only_inside_a_complete_reference() {
        let marks = Marks { waves: [1000, 2000, 3000].map(Waves::at).to_vec(), ..Marks::default() };
        let mut reference = Reference { marks, fs: Hertz(1000.0), marked_span_only: true, waves_complete: true };
        let test = [200, 1010, 1500, 2030, 3800].map(Waves::at);
        let score = reference.score_waves(&test, &Protocol::default())[Point::R as usize];
        assert_eq!((score.counts, score.error.mean()), (Counts { tp: 2, fp: 1, fn_: 1 }, Some(20.0)));
        reference.waves_complete = false;
        assert_eq!(reference.score_waves(&test, &Protocol::default())[Point::R as usize].ppv(), None);
    }
}
