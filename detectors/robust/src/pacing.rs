//! Dropping the pacing spikes that no beat follows.
//!
//! The networks know a smeared spike by the beat after it. Alone it looks like a narrow QRS complex, but it still has
//! the shape of the lead's other spikes, and no T wave.

use qrsbench_dsp::peaks::Peak;

use crate::candidate::{Candidate, within};
use crate::complex::Complex;

/// A spike is this tall, in QRS heights, and comes about 100 to 420 ms before a beat with these log odds.
const MIN_HEIGHT: f32 = 0.3;
const MIN_LEAD_SAMPLES: f32 = 12.0;
const MAX_LEAD_SAMPLES: f32 = 52.0;
const LIKELY_LOG_ODDS: f32 = 1.0;
/// A candidate is compared with about this many spikes, and is one itself if it repeats this many.
const COMPARED_SPIKES: usize = 8;
const MIN_TWINS: usize = 3;
/// What its log odds are lowered to.
const SPIKE_LOG_ODDS: f32 = -8.0;

/// `ecg` is at the networks' rate.
pub fn reject_lone_spikes(candidates: &mut [Candidate], waves: &[Peak], ecg: &[f32]) {
    let brief_at = |wave: &Peak| Complex::at(ecg, wave.sample).filter(|wave| wave.is_sharp() && wave.is_brief());
    let tall = waves.iter().filter(|wave| wave.height > MIN_HEIGHT);
    let mut beats = candidates.iter().filter(|candidate| candidate.log_odds > LIKELY_LOG_ODDS).peekable();
    let mut leads_a_beat = |wave: &&Peak| {
        let sample = wave.sample as f32;
        while beats.next_if(|beat| beat.sample < sample - MIN_LEAD_SAMPLES).is_some() {}
        beats.peek().is_some_and(|beat| (MIN_LEAD_SAMPLES..MAX_LEAD_SAMPLES).contains(&(beat.sample - sample)))
    };
    let spikes: Vec<Complex<'_>> = tall.clone().filter(|wave| leads_a_beat(wave)).filter_map(brief_at).collect();
    if spikes.len() < MIN_TWINS {
        return;
    }
    let compared = spikes.iter().step_by(spikes.len() / COMPARED_SPIKES + 1);
    for wave in tall.filter_map(brief_at).filter(|wave| wave.t_wave().is_none()) {
        let twins = compared.clone().filter(|spike| spike.sample != wave.sample && wave.repeats_near(spike.sample, 1));
        if twins.count() >= MIN_TWINS {
            let sample = wave.sample as f32;
            let start = candidates.partition_point(|candidate| candidate.sample < sample - MIN_LEAD_SAMPLES);
            let end = start + within(candidates, sample, MIN_LEAD_SAMPLES).len();
            candidates[start..end].iter_mut().for_each(|candidate| candidate.log_odds = SPIKE_LOG_ODDS);
        }
    }
}
