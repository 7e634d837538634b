//! Sparing the networks the stretches that only repeat what they have already seen.
//!
//! The first network judges two short probes. A beat that it is sure of there becomes a model. Elsewhere, an RR
//! interval is plain if it runs from one copy of a model to another, is no longer than usual, and holds nothing taller
//! than the waves that lay between the probes' beats. Only what is not plain goes to the networks.

use std::ops::Range;

use qrsbench_dsp::peaks::{Peak, around};
use qrsbench_dsp::stats::{median, quantile};

use crate::candidate::{Candidate, within};
use crate::deflections::Deflections;
use crate::frames::{self, FRAME};
use crate::networks::Networks;
use crate::shape::Shape;
use crate::spans::{complement, join_near};

/// About 7 s.
const PROBE_FRAMES: usize = 224;
/// A signal shorter than this many probes goes to the networks whole.
const MIN_LEN_PROBES: usize = 6;
/// The network's answer for a wave is its likeliest candidate within about 130 ms.
const ANSWER_REACH_SAMPLES: f32 = 16.0;
/// Within about 30 ms, that candidate is the wave itself.
const SAME_WAVE_SAMPLES: isize = 4;
const SURE_LOG_ODDS: f32 = 2.5;
const LIKELY_LOG_ODDS: f32 = 1.0;
const UNLIKELY_LOG_ODDS: f32 = -1.0;
const MIN_SURE_BEATS: usize = 6;
const MAX_MODELS: usize = 10;
/// A wave this like a model is a copy of it.
const COPY_LIKENESS: f32 = 0.85;
/// Paced beats repeat this closely, but the waves of flutter and of electrode motion do not.
const REPEAT_LIKENESS: f32 = 0.95;
/// A longer interval, relative to the probes' median, could hide a beat.
const MAX_RR_FACTOR: f32 = 1.5;
/// The waves between beats may be this many times as tall as this quantile of those in the probes.
const BACKGROUND_FACTOR: f32 = 1.5;
const BACKGROUND_QUANTILE: f32 = 0.8;
/// The limits of that height, in QRS heights.
const BACKGROUND_LIMITS: Range<f32> = 0.2..0.5;
/// It is also under this share of the smallest beat.
const SMALL_BEAT_SHARE: f32 = 0.7;
/// The log odds of a plain frame with no beat. They are too low for a candidate.
const NO_BEAT_LOG_ODDS: f32 = -8.0;
/// The log odds beside a copy fall at this slope, and reach 0 this far from it.
const FLANK_LOG_ODDS_PER_SAMPLE: f32 = 0.5;
const PEAK_REACH_SAMPLES: f32 = 6.0;

/// The log odds of a beat in each frame of `prepared`.
pub fn log_odds(prepared: &[f32], waves: &Deflections, networks: &Networks) -> Vec<f32> {
    let frames = prepared.len().div_ceil(FRAME);
    let mut log_odds = vec![NO_BEAT_LOG_ODDS; frames];
    let mut plain = Vec::new();
    if frames >= MIN_LEN_PROBES * PROBE_FRAMES {
        let Deflections { band, peaks } = waves;
        let probes = [frames / 4, 3 * frames / 4].map(|centre| around(centre, PROBE_FRAMES / 2, frames));
        networks.glance(prepared, &probes, &mut log_odds);
        let candidates = Candidate::find_all(&log_odds);
        let judged = probes.map(|probe| Judged::all_in(&probe, band, peaks, &candidates));
        if let Some(routine) = Routine::learn(&judged) {
            log_odds.fill(NO_BEAT_LOG_ODDS);
            plain = routine.mark_plain_intervals(band, peaks, &mut log_odds);
        }
    }
    networks.judge(prepared, &complement(&plain, frames), &mut log_odds);
    log_odds
}

/// A wave of the probes, and the first network's answer for it.
#[derive(Clone, Copy)]
struct Judged {
    wave: Peak,
    shape: Shape,
    log_odds: f32,
    /// The samples from the wave to where the network sees the beat. In a paced beat, those are far apart.
    delay: isize,
}

impl Judged {
    fn all_in(probe: &Range<usize>, band: &[f32], waves: &[Peak], candidates: &[Candidate]) -> Vec<Self> {
        let mut judged = Vec::new();
        for &wave in waves.iter().filter(|wave| probe.contains(&(wave.sample / FRAME))) {
            let Some(shape) = Shape::at(band, wave.sample) else { continue };
            let unanswered = Candidate::new(wave.sample as f32, NO_BEAT_LOG_ODDS);
            let near = within(candidates, unanswered.sample, ANSWER_REACH_SAMPLES);
            let answer = near.iter().max_by(|a, b| a.log_odds.total_cmp(&b.log_odds)).unwrap_or(&unanswered);
            let delay = (answer.sample - unanswered.sample).round() as isize;
            judged.push(Self { wave, shape, log_odds: answer.log_odds, delay });
        }
        judged
    }

