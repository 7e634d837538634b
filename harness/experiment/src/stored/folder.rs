//! Claiming a folder for one run at a time, and reading and writing its outcomes.

use std::fs::{self, File, TryLockError};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use qrsbench_records::files::{self, AtomicFile, UNFINISHED};
use serde::Serialize;

use super::cache::{DetectionCache, STORE, cache_folder};
use super::details::Details;
use super::manifest::{MANIFEST, Manifest, Study};
use super::outcome::Outcome;

const LOCK: &str = ".qrsbench-lock";
const JOBS: &str = "jobs.jsonl";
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
        let shown = path.display();
        ensure!(!path.is_file(), "{shown} is a file; give --out a new or empty folder");
        let names_device = path.iter().any(|part| files::is_device_name(&part.to_string_lossy()));
        ensure!(!(cfg!(windows) && names_device), "{shown}: Windows keeps this name for a device; give --out another");
        let is_foreign = |entry: &fs::DirEntry| {
            let name = entry.file_name().to_string_lossy().into_owned();
            name != LOCK && name != ".DS_Store" && !(name.starts_with(MANIFEST) && name.ends_with(UNFINISHED))
        };
        if path.read_dir().is_ok_and(|entries| entries.flatten().any(|entry| is_foreign(&entry))) {
            ensure!(
                path.join(MANIFEST).exists(),
                "{shown} is not empty and is not a run's folder, so nothing is written there; give --out a new or empty folder"
            );
            Manifest::read(path).context("nothing is written; give --out a new or empty folder")?;
        }
        let lock = fs::create_dir_all(path).and_then(|()| File::create(path.join(LOCK)));
        let lock = lock.with_context(|| format!("{shown}: cannot be written; give --out another folder"))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                bail!("{shown} is in use by another run; wait for it, or give --out another folder")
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

    pub(crate) fn write_manifest(&self, manifest: &Manifest, details: &Details) -> Result<()> {
        #[derive(Serialize)]
        struct File<'a> {
            #[serde(flatten)]
            manifest: &'a Manifest,
            details: &'a Details,
        }
        let text = serde_json::to_string_pretty(&File { manifest, details })?;
        Ok(files::write(&self.path.join(MANIFEST), text + "\n")?)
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
        let mut jobs = AtomicFile::create(&self.path.join(JOBS))?;
        for spool in units.map(|unit| self.spool(unit)) {
            jobs.append(&files::read(&spool, u64::MAX)?)?;
            fs::remove_file(&spool).with_context(|| format!("{}: cannot be removed", spool.display()))?;
        }
        Ok(jobs.commit()?)
    }

    /// Writes the outcomes of each record in turn.
    pub(super) fn write_jobs(&self, records: impl Iterator<Item = Result<Vec<Outcome>>>) -> Result<()> {
        let mut file = AtomicFile::create(&self.path.join(JOBS))?;
        for outcomes in records {
            append_outcomes(&mut file, &outcomes?)?;
        }
        Ok(file.commit()?)
    }

    /// Notes which files a report consists of, and removes those of the last report that it no longer has.
    /// Anything else in the folder is the user's, and stays.
    pub fn replace_rendered(&self, rendered: &[String]) -> Result<()> {
        let list = self.path.join(STORE).join("rendered.txt");
        let before = fs::read_to_string(&list).unwrap_or_default();
        for stale in
            before.lines().filter(|name| files::stays_inside(name) && !rendered.iter().any(|kept| kept == name))
        {
            let _ = fs::remove_file(self.path.join(stale));
        }
        Ok(files::write(&list, rendered.join("\n"))?)
    }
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

/// The outcomes of the finished run in `folder`, one at a time. Their indices are checked against `manifest`.
pub fn read_outcomes<'a>(
    folder: &Path,
    manifest: &'a Manifest,
) -> Result<impl Iterator<Item = Result<Outcome>> + use<'a>> {
    ensure!(manifest.complete, "{}: this run did not finish; continue it with: {}", folder.display(), manifest.command);
    let path = folder.join(JOBS);
    let damaged = move |path: &Path| {
        format!("{}: is missing or damaged; make it again with: {}", path.display(), manifest.command)
    };
    let file = File::open(&path).with_context(|| damaged(&path))?;
    let mut lines = BufReader::new(file).lines();
    // Counting matters: a file that was cut at the end of a line would otherwise pass for a smaller run.
    Ok((0..manifest.jobs).map(move |_| {
        let outcome = lines.next().and_then(Result::ok).and_then(|line| serde_json::from_str(&line).ok());
        outcome.filter(|outcome| fits(outcome, &manifest.config)).with_context(|| damaged(&path))
    }))
}

fn fits(outcome: &Outcome, study: &Study) -> bool {
    let is_detector = |index: usize| index < study.detectors.len();
    study.datasets.get(outcome.dataset).is_some_and(|dataset| outcome.record < dataset.records.len())
        && is_detector(outcome.detector)
        && outcome.agreement.iter().all(|&(other, _)| is_detector(other))
        && outcome.condition < study.conditions.len()
        && outcome.scores.len() == study.protocols.len()
}

/// Groups successive outcomes of one record. No group is empty.
pub(super) fn by_record(outcomes: impl Iterator<Item = Result<Outcome>>) -> impl Iterator<Item = Result<Vec<Outcome>>> {
    let mut outcomes = outcomes.peekable();
    std::iter::from_fn(move || {
        let first = match outcomes.next()? {
            Ok(outcome) => outcome,
            Err(error) => return Some(Err(error)),
        };
        let place = (first.dataset, first.record);
        let is_same_record =
            |next: &Result<Outcome>| next.as_ref().is_ok_and(|next| (next.dataset, next.record) == place);
        let mut record = vec![first];
        while let Some(Ok(next)) = outcomes.next_if(is_same_record) {
            record.push(next);
        }
        Some(Ok(record))
    })
}
