//! What the networks make of one lead.

use std::ops::Range;

use qrsbench_dsp::peaks::{around, dominant};
use qrsbench_network::Network;

use crate::Params;
use crate::frames::{self, FRAME};

/// A peak with lower log odds than this is no candidate.
const LEAST_LOG_ODDS: f32 = -5.0;
/// A candidate is the likeliest of this many frames either side.
const RADIUS: usize = 3;
/// The second network looks at this many frames either side of a doubtful candidate.
const SECOND_LOOK: usize = 24;
/// Its share in the answer there. The two err differently, so a blend beats either.
const SECOND_SAY: f32 = 0.6;

/// A place where a beat may be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Candidate {
    /// At the networks' rate.
    pub sample: f32,
    pub log_odds: f32,
}

impl Candidate {
    pub fn probability(&self) -> f32 {
        // A sigmoid with no library function in it, so that every machine gets the same bits.
        let odds = (1.0 + self.log_odds.abs().min(16.0) / 16.0).powi(16);
        if self.log_odds > 0.0 { odds / (1.0 + odds) } else { 1.0 / (1.0 + odds) }
    }
}

pub struct Evidence {
    /// For each frame.
    pub log_odds: Vec<f32>,
    pub candidates: Vec<Candidate>,
}

impl Evidence {
    pub fn of(prepared: &[f32], first: &Network, second: &Network, p: &Params) -> Self {
        let mut log_odds = first.forward(frames::split(prepared)).channel(0).to_vec();
        let doubtful = candidates(&log_odds).into_iter().filter(|candidate| candidate.log_odds.abs() < p.doubt);
        let mut spans: Vec<Range<usize>> =
            doubtful.map(|candidate| around(candidate.sample as usize / FRAME, SECOND_LOOK, log_odds.len())).collect();
        // Little beyond this much context changes the answer, and each span pays for its own.
        let context = second.reach().min(2 * SECOND_LOOK);
        spans.dedup_by(|next, kept| {
            let joins = next.start <= kept.end + 2 * context;
            if joins {
                kept.end = next.end;
            }
            joins
        });
        for span in spans {
            let start = span.start.saturating_sub(context);
            let answer = second
                .forward(frames::split(&prepared[start * FRAME..prepared.len().min((span.end + context) * FRAME)]));
            let answer = &answer.channel(0)[span.start - start..];
            log_odds[span].iter_mut().zip(answer).for_each(|(first, second)| *first += SECOND_SAY * (second - *first));
        }
        Self { candidates: candidates(&log_odds), log_odds }
    }
}

fn candidates(log_odds: &[f32]) -> Vec<Candidate> {
    let lifted = qrsbench_dsp::kernel::map(log_odds, |log_odds| log_odds - LEAST_LOG_ODDS);
    let candidate = |frame: usize| {
        // The middle of the peak, which is a few frames wide.
        let weight = |index: usize| (log_odds[index] - log_odds[frame].min(2.0) + 2.0).clamp(0.0, 2.0);
        let near = around(frame, 2, log_odds.len());
        let middle = near.clone().map(|index| weight(index) * (index as f32 - frame as f32)).sum::<f32>()
            / near.map(weight).sum::<f32>();
        Candidate { sample: frames::centre(frame as f32 + middle), log_odds: log_odds[frame] }
    };
    dominant(&lifted, RADIUS).iter().map(|peak| candidate(peak.sample)).collect()
}
