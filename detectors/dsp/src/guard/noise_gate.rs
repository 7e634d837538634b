//! Dropping detections where there is nothing but noise.
//!
//! An adaptive threshold always finds something. A detection is dropped only if the beats around it do not resemble
//! each other, the QRS band there is as flat-topped as Gaussian noise, and it does not stand out from that noise.

use std::ops::Range;

use qrsbench_api::{Hertz, Millis, Signal};

use super::mark::Mark;
use crate::Buffer;
use crate::filter::{moving_mean, remove_mean};
use crate::kernel::{dot, map_in_place, max_by};
use crate::peaks::around;
use crate::stats::{mean, running_median};

/// A beat's shape is this many slopes, each over `SHAPE_STEP`.
const SHAPE_POINTS: usize = 32;
const SHAPE_STEP: Millis = Millis(8.0);
/// Two shapes are alike if the cosine of their angle is above this.
const MIN_SIMILARITY: f32 = 0.75;
/// A beat is compared with this many on either side.
const COMPARED_NEIGHBOURS: usize = 2;
/// It is trusted if, with this many on either side, at least `MIN_SUPPORTERS` resemble a neighbour.
const SUPPORTING_NEIGHBOURS: usize = 3;
const MIN_SUPPORTERS: usize = 4;

/// Noise is not judged closer than this to a beat that is trusted.
const CLEARANCE: Millis = Millis(450.0);
/// The QRS band is a mean over the first time, less a mean over the second.
const BAND_SMOOTHING: Millis = Millis(20.0);
const BAND_BASELINE: Millis = Millis(100.0);
/// Variance and kurtosis are measured in windows of this length, and then smoothed by a median.
const WINDOW: Millis = Millis(2000.0);
const WINDOWS_IN_MEDIAN: usize = 31;
/// The median and the spread of the kurtosis of one window of Gaussian noise in the QRS band.
const NOISE_KURTOSIS: f32 = 2.8;
const NOISE_KURTOSIS_SPREAD: f32 = 0.5;
/// The kurtosis of noise stays within this many standard errors of its median.
const MAX_STANDARD_ERRORS: f32 = 5.0;
/// Below this the signal is an oscillation, such as a fast wide rhythm, and not noise.
const MIN_NOISE_KURTOSIS: f32 = 2.1;
/// Gaussian noise passes this many standard deviations less than once a day.
const STANDS_OUT: f32 = 6.5;
/// A detection's own power is the largest within this time of it.
const QRS_REACH: Millis = Millis(50.0);
/// A lone beat's P and T waves stand out too, but with under this share of its power.
const OWN_WAVE_POWER: f32 = 0.25;

type Shape = [f32; SHAPE_POINTS];

