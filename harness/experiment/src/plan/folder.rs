//! Finding records and their marks in a folder.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use qrsbench_records::files::{self, extension, with_suffix};
use qrsbench_records::wfdb::Header;
use qrsbench_records::{limits, text};

/// `rec.csv`'s marks are in `rec.ref.csv`, `rec_beats.csv` and the like.
const MARK_WORDS: [&str; 11] =
    ["ref", "reference", "marks", "beats", "ann", "annotations", "atr", "rpeaks", "peaks", "labels", "qrs"];
const NOT_RECORDS: [&str; 7] = ["readme", "license", "licence", "records", "annotators", "sha256sums", "requirements"];
const DEEPEST: usize = 6;

#[derive(Debug, Clone)]
pub struct RecordFile {
    pub name: String,
    pub path: PathBuf,
}

/// The records that `RECORDS` lists, or else all that are found, leaving out the folder `skipped`.
pub fn list_records(folder: &Path, skipped: Option<&Path>) -> Result<Vec<RecordFile>> {
    let listing = folder.join("RECORDS");
    if listing.is_file() {
        let bytes = files::read(&listing, limits::HEADER_BYTES)?;
        let content = text::decode(&listing, &bytes)?;
        let mut seen = HashSet::new();
        let names = content.lines().map(str::trim).filter(|name| !name.is_empty() && seen.insert(*name));
        let locate = |name: &str| {
            let stem = folder.join(name);
            let others = ["hea", "edf"].iter().chain(&text::EXTENSIONS).map(|extension| with_suffix(&stem, extension));
            RecordFile { name: name.to_owned(), path: others.into_iter().find(|path| path.is_file()).unwrap_or(stem) }
        };
        return Ok(names.map(locate).collect());
    }

    let mut paths = Vec::new();
    walk(folder, skipped, DEEPEST, &mut paths)?;
    let named = |path: &PathBuf| Header::read(path).map(|header| header.named_files(path)).unwrap_or_default();
    let segments: HashSet<PathBuf> = paths.iter().filter(|path| extension(path) == "hea").flat_map(named).collect();
    let stems: HashSet<PathBuf> = paths.iter().map(|path| path.with_extension("")).collect();
    paths.retain(|path| !segments.contains(path) && !holds_marks(path, &stems));
    let record = |path: &PathBuf| {
        let namesakes =
            paths.iter().filter(|other| other.file_stem() == path.file_stem() && other.parent() == path.parent());
        let named =
            if namesakes.count() > 1 && extension(path) != "hea" { path.clone() } else { path.with_extension("") };
        let name = named.strip_prefix(folder).unwrap_or(&named).to_string_lossy().replace('\\', "/");
        RecordFile { name, path: path.clone() }
    };
    Ok(paths.iter().map(record).collect())
}

fn walk(folder: &Path, skipped: Option<&Path>, depth: usize, found: &mut Vec<PathBuf>) -> Result<()> {
    let entries = folder.read_dir().with_context(|| format!("{}: cannot be listed", folder.display()))?;
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    for path in paths {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        // Hidden files, the lock files of spreadsheets, and what macOS adds to archives.
        if stem.starts_with(['.', '~']) || stem == "__macosx" || NOT_RECORDS.contains(&stem.as_str()) {
            continue;
        }
        if path.is_dir() {
            let is_other = Some(path.as_path()) == skipped
                || ["manifest.json", "pyvenv.cfg"].iter().any(|sign| path.join(sign).exists());
            if depth > 0 && !is_other {
                walk(&path, skipped, depth - 1, found)?;
            }
        } else if ["hea", "edf"].contains(&extension(&path).as_str()) || text::has_table_extension(&path) {
            found.push(path);
        }
    }
    Ok(())
}

fn holds_marks(path: &Path, stems: &HashSet<PathBuf>) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    stem.rsplit_once(['.', '_', '-']).is_some_and(|(record, word)| {
        text::has_table_extension(path)
            && MARK_WORDS.contains(&&*word.to_lowercase())
            && stems.contains(&path.with_file_name(record))
    })
}

/// Whether the record's files are there. A damaged one is, so that it fails in the open.
pub fn is_present(path: &Path) -> bool {
    let header = if extension(path) == "hea" { path.to_owned() } else { with_suffix(path, "hea") };
    if !header.is_file() {
        return path.is_file();
    }
    let named = Header::read(&header).map(|parsed| parsed.named_files(&header)).unwrap_or_default();
    named.is_empty() || named.iter().any(|file| file.exists())
}

/// The file of marks for the record at `stem`: `stem.ANNOTATOR`, or with no annotator `stem.atr` or a table beside it.
pub fn find_marks(stem: &Path, annotator: Option<&str>) -> Option<PathBuf> {
    let words = annotator.map_or(MARK_WORDS.to_vec(), |annotator| vec![annotator]);
    let table = |word: &str, joint: char, extension: &str| {
        let mut name = stem.as_os_str().to_owned();
        name.push(format!("{joint}{word}.{extension}"));
        PathBuf::from(name)
    };
    let spellings = words.into_iter().flat_map(|word| {
        let capitalised = word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect();
        [word.to_owned(), capitalised, word.to_uppercase()]
    });
    let tables = spellings
        .flat_map(|word| ['.', '_', '-'].map(|joint| text::EXTENSIONS.map(|extension| table(&word, joint, extension))));
    let tables = tables.flatten();
    [with_suffix(stem, annotator.unwrap_or("atr"))].into_iter().chain(tables).find(|path| path.is_file())
}

/// Like [`find_marks`] in a folder that holds only marks, where `record.csv` will do too.
pub fn find_marks_in(folder: &Path, record: &str, annotator: Option<&str>) -> Option<PathBuf> {
    let stems = [folder.join(record), folder.join(record.rsplit('/').next().unwrap_or(record))];
    stems.iter().find_map(|stem| {
        let mut tables = text::EXTENSIONS.iter().map(|extension| with_suffix(stem, extension));
        find_marks(stem, annotator).or_else(|| tables.find(|path| annotator.is_none() && path.is_file()))
    })
}
