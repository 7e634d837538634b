//! Finding records and their marks in a folder.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result};
use qrsbench_records::files::{self, extension, inner_extension, with_suffix};
use qrsbench_records::wfdb::Header;
use qrsbench_records::{catalogue, limits, text};

/// `rec.csv`'s marks are in `rec.ref.csv`, `rec_beats.csv`, `recannotations.txt` and the like.
const MARK_WORDS: [&str; 11] =
    ["ref", "reference", "marks", "beats", "ann", "annotations", "atr", "rpeaks", "peaks", "labels", "qrs"];
const MARK_JOINTS: [&str; 4] = [".", "_", "-", ""];
const MARK_EXTENSIONS: [&str; 10] = ["csv", "tsv", "txt", "mat", "npy", "npz", "xlsx", "csv.gz", "tsv.gz", "txt.gz"];
/// Files with these endings are records wherever they are.
const USUAL_EXTENSIONS: [&str; 5] = ["hea", "edf", "csv", "tsv", "txt"];
/// Beside WFDB records, or beside a usual file of their own name, these are more likely results or copies.
const FURTHER_EXTENSIONS: [&str; 10] =
    ["bdf", "mat", "npy", "npz", "xlsx", "wav", "csv.gz", "tsv.gz", "txt.gz", "edf.gz"];
/// `x_mitdb` holds excerpts of the records beside it.
const NOT_RECORDS: [&str; 9] =
    ["readme", "license", "licence", "records", "annotators", "sha256sums", "requirements", "robots", "x_mitdb"];
const MAX_DEPTH: usize = 6;

/// The last words in the names of tables that describe records.
const INDEX_NAMES: [&str; 14] = [
    "database",
    "metadata",
    "index",
    "participants",
    "subjects",
    "patients",
    "statements",
    "info",
    "diagnostics",
    "demographics",
    "reference",
    "events",
    "channels",
    "scans",
];
/// Headings that a table of samples does not have.
const INDEX_HEADINGS: [&str; 7] = ["age", "sex", "gender", "filename", "diagnosis", "description", "patient_id"];
const INDEX_SAMPLE_BYTES: u64 = 8 << 10;

/// A folder with this many files is not listed again for each of its records, unless it changes or time has passed.
const MIN_REMEMBERED_FILES: usize = 200;
const MAX_LISTING_AGE: Duration = Duration::from_secs(5);

#[derive(Debug, Clone)]
pub struct RecordFile {
    pub name: String,
    pub path: PathBuf,
    /// What its noise is seeded from, if another record of the run has the same file name.
    pub noise_name: Option<String>,
}

impl RecordFile {
    pub fn new(name: &str, path: PathBuf) -> Self {
        Self { name: name.to_owned(), path, noise_name: None }
    }

    /// The path with no extension.
    pub fn stem(&self) -> PathBuf {
        if self.path.is_file() { files::stem(&self.path) } else { self.path.clone() }
    }
}

/// The records that `RECORDS` lists, or else all that are found, leaving out the folder `skipped`.
pub fn list_records(folder: &Path, skipped: Option<&Path>) -> Result<Vec<RecordFile>> {
    let folder = &catalogue::unwrapped(folder);
    if folder.join("RECORDS").is_file() {
        return listed_records(folder);
    }
    let mut paths = Vec::new();
    walk(folder, skipped, MAX_DEPTH, &mut paths)?;
    keep_records(&mut paths);

    let mut namesakes: HashMap<PathBuf, usize> = HashMap::new();
    for path in &paths {
        *namesakes.entry(files::stem(path)).or_default() += 1;
    }
    let record = |path: PathBuf| {
        let stem = files::stem(&path);
        let named = if namesakes[&stem] > 1 && extension(&path) != "hea" { &path } else { &stem };
        let name = named.strip_prefix(folder).unwrap_or(named).to_string_lossy().replace('\\', "/");
        RecordFile::new(&name, path)
    };
    Ok(paths.into_iter().map(record).collect())
}

