//! Finding the program that a config names.

use std::path::{Path, PathBuf, is_separator};

use anyhow::Result;

use crate::host;

/// What Python is called on this system, with the usual name first.
const PYTHON_NAMES: &[&str] = if cfg!(windows) { &["python", "py", "python3"] } else { &["python3", "python"] };
/// On Windows, `npx` is a script for another shell, and `npx.cmd` beside it is the one that runs.
const PROGRAM_ENDINGS: &[&str] = if cfg!(windows) { &[".exe", ".cmd", ".bat", ""] } else { &[""] };

pub fn default_python() -> Result<String> {
    match std::env::var("QRSBENCH_PYTHON") {
        // It is set in a shell, so it is relative to where the user is and not to the config.
        Ok(path) if path.contains(is_separator) => Ok(std::path::absolute(path)?.display().to_string()),
        Ok(name) if !name.is_empty() => Ok(name),
        _ => Ok(host::python().map_or(PYTHON_NAMES[0].to_owned(), |python| python.display().to_string())),
    }
}

/// A path is taken from `folder`, and a bare name from PATH. Links are kept: a virtual environment's Python is one.
pub fn program(name: &str, folder: &Path) -> Option<PathBuf> {
    let mut folders = Vec::new();
    if !name.contains(is_separator) {
        let path = std::env::var_os("PATH").unwrap_or_default();
        folders.extend(std::env::split_paths(&path).filter(|folder| folder.is_absolute()));
    }
    folders.push(folder.to_owned());
    under_any_name(name, &folders)
}

/// A config may come from a system where Python has another name.
fn under_any_name(name: &str, folders: &[PathBuf]) -> Option<PathBuf> {
    let found = in_folders(name, folders);
    if found.is_none() && ["python", "python3", "py"].contains(&name) {
        return PYTHON_NAMES.iter().find_map(|other| in_folders(other, folders));
    }
    found
}

fn in_folders(name: &str, folders: &[PathBuf]) -> Option<PathBuf> {
    for folder in folders {
        for ending in PROGRAM_ENDINGS {
            let path = folder.join(format!("{name}{ending}"));
            if path.is_file() && !is_store_placeholder(name, folder) {
                return Some(path);
            }
        }
    }
    None
}

/// Windows comes with a `python.exe` that only advertises the Microsoft Store. A Python that was installed from
/// there has a folder beside it.
fn is_store_placeholder(name: &str, folder: &Path) -> bool {
    if !name.starts_with("python") || !folder.ends_with("WindowsApps") {
        return false;
    }
    let mut entries = folder.read_dir().into_iter().flatten().flatten();
    !entries.any(|entry| entry.file_name().to_string_lossy().starts_with("PythonSoftwareFoundation."))
}

#[cfg(test)]
mod tests {
    use qrsbench_records::files;

    use super::*;

    #[test]
    fn python_is_found_under_another_name_and_the_stores_placeholder_is_passed_over() {
        let root = tempfile::tempdir().unwrap();
        let folders = ["WindowsApps", "bin"].map(|name| root.path().join(name));
        let placeholder = folders[0].join(format!("python3{}", PROGRAM_ENDINGS[0]));
        let real = folders[1].join(format!("python{}", PROGRAM_ENDINGS[0]));
        files::write(&placeholder, "").unwrap();
        assert_eq!(under_any_name("python3", &folders), None);

        files::write(&real, "").unwrap();
        for name in ["python", "python3", "py"] {
            assert_eq!(under_any_name(name, &folders).as_ref(), Some(&real), "{name}");
        }
        assert_eq!(under_any_name("python3.12", &folders), None);

        std::fs::create_dir(folders[0].join("PythonSoftwareFoundation.Python.3.12_x")).unwrap();
        assert_eq!(under_any_name("python3", &folders), Some(placeholder));
    }

    #[test]
    #[cfg(windows)]
    fn a_batch_file_comes_before_a_script_with_no_ending() {
        let folder = tempfile::tempdir().unwrap();
        ["npx", "npx.cmd"].iter().for_each(|name| files::write(&folder.path().join(name), "").unwrap());
        assert_eq!(in_folders("npx", &[folder.path().to_owned()]), Some(folder.path().join("npx.cmd")));
    }
}
