//! Choosing the beats. The rhythm model is the record's own spread of RR intervals, so that bigeminy and
//! fibrillation are as familiar to it as a steady rhythm, and it only ever tips doubtful candidates.

use qrsbench_dsp::peaks::around;

use crate::candidate::{Candidate, clearness, within};
use crate::frames::RATE;
use crate::params::Params;

/// Longer intervals are all equally unfamiliar: about 3 s.
const MAX_INTERVAL_SAMPLES: usize = 375;
/// Intervals between beats above these log odds teach the model, if there are enough of them.
const TEACHER_LOG_ODDS: f32 = 1.0;
const MIN_INTERVALS: usize = 3;
/// With fewer clear intervals than this, a first choice of beats teaches the model too, down to these log odds.
const PLENTY_OF_INTERVALS: usize = 20;
const CHOSEN_TEACHER_LOG_ODDS: f32 = -1.0;
/// An interval makes those familiar that differ from it by this share and this many samples.
const SPREAD_SHARE: f32 = 0.14;
const SPREAD_SAMPLES: f32 = 2.0;
/// What repeating the last interval gains, relative to what an unfamiliar one costs. It matters in short signals,
/// which have too few intervals to learn from.
const STEADY_BONUS: f32 = 0.4;
/// The steadiness that neither helps nor harms.
const NEUTRAL_STEADINESS: f32 = 0.1;

/// A beat is a stray unless the beats within about 5 s of it have these log odds together, its own included.
const SUPPORT_REACH_SAMPLES: f32 = 625.0;
const MIN_SUPPORT_LOG_ODDS: f32 = 6.0;
/// Its own count this much more, so that one clear beat can stand alone.
const OWN_EXTRA_WEIGHT: f32 = 0.5;
/// A shorter signal gives chance too little time.
const MIN_STRAY_SIGNAL_S: f64 = 30.0;

/// The best sequence of beats up to some moment.
#[derive(Clone, Copy)]
struct Sequence {
    /// Its beats' log odds, less its intervals' costs.
    score: f64,
    /// The index of its last candidate, or `None` if it is empty.
    last: Option<usize>,
}

impl Sequence {
    const EMPTY: Self = Self { score: 0.0, last: None };

    fn keep_better(&mut self, other: Self) {
        if other.score > self.score {
            *self = other;
        }
    }
}

/// The beats among the candidates of a signal that lasts `seconds`.
pub fn choose(candidates: &[Candidate], seconds: f64, params: &Params) -> Vec<Candidate> {
    let end_sample = (seconds * RATE.0) as f32;
    let likely: Vec<Candidate> = candidates.iter().copied().filter(|candidate| candidate.log_odds > 0.0).collect();
    let mut intervals = intervals_above(&likely, TEACHER_LOG_ODDS);
    let beats = best_sequence(candidates, end_sample, &interval_costs(&intervals, params), params);
    if intervals.len() >= PLENTY_OF_INTERVALS {
        return beats;
    }
    intervals.extend(intervals_above(&beats, CHOSEN_TEACHER_LOG_ODDS));
    best_sequence(candidates, end_sample, &interval_costs(&intervals, params), params)
}

