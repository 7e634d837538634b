//! What can be measured of one wave of the ECG, at the networks' rate.

use qrsbench_dsp::kernel::max_by;
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::stats::peak_to_peak;

use crate::shape::Shape;

/// A complex lies within about 130 ms of its peak, and its slopes one way are at least this share of those the other.
pub const REACH_SAMPLES: usize = 16;
const MIN_RETURN_SHARE: f32 = 0.3;
/// It stands out if, within about 250 ms, this quantile of the slopes is under this share of its steepest.
const SURROUNDINGS_SAMPLES: usize = 32;
const QUIET_QUANTILE: f32 = 0.25;
const QUIET_SHARE: f32 = 0.12;
/// It is sharp if, at its steepest slope, it would rise within about 20 ms.
const SHARP_RISE_SAMPLES: f32 = 2.6;
/// It is brief if it is not about 30 ms wide at this share of its height.
const MIN_WIDTH_SAMPLES: usize = 4;
const WIDTH_LEVEL: f32 = 0.45;
/// Another with this likeness repeats it.
const TWIN_LIKENESS: f32 = 0.87;
/// A T wave lies about 240 ms after its complex, has this share of its height as its RMS, and repeats with it.
const T_DELAY_SAMPLES: usize = 30;
const MIN_T_SHARE: f32 = 0.03;
const T_LIKENESS: f32 = 0.7;

/// A wave that goes out and comes back, unlike a step.
pub struct Complex<'a> {
    ecg: &'a [f32],
    pub sample: usize,
    near: &'a [f32],
    pub height: f32,
    steepest: f32,
}

impl<'a> Complex<'a> {
    pub fn at(ecg: &'a [f32], sample: usize) -> Option<Self> {
        let near: &[f32; 2 * REACH_SAMPLES + 1] = ecg.get(sample.checked_sub(REACH_SAMPLES)?..)?.first_chunk()?;
        let slopes: [f32; 2 * REACH_SAMPLES] = std::array::from_fn(|index| near[index + 1] - near[index]);
        let (up, down) = (max_by(&slopes, |slope| slope), max_by(&slopes, |slope| -slope));
        let complex = Self { ecg, sample, near, height: peak_to_peak(near), steepest: up.max(down) };
        (up.min(down) > MIN_RETURN_SHARE * complex.steepest).then_some(complex)
    }

    pub fn rises_within(&self, samples: f32) -> bool {
        self.height < samples * self.steepest
    }

    pub fn is_sharp(&self) -> bool {
        self.rises_within(SHARP_RISE_SAMPLES)
    }

    pub fn is_brief(&self) -> bool {
        let baseline = 0.5 * (self.near[0] + self.near[2 * REACH_SAMPLES]);
        self.near.iter().filter(|&sample| (sample - baseline).abs() > WIDTH_LEVEL * self.height).count()
            < MIN_WIDTH_SAMPLES
    }

    /// The waves of hum, tremor and flutter repeat too, but have no quiet moments between them.
    pub fn stands_out(&self) -> bool {
        let near = &self.ecg[around(self.sample, SURROUNDINGS_SAMPLES, self.ecg.len())];
        let slopes = near.iter().zip(&near[1..]).map(|(before, after)| (after - before).abs());
        let quiet = slopes.filter(|&slope| slope < QUIET_SHARE * self.steepest).count();
        quiet as f32 > QUIET_QUANTILE * near.len() as f32
    }

    pub fn repeats_near(&self, sample: usize, reach: usize) -> bool {
        let shape = Shape::slope_at(self.ecg, self.sample);
        let is_alike = |centre| Shape::slope_at(self.ecg, centre).likeness(&shape) > TWIN_LIKENESS;
        around(sample, reach, self.ecg.len()).any(is_alike)
    }

    pub fn shares_t_wave_with(&self, twin: usize) -> bool {
        let other = Shape::bulge_at(self.ecg, twin + T_DELAY_SAMPLES);
        self.t_wave().zip(other).is_some_and(|(own, other)| own.likeness(&other) > T_LIKENESS)
    }

    pub fn t_wave(&self) -> Option<Shape> {
        Shape::bulge_at(self.ecg, self.sample + T_DELAY_SAMPLES).filter(|wave| wave.rms() > MIN_T_SHARE * self.height)
    }
}
