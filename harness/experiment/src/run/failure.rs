//! Why a job has no result.

use std::sync::Arc;

use qrsbench_noise::NoiseError;

use crate::contender::DetectorError;
use crate::panics::Panic;

/// Many jobs can fail for one cause, so it can be cloned.
#[derive(Debug, Clone, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Unreadable(Arc<qrsbench_records::Error>),
    #[error(transparent)]
    ReaderPanicked(#[from] Panic),
    #[error(transparent)]
    Noise(#[from] NoiseError),
    #[error("the record ends before the nst schedule's first noise, at 5 minutes; leave out `schedule`")]
    EndsBeforeNoise,
    #[error(transparent)]
    Detector(#[from] DetectorError),
    #[error("an automatic reference needs leads of one rate")]
    MixedRates,
    #[error("no automatic reference: {0}")]
    NoConsensus(Box<Failure>),
    #[error("no file of marks for record {record} ({record}.{ending})")]
    NoMarksFile { record: String, ending: String },
    #[error("several files could hold the marks of record {0}; give their ending as `annotator`")]
    SeveralMarksFiles(String),
    /// The only failure that ends the whole run.
    #[error("{0:#}")]
    FolderUnwritable(Arc<anyhow::Error>),
}

impl Failure {
    /// Whether the detector ran well, but what it returned cannot be the samples of beats.
    pub fn is_senseless_answer(&self) -> bool {
        matches!(self, Self::Detector(DetectorError::Answer(_)))
    }
}

impl From<qrsbench_records::Error> for Failure {
    fn from(error: qrsbench_records::Error) -> Self {
        Self::Unreadable(Arc::new(error))
    }
}
