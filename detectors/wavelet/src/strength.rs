//! The tuned search for QRS complexes: one strength for each pair of slopes, in place of four thresholds.

use qrsbench_dsp::decision::{BeatLevel, TypicalHeight};
use qrsbench_dsp::kernel::{argmax_by, map, max_by};
use qrsbench_dsp::peaks::{Peak, around, dominant};
use qrsbench_dsp::slopes::{Way, fall_to};

use crate::Params;
use crate::transform::{QRS_SCALES, RATE, Transform};

/// A maximum is passed over if it is under this share of what the lowest possible threshold would need.
const SKIP_MARGIN: f32 = 0.8;

/// Each candidate QRS complex, at the zero between its two slopes and with its strength.
pub fn pairs(transform: &Transform, p: &Params) -> Vec<Peak> {
    let scales = transform.qrs_scales();
    let seeds = scales[p.seed_scale - 1];
    let maxima = dominant(&map(seeds, f32::abs), RATE.window(p.seed_radius_ms));
    // Most maxima are far too small for any threshold, and following them would take most of the time.
    let typical = TypicalHeight::of(&maxima, seeds.len(), RATE);
    let search_back_share = if p.overdue > 0.0 { p.search_back_threshold } else { 1.0 };
    let min_share = SKIP_MARGIN * BeatLevel::AMPLITUDE_LIMITS.0 * p.threshold * search_back_share;
    let large = maxima.iter().filter(|seed| seed.height >= min_share * typical.at(seed.sample));
    large.filter_map(|&seed| pair_at(&scales, seed, p)).collect()
}

/// The pair whose steeper slope is at `seed`, unless that slope is noise or is isolated.
fn pair_at(scales: &[&[f32]; QRS_SCALES], seed: Peak, p: &Params) -> Option<Peak> {
    let seeds = scales[p.seed_scale - 1];
    let (len, sign) = (seeds.len(), seeds[seed.sample].signum());
    let line = around(seed.sample, RATE.window(p.line_ms), len);
    let moduli = scales.map(|scale| max_by(&scale[line.clone()], |w| sign * w).max(0.0));
    // The modulus of an edge grows with the scale, and that of a spike or of muscle noise falls.
    if moduli[2] < p.least_growth * moduli[0] {
        return None;
    }

    let reach = RATE.window(p.pair_ms);
    let near = around(seed.sample, reach, len);
    let (offset, partner) = argmax_by(&seeds[near.clone()], |w| -sign * w)?;
    if partner < p.isolated * seed.height {
        return None;
    }

    let way = if near.start + offset < seed.sample { Way::Back } else { Way::Forward };
    let zero = fall_to(seeds, seed.sample, way, reach, 0.0);
    let sample = zero.map_or(seed.sample, |zero| (zero + Transform::OFFSET).round() as usize);
    Some(Peak { sample: sample.min(len - 1), height: strength(moduli, partner / seed.height, p) })
}

/// A weighted sum of the steeper slope's moduli, lowered where the other slope is only `partner_share` of it.
fn strength(moduli: [f32; QRS_SCALES], partner_share: f32, p: &Params) -> f32 {
    let weights = [0.0, p.scale2_weight, 1.0, p.scale4_weight];
    let modulus: f32 = moduli.iter().zip(weights).map(|(modulus, weight)| modulus * weight).sum();
    modulus * (1.0 - p.partner_weight + p.partner_weight * partner_share.min(1.0))
}
