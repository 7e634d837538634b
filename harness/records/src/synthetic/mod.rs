//! Synthetic ECGs whose beats and waves are known exactly.
//!
//! Every wave starts and ends at zero, so its boundaries are facts and not conventions. These signals show that a
//! detector works at all; they say little about how well it does on people.

mod morphology;
mod records;
mod rhythm;

pub use morphology::{Morphology, Qrs};
use qrsbench_api::{Hertz, Point};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
pub(crate) use records::SyntheticRecord;
pub use records::{PREFIX, record_names};
pub use rhythm::{Rhythm, TimedBeat};

use crate::{Mark, Marks};

/// Everything that decides one synthetic lead. Leads that share `rhythm`, `bpm` and `seed` beat together.
#[derive(Debug, Clone)]
pub struct Recipe {
    pub fs: Hertz,
    pub seconds: f64,
    pub bpm: f64,
    pub rhythm: Rhythm,
    pub normal: Morphology,
    pub ventricular: Morphology,
    /// The RMS of the white noise that any amplifier adds, in mV.
    pub noise_mv: f64,
    /// The amplitude of the baseline's movement with breathing, in mV.
    pub wander_mv: f64,
    pub seed: u64,
}

/// A lead in mV, and its marks.
#[derive(Debug, Clone)]
pub struct Generated {
    pub samples: Vec<f32>,
    pub marks: Marks,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            fs: Hertz(360.0),
            seconds: 60.0,
            bpm: 72.0,
            rhythm: Rhythm::Sinus,
            normal: Morphology::NORMAL,
            ventricular: Morphology::VENTRICULAR,
            noise_mv: 0.006,
            wander_mv: 0.04,
            seed: 1,
        }
    }
}

impl Recipe {
    pub fn generate(&self) -> Generated {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let beats = self.rhythm.beats(self.bpm, self.seconds, &mut rng);
        let sine = |hz: f64, seconds: f64| (std::f64::consts::TAU * hz * seconds).sin();
        let breath = |seconds: f64| sine(0.23, seconds);
        let mut samples: Vec<f32> = (0..self.fs.sample_at(self.seconds))
            .map(|sample| {
                let time = self.fs.seconds(sample);
                let atrial = match self.rhythm {
                    Rhythm::Irregular => 0.3 * self.normal.p_mv * (sine(5.7, time) + 0.6 * sine(7.3, time)),
                    _ => 0.0,
                };
                (self.wander_mv * breath(time) + atrial + self.noise_mv * rng.sample::<f64, _>(StandardNormal)) as f32
            })
            .collect();

        let mut marks = Marks::default();
        for beat in beats {
            let mut shape = if beat.symbol == 'V' { self.ventricular } else { self.normal };
            if self.rhythm == Rhythm::Irregular {
                shape.p_mv = 0.0;
            }
            let shape = shape.scaled(1.0 + 0.06 * breath(beat.seconds));
            let waves = shape.draw(beat.seconds, beat.room, self.fs, &mut samples);
            if let Some(sample) = waves[Point::R] {
                marks.marks.push(Mark { sample, symbol: beat.symbol });
                marks.waves.push(waves);
            }
        }
        Generated { samples, marks }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_lie_exactly_on_the_waves() {
        let Generated { samples, marks } = Recipe { noise_mv: 0.0, wander_mv: 0.0, ..Recipe::default() }.generate();
        assert!((70..=74).contains(&marks.waves.len()));
        for waves in &marks.waves[..marks.waves.len() - 1] {
            let at = |point| waves[point].unwrap();
            assert!(waves.marked().map(|mark| mark.1).is_sorted());
            for peak in [Point::P, Point::R, Point::T].map(at) {
                assert!(samples[peak] >= samples[peak - 1].max(samples[peak + 1]));
            }
            for edge in [Point::POn, Point::POff, Point::QrsOn, Point::QrsOff, Point::TOn, Point::TOff].map(at) {
                assert_eq!(samples[edge], 0.0);
                assert!(samples[edge - 1] != 0.0 || samples[edge + 1] != 0.0);
            }
        }
    }
}
