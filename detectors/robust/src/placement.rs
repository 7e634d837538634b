//! From a beat's rough place to its main peak.

use qrsbench_api::{Beat, Millis, Signal};
use qrsbench_dsp::filter::{slope, triangle};
use qrsbench_dsp::kernel::argmax_by;
use qrsbench_dsp::locate::main_peaks_favouring;

use qrsbench_dsp::guard::Mark;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::resample::original_sample;

use crate::Params;
use crate::evidence::Candidate;
use crate::frames::RATE;

/// The steep part of a QRS is sought this far before and after its middle, which the networks point at.
/// In a paced beat it comes long before.
const STEEP_REACH: [Millis; 2] = [Millis(150.0), Millis(60.0)];

/// The networks see beats in noise where the shared safeguard sees none, so it may not drop those that have on
/// average these log odds with their neighbours.
const CERTAIN: f32 = 1.5;
const NEIGHBOURS: usize = 4;

pub struct Placed {
    pub beat: Beat,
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

/// `prepared` is `ecg` as the networks saw it.
pub fn place(beats: &[Candidate], prepared: &[f32], ecg: Signal<'_>, p: &Params) -> Vec<Placed> {
    let [before, after] = STEEP_REACH.map(|reach| RATE.samples(reach));
    let slopes = slope(prepared, 1);
    let steep_part = |beat: &Candidate| {
        let middle = (beat.sample.round() as usize).min(slopes.len());
        let near = middle.saturating_sub(before)..(middle + after + 1).min(slopes.len());
        argmax_by(&slopes[near.clone()], f32::abs).map_or(beat.sample, |(at, _)| (near.start + at) as f32)
    };
    let samples = beats.iter().map(|beat| original_sample(steep_part(beat).into(), RATE, ecg.fs, ecg.len()));
    // Smoothing keeps noise and notches from moving the peak.
    let smooth = triangle(ecg.samples, ecg.fs.window(p.smooth_ms));
    let placed = |beat: Beat| {
        let index =
            beats.partition_point(|candidate| RATE.seconds(candidate.sample as usize) < ecg.fs.seconds(beat.sample));
        let near = &beats[around(index, NEIGHBOURS, beats.len())];
        let total: f32 = near.iter().map(|candidate| candidate.log_odds).sum();
        Placed { beat, certain: total > CERTAIN * (2 * NEIGHBOURS + 1) as f32 }
    };
    main_peaks_favouring(Signal::new(&smooth, ecg.fs), samples, p.locate_ms, p.favour_earlier)
        .into_iter()
        .map(placed)
        .collect()
}
