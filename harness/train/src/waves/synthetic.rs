//! Generated leads. They bring the rhythms that resting ECGs seldom have.

use std::ops::Range;

use qrsbench_records::synthetic::{Morphology, Recipe, Rhythm};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::cutout::random_morphology;
use crate::random::log_uniform;
use crate::strip::{RATE, SECONDS, Strip};

const BPM: Range<f32> = 38.0..190.0;
const RHYTHMS: [Rhythm; 6] = [
    Rhythm::Sinus,
    Rhythm::Sinus,
    Rhythm::Ectopic(0.3),
    Rhythm::Bigeminy,
    Rhythm::Irregular,
    Rhythm::VentricularRuns(160.0),
];
const VENTRICULAR_GAIN: Range<f64> = -1.5..1.5;

pub fn synthetic_strip(rng: &mut impl Rng) -> Strip {
    let gain = rng.random_range(VENTRICULAR_GAIN);
    let recipe = Recipe {
        fs: RATE,
        seconds: SECONDS,
        bpm: log_uniform(BPM, rng).into(),
        rhythm: *RHYTHMS.choose(rng).unwrap_or(&Rhythm::Sinus),
        normal: random_morphology(rng),
        ventricular: Morphology::VENTRICULAR.scaled(gain + gain.signum() / 2.0),
        seed: rng.random(),
        ..Recipe::default()
    };
    let generated = recipe.generate();
    let known = std::iter::once(0..generated.samples.len()).collect();
    Strip { samples: generated.samples, beats: generated.marks.waves, known }
}
