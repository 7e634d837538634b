//! Why noise cannot be added.

/// Why noise cannot be added at the level that was asked for.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error(transparent)]
pub struct NoiseError(pub(crate) Cause);

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("the lead's unit is not a known voltage; give the level as snr_db or relative")]
    UnknownUnit,
    #[error("the lead or the noise is too short or flat to measure; give the level in mv")]
    NotMeasurable,
    #[error("this unit cannot give the size of a noise")]
    NoSizeOfNoise,
}
