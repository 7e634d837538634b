//! Scoring wave peaks and boundaries.

use std::cmp::Reverse;

use qrsbench_api::{Hertz, Intervals, Millis, Point, Waves, median};
use serde::{Deserialize, Serialize};

use crate::pairing::{Fate, pair};
use crate::{Counts, Moments, Protocol, Reference};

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

impl Reference {
    /// The score of each of [`Point::ALL`].
    pub fn score_waves(&self, test: &[Waves], protocol: &Protocol) -> [PointScore; 11] {
        Point::ALL.map(|point| self.score_point(point, test, protocol))
    }

    fn score_point(&self, point: Point, test: &[Waves], protocol: &Protocol) -> PointScore {
        let (truth, marks) = (sorted_marks(&self.marks.waves, point), sorted_marks(test, point));
        let window = self.fs.samples(Millis(protocol.window_ms));
        let scored = protocol.scored_samples(self.fs);
        let annotated = self.annotated(protocol);

        let mut score = PointScore { complete: self.waves_complete, ..PointScore::default() };
        pair(&truth, &marks, window, scored.start, |fate| match fate {
            Fate::Paired { reference, .. } | Fate::Missed(reference) if truth[reference] >= scored.end => {}
            Fate::Paired { reference, test } => {
                score.counts.tp += 1;
                score.error.push(self.fs.millis(marks[test] as f64 - truth[reference] as f64).0);
            }
            Fate::Missed(_) => score.counts.fn_ += 1,
            Fate::Extra(test) => {
                if score.complete && marks[test] < scored.end && annotated.contains(&marks[test]) {
                    score.counts.fp += 1;
                }
            }
        });
        score
    }
}

fn sorted_marks(beats: &[Waves], point: Point) -> Vec<usize> {
    let mut samples: Vec<usize> = beats.iter().filter_map(|waves| waves[point]).collect();
    samples.sort_unstable();
    samples
}

/// A record's typical QT: the median over the beats that have one. Of two middle values, it is their mean.
pub fn median_qt(beats: &[Waves], fs: Hertz) -> Option<Millis> {
    let mut intervals: Vec<f64> = Intervals::of(beats, fs).filter_map(|intervals| Some(intervals.qt?.0)).collect();
    let mut reversed: Vec<Reverse<f64>> = intervals.iter().copied().map(Reverse).collect();
    Some(Millis(median(&mut intervals)?.midpoint(median(&mut reversed)?.0)))
}

#[cfg(test)]
mod tests {
    use qrsbench_records::Marks;

    use super::*;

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
