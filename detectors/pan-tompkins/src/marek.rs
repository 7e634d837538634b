//! The decision of Marek's thesis: one threshold for the whole record.

use qrsbench_api::{Signal, Trace};
use qrsbench_dsp::kernel::argmax_by;
use qrsbench_dsp::peaks::{around, keep_tallest_first, local_maxima};
use qrsbench_dsp::stats::mean;

use crate::Params;
use crate::stages::INTEGRATED;

pub fn decide(ecg: Signal<'_>, integrated: &[f32], p: &Params, trace: &mut Trace) -> Vec<usize> {
    let threshold = p.threshold * mean(integrated);
    let mut peaks = local_maxima(integrated);
    peaks.retain(|peak| peak.height > threshold);
    let mut beats: Vec<usize> = keep_tallest_first(&peaks, ecg.fs.samples(p.peak_radius_ms))
        .into_iter()
        .filter_map(|peak| {
            trace.threshold(INTEGRATED, "threshold", ecg.fs.seconds(peak.sample), threshold);
            // Where no sample is positive, the maximum is also the value nearest zero, which the thesis takes there.
            let near = around(peak.sample, ecg.fs.samples(p.locate_ms), ecg.len());
            Some(near.start + argmax_by(&ecg.samples[near.clone()], |x| x)?.0)
        })
        .collect();
    beats.dedup_by(|next, kept| *next < *kept + ecg.fs.samples(p.refractory_ms));
    beats
}
