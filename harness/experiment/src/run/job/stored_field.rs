//! The jobs of the published field, whose counts are looked up.

use qrsbench_score::{BeatScore, Counts};

use super::RecordJobs;
use crate::peers::field;
use crate::plan::CLEAN;
use crate::run::inputs::Job;
use crate::stored::{Outcome, Scores};

impl RecordJobs<'_> {
    /// Only a clean signal of one lead has a key.
    pub(super) fn key(&self, job: Job) -> Option<String> {
        if job.condition != CLEAN {
            return None;
        }
        let of_input = || match self.record.leads(self.inputs[job.input].known_leads()).ok()?[..] {
            [lead] => Some(field::key(lead.checksum(), self.reference_beats(job.input)?)),
            _ => None,
        };
        self.keys[job.input].get_or_init(of_input).clone()
    }

    pub(super) fn field_outcome(&self, job: Job) -> Outcome {
        let (key, spec) = (self.key(job), &self.record.run.plan.study.detectors[job.detector].spec);
        let stored: Vec<_> =
            self.record.protocols.iter().map(|protocol| field::counts(key.as_deref(), protocol, spec)).collect();
        let scores = |counts: &Result<Counts, _>| Scores {
            beats: counts.ok().filter(|_| stored[0].is_ok()).map(|counts| BeatScore { counts, ..BeatScore::default() }),
            ..Scores::default()
        };
        Outcome {
            not_run: stored[0].err().map(str::to_owned),
            detections: stored[0].map_or(0, |counts| counts.tp + counts.fp) as usize,
            scores: stored.iter().map(scores).collect(),
            ..self.blank_outcome(job)
        }
    }
}
