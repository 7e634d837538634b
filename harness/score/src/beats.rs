//! Beat-by-beat scoring.

use qrsbench_api::Millis;
use qrsbench_records::Mark;
use serde::{Deserialize, Serialize};

use crate::pairing::{Fate, pair};
use crate::{Counted, Counts, Matching, Moments, Protocol, Reference};

/// The five beat classes of EC57.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BeatClass {
    /// Normal and bundle-branch beats.
    N,
    /// Supraventricular ectopic beats, escapes included.
    S,
    /// Ventricular ectopic beats.
    V,
    /// Fusions of a ventricular and a normal beat.
    F,
    /// Paced and unclassifiable beats.
    Q,
}

impl BeatClass {
    pub const ALL: [Self; 5] = [Self::N, Self::S, Self::V, Self::F, Self::Q];

    pub fn of(mark: Mark) -> Option<Self> {
        match mark.symbol {
            'N' | 'L' | 'R' | 'B' => Some(Self::N),
            'A' | 'a' | 'J' | 'S' | 'e' | 'j' | 'n' => Some(Self::S),
            'V' | 'r' | 'E' => Some(Self::V),
            'F' => Some(Self::F),
            _ => mark.is_beat().then_some(Self::Q),
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct BeatScore {
    pub counts: Counts,
    /// Of each paired detection's time less its beat's, in ms: the mean is the bias, the SD the jitter.
    pub timing: Moments,
    /// Found and missed beats of each [`BeatClass`].
    pub classes: [Counts; 5],
}

impl std::ops::AddAssign for BeatScore {
    fn add_assign(&mut self, other: Self) {
        self.counts += other.counts;
        self.timing += other.timing;
        self.classes.iter_mut().zip(other.classes).for_each(|(sum, class)| *sum += class);
    }
}

/// Where a detector went wrong, in samples.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Mistakes {
    pub false_beats: Vec<usize>,
    pub missed_beats: Vec<usize>,
}

#[derive(Default)]
struct Tally {
    score: BeatScore,
    mistakes: Mistakes,
}

impl Tally {
    fn reference(&mut self, mark: Mark, error: Option<Millis>) {
        let counts = Counts { tp: error.is_some().into(), fp: 0, fn_: error.is_none().into() };
        self.score.counts += counts;
        if let Some(class) = BeatClass::of(mark) {
            self.score.classes[class as usize] += counts;
        }
        match error {
            Some(error) => self.score.timing.push(error.0),
            None => self.mistakes.missed_beats.push(mark.sample),
        }
    }

    fn extra(&mut self, sample: usize) {
        self.score.counts.fp += 1;
        self.mistakes.false_beats.push(sample);
    }
}

impl Reference {
    /// Scores detections, which must be in time order.
    pub fn score_beats(&self, detections: &[usize], protocol: &Protocol) -> (BeatScore, Mistakes) {
        let flutter = if protocol.skip_flutter { self.flutter() } else { Vec::new() };
        let in_flutter = |sample: usize| flutter.iter().any(|episode| episode.contains(&sample));
        let counts =
            |mark: &&Mark| (protocol.counted == Counted::AllMarks || mark.is_beat()) && !in_flutter(mark.sample);
        let marks: Vec<Mark> = self.marks.marks.iter().filter(counts).copied().collect();
        let times: Vec<usize> = marks.iter().map(|mark| mark.sample).collect();
        let annotated = self.annotated();
        let can_be_false = |sample: usize| annotated.contains(&sample) && !in_flutter(sample);
        let error = |detection: usize, mark: Mark| self.fs.millis(detection as f64 - mark.sample as f64);
        let start = self.fs.sample_at(protocol.start_s);

        let mut tally = Tally::default();
        match protocol.matching {
            Matching::OneToOne => {
                pair(&times, detections, self.fs.samples(Millis(protocol.window_ms)), start, |fate| match fate {
                    Fate::Paired { reference: r, test } => {
                        tally.reference(marks[r], Some(error(detections[test], marks[r])))
                    }
                    Fate::Missed(r) => tally.reference(marks[r], None),
                    Fate::Extra(test) if can_be_false(detections[test]) => tally.extra(detections[test]),
                    Fate::Extra(_) => {}
                });
            }
            Matching::Any { found_ms, true_ms } => {
                let first_within = |list: &[usize], origin: usize, range_ms: [f64; 2]| {
                    let [from, to] = range_ms.map(|ms| origin as f64 + (ms * self.fs.0 / 1000.0).round());
                    list.get(list.partition_point(|&time| (time as f64) < from))
                        .copied()
                        .filter(|&time| time as f64 <= to)
                };
                for &mark in marks.iter().filter(|mark| mark.sample >= start) {
                    tally.reference(
                        mark,
                        first_within(detections, mark.sample, found_ms).map(|found| error(found, mark)),
                    );
                }
                for &detection in detections.iter().filter(|&&sample| sample >= start && can_be_false(sample)) {
                    if first_within(&times, detection, [-true_ms[1], -true_ms[0]]).is_none() {
                        tally.extra(detection);
                    }
                }
            }
        }
        (tally.score, tally.mistakes)
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};
    use qrsbench_api::Hertz;
    use qrsbench_records::Marks;

    use super::*;

    fn reference(marks: &[(usize, char)]) -> Reference {
        let marks = marks.iter().map(|&(sample, symbol)| Mark { sample, symbol }).collect();
        Reference::complete(Marks { marks, ..Marks::default() }, Hertz(100.0))
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn every_reference_beat_is_found_or_missed(
            mut beats in vec(0usize..2000, 0..60), mut test in vec(0usize..2000, 0..60), start in 0usize..20,
        ) {
            beats.sort_unstable();
            test.sort_unstable();
            let reference = Reference::complete(Marks::of_beats(beats.clone()), Hertz(100.0));
            let (score, mistakes) = reference.score_beats(&test, &Protocol { start_s: start as f64, ..Protocol::default() });
            prop_assert_eq!(score.counts.reference() as usize, beats.iter().filter(|&&beat| beat >= 100 * start).count());
            prop_assert_eq!(score.counts.fn_ as usize, mistakes.missed_beats.len());
            let whole = reference.score_beats(&test, &Protocol::default()).0.counts;
            prop_assert_eq!((whole.tp + whole.fp) as usize, test.len());
        }
    }

    #[test]
    fn nothing_counts_in_flutter_even_if_it_never_ends() {
        let reference =
            reference(&[(100, 'N'), (150, '['), (200, 'N'), (250, ']'), (300, 'V'), (320, '+'), (400, '[')]);
        let (score, _) = reference.score_beats(&[102, 170, 350, 500, 900], &Protocol::default());
        assert_eq!(score.counts, Counts { tp: 1, fp: 1, fn_: 1 });
        assert_eq!(score.timing.mean(), Some(20.0));
        assert_eq!(score.classes.map(|class| class.se()), [Some(100.0), None, Some(0.0), None, None]);
    }

    #[test]
    fn without_pairing_one_detection_can_find_two_marks() {
        let matching = Matching::Any { found_ms: [0.0, 200.0], true_ms: [0.0, 250.0] };
        let protocol = Protocol { matching, counted: Counted::AllMarks, ..Protocol::default() };
        let (score, _) =
            reference(&[(100, '+'), (105, 'N'), (300, 'N'), (500, 'N')]).score_beats(&[110, 324, 499], &protocol);
        assert_eq!(score.counts, Counts { tp: 2, fp: 1, fn_: 2 });
    }
}
