//! Finding beats: lines of modulus maxima across scales, in opposite pairs.

use qrsbench_api::{Signal, Trace};
use qrsbench_dsp::decision::{BeatLevel, TypicalHeight, tallest_within};
use qrsbench_dsp::kernel::{argmax_by, map, max_by};
use qrsbench_dsp::peaks::{Peak, around, dominant, keep_taller};
use qrsbench_dsp::resample::original_sample;
use qrsbench_dsp::slopes::{Way, fall_to};
use qrsbench_dsp::stats::rms;

use crate::transform::{RATE, Transform};
use crate::{Params, Thresholds};

const STRENGTH: &str = "strength of pairs";
/// The paper renews its thresholds every this many samples.
const RMS_BLOCK: usize = 1 << 16;

/// Each candidate QRS complex, at the zero between its two slopes and with its strength.
pub fn pairs(transform: &Transform, p: &Params, trace: &mut Trace) -> Vec<Peak> {
    let scales = [1, 2, 3, 4].map(|exponent| transform.scale(exponent));
    let seeds = scales[p.seed_scale - 1];
    let (len, drift, pair_reach) = (seeds.len(), RATE.window(p.line_ms), RATE.window(p.pair_ms));
    let block_limits = |start: usize| {
        [1.0, 1.0, 1.0, 0.5]
            .into_iter()
            .zip(scales)
            .map(move |(share, scale)| share * rms(&scale[start..len.min(start + RMS_BLOCK)]))
    };
    let limits: Vec<Vec<f32>> = match p.thresholds {
        Thresholds::Rms => (0..len).step_by(RMS_BLOCK).map(|start| block_limits(start).collect()).collect(),
        Thresholds::Adaptive => Vec::new(),
    };

    let pair = |seed: &Peak| {
        let sign = seeds[seed.sample].signum();
        let line = scales.map(|scale| max_by(&scale[around(seed.sample, drift, len)], |w| sign * w).max(0.0));
        // The modulus of an edge grows with the scale, and that of a spike or of muscle noise falls.
        if line[2] < p.least_growth * line[0] {
            return None;
        }
        let near = around(seed.sample, pair_reach, len);
        let (at, partner) =
            argmax_by(&seeds[near.clone()], |w| -sign * w).filter(|partner| partner.1 >= p.isolated * seed.height)?;
        let way = if near.start + at < seed.sample { Way::Back } else { Way::Forward };
        let zero = fall_to(seeds, seed.sample, way, pair_reach, 0.0)
            .map_or(seed.sample, |zero| (zero + Transform::OFFSET).round() as usize);
        let height = match limits.get(seed.sample / RMS_BLOCK) {
            Some(limits) => line.iter().zip(limits).map(|(modulus, limit)| modulus / limit).fold(f32::MAX, f32::min),
            None => {
                let weights = [0.0, p.scale2_weight, 1.0, p.scale4_weight];
                let modulus: f32 = line.iter().zip(weights).map(|(modulus, weight)| modulus * weight).sum();
                modulus * (1.0 - p.partner_weight + p.partner_weight * (partner / seed.height).min(1.0))
            }
        };
        Some(Peak { sample: zero.min(len - 1), height })
    };
    let maxima = dominant(&map(seeds, f32::abs), RATE.window(p.seed_radius_ms));
    // Most maxima are far too small for any threshold, and following them would take most of the time.
    let typical = TypicalHeight::of(&maxima, len, RATE);
    let least = if limits.is_empty() {
        0.8 * BeatLevel::AMPLITUDE_LIMITS.0 * p.threshold * p.search_back_threshold
    } else {
        0.0
    };
    let mut pairs: Vec<Peak> =
        maxima.iter().filter(|seed| seed.height >= least * typical.at(seed.sample)).filter_map(pair).collect();
    pairs.sort_by_key(|pair| pair.sample);
    // Of the lines of one complex, all but the strongest are redundant.
    keep_taller(&mut pairs, RATE.window(p.refractory_ms));
    if trace.is_on() {
        let mut strength = vec![0.0; len];
        pairs.iter().for_each(|pair| strength[pair.sample] = pair.height);
        trace.stage(STRENGTH, RATE, &strength);
    }
    pairs
}

/// The pairs that are beats, on `ecg`'s time axis.
pub fn decide(ecg: Signal<'_>, mut pairs: Vec<Peak>, p: &Params, trace: &mut Trace) -> Vec<Peak> {
    pairs.iter_mut().for_each(|pair| pair.sample = original_sample(pair.sample as f64, RATE, ecg.fs, ecg.len()));
    let adaptive = p.thresholds == Thresholds::Adaptive;
    let rule = BeatLevel {
        stage: STRENGTH,
        first_level: if adaptive { tallest_within(&pairs, ecg.fs.sample_at(2.0)) } else { 1.0 },
        step: if adaptive { p.level_step } else { 0.0 },
        threshold: p.threshold,
        height_limits: adaptive.then_some(BeatLevel::AMPLITUDE_LIMITS),
        overdue: p.overdue,
        search_back_threshold: p.search_back_threshold,
        refractory: p.refractory_ms,
        t_wave: p.t_wave_ms,
        intruder: p.intruder,
    };
    rule.decide(ecg, &pairs, trace)
}
