//! Which records of the known databases are of one patient, and their named subsets.

use std::path::Path;

use qrsbench_api::TrainingData;

use super::databases::{Database, find};
use crate::lead_choice::is_ecg_label;
use crate::wfdb::Header;

/// De Chazal's inter-patient split. It still parts 201 and 202, which are of one patient.
const DS1: &str = "101 106 108 109 112 114 115 116 118 119 122 124 201 203 205 207 208 209 215 220 223 230";
const DS2: &str = "100 103 105 111 113 117 121 123 200 202 210 212 213 214 219 221 222 228 231 232 233 234";
const PACED: &str = "102 104 107 217";

/// The records that may guide qrsbench's own detectors. `configs/held-out.yaml` has those that may not.
const DEVELOPMENT: [(&str, &str); 6] = [
    (
        "qtdb",
        "sel100 sel103 sel114 sel117 sel14046 sel14172 sel16265 sel16273 sel16483 sel16773 sel16795 sel17453 sel221 \
         sel230 sel232 sel30 sel302 sel307 sel31 sel32 sel34 sel36 sel38 sel40 sel42 sel44 sel46 sel48 sel50 sel52 \
         sele0104 sele0107 sele0111 sele0114 sele0121 sele0124 sele0129 sele0133 sele0166 sele0203 sele0211 sele0405 \
         sele0409 sele0509 sele0603 sele0604 sele0607 sele0612",
    ),
    ("svdb", "804 807 820 823 829 842 848 851 857 860 866 869 875 878 884 887 893"),
    ("cudb", "cu02 cu06 cu10 cu12 cu16 cu18 cu22 cu24 cu28 cu30 cu34"),
    (
        "challenge-2014",
        "1028 1033 1036 1069 1195 1242 1284 1376 1683 1742 1804 1807 1821 1858 1900 1906 1993 2063 2132 2174 2203 2279 \
         2296 2370 2397 2556 2602 2733 2798 3266 41566 42228 42511",
    ),
    (
        "ltstdb-50hz",
        "s20031 s20051 s20071 s20081 s20111 s20121 s20141 s20171 s20191 s20201 s20221 s20241 s20261 s20281 s20291 \
         s20301 s20331 s20341 s20351 s20371 s20391 s20431 s20451 s20491 s20501 s20531 s20551 s20571 s20591 s20621 s30701",
    ),
    (
        "ludb",
        "1 5 9 13 17 21 25 29 33 37 41 45 49 53 57 61 65 69 73 77 81 85 89 93 97 101 105 109 113 117 121 125 129 133 137 \
         141 145 149 153 157 161 165 169 173 177 181 185 189 193 197",
    ),
];

/// Each list holds the recordings of one patient, as the database's description gives them.
const SAME_PATIENT: [&[&str]; 8] = [
    &["mitdb/201", "mitdb/202"],
    &["edb/e0118", "edb/e0119", "edb/e0121", "edb/e0122"],
    &["edb/e0123", "edb/e0124", "edb/e0125", "edb/e0126"],
    &["edb/e0129", "edb/e0133"],
    &["edb/e0136", "edb/e0139"],
    &["edb/e0147", "edb/e0148"],
    &["edb/e0154", "edb/e0155"],
    &["edb/e0162", "edb/e0163"],
];

const NSTDB_EXCERPTS: &str = "118e24 119e24";
const QTDB_EXCERPTS: &str = "sel100 sel102 sel103 sel104 sel114 sel116 sel117 sel123 sel213 sel221 sel223 sel230 sel231 \
    sel232 sel233 sel803 sel808 sel811 sel820 sel821 sel840 sel847 sel853 sel871 sel872 sel873 sel883 sel891 sele0104 \
    sele0106 sele0107 sele0110 sele0111 sele0112 sele0114 sele0116 sele0121 sele0122 sele0124 sele0126 sele0129 sele0133 \
    sele0136 sele0166 sele0170 sele0203 sele0210 sele0211 sele0303 sele0405 sele0406 sele0409 sele0411 sele0509 sele0603 \
    sele0604 sele0606 sele0607 sele0609 sele0612 sele0704";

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
    let dataset = source_of(dataset);
    match (dataset, record.strip_prefix("sel")) {
        ("qtdb", Some(source)) if source.starts_with('e') => format!("edb/{source}"),
        ("qtdb", Some(source)) if source.len() == 3 && source.starts_with(['1', '2']) => format!("mitdb/{source}"),
        ("qtdb", Some(source)) if source.len() == 3 && source.starts_with('8') => format!("svdb/{source}"),
        ("nstdb", _) if record.starts_with('1') => format!("mitdb/{}", record.split('e').next().unwrap_or(record)),
        ("ptbdb", _) => format!("ptbdb/{}", record.split('/').next().unwrap_or(record)),
        ("ahadb", _) if record == "0201" => "ahadb/0001".to_owned(),
        ("ltstdb", _) => match LONG_TERM.iter().find(|pair| pair.0 == record) {
            Some((_, source)) => format!("edb/{source}"),
            None => format!("ltstdb/{record}"),
        },
        _ => format!("{dataset}/{}", record.rsplit('/').next().unwrap_or(record)),
    }
}

