//! The databases that are known by name.

use std::path::{Path, PathBuf};

/// Stands for the lead's own name in an annotator, where each lead has its own file of marks.
pub const PER_LEAD: &str = "{lead}";

/// Every database's citation is to be given together with this one.
pub const PHYSIONET_CITATION: &str =
    "Goldberger AL et al. PhysioBank, PhysioToolkit, and PhysioNet. Circulation 101(23):e215-e220, 2000.";

const LONG_TERM_ST_CITATION: &str = "Jager F et al. Long-term ST database: a reference for the development and evaluation of automated ischaemia detectors and for the study of the dynamics of myocardial ischaemia. Med Biol Eng Comput 41(2):172-182, 2003.";
/// Where `wget -r` puts the databases.
const WGET_FOLDERS: &str = "physionet.org/files";
const MAX_WRAPPING_FOLDERS: usize = 4;

/// A published collection of records.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Database {
    /// Also the name of its folder.
    pub name: &'static str,
    /// Its full name.
    pub title: &'static str,
    /// The version that is downloaded. Empty if there is no known address to download it from.
    pub version: &'static str,
    /// The ECG records in the whole database.
    pub records: usize,
    /// The annotator that marks beats.
    pub beats: Option<&'static str>,
    /// The annotator that marks waves.
    pub waves: Option<&'static str>,
    /// Whether only the stretch from the first to the last mark is annotated.
    pub marked_span_only: bool,
    /// Whether the wave marks cover every beat there, so that an extra mark is an error.
    pub waves_complete: bool,
    /// Listed in `RECORDS`, but not ECGs.
    pub noise_records: &'static [&'static str],
    /// The endings of the files that are of use here.
    pub extensions: &'static [&'static str],
    /// Its reference QT intervals, if it has any.
    pub qt_reference: Option<Extra>,
    /// The paper to cite for it.
    pub citation: &'static str,
}

/// A single file that is published apart from its database.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extra {
    /// The name of the project that holds it, and of its folder.
    pub folder: &'static str,
    /// That project's version.
    pub version: &'static str,
    /// The file's name.
    pub file: &'static str,
    /// The lead that it describes.
    pub lead: &'static str,
}

const USUAL: Database = Database {
    name: "",
    title: "",
    version: "1.0.0",
    records: 0,
    beats: Some("atr"),
    waves: None,
    marked_span_only: false,
    waves_complete: false,
    noise_records: &[],
    extensions: &["hea", "dat", "atr"],
    qt_reference: None,
    citation: "",
};

/// The first databases of the catalogue. [`all`] gives every one.
pub const DATABASES: [Database; 9] = [
    Database {
        name: "mitdb",
        title: "MIT-BIH Arrhythmia Database",
        records: 48,
        citation: "Moody GB, Mark RG. The impact of the MIT-BIH Arrhythmia Database. IEEE Eng Med Biol 20(3):45-50, 2001.",
        ..USUAL
    },
    Database {
        name: "nstdb",
        title: "MIT-BIH Noise Stress Test Database",
        records: 12,
        noise_records: &["bw", "em", "ma"],
        citation: "Moody GB, Muldrow WE, Mark RG. A noise stress test for arrhythmia detectors. Computers in Cardiology 11:381-384, 1984.",
        ..USUAL
    },
    Database {
        name: "ptbdb",
        title: "PTB Diagnostic ECG Database",
        records: 549,
        beats: None,
        extensions: &["hea", "dat", "xyz"],
        qt_reference: Some(Extra { folder: "challenge-2006", version: "1.0.0", file: "reference-QT.txt", lead: "ii" }),
        citation: "Bousseljot R, Kreiseler D, Schnabel A. Nutzung der EKG-Signaldatenbank CARDIODAT der PTB über das Internet. Biomedizinische Technik 40(S1):317, 1995.",
        ..USUAL
    },
    Database { name: "ltstdb", title: "Long-Term ST Database", records: 86, citation: LONG_TERM_ST_CITATION, ..USUAL },
    Database {
        name: "qtdb",
        title: "QT Database",
        records: 105,
        waves: Some("q1c"),
        extensions: &["hea", "dat", "atr", "q1c", "q2c", "pu0"],
        citation: "Laguna P, Mark RG, Goldberger AL, Moody GB. A database for evaluation of algorithms for measurement of QT and other waveform intervals in the ECG. Computers in Cardiology 24:673-676, 1997.",
        ..USUAL
    },
    Database {
        name: "ludb",
        title: "Lobachevsky University Electrocardiography Database",
        version: "1.0.1",
        records: 200,
        beats: Some(PER_LEAD),
        waves: Some(PER_LEAD),
        marked_span_only: true,
        waves_complete: true,
        extensions: &["hea", "dat", "i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6"],
        citation: "Kalyakulina AI et al. LUDB: a new open-access validation tool for electrocardiogram delineation algorithms. IEEE Access 8:186181-186190, 2020.",
        ..USUAL
    },
    Database {
        name: "svdb",
        title: "MIT-BIH Supraventricular Arrhythmia Database",
        records: 78,
        citation: "Greenwald SD. Improved detection and classification of arrhythmias in noise-corrupted electrocardiograms using contextual information. PhD thesis, Harvard-MIT Division of Health Sciences and Technology, 1990.",
        ..USUAL
    },
    Database {
        name: "edb",
        title: "European ST-T Database",
        records: 90,
        citation: "Taddei A et al. The European ST-T Database: standard for evaluating systems for the analysis of ST-T changes in ambulatory electrocardiography. Eur Heart J 13:1164-1172, 1992.",
        ..USUAL
    },
    Database {
        name: "incartdb",
        title: "St Petersburg INCART 12-lead Arrhythmia Database",
        records: 75,
        citation: "Tihonenko V, Khaustov A, Ivanov S, Rivin A, Yakushenko E. St Petersburg INCART 12-lead Arrhythmia Database. PhysioNet, 2008.",
        ..USUAL
    },
];

