//! Small statistics.

use crate::kernel::{dot, max_by};
use crate::simd::vectorised;

/// The value that a share `q` of `values` lies below; 0 if there are none. It may reorder `values`.
pub fn quantile(values: &mut [f32], q: f32) -> f32 {
    if values.is_empty() {
        return 0.0;
    }
    let rank = ((values.len() - 1) as f32 * q + 0.5) as usize;
    match values.len() {
        0..=8 => with_rank::<8>(values, rank),
        9..=32 => with_rank::<32>(values, rank),
        33..=64 => with_rank::<64>(values, rank),
        _ => *values.select_nth_unstable_by(rank, f32::total_cmp).1,
    }
}

/// The largest of up to `LANES` values that has at most `rank` smaller ones.
///
/// Comparing each with all the others takes no branch, so for so few it is quicker than sorting.
fn with_rank<const LANES: usize>(values: &[f32], rank: usize) -> f32 {
    let key = vectorised(
        #[inline(always)]
        || {
            let mut keys = [i32::MAX; LANES];
            for (key, value) in keys.iter_mut().zip(values) {
                *key = flip_negative(value.to_bits() as i32);
            }
            let mut smaller = [0; LANES];
            for value in values {
                let other = flip_negative(value.to_bits() as i32);
                for lane in 0..LANES {
                    smaller[lane] += i32::from(other < keys[lane]);
                }
            }
            let mut largest = i32::MIN;
            for lane in 0..LANES {
                largest = largest.max(if smaller[lane] <= rank as i32 { keys[lane] } else { i32::MIN });
            }
            largest
        },
    );
    f32::from_bits(flip_negative(key) as u32)
}

/// The middle value, or the upper of the two middle ones. It may reorder `values`.
pub fn median(values: &mut [f32]) -> f32 {
    quantile(values, 0.5)
}

/// The largest value less the smallest.
#[inline(always)]
pub fn peak_to_peak(values: &[f32]) -> f32 {
    max_by(values, |value| value) + max_by(values, |value| -value)
}

/// The median of the `len` values around each. Near an end the window slides inwards instead of shrinking.
pub fn running_median(values: &[f32], len: usize) -> Vec<f32> {
    let len = len.clamp(1, values.len().max(1));
    let keys: Vec<i32> = values.iter().map(|value| flip_negative(value.to_bits() as i32)).collect();
    let mut sorted = keys[..len.min(keys.len())].to_vec();
    sorted.sort_unstable();
    let mut start = 0;
    let mut medians = Vec::with_capacity(keys.len());
    for index in 0..keys.len() {
        if index > start + len / 2 && start + len < keys.len() {
            replace_in_order(&mut sorted, keys[start], keys[start + len]);
            start += 1;
        }
        medians.push(f32::from_bits(flip_negative(sorted[len / 2]) as u32));
    }
    medians
}

/// Turns the bits of a float into an integer with the same order, or back. Integers are quicker to compare.
#[inline(always)]
fn flip_negative(bits: i32) -> i32 {
    if bits < 0 { bits ^ i32::MAX } else { bits }
}

/// Takes `old` out of `sorted` and puts `new` where it belongs.
fn replace_in_order(sorted: &mut [i32], old: i32, new: i32) {
    // With `old` left out, each place gets the middle one of its two neighbours and `new`. That needs no branch.
    let mut below = i32::MIN;
    for index in 0..sorted.len() {
        let next = sorted.get(index + 1).copied().unwrap_or(i32::MAX);
        let above = if sorted[index] < old { sorted[index] } else { next };
        sorted[index] = new.max(below).min(above);
        below = above;
    }
}

/// The mean; 0 if there are no values.
pub fn mean(values: &[f32]) -> f32 {
    (values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len().max(1) as f64) as f32
}

/// The root of the mean square; 0 if there are no values.
pub fn rms(values: &[f32]) -> f32 {
    let energy: f64 = values.chunks(4096).map(|chunk| f64::from(dot(chunk, chunk))).sum();
    (energy / values.len().max(1) as f64).sqrt() as f32
}

/// The cosine of the angle between two waveforms; 0 if either is all zero.
#[inline]
pub fn similarity(a: &[f32], b: &[f32]) -> f32 {
    let norm = dot(a, a).sqrt() * dot(b, b).sqrt();
    if norm > 0.0 { dot(a, b) / norm } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::simd::InstructionSet;

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn a_quantile_is_that_of_the_sorted_values_on_every_set(values in vec(-20i8..20, 1..80), q in 0f32..=1.0) {
            let values: Vec<f32> = values.into_iter().map(f32::from).collect();
            let mut sorted = values.clone();
            sorted.sort_by(f32::total_cmp);
            let expected = sorted[((values.len() - 1) as f32 * q).round() as usize];
            for set in InstructionSet::available() {
                prop_assert_eq!(set.force(|| quantile(&mut values.clone(), q)), expected);
            }
        }
    }

    #[test]
    fn a_running_median_follows_steps_and_ignores_spikes() {
        let values = [90.0, 1.0, 1.0, 1.0, 90.0, 1.0, 1.0, 5.0, 5.0, 5.0];
        assert_eq!(running_median(&values, 3), [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 5.0, 5.0, 5.0]);
        assert!(running_median(&[], 3).is_empty());
    }
}
