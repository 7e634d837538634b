//! Short waveforms, and how alike two of them are.

use qrsbench_dsp::kernel::dot;

/// About 250 ms at the networks' rate.
const SHAPE_SAMPLES: usize = 32;

/// A waveform about as long as a wide QRS complex.
#[derive(Debug, Clone, Copy)]
pub struct Shape {
    values: [f32; SHAPE_SAMPLES],
    /// The sum of their squares, which every comparison needs.
    energy: f32,
}

impl Shape {
    #[inline(always)]
    fn new(values: [f32; SHAPE_SAMPLES]) -> Self {
        Self { energy: dot(&values, &values), values }
    }

    /// The samples around `centre`, or `None` too near an end of the signal.
    #[inline(always)]
    pub fn at(signal: &[f32], centre: usize) -> Option<Self> {
        Some(Self::new(*window(signal, centre)?))
    }

    /// The slope around `centre`. It leaves out the slow part of the noise, which is most of it.
    #[inline(always)]
    pub fn slope_at(signal: &[f32], centre: usize) -> Self {
        let (Some(before), Some(after)) = (window(signal, centre), window(signal, centre + 2)) else {
            return Self::slope_at_an_end(signal, centre);
        };
        let mut slopes = *after;
        for (slope, before) in slopes.iter_mut().zip(before) {
            *slope -= before;
        }
        Self::new(slopes)
    }

    /// Beyond its ends the signal is taken to be flat.
    #[cold]
    fn slope_at_an_end(signal: &[f32], centre: usize) -> Self {
        let held = |index: usize| signal[(centre + index).saturating_sub(SHAPE_SAMPLES / 2).min(signal.len() - 1)];
        Self::new(std::array::from_fn(|index| held(index + 2) - held(index)))
    }

    /// The samples around `centre`, less the straight line between their ends.
    pub fn bulge_at(signal: &[f32], centre: usize) -> Option<Self> {
        let samples = window(signal, centre)?;
        let step = (samples[SHAPE_SAMPLES - 1] - samples[0]) / (SHAPE_SAMPLES - 1) as f32;
        Some(Self::new(std::array::from_fn(|index| samples[index] - samples[0] - step * index as f32)))
    }

    pub fn rms(&self) -> f32 {
        (self.energy / SHAPE_SAMPLES as f32).sqrt()
    }

    /// 1 for the same shape and size, 0 for no relation.
    #[inline(always)]
    pub fn likeness(&self, other: &Self) -> f32 {
        2.0 * dot(&self.values, &other.values) / (self.energy + other.energy).max(f32::MIN_POSITIVE)
    }

    /// This shape, moved by `share` of the way to `other`.
    pub fn towards(&self, other: &Self, share: f32) -> Self {
        Self::new(std::array::from_fn(|index| self.values[index] + share * (other.values[index] - self.values[index])))
    }
}

#[inline(always)]
fn window(signal: &[f32], centre: usize) -> Option<&[f32; SHAPE_SAMPLES]> {
    signal.get(centre.checked_sub(SHAPE_SAMPLES / 2)?..)?.first_chunk()
}
