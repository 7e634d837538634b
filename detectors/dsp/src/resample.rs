//! Changing the sampling rate, by any ratio and with no delay.

use qrsbench_api::Hertz;

use crate::Buffer;
use crate::design::sinc_low_pass;
use crate::filter::{centred, fir};

/// `x` at the rate `to`. Output sample `i` lies at input position `i · from / to`.
pub fn resample(x: &[f32], from: Hertz, to: Hertz) -> Buffer {
    let step = from.0 / to.0;
    if from == to || x.is_empty() {
        Buffer::copy_of(x)
    } else if step > 1.0 {
        let anti_alias = sinc_low_pass(Hertz(0.42 * to.0), from, (2.5 * step).ceil() as usize);
        let smooth = fir(x, &centred(&anti_alias));
        if step.fract() == 0.0 { pick(&smooth, step as usize) } else { interpolate(&smooth, step) }
    } else {
        interpolate(x, step)
    }
}

/// Where a sample of a signal resampled from `original` to `resampled` lies in the original of `len` samples.
#[inline]
pub fn original_sample(sample: f64, resampled: Hertz, original: Hertz, len: usize) -> usize {
    ((sample * original.0 / resampled.0 + 0.5) as usize).min(len.saturating_sub(1))
}

fn pick(x: &[f32], step: usize) -> Buffer {
    let mut out = Buffer::scratch(x.len().div_ceil(step));
    out.iter_mut().zip(x.iter().step_by(step)).for_each(|(out, &sample)| *out = sample);
    out
}

/// Catmull-Rom interpolation. Positions are 32.32 fixed point, which is exact to add up.
fn interpolate(x: &[f32], step: f64) -> Buffer {
    const ONE: f64 = (1u64 << 32) as f64;
    const BATCH: usize = 64;
    let mut out = Buffer::scratch(((x.len() - 1) as f64 / step) as usize + 1);
    let fixed_step = (step * ONE).round() as u64;
    crate::simd::dispatch(
        #[inline(always)]
        || {
            // Gathering first leaves the arithmetic in a loop of its own, which vectorises.
            let mut points = [[0.0; 4]; BATCH];
            let mut position = 0u64;
            for out in out.chunks_mut(BATCH) {
                let first_fraction = position as u32;
                for point in &mut points[..out.len()] {
                    let index = (position >> 32) as usize;
                    *point = match x.get(index.wrapping_sub(1)..).and_then(<[f32]>::first_chunk) {
                        Some(inside) => *inside,
                        None => [0, 1, 2, 3].map(|k| x[(index + k).saturating_sub(1).min(x.len() - 1)]),
                    };
                    position += fixed_step;
                }
                for (k, (out, &[a, b, c, d])) in out.iter_mut().zip(&points).enumerate() {
                    let fraction = first_fraction.wrapping_add((k as u32).wrapping_mul(fixed_step as u32));
                    let t = (fraction >> 8) as i32 as f32 / (1 << 24) as f32;
                    *out = b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)));
                }
            }
        },
    );
    out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::InstructionSet;

    fn sine(hz: f64, fs: f64, len: usize) -> Vec<f32> {
        (0..len).map(|n| (std::f64::consts::TAU * hz * n as f64 / fs).sin() as f32).collect()
    }

    #[test]
    fn a_slow_sine_keeps_its_size_and_phase_on_every_set() {
        for from in [100.0, 128.0, 250.0, 257.0, 360.0, 1000.0] {
            let run = || resample(&sine(7.0, from, 4 * from as usize), Hertz(from), Hertz(250.0));
            let (out, expected) = (run(), sine(7.0, 250.0, 1000));
            assert!((20..980).all(|n| (out[n] - expected[n]).abs() < 0.01), "{from} Hz");
            for set in InstructionSet::available() {
                assert_eq!(set.force(run)[..], out[..]);
            }
        }
    }

    #[test]
    fn what_would_alias_is_removed() {
        let out = resample(&sine(240.0, 1000.0, 4000), Hertz(1000.0), Hertz(250.0));
        assert!(out[20..980].iter().all(|sample| sample.abs() < 0.02));
    }
}
