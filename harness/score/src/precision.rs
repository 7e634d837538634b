//! Scores that ask more of a mark's timing than the standard window of 150 ms does.

use std::collections::BTreeMap;

use qrsbench_api::Hertz;
use serde::{Deserialize, Serialize};

use crate::beats::earlier_by;
use crate::counts::middle;
use crate::pairing::nearest;
use crate::{Counts, Moments, Protocol, Reference};

const CPSC_STRIP_S: f64 = 10.0;
const CPSC_WINDOW_S: f64 = 0.075;
/// CPSC2019 ignores this much at each end of a strip.
const CPSC_MARGIN_S: f64 = 0.5;
/// A jitter of this size halves the JF score.
const JF_JITTER_MS: f64 = 10.0;
/// JF leaves out this many beats at the start of a record, and at its end.
const JF_TRIMMED: (usize, usize) = (10, 4);

/// How precisely one record's beats were marked.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Precision {
    /// The median of how late the detections are. It is `None` if no beat was found.
    pub delay_ms: Option<f64>,
    /// The counts at each of [`Precision::WINDOWS_MS`], after that delay is removed.
    pub without_delay: [Counts; 2],
    /// The score of the China Physiological Signal Challenge 2019, in per cent: the mean over the strips of 10 s.
    pub cpsc2019: f64,
    /// How many strips that are. It is `None` in results of version 0.1.0, which had other rules for this and for JF.
    #[serde(default)]
    pub cpsc2019_strips: Option<u64>,
    /// Porr's JF score, in per cent. It is `None` if the record has fewer than 15 beats.
    pub jf: Option<f64>,
}

impl Precision {
    /// The narrow windows that recent papers use.
    pub const WINDOWS_MS: [f64; 2] = [75.0, 50.0];
}

impl Reference {
    /// Measures the part of a record of `duration_s` that `protocol` scores, whatever its rules of matching are.
    ///
    /// For a heart that is `speed` times as fast as a human's, every tolerance is that much shorter.
    pub fn precision(&self, detections: &[usize], duration_s: f64, protocol: &Protocol, speed: f64) -> Precision {
        let within = |window_ms: f64| protocol.standard_within(window_ms / speed);
        let standard = within(Protocol::default().window_ms);
        let delay = self.delay(detections, &standard);
        let aligned = earlier_by(delay.unwrap_or(0), detections);
        let counts_within = |window_ms| self.score_beats(&aligned, &within(window_ms)).0.counts;

        // The programs of CPSC2019 and JF know nothing of flutter, so a detection in it is a false one.
        let counted = self.compare(detections, &Protocol { skip_flutter: false, ..standard });
        let (beats, detections) = (counted.reference_beats(), counted.detections());
        let scored_s = protocol.start_s..protocol.end_s.unwrap_or(duration_s).min(duration_s);
        let strips = cpsc2019(&beats, &detections, self.fs, scored_s, speed);
        Precision {
            delay_ms: delay.map(|samples| self.fs.millis(samples as f64).0),
            without_delay: Precision::WINDOWS_MS.map(counts_within),
            cpsc2019: strips.mean().unwrap_or(0.0),
            cpsc2019_strips: Some(strips.count),
            jf: jf(&beats, &detections, self.fs.0 * JF_JITTER_MS / speed / 1000.0),
        }
    }
}

/// The score of each whole strip that has a beat or a detection. A shorter record is one strip.
fn cpsc2019(beats: &[usize], detections: &[usize], fs: Hertz, scored_s: std::ops::Range<f64>, speed: f64) -> Moments {
    let [beats, detections] =
        [beats, detections].map(|samples| samples.iter().map(|&sample| sample as f64).collect::<Vec<_>>());
    let window = fs.0 * CPSC_WINDOW_S / speed;
    let strip_s = CPSC_STRIP_S.min(scored_s.end - scored_s.start).max(2.0 * CPSC_MARGIN_S);
    let mut scores = Moments::default();
    for strip in 0..((scored_s.end - scored_s.start) / strip_s) as usize {
        let start_s = scored_s.start + strip as f64 * strip_s;
        let (first, last) = (fs.0 * (start_s + CPSC_MARGIN_S), fs.0 * (start_s + strip_s - CPSC_MARGIN_S));
        let beats = between(&beats, first, last);
        let apart =
            |from: f64, to: f64| between(&detections, (from + window).next_up(), (to - window).next_down()).len();
        // The challenge's program looks before the first beat and after every other, so never between the first two.
        let (mut false_beats, mut missed) = (apart(first, *beats.first().unwrap_or(&last)), 0);
        for (index, &beat) in beats.iter().enumerate() {
            let near = between(&detections, beat - window, beat + window).len();
            if index > 0 {
                false_beats += apart(beat, *beats.get(index + 1).unwrap_or(&last));
            }
            false_beats += near.saturating_sub(1);
            missed += usize::from(near == 0);
        }
        match (false_beats, missed) {
            (0, 0) if beats.is_empty() => {}
            (0, 0) => scores.push(100.0),
            (1, 0) => scores.push(70.0),
            (0, 1) => scores.push(30.0),
            _ => scores.push(0.0),
        }
    }
    scores
}

