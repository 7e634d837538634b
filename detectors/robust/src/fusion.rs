//! Adding up the evidence of several leads.

use crate::Params;
use crate::evidence::{Candidate, Evidence};

/// Leads show one beat within this many samples of each other: about 100 ms.
const SAME_BEAT: f32 = 12.0;
/// A lead's clarity is judged over this many samples either side: about 3 s.
const CLARITY_REACH: f32 = 375.0;
/// The first lead places the marks unless another is this much clearer, so that they stay on one lead.
const SWITCH_MARGIN: f32 = 0.15;

/// From 0 to 1: how sure a lead is of the beats that it shows. A lead that shows none is not clear, but silent.
fn clarity(candidates: &[Candidate]) -> f32 {
    let probabilities = || candidates.iter().map(Candidate::probability);
    probabilities().map(|probability| probability * probability).sum::<f32>() / (probabilities().sum::<f32>() + 0.3)
}

fn within(candidates: &[Candidate], sample: f32, reach: f32) -> &[Candidate] {
    let from = candidates.partition_point(|candidate| candidate.sample < sample - reach);
    &candidates[from..from + candidates[from..].partition_point(|candidate| candidate.sample <= sample + reach)]
}

/// The candidates of all leads as one list, and the index of the lead to place marks on.
pub fn fuse(mut leads: Vec<Evidence>, p: &Params) -> (Vec<Candidate>, usize) {
    if leads.len() == 1 {
        return (leads.remove(0).candidates, 0);
    }
    let overall = |index: usize| clarity(&leads[index].candidates) + if index == 0 { SWITCH_MARGIN } else { 0.0 };
    let clearest = (0..leads.len()).max_by(|&a, &b| overall(a).total_cmp(&overall(b))).unwrap_or(0);

    let fused = |own: usize, candidate: &Candidate| {
        let (mut sum, mut weights, mut heaviest) = (0.0, 0.0, 0.0f32);
        for (index, lead) in leads.iter().enumerate() {
            let shown = within(&lead.candidates, candidate.sample, SAME_BEAT)
                .iter()
                .map(|other| other.log_odds)
                .fold(f32::MIN, f32::max);
            // Of the leads that show a beat, the surest speaks for all.
            if shown > candidate.log_odds || (shown == candidate.log_odds && index < own) {
                return None;
            }
            let weight = clarity(within(&lead.candidates, candidate.sample, CLARITY_REACH))
                .powi(p.lead_preference as i32)
                + 1e-6;
            (sum, weights, heaviest) = (sum + weight * shown.max(-p.lead_veto), weights + weight, heaviest.max(weight));
        }
        // Leads share much of their noise, so together they count for less than their sum.
        Some(Candidate { log_odds: sum / (weights * heaviest).sqrt(), ..*candidate })
    };
    let all = leads
        .iter()
        .enumerate()
        .flat_map(|(index, lead)| lead.candidates.iter().map(move |candidate| (index, candidate)));
    let mut candidates: Vec<Candidate> = all.filter_map(|(index, candidate)| fused(index, candidate)).collect();
    candidates.sort_by(|a, b| a.sample.total_cmp(&b.sample));
    (candidates, clearest)
}
