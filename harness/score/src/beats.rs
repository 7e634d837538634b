//! Beat-by-beat scoring.

use std::ops::RangeInclusive;

use qrsbench_api::{Hertz, Millis, median};
use qrsbench_records::Mark;
use serde::{Deserialize, Serialize};

use crate::pairing::{Fate, match_any, nearest, pair};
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
    /// The classes, in the order of [`BeatScore::classes`].
    pub const ALL: [Self; 5] = [Self::N, Self::S, Self::V, Self::F, Self::Q];

    /// The class of a mark, or `None` if it is no beat.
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

/// How well beats were found. Scores of several records can be added.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct BeatScore {
    /// The found, false and missed beats.
    pub counts: Counts,
    /// How late each paired detection is, in ms. The mean is the bias, and the SD is the jitter.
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
    /// The detections that belong to no reference beat.
    pub false_beats: Vec<usize>,
    /// The reference beats that have no detection.
    pub missed_beats: Vec<usize>,
}

/// One list of detections, compared beat by beat with its reference.
#[derive(Debug, Clone)]
pub struct Comparison {
    /// The counts and the timing error.
    pub score: BeatScore,
    /// The false and the missed beats.
    pub mistakes: Mistakes,
    /// The sample of each reference beat that was found, and the sample of its detection.
    pub(crate) pairs: Vec<(usize, usize)>,
    /// The sample of each reference beat that is not a normal one, and that of its detection or else its own.
    pub(crate) ectopic: Vec<(usize, usize)>,
    /// How much earlier than the detector's marks the detections here are.
    removed_delay: isize,
    /// The stretches in which nothing was counted.
    pub(crate) skipped: Vec<RangeInclusive<usize>>,
    pub(crate) fs: Hertz,
}

impl Comparison {
    fn count_found(&mut self, mark: Mark, detection: usize) {
        self.count_reference(mark, detection, Counts { tp: 1, fp: 0, fn_: 0 });
        self.score.timing.push(self.fs.millis(detection as f64 - mark.sample as f64).0);
        self.pairs.push((mark.sample, detection));
    }

    fn count_missed(&mut self, mark: Mark) {
        self.count_reference(mark, mark.sample, Counts { tp: 0, fp: 0, fn_: 1 });
        self.mistakes.missed_beats.push(mark.sample);
    }

    fn count_reference(&mut self, mark: Mark, detection: usize, counts: Counts) {
        self.score.counts += counts;
        if let Some(class) = BeatClass::of(mark) {
            self.score.classes[class as usize] += counts;
            if class != BeatClass::N {
                self.ectopic.push((mark.sample, detection));
            }
        }
    }

    fn count_false(&mut self, detection: usize) {
        self.score.counts.fp += 1;
        self.mistakes.false_beats.push(detection.saturating_add_signed(self.removed_delay));
    }

    /// The reference beats that were counted, in time order.
    pub(crate) fn reference_beats(&self) -> Vec<usize> {
        merged(self.pairs.iter().map(|pair| pair.0), &self.mistakes.missed_beats)
    }

    /// The detections that were counted, in time order.
    pub(crate) fn detections(&self) -> Vec<usize> {
        merged(self.pairs.iter().map(|pair| pair.1), &earlier_by(self.removed_delay, &self.mistakes.false_beats))
    }

    /// Whether a skipped stretch starts between two samples.
    pub(crate) fn is_interrupted(&self, from: usize, to: usize) -> bool {
        self.skipped.iter().any(|episode| (from..to).contains(episode.start()))
    }

    /// The median of how late the detections are, in samples. It is `None` if no beat was found.
    pub fn median_delay(&self) -> Option<isize> {
        let mut delays: Vec<isize> =
            self.pairs.iter().map(|&(beat, detection)| detection as isize - beat as isize).collect();
        median(&mut delays)
    }
}

pub(crate) fn earlier_by(delay: isize, detections: &[usize]) -> Vec<usize> {
    detections.iter().map(|sample| sample.saturating_add_signed(-delay)).collect()
}

fn merged(paired: impl Iterator<Item = usize>, unpaired: &[usize]) -> Vec<usize> {
    let mut samples: Vec<usize> = paired.chain(unpaired.iter().copied()).collect();
    // The stable sort merges two sorted runs in linear time.
    samples.sort();
    samples.dedup();
    samples
}

impl Reference {
    /// Scores detections, which must be in time order.
    pub fn score_beats(&self, detections: &[usize], protocol: &Protocol) -> (BeatScore, Mistakes) {
        let comparison = self.compare(detections, protocol);
        (comparison.score, comparison.mistakes)
    }

    /// Like [`Reference::score_beats`], but the result can also measure what the counts do not show.
    pub fn compare(&self, detections: &[usize], protocol: &Protocol) -> Comparison {
        let standard = || protocol.standard_within(Protocol::default().window_ms);
        match protocol.remove_delay.then(|| self.delay(detections, &standard())).flatten() {
            Some(delay) => self.compare_shifted(&earlier_by(delay, detections), delay, protocol),
            None => self.compare_shifted(detections, 0, protocol),
        }
    }

