//! Spectra of signals and responses of filters.

use std::f64::consts::{PI, TAU};

use qrsbench_api::Hertz;
use qrsbench_experiment::stored::FilterResponse;
use realfft::RealFftPlanner;
use serde::Serialize;

const FLOOR_DB: f64 = -100.0;
const RESPONSE_POINTS: usize = 720;

/// Values at multiples of `step_hz`, from 0 Hz.
#[derive(Serialize)]
pub struct Curve {
    pub step_hz: f64,
    pub values: Vec<f64>,
}

impl Curve {
    pub fn points(&self) -> Vec<(f64, f64)> {
        self.values.iter().enumerate().map(|(index, &value)| (index as f64 * self.step_hz, value)).collect()
    }
}

/// The power density in dB by Welch's method, over Hann windows of about 4 s that have no gaps.
pub fn density(samples: &[f32], fs: Hertz) -> Option<Curve> {
    let len = fs.sample_at(4.0).next_power_of_two().min(samples.len() / 2 * 2).max(2);
    let fft = RealFftPlanner::<f64>::new().plan_fft_forward(len);
    let hann: Vec<f64> = (0..len).map(|n| 0.5 - 0.5 * (TAU * n as f64 / len as f64).cos()).collect();
    let (mut power, mut bins, mut count) = (vec![0.0; len / 2 + 1], fft.make_output_vec(), 0.0);
    for window in samples.windows(len).step_by(len / 2).filter(|window| window.iter().all(|sample| sample.is_finite()))
    {
        let mean = window.iter().map(|&sample| f64::from(sample)).sum::<f64>() / len as f64;
        let mut tapered: Vec<f64> =
            window.iter().zip(&hann).map(|(&sample, weight)| (f64::from(sample) - mean) * weight).collect();
        fft.process(&mut tapered, &mut bins).ok()?;
        power.iter_mut().zip(&bins).for_each(|(power, bin)| *power += bin.norm_sqr());
        count += 1.0;
    }
    let scale = 2.0 / (count * fs.0 * hann.iter().map(|weight| weight * weight).sum::<f64>());
    let values = power.iter().map(|power| 10.0 * (power * scale).max(1e-30).log10());
    (count > 0.0).then(|| Curve { step_hz: fs.0 / len as f64, values: values.collect() })
}

/// The magnitude in dB and the phase in degrees, up to half the sampling rate.
pub fn response(filter: &FilterResponse) -> [Curve; 2] {
    let (mut magnitudes, mut phases) = (Vec::new(), Vec::<f64>::new());
    for omega in (0..=RESPONSE_POINTS).map(|index| PI * index as f64 / RESPONSE_POINTS as f64) {
        let terms = (filter.delay..).zip(&filter.taps).map(|(n, &tap)| ((omega * n as f64).sin_cos(), f64::from(tap)));
        let (real, imaginary) = terms.fold((0.0, 0.0), |(re, im), ((sin, cos), tap)| (re + tap * cos, im - tap * sin));
        let db = (20.0 * f64::hypot(real, imaginary).log10()).max(FLOOR_DB);
        // Unwrapped by half turns, so that a change of sign in the stop band does not break the line.
        let (phase, last) = (imaginary.atan2(real).to_degrees(), phases.last().copied().unwrap_or(0.0));
        let half_turns = if magnitudes == [FLOOR_DB] { 0.0 } else { ((phase - last) / 180.0).round() };
        phases.push(if db > FLOOR_DB { phase - 180.0 * half_turns } else { last });
        magnitudes.push(db);
    }
    let phases = phases.iter().map(|phase| (phase * 10.0).round() / 10.0).collect();
    [magnitudes, phases].map(|values| Curve { step_hz: filter.fs / 2.0 / RESPONSE_POINTS as f64, values })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_delayed_mean_has_its_textbook_response() {
        let [magnitude, phase] =
            response(&FilterResponse { name: String::new(), fs: 360.0, delay: 1, taps: vec![0.5, 0.5] });
        assert_eq!(magnitude.points()[360].0, 90.0);
        assert!((magnitude.values[360] + 3.01).abs() < 0.01 && phase.values[360] == -135.0);
    }

    #[test]
    fn the_density_of_a_sine_peaks_at_its_frequency_and_sums_to_its_power() {
        let sine: Vec<f32> = (0..5000).map(|n| (TAU * 10.0 * f64::from(n) / 256.0).sin() as f32).collect();
        let curve = density(&sine, Hertz(256.0)).unwrap();
        assert_eq!(curve.points().into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0, 10.0);
        assert!((curve.values.iter().map(|db| 10f64.powf(db / 10.0) * curve.step_hz).sum::<f64>() - 0.5).abs() < 0.01);
    }
}
