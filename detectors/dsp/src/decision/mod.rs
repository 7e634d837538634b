//! From peaks to beats: the walk that the threshold detectors share.
//!
//! Each detector brings its own [`Threshold`] rule. [`decide`] adds what they have in common: the refractory period,
//! the T-wave test and search-back.

mod beat_level;
mod height;
mod intruders;
mod rhythm;
mod t_wave;

pub use beat_level::{BeatLevel, tallest_within};
pub use height::TypicalHeight;
pub use intruders::drop_intruders;
pub use rhythm::RecentIntervals;
pub use t_wave::steepest_slope;

use crate::peaks::Peak;

/// Which look a peak is getting.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    First,
    /// A second look, with a lower threshold, because a beat is overdue.
    SearchBack,
}

/// A detector's adaptive threshold. Peaks are named by their index in the list being judged.
pub trait Threshold {
    /// Called once for each peak, before it is judged.
    fn arrive(&mut self, _peak: usize) {}
    fn passes(&self, peak: usize, pass: Pass) -> bool;
    /// `peak` is a beat, `rr` samples after the one before.
    fn learn_beat(&mut self, peak: usize, rr: Option<usize>, pass: Pass);
    fn learn_noise(&mut self, _peak: usize) {}
    /// The samples after a beat at which the next is overdue; `None` for no search-back.
    fn overdue_after(&self) -> Option<f32>;
}

/// When a peak is too soon after a beat to be one. Times are in samples.
#[derive(Debug, Clone, Copy)]
pub struct Timing {
    pub refractory: usize,
    /// A peak this soon after a beat is a T wave if its slope is under `t_wave_slope` of that beat's.
    pub t_wave_window: usize,
    pub t_wave_slope: f32,
}

/// The beats among `peaks` in a signal of `len` samples. `slope_at` gives the steepest slope near a sample.
///
/// No peak is searched again after a search has failed, so the time stays linear where there are no beats.
pub fn decide(
    peaks: &[Peak],
    len: usize,
    timing: Timing,
    threshold: &mut impl Threshold,
    slope_at: impl Fn(usize) -> f32,
) -> Vec<Peak> {
    let may_follow = |beat: &Peak, peak: Peak| {
        let gap = peak.sample - beat.sample;
        gap >= timing.refractory
            && !(gap < timing.t_wave_window && slope_at(peak.sample) < timing.t_wave_slope * slope_at(beat.sample))
    };
    let mut beats: Vec<Peak> = Vec::new();
    let mut unsearched = 0;
    for index in 0..=peaks.len() {
        let now = peaks.get(index).map_or(len, |peak| peak.sample);
        while let Some(&last) = beats.last()
            && threshold.overdue_after().is_some_and(|limit| now.saturating_sub(last.sample) as f32 > limit)
        {
            let found = (unsearched..index)
                .filter(|&i| threshold.passes(i, Pass::SearchBack) && may_follow(&last, peaks[i]))
                .max_by(|&a, &b| peaks[a].height.total_cmp(&peaks[b].height));
            unsearched = found.map_or(index, |found| found + 1);
            let Some(found) = found else { break };
            threshold.learn_beat(found, Some(peaks[found].sample - last.sample), Pass::SearchBack);
            beats.push(peaks[found]);
        }
        let Some(&peak) = peaks.get(index) else { break };
        threshold.arrive(index);
        if threshold.passes(index, Pass::First) && beats.last().is_none_or(|last| may_follow(last, peak)) {
            threshold.learn_beat(index, beats.last().map(|last| peak.sample - last.sample), Pass::First);
            beats.push(peak);
            unsearched = index + 1;
        } else if beats.last().is_none_or(|last| peak.sample - last.sample >= timing.refractory) {
            threshold.learn_noise(index);
        }
    }
    beats
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    struct Fixed<'a> {
        peaks: &'a [Peak],
        looks: Cell<usize>,
    }

    impl Threshold for Fixed<'_> {
        fn passes(&self, peak: usize, pass: Pass) -> bool {
            self.looks.set(self.looks.get() + 1);
            self.peaks[peak].height > if pass == Pass::First { 1.0 } else { 0.5 }
        }
        fn learn_beat(&mut self, _: usize, _: Option<usize>, _: Pass) {}
        fn overdue_after(&self) -> Option<f32> {
            Some(166.0)
        }
    }

    const TIMING: Timing = Timing { refractory: 20, t_wave_window: 36, t_wave_slope: 0.5 };

    #[test]
    fn refractory_peaks_and_t_waves_are_dropped_and_a_small_beat_is_found_again() {
        let peaks = [(0, 2.0), (10, 2.0), (30, 2.0), (100, 0.7), (150, 0.6), (200, 2.0), (230, 2.0)];
        let peaks = peaks.map(|(sample, height)| Peak { sample, height });
        let beats = decide(&peaks, 250, TIMING, &mut Fixed { peaks: &peaks, looks: Cell::new(0) }, |sample| {
            if sample == 30 { 0.4 } else { 1.0 }
        });
        assert_eq!(beats.iter().map(|beat| beat.sample).collect::<Vec<_>>(), [0, 100, 200, 230]);
    }

    #[test]
    fn without_beats_each_peak_is_looked_at_twice_at_most() {
        let peaks: Vec<_> =
            (0..5000).map(|i| Peak { sample: 50 * i, height: if i == 0 { 2.0 } else { 0.1 } }).collect();
        let mut threshold = Fixed { peaks: &peaks, looks: Cell::new(0) };
        assert_eq!(decide(&peaks, 250_000, TIMING, &mut threshold, |_| 1.0).len(), 1);
        assert!(threshold.looks.get() <= 2 * peaks.len());
    }
}