/// The sequence of candidates with the highest total of log odds less interval costs.
fn best_sequence(candidates: &[Candidate], end_sample: f32, costs: &[f32], params: &Params) -> Vec<Candidate> {
    let edge_costs = edge_costs(costs);
    let refractory = RATE.samples(params.refractory_ms);
    // For each candidate: the score of the best sequence that ends in it, and the beat before it there.
    let mut scores: Vec<f64> = Vec::with_capacity(candidates.len());
    let mut predecessors: Vec<Option<usize>> = Vec::with_capacity(candidates.len());
    // The same scores, if no later beat follows.
    let mut final_scores: Vec<f64> = Vec::with_capacity(candidates.len());
    // The candidates before `first_near` all cost the same to follow, so only the best of them matters.
    let (mut best_distant, mut first_near) = (Sequence::EMPTY, 0);

    for (index, candidate) in candidates.iter().enumerate() {
        // Where the signal is clear, an odd interval is an ectopic beat, so rhythm counts for less.
        let weight = 1.0 - (1.0 - params.rhythm_when_clear) * clearness(candidates, index);
        let cost = |interval: usize| f64::from(weight * costs[interval]);
        let edge_cost = |gap: f32| f64::from(weight * edge_costs[(gap as usize).min(MAX_INTERVAL_SAMPLES)]);
        let interval_since = |earlier: usize| (candidate.sample - candidates[earlier].sample) as usize;
        while interval_since(first_near) >= MAX_INTERVAL_SAMPLES {
            best_distant.keep_better(Sequence { score: scores[first_near], last: Some(first_near) });
            first_near += 1;
        }

        let mut before = Sequence { score: -edge_cost(candidate.sample), last: None };
        before.keep_better(Sequence { score: best_distant.score - cost(MAX_INTERVAL_SAMPLES), ..best_distant });
        let last_in_run = (first_near..index).rev().find(|&earlier| candidates[earlier].in_run);
        for earlier in (first_near..index).take_while(|&earlier| interval_since(earlier) >= refractory) {
            let interval = interval_since(earlier);
            let previous = predecessors[earlier].map(|first| candidates[earlier].sample - candidates[first].sample);
            let bonus =
                weight * params.rhythm * STEADY_BONUS * (steadiness(previous, interval as f32) - NEUTRAL_STEADINESS);
            // A run of like complexes needs no familiar rate. Otherwise a tachycardia would lose every second beat.
            let goes_on = candidate.in_run && last_in_run == Some(earlier);
            let score = scores[earlier] - if goes_on { 0.0 } else { cost(interval) } + f64::from(bonus);
            before.keep_better(Sequence { score, last: Some(earlier) });
        }
        scores.push(before.score + f64::from(candidate.log_odds + params.bias));
        final_scores.push(scores[index] - edge_cost(end_sample - candidate.sample));
        predecessors.push(before.last);
    }
    trace_back(&final_scores, &predecessors).into_iter().map(|index| candidates[index]).collect()
}

/// 1 if an interval repeats the one before it, falling to 0 as they differ.
fn steadiness(previous: Option<f32>, interval: f32) -> f32 {
    let Some(previous) = previous else { return 0.0 };
    (1.0 - (interval - previous).abs() / (SPREAD_SHARE * previous + SPREAD_SAMPLES)).max(0.0)
}

/// Hours of noise hold some waves that look a little like beats. A heart would have given more, or clearer ones.
pub fn without_strays(beats: Vec<Candidate>, seconds: f64) -> Vec<Candidate> {
    if seconds < MIN_STRAY_SIGNAL_S {
        return beats;
    }
    let support = |beat: &Candidate| {
        let near = within(&beats, beat.sample, SUPPORT_REACH_SAMPLES);
        near.iter().map(|near| near.log_odds.max(0.0)).sum::<f32>() + OWN_EXTRA_WEIGHT * beat.log_odds
    };
    let stands_alone = |beat: &Candidate| (1.0 + OWN_EXTRA_WEIGHT) * beat.log_odds >= MIN_SUPPORT_LOG_ODDS;
    beats.iter().copied().filter(|beat| stands_alone(beat) || support(beat) >= MIN_SUPPORT_LOG_ODDS).collect()
}

/// The indices of the sequence with the highest score, in time order. It is empty if no score is positive.
fn trace_back(scores: &[f64], predecessors: &[Option<usize>]) -> Vec<usize> {
    let best = (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b]));
    let last = best.filter(|&index| scores[index] > 0.0);
    let mut indices: Vec<usize> = std::iter::successors(last, |&index| predecessors[index]).collect();
    indices.reverse();
    indices
}

/// What each RR interval, in samples, costs in log odds.
fn interval_costs(intervals: &[usize], params: &Params) -> Vec<f32> {
    if intervals.len() < MIN_INTERVALS || params.rhythm == 0.0 {
        return vec![0.0; MAX_INTERVAL_SAMPLES + 1];
    }
    let density = smoothed_histogram(intervals);
    let usual = intervals.iter().map(|&interval| density[interval]).sum::<f32>() / intervals.len() as f32;
    let cost = |density: &f32| -params.rhythm * logarithm((density / usual).clamp(params.rarest_interval, 1.0));
    density.iter().map(cost).collect()
}

