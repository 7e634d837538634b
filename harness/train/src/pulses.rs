//! The triangular pulses of a test generator, which stand for beats although they have no other waves.

use std::ops::Range;

use qrsbench_dsp::peaks::around;
use rand::{Rng, RngExt};

use crate::random::log_uniform;
use crate::track::{RATE, Track};

const RATE_BPM: Range<f32> = 30.0..300.0;
const WIDTH_S: Range<f32> = 0.03..0.16;
/// A pulse takes at most this share of its period.
const MAX_DUTY: f32 = 0.5;

/// `len` samples of pulses that are 1 tall.
pub fn random(len: usize, rng: &mut impl Rng) -> Track {
    let period = RATE.0 as f32 * 60.0 / log_uniform(RATE_BPM, rng);
    let half_width = (RATE.0 as f32 * rng.random_range(WIDTH_S)).min(MAX_DUTY * period) / 2.0;
    let mut track = Track { samples: vec![0.0; len], ..Track::default() };
    let mut peak = rng.random_range(0.0..period);
    while (peak as usize) < len {
        for sample in around(peak as usize, half_width as usize + 1, len) {
            track.samples[sample] = (1.0 - (sample as f32 - peak).abs() / half_width).max(0.0);
        }
        track.beats.push(peak as usize);
        peak += period;
    }
    track
}
