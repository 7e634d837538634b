//! How much noise to add.

use std::ops::RangeInclusive;

use qrsbench_api::{Hertz, Millis};
use qrsbench_dsp::filter::remove_mean;
use qrsbench_dsp::kernel::argmax_by;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::stats::{mean, median, peak_to_peak};
use qrsbench_records::{Lead, Mark, Marks};

use crate::error::{Cause, NoiseError};

/// `nst` measures this many beats, and this many seconds of noise.
const MEASURED: usize = 300;
/// The beats that `nst` measures: all but those that start in the ventricles.
const MEASURED_BEATS: &str = "NLRBAaJSjen/fQ";
const QRS_REACH: Millis = Millis(50.0);
/// Without marks, the tallest deflection of each such window stands for a beat.
const BEAT_WINDOW: Millis = Millis(2000.0);
const BASELINE_WINDOW: Millis = Millis(600.0);

/// What the strength of a noise, or of a degradation, is given in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// The SNR as WFDB's `nst` defines it.
    SnrDb,
    /// The variance of the signal over that of the noise.
    PowerSnrDb,
    /// The noise's size in mV.
    Millivolts,
    /// The noise's size as a share of the ECG's peak.
    Relative,
    /// The sampling rate.
    Hertz,
    /// The resolution of the converter.
    Bits,
    /// The share of the packets that are lost.
    Share,
}

impl Unit {
    /// Those that added noise can have.
    pub const OF_NOISE: [Self; 4] = [Self::SnrDb, Self::PowerSnrDb, Self::Millivolts, Self::Relative];

    /// Every unit.
    pub const ALL: [Self; 7] =
        [Self::SnrDb, Self::PowerSnrDb, Self::Millivolts, Self::Relative, Self::Hertz, Self::Bits, Self::Share];

    /// The key of a config that gives levels in this unit.
    pub fn key(self) -> &'static str {
        ["snr_db", "power_snr_db", "mv", "relative", "hz", "bits", "share"][self as usize]
    }

    /// The values that make sense.
    pub fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::SnrDb | Self::PowerSnrDb => -60.0..=120.0,
            Self::Millivolts | Self::Relative => 0.0..=1000.0,
            Self::Hertz => 10.0..=20_000.0,
            Self::Bits => 1.0..=24.0,
            Self::Share => 0.0..=1.0,
        }
    }

    /// The number `value` in this unit.
    pub fn of(self, value: f64) -> Strength {
        Strength { unit: self, value }
    }

    /// Whether a lower value does more harm.
    pub fn is_harsher_when_lower(self) -> bool {
        matches!(self, Self::SnrDb | Self::PowerSnrDb | Self::Hertz | Self::Bits)
    }
}

/// How strong a noise or a degradation is.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Strength {
    /// What the number means.
    pub unit: Unit,
    /// The number.
    pub value: f64,
}

impl Strength {
    /// The noise has the RMS `nst_rms` as `nst` measures it, and the standard deviation `sd`.
    pub(crate) fn gain(self, size: &SignalSize, nst_rms: f64, sd: impl FnOnce() -> f64) -> Result<f64, NoiseError> {
        let ratio = 10f64.powf(self.value / 20.0);
        let gain = match self.unit {
            Unit::SnrDb => size.qrs_peak_to_peak / 8f64.sqrt() / nst_rms / ratio,
            Unit::PowerSnrDb => size.sd / sd() / ratio,
            Unit::Relative => self.value * size.peak,
            Unit::Millivolts => self.value / size.millivolts_per_unit.ok_or(NoiseError(Cause::UnknownUnit))?,
            Unit::Hertz | Unit::Bits | Unit::Share => return Err(NoiseError(Cause::NoSizeOfNoise)),
        };
        if !gain.is_finite() {
            return Err(NoiseError(Cause::NotMeasurable));
        }
        Ok(gain)
    }
}

/// The mean and the standard deviation of the valid samples.
pub(crate) fn mean_and_sd(samples: impl Iterator<Item = f32>) -> (f64, f64) {
    let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
    for sample in samples.filter(|sample| sample.is_finite()).map(f64::from) {
        count += 1.0;
        sum += sample;
        squares += sample * sample;
    }
    (sum / count, (squares / count - (sum / count).powi(2)).sqrt())
}

/// The sizes of a clean lead that levels refer to, in its own unit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SignalSize {
    /// The typical size of a QRS complex, from its lowest sample to its highest.
    pub qrs_peak_to_peak: f64,
    /// The typical largest deflection from the baseline.
    pub peak: f64,
    sd: f64,
    millivolts_per_unit: Option<f64>,
}

