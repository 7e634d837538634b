//! The recent rhythm.

/// The last eight RR intervals, in samples.
#[derive(Debug, Clone, Default)]
pub struct RecentIntervals {
    intervals: [usize; Self::CAPACITY],
    pushed: usize,
    sum: usize,
}

impl RecentIntervals {
    /// How many intervals it holds.
    pub const CAPACITY: usize = 8;

    /// Adds an interval, and forgets the oldest if it is full.
    #[inline]
    pub fn push(&mut self, rr: usize) {
        let oldest = std::mem::replace(&mut self.intervals[self.pushed % Self::CAPACITY], rr);
        self.sum = self.sum + rr - oldest;
        self.pushed += 1;
    }

    /// Whether it holds all eight.
    pub fn is_full(&self) -> bool {
        self.pushed >= Self::CAPACITY
    }

    /// The intervals held, in no particular order.
    #[inline]
    pub fn values(&self) -> &[usize] {
        &self.intervals[..self.pushed.min(Self::CAPACITY)]
    }

    /// Their mean, if there are any.
    #[inline]
    pub fn mean(&self) -> Option<f32> {
        (self.pushed > 0).then(|| self.sum as f32 / self.values().len() as f32)
    }

    /// Their median, if there are any.
    pub fn median(&self) -> Option<f32> {
        let (mut sorted, len) = (self.intervals, self.values().len());
        // Swapping neighbours in a fixed order sorts without a branch.
        for round in 0..Self::CAPACITY {
            for pair in sorted[round % 2..].chunks_exact_mut(2) {
                (pair[0], pair[1]) = (pair[0].min(pair[1]), pair[0].max(pair[1]));
            }
        }
        // The unused places hold 0, so they come first.
        let sorted = &sorted[Self::CAPACITY - len..];
        (len > 0).then(|| (sorted[(len - 1) / 2] + sorted[len / 2]) as f32 / 2.0)
    }
}

impl FromIterator<usize> for RecentIntervals {
    fn from_iter<I: IntoIterator<Item = usize>>(intervals: I) -> Self {
        let mut recent = Self::default();
        intervals.into_iter().for_each(|rr| recent.push(rr));
        recent
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_last_eight_count() {
        let mut recent = RecentIntervals::default();
        assert_eq!((recent.mean(), recent.median()), (None, None));
        assert_eq!(RecentIntervals::from_iter([9, 2, 4]).median(), Some(4.0));
        [900, 1, 2, 3, 4, 5, 6, 7, 12].into_iter().for_each(|rr| recent.push(rr));
        assert_eq!((recent.mean(), recent.median()), (Some(5.0), Some(4.5)));
    }
}
