//! Taking out baseline drift where it dwarfs the QRS complexes.
//!
//! The detectors' own filters cope with ordinary drift. Under one that is many times taller than the beats, what those
//! filters leave is still as tall as a beat, and every height that is read from the unfiltered lead is wrong.

use qrsbench_api::{Hertz, Millis};

use crate::Buffer;
use crate::filter::remove_mean;
use crate::simd::vectorised;
use crate::stats::median;

/// Drift is heavy when the lead's usual size is this many times the bend of its QRS complexes.
const HEAVY: f32 = 3.0;
/// The bend is measured in this many windows, nearly each of which holds a beat.
const PROBES: usize = 5;
const WINDOW: Millis = Millis(1500.0);
/// A bend is how far a sample lies from the straight line between the samples this long before and after it.
const BEND_ARM: Millis = Millis(60.0);
/// Subtracting a mean over this time leaves about a tenth of a drift at 0.4 Hz. Doing it twice leaves a hundredth.
const BASELINE: Millis = Millis(700.0);

/// `x` without its drift, if that is heavy. `size` is how far `x` usually strays from its offset.
pub fn without_heavy_drift(x: &[f32], fs: Hertz, size: f32) -> Option<Buffer> {
    let window = fs.window(WINDOW);
    let last_start = x.len().checked_sub(window)?;
    let mut bends: [f32; PROBES] = std::array::from_fn(|probe| {
        let start = last_start * probe / (PROBES - 1);
        sharpest_bend(&x[start..start + window], fs.window(BEND_ARM))
    });
    if size <= HEAVY * median(&mut bends) {
        return None;
    }
    let len = fs.window(BASELINE) | 1;
    Some(remove_baseline(&remove_baseline(x, len), len))
}

fn sharpest_bend(x: &[f32], arm: usize) -> f32 {
    let largest_bits = vectorised(
        #[inline(always)]
        || {
            // Positive floats are ordered as their bits are, and integer maxima vectorise.
            let mut largest_bits = 0;
            for ((before, sample), after) in x.iter().zip(&x[arm..]).zip(&x[2 * arm..]) {
                largest_bits = (sample - 0.5 * (before + after)).abs().to_bits().max(largest_bits);
            }
            largest_bits
        },
    );
    f32::from_bits(largest_bits)
}

/// Near either end, where the mean of `len` samples would be one-sided, the baseline goes on in a straight line.
fn remove_baseline(x: &[f32], len: usize) -> Buffer {
    let mut level = remove_mean(x, len);
    let (half, last) = (len / 2, x.len() - 1);
    let baseline = |level: &[f32], index: usize| x[index] - level[index];
    for (edge, inner, outer) in [(half, len, 0..half), (last - half, last - len, last - half + 1..last + 1)] {
        let start = baseline(&level, edge);
        let slope = (start - baseline(&level, inner)) / (edge as f32 - inner as f32);
        for index in outer {
            level[index] = x[index] - (start + slope * (index as f32 - edge as f32));
        }
    }
    level
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use super::*;

    const FS: Hertz = Hertz(250.0);

    fn beat(sample: usize) -> f32 {
        (-(((sample % 200) as f32 - 100.0) / 4.0).powi(2)).exp()
    }

    fn drifting(height: f32) -> Vec<f32> {
        (0..5000).map(|sample| beat(sample) + height * (TAU * 0.3 * sample as f32 / FS.0 as f32).sin()).collect()
    }

    #[test]
    fn heavy_drift_goes_and_the_beats_stay() {
        let level = without_heavy_drift(&drifting(15.0), FS, 15.0).unwrap();
        let worst = (250..4750).map(|sample| (level[sample] - beat(sample)).abs()).fold(0.0, f32::max);
        assert!(worst < 0.2, "{worst} is left");
        // Near the ends some of the drift stays, but it has no step that could pass for a beat.
        let step = |sample: usize| (level[sample + 1] - beat(sample + 1)) - (level[sample] - beat(sample));
        let steepest = (0..4999).map(|sample| step(sample).abs()).fold(0.0, f32::max);
        assert!(steepest < 0.07, "a step of {steepest} is left");
    }

    #[test]
    fn ordinary_drift_and_a_very_short_signal_are_left() {
        assert!(without_heavy_drift(&drifting(1.0), FS, 1.0).is_none());
        assert!(without_heavy_drift(&drifting(15.0)[..300], FS, 15.0).is_none());
    }
}
