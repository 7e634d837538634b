//! What a simpler device would make of a signal.

use qrsbench_api::{Hertz, Millis, Signal};
use qrsbench_dsp::resample::resample;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Unit;

/// A way in which a signal is made worse, other than by adding to it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Degradation {
    /// It is resampled.
    Rate,
    /// It is rounded to equal steps from its lowest sample to its highest.
    Bits,
    /// It is sent in packets of this length, and each is lost by chance. A lost one is a gap.
    Loss(Millis),
}

impl Degradation {
    /// What its level is given in.
    pub fn unit(self) -> Unit {
        match self {
            Self::Rate => Unit::Hertz,
            Self::Bits => Unit::Bits,
            Self::Loss(_) => Unit::Share,
        }
    }

    /// The rate that a signal of the rate `fs` has afterwards.
    pub fn rate(self, level: f64, fs: Hertz) -> Hertz {
        if self == Self::Rate { Hertz(level) } else { fs }
    }

    /// `clean`, degraded to `level`. With one seed, a higher level of loss loses the same packets and more.
    pub fn apply(self, clean: Signal<'_>, level: f64, seed: u64) -> Vec<f32> {
        match self {
            Self::Rate => resample(clean.samples, clean.fs, Hertz(level)).to_vec(),
            Self::Bits => {
                let valid = || clean.samples.iter().copied().filter(|sample| sample.is_finite());
                let (lowest, highest) = (valid().fold(f32::MAX, f32::min), valid().fold(f32::MIN, f32::max));
                let step = ((highest - lowest) / (level.exp2() - 1.0) as f32).max(f32::MIN_POSITIVE);
                clean.samples.iter().map(|sample| lowest + step * ((sample - lowest) / step).round()).collect()
            }
            Self::Loss(packet) => {
                let (mut samples, mut rng) = (clean.samples.to_vec(), Xoshiro256PlusPlus::seed_from_u64(seed));
                let packets = samples.chunks_mut(clean.fs.window(packet));
                packets.filter(|_| rng.random::<f64>() < level).for_each(|lost| lost.fill(f32::NAN));
                samples
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_does_what_its_level_says() {
        let ramp: Vec<f32> = (0..90_001).map(|sample| sample as f32 / 30_000.0).collect();
        let clean = Signal::new(&ramp, Hertz(100.0));
        assert_eq!(Degradation::Rate.apply(clean, 62.5, 0).len(), 56_251);

        let mut two_bits = Degradation::Bits.apply(clean, 2.0, 0);
        two_bits.dedup();
        assert_eq!(two_bits, [0.0, 1.0, 2.0, 3.0]);

        let [few, more] = [0.1, 0.2].map(|share| Degradation::Loss(Millis(100.0)).apply(clean, share, 1));
        let lost = few.iter().filter(|sample| sample.is_nan()).count();
        assert!((8_200..9_800).contains(&lost), "{lost}");
        assert!(few.chunks(10).all(|packet| packet.iter().all(|sample| sample.is_nan() == packet[0].is_nan())));
        assert!(few.iter().zip(&more).all(|(few, more)| !few.is_nan() || more.is_nan()));
    }
}
