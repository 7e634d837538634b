//! After the jobs: trying the usual mistakes of wiring on each user's detector that has scored poorly.

use anyhow::Result;
use qrsbench_api::Signal;
use qrsbench_records::files::sha256;

use super::context::{Run, Trial};
use super::detect::{Request, cache_key};
use super::job::{RecordJobs, Unit};
use super::stored_marks;
use crate::contender::marks_file;
use crate::detections::{Detections, Wanted};
use crate::diagnosis::{self, Probe};
use crate::plan::{CLEAN, MarkSource};
use crate::stored::Answer;
use crate::wiring::Wiring;

/// The trials use at most this much of each record, and this much of all records together.
const MAX_RECORD_S: f64 = 600.0;
const MAX_TOTAL_S: f64 = 3600.0;
const MAX_RECORDS: usize = 40;

pub fn caution_about_poor_scores(run: &Run<'_>) -> Result<()> {
    for ((dataset, detector), trial) in run.take_trials() {
        if trial.counts.f1().is_some_and(|f1| f1 < diagnosis::POOR_F1) && !run.observer.is_cancelled() {
            let (name, label) = (&run.plan.study.detectors[detector].label, &run.plan.datasets[dataset].config.label);
            for finding in findings(run, dataset, detector, &trial)? {
                run.caution(format!("{name} on {label}: {finding}"));
            }
        }
    }
    Ok(())
}

/// Records from all over the dataset.
fn choose_records(trial: &Trial) -> impl Iterator<Item = usize> {
    let seconds: f64 = trial.records.values().map(|seconds| seconds.min(MAX_RECORD_S)).sum();
    let step = ((seconds / MAX_TOTAL_S).ceil() as usize).max(trial.records.len().div_ceil(MAX_RECORDS));
    trial.records.keys().copied().step_by(step)
}

fn findings(run: &Run<'_>, dataset: usize, detector: usize, trial: &Trial) -> Result<Vec<String>> {
    let planned = &run.plan.detectors[detector];
    let (mut probes, mut files, mut keys) = (Vec::new(), Vec::new(), String::new());
    let mut is_whole = true;
    for record in choose_records(trial) {
        let unit = Unit { dataset, record, conditions: CLEAN..CLEAN + 1, is_long: false };
        let jobs = RecordJobs::load(run, &unit);
        let Some((infos, reference)) = jobs.first_input(detector) else { continue };
        let (record, Ok(leads)) = (&jobs.record, jobs.record.leads(infos)) else { continue };
        let len = leads[0].lead.samples.len().min(infos[0].fs.sample_at(MAX_RECORD_S));
        is_whole &= len == leads[0].lead.samples.len();
        let mut reference = reference.clone();
        reference.marks.cut_at(len);
        match &planned.marks {
            MarkSource::Contender(contender) => {
                keys += &cache_key(
                    record,
                    &leads,
                    Request { contender, leads: infos, condition: CLEAN, wanted: Wanted::Beats },
                );
                keys += &format!("{:?} {:?}", reference.marks.marks, record.protocols[0]);
            }
            MarkSource::Field => {}
            MarkSource::Files(marks) => files.push(stored_marks::find_file(record, marks)?),
        }
        probes.push(Probe {
            leads: leads.iter().map(|lead| lead.lead.samples.iter().copied().take(len).collect()).collect(),
            fs: record.species().apparent_rate(infos[0].fs),
            mv_per_unit: leads[0].mv_per_unit(),
            protocol: record.protocols[0].clone(),
            reference,
        });
    }
    let records = run.plan.datasets[dataset].records.len();
    let place = match (probes.len() == records, is_whole) {
        (true, true) => String::new(),
        (_, true) => format!(" on {} of the records", probes.len()),
        (_, false) => format!(" on the first {MAX_RECORD_S} s of {} of the records", probes.len()),
    };

    let wiring = &planned.config.wiring;
    let Some(contender) = planned.contender() else {
        let read = |index: usize, wiring: &Wiring| marks_file::read(&files[index], wiring, probes[index].fs).ok();
        return Ok(diagnosis::diagnose(&probes, wiring, false, &read, &place).into_iter().collect());
    };
    // The trials run the detector, so they too are done only once.
    let key = sha256(format!("wiring {keys} {place}").as_bytes());
    if let Some(stored) = run.cache.get(&key) {
        return Ok(stored.found.warnings);
    }
    let ask = |index: usize, wiring: &Wiring| {
        let probe = &probes[index];
        let signals: Vec<Signal<'_>> = probe.leads.iter().map(|lead| Signal::new(lead, probe.fs)).collect();
        if run.observer.is_cancelled() { None } else { contender.ask(&signals, wiring, probe.mv_per_unit, false).ok() }
    };
    let warnings: Vec<String> = diagnosis::diagnose(&probes, wiring, true, &ask, &place).into_iter().collect();
    if !run.observer.is_cancelled() {
        let found = Detections { warnings: warnings.clone(), ..Detections::default() };
        run.store(&key, &Answer { found, dependencies: contender.dependencies(), varies: false })?;
    }
    Ok(warnings)
}
