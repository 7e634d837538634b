//! The coarse outline of the ECG around one moment, which is the same at any sampling rate.

use qrsbench_api::{Millis, Signal};

/// The time between the points of an outline. Each point is a mean over this time.
pub const STEP: Millis = Millis(8.0);
/// Positions are counted in this many parts of a sample, as whole numbers are much quicker to round.
const ONE_SAMPLE: i64 = 1 << 24;

/// The ECG at `count` points, of which the one at index `centre` lies at `sample`. Beyond its ends, the signal is level.
pub fn points(ecg: Signal<'_>, sample: usize, centre: usize, count: usize) -> Vec<f32> {
    let step = (STEP.0 * ecg.fs.0 / 1000.0 * ONE_SAMPLE as f64) as i64;
    let first = sample as i64 * ONE_SAMPLE + ONE_SAMPLE / 2 - centre as i64 * step;
    // With the length known at compile time, the usual rates need no inner loop.
    match ecg.fs.window(STEP).min(ecg.len()) {
        2 => means(ecg.samples, 2, first, step, count),
        3 => means(ecg.samples, 3, first, step, count),
        4 => means(ecg.samples, 4, first, step, count),
        len => means(ecg.samples, len, first, step, count),
    }
}

/// The means of `len` samples around `count` positions, which begin at `first` and lie `step` apart.
#[inline(always)]
fn means(x: &[f32], len: usize, first: i64, step: i64, count: usize) -> Vec<f32> {
    let last_start = (x.len() - len) as i64;
    let mut means = Vec::with_capacity(count);
    for index in 0..count {
        let middle = (first + index as i64 * step).div_euclid(ONE_SAMPLE);
        let start = (middle - len as i64 / 2).min(last_start).max(0) as usize;
        means.push(x[start..start + len].iter().sum::<f32>() / len as f32);
    }
    means
}

/// The points from `reach` before `sample` to `reach` after it.
pub fn around(ecg: Signal<'_>, sample: usize, reach: usize) -> Vec<f32> {
    points(ecg, sample, reach, 2 * reach + 1)
}

/// The change over each two steps. Unlike the points themselves, it shows little of the baseline.
pub fn slopes(points: &[f32]) -> Vec<f32> {
    points.windows(3).map(|near| near[2] - near[0]).collect()
}

/// The largest change over two steps, as a share of the whole height. It is near 1 for a narrow wave.
pub fn steepness(points: &[f32], height: f32) -> f32 {
    slopes(points).iter().fold(0.0, |steepest, slope| slope.abs().max(steepest)) / height
}
