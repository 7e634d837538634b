//! The examples for `robust`: ordinary hearts, and the paced, fast and silent ones that recordings have few of.
//!
//! Heights are relative to the QRS, from peak to peak.

use std::ops::Range;

use qrsbench_dsp::kernel::update;
use qrsbench_dsp::peaks::around;
use qrsbench_noise::Kind;
use qrsbench_records::synthetic::Rhythm;
use qrsbench_robust::frames::RATE;
use rand::{Rng, RngExt};

use crate::collage::{Oddities, collage};
use crate::corpus::Corpus;
use crate::disturb::generated;
use crate::example::{COLLAGE_SAMPLES, Example, PLAYBACK_SPEED};
use crate::random::{Sometimes, log_uniform, sign};
use crate::{pulses, recorder};

const STANDSTILL_CHANCE: f64 = 0.06;
/// The share of standstills that fill the example. The others start or end at such a time of their collage.
const WHOLE_STANDSTILL_CHANCE: f64 = 0.7;
const STANDSTILL_EDGE_S: Range<f64> = 3.0..12.0;
/// The share of the other examples that are stretches of a recording. The rest are collages.
const RECORDED_CHANCE: f64 = 0.45;
const PULSES_CHANCE: f64 = 0.015;
/// Noise is sized by the smaller beats, so that it does not bury all those of one kind.
const SMALLER_BEATS_SHARE: f32 = 0.3;

/// How much the artefacts are scaled. Loud ones would hide a standstill's P waves, and recordings have their own.
const STANDSTILL_HARSHNESS: f32 = 0.15;
const RECORDED_HARSHNESS: f32 = 0.9;
const COLLAGE_HARSHNESS: f32 = 1.1;

/// An adult's ECG played fast has the narrow, fast beats of a child.
const FAST_CHANCE: f64 = 0.12;
const FAST_SPEED: Range<f32> = 1.4..2.8;
const COLLAGE_SPEED: Range<f32> = 0.8..1.15;
/// An example with a shorter interval is made again, slower by this factor.
const MIN_RR_MS: f32 = 180.0;
const SLOWING: f32 = 0.85;

/// A narrow QRS is as brief as a smeared pacing spike. Only the waves around it tell them apart.
const NARROW_CHANCE: f64 = 0.25;
const NARROW_QRS_STRETCH: Range<f32> = 0.35..0.85;
/// Beside a giant ventricular beat, the usual QRS is as small as a P wave.
const GIANT_VENTRICULAR_CHANCE: f64 = 0.15;
const GIANT_VENTRICULAR_GAIN: Range<f32> = 2.0..9.0;
const BIGEMINY_CHANCE: f64 = 0.12;
const TACHYCARDIA_CHANCE: f64 = 0.1;
const TACHYCARDIA_BPM: Range<f32> = 120.0..300.0;
/// The share of tachycardias that are ventricular.
const VENTRICULAR_TACHYCARDIA_CHANCE: f64 = 0.6;

/// Muscle noise hides a narrow QRS, and leaves its T wave in plain view.
const MUSCLE_CHANCE: f64 = 0.1;
const MUSCLE_RMS: Range<f32> = 0.04..0.22;

const ATRIAL_PACING_CHANCE: f64 = 0.07;
const VENTRICULAR_PACING_CHANCE: f64 = 0.04;
/// The share of atrial pacemakers that pace the ventricles too.
const DUAL_PACING_CHANCE: f64 = 0.4;
/// How long before the centre of the QRS a spike comes.
const ATRIAL_SPIKE_LEAD_MS: Range<f32> = 150.0..350.0;
const VENTRICULAR_SPIKE_LEAD_MS: Range<f32> = 40.0..120.0;
const SPIKE_HEIGHT: Range<f32> = 0.4..10.0;
/// A recorder's filters widen a spike to this standard deviation, and add a broader swing the other way.
const SPIKE_WIDTH_MS: Range<f32> = 3.5..8.0;
const BACKSWING_SHARE: Sometimes<f32> = Sometimes::new(0.6, 0.05..0.9);
const BACKSWING_WIDENING: Range<f32> = 1.0..2.5;
/// A spike falls between samples, so its recorded height varies by up to this share.
const SPIKE_UNSTEADINESS: Range<f32> = 0.0..0.7;
/// The share of beats that a pacemaker leaves to the heart.
const UNPACED_SHARE: Sometimes<f64> = Sometimes::new(0.3, 0.0..0.6);

