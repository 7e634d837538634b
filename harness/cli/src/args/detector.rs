//! SPEC, for a built-in detector or a user's own.

use std::path::PathBuf;

use qrsbench_library::detector::DetectorRequest;

pub const SPEC_HELP: &str =
    "A detector: name, name[key=value,...], FILE.py:FUNCTION, MODULE:FUNCTION, FILE.m or 'command:PROGRAM ARGS'";

/// Where a SPEC that is not built in comes from.
#[derive(clap::Args)]
pub struct OwnDetectorArgs {
    /// A config whose detectors can then be named
    #[arg(long, value_name = "FILE", help_heading = "Your own detectors")]
    config: Option<PathBuf>,
    /// The program to run a script or a peer with [default: QRSBENCH_PYTHON or python3; matlab or octave]
    #[arg(long, value_name = "PROGRAM", help_heading = "Your own detectors")]
    interpreter: Option<String>,
    /// The longest that such a detector may take for one signal [default: 300]
    #[arg(long, value_name = "SECONDS", help_heading = "Your own detectors")]
    timeout: Option<f64>,
}

impl OwnDetectorArgs {
    pub fn request(&self) -> DetectorRequest {
        DetectorRequest { config: self.config.clone(), interpreter: self.interpreter.clone(), timeout_s: self.timeout }
    }
}
