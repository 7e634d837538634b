//! Complexes that repeat cleanly are heartbeats, whatever the networks think, unless they are shown to be other waves.
//!
//! The networks know only the kinds of beat that they were shown. But noise does not repeat itself, so what does is a
//! QRS complex, a P or T wave, or a pacing spike. The last three show themselves by their place beside a beat. Away
//! from beats, a P wave is small and blunt, and a spike is brief and has no T wave.

use qrsbench_dsp::peaks::{Peak, around};

use crate::candidate::{Candidate, within};
use crate::complex::{Complex, REACH_SAMPLES};

/// What the log odds of such a complex are raised to.
const LOG_ODDS: f32 = 3.0;
/// Lower waves are passed over. This is in QRS heights.
const MIN_HEIGHT: f32 = 0.08;
/// A candidate within about 100 ms of a wave stands for it.
const SAME_WAVE_SAMPLES: f32 = 12.0;

/// It repeats if this many of this many waves either side are like it.
const MIN_TWINS: usize = 3;
const NEIGHBOURS: usize = 16;

/// A tall complex has this share of the height of the beats, and at its steepest slope it would rise within about 110 ms.
const TALL_SHARE: f32 = 0.45;
const TALL_RISE_SAMPLES: f32 = 14.0;

/// A wave belongs to a beat from about 420 ms before it to 200 ms after it, and to 700 ms if it is blunt like a T wave.
const BEFORE_BEAT_SAMPLES: f32 = 52.0;
const AFTER_BEAT_SAMPLES: f32 = 25.0;
const T_WAVE_SAMPLES: f32 = 88.0;
/// A beat's peak lies this near its candidate.
const PEAK_SAMPLES: usize = 8;
/// A shape is a P wave or a spike if it comes about 80 to 400 ms before two of a dozen beats with these log odds.
const LEAD_SAMPLES: usize = 30;
const LEAD_SPREAD_SAMPLES: usize = 20;
const MIN_LED_BEATS: usize = 2;
const ASKED_BEATS: usize = 12;
const LIKELY_LOG_ODDS: f32 = 1.0;

/// Makes a likely candidate of each of the `waves` that is such a complex.
///
/// `ecg` is at the networks' rate and at its true size. So is `beat_height`, which is 0 if no beats are known.
pub fn raise(candidates: &mut Vec<Candidate>, waves: &[Peak], ecg: &[f32], beat_height: f32) {
    let lead = Lead { candidates, waves, ecg, beat_height };
    let mut found = Vec::new();
    // Most waves are beats that need no help. Going through those in step is quicker than looking each up.
    let mut sure = candidates.iter().filter(|candidate| candidate.log_odds >= LOG_ODDS).peekable();
    for (index, wave) in waves.iter().enumerate().filter(|(_, wave)| wave.height > MIN_HEIGHT) {
        let sample = wave.sample as f32;
        while sure.next_if(|beat| beat.sample < sample - SAME_WAVE_SAMPLES).is_some() {}
        let is_sure = sure.peek().is_some_and(|beat| beat.sample <= sample + SAME_WAVE_SAMPLES);
        if !is_sure && lead.is_heartbeat(index) {
            found.push(sample);
        }
    }
    for sample in found {
        let start = candidates.partition_point(|candidate| candidate.sample < sample - SAME_WAVE_SAMPLES);
        let end = start + within(candidates, sample, SAME_WAVE_SAMPLES).len();
        candidates.splice(start..end, [Candidate { in_run: true, ..Candidate::new(sample, LOG_ODDS) }]);
    }
}

struct Lead<'a> {
    candidates: &'a [Candidate],
    waves: &'a [Peak],
    ecg: &'a [f32],
    beat_height: f32,
}

impl Lead<'_> {
    fn is_heartbeat(&self, index: usize) -> bool {
        let wave = self.waves[index];
        let Some(complex) = Complex::at(self.ecg, wave.sample) else { return false };
        let is_tall = wave.height > TALL_SHARE
            && complex.height > TALL_SHARE * self.beat_height
            && complex.rises_within(TALL_RISE_SAMPLES)
            && !complex.is_brief();
        if !(is_tall || complex.is_sharp()) || !complex.stands_out() {
            return false;
        }
        let is_twin = |other: &&Peak| {
            if other.sample == wave.sample {
                false
            } else if is_tall {
                // A wide complex can have its peak at either corner.
                complex.repeats_near(other.sample, REACH_SAMPLES)
            } else {
                complex.repeats_near(other.sample, 1) && complex.shares_t_wave_with(other.sample)
            }
        };
        let neighbours = &self.waves[around(index, NEIGHBOURS, self.waves.len())];
        !self.belongs_to_a_beat(&complex)
            && neighbours.iter().filter(is_twin).nth(MIN_TWINS - 1).is_some()
            && !self.leads_other_beats(&complex)
    }

    /// Whether it lies where a beat of another shape has its P wave, its pacing spike or its T wave.
    fn belongs_to_a_beat(&self, complex: &Complex<'_>) -> bool {
        let after = if complex.is_sharp() { AFTER_BEAT_SAMPLES } else { T_WAVE_SAMPLES };
        within(self.candidates, complex.sample as f32, T_WAVE_SAMPLES).iter().any(|beat| {
            let delay = complex.sample as f32 - beat.sample;
            let is_beside = delay.abs() > SAME_WAVE_SAMPLES && (-BEFORE_BEAT_SAMPLES..after).contains(&delay);
            beat.log_odds > 0.0 && is_beside && !complex.repeats_near(beat.sample as usize, PEAK_SAMPLES)
        })
    }

    /// Whether its shape comes just before beats elsewhere. It is then a P wave or a spike that no beat followed.
    fn leads_other_beats(&self, complex: &Complex<'_>) -> bool {
        let likely = self.candidates.iter().filter(|candidate| candidate.log_odds > LIKELY_LOG_ODDS);
        let asked = likely.clone().step_by(likely.count() / ASKED_BEATS + 1).map(|beat| beat.sample as usize);
        let is_led = |&beat: &usize| {
            !complex.repeats_near(beat, PEAK_SAMPLES)
                && complex.repeats_near(beat.saturating_sub(LEAD_SAMPLES), LEAD_SPREAD_SAMPLES)
        };
        asked.filter(is_led).count() >= MIN_LED_BEATS
    }
}
