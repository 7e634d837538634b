//! What each database holds, and whom to cite for it.

/// Stands for the lead's own name in an annotator, where each lead has its own file of marks.
pub const PER_LEAD: &str = "{lead}";

/// Every database's citation is to be given together with this one.
pub const PHYSIONET_CITATION: &str =
    "Goldberger AL et al. PhysioBank, PhysioToolkit, and PhysioNet. Circulation 101(23):e215-e220, 2000.";

/// PhysioNet's newer paper, which is cited beside that one.
pub const PHYSIONET_2026_CITATION: &str = "Pollard T et al. PhysioNet as a global platform for biomedical research. Nature Health 1(8):792-795, 2026. doi:10.1038/s44360-026-00096-z";

const LONG_TERM_ST_CITATION: &str = "Jager F et al. Long-term ST database: a reference for the development and evaluation of automated ischaemia detectors and for the study of the dynamics of myocardial ischaemia. Med Biol Eng Comput 41(2):172-182, 2003.";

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

const FURTHER_DATABASES: [Database; 8] = [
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
    Database {
        name: "challenge-2014-set-p",
        title: "PhysioNet/CinC Challenge 2014, set-p",
        version: "",
        records: 100,
        citation: "PhysioNet/Computing in Cardiology Challenge 2014, set-p. PhysioNet.",
        ..USUAL
    },
    Database {
        name: "tele",
        title: "TELE ECG Database",
        version: "",
        records: 250,
        beats: None,
        extensions: &["dat"],
        citation: "Khamis H, Weiss R, Xie Y, Chang CW, Lovell NH, Redmond SJ. QRS detection algorithm for telehealth electrocardiogram recordings. IEEE Trans Biomed Eng 63(7):1377-1388, 2016.",
        ..USUAL
    },
    Database {
        name: "rdb-ii",
        title: "Derived from the Resting ECG Segmentation Dataset: lead II",
        version: "",
        records: 2399,
        waves: Some("ii"),
        marked_span_only: true,
        waves_complete: true,
        extensions: &["hea", "dat", "atr", "ii"],
        citation: "Resting ECG Segmentation Dataset (RDB).",
        ..USUAL
    },
];

/// Where the records of a database that consists of bare tables have their signal and their marks.
#[derive(Debug, Clone, Copy, PartialEq)]
#[doc(hidden)]
pub struct Columns {
    pub fs: f64,
    pub signal: usize,
    pub beats: usize,
    pub mask: usize,
}

/// Each derived database, with the one that it is made from.
const DERIVED: [(&str, &str); 2] = [("ltstdb-50hz", "ltstdb"), ("rdb-ii", "rdb")];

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

    /// Whether it, or the database that it is made from, is published on PhysioNet.
    pub fn is_on_physionet(&self) -> bool {
        !["physiozoo", "tele", "rdb-ii"].contains(&self.name)
    }

    #[doc(hidden)]
    pub fn columns(&self) -> Option<Columns> {
        (self.name == "tele").then_some(Columns { fs: 500.0, signal: 0, beats: 1, mask: 2 })
    }

    /// What a reader of its scores must know. It is empty if there is nothing.
    pub fn caveat(&self) -> &'static str {
        match self.name {
            "challenge-2014" => {
                "Its patients are not named, so records with the same ECG gain count as one patient. Some beats are \
                 marked where no ECG shows, so 100 % is out of reach."
            }
            "tele" => {
                "Its patients repeat and are not named, so each record counts as a patient. Intervals are therefore too \
                 narrow, and gaps are called clear too often."
            }
            "rdb-ii" => {
                "Only the onsets and ends of its waves were marked, and it is not known by whom. Its peaks and beats are \
                 the middles between them."
            }
            _ => "",
        }
    }

    /// Whether its signals were made from those of another database, for whose figures it cannot stand.
    pub fn is_derived(&self) -> bool {
        self.derived_from().is_some()
    }

    /// The name of that other database.
    pub fn derived_from(&self) -> Option<&'static str> {
        DERIVED.iter().find(|(name, _)| *name == self.name).map(|&(_, source)| source)
    }
}
