//! T waves that are so tall that their slopes are as steep as the QRS complex's.
//!
//! The usual test by slope lets them pass, and they may even hide the complex. What still tells them apart is that
//! they are round, and that they follow a much sharper wave at the same distance in beat after beat.

use std::ops::{Range, RangeInclusive};

use qrsbench_api::{Beat, Millis, Signal};

use crate::kernel::argmax_by;
use crate::locate::main_peaks;
use crate::outline;
use crate::peaks::around;
use crate::stats::{median, peak_to_peak, quantile};

// Distances are in points of the outline, which are 8 ms apart.
/// A QRS complex lies from about 140 to 390 ms before the peak of its T wave.
const MIN_DELAY: usize = 18;
const MAX_DELAY: usize = 49;
/// The height of a T wave is measured within this many points of its peak, and its bend within half as many.
const T_REACH: usize = 12;
const QRS_REACH: usize = 5;
/// A bend is the second difference over this many points either way.
const BEND_ARM: usize = 2;

/// A wave is round if its bend is under this share of its height.
const MAX_T_BEND: f32 = 0.35;
/// For their heights, the complex bends at least this many times as much as its T wave.
const MIN_SHARPNESS_RATIO: f32 = 2.2;
/// Whatever their heights, it bends at least this share as much.
const MIN_BEND_RATIO: f32 = 0.4;
/// The height of a tall T wave, as a multiple of its complex's.
const T_HEIGHTS: Range<f32> = 0.7..7.0;

/// The baseline is read from this many points before a complex.
const BASELINE_POINTS: usize = 8;
/// Around a wave, it is the median of about this many samples.
const BASELINE_PROBES: usize = 24;
/// A beat's own T wave lies within this many points of it. Of those, this quantile is above this share of its height.
const OWN_T_END: usize = 40;
const OWN_T_QUANTILE: f32 = 0.75;
const MIN_OWN_T_SHARE: f32 = 0.15;

/// Among this many marks on either side, at least `MIN_REPEATS` must show such a wave too, at about the same delay.
const NEIGHBOURS: usize = 8;
const MIN_REPEATS: usize = 5;
const SAME_DELAY: Millis = Millis(36.0);
/// The sharpest point of a complex lies within this time of its main peak.
const PEAK_REACH: Millis = Millis(30.0);
/// Two marks within this time are of one complex.
const SAME_COMPLEX: Millis = Millis(120.0);

/// A tall T wave, and the complex that it belongs to.
#[derive(Clone, Copy)]
struct TallT {
    complex: usize,
    /// The samples from the complex to the wave's peak.
    delay: usize,
}

/// Moves each mark that lies on a tall T wave to the QRS complex before it, unless that has a mark already.
pub fn move_off_tall_t_waves(ecg: Signal<'_>, beats: &mut Vec<Beat>) {
    let waves: Vec<Option<TallT>> = beats.iter().map(|beat| tall_t_at(ecg, beat.sample)).collect();
    let (mut kept, mut complexes) = (Vec::with_capacity(beats.len()), Vec::new());
    for (index, &beat) in beats.iter().enumerate() {
        match waves[index] {
            Some(wave) if repeats(ecg, beats, &waves, index, wave.delay) => complexes.push(wave.complex),
            _ => kept.push(beat),
        }
    }
    if complexes.is_empty() {
        return;
    }
    complexes.sort_unstable();
    kept.extend(main_peaks(ecg, complexes, PEAK_REACH));
    kept.sort();
    kept.dedup_by(|next, kept| next.sample < kept.sample + ecg.fs.samples(SAME_COMPLEX));
    *beats = kept;
}

/// Whether enough of the marks around the one at `index` lie on a tall T wave with this delay, or have one after them.
fn repeats(ecg: Signal<'_>, beats: &[Beat], waves: &[Option<TallT>], index: usize, delay: usize) -> bool {
    let wave_of = |other: usize| waves[other].or_else(|| tall_t_at(ecg, beats[other].sample + delay));
    let others = around(index, NEIGHBOURS, beats.len()).filter(|&other| other != index).filter_map(wave_of);
    others.filter(|wave| wave.delay.abs_diff(delay) <= ecg.fs.samples(SAME_DELAY)).count() >= MIN_REPEATS
}

