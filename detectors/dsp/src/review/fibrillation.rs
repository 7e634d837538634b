//! Telling the ripples of atrial fibrillation from P waves.
//!
//! A P wave has the same shape and the same place before each beat. The ripples are out of step with the beats, and
//! the beats come irregularly.

use qrsbench_api::{Millis, Point, Signal, Waves};

use crate::filter::moving_mean;
use crate::peaks::around;
use crate::stats::{mean, median, similarity};

/// Each beat is judged with this many on either side.
const NEIGHBOURS: usize = 5;
/// The shape before a beat is read at this many points, `STEP` apart, from `WINDOW_START` before the QRS onset.
const POINTS: usize = 18;
const STEP: Millis = Millis(12.0);
const WINDOW_START: Millis = Millis(240.0);
/// With a long PR, the window starts this long before the P waves' usual onset instead.
const BEFORE_P: Millis = Millis(30.0);
/// The ECG is smoothed over this time first.
const SMOOTHING: Millis = Millis(32.0);
/// The time from the QRS onset to R, for a beat with no onset.
const USUAL_RISE: Millis = Millis(40.0);
/// A rhythm is regular if RR usually changes by less than this share from one beat to the next.
const MAX_REGULAR_CHANGE: f32 = 0.05;

/// Removes the P marks wherever the rhythm is irregular and the ECG before the beats does not repeat.
///
/// It repeats if the cosine between a beat's slopes there and the sum of its neighbours' is usually above
/// `min_similarity`.
pub fn drop_p_waves_in_fibrillation(ecg: Signal<'_>, beats: &mut [Waves], min_similarity: f32) {
    let times: Vec<usize> = beats.iter().filter_map(|waves| waves[Point::R]).collect();
    if times.len() < beats.len() {
        return;
    }
    let similarities = similarities(&shapes_before(ecg, beats, &times));
    for (index, waves) in beats.iter_mut().enumerate() {
        let near = around(index, NEIGHBOURS, times.len());
        if !is_regular(&times[near.clone()]) && median(&mut similarities[near].to_vec()) <= min_similarity {
            for point in [Point::POn, Point::P, Point::POff] {
                waves[point] = None;
            }
        }
    }
}

/// Too few beats to tell count as regular.
fn is_regular(times: &[usize]) -> bool {
    let change = |three: &[usize]| {
        let (first, second) = (three[1].abs_diff(three[0]), three[2].abs_diff(three[1]));
        first.abs_diff(second) as f32 / second as f32
    };
    median(&mut times.windows(3).map(change).collect::<Vec<_>>()) < MAX_REGULAR_CHANGE
}

/// The slopes before each beat, less their mean and scaled to a length of 1.
fn shapes_before(ecg: Signal<'_>, beats: &[Waves], times: &[usize]) -> Vec<Vec<f32>> {
    let fs = ecg.fs;
    let smooth = moving_mean(ecg.samples, fs.window(SMOOTHING));
    let rise_of =
        |(waves, &r): (&Waves, &usize)| waves[Point::QrsOn].map_or(fs.samples(USUAL_RISE), |onset| r.abs_diff(onset));
    let rises: Vec<f32> = beats.iter().zip(times).map(|beat| rise_of(beat) as f32).collect();
    let pr_of = |waves: &Waves| Some(waves.duration(Point::POn, Point::QrsOn, fs)?.0 as f32);
    let shape = |index: usize| {
        // R is placed more exactly than the onset, so the window hangs from R by the neighbours' usual rise.
        let rise = median(&mut rises[around(index, NEIGHBOURS, rises.len())].to_vec()) as usize;
        let usual_pr =
            median(&mut beats[around(index, NEIGHBOURS, beats.len())].iter().filter_map(pr_of).collect::<Vec<_>>());
        let start = WINDOW_START.0.max(f64::from(usual_pr) + BEFORE_P.0);
        let point = |point: usize| {
            let before_onset = fs.samples(Millis(start - point as f64 * STEP.0));
            smooth[times[index].saturating_sub(rise + before_onset).min(smooth.len() - 1)]
        };
        standardised((2..POINTS).map(|later| point(later) - point(later - 2)).collect())
    };
    (0..times.len()).map(shape).collect()
}

fn standardised(mut values: Vec<f32>) -> Vec<f32> {
    let mean = mean(&values);
    let length = values.iter().map(|value| (value - mean).powi(2)).sum::<f32>().sqrt().max(f32::MIN_POSITIVE);
    values.iter_mut().for_each(|value| *value = (*value - mean) / length);
    values
}

/// How much each shape resembles the sum of its neighbours.
fn similarities(shapes: &[Vec<f32>]) -> Vec<f32> {
    let with_neighbours = |index: usize| {
        let mut sum = vec![0.0; shapes[index].len()];
        for other in around(index, NEIGHBOURS, shapes.len()).filter(|&other| other != index) {
            sum.iter_mut().zip(&shapes[other]).for_each(|(sum, value)| *sum += value);
        }
        similarity(&shapes[index], &sum)
    };
    (0..shapes.len()).map(with_neighbours).collect()
}
