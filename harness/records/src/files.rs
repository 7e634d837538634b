//! Reading with a checksum, and writing so that no half file ever has its final name.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use sha2::{Digest, Sha256};

use crate::{Error, Result};

/// The ending of a file that is still being written.
pub const UNFINISHED: &str = ".unfinished";
/// On Windows, a virus scanner or a search index holds a new file for a moment.
const RENAME_ATTEMPTS: u32 = if cfg!(windows) { 8 } else { 1 };
const RENAME_PAUSE: Duration = Duration::from_millis(20);

/// A file that a result was computed from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InputFile {
    /// As it was opened.
    pub path: PathBuf,
    /// The checksum of its content, in hexadecimal.
    pub sha256: String,
}

impl InputFile {
    /// The file at `path`, whose `content` has been read already.
    pub fn of(path: &Path, content: &[u8]) -> Self {
        Self { path: path.to_owned(), sha256: sha256(content) }
    }

    /// Reads the file at `path` for its checksum.
    pub fn hash(path: &Path) -> Result<Self> {
        HashingReader::open(path)?.finish()
    }
}

/// The SHA-256 of `content`, in hexadecimal.
pub fn sha256(content: &[u8]) -> String {
    hex::encode(Sha256::digest(content))
}

/// Takes a file's checksum while it is being decoded, so that it is read only once.
pub(crate) struct HashingReader<'a> {
    path: &'a Path,
    file: Box<dyn Read>,
    hasher: Sha256,
    pub len: u64,
}

impl<'a> HashingReader<'a> {
    pub fn open(path: &'a Path) -> Result<Self> {
        let len = file_len(path)?;
        let file = Box::new(File::open(path).map_err(Error::reading(path))?);
        Ok(Self { path, file, hasher: Sha256::new(), len })
    }

    /// Standard input, whose length is not known and is given as 0.
    pub fn stdin(path: &'a Path) -> Self {
        Self { path, file: Box::new(io::stdin()), hasher: Sha256::new(), len: 0 }
    }

    pub fn skip(&mut self, bytes: u64) -> Result<()> {
        let path = self.path;
        io::copy(&mut self.take(bytes), &mut io::sink()).map(drop).map_err(Error::reading(path))
    }

    pub fn finish(mut self) -> Result<InputFile> {
        self.skip(u64::MAX)?;
        Ok(InputFile { path: self.path.to_owned(), sha256: hex::encode(self.hasher.finalize()) })
    }
}

impl Read for HashingReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.hasher.update(&buffer[..count]);
        Ok(count)
    }
}

pub(crate) fn file_len(path: &Path) -> Result<u64> {
    let metadata = fs::metadata(path).map_err(Error::reading(path))?;
    if !metadata.is_file() {
        return Err(Error::new(path, "is a folder or a device, not a file; name the file itself"));
    }
    Ok(metadata.len())
}

/// The whole of a file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    check_size(path, file_len(path)?, limit)?;
    fs::read(path).map_err(Error::reading(path))
}

pub(crate) fn check_size(path: &Path, len: u64, limit: u64) -> Result<()> {
    if len > limit {
        let problem =
            format!("is {len} bytes, over the limit of {limit} for its kind; check that it is the right file");
        return Err(Error::new(path, problem));
    }
    Ok(())
}

/// Whether `path` is `-`, which stands for standard input.
pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// `path` with `.extension` added. A record's name may itself hold a dot, so nothing is replaced.
pub fn with_suffix(path: &Path, extension: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{extension}"));
    name.into()
}

/// Whether both paths exist and lead to one place, however they are spelled.
pub fn is_same(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Whether a folder still counts as empty with this file in it: one that a file manager leaves, or the command's log.
#[doc(hidden)]
pub fn is_incidental(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_left_by_system =
        name.starts_with("._") || [".ds_store", "thumbs.db", "desktop.ini", ".directory"].contains(&name.as_str());
    // Where the output goes through `tee`, or the system does not say where it goes, only the name tells.
    let is_log = name.split(['.', '_', '-']).any(|word| ["log", "stdout", "stderr"].contains(&word))
        || ["out", "err"].contains(&extension(path).as_str())
        || ["/dev/stdout", "/dev/stderr"].iter().any(|stream| is_same(path, Path::new(stream)));
    path.is_file() && (is_left_by_system || is_log)
}

/// The file's extension in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn without_gz(path: &Path) -> PathBuf {
    if extension(path) == "gz" { path.with_extension("") } else { path.to_owned() }
}

