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
        // What is left changes little from one sample to the next, so a straight line between them will do.
        interpolate(&smooth, step, |[b, c], t| b + t * (c - b))
    } else {
        // Catmull-Rom.
        interpolate(x, step, |[a, b, c, d], t| {
            b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
        })
    }
}

/// Where a sample of a signal resampled from `original` to `resampled` lies in the original of `len` samples.
#[inline]
pub fn original_sample(sample: f64, resampled: Hertz, original: Hertz, len: usize) -> usize {
    ((sample * original.0 / resampled.0 + 0.5) as usize).min(len.saturating_sub(1))
}

/// `curve` gets the samples around each position, and how far it lies between the middle two.
fn interpolate<const POINTS: usize>(x: &[f32], step: f64, curve: impl Fn([f32; POINTS], f32) -> f32) -> Buffer {
    const BATCH: usize = 256;
    // Positions are 32.32 fixed point, which is exact to add up.
    let fixed_step = (step * (1u64 << 32) as f64).round() as u64;
    let mut out = Buffer::scratch(((x.len() - 1) as f64 / step) as usize + 1);
    // Gathering first leaves the arithmetic in a loop of its own, which vectorises.
    let mut points = [[0.0; POINTS]; BATCH];
    for (batch, out) in out.chunks_mut(BATCH).enumerate() {
        let start = (batch * BATCH) as u64 * fixed_step;
        let mut position = start;
        let starts_inside = (x.len() + 1).saturating_sub(POINTS);
        for point in &mut points[..out.len()] {
            let first = ((position >> 32) as usize).wrapping_sub(POINTS / 2 - 1);
            if first < starts_inside {
                point.copy_from_slice(&x[first..first + POINTS]);
            } else {
                *point = held(x, first as isize);
            }
            position += fixed_step;
        }
        let (points, curve) = (&points, &curve);
        crate::simd::vectorised(
            #[inline(always)]
            move || {
                let mut fraction = start as u32;
                for (out, &point) in out.iter_mut().zip(points) {
                    *out = curve(point, (fraction >> 8) as i32 as f32 / (1 << 24) as f32);
                    fraction = fraction.wrapping_add(fixed_step as u32);
                }
            },
        );
    }
    out
}

#[cold]
fn held<const POINTS: usize>(x: &[f32], first: isize) -> [f32; POINTS] {
    std::array::from_fn(|k| x[(first + k as isize).clamp(0, x.len() as isize - 1) as usize])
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
