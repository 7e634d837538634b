//! The noise that examples are trained under. Electrode motion is imitated from first principles, never recorded.
//!
//! Sizes are relative to the QRS, from peak to peak.

use std::ops::Range;

use qrsbench_api::Hertz;
use qrsbench_dsp::filter::remove_mean;
use qrsbench_dsp::iir::Butterworth;
use qrsbench_dsp::kernel::update;
use qrsbench_dsp::stats::rms;
use qrsbench_noise::{Kind, Schedule};
use qrsbench_robust::frames::RATE;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::corpus::Corpus;
use crate::random::{log_uniform, sign};

const AMPLIFIER_NOISE_RMS: Range<f32> = 0.001..0.02;
const DRIFT_CHANCE: f64 = 0.4;
const DRIFT_RMS: Range<f32> = 0.02..1.0;
/// The number of artefacts in an example is one of these.
const ARTEFACT_COUNTS: [usize; 9] = [0, 0, 0, 1, 1, 1, 1, 1, 2];
/// The share of its largest size that an artefact has.
const LOUDNESS: Range<f32> = 0.08..1.0;

const MAX_HISS_RMS: f32 = 0.3;
const MAX_RECORDED_RMS: f32 = 0.6;
const RECORDED_SLOWDOWN: Range<f64> = 0.7..1.4;
const MAX_HURRIED_RMS: f32 = 0.9;
const HURRIED_SPEED: Range<f64> = 2.0..12.0;
const MAX_COLOURED_RMS: f32 = 0.7;
const COLOURED_LOW_HZ: Range<f32> = 0.2..3.0;
const COLOURED_HIGH_HZ: Range<f32> = 3.5..30.0;

const MAX_JOLTS_RMS: f32 = 1.0;
const JOLTS_PER_SECOND: Range<f32> = 0.7..12.0;
const JOLT_RISE_SAMPLES: Range<f32> = 1.0..24.0;
const JOLT_DECAY_S: Range<f32> = 0.03..1.0;
/// The heights of one example's jolts, relative to each other.
const JOLT_HEIGHT: Range<f32> = 0.2..1.0;

const TALLEST_SPIKE: Range<f32> = 0.15..2.0;
const SPIKE_COUNT: Range<i32> = 1..8;
/// The heights of one example's spikes, relative to the tallest.
const SPIKE_HEIGHT: Range<f32> = 0.3..1.0;
/// What is left of a spike, and of a step, after one sample. A negative share makes it ring.
const SPIKE_DECAY: Range<f32> = -0.7..0.5;
const STEP_DECAY: Range<f32> = 0.85..0.99;
const MAX_SPIKE_SAMPLES: i32 = 400;

const BURSTS_CHANCE: f64 = 0.4;
const BURST_CHANGES_PER_SECOND: f64 = 0.5;
const GAIN_BETWEEN_BURSTS: Range<f32> = 0.0..0.2;
const GAIN_IN_BURST: Range<f32> = 0.5..1.6;
/// The share of the way to its new value that the gain moves in each sample.
const BURST_GLIDE: f32 = 0.1;