const GIANT_T_CHANCE: f64 = 0.06;
const GIANT_T_HEIGHT: Range<f32> = 0.6..4.0;
/// The delay and the standard deviation of such a wave at 60 beats a minute. Both shorten with the RR interval.
const GIANT_T_DELAY_MS: Range<f32> = 230.0..340.0;
const GIANT_T_WIDTH_MS: Range<f32> = 38.0..70.0;

/// One example for `robust`, with its noise.
pub fn random_heart(corpus: &Corpus, rng: &mut impl Rng) -> Example {
    if rng.random_bool(STANDSTILL_CHANCE) {
        let oddities = Oddities { standstill_s: random_standstill(rng), ..Oddities::default() };
        let track = collage(corpus, COLLAGE_SAMPLES, &oddities, rng);
        let mut example = Example::cut(&track, 1.0, rng);
        example.degrade(example.qrs_size(), STANDSTILL_HARSHNESS, corpus, rng);
        return example;
    }
    if rng.random_bool(PULSES_CHANCE) {
        let mut example = Example::cut(&pulses::random(COLLAGE_SAMPLES, rng), 1.0, rng);
        example.degrade(example.qrs_size(), STANDSTILL_HARSHNESS, corpus, rng);
        return example;
    }
    let (mut example, harshness) = beating_heart(corpus, rng);
    example.maybe_narrow_band(rng);
    let qrs_size = example.qrs_size_at(SMALLER_BEATS_SHARE);
    if rng.random_bool(GIANT_T_CHANCE) {
        add_giant_t_waves(&mut example, qrs_size, rng);
    }
    let paces_atria = rng.random_bool(ATRIAL_PACING_CHANCE);
    if paces_atria {
        add_pacing_spikes(&mut example, qrs_size, ATRIAL_SPIKE_LEAD_MS, rng);
    }
    if rng.random_bool(if paces_atria { DUAL_PACING_CHANCE } else { VENTRICULAR_PACING_CHANCE }) {
        add_pacing_spikes(&mut example, qrs_size, VENTRICULAR_SPIKE_LEAD_MS, rng);
    }
    example.degrade(qrs_size, harshness, corpus, rng);
    if rng.random_bool(MUSCLE_CHANCE) {
        let size = qrs_size * log_uniform(MUSCLE_RMS, rng);
        let muscle = generated(&Kind::Muscle, example.samples.len(), RATE, rng);
        update(&mut example.samples, &muscle, |ecg, muscle| ecg + size * muscle);
    }
    recorder::distort(&mut example.samples, qrs_size, rng);
    example
}

fn random_oddities(rng: &mut impl Rng) -> Oddities {
    let mut oddities = Oddities::default();
    if rng.random_bool(TACHYCARDIA_CHANCE) {
        oddities.rhythm = Some(Rhythm::Sinus);
        oddities.bpm = Some(rng.random_range(TACHYCARDIA_BPM));
        oddities.is_ventricular = rng.random_bool(VENTRICULAR_TACHYCARDIA_CHANCE);
        return oddities;
    }
    if rng.random_bool(NARROW_CHANCE) {
        oddities.qrs_stretch = Some(rng.random_range(NARROW_QRS_STRETCH));
    }
    if rng.random_bool(GIANT_VENTRICULAR_CHANCE) {
        oddities.ventricular_gain = Some(sign(rng) * log_uniform(GIANT_VENTRICULAR_GAIN, rng));
    }
    if rng.random_bool(BIGEMINY_CHANCE) {
        oddities.rhythm = Some(Rhythm::Bigeminy);
    }
    oddities
}

/// When the ventricles stand still, in seconds.
fn random_standstill(rng: &mut impl Rng) -> Range<f64> {
    if rng.random_bool(WHOLE_STANDSTILL_CHANCE) {
        return 0.0..f64::INFINITY;
    }
    let edge = rng.random_range(STANDSTILL_EDGE_S);
    if rng.random_bool(0.5) { 0.0..edge } else { edge..f64::INFINITY }
}

