//! A detector whose marks were made elsewhere, and lie in files.

use std::path::{Path, PathBuf};

use qrsbench_records::files::{InputFile, extension};
use qrsbench_records::{LeadInfo, Marks};

use super::failure::Failure;
use super::record::LoadedRecord;
use crate::config::MarkFiles;
use crate::contender::{DetectorError, marks_file};
use crate::detections::Detections;
use crate::plan::{find_marks, find_marks_in};
use crate::stored::{Answer, StoredBeats, beats_checksum};
use crate::wiring::Wiring;

const SIGNAL_ENDINGS: [&str; 4] = ["hea", "dat", "mat", "xyz"];

pub fn read(
    record: &LoadedRecord<'_>,
    files: &MarkFiles,
    wiring: &Wiring,
    lead: &LeadInfo,
) -> Result<(Detections, StoredBeats), Failure> {
    let path = find_file(record, files)?;
    let marks = if *wiring == Wiring::default() {
        record.read_marks(&path, lead)?
    } else {
        record.run.note_input(&InputFile::hash(&path)?);
        let found =
            marks_file::read(&path, wiring, lead.fs)?.read(wiring, lead.fs, record.len(lead).unwrap_or(usize::MAX));
        let Detections { mut beats, waves, .. } = found.map_err(DetectorError::from)?;
        beats.sort_unstable();
        record.end_marks(Marks { waves: waves.unwrap_or_default(), ..Marks::of_beats(beats) }, &path, lead)
    };
    let beats = marks.detections();
    let waves = if marks.waves.is_empty() { None } else { Some(marks.waves) };

    // The run keeps a copy, so that every job's beats can be had in the same way.
    let key = beats_checksum(&beats);
    let copy = Answer { found: Detections { beats, ..Detections::default() }, dependencies: None, varies: false };
    record.run.store(&key, &copy)?;
    let stored = StoredBeats::new(&key, &copy.found.beats);
    Ok((Detections { waves, ..copy.found }, stored))
}

/// The file that holds this record's marks.
pub fn find_file(record: &LoadedRecord<'_>, files: &MarkFiles) -> Result<PathBuf, Failure> {
    let (name, annotator) = (&record.file.name, files.annotator.as_deref());
    let missing =
        || Failure::NoMarksFile { record: name.clone(), ending: annotator.unwrap_or("csv or similar").to_owned() };
    let Some(folder) = &files.folder else {
        return find_marks(&record.file.stem(), annotator).ok_or_else(missing);
    };
    let dataset_folder = folder.join(&record.dataset.config.name);
    let folder = if dataset_folder.is_dir() { &dataset_folder } else { folder };

    let namesakes = if annotator.is_none() { with_any_ending(&folder.join(name)) } else { Vec::new() };
    match &namesakes[..] {
        [] => find_marks_in(folder, name, annotator).ok_or_else(missing),
        [only] => Ok(only.clone()),
        _ => Err(Failure::SeveralMarksFiles(name.clone())),
    }
}

/// The files that are `stem` with an ending, apart from the record's own.
fn with_any_ending(stem: &Path) -> Vec<PathBuf> {
    let Some(Ok(entries)) = stem.parent().map(Path::read_dir) else { return Vec::new() };
    let paths = entries.flatten().map(|entry| entry.path());
    paths
        .filter(|path| path.with_extension("") == stem && !SIGNAL_ENDINGS.contains(&extension(path).as_str()))
        .collect()
}
