//! Noise for stress tests.
//!
//! [`Kind::generate`] makes a [`Noise`] for one lead from a seed alone, and [`Noise::add_to`] adds it at a
//! [`Level`]. All levels of a sweep therefore meet the same noise, only scaled.

mod kind;
mod level;
mod schedule;

pub use kind::{Kind, Recording};
pub use level::{Level, SignalSize};
use qrsbench_api::Hertz;
pub use schedule::Schedule;
use sha2::{Digest, Sha256};

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct NoiseError(String);

/// Noise for one lead, at size 1: the amplitude of a single tone or of hum's fundamental, otherwise the RMS.
#[derive(Debug, Clone)]
pub struct Noise {
    pub samples: Vec<f32>,
    fs: Hertz,
    /// Its RMS as `nst` measures it.
    nst_rms: f64,
}

impl Noise {
    fn new(samples: Vec<f32>, fs: Hertz) -> Self {
        Self { nst_rms: level::nst_rms(&samples, fs), samples, fs }
    }

    /// Replaces `noisy` with `clean` plus this noise.
    pub fn add_to(
        &self,
        clean: &[f32],
        size: &SignalSize,
        level: Level,
        schedule: Schedule,
        noisy: &mut Vec<f32>,
    ) -> Result<(), NoiseError> {
        let gain = level.gain(size, self.nst_rms)?;
        schedule.mix(clean, &self.samples, gain as f32, self.fs, noisy);
        Ok(())
    }
}

/// The seed of one lead's noise. Any folders in the record's name are left out, so that a record named by its path
/// gets the noise that it gets in a dataset.
pub fn lead_seed(seed: u64, record: &str, lead: usize, noise: &str) -> u64 {
    derive_seed(seed, &[record.rsplit('/').next().unwrap_or(record), &lead.to_string(), noise])
}

/// A seed that depends on `seed` and `names` and on nothing else.
pub fn derive_seed(seed: u64, names: &[&str]) -> u64 {
    let mut hasher = Sha256::new().chain_update(seed.to_le_bytes());
    for name in names {
        hasher.update((name.len() as u64).to_le_bytes());
        hasher.update(name);
    }
    hasher.finalize().iter().take(8).fold(0, |seed, &byte| seed << 8 | u64::from(byte))
}