/// A stretch of a recording or a collage, and the harshness of the noise that suits it.
fn beating_heart(corpus: &Corpus, rng: &mut impl Rng) -> (Example, f32) {
    let is_fast = rng.random_bool(FAST_CHANCE);
    let made_up;
    let (track, mut speed, harshness) = match corpus.random_track(rng) {
        Some(track) if rng.random_bool(RECORDED_CHANCE) => {
            (track, log_uniform(if is_fast { FAST_SPEED } else { PLAYBACK_SPEED }, rng), RECORDED_HARSHNESS)
        }
        _ => {
            let speed = log_uniform(if is_fast { FAST_SPEED } else { COLLAGE_SPEED }, rng);
            let oddities = if is_fast { Oddities::default() } else { random_oddities(rng) };
            made_up = collage(corpus, (COLLAGE_SAMPLES as f32 * speed.max(1.0)) as usize, &oddities, rng);
            (&made_up, speed, COLLAGE_HARSHNESS)
        }
    };
    loop {
        let example = Example::cut(track, speed.into(), rng);
        let is_too_fast = example.beats.windows(2).any(|pair| pair[1] - pair[0] < to_samples(MIN_RR_MS));
        if !is_too_fast || speed <= 1.0 {
            return (example, harshness);
        }
        speed *= SLOWING;
    }
}

fn add_pacing_spikes(example: &mut Example, qrs_size: f32, lead_ms: Range<f32>, rng: &mut impl Rng) {
    let lead = to_samples(rng.random_range(lead_ms));
    let tallest = sign(rng) * qrs_size * log_uniform(SPIKE_HEIGHT, rng);
    let width = to_samples(log_uniform(SPIKE_WIDTH_MS, rng));
    let backswing_share = BACKSWING_SHARE.draw(rng);
    let backswing_width = width * rng.random_range(BACKSWING_WIDENING);
    let unsteadiness = rng.random_range(SPIKE_UNSTEADINESS);
    let unpaced_share = UNPACED_SHARE.draw(rng);

    for (beat, rr) in with_intervals(&example.beats) {
        // No pacemaker fires into the QRS of the beat before.
        if rr < lead + to_samples(MIN_RR_MS) || rng.random_bool(unpaced_share) {
            continue;
        }
        let height = tallest * (1.0 - unsteadiness * rng.random::<f32>());
        add_bell(&mut example.samples, beat - lead, width, height);
        add_bell(
            &mut example.samples,
            beat - lead + width + backswing_width,
            backswing_width,
            -backswing_share * height,
        );
    }
}

fn add_giant_t_waves(example: &mut Example, qrs_size: f32, rng: &mut impl Rng) {
    let height = sign(rng) * qrs_size * log_uniform(GIANT_T_HEIGHT, rng);
    let delay = to_samples(rng.random_range(GIANT_T_DELAY_MS));
    let width = to_samples(rng.random_range(GIANT_T_WIDTH_MS));
    for (beat, rr) in with_intervals(&example.beats) {
        let shrink = (rr / to_samples(1000.0)).min(1.0).sqrt();
        add_bell(&mut example.samples, beat + shrink * delay, shrink * width, height);
    }
}

/// Each beat with the RR interval before it. The first has the one after it.
fn with_intervals(beats: &[f32]) -> impl Iterator<Item = (f32, f32)> {
    let rr_before = |index: usize| beats.get(index).map_or(f32::INFINITY, |beat| beat - beats[index - 1]);
    beats.iter().enumerate().map(move |(index, &beat)| (beat, rr_before(index.max(1))))
}

/// Adds a Gaussian wave whose standard deviation is `width` samples.
fn add_bell(samples: &mut [f32], centre: f32, width: f32, height: f32) {
    for index in around(centre as usize, (4.0 * width) as usize + 1, samples.len()) {
        samples[index] += height * (-0.5 * ((index as f32 - centre) / width.max(f32::EPSILON)).powi(2)).exp();
    }
}

fn to_samples(ms: f32) -> f32 {
    ms / 1000.0 * RATE.0 as f32
}
