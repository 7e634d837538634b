//! Choosing the beats. The rhythm model is the record's own spread of RR intervals, so that bigeminy and
//! fibrillation are as familiar to it as a steady rhythm, and it only ever tips doubtful candidates.

use qrsbench_dsp::peaks::around;

use crate::Params;
use crate::evidence::Candidate;
use crate::frames::RATE;

/// Longer intervals, in samples, are all equally unfamiliar: about 3 s.
const LONGEST: usize = 375;
/// Intervals between beats above these log odds teach the model.
const CLEAR: f32 = 1.0;
/// The signal is clear where the likely beats among this many candidates either side have these log odds.
const NEIGHBOURS: usize = 8;
const SURE: f32 = 4.0;
const LEAST_INTERVALS: usize = 8;
/// An interval makes those within this share of it familiar.
const SPREAD: f32 = 0.14;

/// What each RR interval, in samples, costs in log odds.
fn interval_costs(candidates: &[Candidate], p: &Params) -> Vec<f32> {
    let likely: Vec<&Candidate> = candidates.iter().filter(|candidate| candidate.log_odds > 0.0).collect();
    let clear = likely.windows(2).filter(|pair| pair[0].log_odds.min(pair[1].log_odds) > CLEAR);
    let intervals: Vec<usize> =
        clear.map(|pair| (pair[1].sample - pair[0].sample) as usize).filter(|&rr| rr < LONGEST).collect();
    let mut density = vec![0.0f32; LONGEST + 1];
    if intervals.len() < LEAST_INTERVALS || p.rhythm == 0.0 {
        return density;
    }
    for &rr in &intervals {
        let spread = SPREAD * rr as f32 + 2.0;
        for near in around(rr, spread as usize, LONGEST) {
            density[near] += 1.0 - near.abs_diff(rr) as f32 / spread;
        }
    }
    let usual = intervals.iter().map(|&rr| density[rr]).sum::<f32>() / intervals.len() as f32;
    // The logarithm by roots, which unlike `ln` are exact on every machine.
    let log = |x: f32| 16.0 * (x.sqrt().sqrt().sqrt().sqrt() - 1.0);
    density.iter().map(|density| -p.rhythm * log((density / usual).clamp(p.rarest_interval, 1.0))).collect()
}

/// How much rhythm counts among these candidates. Where the signal is clear, an odd interval is an ectopic beat.
fn rhythm_say(near: &[Candidate], p: &Params) -> f32 {
    let likely = || near.iter().map(|candidate| candidate.log_odds).filter(|&log_odds| log_odds > 0.0);
    let sure = likely().filter(|&log_odds| log_odds > SURE).count() as f32 / likely().count().max(1) as f32;
    1.0 - (1.0 - p.rhythm_when_clear) * sure
}

/// The sequence of candidates with the highest total of log odds less interval costs.
pub fn choose(candidates: &[Candidate], p: &Params) -> Vec<Candidate> {
    let (costs, refractory) = (interval_costs(candidates, p), RATE.samples(p.refractory_ms));
    // For each candidate: the best total of a sequence that ends in it, and the beat before it there.
    let mut best: Vec<(f64, Option<usize>)> = Vec::with_capacity(candidates.len());
    // The best ending among the candidates that lie too far back to matter one by one.
    let (mut distant, mut near) = ((0.0, None), 0);
    for (index, candidate) in candidates.iter().enumerate() {
        let say = rhythm_say(&candidates[around(index, NEIGHBOURS, candidates.len())], p);
        let cost = |interval: usize| f64::from(say * costs[interval]);
        let interval = |earlier: usize| (candidate.sample - candidates[earlier].sample) as usize;
        while interval(near) >= LONGEST {
            distant = if best[near].0 > distant.0 { (best[near].0, Some(near)) } else { distant };
            near += 1;
        }
        let mut before = (distant.0 - distant.1.map_or(0.0, |_| cost(LONGEST)), distant.1);
        for earlier in (near..best.len()).take_while(|&earlier| interval(earlier) >= refractory) {
            let total = best[earlier].0 - cost(interval(earlier));
            before = if total > before.0 { (total, Some(earlier)) } else { before };
        }
        best.push((before.0 + f64::from(candidate.log_odds + p.bias), before.1));
    }
    let last = (0..best.len()).max_by(|&a, &b| best[a].0.total_cmp(&best[b].0)).filter(|&last| best[last].0 > 0.0);
    let mut beats: Vec<Candidate> =
        std::iter::successors(last, |&index| best[index].1).map(|index| candidates[index]).collect();
    beats.reverse();
    beats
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
            candidates.into_iter().map(|(sample, log_odds)| Candidate { sample, log_odds }).collect();
        let chosen = |rhythm| {
            let beats = choose(&candidates, &Params { rhythm, bias: 0.0, ..Params::default() });
            [1000.0, 1550.0, 2050.0].map(|sample| beats.iter().any(|beat| beat.sample == sample))
        };
        assert_eq!((chosen(0.0), chosen(Params::default().rhythm)), ([false, true, true], [true, false, true]));
    }
}
