//! Finding a finished job's beats again among the stored detections.

use std::path::Path;

use anyhow::{Context, Result};
use qrsbench_records::files::sha256;
use serde::{Deserialize, Serialize};

use super::cache::{DetectionCache, EARLIER, NAME_CHARS, cache_folder};
use crate::detections::Detections;

const CHECKSUM_CHARS: usize = 12;

/// Where the beats of one job are kept.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredBeats {
    key: String,
    /// A later run stores other beats under the same key if a file that the detector reads has changed.
    pub(super) checksum: String,
}

impl StoredBeats {
    pub(crate) fn new(key: &str, beats: &[usize]) -> Self {
        Self { key: key[..NAME_CHARS].to_owned(), checksum: checksum(beats)[..CHECKSUM_CHARS].to_owned() }
    }

    /// The samples of the beats, from the run in `folder`.
    pub fn read(&self, folder: &Path) -> Result<Vec<usize>> {
        Ok(self.read_marks(folder)?.beats)
    }

    pub(crate) fn read_marks(&self, folder: &Path) -> Result<Detections> {
        // The key was read from a file, and becomes part of a path.
        let is_key = self.key.len() == NAME_CHARS && self.key.bytes().all(|byte| byte.is_ascii_hexdigit());
        // A run that was kept in `earlier/N` shares the detections of the run that replaced it.
        let outer = folder.parent().filter(|parent| parent.ends_with(EARLIER)).and_then(Path::parent);
        let found =
            if is_key { DetectionCache::new(cache_folder(outer.unwrap_or(folder))).marks(&self.key) } else { None };
        found.filter(|found| checksum(&found.beats).starts_with(&self.checksum)).with_context(|| {
            format!("{}: this job's detections have been deleted or replaced; run it again", folder.display())
        })
    }
}

pub(crate) fn checksum(beats: &[usize]) -> String {
    let bytes: Vec<u8> = beats.iter().flat_map(|&beat| (beat as u64).to_le_bytes()).collect();
    sha256(&bytes)
}
