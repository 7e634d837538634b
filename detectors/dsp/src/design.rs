//! Windowed-sinc filter design.

use std::f64::consts::{PI, TAU};

use qrsbench_api::Hertz;

/// A Hamming-windowed low-pass of `2 · half + 1` weights with unit gain at 0 Hz.
pub fn sinc_low_pass(cutoff: Hertz, fs: Hertz, half: usize) -> Vec<f32> {
    let omega = TAU * (cutoff.0 / fs.0).min(0.5);
    let weights: Vec<f64> = (-(half as isize)..=half as isize)
        .map(|n| n as f64)
        .map(|n| if n == 0.0 { omega } else { (omega * n).sin() / n * (0.54 + 0.46 * (PI * n / half as f64).cos()) })
        .collect();
    let gain: f64 = weights.iter().sum();
    weights.iter().map(|weight| (weight / gain) as f32).collect()
}

/// The complement of [`sinc_low_pass`].
pub fn sinc_high_pass(cutoff: Hertz, fs: Hertz, half: usize) -> Vec<f32> {
    let mut weights: Vec<f32> = sinc_low_pass(cutoff, fs, half).iter().map(|weight| -weight).collect();
    weights[half] += 1.0;
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gain(weights: &[f32], hz: f64) -> f64 {
        let middle = (weights.len() / 2) as f64;
        weights.iter().enumerate().map(|(n, &w)| f64::from(w) * (TAU * hz / 360.0 * (n as f64 - middle)).cos()).sum()
    }

    #[test]
    fn the_gain_is_one_half_at_the_cutoff() {
        let low = sinc_low_pass(Hertz(15.0), Hertz(360.0), 90);
        let high = sinc_high_pass(Hertz(5.0), Hertz(360.0), 90);
        assert!((gain(&low, 15.0) - 0.5).abs() < 0.01 && gain(&low, 30.0).abs() < 0.01);
        assert!((gain(&high, 5.0) - 0.5).abs() < 0.01 && gain(&high, 0.0).abs() < 1e-5);
    }
}
