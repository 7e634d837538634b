//! The vector loops that everything else is built from.

use pulp::{Simd, WithSimd};

use crate::Buffer;
use crate::simd::{dispatch, vectorised};

/// A dot product is this many running sums, whatever the width of the vectors.
const DOT_LANES: usize = 16;

/// `out[i] = Σ weight · samples[i]` over `terms`, summed in their order. No term may be shorter than `out`.
pub fn weighted_sum(terms: &[(&[f32], f32)], out: &mut [f32]) {
    dispatch(WeightedSum { terms, out });
}

struct WeightedSum<'a> {
    terms: &'a [(&'a [f32], f32)],
    out: &'a mut [f32],
}

impl WithSimd for WeightedSum<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        // Enough independent sums to hide the latency of an add.
        const VECTORS: usize = 8;
        let width = VECTORS * S::F32_LANES;
        let Some(last_start) = self.out.len().checked_sub(width) else {
            return weighted_sum_scalar(self.terms, self.out);
        };
        // The last step overlaps the one before it, which spares a scalar tail.
        for start in (0..self.out.len()).step_by(width).map(|start| start.min(last_start)) {
            let mut sums = [simd.splat_f32s(0.0); VECTORS];
            for &(samples, weight) in self.terms {
                let vectors = S::as_simd_f32s(&samples[start..start + width]).0;
                // Most terms of a moving sum have this weight, and multiplying by it changes no bit.
                if weight == 1.0 {
                    for (sum, &vector) in sums.iter_mut().zip(vectors) {
                        *sum = simd.add_f32s(*sum, vector);
                    }
                    continue;
                }
                let weight = simd.splat_f32s(weight);
                for (sum, &vector) in sums.iter_mut().zip(vectors) {
                    *sum = simd.add_f32s(*sum, simd.mul_f32s(weight, vector));
                }
            }
            S::as_mut_simd_f32s(&mut self.out[start..start + width]).0.copy_from_slice(&sums);
        }
    }
}

#[inline(always)]
fn weighted_sum_scalar(terms: &[(&[f32], f32)], out: &mut [f32]) {
    out.fill(0.0);
    for &(samples, weight) in terms {
        for (sum, &sample) in out.iter_mut().zip(samples) {
            *sum += weight * sample;
        }
    }
}

/// Applies `function` to each sample.
#[inline]
pub fn map(samples: &[f32], function: impl Fn(f32) -> f32) -> Buffer {
    let mut out = Buffer::scratch(samples.len());
    update(&mut out, samples, |_, sample| function(sample));
    out
}

/// Applies `function` to each sample, in place.
#[inline]
pub fn map_in_place(samples: &mut [f32], function: impl Fn(f32) -> f32) {
    vectorised(
        #[inline(always)]
        move || samples.iter_mut().for_each(|sample| *sample = function(*sample)),
    );
}

/// `target[i] = function(target[i], other[i])`.
#[inline]
pub fn update(target: &mut [f32], other: &[f32], function: impl Fn(f32, f32) -> f32) {
    vectorised(
        #[inline(always)]
        move || target.iter_mut().zip(other).for_each(|(target, &other)| *target = function(*target, other)),
    );
}

/// The sum of products, in a fixed order that does not depend on the instruction set.
#[inline(always)]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let len = a.len().min(b.len());
    let (a_chunks, a_rest) = a[..len].as_chunks::<DOT_LANES>();
    let (b_chunks, b_rest) = b[..len].as_chunks::<DOT_LANES>();
    let mut sums = [0.0; DOT_LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..DOT_LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    total(&sums) + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

/// Not inlined: seeing this order, the compiler shuffles the lanes in every step of the loop before it.
#[inline(never)]
fn total(sums: &[f32; DOT_LANES]) -> f32 {
    let quarters: [f32; 4] =
        std::array::from_fn(|lane| (sums[lane] + sums[lane + 4]) + (sums[lane + 8] + sums[lane + 12]));
    (quarters[0] + quarters[2]) + (quarters[1] + quarters[3])
}

/// [`dot`] on the widest vectors, which pays from a few hundred samples on. The bits are the same.
pub fn long_dot(a: &[f32], b: &[f32]) -> f32 {
    vectorised(
        #[inline(always)]
        move || dot(a, b),
    )
}

/// The [`long_dot`] of `a` with each of `others`, none of which may be shorter. Side by side they take less time.
#[doc(hidden)]
pub fn long_dots(a: &[f32], others: &[&[f32]]) -> Vec<f32> {
    dispatch(LongDots { a, others })
}

struct LongDots<'a> {
    a: &'a [f32],
    others: &'a [&'a [f32]],
}

