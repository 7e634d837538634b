//! Walking along a derivative. Its extrema are a signal's slopes, and its zeros the signal's peaks.

use std::ops::Range;

/// A way to walk.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Way {
    /// Towards the start of the signal.
    Back,
    /// Towards its end.
    Forward,
}

impl Way {
    /// The indices after `from`, going this way, at most `reach` of them and all below `len`.
    #[inline]
    pub fn steps(self, from: usize, reach: usize, len: usize) -> impl Iterator<Item = usize> {
        let room = if self == Self::Back { from } else { len.saturating_sub(from + 1) };
        (1..=reach.min(room)).map(move |step| if self == Self::Back { from - step } else { from + step })
    }

    /// The index before `index` on a walk this way.
    #[inline]
    fn behind(self, index: usize) -> usize {
        if self == Self::Back { index + 1 } else { index - 1 }
    }
}

/// Whether `|d|` has a local maximum at `index`.
#[inline]
pub fn is_extremum(d: &[f32], index: usize) -> bool {
    match d.get(index.wrapping_sub(1)..).and_then(<[f32]>::first_chunk) {
        Some(&[before, here, after]) => {
            (here > 0.0 && here > before && here >= after) || (here < 0.0 && here < before && here <= after)
        }
        None => false,
    }
}

/// The indices in `span` at which [`is_extremum`] holds and `|d|` is above `least`.
#[doc(hidden)]
#[inline(always)]
pub fn extrema_above(d: &[f32], span: Range<usize>, least: f32) -> Vec<usize> {
    // A whole block is judged without a branch, with a bit for each sample.
    const BLOCK: usize = 32;
    let mut extrema = Vec::new();
    for start in span.clone().step_by(BLOCK) {
        let whole =
            d.get(start.wrapping_sub(1)..=span.end.min(d.len() - 1)).and_then(<[f32]>::first_chunk::<{ BLOCK + 2 }>);
        let Some(near) = whole else {
            let rest = start..span.end.min(start + BLOCK);
            extrema.extend(rest.filter(|&index| d[index].abs() > least && is_extremum(d, index)));
            continue;
        };
        let mut found = 0u32;
        for index in 0..BLOCK {
            let (before, here, after) = (near[index], near[index + 1], near[index + 2]);
            let is_top = (here > 0.0) & (here > before) & (here >= after);
            let is_bottom = (here < 0.0) & (here < before) & (here <= after);
            found |= u32::from((is_top | is_bottom) & (here.abs() > least)) << index;
        }
        while found != 0 {
            extrema.push(start + found.trailing_zeros() as usize);
            found &= found - 1;
        }
    }
    extrema
}

/// The first place within `reach` of `from` where `d` has fallen to `share` of its value at `from`, between samples.
/// A share of 0 finds the next zero.
#[inline]
pub fn fall_to(d: &[f32], from: usize, way: Way, reach: usize, share: f32) -> Option<f32> {
    let above = |index: usize| d[index] / d[from] - share;
    let index = way.steps(from, reach, d.len()).find(|&index| above(index) <= 0.0)?;
    let last_above = way.behind(index);
    let fraction = above(last_above) / (above(last_above) - above(index));
    let place = last_above as f32 + fraction.clamp(0.0, 1.0) * (index as f32 - last_above as f32);
    place.is_finite().then_some(place)
}

/// Like [`fall_to`], but stops sooner where `|d|` starts to rise again from below `trough` of its value at `from`.
pub fn boundary(d: &[f32], from: usize, way: Way, reach: usize, share: f32, trough: f32) -> Option<f32> {
    let size = |index: usize| d[index] / d[from];
    let turns = |&index: &usize| size(index) > size(way.behind(index)) && size(way.behind(index)) < trough;
    let turn = way.steps(from, reach, d.len()).take_while(|&index| size(index) > share).find(turns);
    turn.map(|index| way.behind(index) as f32).or_else(|| fall_to(d, from, way, reach, share))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_boundary_is_the_crossing_or_the_trough_whichever_is_nearer() {
        let d = [0.0, -3.0, -2.0, -8.0, -6.0, -2.0, 2.0];
        assert_eq!(fall_to(&d, 3, Way::Forward, 9, 0.0), Some(5.5));
        assert_eq!(boundary(&d, 3, Way::Forward, 9, 0.5, 1.0), Some(4.5));
        assert_eq!(boundary(&d, 3, Way::Back, 9, 0.1, 1.0), Some(2.0));
        assert_eq!(fall_to(&d, 3, Way::Back, 2, 0.0), None);
        assert_eq!((0..7).filter(|&index| is_extremum(&d, index)).collect::<Vec<_>>(), [1, 3]);
    }

    #[test]
    fn the_extrema_of_a_span_are_those_of_each_sample() {
        let d: Vec<f32> = (0..200).map(|index| (index * index % 7) as f32 - 2.0).collect();
        for span in [0..200, 1..97, 40..199, 5..5] {
            let expected: Vec<usize> =
                span.clone().filter(|&index| d[index].abs() > 1.0 && is_extremum(&d, index)).collect();
            assert_eq!(extrema_above(&d, span, 1.0), expected);
        }
    }
}
