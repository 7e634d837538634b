//! Taking out mains hum where it is strong enough to matter.

use std::f64::consts::TAU;

use qrsbench_api::{Hertz, Millis};

use crate::Buffer;
use crate::kernel::{dot, update};
use crate::stats::{median, peak_to_peak};

/// Short enough to follow a drifting frequency, long enough to leave the QRS alone.
const WINDOW: Millis = Millis(400.0);
const PROBES: usize = 7;
/// Hum is heavy when its amplitude is this share of the range of a window; a pure sine has 0.5.
const HEAVY: f32 = 0.08;
const HARMONICS: usize = 3;
/// A harmonic that aliases to below this is left, as removing it would cut into the ECG.
const MIN_REMOVED_HZ: f64 = 15.0;

/// The two mains frequencies at one sampling rate.
pub struct Mains {
    fs: Hertz,
    fundamentals: Vec<Tone>,
}

impl Mains {
    pub fn at(fs: Hertz) -> Self {
        Self { fs, fundamentals: [50.0, 60.0].into_iter().filter_map(|hz| Tone::new(hz, fs)).collect() }
    }

    pub fn remove_heavy_hum(&self, x: &mut [f32]) {
        for fundamental in &self.fundamentals {
            if x.len() >= fundamental.hann.len() && fundamental.is_heavy(x) {
                let harmonics = (1..=HARMONICS).filter_map(|k| Tone::new(k as f64 * fundamental.hz, self.fs));
                harmonics.for_each(|tone| tone.subtract(x));
            }
        }
    }
}

/// Fits one frequency to a Hann-weighted window. About the window's centre the two phases are orthogonal.
struct Tone {
    hz: f64,
    hann: Vec<f32>,
    /// The cosine and the sine, each with the weights that measure its amplitude.
    phases: [(Vec<f32>, Vec<f32>); 2],
}

impl Tone {
    fn new(hz: f64, fs: Hertz) -> Option<Self> {
        if (hz - (hz / fs.0).round() * fs.0).abs() < MIN_REMOVED_HZ {
            return None;
        }
        let len = fs.window(WINDOW) / 2 * 2;
        let hann: Vec<f32> = oscillation(TAU / len as f64, len).map(|(cos, _)| 0.5 + 0.5 * cos).collect();
        let (cos, sin): (Vec<f32>, Vec<f32>) = oscillation(TAU * hz / fs.0, len).unzip();
        let phases = [cos, sin].map(|wave| {
            let weighted: Vec<f32> = wave.iter().zip(&hann).map(|(wave, hann)| wave * hann).collect();
            // At half the sampling rate one phase vanishes.
            let energy = dot(&weighted, &wave).max(1e-3);
            (wave, weighted.iter().map(|weight| weight / energy).collect())
        });
        Some(Self { hz, hann, phases })
    }

    fn amplitudes(&self, window: &[f32]) -> [f32; 2] {
        [0, 1].map(|phase| dot(window, &self.phases[phase].1))
    }

    fn is_heavy(&self, x: &[f32]) -> bool {
        let len = self.hann.len();
        let mut shares: [f32; PROBES] = std::array::from_fn(|probe| {
            let window = &x[(x.len() - len) * probe / (PROBES - 1)..][..len];
            let [cos, sin] = self.amplitudes(window);
            let range = peak_to_peak(window);
            if range > 0.0 { (cos * cos + sin * sin).sqrt() / range } else { 0.0 }
        });
        median(&mut shares) > HEAVY
    }

    /// Blends the fits of half-overlapping windows, which leaves no hum at the ends as a filter would.
    fn subtract(&self, x: &mut [f32]) {
        let len = self.hann.len();
        let (mut hum, mut weight) = (Buffer::zeroed(x.len()), Buffer::zeroed(x.len()));
        for start in (0..x.len() - len).step_by(len / 2).chain([x.len() - len]) {
            let [cos, sin] = self.amplitudes(&x[start..start + len]);
            let fit = self.phases[0].0.iter().zip(&self.phases[1].0).map(|(c, s)| cos * c + sin * s);
            for ((hum, fit), hann) in hum[start..].iter_mut().zip(fit).zip(&self.hann) {
                *hum += hann * fit;
            }
            update(&mut weight[start..start + len], &self.hann, |weight, hann| weight + hann);
        }
        update(&mut hum, &weight, |hum, weight| hum / weight.max(f32::MIN_POSITIVE));
        update(x, &hum, |sample, hum| sample - hum);
    }
}

/// `len` values of (cos, sin), `step` radians apart and at phase zero in the middle.
fn oscillation(step: f64, len: usize) -> impl Iterator<Item = (f32, f32)> {
    let (turn_sin, turn_cos) = step.sin_cos();
    let first = (-step * (len - 1) as f64 / 2.0).sin_cos();
    let turned =
        move |&(sin, cos): &(f64, f64)| Some((sin * turn_cos + cos * turn_sin, cos * turn_cos - sin * turn_sin));
    std::iter::successors(Some(first), turned).take(len).map(|(sin, cos)| (cos as f32, sin as f32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hum_goes_right_to_the_ends_and_a_slow_wave_stays() {
        for (fs, hz) in [(100.0, 50.0), (128.0, 60.0), (360.0, 50.1), (1000.0, 59.9)] {
            let tone = |hz: f64, n: usize| (TAU * hz * n as f64 / fs + 1.0).sin() as f32;
            let mut x: Vec<f32> = (0..3001).map(|n| tone(3.0, n) + 2.0 * tone(hz, n)).collect();
            Mains::at(Hertz(fs)).remove_heavy_hum(&mut x);
            let worst = x.iter().enumerate().map(|(n, x)| (x - tone(3.0, n)).abs()).fold(0.0, f32::max);
            assert!(worst < 0.3, "{hz} Hz at {fs} Hz leaves {worst}");
        }
    }
}
