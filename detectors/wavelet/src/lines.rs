//! The published search for QRS complexes: lines of modulus maxima across the scales, in opposite pairs.

use qrsbench_dsp::peaks::{Peak, around};
use qrsbench_dsp::simd::vectorised;
use qrsbench_dsp::slopes::{Way, extrema_above, fall_to};
use qrsbench_dsp::stats::rms;

use crate::Params;
use crate::transform::{QRS_SCALES, RATE, Transform};

/// The thresholds are renewed after this many samples.
const EXCERPT_SAMPLES: usize = 1 << 16;
/// The threshold of each scale from 2¹ to 2⁴, as a share of that scale's RMS.
const RMS_SHARES: [f32; QRS_SCALES] = [1.0, 1.0, 1.0, 0.5];

/// One slope of the ECG, seen as a modulus maximum on each scale.
#[derive(Debug, Clone, Copy)]
struct Line {
    /// Where it lies on scale 2¹.
    sample: usize,
    rises: bool,
    /// Its modulus on each scale from 2¹ to 2⁴.
    moduli: [f32; QRS_SCALES],
    /// Its modulus as a multiple of the threshold, on the scale where that is least. Above 1 it passes all four.
    margin: f32,
}

/// Each candidate QRS complex, at the zero between its two lines. Its height is the margin of the weaker line, so
/// it is above 1 only if both lines pass all four thresholds.
pub fn pairs(transform: &Transform, p: &Params) -> Vec<Peak> {
    // Search-back has the lowest threshold, so no weaker line can ever count.
    let min_margin = p.threshold * if p.overdue > 0.0 { p.search_back_threshold } else { 1.0 };
    let mut lines = lines_above(transform, min_margin, p);
    lines.retain(|line| line.moduli[2] >= p.least_growth * line.moduli[0]);
    let lines = without_redundant(&lines, RATE.window(p.seed_radius_ms));
    let pair = |index: usize| {
        let (line, partner) = (lines[index], find_partner(&lines, index, p)?);
        Some(Peak { sample: zero_between(transform, line, partner), height: line.margin.min(partner.margin) })
    };
    (0..lines.len()).filter_map(pair).collect()
}

/// The lines whose margin is above `min_margin`, in time order.
fn lines_above(transform: &Transform, min_margin: f32, p: &Params) -> Vec<Line> {
    let scales = transform.qrs_scales();
    let seeds = scales[p.seed_scale - 1];
    let mut lines = Vec::new();
    for start in (0..seeds.len()).step_by(EXCERPT_SAMPLES) {
        let excerpt = start..seeds.len().min(start + EXCERPT_SAMPLES);
        let thresholds: [f32; QRS_SCALES] =
            std::array::from_fn(|index| RMS_SHARES[index] * rms(&scales[index][excerpt.clone()]));
        let min_seed = min_margin * thresholds[p.seed_scale - 1];
        let search = Search { scales, thresholds, min_margin, first: p.seed_scale - 1, reach: RATE.window(p.line_ms) };
        vectorised(
            #[inline(always)]
            || {
                for seed in extrema_above(seeds, excerpt, min_seed) {
                    lines.extend(search.follow_line(seed));
                }
            },
        );
    }
    lines.sort_by_key(|line| line.sample);
    lines
}

/// How lines are sought in one excerpt.
struct Search<'a> {
    scales: [&'a [f32]; QRS_SCALES],
    thresholds: [f32; QRS_SCALES],
    min_margin: f32,
    /// The index of the scale that lines start on.
    first: usize,
    /// How far a line may move from one scale to the next.
    reach: usize,
}

impl Search<'_> {
    /// Follows the maximum at `seed` from scale to scale. There is no line if one scale has no maximum near the last,
    /// or one with too little margin.
    #[inline(always)]
    fn follow_line(&self, seed: usize) -> Option<Line> {
        let sign = self.scales[self.first][seed].signum();
        let mut samples = [seed; QRS_SCALES];
        for coarser in self.first + 1..QRS_SCALES {
            samples[coarser] = self.largest_maximum(coarser, samples[coarser - 1], sign)?;
        }
        for finer in (0..self.first).rev() {
            samples[finer] = self.largest_maximum(finer, samples[finer + 1], sign)?;
        }
        let moduli: [f32; QRS_SCALES] = std::array::from_fn(|index| self.scales[index][samples[index]].abs());
        let margins = moduli.iter().zip(self.thresholds).map(|(modulus, threshold)| modulus / threshold);
        let margin = margins.fold(f32::MAX, f32::min);
        (margin > self.min_margin).then_some(Line { sample: samples[0], rises: sign > 0.0, moduli, margin })
    }

    /// The largest modulus maximum of this sign near `centre`, if it has margin enough. Of equal ones, the last.
    #[inline(always)]
    fn largest_maximum(&self, scale: usize, centre: usize, sign: f32) -> Option<usize> {
        let w = self.scales[scale];
        let near = around(centre, self.reach + 1, w.len());
        // In noise the maxima cannot be predicted, so they are compared without a branch. Positive floats are ordered
        // as their bits are.
        let mut largest = 0;
        for (offset, three) in w[near.clone()].windows(3).enumerate() {
            let [before, here, after] = [sign * three[0], sign * three[1], sign * three[2]];
            let is_maximum = (here > 0.0) & (here > before) & (here >= after);
            largest = largest.max(u64::from(is_maximum) * (u64::from(here.to_bits()) << 32 | offset as u64));
        }
        let (modulus, offset) = (f32::from_bits((largest >> 32) as u32), largest as u32 as usize);
        let is_too_small = largest == 0 || modulus / self.thresholds[scale] <= self.min_margin;
        (!is_too_small).then_some(near.start + offset + 1)
    }
}

