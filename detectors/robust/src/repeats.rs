//! Complexes that repeat cleanly are heartbeats, whatever the networks think, unless they are shown to be other waves.
//!
//! The networks know only the kinds of beat that they were shown. But noise does not repeat itself, so what does is a
//! QRS complex, a P or T wave, or a pacing spike. The last three show themselves by their place beside a beat. Away
//! from beats, a P wave is small and blunt, and a spike is brief and has no T wave.

use qrsbench_dsp::kernel::max_by;
use qrsbench_dsp::peaks::{Peak, around};
use qrsbench_dsp::stats::peak_to_peak;

use crate::candidate::{Candidate, within};
use crate::shape::Shape;

/// What the log odds of such a complex are raised to.
const LOG_ODDS: f32 = 3.0;
/// Lower waves are passed over. This is in QRS heights.
const MIN_HEIGHT: f32 = 0.08;
/// A candidate within about 100 ms of a wave stands for it.
const SAME_WAVE_SAMPLES: f32 = 12.0;

/// A complex lies within about 130 ms of its peak, and its slopes one way are at least this share of those the other.
const REACH_SAMPLES: usize = 16;
const MIN_RETURN_SHARE: f32 = 0.3;
/// It stands out if, within about 250 ms, this quantile of the slopes is under this share of its steepest.
const SURROUNDINGS_SAMPLES: usize = 32;
const QUIET_QUANTILE: f32 = 0.25;
const QUIET_SHARE: f32 = 0.12;
/// It repeats if this many of this many waves either side have this likeness to it.
const MIN_TWINS: usize = 3;
const NEIGHBOURS: usize = 16;
const TWIN_LIKENESS: f32 = 0.87;

/// A tall complex has this share of the height of the beats, and is about 30 ms wide at this share of its own.
const TALL_SHARE: f32 = 0.45;
const MIN_WIDTH_SAMPLES: usize = 4;
const WIDTH_LEVEL: f32 = 0.45;
/// At its steepest slope, a tall complex would rise within about 110 ms, and a sharp one within 20 ms.
const TALL_RISE_SAMPLES: f32 = 14.0;
const SHARP_RISE_SAMPLES: f32 = 2.6;
/// A T wave lies about 240 ms after its complex, has this share of its height as its RMS, and repeats with it.
const T_DELAY_SAMPLES: usize = 30;
const MIN_T_SHARE: f32 = 0.03;
const T_LIKENESS: f32 = 0.7;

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
            && complex.width() >= MIN_WIDTH_SAMPLES;
        if !(is_tall || complex.rises_within(SHARP_RISE_SAMPLES)) || !complex.stands_out() {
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
        let after = if complex.rises_within(SHARP_RISE_SAMPLES) { AFTER_BEAT_SAMPLES } else { T_WAVE_SAMPLES };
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

/// A wave that goes out and comes back, unlike a step.
struct Complex<'a> {
    ecg: &'a [f32],
    sample: usize,
    near: &'a [f32],
    height: f32,
    steepest: f32,
}

impl<'a> Complex<'a> {
    fn at(ecg: &'a [f32], sample: usize) -> Option<Self> {
        let near: &[f32; 2 * REACH_SAMPLES + 1] = ecg.get(sample.checked_sub(REACH_SAMPLES)?..)?.first_chunk()?;
        let slopes: [f32; 2 * REACH_SAMPLES] = std::array::from_fn(|index| near[index + 1] - near[index]);
        let (up, down) = (max_by(&slopes, |slope| slope), max_by(&slopes, |slope| -slope));
        let complex = Self { ecg, sample, near, height: peak_to_peak(near), steepest: up.max(down) };
        (up.min(down) > MIN_RETURN_SHARE * complex.steepest).then_some(complex)
    }

    fn rises_within(&self, samples: f32) -> bool {
        self.height < samples * self.steepest
    }

    fn width(&self) -> usize {
        let baseline = 0.5 * (self.near[0] + self.near[2 * REACH_SAMPLES]);
        self.near.iter().filter(|&sample| (sample - baseline).abs() > WIDTH_LEVEL * self.height).count()
    }

    /// The waves of hum, tremor and flutter repeat too, but have no quiet moments between them.
    fn stands_out(&self) -> bool {
        let near = &self.ecg[around(self.sample, SURROUNDINGS_SAMPLES, self.ecg.len())];
        let slopes = near.iter().zip(&near[1..]).map(|(before, after)| (after - before).abs());
        let quiet = slopes.filter(|&slope| slope < QUIET_SHARE * self.steepest).count();
        quiet as f32 > QUIET_QUANTILE * near.len() as f32
    }

    fn repeats_near(&self, sample: usize, reach: usize) -> bool {
        let shape = Shape::slope_at(self.ecg, self.sample);
        let is_alike = |centre| Shape::slope_at(self.ecg, centre).likeness(&shape) > TWIN_LIKENESS;
        around(sample, reach, self.ecg.len()).any(is_alike)
    }

    fn shares_t_wave_with(&self, twin: usize) -> bool {
        let t_waves = [self.sample, twin].map(|sample| Shape::bulge_at(self.ecg, sample + T_DELAY_SAMPLES));
        let [Some(own), Some(other)] = t_waves else { return false };
        own.rms() > MIN_T_SHARE * self.height && own.likeness(&other) > T_LIKENESS
    }
}
