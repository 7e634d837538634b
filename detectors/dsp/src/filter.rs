//! Finite filters, run in blocks that stay in the first-level cache.

use crate::Buffer;
use crate::kernel::{update, weighted_sum};

const BLOCK: usize = 2048;
/// Up to this length, all the taps of a triangle cost less than a second pass.
const MAX_ONE_PASS_TRIANGLE: usize = 4;

/// One term of a filter: `weight · x[i + offset]`.
pub type Tap = (isize, f32);

/// `y[i] = Σ weight · x[i + offset]`.
pub fn fir(x: &[f32], taps: &[Tap]) -> Buffer {
    let mut out = Buffer::scratch(x.len());
    fir_into(x, taps, &mut out);
    out
}

/// [`fir`] into a slice of the same length as `x`.
pub fn fir_into(x: &[f32], taps: &[Tap], out: &mut [f32]) {
    let first = taps.iter().map(|tap| tap.0).min().unwrap_or(0);
    let span = taps.iter().map(|tap| (tap.0 - first) as usize).max().unwrap_or(0);
    in_blocks(x, first, span, out, |input, out| {
        let terms: Vec<_> =
            taps.iter().map(|&(offset, weight)| (&input[(offset - first) as usize..], weight)).collect();
        weighted_sum(&terms, out);
    });
}

/// `weights` as taps around the middle one, so that a symmetric filter has no delay.
pub fn centred(weights: &[f32]) -> Vec<Tap> {
    (-((weights.len() / 2) as isize)..).zip(weights.iter().copied()).collect()
}

/// `y[i] = gain · (x[i + first] + ... + x[i + first + len - 1])`.
///
/// Each output is summed afresh, from sums of about `√len` samples, so it cannot drift as a running sum does.
pub fn moving_sum(x: &[f32], first: isize, len: usize, gain: f32) -> Buffer {
    moving_sum_then(x, first, len, gain, |_, _| {})
}

/// `finish` is handed each block of the sums while it is still in cache, with the inputs that it was summed from.
fn moving_sum_then(x: &[f32], first: isize, len: usize, gain: f32, finish: impl Fn(&[f32], &mut [f32])) -> Buffer {
    let mut out = Buffer::scratch(x.len());
    let len = len.max(1);
    // A pass costs about as much as four terms.
    let cost = |group: usize| if group == 1 { len } else { group + len / group + len % group + 4 };
    let group = (1..=len.isqrt() + 1).min_by_key(|&group| cost(group)).unwrap_or(1);
    let mut group_sums = Buffer::scratch(BLOCK + len);
    in_blocks(x, first, len - 1, &mut out, |input, out| {
        let mut sums = input;
        if group > 1 {
            let terms: Vec<_> = (0..group).map(|shift| (&input[shift..], 1.0)).collect();
            weighted_sum(&terms, &mut group_sums[..input.len() + 1 - group]);
            sums = &group_sums;
        }
        let groups = (0..len / group).map(|index| (&sums[index * group..], gain));
        let rest = (len - len % group..len).map(|shift| (&input[shift..], gain));
        weighted_sum(&groups.chain(rest).collect::<Vec<_>>(), out);
        finish(input, out);
    });
    out
}

/// The mean of `len` samples around each. With an even `len` the output is half a sample late.
pub fn moving_mean(x: &[f32], len: usize) -> Buffer {
    moving_sum(x, -((len / 2) as isize), len, 1.0 / len.max(1) as f32)
}

/// Two moving means of `len` samples in a row: a triangular window with no delay.
pub fn triangle(x: &[f32], len: usize) -> Buffer {
    let len = len.max(1);
    if len <= MAX_ONE_PASS_TRIANGLE {
        let weight = |index: usize| (index + 1).min(2 * len - 1 - index) as f32 / (len * len) as f32;
        return fir(x, &centred(&(0..2 * len - 1).map(weight).collect::<Vec<_>>()));
    }
    moving_sum(&moving_mean(x, len), -(((len - 1) / 2) as isize), len, 1.0 / len as f32)
}

/// The signal less its moving mean over `len` samples.
pub fn remove_mean(x: &[f32], len: usize) -> Buffer {
    let subtract = |input: &[f32], means: &mut [f32]| update(means, &input[len / 2..], |mean, sample| sample - mean);
    moving_sum_then(x, -((len / 2) as isize), len, 1.0 / len.max(1) as f32, subtract)
}

/// `(x[i + reach] - x[i - reach]) / (2 reach)`: the slope per sample.
pub fn slope(x: &[f32], reach: usize) -> Buffer {
    let reach = reach.max(1) as isize;
    let gain = 0.5 / reach as f32;
    fir(x, &[(reach, gain), (-reach, -gain)])
}

/// Hands `kernel` each block of `out` with the inputs from `first` to `first + span` samples after each output.
fn in_blocks(x: &[f32], first: isize, span: usize, out: &mut [f32], mut kernel: impl FnMut(&[f32], &mut [f32])) {
    let mut padded = Vec::new();
    for (index, out) in out.chunks_mut(BLOCK).enumerate() {
        let from = (index * BLOCK) as isize + first;
        let len = out.len() + span;
        match usize::try_from(from).ok().and_then(|from| x.get(from..from + len)) {
            Some(input) => kernel(input, out),
            None => {
                let inside = |index: isize| index.clamp(0, x.len() as isize) as usize;
                padded.clear();
                padded.resize(((-from).max(0) as usize).min(len), x[0]);
                padded.extend_from_slice(&x[inside(from)..inside(from + len as isize)]);
                padded.resize(len, x[x.len() - 1]);
                kernel(&padded, out);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    fn held(x: &[f32], index: isize) -> f32 {
        x[index.clamp(0, x.len() as isize - 1) as usize]
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn fir_equals_the_plain_sum(x in vec(-9f32..9.0, 0..5000), taps in vec((-90isize..90, -2f32..2.0), 1..6)) {
            let expected: Vec<f32> = (0..x.len() as isize)
                .map(|i| taps.iter().fold(0.0, |sum, &(offset, weight)| sum + weight * held(&x, i + offset)))
                .collect();
            prop_assert_eq!(&fir(&x, &taps)[..], &expected[..]);
        }

        #[test]
        fn moving_sum_equals_the_plain_sum(x in vec(-9f32..9.0, 0..5000), first in -300isize..30, len in 1usize..300) {
            for (i, sum) in moving_sum(&x, first, len, 0.5).iter().enumerate().step_by(7) {
                let expected: f32 = (0..len as isize).map(|k| held(&x, i as isize + first + k)).sum();
                prop_assert!((sum - 0.5 * expected).abs() < 0.02);
            }
        }
    }

    #[test]
    fn a_moving_sum_is_as_exact_after_a_day_as_at_the_start() {
        const PERIOD: usize = 1000;
        let x: Vec<f32> = (0..24 * 3600 * 250).map(|i| ((i % PERIOD) as f32).powi(2) * 0.37).collect();
        let sums = moving_mean(&x, 38);
        assert_eq!(sums[PERIOD..2 * PERIOD], sums[x.len() - 2 * PERIOD..x.len() - PERIOD]);
    }

    #[test]
    fn a_triangle_has_no_delay() {
        let mut impulse = [0.0; 21];
        impulse[10] = 16.0;
        assert_eq!(triangle(&impulse, 4)[7..14], [1.0, 2.0, 3.0, 4.0, 3.0, 2.0, 1.0]);
    }
}
