//! The real recordings that examples are cut from.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use qrsbench_api::{Algorithm, Detector, Hertz, Trace};
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::resample::resample;
use qrsbench_experiment::config::NoiseKind;
use qrsbench_experiment::{LabelledLead, labelled_leads};
use qrsbench_network::TrainedOn;
use qrsbench_noise::Kind;
use qrsbench_pan_tompkins::PanTompkins;
use qrsbench_records::Mark;
use qrsbench_score::{BeatClass, Protocol, Reference};

use crate::TrainConfig;

/// The rate at which recordings are kept and examples put together.
pub const RATE: Hertz = Hertz(250.0);
/// Around a disputed automatic mark, this many samples teach nothing.
const DISPUTE: usize = 100;

/// A lead with its beats, at [`RATE`].
#[derive(Default)]
pub struct Track {
    pub samples: Vec<f32>,
    pub beats: Vec<usize>,
    /// Where the marks cannot be trusted.
    pub unknown: Vec<Range<usize>>,
    /// The indices of the beats that are ventricular or paced.
    pub ventricular: Vec<usize>,
}

pub struct Corpus {
    /// Each dataset's tracks. A dataset is drawn first, so that long records do not crowd out short ones.
    pub(crate) datasets: Vec<Vec<Track>>,
    pub(crate) noises: Vec<Kind>,
    pub trained_on: Vec<TrainedOn>,
}

impl Corpus {
    pub fn load(config: &TrainConfig, data: &Path) -> Result<Self> {
        let noises = config.noise.iter().map(|name| NoiseKind::Nstdb(name.clone()).load(data, &mut Vec::new()));
        let mut corpus = Self { datasets: Vec::new(), noises: noises.collect::<Result<_>>()?, trained_on: Vec::new() };
        let trusted = config.datasets.iter().map(|dataset| (dataset, false));
        for (dataset, automatic) in trusted.chain(config.automatic.iter().map(|dataset| (dataset, true))) {
            let leads = labelled_leads(dataset, data)?;
            corpus.note(&dataset.name, leads.iter().map(|lead| &lead.record));
            corpus.datasets.push(leads.iter().map(|lead| track(lead, automatic)).collect::<Result<_>>()?);
        }
        if !config.noise.is_empty() {
            corpus.note("nstdb", config.noise.iter());
        }
        // Examples come from the generator behind the synthetic dataset, though not from its records.
        corpus.note("synthetic", [].iter());
        Ok(corpus)
    }

    fn note<'a>(&mut self, dataset: &str, records: impl Iterator<Item = &'a String>) {
        if self.trained_on.iter().all(|known| known.dataset != dataset) {
            self.trained_on.push(TrainedOn { dataset: dataset.to_owned(), records: Vec::new() });
        }
        if let Some(known) = self.trained_on.iter_mut().find(|known| known.dataset == dataset) {
            known.records.extend(records.cloned());
            known.records.dedup();
        }
    }
}

fn track(labelled: &LabelledLead, automatic: bool) -> Result<Track> {
    let LabelledLead { lead, marks, annotated, .. } = labelled;
    let finite: Vec<f32> = lead.samples.iter().map(|&sample| if sample.is_finite() { sample } else { 0.0 }).collect();
    let samples = resample(&finite, lead.info.fs, RATE).to_vec();
    let moved = |sample: usize| RATE.sample_at(lead.info.fs.seconds(sample));
    let mut unknown = vec![0..moved(annotated.start), moved(annotated.end)..samples.len()];
    if automatic {
        let found = PanTompkins::new(Default::default())?.detect(lead.signal(), &mut Trace::off())?;
        let found: Vec<usize> = found.iter().map(|beat| beat.sample).collect();
        let protocol = Protocol { window_ms: 70.0, ..Protocol::default() };
        let (_, mistakes) = Reference::complete(marks.clone(), lead.info.fs).score_beats(&found, &protocol);
        let disputed = mistakes.false_beats.into_iter().chain(mistakes.missed_beats).map(moved);
        unknown.extend(disputed.map(|sample| sample.saturating_sub(DISPUTE)..sample + DISPUTE));
    }
    let beats: Vec<Mark> = marks.beats().filter(|beat| moved(beat.sample) < samples.len()).collect();
    let is_ventricular = |&index: &usize| matches!(BeatClass::of(beats[index]), Some(BeatClass::V | BeatClass::Q));
    let ventricular = (0..beats.len()).filter(is_ventricular).collect();
    Ok(Track {
        beats: beats.iter().map(|beat| qrs_centre(&samples, moved(beat.sample))).collect(),
        samples,
        unknown,
        ventricular,
    })
}

/// The centre of the slopes near a mark. Databases put their marks on different parts of the QRS, and a network
/// that cannot tell which is unsure of every wide beat.
fn qrs_centre(samples: &[f32], mark: usize) -> usize {
    const REACH: usize = 24;
    (0..3).fold(mark, |centre, _| {
        let near = around(centre, REACH, samples.len().saturating_sub(3));
        let weight =
            |index: usize| (samples[index + 3] - samples[index]).powi(2) * (REACH + 6 - index.abs_diff(centre)) as f32;
        let shift = near.clone().map(|index| weight(index) * (index as f32 + 1.5 - centre as f32)).sum::<f32>()
            / near.map(weight).sum::<f32>();
        centre
            .saturating_add_signed(shift.round() as isize)
            .clamp(mark.saturating_sub(REACH * 2 / 3), mark + REACH * 2 / 3)
            .min(samples.len() - 1)
    })
}
