//! The machine-readable files of a run's folder. Their columns are a contract: add at the end, and never rename.

mod file;
mod jobs;
mod overview;
mod settings;
mod summaries;

use std::path::Path;

use anyhow::Result;
pub use jobs::JobFiles;

use crate::results::Results;

/// Writes the files that are small enough to publish, and returns their names.
pub fn write_summaries(folder: &Path, results: &Results<'_>) -> Result<Vec<String>> {
    let mut written = summaries::write(folder, results)?;
    written.extend(settings::write(folder, results)?);
    written.extend(overview::write(folder, results)?);
    Ok(written)
}
