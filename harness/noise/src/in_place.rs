//! Noise that is made a part at a time, for a lead so long that no second copy of it fits in memory.

use std::ops::Range;
use std::sync::Arc;

use qrsbench_api::Millis;
use qrsbench_dsp::kernel::{map_in_place, update};
use qrsbench_records::{Lead, LeadInfo};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::error::NoiseError;
use crate::kind::{Kind, Recording, muscle_band, white, with_effort};
use crate::level::{SignalSize, Strength, mean_and_sd, nst_rms};
use crate::schedule::{Mixer, Schedule};
use crate::tones::Tones;

/// Whole seconds keep a recording at another rate in step, and the first part holds all that an SNR is measured on.
const PART_SECONDS: usize = 512;
/// Filters see this much more on either side of a part, and have forgotten its edges by then.
const MARGIN_SECONDS: usize = 2;

impl Kind {
    /// Adds to `lead` the noise that [`Kind::generate`] makes, the same to within rounding, and needs little memory.
    /// Noise that is scaled as a whole is made more than once, so this is the slower way.
    pub fn add_in_place(
        &self,
        lead: &mut Lead,
        size: &SignalSize,
        level: impl Into<Strength>,
        schedule: Schedule,
        seed: u64,
    ) -> Result<(), NoiseError> {
        let target = Target { info: &lead.info, len: lead.samples.len(), schedule };
        let mut source = Source::of(self, &target, &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let first_part = source.clone().next(&target, target.parts().next().unwrap_or_default());
        let gain = level.into().gain(size, nst_rms(&first_part, lead.info.fs), || source.mean_and_sd(&target).1)?;
        let mut mixer = Mixer::new(schedule, gain as f32, lead.info.fs);
        for part in target.parts() {
            mixer.add(&mut lead.samples[part.clone()], &source.next(&target, part));
        }
        Ok(())
    }
}

/// The lead that the noise is for.
struct Target<'a> {
    info: &'a LeadInfo,
    len: usize,
    schedule: Schedule,
}

impl Target<'_> {
    fn samples_in(&self, seconds: usize) -> usize {
        seconds * self.info.fs.window(Millis(1000.0))
    }

    fn parts(&self) -> impl Iterator<Item = Range<usize>> {
        let part_len = self.samples_in(PART_SECONDS);
        (0..self.len).step_by(part_len).map(move |start| start..self.len.min(start + part_len))
    }

    /// `part` with its margins, and where it lies within them.
    fn with_margins(&self, part: &Range<usize>) -> (Range<usize>, Range<usize>) {
        let margin = self.samples_in(MARGIN_SECONDS);
        let wide = part.start.saturating_sub(margin)..self.len.min(part.end + margin);
        let within = part.start - wide.start..part.end - wide.start;
        (wide, within)
    }
}

/// A kind of noise with all its random choices made. Its parts are asked for in order.
#[derive(Clone)]
enum Source {
    White(Xoshiro256PlusPlus),
    Tones(Tones),
    /// `drawn` holds the last white samples, up to the sample `drawn_to`.
    Muscle {
        rng: Xoshiro256PlusPlus,
        drawn: Vec<f32>,
        drawn_to: usize,
        effort: Tones,
    },
    Recorded {
        recording: Arc<Recording>,
        start_share: f64,
    },
    Sum(Vec<(Source, f32)>),
    Normalised {
        source: Box<Source>,
        mean: f32,
        rms: f32,
    },
}

impl Source {
    /// Uses `rng` in the order in which [`Kind::generate`] does.
    fn of(kind: &Kind, target: &Target<'_>, rng: &mut Xoshiro256PlusPlus) -> Self {
        let fs = target.info.fs;
        match kind {
            Kind::White => Self::White(reserve_white(target, rng)),
            Kind::Drift(Some(frequency)) => Self::Tones(Tones::sine(*frequency, fs, rng)),
            Kind::Drift(None) => Self::Tones(Tones::breathing(fs, rng)).normalised(target),
            Kind::Mains { frequency, harmonics } => Self::Tones(Tones::hum(*frequency, *harmonics, fs, rng)),
            Kind::Muscle => {
                let own_rng = reserve_white(target, rng);
                Self::Muscle { rng: own_rng, drawn: Vec::new(), drawn_to: 0, effort: Tones::effort(fs, rng) }
                    .normalised(target)
            }
            Kind::Recorded(recording) => {
                Self::Recorded { recording: recording.clone(), start_share: kind.start_share(target.schedule, rng) }
            }
            Kind::Mix(parts) => {
                let part =
                    |(kind, weight): &(Kind, f64)| (Self::of(kind, target, rng).normalised(target), *weight as f32);
                Self::Sum(parts.iter().map(part).collect()).normalised(target)
            }
        }
    }

