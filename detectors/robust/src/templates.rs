//! Comparing doubtful candidates with the record's own clear beats, which the networks have never seen.

use qrsbench_dsp::peaks::around;
use qrsbench_dsp::simd::vectorised;

use crate::candidate::{Candidate, clearness};
use crate::params::Params;
use crate::shape::Shape;

/// How far a candidate may be moved to fit.
const MAX_SHIFT_SAMPLES: usize = 4;
/// Candidates above these log odds teach the templates, and need no help from them.
const CLEAR_LOG_ODDS: f32 = 4.0;
/// A beat this like a template joins it.
const SAME_KIND_LIKENESS: f32 = 0.85;
const MAX_TEMPLATES: usize = 6;
/// About this many beats, spread over the signal, teach the templates.
const MAX_TEACHERS: usize = 80;
const MIN_MEMBERS: usize = 3;
/// Being unlike every template counts in full if at least this share of the likely beats is clear.
const FULL_COVERAGE_SHARE: f32 = 0.3;
/// The share of that which is forgiven where the signal is clean.
const CLEAN_RELIEF: f32 = 0.7;
/// Within about 250 ms of an end of the signal, nothing is.
const EDGE_SAMPLES: f32 = 32.0;
/// A run is this many successive candidates above these log odds, each with this likeness to the next.
const RUN_BEATS: usize = 4;
const PLAUSIBLE_LOG_ODDS: f32 = -2.0;
const RUN_LIKENESS: f32 = 0.8;

/// The mean slope of beats of one kind.
struct Template {
    shape: Shape,
    members: usize,
}

/// How a candidate fits the template that suits it best.
struct Fit {
    template: usize,
    likeness: f32,
    /// The candidate's shape, moved to fit.
    shape: Shape,
}

/// Raises the log odds of the doubtful candidates that look like clear beats, and lowers those of the others.
///
/// `ecg` is at the networks' rate but at its true size, as the scaled signal shrinks the beats where the noise is loud.
pub fn reweigh(candidates: &mut [Candidate], ecg: &[f32], params: &Params) {
    if params.templates == 0.0 || candidates.iter().all(|candidate| candidate.log_odds.abs() >= CLEAR_LOG_ODDS) {
        return;
    }
    let templates = learn(candidates, ecg);
    let repetitions = repetitions(candidates, ecg);
    for (candidate, repetition) in candidates.iter_mut().zip(&repetitions) {
        candidate.in_run = repetition.is_some();
    }
    let networks_view = candidates.to_vec();
    let count_above =
        |log_odds: f32| networks_view.iter().filter(|candidate| candidate.log_odds >= log_odds).count() as f32;
    // Where few beats are clear, the templates may all be of a rare kind.
    let coverage = (count_above(CLEAR_LOG_ODDS) / (FULL_COVERAGE_SHARE * count_above(0.0)).max(1.0)).min(1.0);

    for (index, candidate) in
        candidates.iter_mut().enumerate().filter(|(_, doubtful)| doubtful.log_odds < CLEAR_LOG_ODDS)
    {
        let to_template = best_fit(&templates, ecg, candidate).map(|fit| fit.likeness);
        let Some(likeness) = to_template.into_iter().chain(repetitions[index]).reduce(f32::max) else { continue };
        let mut change = params.templates * (likeness - params.neutral_likeness);
        if change < 0.0 {
            // Among sure beats the signal is clean, so an odd shape is more likely an ectopic beat than noise.
            // That does not hold at an end of the signal, where any cut wave can look like a beat.
            let is_inside = (EDGE_SAMPLES..ecg.len() as f32 - EDGE_SAMPLES).contains(&candidate.sample);
            let relief = if is_inside { CLEAN_RELIEF * clearness(&networks_view, index) } else { 0.0 };
            change *= coverage * (1.0 - relief);
        }
        candidate.log_odds += change;
    }
}

/// For each candidate in a run of like ones, its likeness to its neighbours there.
///
/// A ventricular tachycardia may have no clear beat to teach a template, but noise does not repeat itself.
fn repetitions(candidates: &[Candidate], ecg: &[f32]) -> Vec<Option<f32>> {
    let plausible: Vec<usize> =
        (0..candidates.len()).filter(|&index| candidates[index].log_odds > PLAUSIBLE_LOG_ODDS).collect();
    let likenesses: Vec<f32> =
        plausible.windows(2).map(|pair| likeness_of_pair(&candidates[pair[0]], &candidates[pair[1]], ecg)).collect();
    let mut repetitions = vec![None; candidates.len()];
    for (run, likenesses) in plausible.windows(RUN_BEATS).zip(likenesses.windows(RUN_BEATS - 1)) {
        let lowest = likenesses.iter().copied().fold(1.0, f32::min);
        if lowest >= RUN_LIKENESS {
            for &index in run {
                repetitions[index] = Some(lowest);
            }
        }
    }
    repetitions
}

/// Two clear beats count as alike without a comparison, which spares nearly all of them in a clean signal.
fn likeness_of_pair(earlier: &Candidate, later: &Candidate, ecg: &[f32]) -> f32 {
    if earlier.log_odds.min(later.log_odds) >= CLEAR_LOG_ODDS {
        return 1.0;
    }
    let shape = Shape::slope_at(ecg, earlier.sample as usize);
    best_fit(&[Template { shape, members: 1 }], ecg, later).map_or(0.0, |fit| fit.likeness)
}

fn learn(candidates: &[Candidate], ecg: &[f32]) -> Vec<Template> {
    let clear: Vec<&Candidate> = candidates.iter().filter(|candidate| candidate.log_odds >= CLEAR_LOG_ODDS).collect();
    // The step is odd, so that both kinds of beat in a bigeminy are met.
    let step = (clear.len() / MAX_TEACHERS) | 1;
    let mut templates: Vec<Template> = Vec::new();
    for beat in clear.iter().step_by(step) {
        match best_fit(&templates, ecg, beat) {
            Some(fit) if fit.likeness >= SAME_KIND_LIKENESS => templates[fit.template].add(&fit.shape),
            _ => start_template(&mut templates, Shape::slope_at(ecg, beat.sample as usize)),
        }
    }
    templates.retain(|template| template.members >= MIN_MEMBERS);
    templates
}

/// When there is no room for a new template, one that has a single member makes way.
fn start_template(templates: &mut Vec<Template>, shape: Shape) {
    if templates.len() == MAX_TEMPLATES {
        let Some(loner) = templates.iter().position(|template| template.members == 1) else { return };
        templates.remove(loner);
    }
    templates.push(Template { shape, members: 1 });
}

impl Template {
    fn add(&mut self, shape: &Shape) {
        self.members += 1;
        self.shape = self.shape.towards(shape, 1.0 / self.members as f32);
    }
}

fn best_fit(templates: &[Template], ecg: &[f32], candidate: &Candidate) -> Option<Fit> {
    let (likeness, template, centre) = vectorised(
        #[inline(always)]
        || {
            let mut best = (f32::MIN, None, 0);
            for centre in around(candidate.sample as usize, MAX_SHIFT_SAMPLES, ecg.len()) {
                let shape = Shape::slope_at(ecg, centre);
                for (index, template) in templates.iter().enumerate() {
                    let likeness = template.shape.likeness(&shape);
                    if likeness >= best.0 {
                        best = (likeness, Some(index), centre);
                    }
                }
            }
            best
        },
    );
    Some(Fit { template: template?, likeness, shape: Shape::slope_at(ecg, centre) })
}
