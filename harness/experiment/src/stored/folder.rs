//! Claiming a folder for one run at a time, and writing its results.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use qrsbench_api::front::option;
use qrsbench_records::files::{self, AtomicFile, UNFINISHED};

use super::cache::{DetectionCache, STORE, cache_folder};
use super::earlier::{RENDERED, keep_if_changed};
use super::jobs::JOBS;
use super::manifest::{Description, MANIFEST};
use super::outcome::Outcome;
use crate::observer::Observer;

const LOCK: &str = ".qrsbench-lock";
/// No file of a run lies deeper in its folder than this.
const MAX_DEPTH: usize = 3;

/// A run's folder that no other process is writing to.
pub struct RunFolder {
    path: PathBuf,
    /// The system releases it however this process ends.
    _lock: File,
}

impl RunFolder {
    /// Takes a new or empty folder, or that of an earlier run.
    pub fn claim(path: &Path) -> Result<Self> {
        let (shown, out) = (path.display(), option("out"));
        ensure!(!path.is_file(), "{shown} is a file; give {out} a new or empty folder");
        let names_device = path.iter().any(|part| files::is_device_name(&part.to_string_lossy()));
        ensure!(!(cfg!(windows) && names_device), "{shown}: Windows keeps this name for a device; give {out} another");
        let is_foreign = |entry: &fs::DirEntry| {
            let name = entry.file_name().to_string_lossy().into_owned();
            name != LOCK
                && !files::is_incidental(&entry.path())
                && !(name.starts_with(MANIFEST) && name.ends_with(UNFINISHED))
        };
        if path.read_dir().is_ok_and(|entries| entries.flatten().any(|entry| is_foreign(&entry))) {
            ensure!(
                path.join(MANIFEST).exists(),
                "{shown} is not empty and is not a run's folder, so nothing is written there; give {out} a new or empty folder"
            );
            Description::read(path).context(format!("nothing is written; give {out} a new or empty folder"))?;
        }
        let lock = fs::create_dir_all(path).and_then(|()| File::create(path.join(LOCK)));
        let lock = lock.with_context(|| format!("{shown}: cannot be written; give {out} another folder"))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                bail!("{shown} is in use by another run; wait for it, or give {out} another folder")
            }
            // Some cluster file systems have no locks. Every file is still replaced in one step.
            Err(TryLockError::Error(_)) => {}
        }
        remove_unfinished(path, MAX_DEPTH);
        Ok(Self { path: path.to_owned(), _lock: lock })
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Removes the stored detections, so that the next run computes all of them again. The results stay.
    pub fn forget_detections(&self) -> Result<()> {
        let folder = cache_folder(&self.path);
        if folder.exists() {
            fs::remove_dir_all(&folder).with_context(|| format!("{}: cannot be removed", folder.display()))?;
        }
        Ok(())
    }

    pub(crate) fn cache(&self) -> DetectionCache {
        DetectionCache::new(cache_folder(&self.path))
    }

    /// Marks the folder as that of a run that has begun. A finished run stays whole until the new one has finished too.
    pub(crate) fn begin(&self, unfinished: &Description) -> Result<()> {
        let holds_results = Description::read(&self.path).is_ok_and(|earlier| earlier.complete);
        if holds_results { Ok(()) } else { write_manifest(&self.path, unfinished) }
    }

    /// Makes the jobs that have been gathered the folder's results. It is the only way in which results are replaced.
    pub(crate) fn finish(&self, mut description: Description, observer: &dyn Observer) -> Result<()> {
        description.complete = true;
        write_manifest(&self.next(), &description)?;
        if let Some(copy) = keep_if_changed(&self.path, &self.next())? {
            observer.note(&format!("this changes the earlier results, so they are kept in {}", copy.display()));
        }
        description.complete = false;
        write_manifest(&self.path, &description)?;
        for name in [JOBS, MANIFEST] {
            let target = self.path.join(name);
            let moved = fs::rename(self.next().join(name), &target);
            moved.with_context(|| format!("{}: cannot be written", target.display()))?;
        }
        Ok(())
    }

    /// Where new results are put together.
    fn next(&self) -> PathBuf {
        self.path.join(STORE).join("next")
    }

    fn spool(&self, unit: usize) -> PathBuf {
        self.path.join(STORE).join("spool").join(format!("{}-{unit}{UNFINISHED}", std::process::id()))
    }

    /// Sets one record's outcomes aside on disk, so that memory does not grow with the number of records.
    pub(crate) fn set_aside(&self, unit: usize, outcomes: &[Outcome]) -> Result<()> {
        let mut file = AtomicFile::create(&self.spool(unit))?;
        append_outcomes(&mut file, outcomes)?;
        Ok(file.commit()?)
    }

    /// Joins what was set aside for `units`, in that order.
    pub(crate) fn gather(&self, units: impl Iterator<Item = usize>) -> Result<()> {
        let mut jobs = AtomicFile::create(&self.next().join(JOBS))?;
        for spool in units.map(|unit| self.spool(unit)) {
            jobs.append(&files::read(&spool, u64::MAX)?)?;
            fs::remove_file(&spool).with_context(|| format!("{}: cannot be removed", spool.display()))?;
        }
        Ok(jobs.commit()?)
    }

    /// Writes the outcomes of each record in turn.
    pub(super) fn write_jobs(&self, records: impl Iterator<Item = Result<Vec<Outcome>>>) -> Result<()> {
        let mut file = AtomicFile::create(&self.next().join(JOBS))?;
        for outcomes in records {
            append_outcomes(&mut file, &outcomes?)?;
        }
        Ok(file.commit()?)
    }

    /// Notes which files a report consists of, and removes those of the last report that it no longer has.
    /// Anything else in the folder is the user's, and stays.
    pub fn replace_rendered(&self, rendered: &[String]) -> Result<()> {
        let list = self.path.join(STORE).join(RENDERED);
        let before = fs::read_to_string(&list).unwrap_or_default();
        for stale in
            before.lines().filter(|name| files::stays_inside(name) && !rendered.iter().any(|kept| kept == name))
        {
            let _ = fs::remove_file(self.path.join(stale));
        }
        Ok(files::write(&list, rendered.join("\n"))?)
    }
}

fn write_manifest(folder: &Path, description: &Description) -> Result<()> {
    Ok(files::write(&folder.join(MANIFEST), serde_json::to_string_pretty(description)? + "\n")?)
}

fn append_outcomes(file: &mut AtomicFile, outcomes: &[Outcome]) -> Result<()> {
    for outcome in outcomes {
        file.append(&serde_json::to_vec(outcome)?)?;
        file.append(b"\n")?;
    }
    Ok(())
}

/// Clears away what a killed run was writing.
fn remove_unfinished(folder: &Path, depth: usize) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) && depth > 0 {
            remove_unfinished(&entry.path(), depth - 1);
        } else if entry.file_name().to_string_lossy().ends_with(UNFINISHED) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
