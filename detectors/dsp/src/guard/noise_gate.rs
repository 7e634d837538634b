//! Dropping detections where there is nothing but noise.
//!
//! An adaptive threshold always finds something. A detection is dropped only if the beats around it do not resemble
//! each other, the QRS band there is as flat-topped as Gaussian noise, and it does not stand out from that noise.

use std::ops::Range;

use qrsbench_api::{Millis, Signal};

use super::Mark;
use crate::filter::{moving_mean, remove_mean};
use crate::kernel::{dot, map_in_place, max_by};
use crate::peaks::around;
use crate::stats::{mean, running_median};

const SHAPE_POINTS: usize = 32;
const SHAPE_STEP: Millis = Millis(8.0);
const ALIKE: f32 = 0.75;
/// Noise is not judged closer than this to a beat that is trusted.
const CLEARANCE: Millis = Millis(450.0);
const WINDOW: Millis = Millis(2000.0);
const WINDOWS_IN_MEDIAN: usize = 31;
/// The median and the spread of the kurtosis of one window of Gaussian noise in the QRS band.
const NOISE_KURTOSIS: (f32, f32) = (2.8, 0.5);
/// Below this the signal is an oscillation, such as a fast wide rhythm, and not noise.
const LOWEST_NOISE_KURTOSIS: f32 = 2.1;
/// Gaussian noise passes this many standard deviations less than once a day.
const STANDS_OUT: f32 = 6.5;

/// Keeps the marks that at least one lead supports.
pub fn drop_noise<M: Mark>(leads: &[Signal<'_>], marks: &mut Vec<M>) {
    let samples: Vec<usize> = marks.iter().map(Mark::sample).collect();
    let mut noise: Vec<bool> = marks.iter().map(|mark| !mark.is_certain()).collect();
    for &lead in leads {
        if noise.contains(&true) {
            noise.iter_mut().zip(noise_in(lead, &samples)).for_each(|(all, here)| *all &= here);
        }
    }
    let mut noise = noise.into_iter();
    marks.retain(|_| noise.next() != Some(true));
}

fn noise_in(lead: Signal<'_>, beats: &[usize]) -> Vec<bool> {
    let clearance = lead.fs.samples(CLEARANCE);
    let mut noise = vec![false; beats.len()];
    let mut first = 0;
    for run in trusted(lead, beats).chunk_by(|a, b| a == b) {
        let after = first + run.len();
        let start = first.checked_sub(1).map_or(0, |before| beats[before] + clearance);
        let end = beats.get(after).map_or(lead.len(), |next| next.saturating_sub(clearance));
        if !run[0] && end >= start + lead.fs.samples(WINDOW) {
            judge(lead, start..end, &beats[first..after], &mut noise[first..after]);
        }
        first = after;
    }
    noise
}

/// The beats that resemble a neighbour, among others that do.
fn trusted(lead: Signal<'_>, beats: &[usize]) -> Vec<bool> {
    let shapes: Vec<_> = beats.iter().map(|&beat| shape(lead, beat)).collect();
    let energies: Vec<f32> = shapes.iter().map(|shape| dot(shape, shape).sqrt()).collect();
    let alike = |a: usize, b: usize| dot(&shapes[a], &shapes[b]) > ALIKE * energies[a] * energies[b];
    let resembles: Vec<bool> = (0..beats.len())
        .map(|beat| around(beat, 2, beats.len()).any(|other| other != beat && alike(beat, other)))
        .collect();
    let supported = |beat: usize| resembles[around(beat, 3, beats.len())].iter().filter(|&&yes| yes).count() >= 4;
    (0..beats.len()).map(|beat| resembles[beat] && supported(beat)).collect()
}

/// The slope around a beat. Unlike the samples themselves, it is unpredictable in slow noise too.
fn shape(lead: Signal<'_>, beat: usize) -> [f32; SHAPE_POINTS] {
    let step = lead.fs.window(SHAPE_STEP);
    let start = beat.saturating_sub(step * SHAPE_POINTS / 2);
    let mut points = [lead.samples[lead.len() - 1]; SHAPE_POINTS + 1];
    points.iter_mut().zip(lead.samples[start..].iter().step_by(step)).for_each(|(point, &sample)| *point = sample);
    std::array::from_fn(|k| points[k + 1] - points[k])
}

fn judge(lead: Signal<'_>, span: Range<usize>, beats: &[usize], noise: &mut [bool]) {
    let fs = lead.fs;
    let smooth = moving_mean(&lead.samples[span.clone()], fs.window(Millis(20.0)));
    let mut power = remove_mean(&smooth, fs.window(Millis(100.0)) | 1);
    map_in_place(&mut power, |sample| sample * sample);

    let window = power.len() / (power.len() / fs.window(WINDOW));
    let variances: Vec<f32> = power.chunks_exact(window).map(mean).collect();
    let kurtoses: Vec<f32> = (power.chunks_exact(window).zip(&variances))
        .map(
            |(power, variance)| {
                if *variance > 0.0 { dot(power, power) / window as f32 / variance.powi(2) } else { 3.0 }
            },
        )
        .collect();
    let votes = kurtoses.len().min(WINDOWS_IN_MEDIAN);
    let gaussian = LOWEST_NOISE_KURTOSIS..NOISE_KURTOSIS.0 + 5.0 * NOISE_KURTOSIS.1 / (votes as f32).sqrt();
    let (variances, kurtoses) = (running_median(&variances, votes), running_median(&kurtoses, votes));

    for (beat, noise) in beats.iter().zip(noise) {
        let at = beat.saturating_sub(span.start).min(power.len() - 1);
        let index = (at / window).min(kurtoses.len() - 1);
        let largest = |reach: Millis| max_by(&power[around(at, fs.samples(reach), power.len())], |power| power);
        // A lone beat's P and T waves stand out too, but far less than it does.
        let least = (STANDS_OUT.powi(2) * variances[index]).max(0.25 * largest(CLEARANCE));
        *noise = gaussian.contains(&kurtoses[index]) && largest(Millis(50.0)) <= least;
    }
}
