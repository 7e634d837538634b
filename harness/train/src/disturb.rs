//! The noise that examples are trained under. Electrode motion is imitated from first principles, never recorded.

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
use crate::example::{log_uniform, sign};

/// Adds none, one or several kinds of noise to an ECG at [`RATE`] whose QRS is `qrs_size` from peak to peak.
/// `harshness` scales all of it.
pub fn disturb(ecg: &mut [f32], qrs_size: f32, harshness: f32, corpus: &Corpus, rng: &mut impl Rng) {
    let len = ecg.len();
    let mut add = |noise: Vec<f32>, size: f32| update(ecg, &noise, |ecg, noise| ecg + qrs_size * size * noise);
    add(generated(&Kind::White, len, RATE, rng), log_uniform(0.001, 0.02, rng));
    if rng.random_bool(0.4) {
        add(generated(&Kind::Drift(None), len, RATE, rng), log_uniform(0.02, 1.0, rng));
    }
    for _ in 0..*[0, 0, 0, 1, 1, 1, 1, 1, 2].choose(rng).unwrap_or(&0) {
        let (mut noise, loudest) = match (rng.random_range(0..10), corpus.noises.choose(rng)) {
            (0, _) => (generated(if rng.random_bool(0.5) { &Kind::White } else { &Kind::Muscle }, len, RATE, rng), 0.3),
            (1 | 2, Some(recorded)) => (generated(recorded, len, Hertz(RATE.0 * rng.random_range(0.7..1.4)), rng), 0.6),
            // Slow wander played several times too fast has the steps and humps of a moving electrode.
            (3 | 4, Some(recorded)) => {
                (generated(recorded, len, Hertz(RATE.0 / rng.random_range(2.0..12.0)), rng), 0.9)
            }
            (5, _) => (coloured(generated(&Kind::White, len, RATE, rng), rng), 0.7),
            (6, _) => {
                add(spikes(len, rng), harshness * log_uniform(0.15, 2.0, rng));
                continue;
            }
            _ => (coloured(jolts(len, rng), rng), 1.0),
        };
        // Sized as nst sizes noise: without what is slower than a second.
        let size = rms(&remove_mean(&noise, RATE.sample_at(1.0))).max(1e-9);
        if rng.random_bool(0.4) {
            in_bursts(&mut noise, rng);
        }
        add(noise, harshness * loudest * log_uniform(0.08, 1.0, rng) / size);
    }
}

fn generated(kind: &Kind, len: usize, fs: Hertz, rng: &mut impl Rng) -> Vec<f32> {
    kind.generate(len, fs, rng.random_range(0..2), Schedule::Continuous, rng.random()).samples
}

/// Sudden changes of potential that then die away.
fn jolts(len: usize, rng: &mut impl Rng) -> Vec<f32> {
    let chance = f64::from(log_uniform(0.7, 12.0, rng)) / RATE.0;
    let decay = (-1.0 / (log_uniform(0.03, 1.0, rng) * RATE.0 as f32)).exp();
    let (mut level, mut step, mut remaining) = (0.0, 0.0, 0);
    let next = |_| {
        if rng.random_bool(chance) {
            remaining = log_uniform(1.0, 24.0, rng) as usize;
            step = sign(rng) * log_uniform(0.2, 1.0, rng) / remaining as f32;
        }
        level = decay * level + if remaining > 0 { step } else { 0.0 };
        remaining = remaining.saturating_sub(1);
        level
    };
    (0..len).map(next).collect()
}

/// A few lone spikes and steps, up to 1 tall.
fn spikes(len: usize, rng: &mut impl Rng) -> Vec<f32> {
    let mut noise = vec![0.0; len];
    for _ in 0..rng.random_range(1..8) {
        let (start, height) = (rng.random_range(0..len), sign(rng) * log_uniform(0.3, 1.0, rng));
        let decay = if rng.random_bool(0.5) { rng.random_range(-0.7..0.5) } else { rng.random_range(0.85f32..0.99) };
        noise[start..].iter_mut().zip(0..400).for_each(|(sample, age)| *sample += height * decay.powi(age));
    }
    noise
}

fn coloured(noise: Vec<f32>, rng: &mut impl Rng) -> Vec<f32> {
    let (low, high) = (log_uniform(0.2, 3.0, rng), log_uniform(3.5, 30.0, rng));
    let smooth = Butterworth::low_pass(rng.random_range(1..=2), Hertz(high.into()), RATE).zero_phase(&noise);
    Butterworth::high_pass(1, Hertz(low.into()), RATE).zero_phase(&smooth).to_vec()
}

fn in_bursts(noise: &mut [f32], rng: &mut impl Rng) {
    let (mut gain, mut target) = (0.0, 0.0);
    for sample in noise {
        if rng.random_bool(0.5 / RATE.0) {
            target = if rng.random_bool(0.5) { rng.random_range(0.0..0.2) } else { rng.random_range(0.5..1.6) };
        }
        gain += 0.1 * (target - gain);
        *sample *= gain;
    }
}
