//! Pairing two lists of times, by the rules of EC57.

/// What became of a mark, by its index in the reference or the test list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Paired { reference: usize, test: usize },
    Missed(usize),
    Extra(usize),
}

/// Walks both sorted lists from `start` on and reports each mark's fate, in time order.
pub fn pair(reference: &[usize], test: &[usize], window: usize, start: usize, mut report: impl FnMut(Fate)) {
    // The end of a list is a mark so late that it never pairs.
    const NEVER: usize = usize::MAX / 2;
    let time = |list: &[usize], index: usize| list.get(index).map_or(NEVER, |&time| time.min(NEVER - 1));
    let mut r = reference.partition_point(|&time| time < start);
    let mut t = test.partition_point(|&time| time < start);

    if start > 0 && r < reference.len() {
        let distance = |index: usize| time(test, index).abs_diff(reference[r]);
        if t > 0 && distance(t - 1) <= window && distance(t - 1) < distance(t) {
            report(Fate::Paired { reference: r, test: t - 1 });
            r += 1;
        } else if t < test.len() && test[t] - start <= window && distance(t + 1) < distance(t) {
            // It may belong to a beat just before the start.
            t += 1;
        }
    }

    while r < reference.len() || t < test.len() {
        let (beat, next_beat) = (time(reference, r), time(reference, r + 1));
        let (mark, next_mark) = (time(test, t), time(test, t + 1));
        let distance = beat.abs_diff(mark);
        // How well the later of the two fits the mark after the earlier one.
        let rival = if mark < beat { beat.abs_diff(next_mark) } else { mark.abs_diff(next_beat) };
        if distance <= window && (distance < rival || next_beat.abs_diff(next_mark) < rival) {
            report(Fate::Paired { reference: r, test: t });
            (r, t) = (r + 1, t + 1);
        } else if mark < beat {
            report(Fate::Extra(t));
            t += 1;
        } else {
            report(Fate::Missed(r));
            r += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Fate::*;
    use super::*;

    fn fates(reference: &[usize], test: &[usize], start: usize) -> Vec<Fate> {
        let mut fates = Vec::new();
        pair(reference, test, 10, start, |fate| fates.push(fate));
        fates
    }

    #[test]
    fn the_window_is_inclusive_and_the_closer_mark_wins() {
        assert_eq!(fates(&[100, 200], &[110, 211], 0), [Paired { reference: 0, test: 0 }, Missed(1), Extra(1)]);
        assert_eq!(fates(&[100], &[92, 101], 0), [Extra(0), Paired { reference: 0, test: 1 }]);
    }

    #[test]
    fn a_closer_mark_is_left_for_the_next_beat_if_it_fits_that_better() {
        let expected = [Paired { reference: 0, test: 0 }, Paired { reference: 1, test: 1 }];
        assert_eq!(fates(&[100, 108], &[92, 106], 0), expected);
    }

    #[test]
    fn beats_astride_the_start_are_not_held_against_the_detector() {
        assert_eq!(fates(&[52], &[48], 50), [Paired { reference: 0, test: 0 }]);
        assert_eq!(fates(&[48, 100], &[52, 100], 50), [Paired { reference: 1, test: 1 }]);
    }
}
