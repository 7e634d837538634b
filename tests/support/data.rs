//! The recordings and reference answers that the repository does not hold.
//!
//! The tests' figures are those of the records below, so the tests see only these, however much has been fetched.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use qrsbench::records::catalogue;

const QTDB: &str = "sel100 sel103 sel114 sel117 sel14046 sel14172 sel16265 sel16273 sel16483 sel16773 sel16795 sel17453 \
    sel221 sel230 sel232 sel30 sel302 sel307 sel31 sel32 sel34 sel36 sel38 sel40 sel42 sel44 sel46 sel48 sel50 sel52 \
    sele0104 sele0107 sele0111 sele0114 sele0121 sele0124 sele0129 sele0133 sele0166 sele0203 sele0211 sele0405 \
    sele0409 sele0509 sele0603 sele0604 sele0607 sele0612";
const SVDB: &str =
    "801 804 807 810 820 823 826 829 842 845 848 851 854 857 860 863 866 869 872 875 878 881 884 887 890 893";
const PTBDB: &str = "patient001/s0010_re patient104/s0306lre patient165/s0322lre patient214/s0436_re patient252/s0487_re \
    patient260/s0496_re";

/// The records that the tests use of each database of which they use only a part.
fn parts() -> [(&'static str, Vec<String>); 7] {
    let words = |list: &str| list.split(' ').map(str::to_owned).collect();
    [
        ("qtdb", words(QTDB)),
        ("svdb", words(SVDB)),
        ("ptbdb", words(PTBDB)),
        ("ahadb", words("0201")),
        ("cudb", (2..35).step_by(2).map(|number| format!("cu{number:02}")).collect()),
        ("ludb", (1..200).step_by(2).map(|number| format!("data/{number}")).collect()),
        ("ltstdb", Vec::new()),
    ]
}

pub fn test_data(path: &str) -> PathBuf {
    static VIEW: LazyLock<PathBuf> = LazyLock::new(make_view);
    VIEW.join(path)
}

fn make_view() -> PathBuf {
    let given = std::env::var_os("QRSBENCH_TEST_DATA").expect("set QRSBENCH_TEST_DATA; see CONTRIBUTING.md");
    let given = Path::new(env!("CARGO_MANIFEST_DIR")).join(given);
    let view = Path::new(env!("CARGO_TARGET_TMPDIR")).join(concat!("data-", env!("CARGO_CRATE_NAME")));
    let _ = std::fs::remove_dir_all(&view);
    for entry in entries(&given).filter(|entry| !entry.ends_with("physionet")) {
        link(&entry, &view.join(entry.file_name().unwrap()));
    }
    for database in entries(&given.join("physionet")) {
        let name = database.file_name().unwrap().to_str().unwrap();
        let (from, to) = (catalogue::unwrapped(&database), view.join("physionet").join(name));
        match parts().iter().find(|(known, _)| *known == name) {
            Some((_, records)) => link_part(&from, &to, records),
            None => link(&from, &to),
        }
    }
    view
}

/// With no `records`, it is everything but the signals.
fn link_part(from: &Path, to: &Path, records: &[String]) {
    if records.is_empty() {
        let files = entries(from).filter(|file| file.extension() != Some("dat".as_ref()));
        return files.for_each(|file| link(&file, &to.join(file.file_name().unwrap())));
    }
    for stem in records.iter().map(|record| from.join(record)) {
        let files = entries(stem.parent().unwrap()).filter(|file| file.with_extension("") == stem);
        files.for_each(|file| link(&file, &to.join(file.strip_prefix(from).unwrap())));
    }
    qrsbench::records::files::write(&to.join("RECORDS"), records.join("\n")).unwrap();
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path())
}

fn link(from: &Path, to: &Path) {
    std::fs::create_dir_all(to.parent().unwrap()).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink(from, to).unwrap();
    // Windows makes links only for an administrator.
    #[cfg(not(unix))]
    if from.is_dir() {
        entries(from).for_each(|entry| link(&entry, &to.join(entry.file_name().unwrap())));
    } else {
        std::fs::copy(from, to).unwrap();
    }
}