/// The extension of what the file holds, in lower case: `csv` for both `a.csv` and `a.csv.gz`.
pub fn inner_extension(path: &Path) -> String {
    extension(&without_gz(path))
}

/// `path` with neither its [`inner_extension`] nor a `.gz` after that.
pub fn stem(path: &Path) -> PathBuf {
    without_gz(path).with_extension("")
}

/// A file that gets its name only on [`AtomicFile::commit`], and is removed if dropped before.
pub struct AtomicFile {
    path: PathBuf,
    // Fields are dropped in this order, and Windows keeps a file's name for as long as the file is open.
    writer: BufWriter<File>,
    temporary: Temporary,
}

/// Removes its file when it is dropped.
struct Temporary(PathBuf);

impl AtomicFile {
    /// Also creates the folders above `path`.
    pub fn create(path: &Path) -> Result<Self> {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        if cfg!(windows) && path.iter().any(|part| is_device_name(&part.to_string_lossy())) {
            return Err(Error::new(path, "cannot be written: Windows keeps this name for a device; choose another"));
        }
        if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
            fs::create_dir_all(folder).map_err(Error::writing(folder))?;
        }
        let unique = format!("{}-{}{UNFINISHED}", std::process::id(), NEXT.fetch_add(1, Ordering::Relaxed));
        let temporary = with_suffix(path, &unique);
        let file = File::create(&temporary).map_err(Error::writing(path))?;
        Ok(Self { path: path.to_owned(), writer: BufWriter::new(file), temporary: Temporary(temporary) })
    }

    /// Adds `bytes` at the end.
    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).map_err(Error::writing(&self.path))
    }

    /// Gives the file its name, in place of any that had it.
    pub fn commit(mut self) -> Result<()> {
        self.writer.flush().map_err(Error::writing(&self.path))?;
        drop(self.writer);
        rename(&self.temporary.0, &self.path)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        // After a commit there is nothing left to remove.
        let _ = fs::remove_file(&self.0);
    }
}

/// Puts the file `from` in the place of `to`, which Windows refuses while another program has either open.
pub(crate) fn rename(from: &Path, to: &Path) -> Result<()> {
    let mut outcome = fs::rename(from, to);
    for attempt in (0..RENAME_ATTEMPTS).skip(1) {
        if outcome.is_ok() {
            break;
        }
        std::thread::sleep(RENAME_PAUSE * attempt);
        outcome = fs::rename(from, to);
    }
    outcome.map_err(|error| {
        if cfg!(windows) && to.is_file() {
            Error::new(to, format!("cannot be replaced ({error}); close the program that has it open, such as Excel"))
        } else {
            Error::writing(to)(error)
        }
    })
}

/// Whether Windows takes this file name for a device, as it does `aux` and `NUL.csv`.
pub fn is_device_name(name: &str) -> bool {
    let start = name.split('.').next().unwrap_or(name).trim_end().to_lowercase();
    let port = start.strip_prefix("com").or(start.strip_prefix("lpt"));
    let is_port = port.is_some_and(|number| matches!(number.as_bytes(), [b'1'..=b'9']));
    is_port || ["con", "prn", "aux", "nul"].contains(&start.as_str())
}

/// Writes a whole file through an [`AtomicFile`].
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.append(content.as_ref())?;
    file.commit()
}

/// Whether a path from a file or a server stays inside the folder that it is joined to, on any system.
pub fn stays_inside(path: &str) -> bool {
    let is_plain = |part: &str| part != ".." && !(cfg!(windows) && is_device_name(part));
    !path.contains([':', '\\', '\0']) && !path.starts_with('/') && path.split('/').all(is_plain)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_names_of_windows_devices_are_known_with_any_ending() {
        assert!(["aux", "NUL.csv", "Con.tar.gz", "com1.hea", "LPT9 .dat"].into_iter().all(is_device_name));
        assert!(!["auxiliary", "com", "com10", "a.nul", "100"].into_iter().any(is_device_name));
    }

    #[test]
    fn a_file_is_replaced_while_it_is_open_and_a_dropped_one_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.csv");
        write(&path, "old").unwrap();
        // Windows may refuse this, and tests/cli/windows.rs checks what the user is then told.
        #[cfg(unix)]
        let _open = File::open(&path).unwrap();
        write(&path, "new").unwrap();
        AtomicFile::create(&path).unwrap().append(b"never committed").unwrap();
        assert_eq!((fs::read(&path).unwrap(), folder.path().read_dir().unwrap().count()), (b"new".to_vec(), 1));
    }
}
