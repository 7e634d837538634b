//! Comparing doubtful candidates with the record's own clear beats, which the networks have never seen.

use qrsbench_dsp::kernel::dot;

use crate::Params;
use crate::evidence::Candidate;

/// Samples in a template: about 250 ms.
const LEN: usize = 32;
/// How many samples a candidate may be moved to fit.
const SHIFT: isize = 4;
/// Candidates above these log odds teach the templates, and need no help from them.
const CLEAR: f32 = 4.0;
/// A beat this like a template joins it.
const SAME_KIND: f32 = 0.85;
const MOST_TEMPLATES: usize = 6;
const MOST_TEACHERS: usize = 80;
const LEAST_MEMBERS: f32 = 3.0;

type Shape = [f32; LEN];

struct Template {
    shape: Shape,
    members: f32,
}

/// The slope around a sample. It leaves out the slow part of the noise, which is most of it.
fn shape_at(prepared: &[f32], sample: isize) -> Option<Shape> {
    let near: &[f32; LEN + 2] = prepared.get(usize::try_from(sample - LEN as isize / 2).ok()?..)?.first_chunk()?;
    Some(std::array::from_fn(|index| near[index + 2] - near[index]))
}

/// 1 for the same shape and size, 0 for no relation.
fn likeness(a: &Shape, b: &Shape) -> f32 {
    2.0 * dot(a, b) / (dot(a, a) + dot(b, b)).max(f32::MIN_POSITIVE)
}

/// The template that fits a candidate best, how well, and the candidate's shape at that fit.
fn best_fit(templates: &[Template], prepared: &[f32], candidate: &Candidate) -> Option<(usize, f32, Shape)> {
    let shapes = (-SHIFT..=SHIFT).filter_map(|shift| shape_at(prepared, candidate.sample as isize + shift));
    let fits = shapes.flat_map(|shape| {
        templates.iter().enumerate().map(move |(index, template)| (index, likeness(&template.shape, &shape), shape))
    });
    fits.max_by(|a, b| a.1.total_cmp(&b.1))
}

fn learn(candidates: &[Candidate], prepared: &[f32]) -> Vec<Template> {
    let clear: Vec<&Candidate> = candidates.iter().filter(|candidate| candidate.log_odds >= CLEAR).collect();
    let mut templates: Vec<Template> = Vec::new();
    // An odd step, so that both kinds of beat in a bigeminy are met.
    for beat in clear.iter().step_by((clear.len() / MOST_TEACHERS) | 1) {
        match best_fit(&templates, prepared, beat).filter(|fit| fit.1 >= SAME_KIND) {
            Some((index, _, shape)) => {
                let template = &mut templates[index];
                template.members += 1.0;
                template
                    .shape
                    .iter_mut()
                    .zip(shape)
                    .for_each(|(mean, value)| *mean += (value - *mean) / template.members);
            }
            None => {
                if let Some(loner) = templates
                    .iter()
                    .position(|template| template.members == 1.0)
                    .filter(|_| templates.len() == MOST_TEMPLATES)
                {
                    templates.remove(loner);
                }
                let shape = shape_at(prepared, beat.sample as isize).filter(|_| templates.len() < MOST_TEMPLATES);
                templates.extend(shape.map(|shape| Template { shape, members: 1.0 }));
            }
        }
    }
    templates.retain(|template| template.members >= LEAST_MEMBERS);
    templates
}

pub fn reweigh(candidates: &mut [Candidate], prepared: &[f32], p: &Params) {
    if p.templates == 0.0 || candidates.iter().all(|candidate| candidate.log_odds.abs() >= CLEAR) {
        return;
    }
    let templates = learn(candidates, prepared);
    for candidate in candidates.iter_mut().filter(|candidate| candidate.log_odds < CLEAR) {
        if let Some((_, likeness, _)) = best_fit(&templates, prepared, candidate) {
            candidate.log_odds += p.templates * (likeness - p.neutral_likeness);
        }
    }
}
