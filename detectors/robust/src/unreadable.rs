//! Finding the stretches in which no ECG can be read.
//!
//! A stretch with no trustworthy beat is a standstill if it is quiet, and unreadable if it is loud enough to hide one.

use std::ops::Range;

use qrsbench_api::{Beat, Millis, Signal};
use qrsbench_dsp::filter::{moving_mean, remove_mean};
use qrsbench_dsp::kernel::max_by;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::stats::median;

use crate::spans::{complement, join_near};

/// A run of missing samples this long can hide a QRS complex.
const MIN_MISSING: Millis = Millis(100.0);
/// A coarse converter can hold one value between two beats, but not for this long.
const MIN_STUCK: Millis = Millis(1500.0);

/// A beat is trusted if it has the first confidence, and has the second on average with this many either side of it.
/// The worst of them is left out, so that one beat which a lost packet has cut casts no doubt on the rest.
const TRUSTED_CONFIDENCE: f32 = 0.85;
const NEIGHBOURS_CONFIDENCE: f32 = 0.89;
const NEIGHBOURS: usize = 2;
/// In a long signal, noise now and then makes a few waves that look certain. So there it must also be one of a series.
const MIN_SIGNAL_FOR_CHANCE: Millis = Millis(30_000.0);
const MIN_BEATS_IN_SERIES: usize = 5;
const MAX_RR_IN_SERIES: Millis = Millis(6000.0);
/// A trusted beat vouches for the signal this far either side of it, which takes in its P and T waves.
const VOUCHED: Millis = Millis(600.0);
/// The height of the beats near a stretch is the median of this many trusted ones either side.
const REFERENCE_BEATS: usize = 8;
const QRS_REACH: Millis = Millis(80.0);

/// Noise is judged in blocks this long. One is loud if it has this share of the height of the beats.
const BLOCK: Millis = Millis(1000.0);
const LOUD_SHARE: f32 = 0.35;
/// Loud blocks this close together are one stretch, which counts if it is at least this long.
const MAX_LULL: Millis = Millis(2000.0);
const MIN_NOISY: Millis = Millis(2000.0);

/// Heights are measured between the means over these times: without hum, and without slow waves.
const SMOOTHING: Millis = Millis(20.0);
const QRS_BAND: Millis = Millis(140.0);

/// The stretches in which none of the leads can be read, in order.
pub fn find(leads: &[Signal<'_>], beats: &[Beat], confidence: &[f32]) -> Vec<Range<usize>> {
    let Some(first) = leads.first() else { return Vec::new() };
    let (len, trusted) = (first.len(), trusted_beats(beats, confidence, *first));
    let mut readable = Vec::new();
    for &lead in leads {
        let mut unreadable = lost_stretches(lead);
        unreadable.extend(noisy_stretches(lead, &trusted));
        unreadable.sort_by_key(|stretch| stretch.start);
        readable.extend(complement(&join_near(unreadable, 0), len));
    }
    readable.sort_by_key(|stretch| stretch.start);
    complement(&join_near(readable, 0), len)
}

fn trusted_beats(beats: &[Beat], confidence: &[f32], lead: Signal<'_>) -> Vec<usize> {
    let is_confident = |&index: &usize| {
        let near = &confidence[around(index, NEIGHBOURS, beats.len())];
        let worst = near.iter().copied().fold(1.0, f32::min);
        let others = near.iter().sum::<f32>() - worst;
        confidence[index] >= TRUSTED_CONFIDENCE && others >= NEIGHBOURS_CONFIDENCE * (near.len() - 1) as f32
    };
    let confident: Vec<usize> = (0..beats.len()).filter(is_confident).map(|index| beats[index].sample).collect();
    if lead.len() < lead.fs.samples(MIN_SIGNAL_FOR_CHANCE) {
        return confident;
    }
    let series = confident.chunk_by(|earlier, later| later - earlier <= lead.fs.samples(MAX_RR_IN_SERIES));
    series.filter(|series| series.len() >= MIN_BEATS_IN_SERIES).flatten().copied().collect()
}

/// The long runs of missing or stuck samples.
fn lost_stretches(lead: Signal<'_>) -> Vec<Range<usize>> {
    let (min_missing, min_stuck) = (lead.fs.window(MIN_MISSING), lead.fs.window(MIN_STUCK));
    let is_same = |a: f32, b: f32| a == b || !(a.is_finite() || b.is_finite());
    let (x, mut lost, mut probe) = (lead.samples, Vec::new(), 0);
    // No run that is long enough fits between two probes.
    while let Some(&value) = x.get(probe) {
        let start = probe - x[..probe].iter().rev().take_while(|&&sample| is_same(sample, value)).count();
        let end = probe + x[probe..].iter().take_while(|&&sample| is_same(sample, value)).count();
        if end - start >= if value.is_finite() { min_stuck } else { min_missing } {
            lost.push(start..end);
        }
        probe = end + min_missing - 1;
    }
    lost
}

/// The stretches between trusted beats that are loud.
fn noisy_stretches(lead: Signal<'_>, trusted: &[usize]) -> Vec<Range<usize>> {
    let fs = lead.fs;
    let vouched = join_near(trusted.iter().map(|&beat| around(beat, fs.samples(VOUCHED), lead.len())), 0);
    let mut noisy = Vec::new();
    for gap in complement(&vouched, lead.len()).into_iter().filter(|gap| gap.len() >= fs.samples(MIN_NOISY)) {
        // With no trusted beat at all this is 0: nothing says how large a heartbeat would be, so all is unreadable.
        let min_loud = LOUD_SHARE * beat_height(lead, trusted, gap.start);
        let blocks = gap.clone().step_by(fs.window(BLOCK)).map(|start| start..gap.end.min(start + fs.window(BLOCK)));
        let loud = blocks.filter(|block| height(lead, block.clone()) >= min_loud);
        noisy.extend(join_near(loud, fs.samples(MAX_LULL)));
    }
    noisy.retain(|stretch| stretch.len() >= fs.samples(MIN_NOISY));
    noisy
}

fn beat_height(lead: Signal<'_>, trusted: &[usize], sample: usize) -> f32 {
    let near = &trusted[around(trusted.partition_point(|&beat| beat < sample), REFERENCE_BEATS, trusted.len())];
    let qrs = |beat: usize| around(beat, lead.fs.samples(QRS_REACH), lead.len());
    median(&mut near.iter().map(|&beat| height(lead, qrs(beat))).collect::<Vec<_>>())
}

/// The tallest deflection within `span` that is as quick as a QRS complex. Missing samples are passed over.
fn height(lead: Signal<'_>, span: Range<usize>) -> f32 {
    let smooth = moving_mean(&lead.samples[span], lead.fs.window(SMOOTHING));
    max_by(&remove_mean(&smooth, lead.fs.window(QRS_BAND) | 1), f32::abs).max(0.0)
}
