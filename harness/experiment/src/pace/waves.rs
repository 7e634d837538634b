//! Telling the intervals of a heart from other steady gaps. Every time here is a share of the period.

use std::ops::Range;

use qrsbench_api::{Hertz, Signal};
use qrsbench_dsp::Buffer;
use qrsbench_dsp::filter::{remove_mean, triangle};
use qrsbench_dsp::kernel::{argmax_by, map, max_by};
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::reduce::Reduced;
use qrsbench_dsp::stats::{median, similarity};

/// Waves are judged at a rate that leaves one period this many samples, if it has so many.
const PERIOD_SAMPLES: f64 = 160.0;
/// With fewer, a complex cannot be told from a wave of hum.
const MIN_PERIOD_SAMPLES: f64 = 16.0;
/// Taking away the mean over the first time leaves only sharp waves, and over the second also blunt ones.
const SHARP_SHARE: f64 = 1.0 / 32.0;
const BLUNT_SHARE: f64 = 1.0 / 8.0;
/// A complex reaches this far either side of its peak.
pub const COMPLEX_SHARE: f64 = 0.15;
/// A heart's complexes are this similar to each other.
const MIN_SIMILARITY: f32 = 0.7;
/// The sharp waves between them are under this share of their height.
const MAX_BETWEEN: f32 = 0.5;
/// In a slow rhythm, a wave of this share may be a beat. So may a smaller one that is about as sharp as the complexes,
/// and this many times the usual size of the noise.
const MAX_BETWEEN_IF_SLOW: f32 = 0.25;
const AS_SHARP: f32 = 0.8;
const ABOVE_NOISE: f32 = 6.5;

/// One window of a signal, in two bands.
pub struct Waves {
    sharp: Buffer,
    blunt: Buffer,
    noise: f32,
    /// The samples here for each of the window's.
    scale: f64,
    /// In samples here.
    period: f64,
}

impl Waves {
    /// `period` is in the window's samples.
    pub fn of(window: Signal<'_>, period: f32) -> Self {
        let reduced = Reduced::of(window, Hertz(window.fs.0 * PERIOD_SAMPLES / f64::from(period)));
        let scale = reduced.signal().fs.0 / window.fs.0;
        let period = scale * f64::from(period);
        let smooth = triangle(reduced.signal().samples, 2);
        let band = |share: f64| remove_mean(&smooth, ((share * period).ceil() as usize).max(2) | 1);
        let sharp = band(SHARP_SHARE);
        Self { noise: median(&mut map(&sharp, f32::abs)), sharp, blunt: band(BLUNT_SHARE), scale, period }
    }

    /// Whether the complexes at the two ends of `gap` are alike, and no other beat may lie between them.
    pub fn is_interval(&self, gap: &Range<usize>, is_slow: bool) -> Option<bool> {
        let (earlier, later) = (self.complex_at(gap.start)?, self.complex_at(gap.end)?);
        let are_alike = similarity(&self.sharp[earlier.clone()], &self.sharp[later.clone()]) > MIN_SIMILARITY;
        let (between, complex) = (self.tallest(earlier.end..later.start)?, self.tallest(earlier)?);
        let max_share = if is_slow { MAX_BETWEEN_IF_SLOW } else { MAX_BETWEEN };
        let is_small_beat =
            is_slow && between.height > ABOVE_NOISE * self.noise && between.sharpness > AS_SHARP * complex.sharpness;
        let is_clear = between.height < max_share * complex.height && !is_small_beat;
        Some(self.period >= MIN_PERIOD_SAMPLES && are_alike && is_clear)
    }

    fn around(&self, sample: usize, share: f64) -> Range<usize> {
        around(sample, (share * self.period).ceil() as usize, self.sharp.len())
    }

    /// The samples of the complex near this sample of the window, centred on its top.
    fn complex_at(&self, sample: usize) -> Option<Range<usize>> {
        let near = self.around((sample as f64 * self.scale) as usize, COMPLEX_SHARE / 2.0);
        Some(self.around(near.start + argmax_by(&self.sharp[near], |value| value)?.0, COMPLEX_SHARE))
    }

    fn tallest(&self, span: Range<usize>) -> Option<Wave> {
        let (offset, height) = argmax_by(self.sharp.get(span.clone())?, f32::abs)?;
        let whole_height = max_by(&self.blunt[self.around(span.start + offset, SHARP_SHARE)], f32::abs);
        Some(Wave { height, sharpness: height / whole_height })
    }
}

struct Wave {
    /// In the sharp band.
    height: f32,
    /// That over its height in the blunt band.
    sharpness: f32,
}
