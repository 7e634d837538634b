use qrsbench_api::{Hertz, Millis};

use crate::peaks::Peak;
use crate::stats::running_median;

/// Nearly every window this long holds a beat.
const WINDOW: Millis = Millis(1500.0);
/// Enough to outvote an artefact or a pause of 7 s.
const WINDOWS_IN_MEDIAN: usize = 11;

/// How tall beats are around each moment, judged without deciding which peaks are beats.
///
/// A threshold that learns only from accepted beats goes blind after one huge artefact or a drop in amplitude.
/// Holding it to this height lets it recover at once.
#[derive(Debug, Clone)]
pub struct TypicalHeight {
    per_sample: f32,
    heights: Vec<f32>,
}

impl TypicalHeight {
    pub fn of(peaks: &[Peak], len: usize, fs: Hertz) -> Self {
        let windows = (len / fs.window(WINDOW)).max(1);
        let mut tallest = Self { per_sample: windows as f32 / len.max(1) as f32, heights: vec![0.0; windows] };
        for peak in peaks {
            let window = tallest.window(peak.sample);
            tallest.heights[window] = tallest.heights[window].max(peak.height);
        }
        Self { heights: running_median(&tallest.heights, WINDOWS_IN_MEDIAN), ..tallest }
    }

    #[inline]
    pub fn at(&self, sample: usize) -> f32 {
        self.heights[self.window(sample)]
    }

    #[inline]
    fn window(&self, sample: usize) -> usize {
        ((sample as f32 * self.per_sample) as usize).min(self.heights.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_ignores_an_artefact_and_follows_a_drop() {
        let height = |second: usize| {
            if second < 3 {
                500.0
            } else if second < 30 {
                1.0
            } else {
                0.1
            }
        };
        let peaks: Vec<_> = (0..60).map(|second| Peak { sample: 100 * second, height: height(second) }).collect();
        let typical = TypicalHeight::of(&peaks, 6000, Hertz(100.0));
        assert_eq!([0, 2800, 3100].map(|sample| typical.at(sample)), [1.0, 1.0, 0.1]);
    }
}
