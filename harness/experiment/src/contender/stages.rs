//! The stages and thresholds that a user's detector returns beside its marks.

use qrsbench_api::{Hertz, Signal, Trace};
use serde::Deserialize;

/// A threshold that changes all the time is drawn with this many steps in a second.
const MAX_STEPS_PER_SECOND: f64 = 50.0;

/// Its values, and those of its threshold, are spread evenly over the signal. One value thus holds all the time.
#[derive(Debug, Clone, Deserialize)]
pub struct OwnStage {
    name: String,
    values: Vec<Option<f32>>,
    #[serde(default)]
    threshold: Vec<Option<f32>>,
}

impl OwnStage {
    /// The detector has worked at `rate`.
    pub fn record(&self, signal: Signal<'_>, rate: Hertz, trace: &mut Trace) {
        let duration_s = signal.fs.seconds(signal.len());
        // A derivative or a moving mean is a little shorter or longer than its input, and still has its rate.
        let has_own_rate = (rate.seconds(self.values.len()) - duration_s).abs() > 1.0;
        let fs = if has_own_rate { Hertz(self.values.len().max(1) as f64 / duration_s) } else { rate };
        trace.stage(&self.name, fs, &self.values.iter().map(|value| value.unwrap_or(f32::NAN)).collect::<Vec<_>>());

        let steps = (duration_s * MAX_STEPS_PER_SECOND) as usize;
        let (mut last, count) = (None, self.threshold.len());
        for step in (0..steps).filter(|_| count > 0) {
            let (seconds, value) = (step as f64 / MAX_STEPS_PER_SECOND, self.threshold[step * count / steps]);
            // The trace may start later than the signal, so each second says again what the value is.
            if let Some(value) = value.filter(|_| value != last || seconds.fract() == 0.0) {
                trace.threshold(&self.name, "threshold", seconds, value);
            }
            last = value;
        }
    }
}
