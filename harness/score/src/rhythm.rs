//! What a detector's errors do to RR intervals and to heart-rate variability.

use serde::{Deserialize, Serialize};

use crate::{Comparison, Moments};

/// How far one record's detected rhythm is from its reference rhythm.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RhythmError {
    /// For each reference interval, how much it differs from the detected interval that covers its middle, in ms.
    pub rr_ms: Moments,
    /// The absolute error of RMSSD, the root mean square of the differences between successive intervals.
    pub rmssd_ms: Option<f64>,
    /// The absolute error of SDNN, the standard deviation of the intervals.
    pub sdnn_ms: Option<f64>,
    /// The error of RMSSD over normal-to-normal intervals: those that hold no beat which the reference calls ectopic.
    #[serde(default)]
    pub nn_rmssd_ms: Option<f64>,
    /// The error of SDNN over those intervals.
    #[serde(default)]
    pub nn_sdnn_ms: Option<f64>,
}

struct Variability {
    rmssd_ms: Option<f64>,
    sdnn_ms: Option<f64>,
}

impl Comparison {
    /// The errors of the RR intervals, of RMSSD and of SDNN. No interval reaches across a skipped stretch.
    pub fn rhythm_error(&self) -> RhythmError {
        let (beats, detections) = (self.reference_beats(), self.detections());
        let (expected, found) = (self.variability(&beats, &[]), self.variability(&detections, &[]));
        let (ectopic, mut as_detected): (Vec<usize>, Vec<usize>) = self.ectopic.iter().copied().unzip();
        as_detected.sort_unstable();
        let (expected_nn, found_nn) = (self.variability(&beats, &ectopic), self.variability(&detections, &as_detected));
        let error = |expected: Option<f64>, found: Option<f64>| Some((found? - expected?).abs());
        RhythmError {
            rr_ms: self.interval_errors(&beats, &detections),
            rmssd_ms: error(expected.rmssd_ms, found.rmssd_ms),
            sdnn_ms: error(expected.sdnn_ms, found.sdnn_ms),
            nn_rmssd_ms: error(expected_nn.rmssd_ms, found_nn.rmssd_ms),
            nn_sdnn_ms: error(expected_nn.sdnn_ms, found_nn.sdnn_ms),
        }
    }

    fn interval_errors(&self, beats: &[usize], detections: &[usize]) -> Moments {
        let mut errors = Moments::default();
        let mut next = 0;
        for interval in beats.windows(2) {
            let middle = interval[0].midpoint(interval[1]);
            while next < detections.len() && detections[next] <= middle {
                next += 1;
            }
            // Before the first detection and after the last, there is no detected interval to compare.
            if next == 0 || next == detections.len() {
                continue;
            }
            let (from, to) = (detections[next - 1], detections[next]);
            if !self.is_interrupted(from.min(interval[0]), to.max(interval[1])) {
                let error = (to - from).abs_diff(interval[1] - interval[0]);
                errors.push(self.fs.millis(error as f64).0);
            }
        }
        errors
    }

    /// An interval is left out if one of `ectopic` lies in it, or at one of its ends.
    fn variability(&self, beats: &[usize], mut ectopic: &[usize]) -> Variability {
        let (mut intervals, mut changes) = (Moments::default(), Moments::default());
        let mut previous_ms = None;
        for pair in beats.windows(2) {
            while ectopic.first().is_some_and(|&beat| beat < pair[0]) {
                ectopic = &ectopic[1..];
            }
            if self.is_interrupted(pair[0], pair[1]) || ectopic.first().is_some_and(|&beat| beat <= pair[1]) {
                previous_ms = None;
                continue;
            }
            let interval_ms = self.fs.millis((pair[1] - pair[0]) as f64).0;
            intervals.push(interval_ms);
            if let Some(previous_ms) = previous_ms {
                changes.push(interval_ms - previous_ms);
            }
            previous_ms = Some(interval_ms);
        }
        Variability { rmssd_ms: changes.rms(), sdnn_ms: intervals.sd() }
    }
}

#[cfg(test)]
mod tests {
    use qrsbench_api::Hertz;
    use qrsbench_records::Marks;

    use crate::{Protocol, Reference, RhythmError};

    fn error(detections: &[usize]) -> RhythmError {
        let reference = Reference::complete(Marks::of_beats([1000, 2000, 3000, 4000, 5000]), Hertz(1000.0));
        reference.compare(detections, &Protocol::default()).rhythm_error()
    }

    #[test]
    fn a_constant_delay_does_no_harm() {
        let late = error(&[1040, 2040, 3040, 4040, 5040]);
        assert_eq!((late.rr_ms.mean(), late.rmssd_ms, late.sdnn_ms), (Some(0.0), Some(0.0), Some(0.0)));
    }

    #[test]
    fn an_ectopic_beat_does_not_count_among_normal_intervals_but_a_false_one_does() {
        let mut marks = Marks::of_beats([1000, 2000, 3000, 3600, 5000, 6000, 7000]);
        marks.marks[3].symbol = 'V';
        let reference = Reference::complete(marks, Hertz(1000.0));
        let error = |detections: &[usize]| reference.compare(detections, &Protocol::default()).rhythm_error();
        for detections in [&[1000, 2000, 3000, 3700, 5000, 6000, 7000][..], &[1000, 2000, 3000, 5000, 6000, 7000]] {
            assert!(error(detections).rmssd_ms > Some(50.0));
            assert_eq!((error(detections).nn_rmssd_ms, error(detections).nn_sdnn_ms), (Some(0.0), Some(0.0)));
        }
        // The successive differences are 0, 500 and 0 ms.
        let with_false = error(&[1000, 2000, 3000, 3600, 5000, 6000, 6500, 7000]);
        assert!((with_false.nn_rmssd_ms.unwrap() - 288.68).abs() < 0.01);
    }

    #[test]
    fn a_missed_beat_spoils_two_intervals() {
        // The detected intervals are 1000, 2000 and 1000 ms.
        let missed = error(&[1000, 2000, 4000, 5000]);
        assert_eq!((missed.rr_ms.mean(), missed.rmssd_ms), (Some(500.0), Some(1000.0)));
        assert!((missed.sdnn_ms.unwrap() - 577.35).abs() < 0.01);
        assert_eq!(error(&[]), RhythmError::default());
    }
}
