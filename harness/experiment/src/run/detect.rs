//! Getting a detector's answer for one signal: from the cache, or by running it.

use qrsbench_api::Trace;
use qrsbench_records::LeadInfo;
use qrsbench_records::files::sha256;

use super::failure::Failure;
use super::record::{LoadedLead, LoadedRecord};
use super::signals::SignalCache;
use crate::contender::{Contender, Question};
use crate::detections::{Detections, Wanted};
use crate::stored::{Answer, StoredBeats};

/// One question to one detector.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub contender: &'a Contender,
    pub leads: &'a [LeadInfo],
    pub condition: usize,
    pub wanted: Wanted,
}

pub fn detections(
    record: &LoadedRecord<'_>,
    request: Request<'_>,
    signals: &mut SignalCache,
) -> Result<(Detections, StoredBeats), Failure> {
    let (run, spec) = (record.run, &request.contender.spec);
    let leads = record.leads(request.leads)?;
    let key = cache_key(record, &leads, request);
    let answer = match run.cache.get(&key) {
        Some(stored) => {
            run.count(|stats| stats.reused += 1);
            if request.contender.is_opaque() {
                run.note_unseen_files(&spec.name);
            }
            stored
        }
        None => {
            run.count(|stats| stats.computed += 1);
            // A failure is not stored: its cause may be gone next time.
            let answer = compute(record, &leads, request, signals)?;
            run.store(&key, &answer)?;
            answer
        }
    };

    answer.found.warnings.iter().for_each(|warning| run.warn(format!("{spec}: {warning}")));
    if let Some(dependencies) = &answer.dependencies {
        run.note_dependencies(spec, dependencies);
    }
    if answer.varies {
        run.caution(format!(
            "{spec} gave two different answers to the same signal, so its scores are not repeatable. Give its random \
             numbers a fixed seed, and keep no state between calls."
        ));
    }
    let stored = StoredBeats::new(&key, &answer.found.beats);
    Ok((answer.found, stored))
}

fn compute(
    record: &LoadedRecord<'_>,
    leads: &[&LoadedLead],
    request: Request<'_>,
    signals: &mut SignalCache,
) -> Result<Answer, Failure> {
    let contender = request.contender;
    let signals = signals.signals(record, leads, request.condition)?;
    let question = Question { mv_per_unit: leads[0].mv_per_unit(), ..Question::new(request.wanted, record.species()) };
    let detect = || contender.detect(&signals, question, &mut Trace::off());
    let found = detect()?;
    let varies = record.run.takes_repeat(&contender.spec) && detect().is_ok_and(|again| !again.has_same_marks(&found));
    let found = found.at_rate(signals[0].fs, leads[0].lead.signal());
    Ok(Answer { found, dependencies: contender.dependencies(), varies })
}

/// It covers all that is known beforehand to decide the detections, and nothing about scoring.
pub fn cache_key(record: &LoadedRecord<'_>, leads: &[&LoadedLead], request: Request<'_>) -> String {
    let (run, contender) = (record.run, request.contender);
    let condition = run.plan.conditions[request.condition];
    let mut parts =
        format!("{} {} {:?}", contender.surroundings(&run.tool_build), contender.fingerprint, request.wanted);
    for lead in leads {
        parts += &format!(" {:?} {:?} {} {}", lead.lead.info.fs, record.species(), lead.mv_per_unit(), lead.checksum());
        if let Some((index, level)) = condition.noise {
            let noise = &run.plan.noises[index];
            let files: Vec<&String> = noise.files.iter().map(|file| &file.sha256).collect();
            let (seed, size) = (record.noise_seed(lead, noise, condition.seed), record.signal_size(lead));
            parts += &format!(" {seed} {:?} {files:?} {level:?} {size:?}", noise.config.disturbance);
            if noise.config.noise().is_none() {
                parts += &format!(" {:?}", record.dataset.config.gaps);
            }
        }
    }
    sha256(parts.as_bytes())
}
