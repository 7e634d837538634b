//! The files that a user's detector has read. Its stored detections are valid only while none of them has changed.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::UNIX_EPOCH;

use qrsbench_records::files::InputFile;
use serde::{Deserialize, Serialize};

/// The state of a file that is not there. That it appears later is a change too.
const ABSENT: &str = "absent";
/// The start of the state of a file that is there, but cannot be read.
const UNREADABLE: &str = "unreadable";

/// What a worker says that it has used since its last line.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub struct Used {
    /// Compared by content.
    pub files: Vec<String>,
    /// Compared by size and date, as there are thousands of them.
    pub libraries: Vec<String>,
    /// The version of the language and of each package.
    pub software: BTreeMap<String, String>,
}

/// Each file with the state that it had when it was first used.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Dependencies {
    files: BTreeMap<String, String>,
    libraries: BTreeMap<String, String>,
    pub software: BTreeMap<String, String>,
}

impl Used {
    pub fn version_of(&self, package: &str) -> Option<&str> {
        self.software.get(package).map(String::as_str)
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.libraries.is_empty() && self.software.is_empty()
    }
}

impl Dependencies {
    /// Relative paths are taken from `folder`.
    pub fn add(&mut self, used: &Used, folder: &Path) {
        let absolute = |path: &String| folder.join(path).display().to_string();
        for path in used.files.iter().map(absolute) {
            self.files.entry(path).or_insert_with_key(|path| content_state(path.as_ref()));
        }
        for path in used.libraries.iter().map(absolute) {
            self.libraries.entry(path).or_insert_with_key(|path| size_and_date(path.as_ref()));
        }
        self.software.extend(used.software.clone());
    }

    pub fn are_unchanged(&self) -> bool {
        self.libraries.iter().all(|(path, state)| size_and_date(path.as_ref()) == *state)
            && self.files.iter().all(|(path, state)| content_state(path.as_ref()) == *state)
    }

    /// The path and the SHA-256 of each file that could be read and is no library.
    pub fn checksums(&self) -> impl Iterator<Item = (&String, &String)> {
        self.files.iter().filter(|(_, state)| *state != ABSENT && !state.starts_with(UNREADABLE))
    }
}

pub fn content_state(path: &Path) -> String {
    // Reading a pipe or a device might never end.
    if !path.is_file() {
        return ABSENT.to_owned();
    }
    // Windows runs a program from the Microsoft Store, but does not let it be read.
    InputFile::hash(path).map_or_else(|_| format!("{UNREADABLE} {}", size_and_date(path)), |file| file.sha256)
}

pub fn size_and_date(path: &Path) -> String {
    let Ok(metadata) = path.metadata() else { return ABSENT.to_owned() };
    let changed = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    format!("{} {}", metadata.len(), changed.unwrap_or_default().as_nanos())
}

#[cfg(all(test, windows))]
mod tests {
    use std::io::Write;
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;

    #[test]
    fn a_program_that_cannot_be_read_is_known_by_its_size_and_date() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("python.exe");
        let mut unshared = std::fs::File::options().create_new(true).write(true).share_mode(0).open(&path).unwrap();
        let before = content_state(&path);
        unshared.write_all(b"upgraded").unwrap();
        assert!(before.starts_with(UNREADABLE) && content_state(&path) != before, "{before}");
    }
}