impl WithSimd for LongDots<'_> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f32> {
        const AT_ONCE: usize = 3;
        let (chunks, rest) = self.a.as_chunks::<DOT_LANES>();
        let mut dots = Vec::with_capacity(self.others.len());
        for group in self.others.chunks(AT_ONCE) {
            // Where there are too few, the last is repeated.
            let others: [&[[f32; DOT_LANES]]; AT_ONCE] =
                std::array::from_fn(|index| &group[index.min(group.len() - 1)].as_chunks().0[..chunks.len()]);
            let mut sums = [[0.0; DOT_LANES]; AT_ONCE];
            for (index, chunk) in chunks.iter().enumerate() {
                for (sums, other) in sums.iter_mut().zip(others) {
                    let pairs = S::as_simd_f32s(chunk).0.iter().zip(S::as_simd_f32s(&other[index]).0);
                    for (sum, (&a, &b)) in S::as_mut_simd_f32s(sums).0.iter_mut().zip(pairs) {
                        *sum = simd.add_f32s(*sum, simd.mul_f32s(a, b));
                    }
                }
            }
            for (sums, other) in sums.into_iter().zip(group) {
                let other_rest = &other[chunks.len() * DOT_LANES..];
                dots.push(total(&sums) + rest.iter().zip(other_rest).map(|(a, b)| a * b).sum::<f32>());
            }
        }
        dots
    }
}

/// The largest `key` of any sample; negative infinity if there is none. NaN is passed over.
#[inline(always)]
pub fn max_by(samples: &[f32], key: impl Fn(f32) -> f32) -> f32 {
    const LANES: usize = 8;
    // Unlike `f32::max`, this is a single instruction.
    let larger = |best: f32, value: f32| if value > best { value } else { best };
    let Some(last) = samples.last_chunk::<LANES>() else {
        return samples.iter().fold(f32::NEG_INFINITY, |best, &sample| larger(best, key(sample)));
    };
    let mut best = last.map(|sample| larger(f32::NEG_INFINITY, key(sample)));
    for chunk in samples.as_chunks::<LANES>().0 {
        for lane in 0..LANES {
            best[lane] = larger(best[lane], key(chunk[lane]));
        }
    }
    let half = |lane: usize| larger(best[lane], best[lane + 4]);
    larger(larger(half(0), half(2)), larger(half(1), half(3)))
}

/// The first index in a block of at most 32 samples that has this value. It is found without a branch.
#[inline(always)]
pub(crate) fn first_equal<const LEN: usize>(block: &[f32; LEN], value: f32) -> Option<usize> {
    let mut equal = 0u32;
    for (index, &sample) in block.iter().enumerate() {
        equal |= u32::from(sample == value) << index;
    }
    (equal != 0).then(|| equal.trailing_zeros() as usize)
}

/// The first index with the largest `key`, and that key.
#[inline(always)]
pub fn argmax_by(samples: &[f32], key: impl Fn(f32) -> f32) -> Option<(usize, f32)> {
    let best = max_by(samples, &key);
    // Comparing a whole chunk spares a branch for each sample.
    const CHUNK: usize = 16;
    let (chunks, rest) = samples.as_chunks::<CHUNK>();
    for (index, chunk) in chunks.iter().enumerate() {
        let mut keys = *chunk;
        keys.iter_mut().for_each(|sample| *sample = key(*sample));
        if let Some(offset) = first_equal(&keys, best) {
            return Some((index * CHUNK + offset, best));
        }
    }
    Some((chunks.len() * CHUNK + rest.iter().position(|&sample| key(sample) == best)?, best))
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
        fn weighted_sum_has_the_scalar_bits_on_every_set(x in vec(-9f32..9.0, 8..700), weights in vec(-2f32..2.0, 1..8)) {
            let terms: Vec<_> = weights.iter().enumerate().map(|(shift, &weight)| (&x[shift..], weight)).collect();
            let expected: Vec<f32> =
                (0..x.len() - 7).map(|i| terms.iter().fold(0.0, |sum, (x, weight)| sum + weight * x[i])).collect();
            for set in InstructionSet::available() {
                let mut out = vec![f32::NAN; expected.len()];
                set.force(|| weighted_sum(&terms, &mut out));
                prop_assert_eq!(&out, &expected, "{}", set.name);
            }
        }

        #[test]
        fn maps_have_the_scalar_bits_on_every_set(x in vec(-9f32..9.0, 0..200)) {
            let expected: Vec<f32> = x.iter().map(|x| (x * x + 0.1).sqrt()).collect();
            for set in InstructionSet::available() {
                let mut out = set.force(|| map(&x, |x| x * x + 0.1));
                set.force(|| map_in_place(&mut out, f32::sqrt));
                prop_assert_eq!(&out[..], &expected[..]);
            }
        }

        #[test]
        fn reductions_equal_their_plain_forms(x in vec(-9f32..9.0, 1..200)) {
            let largest = x.iter().map(|x| x.abs()).fold(0.0, f32::max);
            let first = x.iter().position(|x| x.abs() == largest).unwrap();
            prop_assert_eq!(argmax_by(&x, f32::abs), Some((first, largest)));
            let energy: f32 = x.iter().map(|x| x * x).sum();
            prop_assert!((dot(&x, &x) - energy).abs() <= 1e-5 * energy);
            for set in InstructionSet::available() {
                prop_assert_eq!(set.force(|| long_dot(&x, &x)), dot(&x, &x));
                let others: Vec<&[f32]> = (0..x.len().min(5)).map(|shift| &x[shift..]).collect();
                let shortest = others[others.len() - 1];
                let expected: Vec<f32> = others.iter().map(|other| dot(shortest, other)).collect();
                prop_assert_eq!(set.force(|| long_dots(shortest, &others)), expected);
            }
        }
    }
}
