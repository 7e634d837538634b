//! The decision of Bardak's thesis, quirks included, as its tables depend on them.

use qrsbench_api::{Hertz, Trace};
use qrsbench_dsp::decision::RecentIntervals;
use qrsbench_dsp::kernel::map;
use qrsbench_dsp::peaks::{Peak, local_maxima};

use crate::Params;
use crate::levels::{Levels, approach, is_regular};
use crate::stages::{BAND_PASSED, INTEGRATED};

pub fn decide(filtered: &[f32], integrated: &[f32], fs: Hertz, p: &Params, trace: &mut Trace) -> Vec<usize> {
    let refractory = fs.samples(p.refractory_ms);
    let mut marks = |x: &[f32], stage| {
        let peaks = surviving_peaks(x, fs.samples(p.peak_radius_ms));
        thinned(
            above_levels(&peaks, p, |sample, value| trace.threshold(stage, "threshold", fs.seconds(sample), value)),
            refractory,
        )
    };
    let (integrated, filtered) = (marks(integrated, INTEGRATED), marks(&map(filtered, f32::abs), BAND_PASSED));
    let (before, after) = (fs.samples(p.merge_before_ms), fs.samples(p.merge_after_ms));
    let merged = filtered.into_iter().filter_map(|mark| {
        let partner = *integrated.get(integrated.partition_point(|&other| other + before < mark))?;
        (partner <= mark + after).then_some((mark + partner).div_ceil(2))
    });
    thinned(merged.collect(), refractory)
}

/// Local maxima with no larger one within `radius`, where one already dropped no longer counts.
fn surviving_peaks(x: &[f32], radius: usize) -> Vec<Peak> {
    let maxima = local_maxima(x);
    let mut survivors: Vec<Peak> = Vec::new();
    for (index, peak) in maxima.iter().enumerate() {
        let near = |other: &&Peak| other.sample.abs_diff(peak.sample) <= radius;
        let mut rivals = survivors.iter().rev().take_while(near).chain(maxima[index + 1..].iter().take_while(near));
        if !rivals.any(|rival| rival.height > peak.height) {
            survivors.push(*peak);
        }
    }
    survivors
}

fn above_levels(peaks: &[Peak], p: &Params, mut show: impl FnMut(usize, f32)) -> Vec<usize> {
    let (mut levels, mut marks, mut intervals) = (Levels::default(), Vec::new(), Vec::new());
    let (mut last, mut lowered): (Option<usize>, Option<f32>) = (None, None);
    for (index, peak) in peaks.iter().enumerate() {
        let threshold = lowered.unwrap_or(levels.threshold(p));
        show(peak.sample, threshold);
        if peak.height <= threshold {
            approach(&mut levels.noise, peak.height, p.level_step);
            continue;
        }
        approach(&mut levels.signal, peak.height, p.level_step);
        if let Some(last) = last.replace(index).filter(|_| p.search_back) {
            intervals.push(peak.sample - peaks[last].sample);
            let limit = p.overdue * usual_interval(&intervals, p);
            let is_early = |other: &&Peak| (other.sample - peaks[last].sample) as f32 <= limit;
            if !is_early(&peak) {
                // Each search that finds something halves the threshold again, which is how it can sink to the T waves.
                let low = p.search_back_threshold * threshold;
                let found = peaks[last + 1..index].iter().take_while(is_early).find(|other| other.height > low);
                lowered = found.map(|_| low);
                if let Some(found) = found {
                    marks.push(found.sample);
                    approach(&mut levels.signal, peak.height, p.search_back_step);
                }
            }
        }
        marks.push(peak.sample);
    }
    marks
}

/// The mean of the last eight intervals that are near the mean of the last eight; that mean if there are fewer.
fn usual_interval(intervals: &[usize], p: &Params) -> f32 {
    /// Looking no further back keeps the time linear.
    const REMEMBERED: usize = 60;
    let latest = || intervals.iter().rev().take(REMEMBERED).copied();
    let recent: RecentIntervals = latest().take(RecentIntervals::CAPACITY).collect();
    let regular: RecentIntervals =
        latest().filter(|&rr| is_regular(rr, recent.mean(), p)).take(RecentIntervals::CAPACITY).collect();
    if regular.is_full() { regular } else { recent }.mean().unwrap_or(0.0)
}

/// Each mark deletes those within `distance` after it.
fn thinned(mut marks: Vec<usize>, distance: usize) -> Vec<usize> {
    marks.dedup_by(|next, kept| *next <= *kept + distance);
    marks
}
