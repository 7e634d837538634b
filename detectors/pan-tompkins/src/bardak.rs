//! The decision of Bardak's thesis, quirks included, as its tables depend on them.

use qrsbench_api::{Hertz, Trace};
use qrsbench_dsp::kernel::map;
use qrsbench_dsp::peaks::{Peak, local_maxima};

use crate::Params;
use crate::levels::{Levels, Rhythm, approach, is_regular};
use crate::stages::{BAND_PASSED, INTEGRATED};

pub fn decide(filtered: &[f32], integrated: &[f32], fs: Hertz, p: &Params, trace: &mut Trace) -> Vec<usize> {
    let refractory = fs.samples(p.refractory_ms);
    let mut marks = |x: &[f32], stage| {
        let peaks = surviving_peaks(x, fs.samples(p.peak_radius_ms));
        thinned(above_levels(&peaks, p, |sample, value| trace.threshold(stage, "threshold", fs.seconds(sample), value)), refractory)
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
    let (mut levels, mut rhythm) = (Levels::default(), Rhythm::default());
    let (mut marks, mut last, mut lowered): (Vec<usize>, Option<usize>, bool) = (Vec::new(), None, false);
    for (index, peak) in peaks.iter().enumerate() {
        let (high, low) = (levels.threshold(p), p.search_back_threshold * levels.threshold(p));
        let threshold = if lowered { low } else { high };
        show(peak.sample, threshold);
        if peak.height <= threshold {
            approach(&mut levels.noise, peak.height, p.level_step);
            continue;
        }
        approach(&mut levels.signal, peak.height, p.level_step);
        let usual = if rhythm.regular.is_full() { rhythm.regular.mean() } else { rhythm.recent.mean() };
        if let Some((last, limit)) = last.zip(usual.filter(|_| p.search_back).map(|mean| p.overdue * mean)) {
            let is_early = |other: &&Peak| (other.sample - peaks[last].sample) as f32 <= limit;
            if !is_early(&peak) {
                let found = peaks[last + 1..index].iter().take_while(is_early).find(|other| other.height > low);
                lowered = found.is_some();
                if let Some(found) = found {
                    push_mark(&mut marks, &mut rhythm, found.sample, p);
                    approach(&mut levels.signal, peak.height, p.search_back_step);
                }
            }
        }
        push_mark(&mut marks, &mut rhythm, peak.sample, p);
        last = Some(index);
    }
    marks
}

/// Unlike in the paper, an interval is regular if it is near the mean of all recent ones.
fn push_mark(marks: &mut Vec<usize>, rhythm: &mut Rhythm, sample: usize, p: &Params) {
    if let Some(rr) = marks.last().map(|last| sample - last) {
        rhythm.recent.push(rr);
        if is_regular(rr, rhythm.recent.mean(), p) {
            rhythm.regular.push(rr);
        }
    }
    marks.push(sample);
}

/// Each mark deletes those within `distance` after it.
fn thinned(mut marks: Vec<usize>, distance: usize) -> Vec<usize> {
    marks.dedup_by(|next, kept| *next <= *kept + distance);
    marks
}
