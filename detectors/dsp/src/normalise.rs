//! Bringing an ECG to the size that a trained network expects.

use qrsbench_api::{Hertz, Millis};

use crate::Buffer;
use crate::decision::TypicalHeight;
use crate::filter::remove_mean;
use crate::kernel::max_by;
use crate::peaks::Peak;
use crate::simd::vectorised;

const BASELINE: Millis = Millis(700.0);
/// Subtracting a mean this short leaves the QRS, and little of P, T or drift.
const QRS_BAND: Millis = Millis(140.0);
/// The gain is renewed this often, and glides in between.
const STEP: Millis = Millis(500.0);

/// `x` without its baseline, scaled so that the QRS complexes around each moment are about 1 tall.
pub fn unit_height(x: &[f32], fs: Hertz) -> Buffer {
    Gain::of(x, fs).normalise(x)
}

/// The gain of [`unit_height`] at each moment of one signal, for a caller that needs to undo it later.
#[derive(Debug, Clone)]
pub struct Gain {
    typical: TypicalHeight,
    fs: Hertz,
}

impl Gain {
    /// The gain that makes the QRS complexes of `x` about 1 tall.
    pub fn of(x: &[f32], fs: Hertz) -> Self {
        let step = fs.window(STEP);
        let band = remove_mean(x, fs.window(QRS_BAND) | 1);
        let tallest = |(index, chunk): (usize, &[f32])| Peak { sample: index * step, height: max_by(chunk, f32::abs) };
        let peaks: Vec<Peak> = band.chunks(step).enumerate().map(tallest).collect();
        Self { typical: TypicalHeight::of(&peaks, x.len(), fs), fs }
    }

    /// `x` without its baseline, times this gain.
    pub fn normalise(&self, x: &[f32]) -> Buffer {
        let mut out = remove_mean(x, self.fs.window(BASELINE) | 1);
        self.apply(&mut out);
        out
    }

    /// Multiplies `x` by this gain.
    #[doc(hidden)]
    pub fn apply(&self, x: &mut [f32]) {
        self.combine(x, |sample, gain| sample * gain);
    }

    /// Brings `x` back to the unit of the signal.
    pub fn undo(&self, x: &mut [f32]) {
        self.combine(x, |sample, gain| if gain > 0.0 { sample / gain } else { 0.0 });
    }

    fn at(&self, sample: usize) -> f32 {
        let gain = 1.0 / self.typical.at(sample);
        if gain.is_finite() { gain } else { 0.0 }
    }

    /// Replaces each sample with `function(sample, gain)`.
    fn combine(&self, x: &mut [f32], function: impl Fn(f32, f32) -> f32) {
        let step = self.fs.window(STEP);
        vectorised(
            #[inline(always)]
            || {
                for (index, chunk) in x.chunks_mut(step).enumerate() {
                    let (from, to) = (self.at(index * step), self.at((index + 1) * step));
                    let glide = (to - from) / step as f32;
                    for (offset, sample) in chunk.iter_mut().enumerate() {
                        // Only the conversion from 32 bits vectorises.
                        *sample = function(*sample, from + glide * offset as i32 as f32);
                    }
                }
            },
        );
    }
}