const FURTHER_DATABASES: [Database; 5] = [
    Database {
        name: "cudb",
        title: "Creighton University Ventricular Tachyarrhythmia Database",
        records: 35,
        citation: "Nolle FM, Badura FK, Catlett JM, Bowser RW, Sketch MH. CREI-GARD, a new concept in computerized arrhythmia monitoring systems. Computers in Cardiology 13:515-518, 1986.",
        ..USUAL
    },
    Database {
        name: "challenge-2014",
        title: "PhysioNet/CinC Challenge 2014, set-p2",
        version: "",
        records: 100,
        citation: "PhysioNet/Computing in Cardiology Challenge 2014, set-p2. PhysioNet.",
        ..USUAL
    },
    Database {
        name: "ahadb",
        title: "AHA Database, sample record",
        // The long and the short version of one recording.
        records: 2,
        citation: "American Heart Association Database for Evaluation of Ventricular Arrhythmia Detectors, sample record. PhysioNet.",
        ..USUAL
    },
    Database {
        name: "ltstdb-50hz",
        title: "Derived from the Long-Term ST Database: excerpts of one lead at 50 Hz",
        version: "",
        records: 47,
        citation: LONG_TERM_ST_CITATION,
        ..USUAL
    },
    Database {
        name: "physiozoo",
        title: "PhysioZoo example records: two dogs, a rabbit and a mouse",
        version: "",
        records: 4,
        beats: Some("qrs"),
        extensions: &["hea", "dat", "qrs"],
        citation: "Example files of the PhysioZoo software.",
        ..USUAL
    },
];

/// Every database that is known by name.
pub fn all() -> impl Iterator<Item = &'static Database> + Clone {
    DATABASES.iter().chain(&FURTHER_DATABASES)
}

/// The database of this name.
pub fn find(name: &str) -> Option<&'static Database> {
    all().find(|database| database.name == name)
}

impl Database {
    /// Whether its address is known, so that it can be downloaded.
    pub fn can_be_fetched(&self) -> bool {
        !self.version.is_empty()
    }

    /// The folder that PhysioNet's zip file of it unpacks to.
    fn zip_folder(&self) -> String {
        let title = self.title.replace("Creighton University", "CU");
        format!("{title}-{}", self.version).replace(' ', "-").to_lowercase()
    }

    /// Whether its signals were made from those of another database, for whose figures it cannot stand.
    pub fn is_derived(&self) -> bool {
        self.name == "ltstdb-50hz"
    }
}

/// The folder that holds the files of the database `name`. That is `data/name`, unless `wget -r` or PhysioNet's zip
/// file has left them under another name or deeper down.
pub fn folder(data: &Path, name: &str) -> PathBuf {
    let usual = data.join(name);
    if usual.exists() {
        return unwrapped(&usual);
    }
    let others = [Some(format!("{WGET_FOLDERS}/{name}")), find(name).map(Database::zip_folder)];
    others
        .into_iter()
        .flatten()
        .map(|other| data.join(other))
        .find(|other| other.is_dir())
        .map_or(usual, |found| unwrapped(&found))
}

/// `folder` itself, or the one below it that `wget -r` or a zip file has put a database in: `1.0.0`, a name that ends
/// in such a version, or `physionet.org/files/NAME/1.0.0`. Of several versions it is the last.
pub fn unwrapped(folder: &Path) -> PathBuf {
    let mut inner = folder.to_owned();
    for _ in 0..MAX_WRAPPING_FOLDERS {
        let Some(below) = only_folder_in(&inner) else { break };
        inner = below;
        if version_of(&inner).is_some() {
            return unwrapped(&inner);
        }
    }
    // A zip file may hold the records in a folder of its own name, or in `files`, as that of incartdb does.
    let levels = [folder.join(folder.file_name().unwrap_or_default()), folder.join("files")];
    let is_wrapper = || version_of(folder).is_some() || only_folder_in(folder).is_some();
    levels.into_iter().find(|level| level.join("RECORDS").is_file() && is_wrapper()).unwrap_or(folder.to_owned())
}

