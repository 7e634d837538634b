//! The matched filter, whose template follows the beats.

use qrsbench_dsp::Buffer;
use qrsbench_dsp::decision::TypicalHeight;
use qrsbench_dsp::filter::{centred, fir};
use qrsbench_dsp::kernel::{argmax_by, dot};
use qrsbench_dsp::peaks::{Peak, around};

use crate::Params;
use crate::predictor::{RATE, stretches};

/// Peaks within these multiples of the typical height are taken for beats that the template can learn from.
const CLEAR_BEAT: std::ops::Range<f32> = 0.5..2.0;

/// Correlates `error` with the mean error around the clear ones of `peaks`, stretch by stretch.
/// The gain is such that a typical beat keeps its energy.
pub fn filter(error: &[f32], peaks: &[Peak], p: &Params) -> Buffer {
    let (half, len) = (RATE.window(p.template_ms) / 2, error.len());
    let typical = TypicalHeight::of(peaks, len, RATE);
    let mut out = Buffer::copy_of(error);
    for span in stretches(len, RATE.window(p.renew_ms)) {
        let within = &peaks[peaks.partition_point(|peak| peak.sample < span.start)
            ..peaks.partition_point(|peak| peak.sample < span.end)];
        let mut template = vec![0.0; 2 * half + 1];
        for peak in within.iter().filter(|peak| CLEAR_BEAT.contains(&(peak.height / typical.at(peak.sample)))) {
            // Each beat is lined up on its largest error, and turned so that this is positive.
            let near = around(peak.sample, half / 2, len);
            let Some(centre) = argmax_by(&error[near.clone()], f32::abs).map(|(at, _)| near.start + at) else {
                continue;
            };
            if let Some(beat) = centre.checked_sub(half).and_then(|start| error.get(start..=centre + half)) {
                template.iter_mut().zip(beat).for_each(|(sum, value)| *sum += value / error[centre]);
            }
        }
        let response: f32 = (0..template.len())
            .map(|lag| dot(&template, &template[lag..]).powi(2) * if lag > 0 { 2.0 } else { 1.0 })
            .sum();
        let gain = (dot(&template, &template) / response).sqrt();
        if gain.is_finite() {
            template.iter_mut().for_each(|weight| *weight *= gain);
            let wide = span.start.saturating_sub(half)..(span.end + half).min(len);
            out[span.clone()].copy_from_slice(
                &fir(&error[wide.clone()], &centred(&template))[span.start - wide.start..][..span.len()],
            );
        }
    }
    out
}
