//! The real recordings that examples are cut from.

use std::path::Path;

use anyhow::{Result, ensure};
use qrsbench_api::Algorithm;
use qrsbench_experiment::config::{DatasetConfig, NoiseKind};
use qrsbench_experiment::{LabelledLead, labelled_leads, leads_with_waves};
use qrsbench_network::TrainedOn;
use qrsbench_noise::Kind;
use qrsbench_robust::Robust;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::config::TrainConfig;
use crate::screening::screen;
use crate::strip::Strip;
use crate::task::Task;
use crate::track::Track;

/// The recordings of ECG and of noise that a [`TrainConfig`] names, in memory.
pub struct Corpus {
    /// Each dataset's tracks.
    datasets: Vec<Vec<Track>>,
    /// The same for the wave network, with the detector that finds their beats.
    strips: Vec<Vec<Strip>>,
    pub(crate) beat_finder: Option<Robust>,
    pub(crate) noises: Vec<Kind>,
    /// The records that were read and those that any base network learned from, as the weights file lists them.
    pub trained_on: Vec<TrainedOn>,
}

impl Corpus {
    /// Reads the recordings of `config` from the databases in the folder `data`.
    pub fn load(config: &TrainConfig, data: &Path) -> Result<Self> {
        let beat_finder = config.marks_waves().then(|| Robust::new(Default::default())).transpose()?;
        let mut corpus =
            Self { datasets: Vec::new(), strips: Vec::new(), beat_finder, noises: Vec::new(), trained_on: Vec::new() };
        for data in config.base()?.iter().flat_map(|base| &base.provenance.trained_on) {
            corpus.note(&data.dataset, &data.records);
        }
        for name in &config.noise {
            corpus.noises.push(NoiseKind::Nstdb(name.clone()).load(data, &mut Vec::new())?);
        }
        for dataset in &config.datasets {
            let leads = corpus.read(dataset, data)?;
            match &corpus.beat_finder {
                Some(detector) => corpus.strips.push(strips(&leads, &dataset.label, detector)?),
                None => corpus.datasets.push(leads.iter().map(Track::of).collect()),
            }
        }
        for dataset in &config.automatic {
            let leads = corpus.read(dataset, data)?;
            corpus.datasets.push(leads.iter().map(Track::of_automatic).collect::<Result<_>>()?);
        }
        // A wrong mark does the predictor no harm, as it only learns what lies between beats.
        if config.task == Task::Robust {
            corpus.datasets.iter_mut().flatten().for_each(screen);
        }
        if !config.noise.is_empty() {
            corpus.note("nstdb", &config.noise);
        }
        // Examples come from the generator behind the synthetic dataset, though not from its records.
        corpus.note("synthetic", &[]);
        Ok(corpus)
    }

    /// Any track. A dataset is drawn first, so that a large one does not crowd out the others.
    pub(crate) fn random_track(&self, rng: &mut impl Rng) -> Option<&Track> {
        self.datasets.choose(rng)?.choose(rng)
    }

    pub(crate) fn random_strip(&self, rng: &mut impl Rng) -> Option<&Strip> {
        self.strips.choose(rng)?.choose(rng)
    }

    fn read(&mut self, dataset: &DatasetConfig, data: &Path) -> Result<Vec<LabelledLead>> {
        let leads =
            if self.beat_finder.is_some() { leads_with_waves(dataset, data)? } else { labelled_leads(dataset, data)? };
        let records: Vec<String> = leads.iter().map(|lead| lead.record.clone()).collect();
        self.note(&dataset.name, &records);
        Ok(leads)
    }

    /// Adds `records` to those that were trained on.
    fn note(&mut self, dataset: &str, records: &[String]) {
        let index = self.trained_on.iter().position(|known| known.dataset == dataset).unwrap_or_else(|| {
            self.trained_on.push(TrainedOn { dataset: dataset.to_owned(), records: Vec::new() });
            self.trained_on.len() - 1
        });
        let known = &mut self.trained_on[index].records;
        for record in records {
            if !known.contains(record) {
                known.push(record.clone());
            }
        }
    }
}

fn strips(leads: &[LabelledLead], label: &str, detector: &Robust) -> Result<Vec<Strip>> {
    let mut strips: Vec<Strip> = leads.iter().map(|lead| Strip::of(lead, detector)).collect::<Result<_>>()?;
    strips.retain(|strip| !strip.beats.is_empty());
    ensure!(!strips.is_empty(), "{label} has no marks of waves to train on; name their file with `waves`");
    Ok(strips)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(keys: &str) -> Result<TrainConfig> {
        TrainConfig::parse(Path::new("t.yaml"), format!("{{steps: 1, {keys}}}").as_bytes())
    }

    #[test]
    fn the_data_of_a_base_network_count_as_trained_on() {
        let config = parse("detector: robust, start_from: small-base, dilations: [1, 2, 4, 8, 16, 1, 32]").unwrap();
        let trained_on = Corpus::load(&config, Path::new("")).unwrap().trained_on;
        let counts: Vec<_> = trained_on.iter().map(|data| (data.dataset.as_str(), data.records.len())).collect();
        assert_eq!(counts, [("ludb", 100), ("qtdb", 41), ("nstdb", 2), ("synthetic", 0)]);
    }

    #[test]
    fn a_base_network_that_does_not_fit_is_refused() {
        let error = |keys| parse(keys).err().unwrap().to_string();
        assert!(error("detector: robust, start_from: large-base").contains("needs `channels: 32`"));
        assert!(error("detector: robust, start_from: tiny").contains("small-base-2 or large-base-2"));
        assert!(error("detector: neural, start_from: small-base").contains("start_from"));
    }
}
