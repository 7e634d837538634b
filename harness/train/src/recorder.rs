//! What a wearable recorder does to an ECG and its noise.

use std::f32::consts::TAU;
use std::ops::Range;

use qrsbench_dsp::stats::median;
use qrsbench_robust::frames::RATE;
use rand::{Rng, RngExt};

use crate::random::log_uniform;

/// A high-pass filter that runs forwards only gives every wave a second phase, and an artefact the look of a beat.
const HIGH_PASS_CHANCE: f64 = 0.2;
const HIGH_PASS_HZ: Range<f32> = 0.4..6.0;
/// An amplifier saturates this many QRS sizes from its baseline.
const SATURATION_CHANCE: f64 = 0.04;
const SATURATION: Range<f32> = 0.5..2.5;
/// The gain jumps by such a factor when an electrode shifts.
const GAIN_JUMP_CHANCE: f64 = 0.04;
const GAIN_JUMP: Range<f32> = 0.3..3.3;

/// Applies none, one or several of these faults to an ECG at [`RATE`] whose QRS is `qrs_size` from peak to peak.
pub fn distort(ecg: &mut [f32], qrs_size: f32, rng: &mut impl Rng) {
    if rng.random_bool(HIGH_PASS_CHANCE) {
        let step = TAU * log_uniform(HIGH_PASS_HZ, rng) / RATE.0 as f32;
        let mut baseline = ecg[0];
        for sample in ecg.iter_mut() {
            baseline += step * (*sample - baseline);
            *sample -= baseline;
        }
    }
    if rng.random_bool(SATURATION_CHANCE) {
        let (baseline, limit) = (median(&mut ecg.to_vec()), qrs_size * log_uniform(SATURATION, rng));
        ecg.iter_mut().for_each(|sample| *sample = sample.clamp(baseline - limit, baseline + limit));
    }
    if rng.random_bool(GAIN_JUMP_CHANCE) {
        let (start, gain) = (rng.random_range(0..ecg.len()), log_uniform(GAIN_JUMP, rng));
        let level = ecg[start];
        ecg[start..].iter_mut().for_each(|sample| *sample = level + gain * (*sample - level));
    }
}
