//! Filling the gaps of a signal.

use qrsbench_api::choice;

choice! {
    /// What becomes of a signal's invalid samples before a detector gets it.
    #[non_exhaustive]
    pub enum Gaps {
        /// They are NaN.
        Keep = "keep",
        /// They are interpolated.
        Fill = "fill",
    }
}

impl Gaps {
    pub(crate) fn apply(self, samples: &mut [f32]) {
        if self == Self::Fill {
            fill(samples);
        }
    }
}

/// Replaces each run of invalid samples by a straight line, and at either end by the nearest valid sample.
pub fn fill(samples: &mut [f32]) {
    let mut start = 0;
    while let Some(offset) = samples[start..].iter().position(|sample| !sample.is_finite()) {
        start += offset;
        let len = samples[start..].iter().take_while(|sample| !sample.is_finite()).count();
        let (before, after) = (samples[..start].last().copied(), samples.get(start + len).copied());
        let (from, to) = (before.or(after).unwrap_or(0.0), after.or(before).unwrap_or(0.0));
        for (step, sample) in samples[start..start + len].iter_mut().enumerate() {
            *sample = from + (to - from) * ((step + 1) as f64 / (len + 1) as f64) as f32;
        }
        start += len;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_gap_becomes_a_line_and_an_end_stays_level() {
        let mut samples = [f32::NAN, 1.0, f32::NAN, f32::NAN, f32::NAN, 5.0, f32::NAN];
        super::fill(&mut samples);
        assert_eq!(samples, [1.0, 1.0, 2.0, 3.0, 4.0, 5.0, 5.0]);
    }
}
