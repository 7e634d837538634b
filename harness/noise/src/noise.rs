//! Noise that has been made, and is ready to add.

use qrsbench_api::Hertz;

use crate::error::NoiseError;
use crate::level::{self, SignalSize, Strength};
use crate::schedule::Schedule;

/// Noise for one lead, at size 1: the amplitude of a single tone or of hum's fundamental, otherwise the RMS.
#[derive(Debug, Clone)]
pub struct Noise {
    /// As long as the lead.
    pub samples: Vec<f32>,
    fs: Hertz,
    /// Its RMS as `nst` measures it.
    nst_rms: f64,
}

impl Noise {
    pub(crate) fn new(samples: Vec<f32>, fs: Hertz) -> Self {
        Self { nst_rms: level::nst_rms(&samples, fs), samples, fs }
    }

    /// Replaces `noisy` with `clean` plus this noise.
    pub fn add_to(
        &self,
        clean: &[f32],
        size: &SignalSize,
        level: impl Into<Strength>,
        schedule: Schedule,
        noisy: &mut Vec<f32>,
    ) -> Result<(), NoiseError> {
        let gain = level.into().gain(size, self.nst_rms, || level::mean_and_sd(self.samples.iter().copied()).1)?;
        schedule.mix(clean, &self.samples, gain as f32, self.fs, noisy);
        Ok(())
    }
}
