//! One training example: an ECG under augmentation, with its beats.

use std::ops::Range;

use qrsbench_api::Hertz;
use qrsbench_dsp::filter::moving_mean;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::resample::resample;
use qrsbench_dsp::stats::{mean, peak_to_peak, quantile};
use qrsbench_robust::frames;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::collage::{Oddities, collage};
use crate::corpus::Corpus;
use crate::disturb::disturb;
use crate::random::{Sometimes, log_uniform, sign};
use crate::track::{self, Track};

/// About ten seconds, which is as long as the shortest recordings.
pub const SAMPLES: usize = 1216;
pub const FRAMES: usize = SAMPLES / frames::FRAME;
/// A collage is at twice the rate of an example, and a little longer.
pub const COLLAGE_SAMPLES: usize = 2 * SAMPLES + 8;

/// The share of examples that are stretches of a recording. The rest are collages.
const RECORDED_CHANCE: f64 = 0.4;
pub const PLAYBACK_SPEED: Range<f32> = 0.7..1.4;
/// Ventricular beats are rare, so this share of the stretches is chosen to hold one.
const SEEK_VENTRICULAR_CHANCE: f64 = 0.5;
/// The share of examples with the narrow band of an old recorder.
const NARROW_BAND_CHANCE: f64 = 0.15;
/// The size of a QRS is measured this many samples either side of its centre.
const QRS_SIZE_REACH: usize = 7;
/// How far the logarithm of the gain swings, as it does with breathing and posture.
const SWELL_DEPTH: Sometimes<f32> = Sometimes::new(0.25, 0.0..0.9);
const SWELL_RADIANS_PER_SAMPLE: Range<f32> = 0.003..0.03;
const SWELL_PHASE_RADIANS: Range<f32> = 0.0..7.0;
/// The share of examples that hold noise alone.
const NO_HEART_CHANCE: f64 = 0.02;

/// [`SAMPLES`] samples at the networks' rate.
pub struct Example {
    pub samples: Vec<f32>,
    pub beats: Vec<f32>,
    /// Where the marks cannot be trusted.
    unknown: Vec<Range<f32>>,
}

impl Example {
    /// An ordinary heart. `harshness` scales the noise.
    pub fn random(corpus: &Corpus, harshness: f32, rng: &mut impl Rng) -> Self {
        let mut example = match corpus.random_track(rng) {
            Some(track) if rng.random_bool(RECORDED_CHANCE) => {
                Self::cut(track, log_uniform(PLAYBACK_SPEED, rng).into(), rng)
            }
            _ => Self::cut(&collage(corpus, COLLAGE_SAMPLES, &Oddities::default(), rng), 1.0, rng),
        };
        example.maybe_narrow_band(rng);
        example.degrade(example.qrs_size(), harshness, corpus, rng);
        example
    }

    pub fn maybe_narrow_band(&mut self, rng: &mut impl Rng) {
        if rng.random_bool(NARROW_BAND_CHANCE) {
            self.samples = moving_mean(&self.samples, 3).to_vec();
        }
    }

    /// Varies the gain, and adds noise in proportion to `qrs_size`. `harshness` scales the artefacts.
    pub fn degrade(&mut self, qrs_size: f32, harshness: f32, corpus: &Corpus, rng: &mut impl Rng) {
        self.vary_gain(rng);
        if rng.random_bool(NO_HEART_CHANCE) {
            self.samples.fill(0.0);
            self.beats.clear();
        }
        disturb(&mut self.samples, qrs_size, harshness, corpus, rng);
    }

    /// A random stretch of `track`, played `speed` times as fast. What a short track lacks is marked unknown.
    pub fn cut(track: &Track, speed: f64, rng: &mut impl Rng) -> Self {
        let step = track::RATE.0 * speed / frames::RATE.0;
        let source = random_stretch(track, ((SAMPLES + 2) as f64 * step) as usize, rng);
        let moved = |sample: usize| ((sample as f64 - source.start as f64) / step) as f32;
        let mut samples = resample(&track.samples[source.clone()], Hertz(track::RATE.0 * speed), frames::RATE).to_vec();

        let mut unknown: Vec<_> = track.unknown.iter().map(|span| moved(span.start)..moved(span.end)).collect();
        unknown.push(samples.len() as f32..f32::MAX);
        unknown.retain(|span| !span.is_empty() && span.end > 0.0 && span.start < SAMPLES as f32);
        samples.resize(SAMPLES, samples.last().copied().unwrap_or(0.0));
        let beats = track.beats.iter().filter(|beat| source.contains(beat)).map(|&beat| moved(beat)).collect();
        Self { samples, beats, unknown }
    }

    /// The median size of the QRS complexes from peak to peak, or 1 if there are none.
    pub fn qrs_size(&self) -> f32 {
        self.qrs_size_at(0.5)
    }

    /// The size that this share of the QRS complexes lies below.
    pub fn qrs_size_at(&self, share: f32) -> f32 {
        let size = |&beat: &f32| peak_to_peak(&self.samples[around(beat as usize, QRS_SIZE_REACH, SAMPLES)]);
        let mut sizes: Vec<f32> = self.beats.iter().map(size).filter(|&size| size > 0.0).collect();
        if sizes.is_empty() { 1.0 } else { quantile(&mut sizes, share) }
    }

    /// Removes the offset, turns half of the examples upside down, and lets some swell and fade.
    fn vary_gain(&mut self, rng: &mut impl Rng) {
        let polarity = sign(rng);
        let depth = SWELL_DEPTH.draw(rng);
        let speed = log_uniform(SWELL_RADIANS_PER_SAMPLE, rng);
        let phase = rng.random_range(SWELL_PHASE_RADIANS);
        let offset = mean(&self.samples);
        for (index, sample) in self.samples.iter_mut().enumerate() {
            let swell = if depth == 0.0 { 1.0 } else { (depth * (speed * index as f32 + phase).sin()).exp() };
            *sample = (*sample - offset) * (polarity * swell);
        }
    }

    /// How many samples `sample` lies from the nearest beat.
    pub fn distance_to_beat(&self, sample: f32) -> f32 {
        self.beats.iter().map(|beat| (beat - sample).abs()).fold(f32::MAX, f32::min)
    }

    pub fn is_known(&self, sample: f32) -> bool {
        !self.unknown.iter().any(|span| span.contains(&sample))
    }
}

/// `len` samples of `track`, or all of a shorter one.
fn random_stretch(track: &Track, len: usize, rng: &mut impl Rng) -> Range<usize> {
    let sought = match track.ventricular.choose(rng) {
        Some(&beat) if rng.random_bool(SEEK_VENTRICULAR_CHANCE) => Some(track.beats[beat]),
        _ => None,
    };
    let latest = track.samples.len().saturating_sub(len);
    let mut start = rng.random_range(0..=latest);
    if let Some(beat) = sought {
        start = beat.saturating_sub(rng.random_range(0..len)).min(latest);
    }
    start..(start + len).min(track.samples.len())
}