/// What each gap between a beat and an end of the signal costs. The interval that was cut there is at least as long.
fn edge_costs(interval_costs: &[f32]) -> Vec<f32> {
    let mut costs = interval_costs.to_vec();
    for gap in (0..MAX_INTERVAL_SAMPLES).rev() {
        costs[gap] = costs[gap].min(costs[gap + 1]);
    }
    costs
}

/// The intervals between neighbouring beats that are both above `min_log_odds`.
fn intervals_above(beats: &[Candidate], min_log_odds: f32) -> Vec<usize> {
    beats
        .windows(2)
        .filter(|pair| pair[0].log_odds.min(pair[1].log_odds) > min_log_odds)
        .map(|pair| (pair[1].sample - pair[0].sample) as usize)
        .filter(|&interval| interval < MAX_INTERVAL_SAMPLES)
        .collect()
}

fn smoothed_histogram(intervals: &[usize]) -> Vec<f32> {
    let mut density = vec![0.0; MAX_INTERVAL_SAMPLES + 1];
    let mut counts = [0.0; MAX_INTERVAL_SAMPLES];
    for &interval in intervals {
        counts[interval] += 1.0;
    }
    for (interval, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0.0) {
        let spread = SPREAD_SHARE * interval as f32 + SPREAD_SAMPLES;
        for near in around(interval, spread as usize, MAX_INTERVAL_SAMPLES) {
            density[near] += count * (1.0 - near.abs_diff(interval) as f32 / spread);
        }
    }
    density
}

/// Close to `ln`, but from square roots, which are exact on every machine.
fn logarithm(x: f32) -> f32 {
    16.0 * (x.sqrt().sqrt().sqrt().sqrt() - 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rhythm_tips_doubtful_candidates_and_leaves_a_clear_premature_beat() {
        let mut candidates: Vec<(f32, f32)> =
            (0..30u8).map(|beat| (100.0 * f32::from(beat), if beat == 10 { -0.5 } else { 6.0 })).collect();
        candidates.extend([(1550.0, 0.5), (2050.0, 6.0)]);
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let candidates: Vec<_> =
            candidates.into_iter().map(|(sample, log_odds)| Candidate::new(sample, log_odds)).collect();
        let chosen = |rhythm| {
            let beats = choose(&candidates, 23.6, &Params { rhythm, bias: 0.0, ..Params::default() });
            [1000.0, 1550.0, 2050.0].map(|sample| beats.iter().any(|beat| beat.sample == sample))
        };
        assert_eq!((chosen(0.0), chosen(Params::default().rhythm)), ([false, true, true], [true, false, true]));
    }

    /// How many beats are chosen in ten seconds that have a candidate every 0.8 s, with these log odds.
    fn chosen_in_a_strip(log_odds: [f32; 12]) -> usize {
        let candidate = |beat: usize| Candidate::new(75.0 + 100.0 * beat as f32, log_odds[beat]);
        let candidates: Vec<Candidate> = (0..log_odds.len()).map(candidate).collect();
        choose(&candidates, 10.0, &Params { bias: 0.0, ..Params::default() }).len()
    }

    #[test]
    fn rhythm_tips_doubtful_beats_at_both_ends_of_the_signal() {
        assert_eq!(chosen_in_a_strip([-0.8, 3.0, 3.0, 3.0, 3.0, 3.0, 3.0, 3.0, 3.0, 3.0, 3.0, -0.8]), 12);
    }

    #[test]
    fn a_clear_signal_may_begin_and_end_with_a_pause() {
        assert_eq!(chosen_in_a_strip([-2.0, 6.0, 6.0, 6.0, 6.0, 6.0, 6.0, 6.0, 6.0, 6.0, 6.0, -2.0]), 10);
    }

    #[test]
    fn a_strip_without_clear_beats_learns_its_rhythm_from_the_doubtful_ones() {
        assert_eq!(chosen_in_a_strip([0.9, 0.9, 0.9, 0.9, 0.9, 0.9, -2.0, 0.9, 0.9, 0.9, 0.9, 0.9]), 12);
    }
}