fn listed_records(folder: &Path) -> Result<Vec<RecordFile>> {
    let listing = folder.join("RECORDS");
    let bytes = files::read(&listing, limits::HEADER_BYTES)?;
    let content = text::decode(&listing, &bytes)?;
    let mut seen = HashSet::new();
    let names = content.lines().map(str::trim).filter(|name| !name.is_empty() && seen.insert(*name));
    let locate = |name: &str| {
        let stem = folder.join(name);
        let mut paths = USUAL_EXTENSIONS.iter().chain(&FURTHER_EXTENSIONS).map(|ending| with_suffix(&stem, ending));
        let path = paths.find(|path| path.is_file());
        RecordFile::new(name, path.unwrap_or(stem))
    };
    Ok(names.map(locate).collect())
}

/// A file's whole ending in lower case, such as `csv` or `csv.gz`.
fn ending_of(path: &Path) -> String {
    if extension(path) == "gz" { format!("{}.gz", inner_extension(path)) } else { extension(path) }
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
        } else if USUAL_EXTENSIONS
            .iter()
            .chain(&FURTHER_EXTENSIONS)
            .chain(&["dat"])
            .any(|&known| known == ending_of(&path))
        {
            found.push(path);
        }
    }
    Ok(())
}

/// Leaves out the parts of other records, copies, marks and indexes.
fn keep_records(paths: &mut Vec<PathBuf>) {
    let headers = || paths.iter().filter(|path| extension(path) == "hea");
    let named_files = |path: &PathBuf| Header::read(path).map(|header| header.named_files(path)).unwrap_or_default();
    let parts: HashSet<PathBuf> = headers().flat_map(named_files).collect();
    let has_wfdb = headers().next().is_some();
    let is_usual = |path: &Path| USUAL_EXTENSIONS.contains(&extension(path).as_str());
    let usual_stems: HashSet<PathBuf> =
        paths.iter().filter(|path| is_usual(path)).map(|path| files::stem(path)).collect();
    let is_by_product = |path: &Path| !is_usual(path) && (has_wfdb || usual_stems.contains(&files::stem(path)));
    paths.retain(|path| !parts.contains(path) && !is_by_product(path));

    // Any program may write a `.dat` file, so these are records only if nothing else is.
    if paths.iter().any(|path| extension(path) != "dat") {
        paths.retain(|path| extension(path) != "dat");
    }

    let stems: HashSet<PathBuf> = paths.iter().map(|path| files::stem(path)).collect();
    let names: HashSet<String> = stems.iter().map(|stem| file_name(stem)).collect();
    let has_others = paths.len() > 1;
    paths.retain(|path| !(holds_marks(path, &stems) || (has_others && is_index(path, &names))));
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn holds_marks(path: &Path, stems: &HashSet<PathBuf>) -> bool {
    let name = file_name(&files::stem(path));
    let ends_in = |word: &str| {
        let Some((start, end)) = name.split_at_checked(name.len().saturating_sub(word.len())) else { return false };
        let mut records = MARK_JOINTS.iter().filter_map(|joint| start.strip_suffix(joint));
        end.eq_ignore_ascii_case(word)
            && records.any(|record| !record.is_empty() && stems.contains(&path.with_file_name(record)))
    };
    MARK_EXTENSIONS.contains(&ending_of(path).as_str()) && MARK_WORDS.into_iter().any(ends_in)
}

/// Whether a table describes records, as `ptbxl_database.csv` does. `records` are the names of the files found.
fn is_index(path: &Path, records: &HashSet<String>) -> bool {
    let name = file_name(&files::stem(path)).to_lowercase();
    let is_named_as_index = name.rsplit(['_', '-', ' ']).next().is_some_and(|word| INDEX_NAMES.contains(&word));
    if !text::EXTENSIONS.contains(&extension(path).as_str()) {
        return is_named_as_index && extension(path) == "xlsx";
    }
    let mut start = Vec::new();
    // A file that cannot be read stays a record, so that it fails in the open.
    let _ = std::fs::File::open(path).and_then(|file| file.take(INDEX_SAMPLE_BYTES).read_to_end(&mut start));
    let rows = text::rows_of_text(&String::from_utf8_lossy(&start));
    let Some(((_, heading), body)) = rows.split_first() else { return false };

    let is_text = |cell: &String| cell.chars().filter(|c| c.is_alphabetic()).count() > 1;
    let rows_with_text = body.iter().filter(|(_, cells)| cells.iter().any(is_text)).count();
    // A signal's values may equal the names of numbered records, so those do not count.
    let words = body.iter().flat_map(|(_, cells)| cells).filter(|cell| cell.contains(char::is_alphabetic));
    let named_records: HashSet<String> =
        words.map(|cell| file_name(&files::stem(Path::new(cell)))).filter(|named| records.contains(named)).collect();
    // In a table of samples, what describes the patient is the same in each row.
    let describes_people = heading.iter().enumerate().any(|(index, title)| {
        let cells: HashSet<&String> = body.iter().rev().skip(1).filter_map(|(_, cells)| cells.get(index)).collect();
        heading.len() > 2 && INDEX_HEADINGS.contains(&title.to_lowercase().as_str()) && cells.len() > 2
    });
    describes_people || 2 * named_records.len() > body.len() || (is_named_as_index && 2 * rows_with_text > body.len())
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

/// The names of a folder's files, in order.
struct Listing {
    folder: PathBuf,
    changed: Option<SystemTime>,
    made: Instant,
    names: Vec<String>,
}

impl Listing {
    fn of(folder: &Path) -> Rc<Self> {
        thread_local!(static LAST: RefCell<Option<Rc<Listing>>> = const { RefCell::new(None) });
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let changed = folder.metadata().and_then(|metadata| metadata.modified()).ok();
        let is_current =
            |last: &Rc<Self>| last.folder == folder && last.changed == changed && last.made.elapsed() < MAX_LISTING_AGE;
        if let Some(last) = LAST.with_borrow(Clone::clone).filter(is_current) {
            return last;
        }
        let entries = folder.read_dir().into_iter().flatten().flatten();
        let mut names: Vec<String> = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
        names.sort_unstable();
        let listing = Rc::new(Self { folder: folder.to_owned(), changed, made: Instant::now(), names });
        if listing.names.len() >= MIN_REMEMBERED_FILES {
            LAST.set(Some(listing.clone()));
        }
        listing
    }

    fn starting_with<'a>(&'a self, start: &'a str) -> impl Iterator<Item = &'a String> {
        let first = self.names.partition_point(|name| name.as_str() < start);
        self.names[first..].iter().take_while(move |name| name.starts_with(start))
    }
}

/// The file of marks for the record at `stem`: `stem.ANNOTATOR`, or with no annotator `stem.atr` or a table beside it.
pub fn find_marks(stem: &Path, annotator: Option<&str>) -> Option<PathBuf> {
    let own = with_suffix(stem, annotator.unwrap_or("atr"));
    if own.is_file() {
        return Some(own);
    }
    let words = annotator.map_or(MARK_WORDS.to_vec(), |annotator| vec![annotator]);
    let record = file_name(stem);
    // The earlier a file's word, joint and ending are in their lists, the more it is preferred.
    let rank = |name: &str| {
        let rest = name[record.len()..].to_lowercase();
        MARK_JOINTS.iter().enumerate().find_map(|(joint_rank, joint)| {
            let rest = rest.strip_prefix(joint)?;
            words.iter().enumerate().find_map(|(word_rank, word)| {
                let ending = rest.strip_prefix(&word.to_lowercase())?.strip_prefix('.')?;
                let ending_rank = MARK_EXTENSIONS.iter().position(|&known| known == ending)?;
                // With nothing between them, record `a1` and annotator `1` would find the record `a11`.
                let is_clear = !joint.is_empty() || MARK_WORDS.contains(word);
                is_clear.then_some((word_rank, joint_rank, ending_rank))
            })
        })
    };
    let listing = Listing::of(stem.parent()?);
    let ranked = listing.starting_with(&record).filter_map(|name| Some((rank(name)?, stem.with_file_name(name))));
    ranked.filter(|(_, path)| path.is_file()).min().map(|(_, path)| path)
}

/// Like [`find_marks`] in a folder that holds only marks, where `record.csv` will do too.
pub fn find_marks_in(folder: &Path, record: &str, annotator: Option<&str>) -> Option<PathBuf> {
    let name = record.rsplit('/').next().unwrap_or(record);
    // CPSC 2019 has the marks of `data_00001.mat` in `R_00001.mat`.
    let names = [
        Some(record.to_owned()),
        Some(name.to_owned()),
        name.strip_prefix("data_").map(|number| format!("R_{number}")),
    ];
    names.into_iter().flatten().find_map(|name| {
        let stem = folder.join(name);
        let mut tables = MARK_EXTENSIONS.iter().map(|ending| with_suffix(&stem, ending));
        find_marks(&stem, annotator).or_else(|| tables.find(|path| annotator.is_none() && path.is_file()))
    })
}
