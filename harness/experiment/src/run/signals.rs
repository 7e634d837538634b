//! Making the signal of a job: clean, or with its noise.

use qrsbench_api::Signal;
use qrsbench_noise::{Noise, Strength};

use super::failure::Failure;
use super::record::{LoadedLead, LoadedRecord};
use crate::plan::{Change, LoadedNoise};

/// A thread's last noise and noisy signal, which its next job most likely needs too. It serves one record.
#[derive(Default)]
pub struct SignalCache {
    noise_key: Option<NoiseKey>,
    /// One for each lead.
    noises: Vec<Noise>,
    /// The level at which `noisy` holds those noises.
    level: Option<Strength>,
    noisy: Vec<Vec<f32>>,
}

#[derive(PartialEq)]
struct NoiseKey {
    leads: Vec<usize>,
    noise: usize,
    seed: u64,
}

impl SignalCache {
    /// Forgets the last record, and keeps the memory for the next.
    pub fn clear(&mut self) {
        self.noise_key = None;
        self.level = None;
        self.noises.clear();
    }

    /// `leads` under the plan's condition of this index.
    pub fn signals<'a>(
        &'a mut self,
        record: &LoadedRecord<'_>,
        leads: &[&'a LoadedLead],
        condition: usize,
    ) -> Result<Vec<Signal<'a>>, Failure> {
        let plan = record.run.plan;
        let condition = plan.conditions[condition];
        let Some((index, level)) = condition.noise.filter(|_| !record.holds_noise) else {
            return Ok(leads.iter().map(|lead| lead.lead.signal()).collect());
        };
        let noise = &plan.noises[index];
        let key = NoiseKey {
            leads: leads.iter().map(|lead| lead.lead.info.index).collect(),
            noise: index,
            seed: condition.seed,
        };
        if self.noise_key.as_ref() != Some(&key) {
            self.clear();
            self.generate(record, leads, noise, condition.seed)?;
            self.noise_key = Some(key);
        }
        if self.level != Some(level) {
            self.level = None;
            self.disturb(record, leads, noise, level, condition.seed)?;
            self.level = Some(level);
        }
        let rate = |lead: &LoadedLead| condition.rate(&plan.noises, lead.lead.info.fs);
        Ok(leads.iter().zip(&self.noisy).map(|(lead, noisy)| Signal::new(noisy, rate(lead))).collect())
    }

    fn generate(
        &mut self,
        record: &LoadedRecord<'_>,
        leads: &[&LoadedLead],
        noise: &LoadedNoise,
        seed: u64,
    ) -> Result<(), Failure> {
        let Change::Added(kind, schedule) = &noise.change else { return Ok(()) };
        for loaded in leads {
            let (info, len) = (&loaded.lead.info, loaded.lead.samples.len());
            if !schedule.reaches(len, info.fs) {
                return Err(Failure::EndsBeforeNoise);
            }
            let seed = record.noise_seed(loaded, noise, seed);
            self.noises.push(kind.generate(len, info.fs, info.index, *schedule, seed));
        }
        Ok(())
    }

    fn disturb(
        &mut self,
        record: &LoadedRecord<'_>,
        leads: &[&LoadedLead],
        noise: &LoadedNoise,
        level: Strength,
        seed: u64,
    ) -> Result<(), Failure> {
        self.noisy.resize_with(leads.len(), Vec::new);
        for (index, (lead, noisy)) in leads.iter().zip(&mut self.noisy).enumerate() {
            match noise.change {
                Change::Added(_, schedule) => {
                    self.noises[index].add_to(&lead.lead.samples, record.signal_size(lead), level, schedule, noisy)?;
                }
                Change::Degraded(degradation) => {
                    *noisy = degradation.apply(lead.lead.signal(), level.value, record.noise_seed(lead, noise, seed));
                    record.dataset.config.gaps.apply(noisy);
                }
            }
        }
        Ok(())
    }
}