    /// The median delay of the pairs, in samples. For a detector that is very late, the window is made wider.
    pub(crate) fn delay(&self, detections: &[usize], protocol: &Protocol) -> Option<isize> {
        let distance = |beat: Mark| Some(nearest(detections, beat.sample)? as isize - beat.sample as isize);
        let rough = median(&mut self.marks.beats().filter_map(distance).collect::<Vec<_>>())?;
        let window_ms = protocol.window_ms.max(2.0 * self.fs.millis(rough as f64).0.abs());
        self.compare_shifted(detections, 0, &protocol.standard_within(window_ms)).median_delay()
    }

    fn compare_shifted(&self, detections: &[usize], removed_delay: isize, protocol: &Protocol) -> Comparison {
        let skipped = self.skipped(protocol);
        let is_skipped = |sample: usize| skipped.iter().any(|stretch| stretch.contains(&sample));
        let is_counted =
            |mark: &Mark| (protocol.counted == Counted::AllMarks || mark.is_beat()) && !is_skipped(mark.sample);
        let marks: Vec<Mark> = self.marks.marks.iter().copied().filter(is_counted).collect();
        let mark_samples: Vec<usize> = marks.iter().map(|mark| mark.sample).collect();
        let scored = protocol.scored_samples(self.fs);
        let annotated = self.annotated(protocol);

        let mut comparison = Comparison {
            score: BeatScore::default(),
            mistakes: Mistakes::default(),
            pairs: Vec::with_capacity(marks.len()),
            ectopic: Vec::new(),
            removed_delay,
            skipped: skipped.clone(),
            fs: self.fs,
        };
        let count = |fate: Fate| match fate {
            Fate::Paired { reference, .. } | Fate::Missed(reference) if marks[reference].sample >= scored.end => {}
            Fate::Paired { reference, test } => comparison.count_found(marks[reference], detections[test]),
            Fate::Missed(reference) => comparison.count_missed(marks[reference]),
            Fate::Extra(test) => {
                let sample = detections[test];
                if sample < scored.end && annotated.contains(&sample) && !is_skipped(sample) {
                    comparison.count_false(sample);
                }
            }
        };
        match protocol.matching {
            Matching::OneToOne => {
                let window = self.fs.samples(Millis(protocol.window_ms));
                pair(&mark_samples, detections, window, scored.start, count);
            }
            Matching::Any { found_ms, true_ms } => {
                let in_samples = |range: [f64; 2]| range.map(|ms| (ms * self.fs.0 / 1000.0).round() as isize);
                match_any(&mark_samples, detections, in_samples(found_ms), in_samples(true_ms), scored.start, count);
            }
        }
        comparison
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};
    use qrsbench_records::Marks;

    use super::*;

    fn reference(marks: &[(usize, char)]) -> Reference {
        let marks = marks.iter().map(|&(sample, symbol)| Mark { sample, symbol }).collect();
        Reference::complete(Marks { marks, ..Marks::default() }, Hertz(100.0))
    }

    #[test]
    fn a_removed_delay_may_be_longer_than_the_window_and_a_mask_hides_its_mistakes() {
        let mut marks = qrsbench_records::Marks::of_beats([1000, 2000, 3000, 4000, 5000]);
        marks.marks.extend(Mark::mask(3500..=4500));
        marks.marks.sort_by_key(|mark| mark.sample);
        let reference = Reference::complete(marks, Hertz(1000.0));
        let protocol = Protocol { window_ms: 20.0, remove_delay: true, skip_flutter: false, ..Protocol::default() };
        let (score, mistakes) = reference.score_beats(&[1200, 2210, 2700, 3190, 3900, 5200], &protocol);
        assert_eq!((score.counts, mistakes.false_beats), (Counts { tp: 4, fp: 1, fn_: 0 }, vec![2700]));
        assert_eq!(reference.left_out_s(&Protocol { start_s: 4.0, ..protocol }, 6000), 0.501);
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
    fn nothing_counts_in_flutter_in_a_sample_of_the_beats() {
        let reference = reference(&[(100, 'N'), (150, '['), (250, ']'), (300, 'N'), (400, '['), (500, ']')]);
        let protocol = Protocol { sample_beats: Some(2), ..Protocol::default() };
        let (score, _) = reference.sampled(&protocol, 1).unwrap().score_beats(&[100, 170, 200, 300, 350], &protocol);
        assert_eq!(score.counts, Counts { tp: 2, fp: 0, fn_: 0 });
    }

    #[test]
    fn nothing_counts_after_the_end_and_a_beat_on_it_keeps_its_detection() {
        let reference = reference(&[(100, 'N'), (295, 'N'), (400, 'N')]);
        let counts = |detections: &[usize], end_s| {
            reference.score_beats(detections, &Protocol { end_s: Some(end_s), ..Protocol::default() }).0.counts
        };
        assert_eq!(counts(&[100, 305, 600], 3.0), Counts { tp: 2, fp: 0, fn_: 0 });
        assert_eq!(counts(&[100, 285], 2.9), Counts { tp: 1, fp: 0, fn_: 0 });
    }

    #[test]
    fn the_marked_span_leaves_out_detections_before_the_first_beat_and_after_the_last() {
        let reference = reference(&[(0, '+'), (500, 'N'), (700, 'N')]);
        let protocol = Protocol { marked_span: true, ..Protocol::default() };
        assert_eq!(
            reference.score_beats(&[100, 495, 600, 705, 900], &protocol).0.counts,
            Counts { tp: 2, fp: 1, fn_: 0 }
        );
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