/// The wave at `sample`, if it is round and follows a sharper one that is not much taller.
#[inline(always)]
fn tall_t_at(ecg: Signal<'_>, sample: usize) -> Option<TallT> {
    if sample >= ecg.len() || is_plainly_sharp(ecg, sample) {
        return None;
    }
    examine(ecg, sample)
}

fn examine(ecg: Signal<'_>, sample: usize) -> Option<TallT> {
    let peak = peak_near(ecg, sample);
    let delay = samples_in(ecg, delay_after_sharper_wave(ecg, peak)?);
    let complex = peak.saturating_sub(delay);
    (!has_its_own_t_wave(ecg, peak, complex)).then_some(TallT { complex, delay })
}

/// An early ventricular beat is round too, but a T wave of its own follows it and points the other way.
fn has_its_own_t_wave(ecg: Signal<'_>, peak: usize, complex: usize) -> bool {
    let baseline = median(&mut outline::points(ecg, complex, BASELINE_POINTS + QRS_REACH, BASELINE_POINTS));
    let points = outline::points(ecg, peak, 0, OWN_T_END);
    let height = points[0] - baseline;
    let mut against: Vec<f32> = points[T_REACH..].iter().map(|point| (baseline - point) / height).collect();
    quantile(&mut against, OWN_T_QUANTILE) > MIN_OWN_T_SHARE
}

fn samples_in(ecg: Signal<'_>, points: usize) -> usize {
    ecg.fs.samples(Millis(points as f64 * outline::STEP.0))
}

/// A mark may lie on the flank of a wide wave. Its peak is the point nearby that is furthest from the baseline.
fn peak_near(ecg: Signal<'_>, sample: usize) -> usize {
    let wide = &ecg.samples[around(sample, samples_in(ecg, MAX_DELAY), ecg.len())];
    let baseline = median(&mut wide.iter().step_by(wide.len() / BASELINE_PROBES + 1).copied().collect::<Vec<_>>());
    let near = around(sample, samples_in(ecg, MIN_DELAY), ecg.len());
    argmax_by(&ecg.samples[near.clone()], |x| (x - baseline).abs()).map_or(sample, |(offset, _)| near.start + offset)
}

/// If the wave that peaks at `sample` is a tall T wave: the number of points since its complex.
fn delay_after_sharper_wave(ecg: Signal<'_>, sample: usize) -> Option<usize> {
    let t_points = outline::around(ecg, sample, T_REACH);
    let t_height = peak_to_peak(&t_points);
    let (_, t_bend) = sharpest_bend(&t_points, T_REACH / 2..=T_REACH + T_REACH / 2)?;
    if t_bend >= MAX_T_BEND * t_height {
        return None;
    }

    let t = MAX_DELAY + QRS_REACH;
    let points = outline::points(ecg, sample, t, t - MIN_DELAY + QRS_REACH + 1);
    let (qrs, qrs_bend) = sharpest_bend(&points, t - MAX_DELAY..=t - MIN_DELAY)?;
    let qrs_height = peak_to_peak(&points[qrs - QRS_REACH..=qrs + QRS_REACH]);
    let is_sharper =
        qrs_bend / qrs_height > MIN_SHARPNESS_RATIO * t_bend / t_height && qrs_bend > MIN_BEND_RATIO * t_bend;
    (is_sharper && T_HEIGHTS.contains(&(t_height / qrs_height))).then_some(t - qrs)
}

/// Which of the points `among` bends most, and by how much.
fn sharpest_bend(points: &[f32], among: RangeInclusive<usize>) -> Option<(usize, f32)> {
    let bend = |index: usize| (2.0 * points[index] - points[index - BEND_ARM] - points[index + BEND_ARM]).abs();
    let bends: Vec<f32> = (*among.start()..among.end() + 1).map(bend).collect();
    argmax_by(&bends, |bend| bend).map(|(offset, bend)| (among.start() + offset, bend))
}

/// A test on five samples, which spares nearly every ordinary beat the full one.
#[inline(always)]
fn is_plainly_sharp(ecg: Signal<'_>, sample: usize) -> bool {
    let drops_within = |points: usize| {
        let near = around(sample, samples_in(ecg, points), ecg.len());
        [near.start, near.end - 1].map(|other| ecg.samples[sample] - ecg.samples[other])
    };
    let ([before, after], [far_before, far_after]) = (drops_within(BEND_ARM), drops_within(T_REACH));
    (before + after).abs() > 2.0 * MAX_T_BEND * far_before.abs().max(far_after.abs())
}
