//! One example for the wave network, as its input and the answers that it should give.

use std::ops::Range;

use qrsbench_api::{Detector, Hertz, Signal, Trace, Waves};
use qrsbench_dsp::kernel::update;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::resample::resample;
use qrsbench_dsp::stats::{median, peak_to_peak};
use qrsbench_network::Planes;
use qrsbench_noise::Kind;
use qrsbench_robust::frames::{self, FRAME};
use qrsbench_robust::wave_view::{self, RATE, WAVES};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use super::reshape::reshape;
use super::synthetic::synthetic_strip;
use crate::corpus::Corpus;
use crate::disturb::{disturb, generated};
use crate::example::{FRAMES, SAMPLES};
use crate::random::{log_uniform, sign};
use crate::strip::{self, Strip, span};

const SYNTHETIC_CHANCE: f64 = 0.05;
/// The share of examples that are reshaped. The others keep the shapes that people marked.
const RESHAPED_CHANCE: f64 = 0.65;
/// The sizes of noise are relative to the QRS, from peak to peak, which is measured this many samples either side of R.
const QRS_SIZE_REACH: usize = 15;
const HISS_CHANCE: f64 = 0.5;
const HISS_RMS: Range<f32> = 0.001..0.05;
const ARTEFACT_CHANCE: f64 = 0.25;
const ARTEFACT_HARSHNESS: f32 = 0.25;
/// Some examples pass through a recorder with one of these rates.
const LOW_RATE_CHANCE: f64 = 0.12;
const LOW_RATE_HZ: Range<f64> = 90.0..200.0;

/// How much P, QRS and T count in the loss. People agree least on T.
const WAVE_WEIGHTS: [f32; 3] = [1.5, 2.0, 0.7];

/// [`FRAMES`] frames, indexed by channel and frame.
pub struct WaveExample {
    pub inputs: Vec<f32>,
    pub targets: Vec<f32>,
    pub weights: Vec<f32>,
}

impl WaveExample {
    /// `detector` finds the beats, so that the network meets its mistakes too.
    pub fn random(corpus: &Corpus, detector: &dyn Detector, rng: &mut impl Rng) -> Self {
        let mut strip = match corpus.random_strip(rng) {
            Some(strip) if !rng.random_bool(SYNTHETIC_CHANCE) => strip.excerpt(rng),
            _ => synthetic_strip(rng),
        };
        if rng.random_bool(RESHAPED_CHANCE) {
            strip = reshape(strip, rng);
        }
        let ecg = recorded(&strip, corpus, rng);
        let beats = detector.detect(Signal::new(&ecg, RATE), &mut Trace::off()).unwrap_or_default();
        let input = wave_view::input(&ecg, &beats.iter().map(|beat| beat.sample).collect::<Vec<_>>());

        let centre = strip.beats.choose(rng).map_or(0, |waves| at_rate(span(waves).start) as usize / FRAME);
        let first_frame = centre.saturating_sub(rng.random_range(0..FRAMES)).min(input.frames().saturating_sub(FRAMES));
        let mut example = Self { inputs: frames_from(&input, first_frame), targets: Vec::new(), weights: Vec::new() };
        for (wave, weight) in WAVE_WEIGHTS.into_iter().enumerate() {
            let lesson = Lesson::of(&strip, wave, weight, first_frame * FRAME);
            example.targets.extend(frames_from(&frames::split(&lesson.targets), 0));
            example.weights.extend(frames_from(&frames::split(&lesson.weights), 0));
        }
        example
    }
}

/// The place of one of a strip's samples at the network's rate.
fn at_rate(sample: usize) -> f32 {
    sample as f32 * (RATE.0 / strip::RATE.0) as f32
}

/// [`FRAMES`] frames of each channel. Zeros make up for a short strip.
fn frames_from(planes: &Planes, first_frame: usize) -> Vec<f32> {
    let padded = |channel| planes.channel(channel)[first_frame..].iter().copied().chain([0.0; FRAMES]).take(FRAMES);
    (0..planes.channels()).flat_map(padded).collect()
}

/// The strip at the network's rate, with the faults of a recording.
fn recorded(strip: &Strip, corpus: &Corpus, rng: &mut impl Rng) -> Vec<f32> {
    let mut ecg = resample(&strip.samples, strip::RATE, RATE).to_vec();
    let len = ecg.len();
    let size_at =
        |sample: usize| peak_to_peak(&ecg[around((at_rate(sample) as usize).min(len - 1), QRS_SIZE_REACH, len)]);
    let mut sizes: Vec<f32> = strip.beats.iter().filter_map(Waves::beat).map(|beat| size_at(beat.sample)).collect();
    let qrs_size = median(&mut sizes);

    if rng.random_bool(HISS_CHANCE) {
        let kind = if rng.random_bool(0.5) { Kind::White } else { Kind::Muscle };
        let size = sign(rng) * qrs_size * log_uniform(HISS_RMS, rng);
        update(&mut ecg, &generated(&kind, len, RATE, rng), |ecg, noise| ecg + size * noise);
    }
    if rng.random_bool(ARTEFACT_CHANCE) {
        let mut noise = vec![0.0; len / 2 + 2];
        disturb(&mut noise, qrs_size, ARTEFACT_HARSHNESS, corpus, rng);
        update(&mut ecg, &resample(&noise, frames::RATE, RATE)[..len], |ecg, noise| ecg + noise);
    }
    if rng.random_bool(LOW_RATE_CHANCE) {
        let low = Hertz(rng.random_range(LOW_RATE_HZ));
        ecg = resample(&resample(&ecg, RATE, low), low, RATE).to_vec();
    }
    ecg
}

/// What [`SAMPLES`] samples teach about one kind of wave.
struct Lesson {
    /// The share of each sample that lies in such a wave.
    targets: Vec<f32>,
    weights: Vec<f32>,
}

impl Lesson {
    fn of(strip: &Strip, wave: usize, weight: f32, first_sample: usize) -> Self {
        // A sample stands for the time from half a sample before it.
        let place = |sample: usize| (at_rate(sample) + 0.5 - first_sample as f32).clamp(0.0, SAMPLES as f32);
        let samples = |from: usize, to: usize| place(from) as usize..place(to.max(from)).ceil() as usize;
        let mut lesson = Self { targets: vec![0.0; SAMPLES], weights: vec![0.0; SAMPLES] };
        for known in &strip.known {
            lesson.weights[samples(known.start, known.end)].fill(weight);
        }
        for waves in &strip.beats {
            let [onset, peak, end] = WAVES[wave].map(|point| waves[point]);
            let Some(peak) = peak else { continue };
            let (from, to) = (onset.unwrap_or(peak), end.unwrap_or(peak));
            for sample in samples(from, to) {
                lesson.targets[sample] = place(to).min(sample as f32 + 1.0) - place(from).max(sample as f32);
            }
            // Without its boundary, a wave may reach as far as the marks either side.
            let marks = || strip.beats.iter().flat_map(Waves::marked).map(|(_, sample)| sample);
            if onset.is_none() {
                lesson.weights[samples(marks().filter(|&mark| mark < peak).max().unwrap_or(0), peak)].fill(0.0);
            }
            if end.is_none() {
                lesson.weights[samples(peak, marks().find(|&mark| mark > peak).unwrap_or(peak))].fill(0.0);
            }
        }
        lesson
    }
}
