#![doc = include_str!("../README.md")]
//!
//! ## Example
//!
//! ```
//! use qrsbench_api::{Algorithm, Delineator, Hertz, Point, Signal, Trace};
//! use qrsbench_wavelet::Wavelet;
//!
//! # let beat = |n: i32| (-((n % 360 - 180) as f32 / 5.0).powi(2)).exp() + 1e-4 * (n % 2) as f32;
//! # let samples: Vec<f32> = (0..3600).map(beat).collect();
//! // `samples` holds ten beats at 360 Hz, the first at sample 180.
//! let ecg = Signal::new(&samples, Hertz(360.0));
//! let waves = Wavelet::from_settings(&[("preset", "paper")])?.delineate(ecg, &mut Trace::off())?;
//! assert_eq!((waves.len(), waves[0][Point::R]), (10, Some(180)));
//! assert!(waves[0][Point::QrsOff].is_some_and(|end| (185..200).contains(&end)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![warn(missing_docs)]

mod beats;
mod cut;
mod lines;
mod marks;
mod origin;
mod params;
mod place;
mod qrs;
mod slope_pairs;
mod slow_waves;
mod steady;
mod steepest;
mod strength;
mod transform;
mod window;

pub use params::{Params, Thresholds, WaveSearch};
use qrsbench_api::{
    Algorithm, Beat, Delineator, DetectError, Detector, Origin, ParamError, Parameters, Point, Preset, Signal, Trace,
    Waves,
};
use qrsbench_dsp::resample::resample;
use qrsbench_dsp::review::drop_p_waves_in_fibrillation;

use self::marks::Marks;
use self::steady::SimilarBeats;
use self::transform::{QRS_SCALES, RATE, Transform};

/// The detector and delineator. Build it with [`Algorithm::new`] or [`Algorithm::from_settings`].
#[derive(Debug, Clone)]
pub struct Wavelet {
    params: Params,
}

impl Wavelet {
    fn find_waves(&self, ecg: Signal<'_>, trace: &mut Trace) -> Vec<Waves> {
        let p = &self.params;
        let samples = resample(ecg.samples, ecg.fs, RATE);
        let transform = Transform::of(&samples, QRS_SCALES);
        let beats = beats::find(ecg, &transform, p, trace);
        let mut marks: Vec<Marks> = beats.iter().map(|&beat| Marks::at(beat, ecg)).collect();
        let similar = SimilarBeats::of(&marks, &transform);

        // The paper's three steps. Each is followed by steadying, which the paper's limits switch off.
        marks.iter_mut().for_each(|marks| qrs::delineate(marks, &transform, p));
        similar.steady(&mut marks, &[Point::QrsOn, Point::QrsOff], Point::R, p.qrs_steady_ms);
        // Its memory can serve for the next transform.
        drop(transform);

        let slow = slow_waves::transform(&samples, &marks, p, trace);
        slow_waves::add_t_waves(&mut marks, &slow, p);
        similar.steady(&mut marks, &[Point::TOn, Point::T, Point::TOff], Point::R, p.t_steady_ms);

        slow_waves::add_p_waves(&mut marks, &slow, p);
        similar.steady(&mut marks, &[Point::POn, Point::POff], Point::P, p.p_steady_ms);

        let mut waves: Vec<Waves> = marks.iter().zip(beats).map(|(marks, beat)| marks.on_input(beat, ecg)).collect();
        if p.p_similarity > 0.0 {
            drop_p_waves_in_fibrillation(ecg, &mut waves, p.p_similarity);
        }
        waves
    }
}

impl Detector for Wavelet {
    fn detect(&self, signal: Signal<'_>, trace: &mut Trace) -> Result<Vec<Beat>, DetectError> {
        self.params.guard().run(signal, trace, |ecg, trace| {
            let transform = Transform::of(&resample(ecg.samples, ecg.fs, RATE), QRS_SCALES);
            beats::find(ecg, &transform, &self.params, trace)
        })
    }

    fn as_delineator(&self) -> Option<&dyn Delineator> {
        Some(self)
    }
}

impl Delineator for Wavelet {
    fn delineate(&self, signal: Signal<'_>, trace: &mut Trace) -> Result<Vec<Waves>, DetectError> {
        let mut beats = self.params.guard().run(signal, trace, |ecg, trace| self.find_waves(ecg, trace))?;
        Waves::put_in_order(&mut beats);
        Ok(beats)
    }
}

impl Algorithm for Wavelet {
    type Params = Params;

    const NAME: &'static str = "wavelet";
    const SUMMARY: &'static str =
        "Modulus maxima of a quadratic-spline wavelet transform; marks P, QRS and T (1995, 2004)";

    fn new(params: Params) -> Result<Self, ParamError> {
        params.check()?;
        Ok(Self { params })
    }

    fn idle(params: &Params) -> Vec<(&'static str, &'static [&'static str])> {
        params::idle(params)
    }

    fn origin(preset: &str) -> Option<Origin> {
        Some(origin::of(preset))
    }

    fn presets() -> Vec<Preset<Params>> {
        params::presets()
    }
}
