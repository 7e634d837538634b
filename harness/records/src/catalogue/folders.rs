//! Where a database lies, however it was downloaded.

use std::path::{Path, PathBuf};

use super::databases::{Database, all, find};

/// Where `wget -r` puts the databases.
const WGET_FOLDERS: &str = "physionet.org/files";
const MAX_WRAPPING_FOLDERS: usize = 4;

/// The folder that PhysioNet's zip file of a database unpacks to.
fn zip_folder(database: &Database) -> String {
    let title = database.title.replace("Creighton University", "CU");
    format!("{title}-{}", database.version).replace(' ', "-").to_lowercase()
}

/// The database whose folder `path` is, or whose file, by any name that a download gives to that folder.
#[doc(hidden)]
pub fn of_folder(path: &Path) -> Option<&'static Database> {
    for place in path.ancestors() {
        let name = place.file_name()?.to_string_lossy().to_lowercase();
        let known = all().find(|database| name == database.name || name == zip_folder(database));
        let is_inner = place.is_file() || version_of(place).is_some() || name == "files" || name == "data";
        if known.is_some() || !is_inner {
            return known;
        }
    }
    None
}

/// The folder that holds the files of the database `name`. That is `data/name`, unless `wget -r` or PhysioNet's zip
/// file has left them under another name or deeper down.
pub fn folder(data: &Path, name: &str) -> PathBuf {
    let usual = data.join(name);
    if usual.exists() {
        return unwrapped(&usual);
    }
    let others = [Some(format!("{WGET_FOLDERS}/{name}")), find(name).map(zip_folder)];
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
}
