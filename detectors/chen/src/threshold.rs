//! The decision.

use qrsbench_api::{Signal, Trace};
use qrsbench_dsp::decision::{BeatLevel, tallest_within};
use qrsbench_dsp::peaks::Peak;
use qrsbench_dsp::stats::mean;

use crate::Params;
use crate::stages::SUMMED;

/// The paper's threshold is γ times a level that moves α of the way to each beat.
pub fn decide(ecg: Signal<'_>, peaks: &[Peak], p: &Params, trace: &mut Trace) -> Vec<Peak> {
    let first_level = match p.block_samples {
        0 => tallest_within(peaks, ecg.fs.samples(p.learning_ms)),
        _ => mean(&peaks.iter().take(p.learning_blocks).map(|peak| peak.height).collect::<Vec<_>>()) / p.gamma,
    };
    let rule = BeatLevel {
        stage: SUMMED,
        first_level,
        step: p.alpha,
        threshold: p.gamma,
        // The peaks are energies, so these are the squares of the limits on an amplitude.
        height_limits: p.follow_height.then_some((0.16, 1.2)),
        overdue: p.overdue,
        search_back_threshold: p.search_back_threshold,
        refractory: p.refractory_ms,
        t_wave: p.t_wave_ms,
        intruder: p.intruder,
    };
    rule.decide(ecg, peaks, trace)
}
