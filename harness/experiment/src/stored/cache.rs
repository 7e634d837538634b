//! Detections kept by what they were computed from, so that nothing is computed twice and nothing stale is served.
//!
//! What is known beforehand goes into the key. The files that a user's detector turns out to read are listed beside
//! its detections, and checked when those are asked for.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use anyhow::Result;
use qrsbench_records::files::{self, sha256};
use serde::{Deserialize, Serialize};

use super::encoding;
use crate::dependencies::Dependencies;
use crate::detections::Detections;
use crate::panics::lock;

pub(super) const STORE: &str = "store";
pub(super) const EARLIER: &str = "earlier";
/// This much of a hexadecimal checksum ends each file. A file that a power failure has cut short reads as absent.
const CHECK_BYTES: usize = 16;
pub(super) const NAME_CHARS: usize = 40;

/// What a detector gave for one signal.
#[derive(Debug, Clone, PartialEq)]
pub struct Answer {
    pub found: Detections,
    pub dependencies: Option<Arc<Dependencies>>,
    /// Whether it gave another answer when it was asked again.
    pub varies: bool,
}

/// The line of JSON that starts each file.
#[derive(Serialize, Deserialize)]
struct Heading {
    /// The checksum of the list, which many answers share.
    dependencies: Option<String>,
    varies: bool,
    warnings: Vec<String>,
}

pub struct DetectionCache {
    folder: PathBuf,
    /// Each list of dependencies that has been looked at, by its checksum. It is `None` if a file in it has changed.
    checked: Mutex<HashMap<String, Option<Arc<Dependencies>>>>,
}

pub(super) fn cache_folder(run: &Path) -> PathBuf {
    run.join(STORE).join("detections")
}

impl DetectionCache {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self { folder, checked: Mutex::default() }
    }

    /// `key` is a SHA-256 in hexadecimal.
    pub fn get(&self, key: &str) -> Option<Answer> {
        let (Heading { dependencies, varies, warnings }, found) = self.entry(key)?;
        let dependencies = match dependencies {
            Some(checksum) => Some(self.unchanged_dependencies(checksum)?),
            None => None,
        };
        Some(Answer { found: Detections { warnings, ..found }, dependencies, varies })
    }

    /// The marks as they were stored, even if the detector would now give others.
    pub(super) fn marks(&self, key: &str) -> Option<Detections> {
        Some(self.entry(key)?.1)
    }

    fn entry(&self, key: &str) -> Option<(Heading, Detections)> {
        let bytes = self.read(key)?;
        let (heading, detections) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n')? + 1);
        Some((serde_json::from_slice(heading).ok()?, encoding::decode(detections)?))
    }

    pub fn put(&self, key: &str, answer: &Answer) -> Result<()> {
        let dependencies = answer.dependencies.as_ref().map(|list| self.put_dependencies(list)).transpose()?;
        let heading = Heading { dependencies, varies: answer.varies, warnings: answer.found.warnings.clone() };
        let mut bytes = serde_json::to_vec(&heading)?;
        bytes.push(b'\n');
        encoding::encode(&answer.found, &mut bytes);
        self.write(key, bytes)
    }

    fn unchanged_dependencies(&self, checksum: String) -> Option<Arc<Dependencies>> {
        let check = |checksum: &String| {
            let list: Dependencies = serde_json::from_slice(&self.read(checksum)?).ok()?;
            list.are_unchanged().then(|| Arc::new(list))
        };
        lock(&self.checked).entry(checksum).or_insert_with_key(check).clone()
    }

    fn put_dependencies(&self, list: &Arc<Dependencies>) -> Result<String> {
        let bytes = serde_json::to_vec(list.as_ref())?;
        let checksum = sha256(&bytes);
        let mut checked = lock(&self.checked);
        if !matches!(checked.get(&checksum), Some(Some(_))) {
            self.write(&checksum, bytes)?;
            checked.insert(checksum.clone(), Some(list.clone()));
        }
        Ok(checksum)
    }

    fn path(&self, key: &str) -> PathBuf {
        let (subfolder, name) = key[..NAME_CHARS].split_at(1);
        self.folder.join(subfolder).join(name)
    }

    fn read(&self, key: &str) -> Option<Vec<u8>> {
        let mut bytes = std::fs::read(self.path(key)).ok()?;
        let check = bytes.split_off(bytes.len().checked_sub(CHECK_BYTES)?);
        sha256(&bytes).as_bytes().starts_with(&check).then_some(bytes)
    }

    fn write(&self, key: &str, mut bytes: Vec<u8>) -> Result<()> {
        bytes.extend(&sha256(&bytes).as_bytes()[..CHECK_BYTES]);
        Ok(files::write(&self.path(key), bytes)?)
    }
}

#[cfg(test)]
mod tests {
    use qrsbench_records::synthetic::Recipe;

    use super::*;

    #[test]
    fn detections_come_back_whole_or_not_at_all() {
        let folder = tempfile::tempdir().unwrap();
        let (cache, key) = (DetectionCache::new(folder.path().to_owned()), sha256(b"job"));
        let found = Detections { seconds: 0.0123, ..Detections::of_waves(Recipe::default().generate().marks.waves) };
        let answer = Answer { found, dependencies: None, varies: true };
        assert_eq!(cache.get(&key), None);
        cache.put(&key, &answer).unwrap();
        assert_eq!(cache.get(&key), Some(answer));

        let mut bytes = std::fs::read(cache.path(&key)).unwrap();
        bytes[100] ^= 1;
        std::fs::write(cache.path(&key), bytes).unwrap();
        assert_eq!(cache.get(&key), None);
    }
}
