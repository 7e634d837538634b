//! Physical units. Sample counts are plain `usize`, so the three cannot be mixed up unnoticed.

/// A frequency or a sampling rate.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Hertz(pub f64);

/// A duration in milliseconds.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Millis(pub f64);

impl Hertz {
    /// The nearest whole number of samples to `duration`.
    #[inline]
    pub fn samples(self, duration: Millis) -> usize {
        (duration.0 * self.0 / 1000.0 + 0.5) as usize
    }

    /// Like [`Hertz::samples`], but at least one: the length of a window.
    #[inline]
    pub fn window(self, duration: Millis) -> usize {
        self.samples(duration).max(1)
    }

    /// The time that `samples` take.
    pub fn millis(self, samples: f64) -> Millis {
        Millis(samples * 1000.0 / self.0)
    }

    /// The time of a sample, from the first.
    pub fn seconds(self, sample: usize) -> f64 {
        sample as f64 / self.0
    }

    /// The sample nearest to a time; 0 for negative times.
    pub fn sample_at(self, seconds: f64) -> usize {
        (seconds * self.0 + 0.5) as usize
    }
}
