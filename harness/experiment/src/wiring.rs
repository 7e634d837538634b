//! What a user's detector expects of its signal, and what the numbers that it returns mean.

use qrsbench_api::{Hertz, Signal};
use qrsbench_dsp::resample::resample;
use serde::{Deserialize, Serialize};

use crate::gaps;

/// The keys `expects`, `returns` and `output` of a detector.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Wiring {
    /// The rate that the signal is resampled to, and that the marks count at.
    pub fs: Option<f64>,
    /// The signal is given in this many counts for each mV.
    pub gain: Option<f64>,
    /// Whether the signal is rounded to whole numbers.
    pub integers: bool,
    /// Which of several return values holds the beats, counted from 1.
    pub output: Option<usize>,
    /// What the returned numbers are.
    pub unit: MarkUnit,
    /// The number of the first sample, if it is not the usual one of the detector's language or file.
    pub index_base: Option<usize>,
    /// How late the marks are.
    pub delay_ms: f64,
}

/// What the numbers that a detector returns are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MarkUnit {
    /// The sample of each beat.
    #[default]
    Samples,
    /// Its time in seconds.
    Seconds,
    /// Its time in milliseconds.
    Ms,
    /// A value for each sample, which is 0 where there is no beat.
    Mask,
}

impl MarkUnit {
    pub(crate) const ALL: [Self; 4] = [Self::Samples, Self::Seconds, Self::Ms, Self::Mask];

    /// As a config has it.
    pub fn name(self) -> &'static str {
        ["samples", "seconds", "ms", "mask"][self as usize]
    }
}

impl Wiring {
    /// The part that changes what the detector is given or asked for.
    pub(crate) fn question(&self) -> Self {
        Self { fs: self.fs, gain: self.gain, integers: self.integers, output: self.output, ..Self::default() }
    }

    /// The rate that the detector works at, if the record has the rate `fs`.
    pub(crate) fn rate(&self, fs: Hertz) -> Hertz {
        self.fs.map_or(fs, Hertz)
    }

    /// The samples that the detector gets, unless they are those of `lead`.
    pub(crate) fn prepare(&self, lead: Signal<'_>, mv_per_unit: f64) -> Option<Vec<f32>> {
        if self.rate(lead.fs) == lead.fs && self.gain.is_none() && !self.integers {
            return None;
        }
        let mut samples = lead.samples.to_vec();
        // No whole number can stand for a missing sample.
        if self.integers {
            gaps::fill(&mut samples);
        }
        let factor = self.gain.map_or(1.0, |gain| gain * mv_per_unit) as f32;
        // Adding 0 turns -0 into 0, which a program may not expect to read.
        let convert = |&sample: &f32| if self.integers { (factor * sample).round() + 0.0 } else { factor * sample };
        Some(resample(&samples, lead.fs, self.rate(lead.fs)).iter().map(convert).collect())
    }

    /// The keys of a config that turn `before` into this wiring, such as `returns: {delay_ms: 365}`.
    pub(crate) fn keys_since(&self, before: &Self) -> Vec<String> {
        fn changed<T: PartialEq + ToString>(key: &str, now: Option<T>, before: Option<T>) -> Option<String> {
            Some(format!("{key}: {}", now.filter(|now| Some(now) != before.as_ref())?.to_string()))
        }
        let expects = [
            changed("fs", self.fs, before.fs),
            changed("gain", self.gain, before.gain),
            changed("integers", Some(self.integers), Some(before.integers)),
        ];
        let returns = [
            changed("unit", Some(self.unit.name()), Some(before.unit.name())),
            changed("delay_ms", Some(self.delay_ms), Some(before.delay_ms)),
        ];
        let mut keys: Vec<String> = changed("output", self.output, before.output).into_iter().collect();
        for (key, parts) in [("expects", &expects[..]), ("returns", &returns)] {
            let parts: Vec<&str> = parts.iter().flatten().map(String::as_str).collect();
            if !parts.is_empty() {
                keys.push(format!("{key}: {{{}}}", parts.join(", ")));
            }
        }
        keys
    }
}