fn between(sorted: &[f64], first: f64, last: f64) -> &[f64] {
    let rest = &sorted[sorted.partition_point(|&value| value < first)..];
    &rest[..rest.partition_point(|&value| value <= last)]
}

/// As Porr's program of May 2024 has it. `halving_jitter` is in samples.
fn jf(beats: &[usize], detections: &[usize], halving_jitter: f64) -> Option<f64> {
    let (first, end) = (JF_TRIMMED.0, beats.len().checked_sub(JF_TRIMMED.1)?);
    if end <= first {
        return None;
    }
    // His delay has no sign, so early marks are moved even earlier.
    let distance = |&detection: &usize| Some(nearest(beats, detection)?.abs_diff(detection) as f64);
    let delay = middle(detections.iter().filter_map(distance).collect()).unwrap_or(0.0);
    let mut detections = earlier_by(delay as isize, detections);
    let span = beats[first - 1].midpoint(beats[first])..=beats[end - 1].midpoint(beats[end]);
    detections.retain(|detection| span.contains(detection));

    // Each beat takes its nearest detection, however far that is. Of several takers, the nearest keeps it.
    let mut errors: BTreeMap<usize, f64> = BTreeMap::new();
    for &beat in &beats[first..end] {
        let Some(detection) = nearest(&detections, beat) else { return Some(0.0) };
        let error = errors.entry(detection).or_insert(f64::INFINITY);
        *error = error.min(detection.abs_diff(beat) as f64);
    }
    let usual_error = middle(errors.values().copied().collect())?;
    let jitter = middle(errors.values().map(|error| (error - usual_error).abs()).collect())?;
    let f1 = 200.0 * errors.len() as f64 / (end - first + detections.len()) as f64;
    Some(f1 / (1.0 + jitter / halving_jitter))
}

#[cfg(test)]
mod tests {
    use qrsbench_records::Marks;

    use super::*;

    /// There is a beat in each of 20 seconds, 800 ms into it.
    fn precision(change: impl Fn(usize) -> Vec<usize>) -> Precision {
        let beats = (0..20).map(|second| 1000 * second + 800);
        let detections: Vec<usize> = beats.clone().flat_map(change).collect();
        Reference::complete(Marks::of_beats(beats), Hertz(1000.0)).precision(
            &detections,
            20.0,
            &Protocol::default(),
            1.0,
        )
    }

    #[test]
    fn a_delay_costs_cpsc2019_and_only_jitter_costs_jf() {
        let late = precision(|beat| vec![beat + 190]);
        assert_eq!((late.delay_ms, late.cpsc2019, late.jf), (Some(190.0), 0.0, Some(100.0)));
        assert_eq!(late.without_delay, [Counts { tp: 20, fp: 0, fn_: 0 }; 2]);
        // The six scored beats are off by 0, 0, 10, 10, 40 and 40 ms, whose median absolute deviation is 10 ms.
        let errors = |beat: usize| [0, 0, 10, 10, 40, 40].get((beat / 1000).wrapping_sub(10)).copied().unwrap_or(0);
        assert_eq!(precision(|beat| vec![beat + errors(beat)]).jf, Some(50.0));
    }

    #[test]
    fn jf_has_no_window_and_leaves_out_the_ends() {
        assert_eq!(precision(|beat| vec![if beat == 12_800 { 13_100 } else { beat }]).jf, Some(100.0));
        assert_eq!(
            precision(|beat| if (10_000..16_000).contains(&beat) { vec![beat] } else { vec![] }).jf,
            Some(100.0)
        );
        assert_eq!(precision(|beat| if beat == 12_800 { vec![] } else { vec![beat] }).jf, Some(1000.0 / 11.0));
    }

    #[test]
    fn cpsc2019_scores_strips_and_forgives_a_false_beat_more_than_a_miss() {
        let with = |at: usize, marks: &[usize]| {
            precision(|beat| if beat == at { marks.to_vec() } else { vec![beat] }).cpsc2019
        };
        assert_eq!([with(3800, &[3800, 4200]), with(3800, &[]), with(3800, &[3900])], [85.0, 65.0, 50.0]);
        assert_eq!([with(9800, &[]), with(800, &[800, 1200])], [100.0, 100.0]);
    }
}
