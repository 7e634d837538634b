//! What a detector is asked for, and what it gives.

use std::ops::Range;

use qrsbench_api::{Assessment, Beat, Hertz, Point, Signal, Waves};
use qrsbench_dsp::resample::original_sample;

/// What a detector found in one signal.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Detections {
    /// The samples of the beats. They are strictly increasing, and inside the signal.
    pub beats: Vec<usize>,
    /// The waves of each beat. It is `None` if the detector marks no waves, or was not asked to.
    pub waves: Option<Vec<Waves>>,
    /// The time that the detector itself took.
    pub seconds: f64,
    /// What the user should know about this answer.
    pub warnings: Vec<String>,
    /// How sure the detector is of each beat, from 0 to 1, if it can tell and was asked.
    pub confidence: Option<Vec<f32>>,
    /// The stretches in which no ECG can be read, if the detector can tell and was asked.
    pub unreadable: Option<Vec<Range<usize>>>,
}

/// What a detector is asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// Only beats.
    Beats,
    /// Waves too, if the detector marks them.
    Waves,
}

impl Detections {
    pub(crate) fn of_beats(beats: Vec<Beat>) -> Self {
        Self { beats: beats.into_iter().map(|beat| beat.sample).collect(), ..Self::default() }
    }

    pub(crate) fn of_assessment(assessment: Assessment) -> Self {
        let (confidence, unreadable) = (Some(assessment.confidence), Some(assessment.unreadable));
        Self { confidence, unreadable, ..Self::of_beats(assessment.beats) }
    }

    pub(crate) fn of_waves(waves: Vec<Waves>) -> Self {
        let beats = waves.iter().filter_map(|waves| waves[Point::R]).collect();
        Self { beats, waves: Some(waves), ..Self::default() }
    }

    /// One row for each beat. Only R is marked if there are no waves.
    pub fn rows(&self) -> Vec<Waves> {
        self.waves.clone().unwrap_or_else(|| self.beats.iter().copied().map(Waves::at).collect())
    }

    /// Takes marks that count at `fs` to the rate of `original`.
    #[doc(hidden)]
    pub fn at_rate(mut self, fs: Hertz, original: Signal<'_>) -> Self {
        if fs != original.fs {
            let moved = |sample: usize| original_sample(sample as f64, fs, original.fs, original.len());
            self.beats.iter_mut().for_each(|beat| *beat = moved(*beat));
            self.beats.dedup();
            self.waves.iter_mut().flatten().for_each(|waves| *waves = waves.map(|sample| Some(moved(sample))));
        }
        self
    }

    pub(crate) fn has_same_marks(&self, other: &Self) -> bool {
        self.beats == other.beats && self.waves == other.waves
    }
}
