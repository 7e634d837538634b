//! The default's templates: the mean error of each kind of beat.

use qrsbench_dsp::kernel::{argmax_by, dot};
use qrsbench_dsp::peaks::around;
use qrsbench_dsp::simd::vectorised;

/// A beat is first lined up on its largest error within this many samples.
const CENTRE_REACH: usize = 5;
/// It may then move by up to this many samples, to where it fits a template best.
const MAX_SHIFT: usize = 4;
const SHIFTS: usize = 2 * MAX_SHIFT + 1;
/// At most this many beats are tried as the model of a kind.
const MAX_MODELS: usize = 12;
/// A beat is of a model's kind if the cosine between them is above this.
const SAME_KIND: f32 = 0.8;
/// Only a beat whose cosine with every earlier model is below this can be of a further kind.
const OTHER_KIND: f32 = 0.65;
/// A kind needs this many beats, and this share of them all.
const MIN_BEATS: usize = 3;
const MIN_SHARE: f32 = 0.05;

/// The error around one beat, with `MAX_SHIFT` more samples on either side than a template has.
struct Example<'a> {
    samples: &'a [f32],
    /// The length of each shifted window, as a vector.
    norms: [f32; SHIFTS],
}

impl<'a> Example<'a> {
    fn at(error: &'a [f32], beat: usize, half: usize) -> Option<Self> {
        let near = around(beat, CENTRE_REACH, error.len());
        let centre = near.start + argmax_by(&error[near], f32::abs)?.0;
        let samples = error.get(centre.checked_sub(half + MAX_SHIFT)?..=centre + half + MAX_SHIFT)?;
        let norms = std::array::from_fn(|shift| {
            let window = &samples[shift..=shift + 2 * half];
            dot(window, window).sqrt()
        });
        Some(Self { samples, norms })
    }

    fn window(&self, shift: usize) -> &'a [f32] {
        &self.samples[shift..self.samples.len() - 2 * MAX_SHIFT + shift]
    }

    /// The shift at which it is most like `model`, and the cosine between them there.
    #[inline(always)]
    fn best_fit(&self, model: &Example<'_>) -> (usize, f32) {
        let (window, norm) = (model.window(MAX_SHIFT), model.norms[MAX_SHIFT]);
        let mut cosines = [0.0; SHIFTS];
        for (shift, cosine) in cosines.iter_mut().enumerate() {
            *cosine = dot(self.window(shift), window) / (self.norms[shift] * norm);
        }
        argmax_by(&cosines, |cosine| cosine).unwrap_or((MAX_SHIFT, 0.0))
    }
}

/// Up to `count` templates of `2 · half + 1` samples from the error around `beats`, the commonest kind first.
pub fn learn(error: &[f32], beats: &[usize], half: usize, count: usize) -> Vec<Vec<f32>> {
    let mut examples: Vec<Example<'_>> = beats.iter().filter_map(|&beat| Example::at(error, beat, half)).collect();
    let min_members = MIN_BEATS.max((MIN_SHARE * examples.len() as f32) as usize);
    let mut templates = Vec::new();
    while templates.len() < count && examples.len() >= min_members {
        let fits = fits_to_commonest(&examples, min_members);
        let members = examples.iter().zip(&fits).filter(|(_, fit)| fit.1 > SAME_KIND);
        let members: Vec<&[f32]> = members.map(|(example, &(shift, _))| example.window(shift)).collect();
        if members.len() < min_members {
            break;
        }
        let mean_at = |index: usize| members.iter().map(|member| member[index]).sum::<f32>() / members.len() as f32;
        templates.push((0..=2 * half).map(mean_at).collect());
        let mut fits = fits.iter();
        examples.retain(|_| fits.next().is_some_and(|fit| fit.1 < OTHER_KIND));
    }
    templates
}

/// How each example fits the model that the most of them resemble.
fn fits_to_commonest(examples: &[Example<'_>], min_members: usize) -> Vec<(usize, f32)> {
    let (mut best, mut best_count) = (Vec::new(), 0);
    for model in examples.iter().step_by(examples.len() / MAX_MODELS + 1) {
        let mut fits = Vec::with_capacity(examples.len());
        vectorised(
            #[inline(always)]
            || {
                for example in examples {
                    fits.push(example.best_fit(model));
                }
            },
        );
        let count = fits.iter().filter(|fit| fit.1 > SAME_KIND).count();
        if count > best_count {
            (best, best_count) = (fits, count);
        }
        // No other kind can be commoner than one that has most of the beats.
        if best_count >= min_members && 2 * best_count > examples.len() {
            break;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_that_repeats_gets_its_mean_and_a_lone_artefact_gets_none() {
        let (narrow, wide, artefact) =
            ([0.0, -1.0, 4.0, -1.0, 0.0], [-2.0, -3.0, -5.0, -3.0, -2.0], [3.0, 3.0, 4.0, -3.0, -3.0]);
        let waves = [narrow, wide, narrow, artefact, narrow, wide, narrow, wide];
        let beats: Vec<usize> = (1..=waves.len()).map(|index| 50 * index).collect();
        let mut error = vec![0.0; 500];
        for (beat, wave) in beats.iter().zip(waves) {
            error[beat - 2..=beat + 2].copy_from_slice(&wave);
        }
        let templates = learn(&error, &beats, 6, 3);
        assert_eq!(templates.iter().map(|template| &template[4..9]).collect::<Vec<_>>(), [narrow, wide]);
    }
}
