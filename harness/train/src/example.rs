//! One training example: an ECG under augmentation, with its beats.

use std::ops::Range;

use qrsbench_api::Hertz;
use qrsbench_dsp::filter::moving_mean;
use qrsbench_dsp::kernel::update;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::resample::resample;
use qrsbench_dsp::stats::{median, peak_to_peak};
use qrsbench_robust::frames;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::collage::collage;
use crate::corpus::{Corpus, RATE, Track};
use crate::disturb::disturb;

/// About ten seconds, which is as long as the shortest recordings.
pub const SAMPLES: usize = 1216;

/// [`SAMPLES`] samples at the networks' rate.
pub struct Example {
    pub samples: Vec<f32>,
    pub beats: Vec<f32>,
    /// Where the marks cannot be trusted.
    pub unknown: Vec<Range<f32>>,
}

pub fn log_uniform(low: f32, high: f32, rng: &mut (impl Rng + ?Sized)) -> f32 {
    rng.random_range(low.ln()..high.ln()).exp()
}

pub fn sign(rng: &mut impl Rng) -> f32 {
    if rng.random_bool(0.5) { 1.0 } else { -1.0 }
}

impl Example {
    /// `harshness` scales the noise.
    pub fn random(corpus: &Corpus, harshness: f32, rng: &mut impl Rng) -> Self {
        let real = corpus.datasets.choose(rng).and_then(|tracks| tracks.choose(rng)).filter(|_| rng.random_bool(0.4));
        let mut example = match real {
            Some(track) => Self::cut(track, log_uniform(0.7, 1.4, rng).into(), rng),
            None => Self::cut(&collage(corpus, 2 * SAMPLES + 8, rng), 1.0, rng),
        };
        let x = &mut example.samples;
        if rng.random_bool(0.15) {
            // An old recorder's narrow band.
            *x = moving_mean(x, 3).to_vec();
        }
        let size = |&beat: &f32| peak_to_peak(&x[around(beat as usize, 7, SAMPLES)]);
        let mut sizes: Vec<f32> = example.beats.iter().map(size).filter(|size| *size > 0.0).collect();
        let qrs_size = Some(median(&mut sizes)).filter(|size| *size > 0.0).unwrap_or(1.0);

        let (polarity, mean) = (sign(rng), qrsbench_dsp::stats::mean(x));
        let (depth, speed, phase) = (
            if rng.random_bool(0.25) { rng.random_range(0.0..0.9) } else { 0.0 },
            log_uniform(0.003, 0.03, rng),
            rng.random_range(0.0..7.0),
        );
        let gains: Vec<f32> =
            (0..SAMPLES).map(|n| polarity * (depth * (speed * n as f32 + phase).sin()).exp()).collect();
        update(x, &gains, |x, gain| (x - mean) * gain);
        if rng.random_bool(0.02) {
            x.fill(0.0);
            example.beats.clear();
        }
        disturb(x, qrs_size, harshness, corpus, rng);
        example
    }

    /// A random stretch of `track`, played `speed` times as fast. What a short track lacks is marked unknown.
    fn cut(track: &Track, speed: f64, rng: &mut impl Rng) -> Self {
        let step = RATE.0 * speed / frames::RATE.0;
        let needed = ((SAMPLES + 2) as f64 * step) as usize;
        // Ventricular beats are rare, so they are sought out.
        let around_rare = track.ventricular.choose(rng).filter(|_| rng.random_bool(0.5));
        let latest = track.samples.len().saturating_sub(needed);
        let start = around_rare.map_or(rng.random_range(0..=latest), |&beat| {
            track.beats[beat].saturating_sub(rng.random_range(0..needed))
        });
        let source = start.min(latest)..(start.min(latest) + needed).min(track.samples.len());
        let mut samples = resample(&track.samples[source.clone()], Hertz(RATE.0 * speed), frames::RATE).to_vec();
        let moved = |sample: usize| ((sample as f64 - source.start as f64) / step) as f32;
        let mut unknown: Vec<Range<f32>> =
            track.unknown.iter().map(|span| moved(span.start)..moved(span.end)).collect();
        unknown.push(samples.len() as f32..f32::MAX);
        unknown.retain(|span| !span.is_empty() && span.end > 0.0 && span.start < SAMPLES as f32);
        samples.resize(SAMPLES, samples.last().copied().unwrap_or(0.0));
        let beats = track.beats.iter().filter(|beat| source.contains(beat)).map(|&beat| moved(beat)).collect();
        Self { samples, beats, unknown }
    }

    pub fn distance_to_beat(&self, sample: f32) -> f32 {
        self.beats.iter().map(|beat| (beat - sample).abs()).fold(f32::MAX, f32::min)
    }

    pub fn is_known(&self, sample: f32) -> bool {
        !self.unknown.iter().any(|span| span.contains(&sample))
    }
}
