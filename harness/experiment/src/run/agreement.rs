//! Scoring detectors against each other, where a record has no reference.

use qrsbench_api::Waves;
use qrsbench_records::Marks;
use qrsbench_score::{Protocol, Reference};

use super::inputs::Input;
use crate::stored::Outcome;

/// Agreement is worked out between this many detectors at most, as the pairs grow with the square.
pub const MAX_COMPARED: usize = 30;

/// A finished job. Its marks are kept only if they will be compared with those of other jobs.
pub struct Finished {
    pub outcome: Outcome,
    pub beats: Option<Vec<usize>>,
    /// With their reference.
    pub waves: Option<(Reference, Vec<Waves>)>,
}

/// Scores each detector against the earlier ones that met the same signal.
pub fn add(finished: &mut [Finished], inputs: &[Input], protocol: &Protocol) {
    let signal = |job: &Finished| (job.outcome.input, job.outcome.condition);
    finished.sort_by_key(|job| (signal(job), job.outcome.detector));
    for jobs in finished.chunk_by_mut(|a, b| signal(a) == signal(b)) {
        let Some(lead) = inputs[jobs[0].outcome.input].known_leads().first() else { continue };
        for earlier in 0..jobs.len() {
            let Some(beats) = &jobs[earlier].beats else { continue };
            let reference = Reference::complete(Marks::of_beats(beats.iter().copied()), lead.fs);
            let detector = jobs[earlier].outcome.detector;
            for later in &mut jobs[earlier + 1..] {
                if let Some(beats) = &later.beats {
                    later.outcome.agreement.push((detector, reference.score_beats(beats, protocol).0.counts));
                }
            }
        }
    }
}
