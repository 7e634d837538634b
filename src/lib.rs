//! qrsbench as a library: the whole command line, with your own detectors added.
//!
//! ```no_run
//! # use qrsbench::api::Algorithm;
//! fn main_with<Mine: Algorithm>() -> std::process::ExitCode {
//!     qrsbench::main(qrsbench::builtin().with::<Mine>())
//! }
//! ```
//!
//! `examples/own_detector.rs` is a complete one. The parts of the harness can also be used by themselves.

pub use qrsbench_api as api;
pub use qrsbench_cli::{builtin, main};
pub use qrsbench_dsp as dsp;
pub use qrsbench_experiment as experiment;
pub use qrsbench_records as records;
pub use qrsbench_report as report;
pub use qrsbench_score as score;