    /// This takes one run through it.
    fn mean_and_sd(&self, target: &Target<'_>) -> (f64, f64) {
        let mut trial = self.clone();
        mean_and_sd(target.parts().flat_map(|part| trial.next(target, part)))
    }

    /// To a mean of 0 and an RMS of 1.
    fn normalised(self, target: &Target<'_>) -> Self {
        let (mean, rms) = self.mean_and_sd(target);
        Self::Normalised { source: Box::new(self), mean: mean as f32, rms: (rms as f32).max(f32::MIN_POSITIVE) }
    }

    fn next(&mut self, target: &Target<'_>, part: Range<usize>) -> Vec<f32> {
        let (wide, within) = target.with_margins(&part);
        match self {
            Self::White(rng) => white(part.len(), rng),
            Self::Tones(tones) => tones.samples(part),
            Self::Muscle { rng, drawn, drawn_to, effort } => {
                drawn.extend(white(wide.end - *drawn_to, rng));
                drawn.drain(..drawn.len() - wide.len());
                *drawn_to = wide.end;
                with_effort(muscle_band(drawn, target.info.fs)[within].to_vec(), &effort.samples(part))
            }
            Self::Recorded { recording, start_share } => {
                recording.excerpt(target.info.index, wide, target.info.fs, *start_share)[within].to_vec()
            }
            Self::Sum(sources) => {
                let mut sum = vec![0.0; part.len()];
                for (source, weight) in sources {
                    update(&mut sum, &source.next(target, part.clone()), |sum, sample| sum + *weight * sample);
                }
                sum
            }
            Self::Normalised { source, mean, rms } => {
                let mut samples = source.next(target, part);
                map_in_place(&mut samples, |sample| (sample - *mean) / *rms);
                samples
            }
        }
    }
}

/// The state from which a lead of white noise is drawn. `rng` moves on to the state after it.
fn reserve_white(target: &Target<'_>, rng: &mut Xoshiro256PlusPlus) -> Xoshiro256PlusPlus {
    let start = rng.clone();
    target.parts().for_each(|part| drop(white(part.len(), rng)));
    start
}

#[cfg(test)]
mod tests {
    use qrsbench_api::Hertz;

    use super::*;

    #[test]
    fn noise_that_is_added_in_place_is_the_noise_that_is_made_whole() {
        let recording = Arc::new(Recording::read("synthetic:slow".as_ref(), &Default::default()).unwrap());
        let hum = Kind::Mains { frequency: Hertz(50.0), harmonics: 3 };
        let mix = Kind::Mix(vec![(Kind::Muscle, 1.0), (Kind::White, 2.0), (hum.clone(), 0.5)]);
        let kinds =
            [Kind::White, Kind::Drift(None), Kind::Drift(Some(Hertz(0.3))), hum, Kind::Recorded(recording), mix];
        let info = LeadInfo { index: 1, name: "II".into(), unit: "mV".into(), fs: Hertz(110.0) };
        let clean = Lead { info, samples: (0..130_000).map(|n| f32::from(n % 90 == 0)).collect() };
        let size = SignalSize::of(&clean, None);
        let settings =
            [(Schedule::Continuous, crate::Unit::PowerSnrDb.of(6.0)), (Schedule::Nst, crate::Unit::SnrDb.of(6.0))];
        for (kind, (schedule, level)) in kinds.iter().flat_map(|kind| settings.map(|setting| (kind, setting))) {
            let (mut whole, mut in_place) = (Vec::new(), clean.clone());
            let noise = kind.generate(clean.samples.len(), clean.info.fs, 1, schedule, 7);
            noise.add_to(&clean.samples, &size, level, schedule, &mut whole).unwrap();
            kind.add_in_place(&mut in_place, &size, level, schedule, 7).unwrap();
            let worst = whole.iter().zip(&in_place.samples).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
            assert!(whole != clean.samples && worst < 1e-3, "{worst} under {schedule:?}");
        }
    }
}