/// The numbers of a folder that is called `1.0.0` or `name-1.0.0`. A date such as `2024.01.05` is no version.
fn version_of(folder: &Path) -> Option<[u32; 3]> {
    let version = folder.file_name()?.to_str()?.rsplit('-').next()?;
    let digit = |number: &str| if number.len() == 1 { number.parse().ok() } else { None };
    version.split('.').map(digit).collect::<Option<Vec<u32>>>()?.try_into().ok()
}

/// The folder in `folder`, if it has no other and no files but those that downloading leaves.
fn only_folder_in(folder: &Path) -> Option<PathBuf> {
    let mut folders = Vec::new();
    for entry in folder.read_dir().ok()?.flatten() {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        let is_left_over = name.starts_with(['.', '_'])
            || ["index.html", "robots.txt", "readme", "wget-log", "sha256sums"]
                .iter()
                .any(|start| name.starts_with(start))
            || name.ends_with(".zip");
        if !is_left_over {
            folders.push(Some(entry.path()).filter(|path| path.is_dir())?);
        }
    }
    let is_version = |folder: &PathBuf| {
        let is_bare = folder.file_name().is_some_and(|name| !name.to_string_lossy().contains('-'));
        is_bare && version_of(folder).is_some() && folder.join("RECORDS").is_file()
    };
    let are_versions = folders.iter().all(is_version);
    if folders.len() == 1 || are_versions { folders.into_iter().max_by_key(|folder| version_of(folder)) } else { None }
}

/// Whether the name in a config picks `record`: its full name, its name without folders, or a folder above it.
pub fn picks(asked: &str, record: &str) -> bool {
    let asked = asked.trim_end_matches('/');
    record == asked
        || record.rsplit('/').next() == Some(asked)
        || record.strip_prefix(asked).is_some_and(|rest| rest.starts_with('/'))
}

/// One name for all records that come from the same recording, in whichever database they were published.
pub fn origin(dataset: &str, record: &str) -> String {
    // As the headers of the Long-Term ST records give them.
    const LONG_TERM: [(&str, &str); 10] = [
        ("s20021", "e0113"),
        ("s20151", "e0103"),
        ("s20161", "e0105"),
        ("s20171", "e0127"),
        ("s20181", "e0162"),
        ("s20291", "e0104"),
        ("s20301", "e0125"),
        ("s20311", "e0129"),
        ("s20581", "e0603"),
        ("s20591", "e0604"),
    ];
    match (dataset, record.strip_prefix("sel")) {
        ("qtdb", Some(source)) if source.starts_with('e') => format!("edb/{source}"),
        ("qtdb", Some(source)) if source.len() == 3 && source.starts_with(['1', '2']) => format!("mitdb/{source}"),
        ("qtdb", Some(source)) if source.len() == 3 && source.starts_with('8') => format!("svdb/{source}"),
        ("nstdb", _) if record.starts_with('1') => format!("mitdb/{}", record.split('e').next().unwrap_or(record)),
        ("ptbdb", _) => format!("ptbdb/{}", record.split('/').next().unwrap_or(record)),
        ("ahadb", _) if record == "0201" => "ahadb/0001".to_owned(),
        ("ltstdb" | "ltstdb-50hz", _) => match LONG_TERM.iter().find(|pair| pair.0 == record) {
            Some((_, source)) => format!("edb/{source}"),
            None => format!("ltstdb/{record}"),
        },
        _ => format!("{dataset}/{}", record.rsplit('/').next().unwrap_or(record)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_version_is_the_database_but_dates_are_not_versions() {
        let data = tempfile::tempdir().unwrap();
        for name in ["ludb/1.0.0", "ludb/1.0.1", "own/2024.01.05", "own/2024.01.06"] {
            crate::files::write(&data.path().join(name).join("RECORDS"), "").unwrap();
        }
        assert_eq!(folder(data.path(), "ludb"), data.path().join("ludb/1.0.1"));
        assert_eq!(folder(data.path(), "own"), data.path().join("own"));
    }

    #[test]
    fn zip_files_are_found_as_they_unpack() {
        for (name, unpacked) in [
            ("cudb", "cu-ventricular-tachyarrhythmia-database-1.0.0"),
            ("incartdb", "st-petersburg-incart-12-lead-arrhythmia-database-1.0.0/files"),
            ("incartdb", "incartdb/files"),
        ] {
            let data = tempfile::tempdir().unwrap();
            crate::files::write(&data.path().join(unpacked).join("RECORDS"), "").unwrap();
            assert_eq!(folder(data.path(), name), data.path().join(unpacked));
        }
    }

    #[test]
    fn excerpts_share_their_origin() {
        assert_eq!(origin("qtdb", "sel100"), origin("mitdb", "100"));
        assert_eq!(origin("nstdb", "118e_6"), origin("mitdb", "118"));
        assert_eq!(origin("qtdb", "sele0104"), origin("edb", "e0104"));
        assert_eq!(origin("ltstdb-50hz", "s20011"), origin("ltstdb", "s20011"));
        assert_eq!(origin("ltstdb-50hz", "s20291"), origin("qtdb", "sele0104"));
        assert_ne!(origin("qtdb", "sel30"), origin("qtdb", "sel302"));
    }
}
