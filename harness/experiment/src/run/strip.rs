//! Short stretches of ECG that are stored with an outcome, so that a report needs no recordings.

use std::ops::Range;

use qrsbench_api::{Hertz, Point, Signal, Trace};
use qrsbench_records::Lead;
use qrsbench_score::{Mistakes, Reference};

use crate::detections::Detections;
use crate::stored::{Series, Strip};

const WORST_SECONDS: f64 = 8.0;
const MAX_POINTS: usize = 1000;

/// A lead with all that is known about its beats.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub lead: &'a Lead,
    /// The lead as the detector got it.
    pub given: Signal<'a>,
    pub reference: Option<&'a Reference>,
    pub found: &'a Detections,
    pub mistakes: &'a Mistakes,
}

impl Scene<'_> {
    /// The stretch with the most false and missed beats, if there are any.
    pub fn worst_stretch(&self) -> Option<Strip> {
        let fs = self.lead.info.fs;
        let mut errors = [&self.mistakes.false_beats[..], &self.mistakes.missed_beats].concat();
        errors.sort_unstable();
        // Half a second is left free on each side of the errors.
        let reach = fs.sample_at(WORST_SECONDS - 1.0);
        let errors_from = |first: usize| {
            let later = &errors[first..];
            &later[..later.partition_point(|&error| error < later[0] + reach)]
        };
        let densest = (0..errors.len()).rev().map(errors_from).max_by_key(|errors| errors.len())?;
        let middle = fs.seconds(densest[0].midpoint(densest[densest.len() - 1]));
        let start = (middle - WORST_SECONDS / 2.0).min(fs.seconds(self.lead.samples.len()) - WORST_SECONDS).max(0.0);
        self.strip(start..start + WORST_SECONDS, &Trace::off())
    }

    /// `None` if the lead ends before `seconds`.
    pub fn strip(&self, seconds: Range<f64>, trace: &Trace) -> Option<Strip> {
        let Lead { info, samples } = self.lead;
        let span = info.fs.sample_at(seconds.start)..info.fs.sample_at(seconds.end).min(samples.len());
        let Signal { samples: given, fs, .. } = self.given;
        let first = fs.sample_at(seconds.start);
        let shown = given.get(first..fs.sample_at(seconds.end).min(given.len())).filter(|shown| shown.len() > 1)?;
        let beats = || {
            self.reference
                .iter()
                .flat_map(|reference| reference.marks.beats())
                .filter(|beat| span.contains(&beat.sample))
        };
        let time = |sample: usize| span.contains(&sample).then(|| (info.fs.seconds(sample) * 1e4).round() / 1e4);
        let times = |samples: &[usize]| samples.iter().filter_map(|&sample| time(sample)).collect();
        let name = if info.unit.is_empty() { info.name.clone() } else { format!("{} ({})", info.name, info.unit) };
        let waves =
            self.found.waves.iter().flatten().flat_map(|waves| waves.marked()).filter(|mark| mark.0 != Point::R);
        let stage = |stage: &qrsbench_api::Stage| Series {
            threshold: stage.thresholds.first().map(|threshold| threshold.steps.clone()).unwrap_or_default(),
            ..series(stage.name.clone(), &stage.values, seconds.start, stage.fs)
        };
        Some(Strip {
            ecg: series(name, shown, fs.seconds(first), fs),
            reference: beats().filter_map(|beat| time(beat.sample)).collect(),
            symbols: beats().map(|beat| beat.symbol).collect(),
            detected: times(&self.found.beats),
            false_beats: times(&self.mistakes.false_beats),
            missed_beats: times(&self.mistakes.missed_beats),
            waves: waves.filter_map(|(point, sample)| Some((point.name().to_owned(), time(sample)?))).collect(),
            stages: trace.stages.iter().map(stage).collect(),
            filters: trace.filters.iter().map(Into::into).collect(),
        })
    }
}

/// Thins `values` to their extremes, so that peaks keep their height.
fn series(name: String, values: &[f32], start_s: f64, fs: Hertz) -> Series {
    let stride = values.len().div_ceil(MAX_POINTS).max(1);
    let finite = || values.iter().filter(|value| value.is_finite());
    let centre = finite().sum::<f32>() / finite().count() as f32;
    let extreme = |chunk: &[f32]| {
        chunk
            .iter()
            .copied()
            .filter(|value| value.is_finite())
            .max_by(|a, b| (a - centre).abs().total_cmp(&(b - centre).abs()))
    };
    let values = values.chunks(stride).map(extreme).collect();
    Series {
        name,
        start_s: start_s + fs.seconds(stride - 1) / 2.0,
        step_s: fs.seconds(stride),
        values,
        threshold: Vec::new(),
    }
}