/// The database that the recordings of this one were made for.
fn source_of(database: &str) -> &str {
    find(database).and_then(Database::derived_from).unwrap_or(database)
}

/// One name for all records of a patient, in whichever known database they were published.
pub fn patient_of(database: &str, record: &str) -> String {
    let recording = if source_of(database) == "ltstdb" {
        // The last of its five digits numbers a patient's recordings from 1.
        let patient: String = record.chars().take("s2001".len()).collect();
        origin("ltstdb", &format!("{patient}1"))
    } else {
        origin(database, record)
    };
    match SAME_PATIENT.iter().find(|recordings| recordings.contains(&recording.as_str())) {
        Some(recordings) => recordings[0].to_owned(),
        None => recording,
    }
}

/// The same for a record on disk, whose header may tell more.
pub fn patient_of_file(database: &str, record: &str, path: &Path) -> String {
    let told = || match database {
        // A comment such as `# patient 4`.
        "incartdb" => {
            let number = |comment: &String| comment.trim().strip_prefix("patient")?.trim().parse::<usize>().ok();
            Some(Header::read(path).ok()?.comments.iter().find_map(number)?.to_string())
        }
        // Records with one gain often have beats of the very same shape.
        "challenge-2014" => {
            let signals = Header::read(path).ok()?.signals;
            Some(format!("gain {}", signals.iter().find(|signal| is_ecg_label(&signal.name))?.gain))
        }
        _ => None,
    };
    told().map_or_else(|| patient_of(database, record), |patient| format!("{database}/{patient}"))
}

/// The patients that a database has taken from other databases.
pub fn borrowed_patients(database: &str) -> impl Iterator<Item = String> {
    let excerpts = match database {
        "nstdb" => NSTDB_EXCERPTS,
        "qtdb" => QTDB_EXCERPTS,
        _ => "",
    };
    excerpts.split_whitespace().map(move |record| patient_of(database, record))
}

/// `names` with each named subset of the database replaced by its records.
pub fn expand_subsets(database: &str, names: &[String]) -> Vec<String> {
    let development = DEVELOPMENT.iter().find(|(name, _)| *name == database).map(|&(_, records)| records);
    let mut records = Vec::new();
    for name in names {
        let lists: &[&str] = match (database, name.to_lowercase().as_str()) {
            (_, TrainingData::DEVELOPMENT) if development.is_some() => development.as_slice(),
            ("mitdb", "ds1") => &[DS1],
            ("mitdb", "ds2") => &[DS2],
            ("mitdb", "unpaced") => &[DS1, DS2],
            ("mitdb", "paced") => &[PACED],
            _ => {
                records.push(name.clone());
                continue;
            }
        };
        records.extend(lists.iter().flat_map(|list| list.split(' ')).map(str::to_owned));
    }
    records
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn a_patient_has_one_name_in_every_database() {
        assert_eq!(patient_of("mitdb", "202"), patient_of("mitdb", "201"));
        assert_eq!(patient_of("nstdb", "118e06"), patient_of("mitdb", "118"));
        assert_eq!(patient_of("ltstdb", "s20274"), patient_of("ltstdb-50hz", "s20271"));
        assert_eq!(patient_of("ltstdb", "s20311"), patient_of("qtdb", "sele0133"));
        assert_eq!(patient_of("ptbdb", "patient001/s0010_re"), patient_of("ptbdb", "patient001/s0014lre"));
        assert_ne!(patient_of("ltstdb", "s20271"), patient_of("ltstdb", "s20281"));
    }

    #[test]
    fn the_subsets_share_out_the_48_records() {
        let count = |names: &[&str]| {
            let names: Vec<String> = names.iter().map(|&name| name.to_owned()).collect();
            expand_subsets("mitdb", &names).into_iter().collect::<HashSet<_>>().len()
        };
        assert_eq!(
            [count(&["DS1"]), count(&["ds2"]), count(&["unpaced"]), count(&["unpaced", "paced"])],
            [22, 22, 44, 48]
        );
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
