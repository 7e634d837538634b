//! Small statistics.

use crate::kernel::max_by;

/// The value that a share `q` of `values` lies below; 0 if there are none. Reorders `values`.
pub fn quantile(values: &mut [f32], q: f32) -> f32 {
    if values.is_empty() {
        return 0.0;
    }
    let rank = ((values.len() - 1) as f32 * q + 0.5) as usize;
    *values.select_nth_unstable_by(rank, f32::total_cmp).1
}

/// The middle value, or the upper of the two middle ones. Reorders `values`.
pub fn median(values: &mut [f32]) -> f32 {
    quantile(values, 0.5)
}

/// The largest value less the smallest.
pub fn peak_to_peak(values: &[f32]) -> f32 {
    max_by(values, |value| value) + max_by(values, |value| -value)
}

/// The median of the `len` values around each. Near an end the window slides inwards instead of shrinking.
pub fn running_median(values: &[f32], len: usize) -> Vec<f32> {
    let len = len.clamp(1, values.len().max(1));
    let mut sorted = values[..len.min(values.len())].to_vec();
    sorted.sort_unstable_by(f32::total_cmp);
    let mut start = 0;
    (0..values.len())
        .map(|index| {
            if index > start + len / 2 && start + len < values.len() {
                let rank = |sorted: &[f32], value: f32| sorted.iter().filter(|v| v.total_cmp(&value).is_lt()).count();
                sorted.remove(rank(&sorted, values[start]));
                sorted.insert(rank(&sorted, values[start + len]), values[start + len]);
                start += 1;
            }
            sorted[len / 2]
        })
        .collect()
}

pub fn mean(values: &[f32]) -> f32 {
    (values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len().max(1) as f64) as f32
}

pub fn rms(values: &[f32]) -> f32 {
    let energy: f64 = values.chunks(4096).map(|chunk| f64::from(crate::kernel::dot(chunk, chunk))).sum();
    (energy / values.len().max(1) as f64).sqrt() as f32
}

/// The cosine of the angle between two waveforms; 0 if either is all zero.
#[inline]
pub fn similarity(a: &[f32], b: &[f32]) -> f32 {
    use crate::kernel::dot;
    let norm = dot(a, a).sqrt() * dot(b, b).sqrt();
    if norm > 0.0 { dot(a, b) / norm } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_running_median_follows_steps_and_ignores_spikes() {
        let values = [90.0, 1.0, 1.0, 1.0, 90.0, 1.0, 1.0, 5.0, 5.0, 5.0];
        assert_eq!(running_median(&values, 3), [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 5.0, 5.0, 5.0]);
        assert!(running_median(&[], 3).is_empty());
    }
}
