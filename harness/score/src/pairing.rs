//! Pairing two lists of times, by the rules of EC57.

/// What became of a mark, by its index in the reference or the test list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Paired { reference: usize, test: usize },
    Missed(usize),
    Extra(usize),
}

/// The end of a list is a mark so late that it never pairs.
const NEVER: usize = usize::MAX / 2;

fn time_at(list: &[usize], index: usize) -> usize {
    list.get(index).map_or(NEVER, |&time| time.min(NEVER - 1))
}

/// Walks both sorted lists from `start` on and reports each mark's fate, in time order.
pub fn pair(reference: &[usize], test: &[usize], window: usize, start: usize, mut report: impl FnMut(Fate)) {
    let mut beat_index = reference.partition_point(|&time| time < start);
    let mut mark_index = test.partition_point(|&time| time < start);

    if start > 0 && beat_index < reference.len() {
        let distance = |index: usize| time_at(test, index).abs_diff(reference[beat_index]);
        let found_before_start =
            mark_index > 0 && distance(mark_index - 1) <= window && distance(mark_index - 1) < distance(mark_index);
        let may_belong_to_earlier_beat = mark_index < test.len()
            && test[mark_index] - start <= window
            && distance(mark_index + 1) < distance(mark_index);
        if found_before_start {
            report(Fate::Paired { reference: beat_index, test: mark_index - 1 });
            beat_index += 1;
        } else if may_belong_to_earlier_beat {
            mark_index += 1;
        }
    }

    while beat_index < reference.len() || mark_index < test.len() {
        let (beat, next_beat) = (time_at(reference, beat_index), time_at(reference, beat_index + 1));
        let (mark, next_mark) = (time_at(test, mark_index), time_at(test, mark_index + 1));
        let distance = beat.abs_diff(mark);
        // How well the later of the two fits the mark after the earlier one.
        let rival = if mark < beat { beat.abs_diff(next_mark) } else { mark.abs_diff(next_beat) };
        if distance <= window && (distance < rival || next_beat.abs_diff(next_mark) < rival) {
            report(Fate::Paired { reference: beat_index, test: mark_index });
            beat_index += 1;
            mark_index += 1;
        } else if mark < beat {
            report(Fate::Extra(mark_index));
            mark_index += 1;
        } else {
            report(Fate::Missed(beat_index));
            beat_index += 1;
        }
    }
}

/// Reports fates without pairing one to one, as some theses do. Both ranges count samples after the reference mark.
///
/// Any test mark in `found_range` finds a reference mark, and a test mark in `true_range` of any is not extra.
pub fn match_any(
    reference: &[usize],
    test: &[usize],
    found_range: [isize; 2],
    true_range: [isize; 2],
    start: usize,
    mut report: impl FnMut(Fate),
) {
    for (index, &beat) in reference.iter().enumerate().filter(|(_, beat)| **beat >= start) {
        match first_within(test, beat, found_range) {
            Some(found) => report(Fate::Paired { reference: index, test: found }),
            None => report(Fate::Missed(index)),
        }
    }
    for (index, &mark) in test.iter().enumerate().filter(|(_, mark)| **mark >= start) {
        if first_within(reference, mark, [-true_range[1], -true_range[0]]).is_none() {
            report(Fate::Extra(index));
        }
    }
}

/// The index of the first time in `list` that lies within `range` of `origin`.
fn first_within(list: &[usize], origin: usize, range: [isize; 2]) -> Option<usize> {
    let [from, to] = range.map(|offset| origin as i128 + offset as i128);
    let index = list.partition_point(|&time| (time as i128) < from);
    let time = *list.get(index)?;
    (time as i128 <= to).then_some(index)
}

/// The one of `sorted` that is nearest to `sample`. Of two, it is the earlier one.
pub(crate) fn nearest(sorted: &[usize], sample: usize) -> Option<usize> {
    let after = sorted.partition_point(|&other| other < sample);
    sorted[after.saturating_sub(1)..].iter().take(2).copied().min_by_key(|other| other.abs_diff(sample))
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
