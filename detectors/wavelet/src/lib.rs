//! A wavelet detector and delineator after Li, Zheng and Tai (1995) and Martínez and others (2004).
//!
//! Each scale of the transform is the ECG's slope after more smoothing. A wave is a pair of opposite modulus maxima,
//! and its peak the zero between them. A QRS complex is a pair that can be followed across scales.
//!
#![doc = include_str!("../DEPARTURES.md")]

mod lines;
mod params;
mod qrs;
mod slow_waves;
mod transform;

pub use params::{Params, Thresholds};
use qrsbench_api::{Algorithm, Beat, Delineator, DetectError, Detector, ParamError, Parameters, Point, Preset, Signal, Trace, Waves};
use qrsbench_dsp::locate::main_peaks;
use qrsbench_dsp::resample::{original_sample, resample};

use self::transform::{RATE, Transform};

/// A beat's points on the transform's time axis, between samples.
#[derive(Debug, Clone, Copy, Default)]
struct Marks {
    points: [Option<f32>; Point::ALL.len()],
    t_shape: Option<qrsbench_api::TShape>,
}

impl Marks {
    fn get(&self, point: Point) -> Option<f32> {
        self.points[point as usize]
    }

    fn set(&mut self, point: Point, place: Option<f32>) {
        self.points[point as usize] = place;
    }
}

#[derive(Debug, Clone)]
pub struct Wavelet {
    params: Params,
}

impl Wavelet {
    fn find_beats(&self, ecg: Signal<'_>, transform: &Transform, trace: &mut Trace) -> Vec<Beat> {
        transform.show(trace);
        let pairs = lines::pairs(transform, &self.params, trace);
        let beats = lines::decide(ecg, pairs, &self.params, trace);
        main_peaks(ecg, beats.iter().map(|beat| beat.sample), self.params.locate_ms)
    }

    fn find_waves(&self, ecg: Signal<'_>, trace: &mut Trace) -> Vec<Waves> {
        let p = &self.params;
        let samples = resample(ecg.samples, ecg.fs, RATE);
        let transform = Transform::of(&samples, 4);
        let beats = self.find_beats(ecg, &transform, trace);
        let place = |beat: &Beat| (beat.sample as f64 * RATE.0 / ecg.fs.0) as f32 - Transform::OFFSET;
        let mut marks: Vec<Marks> = beats.iter().map(|beat| qrs::delineate(&transform, place(beat), p)).collect();
        drop(transform);
        slow_waves::delineate(&samples, &mut marks, p, trace);

        let on_input = |(marks, beat): (&Marks, &Beat)| {
            let mut waves = Waves::default();
            for point in Point::ALL {
                let sample = marks.get(point).map(|place| original_sample((place + Transform::OFFSET).into(), RATE, ecg.fs, ecg.len()));
                waves[point] = sample.map(|sample| if point < Point::R { sample.min(beat.sample) } else { sample.max(beat.sample) });
            }
            (waves[Point::R], waves.t_shape) = (Some(beat.sample), marks.t_shape);
            waves
        };
        marks.iter().zip(&beats).map(on_input).collect()
    }
}

impl Detector for Wavelet {
    fn detect(&self, signal: Signal<'_>, trace: &mut Trace) -> Result<Vec<Beat>, DetectError> {
        self.params.safeguards.run(signal, trace, |ecg, trace| {
            let transform = Transform::of(&resample(ecg.samples, ecg.fs, RATE), 4);
            self.find_beats(ecg, &transform, trace)
        })
    }

    fn as_delineator(&self) -> Option<&dyn Delineator> {
        Some(self)
    }
}

impl Delineator for Wavelet {
    fn delineate(&self, signal: Signal<'_>, trace: &mut Trace) -> Result<Vec<Waves>, DetectError> {
        self.params.safeguards.run(signal, trace, |ecg, trace| self.find_waves(ecg, trace))
    }
}

impl Algorithm for Wavelet {
    type Params = Params;

    const NAME: &'static str = "wavelet";
    const SUMMARY: &'static str = "Modulus maxima of a quadratic-spline wavelet transform; marks P, QRS and T (1995, 2004)";

    fn new(params: Params) -> Result<Self, ParamError> {
        params.check()?;
        Ok(Self { params })
    }

    fn presets() -> Vec<Preset<Params>> {
        params::presets()
    }
}
