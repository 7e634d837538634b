//! A lead with the onsets and ends of its waves.

use std::ops::Range;

use anyhow::Result;
use qrsbench_api::{Detector, Hertz, Point, Trace, Waves};
use qrsbench_dsp::resample::resample;
use qrsbench_experiment::LabelledLead;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::track::with_gaps_held;

/// Twice the network's rate, so that reshaping blurs little.
pub const RATE: Hertz = Hertz(500.0);
/// As long as the shortest recordings.
pub const SECONDS: f64 = 10.0;

/// A lead at [`RATE`].
pub struct Strip {
    pub samples: Vec<f32>,
    /// A row for each marked beat.
    pub beats: Vec<Waves>,
    /// The stretches in which every wave is marked.
    pub known: Vec<Range<usize>>,
}

impl Strip {
    /// Some databases mark only a few beats. `detector` shows where others lie between them.
    pub fn of(labelled: &LabelledLead, detector: &dyn Detector) -> Result<Self> {
        let (lead, fs) = (&labelled.lead, labelled.lead.info.fs);
        let samples = resample(&with_gaps_held(&lead.samples), fs, RATE).to_vec();
        let moved = |sample: usize| RATE.sample_at(fs.seconds(sample));
        let inside = |sample: usize| Some(moved(sample)).filter(|&sample| sample < samples.len());
        let mut beats: Vec<Waves> = labelled.marks.waves.iter().map(|waves| waves.map(inside)).collect();
        beats.retain(|waves| !span(waves).is_empty());

        let found: Vec<usize> =
            detector.detect(lead.signal(), &mut Trace::off())?.iter().map(|beat| moved(beat.sample)).collect();
        let mut known: Vec<Range<usize>> = Vec::new();
        for own in beats.iter().map(span) {
            match known.last_mut() {
                Some(last) if !found.iter().any(|beat| (last.end..own.start).contains(beat)) => last.end = own.end,
                _ => known.push(own),
            }
        }
        Ok(Self { samples, beats, known })
    }

    /// About ten seconds around a random marked beat.
    pub fn excerpt(&self, rng: &mut impl Rng) -> Self {
        let len = RATE.sample_at(SECONDS).min(self.samples.len());
        let centre = self.beats.choose(rng).map_or(0, |waves| span(waves).start);
        let start = centre.saturating_sub(len / 2).min(self.samples.len() - len);
        let kept = start..start + len;

        let is_whole = |waves: &&Waves| waves.marked().all(|(_, sample)| kept.contains(&sample));
        let beats: Vec<Waves> =
            self.beats.iter().filter(is_whole).map(|waves| waves.map(|sample| Some(sample - start))).collect();
        let marked = beats.first().map_or(0, |first| span(first).start)..beats.last().map_or(0, |last| span(last).end);
        let shifted = |sample: usize| sample.saturating_sub(start).min(marked.end).max(marked.start);
        let known = self.known.iter().map(|known| shifted(known.start)..shifted(known.end)).collect();
        Self { samples: self.samples[kept].to_vec(), beats, known }
    }
}

/// From a beat's first mark to its last.
pub fn span(waves: &Waves) -> Range<usize> {
    let samples = || waves.marked().map(|(_, sample)| sample);
    samples().min().unwrap_or(0)..samples().max().unwrap_or(0)
}

/// From one point of a beat to a later one.
pub fn between(waves: &Waves, from: Point, to: Point) -> Option<Range<usize>> {
    Some(waves[from]?..waves[to]?).filter(|span| !span.is_empty())
}
