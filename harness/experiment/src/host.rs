//! What changes when qrsbench is a library inside a Python process, and not a program of its own.

use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Context, Result, ensure};
use qrsbench_records::files::InputFile;

use crate::dependencies::size_and_date;

static HOST: OnceLock<Host> = OnceLock::new();

struct Host {
    library: PathBuf,
    /// The library's size and date when it was loaded.
    library_state: String,
    python: Option<PathBuf>,
}

/// A detector that lives in the host's own process. It speaks the worker protocol, one request at a time.
pub trait Function: Send + Sync + RefUnwindSafe {
    /// Whether it takes all leads at once.
    fn combines_leads(&self) -> bool;
    /// The reply's line to a request, which is a line of JSON and then the samples.
    fn reply(&self, request: Vec<u8>) -> String;
}

/// Says which `library` file holds this code, and which `python` has loaded it. Only the first call counts.
pub fn declare(library: PathBuf, python: Option<PathBuf>) {
    HOST.get_or_init(|| Host { library_state: size_and_date(&library), library, python });
}

/// The interpreter that qrsbench is installed in.
pub(crate) fn python() -> Option<&'static Path> {
    HOST.get()?.python.as_deref()
}

/// The checksum of the running code, which covers the detectors of a user's own crate too.
pub fn tool_build() -> Result<String> {
    if let Some(host) = HOST.get() {
        let is_loaded_one = size_and_date(&host.library) == host.library_state;
        ensure!(is_loaded_one, "qrsbench was installed again after it was imported; restart Python or the kernel");
        return Ok(InputFile::hash(&host.library)?.sha256);
    }
    // This link leads to the running code even after the file has been rebuilt. Under Wine it leads to Wine.
    let link = Path::new("/proc/self/exe");
    let program = if cfg!(unix) && link.exists() {
        link.to_owned()
    } else {
        std::env::current_exe().context("cannot find the running program")?
    };
    Ok(InputFile::hash(&program)?.sha256)
}
