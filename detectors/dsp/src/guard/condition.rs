//! Making one piece of a lead fit to filter.

use std::ops::Range;

use qrsbench_api::{Millis, Signal};

use super::gaps::Gaps;
use super::mains::Mains;
use super::{drift, spikes};
use crate::Buffer;
use crate::kernel::map_in_place;
use crate::simd::vectorised;
use crate::stats::{median, quantile};

/// Within these sizes the fourth power of a sample neither overflows nor vanishes in `f32`.
const SAFE_SIZES: Range<f32> = 1e-5..1e5;
/// Absurd samples are limited to this many times the usual size, for the same reason.
const MAX_RELATIVE_SIZE: f32 = 1e4;
/// The offset and the usual size are read from this many samples, evenly spread.
const PROBES: usize = 64;
/// The usual size is the distance from the offset that this share of those samples stays within.
const SIZE_QUANTILE: f32 = 0.95;
/// A lone sample this many times the usual size is a glitch, or a recorder's mark for a missing one.
const GLITCH_RELATIVE_SIZE: f32 = 30.0;
/// A glitch's neighbours are under this share of it. Even at 100 Hz, those of an R peak are well up its flanks.
const GLITCH_NEIGHBOUR_SHARE: f32 = 0.05;
/// If more than this share of the usual size is left without the drift, it was no drift but motion of the electrodes.
/// Filtering that would only make it look more like beats.
const MAX_SIZE_LEFT_BY_DRIFT: f32 = 0.25;
/// A pacing spike matters if it jumps by this many times the usual size from one sample to the next.
const SPIKE_RELATIVE_JUMP: f32 = 2.0;

/// One piece of a lead, fit to filter.
pub struct Repaired {
    pub samples: Buffer,
    /// What the samples were divided by.
    pub scale: f32,
}

/// The `span` of `lead` with its offset, heavy drift and heavy hum removed. Its gaps and glitches are bridged, and so
/// are pacing spikes of up to `widest_spike`.
pub fn repair(lead: Signal<'_>, span: Range<usize>, gaps: &Gaps, mains: &Mains, widest_spike: Millis) -> Repaired {
    let x = &lead.samples[span.clone()];
    let (offset, size) = offset_and_size(x);
    let (limit, min_glitch) = ((MAX_RELATIVE_SIZE * size).min(f32::MAX), GLITCH_RELATIVE_SIZE * size);
    let (mut repaired, largest) = centre_and_limit(x, offset, limit);
    if largest > min_glitch {
        remove_glitches(&mut repaired, min_glitch);
    }
    let scale = if SAFE_SIZES.contains(&size) { 1.0 } else { size };
    if scale != 1.0 {
        map_in_place(&mut repaired, |sample| sample / scale);
    }
    for gap in gaps.within(span.clone()) {
        let gap = gap.start - span.start..gap.end - span.start;
        // A generator's baseline is constant too. A line from one square pulse to the next would wipe them out.
        if x[gap.clone()].iter().any(|&sample| sample != offset) {
            bridge(&mut repaired, gap);
        }
    }
    let mut size = size / scale;
    if let Some(level) = drift::without_heavy_drift(&repaired, lead.fs, size) {
        let level_size = offset_and_size(&level).1;
        if level_size < MAX_SIZE_LEFT_BY_DRIFT * size {
            (repaired, size) = (level, level_size);
        }
    }
    for spike in spikes::find(&repaired, lead.fs, widest_spike, SPIKE_RELATIVE_JUMP * size) {
        bridge(&mut repaired, spike);
    }
    mains.remove_heavy_hum(&mut repaired);
    Repaired { samples: repaired, scale }
}

fn offset_and_size(x: &[f32]) -> (f32, f32) {
    let mut probes: Vec<f32> = x.iter().step_by(x.len() / PROBES + 1).copied().filter(|x| x.is_finite()).collect();
    let offset = median(&mut probes);
    let mut sizes: Vec<f32> = probes.iter().map(|probe| (probe - offset).abs()).filter(|&size| size > 0.0).collect();
    let size = if sizes.is_empty() { 1.0 } else { quantile(&mut sizes, SIZE_QUANTILE).max(f32::MIN_POSITIVE) };
    (offset, size)
}

/// `x` less `offset` and within `limit` of zero, and the largest magnitude in it. NaN becomes `-limit`.
fn centre_and_limit(x: &[f32], offset: f32, limit: f32) -> (Buffer, f32) {
    let mut centred = Buffer::scratch(x.len());
    let out = &mut centred[..];
    let largest_bits = vectorised(
        #[inline(always)]
        move || {
            // Positive floats are ordered as their bits are, and integer maxima vectorise.
            let mut largest_bits = 0;
            for (out, sample) in out.iter_mut().zip(x) {
                let value = sample - offset;
                let value = if value > -limit { value } else { -limit };
                *out = if value < limit { value } else { limit };
                largest_bits = out.abs().to_bits().max(largest_bits);
            }
            largest_bits
        },
    );
    (centred, f32::from_bits(largest_bits))
}

fn remove_glitches(x: &mut [f32], min_size: f32) {
    for index in 0..x.len() {
        let size = x[index].abs();
        let is_far_smaller =
            |other: usize| x.get(other).is_none_or(|other| other.abs() < GLITCH_NEIGHBOUR_SHARE * size);
        if size > min_size && is_far_smaller(index.wrapping_sub(1)) && is_far_smaller(index + 1) {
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
