//! An automatic reference, for records that nobody has annotated.

use qrsbench_api::{Hertz, Millis, Point, Waves};

/// Votes for one beat lie this close together.
const SPREAD: Millis = Millis(120.0);

/// The beats that more than half of the `voters` found. Each point is the median of its marks, and is kept if at
/// least half of the voters that marked any waves of that beat have it.
pub fn vote(voters: &[Vec<Waves>], fs: Hertz) -> Vec<Waves> {
    let mut votes: Vec<(usize, &Waves)> =
        voters.iter().flatten().filter_map(|waves| Some((waves[Point::R]?, waves))).collect();
    votes.sort_by_key(|vote| vote.0);
    let spread = fs.samples(SPREAD);
    let within_spread = |first: usize| votes[first..].partition_point(|vote| vote.0 <= votes[first].0 + spread);
    let (mut beats, mut first) = (Vec::new(), 0);
    while first < votes.len() {
        let count = within_spread(first);
        if 2 * count <= voters.len() {
            first += 1;
            continue;
        }
        // A stray early vote must not cut the late ones off.
        let densest = (first..first + count).rev().max_by_key(|&start| within_spread(start)).unwrap_or(first);
        let cluster = &votes[densest..densest + within_spread(densest)];
        let delineated = cluster.iter().filter(|vote| vote.1.marked().count() > 1).count();
        let mut beat = Waves::default();
        for point in Point::ALL {
            let mut marks: Vec<usize> = cluster.iter().filter_map(|vote| vote.1[point]).collect();
            beat[point] = qrsbench_api::median(&mut marks).filter(|_| 2 * marks.len() >= delineated);
        }
        beats.push(beat);
        first = densest + cluster.len();
    }
    beats
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_beat_needs_a_majority() {
        let voters = [vec![100, 500, 900], vec![110, 905], vec![104, 700]]
            .map(|beats| beats.into_iter().map(Waves::at).collect());
        assert_eq!(vote(&voters, Hertz(250.0)), [Waves::at(104), Waves::at(905)]);
    }
}
