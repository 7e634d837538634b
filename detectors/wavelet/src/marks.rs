//! A beat's points while they are being found.

use qrsbench_api::{Beat, Point, Signal, TShape, Waves};
use qrsbench_dsp::resample::original_sample;

use crate::transform::{RATE, Transform};

/// A beat's points on the transform's time axis, between samples.
#[derive(Debug, Clone, Copy, Default)]
pub struct Marks {
    points: [Option<f32>; Point::ALL.len()],
    pub t_shape: Option<TShape>,
}

impl Marks {
    /// A beat of `ecg`, with only R marked.
    pub fn at(beat: Beat, ecg: Signal<'_>) -> Self {
        let mut marks = Self::default();
        marks.set(Point::R, Some((beat.sample as f64 * RATE.0 / ecg.fs.0) as f32 - Transform::OFFSET));
        marks
    }

    pub fn get(&self, point: Point) -> Option<f32> {
        self.points[point as usize]
    }

    pub fn set(&mut self, point: Point, place: Option<f32>) {
        self.points[point as usize] = place;
    }

    pub fn r(&self) -> f32 {
        self.get(Point::R).unwrap_or(0.0)
    }

    /// The onset of the QRS complex, or R where that is not marked.
    pub fn qrs_onset(&self) -> f32 {
        self.get(Point::QrsOn).unwrap_or(self.r())
    }

    /// The end of the QRS complex, or R where that is not marked.
    pub fn qrs_end(&self) -> f32 {
        self.get(Point::QrsOff).unwrap_or(self.r())
    }

    /// The latest of its marks.
    pub fn end(&self) -> f32 {
        self.points.iter().flatten().copied().fold(self.r(), f32::max)
    }

    /// The marks on the time axis of `ecg`, with R at `beat`.
    pub fn on_input(&self, beat: Beat, ecg: Signal<'_>) -> Waves {
        let on_input = |place: f32| original_sample((place + Transform::OFFSET).into(), RATE, ecg.fs, ecg.len());
        let mut waves = Waves::default();
        for point in Point::ALL {
            waves[point] = self.get(point).map(on_input);
        }
        (waves[Point::R], waves.t_shape) = (Some(beat.sample), self.t_shape);
        waves
    }
}