/// Keeps the marks that at least one lead supports.
pub fn drop_noise<M: Mark>(leads: &[Signal<'_>], marks: &mut Vec<M>) {
    let samples: Vec<usize> = marks.iter().map(Mark::sample).collect();
    let mut is_noise: Vec<bool> = marks.iter().map(|mark| !mark.is_certain()).collect();
    for &lead in leads {
        if !is_noise.contains(&true) {
            return;
        }
        for (in_all_leads, in_this_lead) in is_noise.iter_mut().zip(noise_in(lead, &samples)) {
            *in_all_leads &= in_this_lead;
        }
    }
    let mut is_noise = is_noise.into_iter();
    marks.retain(|_| is_noise.next() != Some(true));
}

/// For each of `beats`, whether this lead shows nothing but noise there. Only runs of untrusted beats are judged.
fn noise_in(lead: Signal<'_>, beats: &[usize]) -> Vec<bool> {
    let clearance = lead.fs.samples(CLEARANCE);
    let mut is_noise = vec![false; beats.len()];
    let mut first = 0;
    for run in trusted(lead, beats).chunk_by(|a, b| a == b) {
        let (is_trusted, after) = (run[0], first + run.len());
        let start = beats[..first].last().map_or(0, |before| before + clearance);
        let end = beats.get(after).map_or(lead.len(), |next| next.saturating_sub(clearance));
        if !is_trusted && end >= start + lead.fs.samples(WINDOW) {
            let band = QrsBand::of(lead, start..end);
            for index in first..after {
                is_noise[index] = band.is_noise_at(beats[index].saturating_sub(start));
            }
        }
        first = after;
    }
    is_noise
}

/// For each of `beats`, whether it resembles a neighbour, among others that do.
fn trusted(lead: Signal<'_>, beats: &[usize]) -> Vec<bool> {
    let step = lead.fs.window(SHAPE_STEP);
    let mut shapes = vec![[0.0; SHAPE_POINTS]; beats.len()];
    for (shape, &beat) in shapes.iter_mut().zip(beats) {
        read_shape(lead.samples, beat, step, shape);
    }
    let norms: Vec<f32> = shapes.iter().map(|shape| dot(shape, shape).sqrt()).collect();
    let alike = |a: usize, b: usize| dot(&shapes[a], &shapes[b]) > MIN_SIMILARITY * norms[a] * norms[b];
    let mut resembles = vec![false; beats.len()];
    for beat in 0..beats.len() {
        if resembles[beat] {
            continue;
        }
        // Likeness is mutual, so trying the later neighbours first spares half of the beats their turn.
        let mut others = around(beat, COMPARED_NEIGHBOURS, beats.len()).rev().filter(|&other| other != beat);
        if let Some(other) = others.find(|&other| alike(beat, other)) {
            (resembles[beat], resembles[other]) = (true, true);
        }
    }
    let supporters =
        |beat: usize| resembles[around(beat, SUPPORTING_NEIGHBOURS, beats.len())].iter().filter(|&&yes| yes).count();
    (0..beats.len()).map(|beat| resembles[beat] && supporters(beat) >= MIN_SUPPORTERS).collect()
}

/// The slope around a beat. Unlike the samples themselves, it is unpredictable in slow noise too.
#[inline]
fn read_shape(x: &[f32], beat: usize, step: usize, shape: &mut Shape) {
    let (start, last) = (beat.saturating_sub(step * SHAPE_POINTS / 2), x.len() - 1);
    let mut points = [x[last]; SHAPE_POINTS + 1];
    for (point, &sample) in points.iter_mut().zip(x[start.min(last)..].iter().step_by(step)) {
        *point = sample;
    }
    for (index, slope) in shape.iter_mut().enumerate() {
        *slope = points[index + 1] - points[index];
    }
}

/// The power in the QRS band of a span of at least one window, and its statistics in each window.
struct QrsBand {
    power: Buffer,
    fs: Hertz,
    /// In samples.
    window: usize,
    variances: Vec<f32>,
    kurtoses: Vec<f32>,
    /// The kurtoses that Gaussian noise can have.
    gaussian: Range<f32>,
}

impl QrsBand {
    fn of(lead: Signal<'_>, span: Range<usize>) -> Self {
        let fs = lead.fs;
        let smooth = moving_mean(&lead.samples[span], fs.window(BAND_SMOOTHING));
        let mut power = remove_mean(&smooth, fs.window(BAND_BASELINE) | 1);
        map_in_place(&mut power, |sample| sample * sample);

        let window = power.len() / (power.len() / fs.window(WINDOW));
        let variances: Vec<f32> = power.chunks_exact(window).map(mean).collect();
        let kurtoses: Vec<f32> = power.chunks_exact(window).zip(&variances).map(kurtosis).collect();
        let votes = kurtoses.len().min(WINDOWS_IN_MEDIAN);
        let max_kurtosis = NOISE_KURTOSIS + MAX_STANDARD_ERRORS * NOISE_KURTOSIS_SPREAD / (votes as f32).sqrt();
        Self {
            power,
            fs,
            window,
            variances: running_median(&variances, votes),
            kurtoses: running_median(&kurtoses, votes),
            gaussian: MIN_NOISE_KURTOSIS..max_kurtosis,
        }
    }

    /// Whether the band is Gaussian around `sample`, and nothing stands out there.
    fn is_noise_at(&self, sample: usize) -> bool {
        let sample = sample.min(self.power.len() - 1);
        let window = (sample / self.window).min(self.kurtoses.len() - 1);
        let largest_within = |reach: Millis| {
            max_by(&self.power[around(sample, self.fs.samples(reach), self.power.len())], |power| power)
        };
        let min_power = (STANDS_OUT.powi(2) * self.variances[window]).max(OWN_WAVE_POWER * largest_within(CLEARANCE));
        self.gaussian.contains(&self.kurtoses[window]) && largest_within(QRS_REACH) <= min_power
    }
}

/// The kurtosis of a window from its squares and their mean. Silence counts as Gaussian.
fn kurtosis((squares, &variance): (&[f32], &f32)) -> f32 {
    if variance > 0.0 { dot(squares, squares) / squares.len() as f32 / variance.powi(2) } else { 3.0 }
}
