//! What a job keeps to show its errors.

use qrsbench_api::Trace;
use qrsbench_records::catalogue::picks;
use qrsbench_score::Mistakes;
use qrsbench_score::causes::Cause;

use super::RecordJobs;
use crate::contender::Question;
use crate::detections::{Detections, Wanted};
use crate::plan::CLEAN;
use crate::run::inputs::Job;
use crate::run::references::References;
use crate::run::signals::SignalCache;
use crate::run::strip::Scene;
use crate::stored::{Outcome, Strip};

/// Of a large grid, only the first detectors keep strips of the ECG.
const MAX_WITH_STRIPS: usize = 30;

impl RecordJobs<'_> {
    /// Adds what shows why the job has its errors: their kinds, and strips of the signal.
    pub(super) fn explain(
        &self,
        job: Job,
        (found, references, mistakes): (&Detections, &References, &Mistakes),
        signals: &mut SignalCache,
        outcome: &mut Outcome,
    ) {
        let leads = self.record.leads(self.inputs[job.input].known_leads()).unwrap_or_default();
        let (Some(first), reference) = (leads.first(), references.beats.as_ref()) else { return };
        if let Some(reference) = reference.filter(|_| job.condition == CLEAN) {
            for cause in reference.causes(mistakes, &first.lead.samples, self.record.species().speed()) {
                outcome.causes.resize(Cause::FALSE.len() + Cause::MISSED.len(), 0);
                outcome.causes[cause as usize] += 1;
            }
        }
        let plan = self.record.run.plan;
        let is_shown =
            job.detector < MAX_WITH_STRIPS && plan.conditions[job.condition].has_strips(&plan.noises, plan.config.seed);
        let has_something = job.condition == CLEAN || *mistakes != Mistakes::default();
        if is_shown
            && has_something
            && let Ok(given) = signals.signals(&self.record, &leads, job.condition)
        {
            let scene = Scene { lead: &first.lead, given: given[0], reference, found, mistakes };
            outcome.worst = scene.worst_stretch();
            if job.condition == CLEAN {
                outcome.drawings = self.drawings(job, scene);
            }
        }
    }

    /// The strips that the config asks for.
    fn drawings(&self, job: Job, scene: Scene<'_>) -> Vec<Strip> {
        let mut strips = Vec::new();
        for drawing in &self.record.run.plan.config.drawings {
            if !drawing.records.iter().any(|asked| picks(asked, &self.record.file.name)) {
                continue;
            }
            let seconds = drawing.start_s..drawing.start_s + drawing.duration_s;
            let mut trace = Trace::within(seconds.clone());
            let traced = if drawing.stages { self.run_traced(job, &mut trace) } else { None };
            let scene = Scene { found: traced.as_ref().unwrap_or(scene.found), ..scene };
            strips.extend(scene.strip(seconds, &trace));
        }
        strips
    }

    /// Stages are not stored, so they take a run of their own.
    fn run_traced(&self, job: Job, trace: &mut Trace) -> Option<Detections> {
        let contender = self.record.run.plan.detectors[job.detector].contender()?;
        let leads = self.record.leads(self.inputs[job.input].known_leads()).ok()?;
        let signals: Vec<_> = leads.iter().map(|lead| lead.lead.signal()).collect();
        let question = Question {
            mv_per_unit: leads.first()?.mv_per_unit(),
            ..Question::new(Wanted::Waves, self.record.species())
        };
        contender.detect(&signals, question, trace).ok()
    }
}
