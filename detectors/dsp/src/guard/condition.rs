//! Making one piece of a lead fit to filter.

use std::ops::Range;

use qrsbench_api::Signal;

use super::gaps::Gaps;
use super::mains;
use crate::Buffer;
use crate::kernel::{map, map_in_place};
use crate::simd::vectorised;
use crate::stats::{median, quantile};

/// Within these sizes the fourth power of a sample neither overflows nor vanishes in `f32`.
const SAFE_SIZES: Range<f32> = 1e-5..1e5;
/// Absurd samples are limited to this many times the usual size, for the same reason.
const LARGEST_RELATIVE: f32 = 1e4;

/// A lone sample this many times the usual size is a glitch, or a recorder's mark for a missing one.
const GLITCH_RELATIVE: f32 = 30.0;

/// The `span` of `lead` with its offset removed, its gaps and glitches bridged and heavy hum taken out.
pub fn repair(lead: Signal<'_>, span: Range<usize>, gaps: &Gaps) -> Buffer {
    let x = &lead.samples[span.clone()];
    let mut probes: Vec<f32> = x.iter().step_by(x.len() / 64 + 1).copied().filter(|x| x.is_finite()).collect();
    let offset = median(&mut probes);
    probes.iter_mut().for_each(|probe| *probe = (*probe - offset).abs());
    probes.retain(|&size| size > 0.0);
    let size = if probes.is_empty() { 1.0 } else { quantile(&mut probes, 0.95).max(f32::MIN_POSITIVE) };

    let limit = (LARGEST_RELATIVE * size).min(f32::MAX);
    let mut repaired = map(x, |sample| (sample - offset).max(-limit).min(limit));
    remove_glitches(&mut repaired, GLITCH_RELATIVE * size);
    if !SAFE_SIZES.contains(&size) {
        map_in_place(&mut repaired, |sample| sample / size);
    }
    for gap in gaps.within(span.clone()) {
        bridge(&mut repaired, gap.start - span.start..gap.end - span.start);
    }
    mains::remove_heavy_hum(&mut repaired, lead.fs);
    repaired
}

fn remove_glitches(x: &mut [f32], least: f32) {
    let any_large = vectorised(
        #[inline(always)]
        || {
            let mut any = false;
            for sample in x.iter() {
                any |= sample.abs() > least;
            }
            any
        },
    );
    for index in 0..if any_large { x.len() } else { 0 } {
        let neighbours = [index.wrapping_sub(1), index + 1].map(|other| x.get(other).copied().unwrap_or(0.0));
        // Even at 100 Hz, the samples beside an R peak are well up its flanks.
        if x[index].abs() > least && neighbours.iter().all(|neighbour| neighbour.abs() < 0.05 * x[index].abs()) {
            bridge(x, index..index + 1);
        }
    }
}

/// Draws a straight line across `gap`, so that neither edge is a step.
fn bridge(x: &mut [f32], gap: Range<usize>) {
    let (before, after) = (gap.start.checked_sub(1).map(|index| x[index]), x.get(gap.end).copied());
    let (from, to) = (before.or(after).unwrap_or(0.0), after.or(before).unwrap_or(0.0));
    let step = (to - from) / (gap.len() + 1) as f32;
    for (index, sample) in x[gap].iter_mut().enumerate() {
        *sample = from + step * (index + 1) as f32;
    }
}
