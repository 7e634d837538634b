//! From a beat's rough place to its main peak.

use std::ops::Range;

use qrsbench_api::{Beat, Millis, Signal};
use qrsbench_dsp::filter::triangle;
use qrsbench_dsp::guard::Mark;
use qrsbench_dsp::kernel::{argmax_by, max_by};
use qrsbench_dsp::locate::main_peaks_favouring;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::resample::original_sample;
use qrsbench_dsp::simd::vectorised;
use qrsbench_dsp::stats::running_median;

use crate::candidate::Candidate;
use crate::frames::RATE;
use crate::params::Params;
use crate::same_point;

/// The steep part of a QRS is sought this far before and after its middle, which the networks point at.
/// In a paced beat it comes long before, but a search further back would reach the spike of the pacemaker.
const STEEP_BEFORE: Millis = Millis(120.0);
const STEEP_AFTER: Millis = Millis(50.0);
/// A slope is the change over this time.
const SLOPE_SPAN: Millis = Millis(16.0);

/// Pacing spikes are sought this far either side of a beat.
const SPIKE_REACH: Millis = Millis(170.0);
/// A spike lasts at most this long.
const MAX_SPIKE_WIDTH: Millis = Millis(5.0);
/// There is one if the signal moves by this share of its whole range within that time, and back again.
const MIN_SPIKE_SHARE: f32 = 0.5;

/// The networks see beats in noise where the shared safeguard sees none. So it may not drop a beat that has,
/// with this many neighbours either side, these log odds on average.
const NEIGHBOURS: usize = 4;
const CERTAIN_LOG_ODDS: f32 = 0.8;

/// A beat at its main peak.
pub struct Placed {
    pub beat: Beat,
    /// From 0 to 1.
    pub confidence: f32,
    certain: bool,
}

impl Mark for Placed {
    fn sample(&self) -> usize {
        self.beat.sample
    }
    fn shifted(self, samples: usize) -> Self {
        Self { beat: self.beat.shifted(samples), ..self }
    }
    fn is_certain(&self) -> bool {
        self.certain
    }
}

/// Moves each beat to its main peak in `ecg`.
pub fn place(beats: &[Candidate], ecg: Signal<'_>, params: &Params) -> Vec<Placed> {
    let middles: Vec<usize> =
        beats.iter().map(|beat| original_sample(beat.sample.into(), RATE, ecg.fs, ecg.len())).collect();
    // Smoothing keeps noise and notches from moving the peak.
    let smoothing = ecg.fs.window(params.smooth_ms);
    let mut smooth = triangle(ecg.samples, smoothing);
    for &middle in &middles {
        let near = around(middle, ecg.fs.samples(SPIKE_REACH), ecg.len());
        if let Some(cleaned) = without_spikes(ecg, near.clone()) {
            smooth[near].copy_from_slice(&triangle(&cleaned, smoothing));
        }
    }
    let smooth = Signal::new(&smooth, ecg.fs);
    let mut slopes = Vec::new();
    let steep_parts = middles.iter().map(|&middle| steepest_near(smooth, middle, &mut slopes));
    let mut peaks = main_peaks_favouring(smooth, steep_parts, params.locate_ms, params.favour_earlier);
    same_point::align(&mut peaks, smooth, Millis(2.0 * params.locate_ms.0));

    // Two beats can end on one peak, so each peak is traced back to the nearest beat.
    let mut index = 0;
    let placed = |beat: Beat| {
        let distance = |index: usize| middles.get(index).map_or(usize::MAX, |middle| middle.abs_diff(beat.sample));
        while distance(index + 1) < distance(index) {
            index += 1;
        }
        Placed { beat, confidence: beats[index].probability(), certain: is_certain(beats, index) }
    };
    // A peak on the first or last sample belongs to a beat outside the signal.
    let is_inside = |beat: &Beat| beat.sample > 0 && beat.sample + 1 < ecg.len();
    peaks.into_iter().filter(is_inside).map(placed).collect()
}

/// The `span` of `ecg` through a median filter, if it holds a pacing spike.
fn without_spikes(ecg: Signal<'_>, span: Range<usize>) -> Option<Vec<f32>> {
    let (samples, width) = (&ecg.samples[span], ecg.fs.samples(MAX_SPIKE_WIDTH));
    // At a low rate, a narrow QRS cannot be told from a spike.
    if width == 0 || samples.len() <= 2 * width {
        return None;
    }
    let has_spike = vectorised(
        #[inline(always)]
        || {
            let range = max_by(samples, |sample| sample) + max_by(samples, |sample| -sample);
            let mut has_spike = false;
            for ((before, sample), after) in samples.iter().zip(&samples[width..]).zip(&samples[2 * width..]) {
                has_spike |= (sample - 0.5 * (before + after)).abs() > MIN_SPIKE_SHARE * range;
            }
            has_spike
        },
    );
    has_spike.then(|| running_median(samples, 2 * width + 1))
}

/// `slopes` is room to work in.
fn steepest_near(ecg: Signal<'_>, middle: usize, slopes: &mut Vec<f32>) -> usize {
    let span = ecg.fs.window(SLOPE_SPAN);
    let start = middle.saturating_sub(ecg.fs.samples(STEEP_BEFORE) + span / 2);
    let end = (middle + ecg.fs.samples(STEEP_AFTER) + span / 2 + 1).min(ecg.len());
    let near = &ecg.samples[start..end];
    slopes.resize(near.len().saturating_sub(span), 0.0);
    let steepest = vectorised(
        #[inline(always)]
        || {
            for ((slope, before), after) in slopes.iter_mut().zip(near).zip(&near[span.min(near.len())..]) {
                *slope = after - before;
            }
            argmax_by(slopes, f32::abs)
        },
    );
    steepest.map_or(middle, |(offset, _)| start + offset + span / 2)
}

fn is_certain(beats: &[Candidate], index: usize) -> bool {
    let total: f32 = beats[around(index, NEIGHBOURS, beats.len())].iter().map(|beat| beat.log_odds).sum();
    total > CERTAIN_LOG_ODDS * (2 * NEIGHBOURS + 1) as f32
}