/// The lines within `reach` of the one at `index`, itself included.
fn lines_near(lines: &[Line], index: usize, reach: usize) -> &[Line] {
    let centre = lines[index].sample;
    let before = lines[..index].iter().rev().take_while(|line| line.sample + reach >= centre).count();
    let after = lines[index..].iter().take_while(|line| line.sample <= centre + reach).count();
    &lines[index - before..index + after]
}

/// A line is redundant if another of its sign within `reach` is larger on scale 2³.
fn without_redundant(lines: &[Line], reach: usize) -> Vec<Line> {
    let is_redundant = |index: usize| {
        let line = lines[index];
        lines_near(lines, index, reach)
            .iter()
            .any(|other| other.rises == line.rises && other.moduli[2] > line.moduli[2])
    };
    (0..lines.len()).filter(|&index| !is_redundant(index)).map(|index| lines[index]).collect()
}

/// The strongest opposite line near the one at `index`. A line without one is isolated.
fn find_partner(lines: &[Line], index: usize, p: &Params) -> Option<Line> {
    let line = lines[index];
    let is_comparable = |other: &Line| {
        let (own, others) = (line.moduli[2], other.moduli[2]);
        own.min(others) >= p.isolated * own.max(others)
    };
    lines_near(lines, index, RATE.window(p.pair_ms))
        .iter()
        .filter(|other| other.rises != line.rises && is_comparable(other))
        .max_by(|a, b| a.margin.total_cmp(&b.margin))
        .copied()
}

/// The peak of the wave: where scale 2¹ first crosses zero after the earlier of its two lines.
fn zero_between(transform: &Transform, line: Line, partner: Line) -> usize {
    let (first, last) = (line.sample.min(partner.sample), line.sample.max(partner.sample));
    let zero = fall_to(transform.scale(1), first, Way::Forward, last - first, 0.0);
    zero.map_or(first, |zero| (zero + Transform::OFFSET).round() as usize).min(last)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::paper;

    /// Ten seconds with a spike each second, and one more wave at sample 1125 that rises and falls over these samples.
    fn transform_with_wave(rise: usize, fall: usize) -> Transform {
        let mut x = vec![0.0; 2500];
        let spikes = (0..10).map(|second| (250 * second + 20, 5, 5));
        for (peak, rise, fall) in spikes.chain([(1125, rise, fall)]) {
            (0..rise).for_each(|step| x[peak - step] += 1.0 - step as f32 / rise as f32);
            (1..fall).for_each(|step| x[peak + step] += 1.0 - step as f32 / fall as f32);
        }
        Transform::of(&x, QRS_SCALES)
    }

    fn line(sample: usize, rises: bool, size: f32) -> Line {
        Line { sample, rises, moduli: [size; QRS_SCALES], margin: size }
    }

    #[test]
    fn a_pair_passes_only_if_both_of_its_lines_do() {
        let passes = |rise, fall| {
            let pairs = pairs(&transform_with_wave(rise, fall), &paper());
            pairs.iter().any(|pair| pair.sample.abs_diff(1125) <= 1 && pair.height > 1.0)
        };
        assert_eq!([passes(5, 5), passes(40, 5), passes(5, 40)], [true, false, false]);
    }

    #[test]
    fn a_lines_margin_is_that_of_its_weakest_scale() {
        // On scale 2¹, a slope of 1/5 gives 2/5.
        let (transform, p) = (transform_with_wave(5, 5), paper());
        let (scales, thresholds) = (transform.qrs_scales(), [0.2, 0.01, 0.01, 0.01]);
        let search =
            Search { scales, thresholds, min_margin: 1.0, first: p.seed_scale - 1, reach: RATE.window(p.line_ms) };
        let line = search.follow_line(1121).unwrap();
        assert!(line.rises && (1120..1125).contains(&line.sample) && (line.margin - 2.0).abs() < 1e-4);
    }

    #[test]
    fn of_close_lines_with_one_sign_the_largest_stays() {
        let lines = [line(100, true, 2.0), line(110, false, 1.0), line(120, true, 3.0), line(200, true, 1.0)];
        let kept: Vec<usize> = without_redundant(&lines, 45).iter().map(|line| line.sample).collect();
        assert_eq!(kept, [110, 120, 200]);
    }

    #[test]
    fn a_line_with_no_opposite_within_120_ms_is_isolated() {
        let lines = [line(100, true, 2.0), line(130, false, 1.0), line(161, true, 3.0)];
        let partners = [0, 1, 2].map(|index| find_partner(&lines, index, &paper()).map(|line| line.sample));
        assert_eq!(partners, [Some(130), Some(100), None]);
    }
}