impl SignalSize {
    /// Measures the first beats that are not ventricular; failing those, any beats; failing those, the tallest deflections.
    pub fn of(lead: &Lead, marks: Option<&Marks>) -> Self {
        let (samples, fs) = (&lead.samples[..], lead.info.fs);
        let (places, mut heights): (Vec<usize>, Vec<f32>) = tallest_deflections(samples, fs).into_iter().unzip();
        let mut beats = marks.map(measured_beats).unwrap_or_default();
        if beats.is_empty() {
            beats = places;
        }
        let qrs_size = |beat: usize| peak_to_peak(&samples[around(beat, fs.samples(QRS_REACH), samples.len())]);
        Self {
            qrs_peak_to_peak: trimmed_mean(beats.into_iter().map(qrs_size)),
            peak: median(&mut heights).into(),
            sd: mean_and_sd(samples.iter().copied()).1,
            millivolts_per_unit: lead.info.millivolts_per_unit(),
        }
    }
}

/// The samples of the first beats that `nst` measures, or of any beats if there are none of those.
fn measured_beats(marks: &Marks) -> Vec<usize> {
    let mut beats: Vec<Mark> = marks.beats().filter(|beat| MEASURED_BEATS.contains(beat.symbol)).collect();
    if beats.is_empty() {
        beats = marks.beats().collect();
    }
    beats.iter().take(MEASURED).map(|beat| beat.sample).collect()
}

/// The place and the size of the tallest deflection from the baseline in each of the first windows.
fn tallest_deflections(samples: &[f32], fs: Hertz) -> Vec<(usize, f32)> {
    let window = fs.window(BEAT_WINDOW);
    let start = &samples[..samples.len().min(MEASURED * window)];
    let deflections = remove_mean(start, fs.window(BASELINE_WINDOW) | 1);
    let tallest = |(index, chunk): (usize, &[f32])| {
        let (place, size) = argmax_by(chunk, f32::abs)?;
        Some((index * window + place, size))
    };
    deflections.chunks(window).enumerate().filter_map(tallest).collect()
}

/// The typical RMS of one second of noise about that second's mean.
pub(crate) fn nst_rms(noise: &[f32], fs: Hertz) -> f64 {
    let second = fs.window(Millis(1000.0)).min(noise.len().max(1));
    trimmed_mean(noise.chunks_exact(second).take(MEASURED).map(|second| {
        let centre = mean(second);
        (second.iter().map(|sample| (sample - centre).powi(2)).sum::<f32>() / second.len() as f32).sqrt()
    }))
}

/// The mean without the top and bottom 5 %; NaN if there are no finite values.
fn trimmed_mean(values: impl Iterator<Item = f32>) -> f64 {
    let mut values: Vec<f32> = values.filter(|value| value.is_finite()).collect();
    values.sort_by(f32::total_cmp);
    let cut = values.len() / 20;
    if values.is_empty() { f64::NAN } else { mean(&values[cut..values.len() - cut]).into() }
}

#[cfg(test)]
mod tests {
    use qrsbench_records::LeadInfo;
    use qrsbench_records::synthetic::Recipe;

    use super::*;

    #[test]
    fn levels_give_the_gains_of_their_definitions_with_or_without_marks() {
        let generated = Recipe::default().generate();
        let info = LeadInfo { index: 0, name: "II".into(), unit: "uV".into(), fs: Recipe::default().fs };
        let lead = Lead { info, samples: generated.samples.iter().map(|mv| 1000.0 * mv).collect() };
        for marks in [Some(&generated.marks), None] {
            let size = SignalSize::of(&lead, marks);
            let gain = |level: Strength| level.gain(&size, 2.0, || 2.0).unwrap();
            // R is 1100 µV and S is -250 µV.
            assert!((gain(Unit::SnrDb.of(20.0)) / (1350.0 / 8f64.sqrt() / 20.0) - 1.0).abs() < 0.04);
            assert!((gain(Unit::Relative.of(0.5)) / 550.0 - 1.0).abs() < 0.1);
            assert_eq!(gain(Unit::Millivolts.of(0.25)), 250.0);
        }
    }

    #[test]
    fn a_power_snr_is_the_ratio_of_the_variances() {
        let info = LeadInfo { index: 0, name: "II".into(), unit: "mV".into(), fs: Hertz(100.0) };
        let size = SignalSize::of(&Lead { info, samples: [1.0, 7.0, f32::NAN].repeat(100) }, None);
        assert_eq!(Unit::PowerSnrDb.of(20.0).gain(&size, 1.0, || 0.5), Ok(0.6));
    }

    #[test]
    fn paced_and_supraventricular_beats_are_measured_and_ventricular_ones_are_not() {
        let info = LeadInfo { index: 0, name: "II".into(), unit: "mV".into(), fs: Hertz(100.0) };
        let mut lead = Lead { info, samples: vec![0.0; 400] };
        (lead.samples[100], lead.samples[200], lead.samples[300]) = (1.0, 3.0, 9.0);
        for symbol in "LRBAaJSjen/fQ".chars() {
            let marks = [(100, 'N'), (200, symbol), (300, 'V')].map(|(sample, symbol)| Mark { sample, symbol });
            let marks = Marks { marks: marks.to_vec(), ..Marks::default() };
            assert_eq!(SignalSize::of(&lead, Some(&marks)).qrs_peak_to_peak, 2.0, "{symbol}");
        }
    }
}
