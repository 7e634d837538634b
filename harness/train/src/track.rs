//! A lead with its beats, in the form that examples are cut from.

use std::ops::Range;

use qrsbench_api::{Algorithm, Detector, Hertz, Trace};
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::resample::resample;
use qrsbench_experiment::LabelledLead;
use qrsbench_pan_tompkins::PanTompkins;
use qrsbench_records::Mark;
use qrsbench_score::{BeatClass, Protocol, Reference};

/// The rate at which recordings are kept and examples are put together.
pub const RATE: Hertz = Hertz(250.0);
/// Pan-Tompkins confirms an automatic mark if it finds a beat this close to it.
const AGREEMENT_MS: f64 = 70.0;
/// This many samples either side of a disputed automatic mark teach nothing.
const DISPUTE_SAMPLES: usize = 100;
/// The centre of a QRS is judged from the slopes within this many samples of it.
const CENTRE_REACH_SAMPLES: usize = 24;
/// A mark moves at most this many samples towards that centre.
const MAX_CENTRE_SHIFT_SAMPLES: usize = 16;
const CENTRE_ROUNDS: usize = 3;

/// A lead with its beats, at [`RATE`].
#[derive(Default)]
pub struct Track {
    pub samples: Vec<f32>,
    /// The centre of each QRS complex.
    pub beats: Vec<usize>,
    /// Where the marks cannot be trusted.
    pub unknown: Vec<Range<usize>>,
    /// The indices of the beats that are ventricular or paced.
    pub ventricular: Vec<usize>,
    /// The indices of the beats that are too noisy to be cut out.
    pub noisy: Vec<usize>,
}

impl Track {
    /// A recorded lead whose marks people made.
    pub fn of(labelled: &LabelledLead) -> Self {
        let LabelledLead { lead, marks, annotated, .. } = labelled;
        let samples = resample(&with_gaps_held(&lead.samples), lead.info.fs, RATE).to_vec();
        let moved = |sample: usize| at_track_rate(sample, lead.info.fs);

        let beats: Vec<Mark> = marks.beats().filter(|beat| moved(beat.sample) < samples.len()).collect();
        let is_ventricular = |beat: Mark| matches!(BeatClass::of(beat), Some(BeatClass::V | BeatClass::Q));
        let mut unknown = vec![0..moved(annotated.start), moved(annotated.end)..samples.len()];
        let flutter = flutter_episodes(&marks.marks, lead.samples.len());
        unknown.extend(flutter.iter().map(|episode| moved(episode.start)..moved(episode.end)));
        Self {
            beats: beats.iter().map(|beat| qrs_centre(&samples, moved(beat.sample))).collect(),
            unknown,
            noisy: Vec::new(),
            ventricular: (0..beats.len()).filter(|&index| is_ventricular(beats[index])).collect(),
            samples,
        }
    }

    /// A recorded lead whose marks a program made. They count only where Pan-Tompkins agrees with them.
    pub fn of_automatic(labelled: &LabelledLead) -> anyhow::Result<Self> {
        let fs = labelled.lead.info.fs;
        let found = PanTompkins::new(Default::default())?.detect(labelled.lead.signal(), &mut Trace::off())?;
        let found: Vec<usize> = found.iter().map(|beat| beat.sample).collect();
        let protocol = Protocol { window_ms: AGREEMENT_MS, ..Protocol::default() };
        let (_, mistakes) = Reference::complete(labelled.marks.clone(), fs).score_beats(&found, &protocol);

        let mut track = Self::of(labelled);
        for disputed in mistakes.false_beats.into_iter().chain(mistakes.missed_beats) {
            let sample = at_track_rate(disputed, fs);
            track.unknown.push(sample.saturating_sub(DISPUTE_SAMPLES)..sample + DISPUTE_SAMPLES);
        }
        Ok(track)
    }

    /// Removes the first `len` samples and their beats from a track that has nothing else marked.
    pub fn drop_start(&mut self, len: usize) {
        self.samples.drain(..len);
        self.beats = self.beats.iter().filter_map(|beat| beat.checked_sub(len)).collect();
    }

    pub fn is_known(&self, sample: usize) -> bool {
        !self.unknown.iter().any(|span| span.contains(&sample))
    }
}

/// Each missing sample takes the value of the one before it.
pub fn with_gaps_held(samples: &[f32]) -> Vec<f32> {
    let mut held = 0.0;
    let hold = |&sample: &f32| {
        if sample.is_finite() {
            held = sample;
        }
        held
    };
    samples.iter().map(hold).collect()
}

/// From each `[` to the next `]`: ventricular flutter or fibrillation, in which no beats are marked.
fn flutter_episodes(marks: &[Mark], len: usize) -> Vec<Range<usize>> {
    let end_after = |start: usize| marks[start..].iter().find(|mark| mark.symbol == ']').map_or(len, |end| end.sample);
    let starts = (0..marks.len()).filter(|&index| marks[index].symbol == '[');
    starts.map(|start| marks[start].sample..end_after(start)).collect()
}

fn at_track_rate(sample: usize, fs: Hertz) -> usize {
    RATE.sample_at(fs.seconds(sample))
}

/// The centre of the slopes near a mark. Databases put their marks on different parts of the QRS, and a network
/// that cannot tell which part is meant is unsure of every wide beat.
fn qrs_centre(samples: &[f32], mark: usize) -> usize {
    let mut centre = mark;
    for _ in 0..CENTRE_ROUNDS {
        centre = centre
            .saturating_add_signed(distance_to_slopes(samples, centre).round() as isize)
            .clamp(mark.saturating_sub(MAX_CENTRE_SHIFT_SAMPLES), mark + MAX_CENTRE_SHIFT_SAMPLES)
            .min(samples.len() - 1);
    }
    centre
}

/// How many samples after `centre` the slopes around it lie, on average. Steep and near ones count most.
fn distance_to_slopes(samples: &[f32], centre: usize) -> f32 {
    const SLOPE_SAMPLES: usize = 3;
    const ZERO_WEIGHT_SAMPLES: usize = 30;
    let (mut distances, mut weights) = (0.0, 0.0);
    for index in around(centre, CENTRE_REACH_SAMPLES, samples.len().saturating_sub(SLOPE_SAMPLES)) {
        let slope = samples[index + SLOPE_SAMPLES] - samples[index];
        let weight = slope.powi(2) * (ZERO_WEIGHT_SAMPLES - index.abs_diff(centre)) as f32;
        distances += weight * (index as f32 + SLOPE_SAMPLES as f32 / 2.0 - centre as f32);
        weights += weight;
    }
    distances / weights
}
