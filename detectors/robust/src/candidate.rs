//! Places where a beat may be.

use qrsbench_dsp::kernel::map;
use qrsbench_dsp::peaks::{around, dominant};

use crate::frames;

/// A peak with lower log odds than this is no candidate.
const MIN_LOG_ODDS: f32 = -5.0;
/// A candidate is the likeliest of this many frames either side.
const RADIUS_FRAMES: usize = 3;
/// A peak is a few frames wide. Its middle is judged from this many frames either side of its top.
const PEAK_REACH_FRAMES: usize = 2;
/// Frames count towards that middle if they lie within these log odds of the top.
const PEAK_DEPTH: f32 = 2.0;
/// All frames above these log odds count as the top.
const PEAK_PLATEAU: f32 = 2.0;
/// The signal is clear where the likely beats among this many candidates either side have these log odds.
const NEIGHBOURS: usize = 8;
const SURE_LOG_ODDS: f32 = 4.0;
/// It is wholly noisy where only the first share of them have, and wholly clear from the second on.
const NOISY_SHARE: f32 = 0.25;
const CLEAR_SHARE: f32 = 0.88;

/// A place where a beat may be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Candidate {
    /// At the networks' rate.
    pub sample: f32,
    pub log_odds: f32,
    /// Whether it is one of a run of complexes that are alike.
    pub in_run: bool,
}

impl Candidate {
    pub fn new(sample: f32, log_odds: f32) -> Self {
        Self { sample, log_odds, in_run: false }
    }

    /// The peaks of the log odds of successive frames.
    pub fn find_all(log_odds: &[f32]) -> Vec<Self> {
        let above_minimum = map(log_odds, |log_odds| log_odds - MIN_LOG_ODDS);
        let candidate = |frame| Self::new(frames::centre(peak_middle(log_odds, frame)), log_odds[frame]);
        dominant(&above_minimum, RADIUS_FRAMES).iter().map(|peak| candidate(peak.sample)).collect()
    }

    pub fn probability(&self) -> f32 {
        // This is close to a sigmoid. It calls no library function, so every machine gets the same bits.
        let odds = (1.0 + self.log_odds.abs().min(16.0) / 16.0).powi(16);
        if self.log_odds > 0.0 { odds / (1.0 + odds) } else { 1.0 / (1.0 + odds) }
    }
}

/// From 0 to 1: how clear the signal is around the candidate `index`.
pub fn clearness(candidates: &[Candidate], index: usize) -> f32 {
    let near = &candidates[around(index, NEIGHBOURS, candidates.len())];
    let count_above = |log_odds: f32| near.iter().filter(|candidate| candidate.log_odds > log_odds).count();
    let sure_share = count_above(SURE_LOG_ODDS) as f32 / count_above(0.0).max(1) as f32;
    ((sure_share - NOISY_SHARE) / (CLEAR_SHARE - NOISY_SHARE)).clamp(0.0, 1.0)
}

/// The candidates within `reach` samples of `sample`.
pub fn within(candidates: &[Candidate], sample: f32, reach: f32) -> &[Candidate] {
    let rest = &candidates[candidates.partition_point(|candidate| candidate.sample < sample - reach)..];
    &rest[..rest.partition_point(|candidate| candidate.sample <= sample + reach)]
}

/// The middle of the peak whose top is the frame `top`, in frames.
fn peak_middle(log_odds: &[f32], top: usize) -> f32 {
    let top_level = log_odds[top].min(PEAK_PLATEAU);
    let (mut distances, mut weights) = (0.0, 0.0);
    for frame in around(top, PEAK_REACH_FRAMES, log_odds.len()) {
        let weight = (log_odds[frame] - top_level + PEAK_DEPTH).clamp(0.0, PEAK_DEPTH);
        distances += weight * (frame as f32 - top as f32);
        weights += weight;
    }
    top as f32 + distances / weights
}
