//! Telling a standstill of the ventricles from a drop in amplitude.
//!
//! The networks see a signal that is scaled to its own peaks, so in a standstill they see P waves or noise at the
//! size of a QRS. Here candidates are compared with the last clear beats at their true size. After a drop in amplitude
//! they still have the shape of those beats' QRS. In a standstill they have the shape and size of their P waves.

use std::collections::VecDeque;
use std::ops::Range;

use qrsbench_dsp::kernel::dot;
use qrsbench_dsp::stats::{median, peak_to_peak, similarity};

use crate::candidate::Candidate;

/// What is kept of a beat, before and after its middle: about 400 and 130 ms.
const BEFORE_SAMPLES: usize = 50;
const AFTER_SAMPLES: usize = 16;
/// Waves are compared over this many samples either side of their middle: about 65 ms.
const WAVE_REACH_SAMPLES: usize = 8;
/// Where the middle of a beat's P wave and of its QRS are sought in what is kept.
const P_WAVE_PLACES: Range<usize> = WAVE_REACH_SAMPLES..BEFORE_SAMPLES - 12;
const QRS_PLACES: Range<usize> = BEFORE_SAMPLES - 5..BEFORE_SAMPLES + 6;

/// This many beats above these log odds are remembered.
const REMEMBERED_BEATS: usize = 5;
const CLEAR_LOG_ODDS: f32 = 3.0;
/// So many are enough to judge by, as a short strip may have no more.
const MIN_REMEMBERED_BEATS: usize = 2;
/// There is no standstill where such beats come within about 2 s on both sides.
const MAX_PAUSE_SAMPLES: f32 = 250.0;
/// Candidates below these log odds are not worth the comparison.
const MIN_LOG_ODDS: f32 = -3.0;
/// A candidate is faint below this share of the remembered beats' height, and tiny below the second.
const FAINT_SHARE: f32 = 0.45;
const TINY_SHARE: f32 = 0.2;
/// A faint candidate is a beat if its shape is this similar to a remembered QRS.
const QRS_SIMILARITY: f32 = 0.85;
/// It is a P wave if it has this likeness to the remembered ones, which counts its size too.
const P_WAVE_LIKENESS: f32 = 0.6;
/// What a P wave's log odds are lowered to.
const P_WAVE_LOG_ODDS: f32 = -8.0;
/// What is taken from the log odds of a tiny candidate that is neither.
const TINY_PENALTY: f32 = 4.0;

/// The ECG around a candidate, at its true size.
#[derive(Clone)]
struct Snippet {
    samples: [f32; BEFORE_SAMPLES + AFTER_SAMPLES],
    height: f32,
}

/// The last clear beats of one lead. A standstill can outlast a piece of the signal, so they are kept between pieces.
#[derive(Clone, Default)]
pub struct RecentBeats {
    beats: VecDeque<Snippet>,
    height: f32,
}

impl RecentBeats {
    /// Lowers the log odds of the candidates that are what a standstill leaves. `ecg` is at the networks' rate.
    pub fn reject_standstill(&mut self, candidates: &mut [Candidate], ecg: &[f32]) {
        // A standstill at the start of a recording is known only from the beats after it.
        if self.beats.is_empty() {
            Self::default().review(candidates, (0..candidates.len()).rev(), ecg);
        }
        self.review(candidates, 0..candidates.len(), ecg);
    }

    /// From peak to peak; 0 until there are enough of them.
    pub fn height(&self) -> f32 {
        self.height
    }

    fn review(&mut self, candidates: &mut [Candidate], order: impl Iterator<Item = usize>, ecg: &[f32]) {
        for index in order {
            if candidates[index].log_odds <= MIN_LOG_ODDS {
                continue;
            }
            let Some(snippet) = Snippet::at(ecg, candidates[index].sample as usize) else { continue };
            let is_suspect = snippet.height < FAINT_SHARE * self.height && !self.is_among_beats(candidates, index, ecg);
            let candidate = &mut candidates[index];
            if is_suspect {
                let wave = snippet.slopes_around(BEFORE_SAMPLES);
                let (as_qrs, as_p_wave) = (self.qrs_similarity(&wave), self.p_wave_likeness(&wave));
                if as_p_wave > P_WAVE_LIKENESS.max(as_qrs) {
                    candidate.log_odds = P_WAVE_LOG_ODDS;
                } else if as_qrs < QRS_SIMILARITY && snippet.height < TINY_SHARE * self.height {
                    candidate.log_odds -= TINY_PENALTY;
                }
            }
            if candidate.log_odds > CLEAR_LOG_ODDS {
                self.remember(snippet);
            }
        }
    }

    /// Whether full-sized beats come soon before and after a likely candidate. The networks have then seen how small it is.
    fn is_among_beats(&self, candidates: &[Candidate], index: usize, ecg: &[f32]) -> bool {
        let is_near = |other: &&Candidate| (other.sample - candidates[index].sample).abs() < MAX_PAUSE_SAMPLES;
        let is_full_beat = |other: &Candidate| {
            let height = || Snippet::at(ecg, other.sample as usize).map_or(0.0, |snippet| snippet.height);
            other.log_odds > CLEAR_LOG_ODDS && height() >= FAINT_SHARE * self.height
        };
        candidates[index].log_odds > 0.0
            && candidates[..index].iter().rev().take_while(is_near).any(is_full_beat)
            && candidates[index + 1..].iter().take_while(is_near).any(is_full_beat)
    }

    fn remember(&mut self, beat: Snippet) {
        if self.beats.len() == REMEMBERED_BEATS {
            self.beats.pop_front();
        }
        self.beats.push_back(beat);
        if self.beats.len() >= MIN_REMEMBERED_BEATS {
            let mut heights = [0.0; REMEMBERED_BEATS];
            heights.iter_mut().zip(&self.beats).for_each(|(height, beat)| *height = beat.height);
            self.height = median(&mut heights[..self.beats.len()]);
        }
    }

    fn qrs_similarity(&self, wave: &[f32]) -> f32 {
        self.typical_fit(QRS_PLACES, |qrs| similarity(wave, qrs))
    }

    fn p_wave_likeness(&self, wave: &[f32]) -> f32 {
        self.typical_fit(P_WAVE_PLACES, |p_wave| 2.0 * dot(wave, p_wave) / (dot(wave, wave) + dot(p_wave, p_wave)))
    }

    /// The median over the remembered beats of the best `fit` at any of these places.
    fn typical_fit(&self, places: Range<usize>, fit: impl Fn(&[f32]) -> f32) -> f32 {
        let best = |beat: &Snippet| places.clone().map(|place| fit(&beat.slopes_around(place))).fold(0.0, f32::max);
        median(&mut self.beats.iter().map(best).collect::<Vec<_>>())
    }
}

impl Snippet {
    /// `None` too near an end of the signal.
    fn at(ecg: &[f32], middle: usize) -> Option<Self> {
        let samples = *ecg.get(middle.checked_sub(BEFORE_SAMPLES)?..)?.first_chunk()?;
        Some(Self { samples, height: peak_to_peak(&ecg[middle - WAVE_REACH_SAMPLES..=middle + WAVE_REACH_SAMPLES]) })
    }

    /// Slopes over three samples, which leave out both the baseline and most of the noise.
    fn slopes_around(&self, middle: usize) -> [f32; 2 * WAVE_REACH_SAMPLES] {
        let near = &self.samples[middle - WAVE_REACH_SAMPLES..];
        std::array::from_fn(|index| near[index + 3] - near[index])
    }
}
