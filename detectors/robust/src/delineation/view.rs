//! What the wave network sees, and what its answers mean. Training uses the same functions.

use std::ops::Range;

use qrsbench_api::{Hertz, Millis, Point};
use qrsbench_dsp::Buffer;
use qrsbench_dsp::filter::{remove_mean, triangle};
use qrsbench_dsp::kernel::{map_in_place, update};
use qrsbench_dsp::normalise::Gain;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::stats::similarity;
use qrsbench_network::Planes;

use crate::frames::{FRAME, deal};

/// The rate of the samples that the network is given, and of its answers.
pub const RATE: Hertz = Hertz(250.0);
/// The onset, the peak and the end of each wave, in the order of the network's answers.
pub const WAVES: [[Point; 3]; 3] =
    [[Point::POn, Point::P, Point::POff], [Point::QrsOn, Point::R, Point::QrsOff], [Point::TOn, Point::T, Point::TOff]];
/// A frame of the ECG, a frame of the usual beat, and whether a beat lies there.
pub const INPUTS: usize = 2 * FRAME + 1;
/// For each wave and each sample of a frame, the log odds that the sample lies in that wave.
pub const OUTPUTS: usize = WAVES.len() * FRAME;

/// The baseline is a triangular mean this far either side. A plain mean would leave steps near the T end.
const BASELINE: Millis = Millis(800.0);
/// Small waves are magnified this much, and tall ones are squeezed to under `MAX_HEIGHT`.
const MAGNIFICATION: f32 = 6.0;
const MAX_HEIGHT: f32 = 4.0;

/// The usual beat is a mean over this many beats either side.
const NEIGHBOURS: usize = 6;
/// Beats are compared this far either side of R, without what is slower than that.
const QRS_REACH: Millis = Millis(100.0);
/// A neighbour counts for nothing at this similarity, and in full at 1.
const MIN_SIMILARITY: f32 = 0.6;
/// A beat stands for this share of the interval before it, and for the rest of the interval after it.
const SHARE_BEFORE: f32 = 0.4;
/// It lends the ECG in these shares of the intervals before and after it, which hold no other QRS complex.
const LENT_SHARES: [f32; 2] = [0.55, 0.8];
/// No interval counts as longer.
const MAX_INTERVAL: Millis = Millis(1600.0);

/// The network's input for an ECG at [`RATE`] that has `beats`. It is the same for the inverted ECG.
pub fn input(ecg: &[f32], beats: &[usize]) -> Planes {
    let mut own = without_baseline(ecg);
    Gain::of(ecg, RATE).apply(&mut own);
    let downward_beats = beats.iter().filter(|&&beat| own[beat] < 0.0).count();
    let first_is_downward = beats.first().is_some_and(|&beat| own[beat] < 0.0);
    let is_inverted = 2 * downward_beats + usize::from(first_is_downward) > beats.len();
    let gain = if is_inverted { -MAGNIFICATION } else { MAGNIFICATION };

    let mut planes = Planes::scratch(INPUTS, ecg.len().div_ceil(FRAME));
    let usual = usual_beats(&own, beats);
    for (index, mut samples) in [own, usual].into_iter().enumerate() {
        map_in_place(&mut samples, |x| gain * x / (1.0 + (gain * x).abs() / MAX_HEIGHT));
        deal(&samples, &mut planes, index * FRAME);
    }
    let has_beat = planes.channel_mut(2 * FRAME);
    has_beat.fill(0.0);
    beats.iter().for_each(|beat| has_beat[beat / FRAME] = 1.0);
    planes
}

fn without_baseline(ecg: &[f32]) -> Buffer {
    let mut out = triangle(ecg, RATE.window(BASELINE));
    update(&mut out, ecg, |baseline, sample| sample - baseline);
    out
}

/// Each beat as the mean of itself and of the like beats nearby. Noise and fibrillation fade in it, and P waves stay.
fn usual_beats(ecg: &[f32], beats: &[usize]) -> Buffer {
    let reach = RATE.samples(QRS_REACH);
    let band = remove_mean(ecg, 2 * reach + 1);
    let weight_of = |beat: usize, other: usize| {
        let [before, after] = [beat.min(other).min(reach), (ecg.len() - beat.max(other)).min(reach)];
        let similarity = similarity(&band[beat - before..beat + after], &band[other - before..other + after]);
        ((similarity - MIN_SIMILARITY) / (1.0 - MIN_SIMILARITY)).max(0.0).powi(2)
    };

    let (mut sums, mut weights) = (Buffer::copy_of(ecg), vec![1.0; ecg.len()]);
    for (index, &beat) in beats.iter().enumerate() {
        let own = surroundings(beats, index, [SHARE_BEFORE, 1.0 - SHARE_BEFORE], ecg.len());
        for neighbour in around(index, NEIGHBOURS, beats.len()).filter(|&neighbour| neighbour != index) {
            let (other, lent) = (beats[neighbour], surroundings(beats, neighbour, LENT_SHARES, ecg.len()));
            let (before, after) = ((beat - own.start).min(other - lent.start), (own.end - beat).min(lent.end - other));
            let (weight, shared) = (weight_of(beat, other), beat - before..beat + after);
            update(&mut sums[shared.clone()], &ecg[other - before..other + after], |sum, x| sum + weight * x);
            map_in_place(&mut weights[shared], |sum| sum + weight);
        }
    }
    update(&mut sums, &weights, |sum, weight| sum / weight);
    sums
}

/// These shares of the intervals before and after a beat. The first and the last beat have the same on both sides.
fn surroundings(beats: &[usize], index: usize, shares: [f32; 2], len: usize) -> Range<usize> {
    let (beat, longest) = (beats[index], RATE.samples(MAX_INTERVAL));
    let before = beats[..index].last().map(|previous| beat - previous);
    let after = beats.get(index + 1).map(|next| next - beat);
    let part =
        |interval: Option<usize>, share: f32| (interval.unwrap_or(0).min(longest) as f32 * share).round() as usize;
    beat.saturating_sub(part(before.or(after), shares[0]))..len.min(beat + part(after.or(before), shares[1]))
}