    /// A wave that is only a likely beat, or only lies beside a beat, could be noise unless it repeats.
    fn is_sure(&self, all: &[Self]) -> bool {
        if self.log_odds >= SURE_LOG_ODDS && self.delay.abs() <= SAME_WAVE_SAMPLES {
            return true;
        }
        let repeats = |other: &&Self| other.shape.likeness(&self.shape) >= REPEAT_LIKENESS;
        self.log_odds >= LIKELY_LOG_ODDS && all.iter().filter(repeats).count() >= MIN_SURE_BEATS
    }
}

/// What a lead usually does.
struct Routine {
    /// A sure beat of each kind.
    models: Vec<Judged>,
    max_rr_samples: usize,
    max_background_height: f32,
}

impl Routine {
    /// `None` if the probes hold too few sure beats.
    fn learn(probes: &[Vec<Judged>]) -> Option<Self> {
        let all = probes.concat();
        let (mut models, mut intervals) = (Vec::new(), Vec::new());
        for probe in probes {
            let mut last_beat = None;
            for beat in probe.iter().filter(|wave| wave.is_sure(&all)) {
                if models.len() < MAX_MODELS && model_for(&models, &beat.shape).is_none() {
                    models.push(Judged { log_odds: beat.log_odds.max(SURE_LOG_ODDS), ..*beat });
                }
                let sample = beat.wave.sample;
                intervals.extend(last_beat.replace(sample).map(|last| (sample - last) as f32));
            }
        }
        if intervals.len() < MIN_SURE_BEATS {
            return None;
        }
        let no_beats: Vec<&Judged> = all.iter().filter(|wave| wave.log_odds < UNLIKELY_LOG_ODDS).collect();
        // A shape that is a beat in one place and not in another needs its context.
        models.retain(|model| no_beats.iter().all(|other| model.shape.likeness(&other.shape) < COPY_LIKENESS));
        let mut heights: Vec<f32> = no_beats.iter().map(|other| other.wave.height).collect();
        let background = BACKGROUND_FACTOR * quantile(&mut heights, BACKGROUND_QUANTILE);
        let background = background.clamp(BACKGROUND_LIMITS.start, BACKGROUND_LIMITS.end);
        // Beats as small as the background cannot be told from it here, so whatever is nearly as tall is not plain.
        let smallest_beat = models.iter().map(|model| model.wave.height).fold(f32::MAX, f32::min);
        models.retain(|model| model.wave.height > BACKGROUND_LIMITS.end);
        Some(Self {
            models,
            max_rr_samples: (MAX_RR_FACTOR * median(&mut intervals)) as usize,
            max_background_height: background.min(SMALL_BEAT_SHARE * smallest_beat),
        })
    }

    /// Gives each copy the log odds of its model, and returns the frames of the plain intervals.
    fn mark_plain_intervals(&self, band: &[f32], waves: &[Peak], log_odds: &mut [f32]) -> Vec<Range<usize>> {
        let mut plain = Vec::new();
        // The last copy, if nothing tall has come since.
        let mut last_beat: Option<usize> = None;
        for wave in waves {
            if wave.height <= self.max_background_height {
                continue;
            }
            let Some(model) = Shape::at(band, wave.sample).and_then(|shape| model_for(&self.models, &shape)) else {
                last_beat = None;
                continue;
            };
            let beat = wave.sample.saturating_add_signed(model.delay).min(band.len() - 1);
            let beat_frames = draw_peak(log_odds, beat, model.log_odds);
            if let Some(last) = last_beat.replace(beat)
                && (last..=last + self.max_rr_samples).contains(&beat)
            {
                plain.push((last / FRAME).saturating_sub(1)..beat_frames.end);
            }
        }
        join_near(plain, 0)
    }
}

/// Writes a peak like the networks', whose flanks show where in its frame `sample` lies. Returns its frames.
fn draw_peak(log_odds: &mut [f32], sample: usize, top: f32) -> Range<usize> {
    let peak = around(sample / FRAME, 1, log_odds.len());
    for frame in peak.clone() {
        let distance = (frames::centre(frame as f32) - sample as f32).abs();
        log_odds[frame] = FLANK_LOG_ODDS_PER_SAMPLE * (PEAK_REACH_SAMPLES - distance);
    }
    log_odds[sample / FRAME] = top;
    peak
}

fn model_for<'a>(models: &'a [Judged], shape: &Shape) -> Option<&'a Judged> {
    models.iter().find(|model| model.shape.likeness(shape) >= COPY_LIKENESS)
}
