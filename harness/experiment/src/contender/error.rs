//! The ways in which a detector can fail. Each message follows the detector's name.

use std::process::ExitStatus;

use qrsbench_api::DetectError;

use crate::panics::Panic;

/// How the message of [`DetectorError::NotRun`] starts.
pub const NOT_RUN: &str = "not run: ";

/// Why a detector gave no answer.
#[derive(Debug, Clone, thiserror::Error)]
#[doc(hidden)]
pub enum DetectorError {
    #[error("{cause} (for this species, the detector is told that {real_hz} Hz is {told_hz} Hz)")]
    Slowed { cause: Box<DetectorError>, real_hz: f64, told_hz: f64 },
    #[error(transparent)]
    Refused(#[from] DetectError),
    #[error(transparent)]
    Panicked(#[from] Panic),
    #[error(transparent)]
    Answer(#[from] AnswerError),
    #[error(transparent)]
    Worker(#[from] WorkerError),
    /// The worker's own message about one signal.
    #[error("{0}")]
    Reported(String),
    /// This is no failure: the detector was not asked.
    #[error("{NOT_RUN}{0}")]
    NotRun(String),
    #[error("did not start: {0}")]
    NotStarted(WorkerError),
    #[error(
        "did not start: {0} (a `command` first writes {{\"protocol\": 1}}; a plain function needs `python` or `matlab`, and a program that reads a file needs `input`)"
    )]
    NoGreeting(WorkerError),
    #[error("its files could not be written or read: {0}")]
    Files(String),
    #[error("its code changed during the run; run again")]
    CodeChanged,
}

impl From<std::io::Error> for DetectorError {
    fn from(error: std::io::Error) -> Self {
        Self::Files(error.to_string())
    }
}

impl From<qrsbench_records::Error> for DetectorError {
    fn from(error: qrsbench_records::Error) -> Self {
        Self::Files(error.to_string())
    }
}

/// An answer that makes no sense.
#[derive(Debug, Clone, thiserror::Error)]
pub enum AnswerError {
    #[error("its reply has neither `beats` nor `waves`")]
    Empty,
    #[error("returned {0}, which is out of range; sample indices start at 0")]
    Negative(f64),
    #[error(
        "returned small fractions such as {0}; return samples, not seconds, or give it `returns: {{unit: seconds}}`"
    )]
    Seconds(f64),
    #[error(
        "returned small fractions such as {0} in no order, which look like amplitudes; return the samples of the beats, or \
         say with `output:` which return value holds them"
    )]
    Amplitudes(f64),
    #[error("returned NaN, infinity or nothing as a beat")]
    NotANumber,
    #[error("returned named marks without `r`")]
    WithoutR,
    #[error("returned unknown marks `{name}`; {hint}")]
    UnknownMarks { name: String, hint: String },
    #[error("returned sample {sample}, which is out of range for a signal of {len} samples")]
    BeyondEnd { sample: usize, len: usize },
    #[error("returned a 0 or 1 for every sample; return the indices of the ones, or give it `returns: {{unit: mask}}`")]
    Mask,
}

/// Why a worker process is dead, with the last words of its stderr.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{fault}{}", if .stderr.is_empty() { String::new() } else { format!("; its stderr ends: {}", .stderr) })]
pub struct WorkerError {
    pub fault: WorkerFault,
    pub stderr: String,
}

#[derive(Debug, Clone, thiserror::Error)]
pub enum WorkerFault {
    #[error("{program}: {cause}")]
    CannotRun { program: String, cause: String },
    /// The worker's own message about why it cannot work.
    #[error("{0}")]
    Unable(String),
    #[error("it speaks protocol {theirs}, and this qrsbench speaks {ours}")]
    OtherProtocol { theirs: u32, ours: u32 },
    #[error("flooded its stdout with a line of over {megabytes} MB")]
    LongLine { megabytes: u64 },
    #[error("flooded its output with over {megabytes} MB")]
    LongStderr { megabytes: usize },
    #[error("wrote `{start}` to stdout, which is not a valid reply ({cause}); print to stderr instead")]
    InvalidReply { start: String, cause: String },
    #[error("crashed or ended early ({0})")]
    Ended(ExitStatus),
    #[error("timed out after {seconds} s; raise `timeout_s` if it needs longer")]
    TimedOut { seconds: f64 },
}
