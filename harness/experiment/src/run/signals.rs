//! Getting a job's detections: from the store, or by making its signal and running the detector.

use std::sync::atomic::Ordering;

use anyhow::Result;
use qrsbench_api::{Signal, Trace};
use qrsbench_noise::{Noise, SignalSize, lead_seed};
use qrsbench_records::LeadInfo;
use qrsbench_records::files::sha256;

use super::Run;
use super::record::{LoadedLead, LoadedRecord};
use crate::contender::{Detections, Wanted};
use crate::plan::Runner;

/// A thread's last noise and noisy signal, which its next job most likely needs too.
#[derive(Default)]
pub struct Workbench {
    /// The leads' indices, the noise entry and the seed.
    noise_for: Option<(Vec<usize>, usize, u64)>,
    noises: Vec<Noise>,
    /// The condition, while `noise_for` stays the same.
    noisy_for: Option<usize>,
    noisy: Vec<Vec<f32>>,
}

impl Workbench {
    /// To be called between records.
    pub fn clear(&mut self) {
        (self.noise_for, self.noisy_for) = (None, None);
        self.noises.clear();
    }
}

impl LoadedRecord<'_> {
    /// The inner error is the job's failure; the outer one ends the run.
    pub fn detections(
        &self,
        run: &Run<'_>,
        runner: &Runner,
        leads: &[LeadInfo],
        condition: usize,
        wanted: Wanted,
        bench: &mut Workbench,
    ) -> Result<Result<Detections, String>> {
        let leads = match self.leads_of(leads) {
            Ok(leads) => leads,
            Err(why) => return Ok(Err(why)),
        };
        let key = self.key(run, runner, &leads, condition, wanted);
        if let Some(stored) = run.store.get(&key) {
            run.reused.fetch_add(1, Ordering::Relaxed);
            return Ok(Ok(stored));
        }
        run.computed.fetch_add(1, Ordering::Relaxed);
        let signals = self.signals(run, &leads, condition, bench);
        let found = signals.and_then(|signals| runner.contender.run(&signals, wanted, &mut Trace::off()));
        // A failure is not stored: its cause may be gone next time.
        if let Ok(found) = &found {
            found.warnings.iter().for_each(|warning| run.warn(format!("{}: {warning}", runner.contender.spec)));
            run.store.put(&key, found)?;
        }
        Ok(found)
    }

    /// Covers everything that the detections depend on, and nothing about scoring.
    fn key(&self, run: &Run<'_>, runner: &Runner, leads: &[&LoadedLead], condition: usize, wanted: Wanted) -> String {
        let condition = run.plan.conditions[condition];
        let mut parts = format!("{} {} {wanted:?}", run.tool_build, runner.fingerprint);
        for lead in leads {
            parts += &format!(" {:?} {}", lead.lead.info.fs, lead.checksum());
            if let Some((index, level)) = condition.noise {
                let noise = &run.plan.noises[index];
                let files: Vec<&String> = noise.files.iter().map(|file| &file.sha256).collect();
                let (seed, size) = (self.noise_seed(run, index, condition.seed, lead), self.size(run, lead));
                parts += &format!(" {seed} {:?} {files:?} {level:?} {size:?}", noise.config.kind);
            }
        }
        sha256(parts.as_bytes())
    }

    fn noise_seed(&self, run: &Run<'_>, noise: usize, seed: u64, lead: &LoadedLead) -> u64 {
        let description = run.plan.noises[noise].config.description();
        lead_seed(seed, &self.file.name, lead.lead.info.index, &description)
    }

    /// Measured at the dataset's own marks, whatever the config scores against, so that scoring never changes noise.
    fn size<'a>(&self, run: &Run<'_>, lead: &'a LoadedLead) -> &'a SignalSize {
        lead.size.get_or_init(|| {
            let info = &lead.lead.info;
            let annotator = self.dataset.database.and_then(|database| database.beats);
            let marks = match self.dataset.marks_file(self.file, annotator, Some(info)) {
                Some(path) => self.read_marks(run, &path, info).ok(),
                None => self.source.as_ref().and_then(|source| source.own_marks(info).ok()?),
            };
            SignalSize::of(&lead.lead, marks.as_ref())
        })
    }

    fn signals<'a>(
        &self,
        run: &Run<'_>,
        leads: &[&'a LoadedLead],
        condition: usize,
        bench: &'a mut Workbench,
    ) -> Result<Vec<Signal<'a>>, String> {
        let seed = run.plan.conditions[condition].seed;
        let Some((index, level)) = run.plan.conditions[condition].noise else {
            return Ok(leads.iter().map(|lead| lead.lead.signal()).collect());
        };
        let (noise, schedule) = (&run.plan.noises[index], run.plan.noises[index].config.schedule);
        let noise_for = Some((leads.iter().map(|lead| lead.lead.info.index).collect(), index, seed));
        if bench.noise_for != noise_for {
            bench.clear();
            for loaded in leads {
                let (info, len) = (&loaded.lead.info, loaded.lead.samples.len());
                if !schedule.reaches(len, info.fs) {
                    return Err(
                        "the record ends before the nst schedule's first noise, at 5 minutes; leave out `schedule`"
                            .to_owned(),
                    );
                }
                bench.noises.push(noise.kind.generate(
                    len,
                    info.fs,
                    info.index,
                    schedule,
                    self.noise_seed(run, index, seed, loaded),
                ));
            }
            bench.noise_for = noise_for;
        }
        if bench.noisy_for != Some(condition) {
            bench.noisy_for = None;
            bench.noisy.resize_with(leads.len(), Vec::new);
            for ((lead, noise), noisy) in leads.iter().zip(&bench.noises).zip(&mut bench.noisy) {
                noise
                    .add_to(&lead.lead.samples, self.size(run, lead), level, schedule, noisy)
                    .map_err(|error| error.to_string())?;
            }
            bench.noisy_for = Some(condition);
        }
        Ok(leads.iter().zip(&bench.noisy).map(|(lead, noisy)| Signal::new(noisy, lead.lead.info.fs)).collect())
    }
}
