//! What kind of error each false and each missed beat is, and in which rhythm it lies.

use std::collections::BTreeMap;

use qrsbench_api::{Millis, median};
use qrsbench_records::Mark;

use crate::{BeatClass, Comparison, Counts, Mistakes, Reference};

/// A false beat this near to a true one is on its QRS complex.
const QRS_REACH_MS: f64 = 150.0;
/// A T wave ends about this long after its beat if RR is 1 s, and that time goes with the root of RR.
const T_END_MS: f64 = 500.0;
const P_REACH_MS: f64 = 300.0;
/// A beat is compared with this many on either side.
const NEIGHBOURS: usize = 4;
/// Shares of the neighbours' RR interval, and of their size.
const EARLY: f64 = 0.85;
const SMALL: f64 = 0.5;

/// The kind of an error. An error has the first kind that fits it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    OnQrs,
    OnT,
    OnP,
    Elsewhere,
    Ventricular,
    Early,
    Small,
    Other,
}

impl Cause {
    pub const FALSE: [Self; 4] = [Self::OnQrs, Self::OnT, Self::OnP, Self::Elsewhere];
    pub const MISSED: [Self; 4] = [Self::Ventricular, Self::Early, Self::Small, Self::Other];

    /// It fits after "the beats are".
    pub fn name(self) -> &'static str {
        ["doubled on a QRS", "on a T wave", "on a P wave", "elsewhere", "ventricular", "early", "small", "other"]
            [self as usize]
    }
}

impl Reference {
    /// The kinds of the false beats, and then those of the missed ones. The heart is `speed` times as fast as a human's.
    #[doc(hidden)]
    pub fn causes(&self, mistakes: &Mistakes, samples: &[f32], speed: f64) -> Vec<Cause> {
        let beats: Vec<Mark> = self.marks.beats().collect();
        let human_ms = |from: usize, to: usize| speed * self.fs.millis(from.abs_diff(to) as f64).0;
        let of_false = |&sample: &usize| {
            let (earlier, later) = beats.split_at(beats.partition_point(|beat| beat.sample <= sample));
            let [since, until] =
                [earlier.last(), later.first()].map(|beat| beat.map_or(f64::MAX, |beat| human_ms(beat.sample, sample)));
            let rr_s = (since + until).min(1500.0) / 1000.0;
            if since.min(until) <= QRS_REACH_MS {
                Cause::OnQrs
            } else if since <= T_END_MS * rr_s.sqrt() {
                Cause::OnT
            } else if until <= P_REACH_MS {
                Cause::OnP
            } else {
                Cause::Elsewhere
            }
        };

        let reach = self.fs.samples(Millis(50.0 / speed));
        let size = |beat: &Mark| {
            let qrs = samples.iter().take(beat.sample + reach + 1).skip(beat.sample.saturating_sub(reach)).copied();
            f64::from(qrs.clone().fold(f32::NAN, f32::max) - qrs.fold(f32::NAN, f32::min))
        };
        let of_missed = |&sample: &usize| {
            let Ok(index) = beats.binary_search_by_key(&sample, |beat| beat.sample) else { return Cause::Other };
            let around = &beats[index.saturating_sub(NEIGHBOURS)..beats.len().min(index + NEIGHBOURS + 1)];
            let usual_rr = human_ms(around[0].sample, around[around.len() - 1].sample) / (around.len() - 1) as f64;
            let mut sizes: Vec<f64> = around.iter().map(size).filter(|size| size.is_finite()).collect();
            if BeatClass::of(beats[index]) == Some(BeatClass::V) {
                Cause::Ventricular
            } else if index > 0 && human_ms(beats[index - 1].sample, sample) < EARLY * usual_rr {
                Cause::Early
            } else if median(&mut sizes).is_some_and(|usual| size(&beats[index]) < SMALL * usual) {
                Cause::Small
            } else {
                Cause::Other
            }
        };
        mistakes.false_beats.iter().map(of_false).chain(mistakes.missed_beats.iter().map(of_missed)).collect()
    }
}

/// The label of the last of `rhythms` that has begun at `sample`.
pub fn rhythm_at(rhythms: &[(usize, String)], sample: usize) -> Option<&str> {
    Some(&rhythms[..rhythms.partition_point(|(start, _)| *start <= sample)].last()?.1)
}

impl Comparison {
    /// The counts in each rhythm. What lies before the first of `rhythms` is in none.
    #[doc(hidden)]
    pub fn by_rhythm(&self, rhythms: &[(usize, String)]) -> BTreeMap<String, Counts> {
        let mut counts: BTreeMap<String, Counts> = BTreeMap::new();
        for (index, (start, label)) in rhythms.iter().enumerate() {
            let end = rhythms.get(index + 1).map_or(usize::MAX, |next| next.0);
            let within =
                |samples: &[usize]| samples.partition_point(|&at| at < end) - samples.partition_point(|at| at < start);
            let found =
                self.pairs.partition_point(|pair| pair.0 < end) - self.pairs.partition_point(|pair| pair.0 < *start);
            let [tp, fp, fn_] = [found, within(&self.mistakes.false_beats), within(&self.mistakes.missed_beats)]
                .map(|count| count as u64);
            if tp + fp + fn_ > 0 {
                *counts.entry(label.clone()).or_default() += Counts { tp, fp, fn_ };
            }
        }
        counts
    }
}

#[cfg(test)]
mod tests {
    use qrsbench_api::Hertz;
    use qrsbench_records::Marks;

    use super::*;
    use crate::Protocol;

    #[test]
    fn each_error_gets_its_kind_and_its_rhythm() {
        let beats = [1000, 2000, 3000, 4000, 4600, 6000, 7000, 8000, 9000];
        let mut marks = Marks::of_beats(beats);
        marks.marks[2].symbol = 'V';
        let mut samples = vec![0.0; 10_000];
        beats.iter().for_each(|&beat| samples[beat] = if beat == 7000 { 0.3 } else { 1.0 });
        let reference = Reference::complete(marks, Hertz(1000.0));
        let comparison =
            reference.compare(&[1000, 1100, 1300, 1600, 1800, 2000, 4000, 6000, 9000], &Protocol::default());
        use Cause::*;
        assert_eq!(
            reference.causes(&comparison.mistakes, &samples, 1.0),
            [OnQrs, OnT, Elsewhere, OnP, Ventricular, Early, Small, Other]
        );

        let rhythms = [(1500, "N"), (4000, "AFIB"), (8500, "N")].map(|(start, label)| (start, label.to_owned()));
        let counts = comparison.by_rhythm(&rhythms);
        assert_eq!([counts["N"], counts["AFIB"]], [Counts { tp: 2, fp: 2, fn_: 1 }, Counts { tp: 2, fp: 0, fn_: 3 }]);
        assert_eq!([1499, 4000].map(|sample| rhythm_at(&rhythms, sample)), [None, Some("AFIB")]);
    }
}