/// Noise that disturbs an ECG in earnest.
enum Artefact<'a> {
    /// White or muscle noise.
    Hiss,
    Recorded(&'a Kind),
    /// Slow wander played several times too fast has the steps and humps of a moving electrode.
    Hurried(&'a Kind),
    /// Gaussian noise in a random band.
    Coloured,
    Spikes,
    Jolts,
}

/// Adds none, one or several kinds of noise to an ECG at [`RATE`] whose QRS is `qrs_size` from peak to peak.
/// `harshness` scales the artefacts.
pub fn disturb(ecg: &mut [f32], qrs_size: f32, harshness: f32, corpus: &Corpus, rng: &mut impl Rng) {
    let len = ecg.len();
    let mut add = |noise: Vec<f32>, size: f32| update(ecg, &noise, |ecg, noise| ecg + qrs_size * size * noise);
    add(generated(&Kind::White, len, RATE, rng), log_uniform(AMPLIFIER_NOISE_RMS, rng));
    if rng.random_bool(DRIFT_CHANCE) {
        add(generated(&Kind::Drift(None), len, RATE, rng), log_uniform(DRIFT_RMS, rng));
    }
    let artefacts = ARTEFACT_COUNTS.choose(rng).copied().unwrap_or(0);
    for _ in 0..artefacts {
        let (noise, size) = Artefact::random(corpus, rng).generate(len, harshness, rng);
        add(noise, size);
    }
}

impl<'a> Artefact<'a> {
    fn random(corpus: &'a Corpus, rng: &mut impl Rng) -> Self {
        match (rng.random_range(0..10), corpus.noises.choose(rng)) {
            (0, _) => Self::Hiss,
            (1 | 2, Some(recording)) => Self::Recorded(recording),
            (3 | 4, Some(recording)) => Self::Hurried(recording),
            (5, _) => Self::Coloured,
            (6, _) => Self::Spikes,
            _ => Self::Jolts,
        }
    }

    /// The noise, and the factor that brings it to a random size.
    fn generate(&self, len: usize, harshness: f32, rng: &mut impl Rng) -> (Vec<f32>, f32) {
        let (mut noise, max_rms) = match self {
            Self::Spikes => return (spikes(len, rng), harshness * log_uniform(TALLEST_SPIKE, rng)),
            Self::Hiss => {
                let kind = if rng.random_bool(0.5) { Kind::White } else { Kind::Muscle };
                (generated(&kind, len, RATE, rng), MAX_HISS_RMS)
            }
            Self::Recorded(recording) => {
                let fs = Hertz(RATE.0 * rng.random_range(RECORDED_SLOWDOWN));
                (generated(recording, len, fs, rng), MAX_RECORDED_RMS)
            }
            Self::Hurried(recording) => {
                let fs = Hertz(RATE.0 / rng.random_range(HURRIED_SPEED));
                (generated(recording, len, fs, rng), MAX_HURRIED_RMS)
            }
            Self::Coloured => (in_random_band(&generated(&Kind::White, len, RATE, rng), rng), MAX_COLOURED_RMS),
            Self::Jolts => (in_random_band(&jolts(len, rng), rng), MAX_JOLTS_RMS),
        };
        // Noise is measured as nst measures it: without what is slower than a second.
        let measured_rms = rms(&remove_mean(&noise, RATE.sample_at(1.0))).max(1e-9);
        if rng.random_bool(BURSTS_CHANCE) {
            break_into_bursts(&mut noise, rng);
        }
        (noise, harshness * max_rms * log_uniform(LOUDNESS, rng) / measured_rms)
    }
}

/// Noise of this kind from either of a recording's two leads.
pub fn generated(kind: &Kind, len: usize, fs: Hertz, rng: &mut impl Rng) -> Vec<f32> {
    let lead = rng.random_range(0..2);
    kind.generate(len, fs, lead, Schedule::Continuous, rng.random()).samples
}

/// Sudden changes of potential that then die away.
fn jolts(len: usize, rng: &mut impl Rng) -> Vec<f32> {
    let chance_per_sample = f64::from(log_uniform(JOLTS_PER_SECOND, rng)) / RATE.0;
    let decay = (-1.0 / (log_uniform(JOLT_DECAY_S, rng) * RATE.0 as f32)).exp();
    let (mut level, mut rise_per_sample, mut rising_samples) = (0.0, 0.0, 0);
    let mut noise = Vec::with_capacity(len);
    for _ in 0..len {
        if rng.random_bool(chance_per_sample) {
            rising_samples = log_uniform(JOLT_RISE_SAMPLES, rng) as usize;
            rise_per_sample = sign(rng) * log_uniform(JOLT_HEIGHT, rng) / rising_samples as f32;
        }
        level *= decay;
        if rising_samples > 0 {
            level += rise_per_sample;
            rising_samples -= 1;
        }
        noise.push(level);
    }
    noise
}

/// A few lone spikes and steps, up to 1 tall.
fn spikes(len: usize, rng: &mut impl Rng) -> Vec<f32> {
    let mut noise = vec![0.0; len];
    for _ in 0..rng.random_range(SPIKE_COUNT) {
        let start = rng.random_range(0..len);
        let height = sign(rng) * log_uniform(SPIKE_HEIGHT, rng);
        let decays = if rng.random_bool(0.5) { SPIKE_DECAY } else { STEP_DECAY };
        let decay = rng.random_range(decays);
        for (sample, age) in noise[start..].iter_mut().zip(0..MAX_SPIKE_SAMPLES) {
            *sample += height * decay.powi(age);
        }
    }
    noise
}

fn in_random_band(noise: &[f32], rng: &mut impl Rng) -> Vec<f32> {
    let low = Hertz(log_uniform(COLOURED_LOW_HZ, rng).into());
    let high = Hertz(log_uniform(COLOURED_HIGH_HZ, rng).into());
    let smooth = Butterworth::low_pass(rng.random_range(1..=2), high, RATE).zero_phase(noise);
    Butterworth::high_pass(1, low, RATE).zero_phase(&smooth).to_vec()
}

fn break_into_bursts(noise: &mut [f32], rng: &mut impl Rng) {
    let (mut gain, mut target) = (0.0, 0.0);
    for sample in noise {
        if rng.random_bool(BURST_CHANGES_PER_SECOND / RATE.0) {
            let gains = if rng.random_bool(0.5) { GAIN_BETWEEN_BURSTS } else { GAIN_IN_BURST };
            target = rng.random_range(gains);
        }
        gain += BURST_GLIDE * (target - gain);
        *sample *= gain;
    }
}
