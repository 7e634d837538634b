//! Scoring one job's detections.

use qrsbench_api::Waves;
use qrsbench_noise::derive_seed;
use qrsbench_score::{Comparison, Mistakes, Protocol, Reference, WaveLead};

use super::agreement::Finished;
use super::record::LoadedRecord;
use super::references::References;
use crate::detections::Detections;
use crate::plan::CLEAN;
use crate::stored::{Outcome, ReferenceKind, Scores, WINDOWS_MS};

/// Fills in the outcome's scores, and returns the mistakes under the first protocol. The lead has `len` samples.
pub fn score(
    record: &LoadedRecord<'_>,
    found: &Detections,
    references: &References,
    len: Option<usize>,
    outcome: &mut Outcome,
) -> Mistakes {
    let plan = record.run.plan;
    let protocols = &record.protocols;
    let is_ranked = !plan.detectors[outcome.detector].config.comparison;
    let beats = if is_ranked { references.beats.as_ref() } else { None };
    let seed = sample_seed(record, outcome);
    let len = len.unwrap_or(usize::MAX);

    let mut first_comparison = None;
    for protocol in protocols {
        warn_if_too_short(record, outcome, protocol);
        let comparison = beats.map(|beats| compare(beats, found, len, protocol, seed));
        let mut scores = comparison.as_ref().map(beat_scores).unwrap_or_default();
        scores.rhythms =
            comparison.as_ref().map(|comparison| comparison.by_rhythm(&references.rhythms)).unwrap_or_default();
        scores.left_out_s = beats
            .map(|beats| beats.left_out_s(protocol, beats.fs.sample_at(outcome.duration_s)))
            .filter(|&seconds| seconds > 0.0);
        if let Some(waves) = wave_reference(found, references).filter(|_| protocol.wave_lead == WaveLead::Each) {
            score_waves(waves, found.waves.as_deref().unwrap_or_default(), protocol, seed, &mut scores);
        }
        outcome.scores.push(scores);
        first_comparison = first_comparison.or(comparison);
    }

    let (Some(beats), Some(comparison)) = (beats, first_comparison) else { return Mistakes::default() };
    if outcome.condition == CLEAN {
        let (first, speed) = (&protocols[0], record.species().speed());
        let (beats, found) = beats.ending_with(&found.beats, len, first);
        let counts_within = |ms: f64| beats.score_beats(&found, &first.standard_within(ms / speed)).0.counts;
        outcome.by_window = WINDOWS_MS.map(counts_within).to_vec();
        outcome.precision = Some(beats.precision(&found, outcome.duration_s, first, speed));
        caution_about_unmarked_ends(record, &comparison);
    }
    comparison.mistakes
}

/// The lead has `len` samples, and `seed` is the job's [`sample_seed`].
pub fn compare(reference: &Reference, found: &Detections, len: usize, protocol: &Protocol, seed: u64) -> Comparison {
    let (reference, found) = reference.ending_with(&found.beats, len, protocol);
    with_sample(&reference, protocol, seed, |reference| reference.compare(&found, protocol))
}

/// Finding nothing is also missing every wave, or a delineator could hide its worst records.
pub fn wave_reference<'a>(found: &Detections, references: &'a References) -> Option<&'a Reference> {
    references.waves.as_ref().filter(|_| found.waves.is_some() || found.beats.is_empty())
}

fn score_waves(reference: &Reference, marks: &[Waves], protocol: &Protocol, seed: u64, scores: &mut Scores) {
    let scored = with_sample(reference, protocol, seed, |reference| reference.compare_waves(marks, protocol));
    (scores.waves, scores.intervals) = (scored.points.to_vec(), scored.intervals.to_vec());
}

/// Scores the waves under the protocols that look at all leads. A reference that several leads share counts once.
pub fn score_nearest_waves(record: &LoadedRecord<'_>, finished: &mut [Finished]) {
    let contest = |job: &Finished| (job.outcome.detector, job.outcome.condition);
    finished.sort_by_key(|job| (contest(job), job.outcome.input));
    for jobs in finished.chunk_by_mut(|a, b| contest(a) == contest(b)) {
        let leads: Vec<Option<(Reference, Vec<Waves>)>> = jobs.iter_mut().map(|job| job.waves.take()).collect();
        for (index, job) in jobs.iter_mut().enumerate() {
            let Some((reference, _)) = &leads[index] else { continue };
            if leads[..index].iter().flatten().any(|(earlier, _)| earlier.marks.waves == reference.marks.waves) {
                continue;
            }
            let at_same_rate = leads.iter().flatten().filter(|(other, _)| other.fs == reference.fs);
            let marks: Vec<Waves> = at_same_rate.flat_map(|(_, marks)| marks).copied().collect();
            let seed = sample_seed(record, &job.outcome);
            for (protocol, scores) in record.protocols.iter().zip(&mut job.outcome.scores) {
                if protocol.wave_lead == WaveLead::Nearest {
                    score_waves(reference, &marks, protocol, seed, scores);
                }
            }
        }
    }
}

pub fn sample_seed(record: &LoadedRecord<'_>, outcome: &Outcome) -> u64 {
    derive_seed(record.run.plan.conditions[outcome.condition].seed, &[&record.file.name, "sample"])
}

/// Calls `score` with the part of `reference` that the protocol samples, which is usually all of it.
fn with_sample<T>(reference: &Reference, protocol: &Protocol, seed: u64, score: impl FnOnce(&Reference) -> T) -> T {
    score(reference.sampled(protocol, seed).as_ref().unwrap_or(reference))
}

fn beat_scores(comparison: &Comparison) -> Scores {
    Scores {
        beats: Some(comparison.score),
        blind: comparison.longest_blind_stretch(),
        phantom: comparison.longest_phantom_stretch(),
        rhythm: Some(comparison.rhythm_error()),
        ..Scores::default()
    }
}

fn warn_if_too_short(record: &LoadedRecord<'_>, outcome: &Outcome, protocol: &Protocol) {
    if protocol.start_s > 0.0 && protocol.start_s >= outcome.duration_s && outcome.failure.is_none() {
        let label = &record.dataset.config.label;
        record.run.warn(format!("{label} has records that end before scoring starts, at {} s", protocol.start_s));
    }
}

fn caution_about_unmarked_ends(record: &LoadedRecord<'_>, comparison: &Comparison) {
    // A mask has already said which parts were not marked.
    let is_masked = record.dataset.config.mask_column.is_some();
    if is_masked || !matches!(record.dataset.reference, ReferenceKind::Expert | ReferenceKind::Supplied) {
        return;
    }
    let Some(ends) = comparison.unmarked_ends() else { return };
    for advice in ends.advice("start_s:", "end_s:") {
        record.run.caution(format!(
            "Record {} of {}: {advice} Put that key under `scoring`. Or put `marked_span: true` there, which leaves out such parts of every record.",
            record.file.name, record.dataset.config.label
        ));
    }
}
