//! The peaks within a wave's bounds, and the shape of a T wave.

use std::ops::RangeInclusive;

use qrsbench_api::{Millis, Point, Signal, TShape, Waves};
use qrsbench_dsp::filter::triangle;

/// Peaks are sought under triangular windows that reach this far either side.
const P_SMOOTHING: Millis = Millis(16.0);
const T_SMOOTHING: Millis = Millis(28.0);
/// A T wave has two phases if the lesser is this share of the greater.
const MIN_SECOND_PHASE: f32 = 0.5;
/// It only rises or falls if it goes less than this share of that step beyond its two ends.
const MAX_OVERSHOOT: f32 = 0.08;
/// Q and S reach this share of R's height beyond the complex's onset and end.
const MIN_Q_OR_S: f32 = 0.03;

/// Marks P, Q, S and T in beats whose onsets and ends are marked. A wave that the signal's edge cuts gets no peak.
pub fn add(beats: &mut [Waves], ecg: Signal<'_>) {
    let [for_p, for_t] = [P_SMOOTHING, T_SMOOTHING].map(|reach| triangle(ecg.samples, ecg.fs.window(reach)));
    for waves in beats {
        if let (Some(onset), Some(end)) = (waves[Point::POn], waves[Point::POff]) {
            waves[Point::P] = Some(Phases::of(&for_p, onset..=end).greater().sample);
        }
        if let (Some(onset), Some(end)) = (waves[Point::TOn], waves[Point::TOff]) {
            let phases = Phases::of(&for_t, onset..=end);
            waves[Point::T] = Some(phases.greater().sample);
            waves.t_shape = Some(t_shape(&phases, &for_t[onset..=end]));
        }
        if let Some(r) = waves[Point::R] {
            waves[Point::Q] = waves[Point::QrsOn].and_then(|onset| opposite_peak(ecg.samples, r, onset));
            waves[Point::S] = waves[Point::QrsOff].and_then(|end| opposite_peak(ecg.samples, r, end));
        }
    }
}

#[derive(Clone, Copy)]
struct Extreme {
    sample: usize,
    size: f32,
}

/// Where a wave lies furthest above and below the straight line between its ends.
struct Phases {
    above: Extreme,
    below: Extreme,
}

impl Phases {
    fn of(ecg: &[f32], span: RangeInclusive<usize>) -> Self {
        let (onset, end) = (*span.start(), *span.end());
        let slope = (ecg[end] - ecg[onset]) / (end - onset).max(1) as f32;
        let none = Extreme { sample: onset.midpoint(end), size: 0.0 };
        let mut phases = Self { above: none, below: none };
        for sample in span {
            let height = ecg[sample] - ecg[onset] - slope * (sample - onset) as f32;
            let extreme = if height > 0.0 { &mut phases.above } else { &mut phases.below };
            if height.abs() > extreme.size {
                *extreme = Extreme { sample, size: height.abs() };
            }
        }
        phases
    }

    fn greater(&self) -> Extreme {
        if self.above.size >= self.below.size { self.above } else { self.below }
    }
}

fn t_shape(Phases { above, below }: &Phases, wave: &[f32]) -> TShape {
    let (first, last) = (wave[0], wave[wave.len() - 1]);
    let overshoot = wave.iter().map(|&x| (x - first.max(last)).max(first.min(last) - x)).fold(0.0, f32::max);
    if overshoot < MAX_OVERSHOOT * (last - first).abs() {
        return if last > first { TShape::UpOnly } else { TShape::DownOnly };
    }
    if above.size.min(below.size) > MIN_SECOND_PHASE * above.size.max(below.size) {
        return if above.sample < below.sample { TShape::PositiveNegative } else { TShape::NegativePositive };
    }
    if above.size >= below.size { TShape::Positive } else { TShape::Negative }
}

/// The peak between R and one `boundary` of its complex that points away from R.
fn opposite_peak(ecg: &[f32], r: usize, boundary: usize) -> Option<usize> {
    let depth = |sample: usize| (ecg[boundary] - ecg[sample]) / (ecg[r] - ecg[boundary]);
    let between = r.min(boundary) + 1..r.max(boundary);
    between.max_by(|&a, &b| depth(a).total_cmp(&depth(b))).filter(|&peak| depth(peak) > MIN_Q_OR_S)
}
