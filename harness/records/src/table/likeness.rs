//! How much a column looks like an ECG.
//!
//! A QRS complex is far steeper than the rest of its signal, and it comes back at once. Noise and breathing have no
//! slope that stands out. A pulse wave, a switch and a counter have one, but do not come back as fast.

use qrsbench_api::{Hertz, Millis};

use super::column::median;
use super::series::Series;

/// Noise scores below this, and a readable ECG above it.
pub const MIN_ECG_LIKENESS: f64 = 0.3;
/// A window holds at least one beat of all but the slowest hearts.
const WINDOW: Millis = Millis(2000.0);
const MAX_WINDOWS: usize = 40;
/// A mean over one period removes hum of 50 Hz and of 60 Hz.
const HUM_PERIODS_MS: [f64; 2] = [20.0, 16.7];
const SLOPE_SPAN_MS: f64 = 10.0;
/// How soon after or before its steepest slope a QRS complex slopes the other way.
const RETURN_MS: f64 = 70.0;
/// The steepest slope over the median one: noise reaches the first, and most ECGs pass the second.
const STEEPNESS: (f64, f64) = (4.0, 10.0);
/// The opposite slope over the steepest one: pulse waves stay near the first, and most ECGs pass the second.
const RETURN_SHARE: (f64, f64) = (0.2, 0.5);
/// Small animals' beats are about this much quicker than ours, and need a high rate to show.
const SMALL_ANIMAL_SPEED: f64 = 4.0;
const SMALL_ANIMAL_MIN_RATE: Hertz = Hertz(500.0);
/// With fewer different values, a column is a constant, a switch or a status.
const MIN_LEVELS: usize = 5;

/// From 0, for nothing like an ECG, to 1.
pub fn ecg_likeness(values: &Series, fs: Hertz) -> f64 {
    let human = mean_over_windows(values, fs);
    if fs < SMALL_ANIMAL_MIN_RATE {
        return human;
    }
    human.max(mean_over_windows(values, Hertz(fs.0 / SMALL_ANIMAL_SPEED)))
}

/// Whether the values fill a window at this rate, and look like an ECG.
pub fn shows_ecg(values: &Series, fs: Hertz) -> bool {
    values.len() >= fs.window(WINDOW) && ecg_likeness(values, fs) >= MIN_ECG_LIKENESS
}

/// Whether the values move as a measured signal does.
pub fn has_many_levels(values: impl Iterator<Item = f64>) -> bool {
    let mut levels = Vec::new();
    for value in values.filter(|value| value.is_finite()) {
        if !levels.contains(&value) {
            levels.push(value);
        }
        if levels.len() == MIN_LEVELS {
            return true;
        }
    }
    false
}

fn mean_over_windows(values: &Series, fs: Hertz) -> f64 {
    let len = fs.window(WINDOW);
    let count = (values.len() / len).clamp(1, MAX_WINDOWS);
    let score = |index: usize| {
        let window = values.iter_from(index * (values.len() / count)).take(len);
        score_window(window.filter(|value| value.is_finite()).collect(), fs).unwrap_or(0.0)
    };
    (0..count).map(score).sum::<f64>() / count as f64
}

fn score_window(mut window: Vec<f64>, fs: Hertz) -> Option<f64> {
    if !has_many_levels(window.iter().copied()) {
        return None;
    }
    for period in HUM_PERIODS_MS {
        window = moving_sum(&window, fs.window(Millis(period)));
    }
    let later = window.iter().skip(fs.window(Millis(SLOPE_SPAN_MS)));
    let mut slopes: Vec<f64> = later.zip(&window).map(|(later, earlier)| later - earlier).collect();
    let drift = median(slopes.clone())?;
    slopes.iter_mut().for_each(|slope| *slope -= drift);

    let (place, &steepest) = slopes.iter().enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    let usual = median(slopes.iter().map(|slope| slope.abs()).collect())?;
    let reach = fs.window(Millis(RETURN_MS));
    let near = slopes.iter().take(place.saturating_add(reach) + 1).skip(place.saturating_sub(reach));
    let opposite = near.map(|slope| -slope / steepest).fold(0.0, f64::max);
    let score = ramp(steepest.abs() / usual, STEEPNESS) * ramp(opposite, RETURN_SHARE);
    score.is_finite().then_some(score)
}

fn moving_sum(values: &[f64], len: usize) -> Vec<f64> {
    values.windows(len).map(|window| window.iter().sum()).collect()
}

/// 0 up to `low`, and 1 from `high` on.
fn ramp(value: f64, (low, high): (f64, f64)) -> f64 {
    ((value - low) / (high - low)).clamp(0.0, 1.0)
}
